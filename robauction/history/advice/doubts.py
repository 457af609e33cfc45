"""What a record cannot show, and what the figures assume, in words. Everything is plain text."""

from robauction.history.advice.evidence import ReplayGain, Setting
from robauction.history.advice.findings import AdviceFindings
from robauction.history.advice.sensitivity import WhatIf
from robauction.history.advice.sentences import (
    hidden_limit,
    is_relative,
    rule_name,
    segment_notes,
    signed_share,
    size,
    unsold_name,
    words_for,
)
from robauction.history.advice.verdicts import CANNOT_TELL, CHANGE, KEEP, VerdictReason
from robauction.history.bids.auctions import CLOSING_PRICES, FIRST_PRICE, OPEN, VALUES
from robauction.history.bids.wild_bids import wild_note
from robauction.history.remedies import Remedy
from robauction.words.formatting import brief, capital, chance, count, price, quoted, short_percent
from robauction.words.vocabulary import Vocabulary


def doubts(found: AdviceFindings) -> list[str]:
    """The lines that go directly under the headline, the most serious first."""
    words = words_for(found.setting)
    if found.verdict == CANNOT_TELL:
        return [*_range(found, words), *_blind_spot(found, words)]
    checks = (
        _drift,
        _regulars,
        _low_end,
        _repeated_bids,
        _entry,
        _failures,
        _unsold_value,
        _net_revenue,
        _first_price,
        _wrong_estimates,
    )
    return [sentence for check in checks for sentence in check(found, words)]


def _range(found: AdviceFindings, words: Vocabulary) -> list[str]:
    """Both ends, always together."""
    assert found.gain_range is not None
    ends, name = found.gain_range, found.segment_in_doubt
    auctions: ReplayGain = found
    if name is not None:
        auctions, own = found.segments[found.setting.each or ""][name], found.segment_ranges[name]
        ends = (own.low, own.high)
    low, high = (signed_share(end, auctions, words.unit) for end in ends)
    rule = f"a somewhat {words.worse} {words.reserve}"
    if found.range_rule:
        rule = rule_name(found.range_rule, found.setting)
    of_what = " of spending" if words.buying and found.base > 0 else ""
    if found.reason == VerdictReason.REGULARS:
        return [
            f"If these bidders keep coming, the best rule gains {size(found.held_out.gain, found.base, words)}. "
            f"If others take their places, its gain could be anything from {low} to {high}."
        ]
    overall = " over all the auctions" if found.range_rule and found.range_rule.segments else ""
    if name is not None:
        overall = " on those lots"
    sentences = [f"If you tried {rule}, the gain{overall} could be anything from {low} to {high}{of_what}."]
    if found.break_even is not None and found.reason == VerdictReason.MOST_FAIL:
        outcome = "failed tenders would then be awarded" if words.buying else "unsold lots would then sell"
        sentences.append(f"You gain only if over {chance(found.break_even)} of the {outcome}.")
    elif found.break_even is not None:
        winners = "were paid more than" if words.buying else "paid less than"
        sentences.append(
            f"Some winners {winners} that {words.reserve}. You gain only if over {chance(found.break_even)} of them "
            "would have accepted it."
        )
    return sentences


def _blind_spot(found: AdviceFindings, words: Vocabulary) -> list[str]:
    if found.reason == VerdictReason.FIXED_BIDS:
        return [
            f"This looks like one bidder's own log. That bidder could change its bid as soon as the {words.reserve} "
            "changed, and the auctions that it lost are missing."
        ]
    if found.reason != VerdictReason.HIDDEN_VALUES:
        return []
    if found.unlike_lots:
        remedy = "" if is_relative(words.unit) else f" If the file has a column of appraisals, {Remedy.DIVISOR}."
        return [
            f"The lots differ widely, so the truth is probably near the low end, and we do not suggest a trial.{remedy}"
        ]
    if not found.candidate:
        return ["The possible loss is much larger than the possible gain, so we do not suggest a trial."]
    if found.estimate:
        return [
            f"The high end assumes that {found.estimate.bidders} bidders compete for lots that are alike. If the lots "
            "differ, expect the low end."
        ]
    return []


def _drift(found: AdviceFindings, words: Vocabulary) -> list[str]:
    drift = found.setting.drift
    if drift is None or found.verdict != CHANGE:
        return []
    moved = "have gone up and down"
    if abs(drift.change) >= 0.1:
        moved = f"have {'risen' if drift.change > 0 else 'fallen'} by about {short_percent(abs(drift.change))}"
    return [
        f"Prices {moved} over this record. The {words.reserve} follows the latest {drift.window:,} auctions, and will "
        f"gain less if prices go on moving. Ask for advice again after the next {drift.window:,}."
    ]


def _regulars(found: AdviceFindings, words: Vocabulary) -> list[str]:
    if found.regulars is None:
        return []
    allowed = ", and the interval allows for that" if found.verdict == CHANGE else ""
    return [
        f"The same {found.regulars.bidders} bidders place most of these bids. Other bidders could give a different "
        f"result{allowed}."
    ]


def _low_end(found: AdviceFindings, words: Vocabulary) -> list[str]:
    if found.verdict != CHANGE or found.setting.kind not in (OPEN, CLOSING_PRICES):
        return []
    return [
        f"This record does not show {hidden_limit(words)}, so it cannot tell whether an even "
        f"{words.better} {words.reserve} would pay."
    ]


def _repeated_bids(found: AdviceFindings, words: Vocabulary) -> list[str]:
    if found.verdict != KEEP or found.setting.kind != OPEN or found.setting.names_bidders:
        return []
    return [
        f"With no bidder column, we counted each bid as a different bidder. If fewer bidders came, a {words.reserve} "
        "could add more."
    ]


def _first_price(found: AdviceFindings, words: Vocabulary) -> list[str]:
    if found.verdict != CHANGE or found.setting.kind != FIRST_PRICE:
        return []
    return [f"The gain rests on {words.values} that we estimated from the bids, so expect somewhat less."]


def _wrong_estimates(found: AdviceFindings, words: Vocabulary) -> list[str]:
    if found.verdict != CHANGE or not words.buying or not is_relative(words.unit):
        return []
    return ["If high bids usually mean that the estimate was too low, rejecting them may save little."]


def _entry(found: AdviceFindings, words: Vocabulary) -> list[str]:
    if found.bidders_to_lose is None:
        return []
    return [
        f"The gain would vanish if the new rule made {chance(found.bidders_to_lose)} of bidders stay away. Only a live "
        "trial can show whether they would."
    ]


def _failures(found: AdviceFindings, words: Vocabulary) -> list[str]:
    if found.today_sold >= 0.5 or not found.setting.today or found.reason == VerdictReason.SHORT:
        return []
    failing = "Most tenders fail" if words.buying else "Most lots do not sell"
    return [f"{failing}, and this record cannot show whether a {words.worse} {words.reserve} would help."]


def _unsold_value(found: AdviceFindings, words: Vocabulary) -> list[str]:
    """Names the nearest value of an unsold lot that turns a "change" into something else, or the reverse."""
    setting = found.setting
    stated = price(setting.unsold_value, words.unit)
    nearest = found.turning_point
    if words.buying:
        if nearest is None:
            return []
        other = price(nearest.unsold_value, words.unit)
        return [f"We assume that a failed tender costs you {stated}. If it costs {other}, {_then(nearest, found)}."]
    opening = f"This advice counts an unsold lot as worth {stated if setting.unsold_value else 'nothing'}."
    if nearest:
        relisting = "" if setting.unsold_value else ", for example because you can list it again"
        other = price(nearest.unsold_value, words.unit) if nearest.unsold_value else "nothing"
        return [f"{opening} If it is worth {other} to you{relisting}, {_then(nearest, found)}."]
    if found.verdict == KEEP and not setting.unsold_value_stated and not found.by_unsold_value:
        return [f"{opening} If you can list it again, a higher reserve may pay."]
    return []


def _net_revenue(found: AdviceFindings, words: Vocabulary) -> list[str]:
    if found.verdict != CHANGE or words.buying or not found.setting.unsold_value or found.base <= 0:
        return []
    return ["The percentage is a share of what sales bring in above the value of an unsold lot."]


def _then(row: WhatIf, found: AdviceFindings) -> str:
    return f"change to {rule_name(row.rule, found.setting)}" if row.verdict == CHANGE else "keep today's rule"


def warnings(found: ReplayGain, setting: Setting) -> list[str]:
    """Signs that the result comes from how the file was read."""
    words = words_for(setting)
    if setting.off_scale:
        segment, usual = setting.off_scale
        where = f" for {quoted(segment)}" if segment else ""
        remedy = "Check that both are in the same unit."
        if segment:
            remedy = "One amount cannot suit every segment. Filter the rows to one, or divide by an appraisal."
        return [
            f"{capital(unsold_name(words))} ({price(setting.unsold_value, words.unit)}) is far from the usual winning "
            f"bid{where} ({brief(usual, words.unit)}). {remedy}"
        ]
    if found.gain <= 0 or setting.kind == CLOSING_PRICES:
        return []
    if not setting.contested:
        return [
            "No auction has two different bids, so these amounts may be closing prices. In that case this gain is not "
            f"real. If they are closing prices, {Remedy.CLOSING_PRICES}."
        ]
    if words.buying and setting.kind == VALUES:
        return [
            "We assume that today's winners are paid the second-lowest bid. If they are paid their own bid, this "
            f"gain is not real. In that case, {Remedy.FIRST_PRICE}."
        ]
    if not words.buying and not setting.today_stated:
        free = ""
        if setting.lone and setting.kind != FIRST_PRICE:
            free = f", so that {count(setting.lone, 'lone bidder')} paid nothing"
        return [
            f"We assume that these auctions had no reserve{free}. If they had one, such as an opening bid, part of "
            f"this gain is not real. If you know the reserve, even if it was 0, {Remedy.RESERVE}."
        ]
    return []


def notes(found: AdviceFindings) -> list[str]:
    """How the figures were made, and what they assume."""
    setting, sentences = found.setting, []
    if setting.filtered:
        sentences.append(f"We used only the rows where {setting.filtered}.")
    if setting.wild:
        sentences.append(wild_note(setting.wild))
    if found.verdict == CHANGE:
        sentences.append(
            "To measure the gain fairly, we chose a rule from only part of the auctions, and tested it on the rest. "
            f"We then chose the advised rule in the same way, from all {count(found.used, 'auction')}."
        )
    if setting.drift:
        sentences.append(
            "Prices moved, so every auction was restated at today's prices, using the level of the auctions before it."
        )
    if setting.sale_days and setting.sale_days < found.used:
        sentences.append("The lots of one sale day rise and fall together, so the intervals count each day only once.")
    return [*sentences, *segment_notes(found), *(found.check.notes if found.check else ()), *assumptions(setting)]


def assumptions(setting: Setting) -> list[str]:
    words = words_for(setting)
    sentences = ["We assume that the same bidders come, whatever the rule."]
    if setting.kind == FIRST_PRICE:
        sentences.append(
            f"Today's {words.revenue} comes from the winning bids. The gain is that of a second-price auction on the "
            f"estimated {words.values}. A first-price auction gains the same once bidders adjust their bids, provided "
            f"that they are alike and their {words.values} are independent. The advice's interval allows only "
            "roughly for the error in those estimates."
        )
    elif setting.kind == VALUES:
        sentences.append(
            f"We treat today's rule as a second-price auction, and each bid as the bidder's {words.value}."
        )
    else:
        sentences.append(
            f"The record does not show {hidden_limit(words)}. Replays, and the low end of a range, assume that no "
            "winner would have gone further. The high end estimates how far they would have gone, assuming that "
            f"bidders' {words.values} are independent. Both ends include a margin of error."
        )
    if setting.kind == OPEN and not setting.kind_stated:
        sentences.append(
            "We treat these as open auctions, because the winning bid is usually very close to the next bid. "
            f"If the bids were sealed, {Remedy.VALUES}."
        )
    if setting.unsold_value and not words.buying:
        sentences.append("Revenue is what a sale brings in above the value of an unsold lot.")
    if words.buying:
        sentences.append("The saving is the outside price minus the price that you pay.")
    if words.buying and setting.kind == FIRST_PRICE:
        sentences.append(
            "Where no ceiling was set, we assume that the lowest bid was accepted, even above the outside price."
        )
    elif words.buying:
        sentences.append("Where no ceiling was set, the outside price serves as the ceiling.")
    return sentences
