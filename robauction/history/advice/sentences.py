"""Rules, replays and verdicts in words. Everything is plain text: escape it where it is shown."""

from dataclasses import replace

from robauction.history.advice.choosing import FEWEST_FOR_OWN_RULE
from robauction.history.advice.evidence import ReplayGain, Setting
from robauction.history.advice.findings import AdviceFindings
from robauction.history.advice.verdicts import CANNOT_TELL, CHANGE, KEEP, VerdictReason
from robauction.history.bids.auctions import CLOSING_PRICES, FIRST_PRICE
from robauction.history.remedies import Remedy
from robauction.rules import statement
from robauction.rules.rule import Rule
from robauction.rules.sales import NO_BID, TODAY, RuleTerms
from robauction.words.formatting import (
    SMALL_CHANGE,
    Rounded,
    brief,
    capital,
    chance,
    count,
    difference,
    is_noticeable,
    price,
    quoted,
    short_percent,
)
from robauction.words.vocabulary import Vocabulary

# A trial is called impractical if it needs over this many times the auctions on record (or a thousand, if more).
PRACTICAL_TRIAL = 5
_FOR_NOW = "so keep today's rule for now"


def words_for(setting: Setting) -> Vocabulary:
    return Vocabulary(side=setting.side, unit=setting.unit)


def is_relative(unit: str) -> bool:
    """Whether amounts are multiples of a column, such as an appraisal."""
    return unit.startswith("×")


def rule_name(rule: Rule, setting: Setting) -> str:
    """A few words, such as "a reserve of $45"."""
    if rule.changes_nothing:
        return "today's rule"
    changed = [(name, own) for name, own in rule.segments.items() if not own.changes_nothing]
    if len(changed) == 1 and rule.common.changes_nothing:
        return f"{rule_name(segment_rule(rule, changed[0][0]), setting)} for {quoted(changed[0][0])}"
    if changed:
        return f"a {'rule' if rule.has_pools else words_for(setting).reserve} for each {quoted(rule.each or '')}"
    return statement.rule_name(_in_multiples(rule), setting.unit)


def _in_multiples(rule: Rule) -> Rule:
    """The same rule, to be worded in the history's unit ("1.20 × appraisal") like every figure around it."""
    return replace(rule, relative_to=None)


def segment_rule(rule: Rule, name: str) -> Rule:
    """One segment's rule, as a rule that stands alone."""
    own = rule.segments.get(name, rule)
    return Rule(own.reserve, own.pools, rule.side, relative_to=rule.relative_to)


def rule_sentences(rule: Rule, setting: Setting) -> list[str]:
    """Who wins at what price, with what the rule means for segments and for lots that have a stricter reserve."""
    words, first_price = words_for(setting), setting.kind == FIRST_PRICE
    if rule.changes_nothing:
        return [f"Keep today's {words.reserve} and today's way of setting the price."]
    example = next((name for name, own in rule.segments.items() if not own.changes_nothing), None)
    shown = rule if example is None else segment_rule(rule, example)
    shown, unit, sentences = _in_multiples(shown), setting.unit, []
    if shown.pools and is_relative(unit):  # a band has too many amounts to repeat the unit after each
        unit, sentences = "", [f"Every amount here is a multiple of the lot's {unit.removeprefix('× ')}."]
    sentences += statement.state_rule(shown, unit, first_price=first_price)
    if shown.pools:
        sentences.append(statement.worked_price(shown, unit))
    if example is not None:
        others = f"The table gives the other segments, and a new segment gets {rule_name(rule.common, setting)}."
        sentences = [f"Take {quoted(example)} as an example.", *sentences, others]
    if setting.today and not rule.segments and _starts_short_of_today(rule, setting.today):
        bands = f", and start the band no {words.worse} than that {words.reserve}" if rule.has_pools else ""
        sentences.append(f"If a lot already has a {words.better} {words.reserve}, keep that {words.reserve}{bands}.")
    elif setting.today and rule.segments and setting.today[0] != setting.today[1]:
        sentences.append(f"If a lot already has a {words.better} {words.reserve}, keep that {words.reserve}.")
    return sentences


def _starts_short_of_today(rule: Rule, today: tuple[float, float]) -> bool:
    terms = RuleTerms.of(rule)
    starts = [amount for amount in (terms.reserve, *(low for low, _ in terms.pools)) if amount > NO_BID]
    return terms != TODAY and min(starts) < (-today[0] if rule.side == "buy" else today[1])


def precision(found: ReplayGain) -> float:
    """The amount whose digits every figure of this comparison follows. A small gain gets an extra digit."""
    reach = max(abs(end) for end in found.gain_interval)
    usual = max(abs(found.base), reach)
    return usual / 10 if 0 < reach < usual / 30 else usual


def signed(amount: float, found: ReplayGain, unit: str) -> str:
    """A gain or a loss, with its sign. Where amounts are multiples of an appraisal, a percentage reads better."""
    if is_relative(unit) and found.base > 0:
        return signed_share(amount, found, unit)
    shown = brief(amount, unit, precision(found))
    return shown if shown.startswith("−") or not amount else f"+{shown}"


def signed_share(amount: float, found: ReplayGain, unit: str) -> str:
    """A gain or a loss as a percentage of today's revenue (or spending), if there is any."""
    if found.base <= 0:
        return signed(amount, found, unit)
    if not is_noticeable(amount, found.base):
        return "0%"
    share = abs(amount) / found.base
    return f"{'+' if amount > 0 else '−'}{short_percent(share if share < 0.1 else round(share, 2))}"


def interval(found: ReplayGain, unit: str) -> str:
    return " to ".join(signed(end, found, unit) for end in found.gain_interval)


def size(gain: float, base: float, words: Vocabulary) -> str:
    """A gain without its sign. A saving depends on the outside price, so a tender's percentage is of spending."""
    of_what = " of spending" if words.buying else ""
    if base <= 0 or not is_noticeable(gain, base):
        return difference(gain, base, words.unit) + (of_what if gain and base > 0 else "")
    share = short_percent(abs(gain) / base) + of_what
    if is_relative(words.unit) or abs(gain) < SMALL_CHANGE * base:
        return share
    return f"{brief(abs(gain), words.unit, max(base, abs(gain)))} ({share})"


def _in_money(found: ReplayGain, words: Vocabulary) -> list[str]:
    """Where amounts are multiples of an appraisal, the gain is otherwise given only as a percentage."""
    if not found.money_gain:
        return []
    noun, change = "tender" if words.buying else "auction", "a loss"
    if found.money_gain > 0:
        change = "a saving" if words.buying else "a gain"
    each, total = (brief(abs(found.money_gain) * times) for times in (1, found.auctions))
    return [f"In money, that is {change} of about {each} per {noun}, or {total} over {count(found.auctions, noun)}."]


def _gain_phrase(found: ReplayGain, words: Vocabulary) -> str:
    """Such as "$7.90 (3.5%) more per auction"."""
    if words.buying and found.gain > 0:
        return f"an extra {size(found.gain, found.base, words)} per tender"
    return f"{size(found.gain, found.base, words)} {'more' if found.gain > 0 else 'less'} per auction"


def _sales_sentence(found: ReplayGain, setting: Setting) -> str:
    buying = setting.side == "buy"
    if not found.sales_lost:
        return "No more tenders would fail." if buying else "No sale would be lost."
    subject = "tenders would be awarded" if buying else "lots would sell"
    sold, today = chance(found.sold), chance(found.today_sold)
    if sold == today or found.sales_lost < 0.01:
        return f"Slightly fewer {subject}: the drop is {chance(found.sales_lost)}."
    return f"Fewer {subject}: {sold}, down from {today}."


def replay_headline(found: ReplayGain, rule: Rule, setting: Setting) -> str:
    words = words_for(setting)
    opening = f"On these {count(found.auctions, 'auction')}, {rule_name(rule, setting)} would have {words.earned}"
    if not found.gain:
        return f"{opening} the same as today's rule."
    return f"{opening} {_gain_phrase(found, words)}, compared with today's rule."


def replay_sentences(found: ReplayGain, setting: Setting) -> list[str]:
    words, (low, high) = words_for(setting), found.gain_interval
    written = Rounded([found.revenue, found.today_revenue], words.unit)
    sentences = [
        f"The average {words.revenue} would be {written(found.revenue)}, against {written(found.today_revenue)} today.",
        f"The 95% interval of the gain is {interval(found, words.unit)}.",
        *_in_money(found, words),
    ]
    if low < 0 < high:
        sentences.append("Chance alone could explain the difference.")
    sentences.append(_sales_sentence(found, setting))
    if found.gain > 0:
        sentences.append("If you picked this rule by looking at these auctions, expect a little less.")
    return sentences


def headline(found: AdviceFindings) -> str:
    words = words_for(found.setting)
    if found.verdict == CHANGE:
        return _change_headline(found, words)
    if found.verdict == CANNOT_TELL:
        return _cannot_tell_headline(found, words)
    if found.verdict == KEEP:
        return f"Keep today's rule. {_keep_because(found, words)}"
    if found.reason == VerdictReason.FEW_DAYS:
        days = count(found.setting.sale_days or 1, "day")
        return f"Too few sale days to tell: these {found.used:,} auctions took place on only {days}."
    return f"Too few auctions to tell: you have {found.used:,}, and about {found.needed:,} are needed."


def segment_headline(found: AdviceFindings, name: str) -> str:
    """The verdict for one segment of `each`."""
    setting, words, own = found.setting, words_for(found.setting), found.segment_ranges.get(name)
    part, rule = found.segments[setting.each or ""][name], segment_rule(found.rule, name)
    if not rule.changes_nothing:
        proviso = "" if setting.today_stated else f" if you have no {words.reserve} today"
        return (
            f"For {quoted(name)}, change to {rule_name(rule, setting)}{proviso}. Tested on past auctions that were "
            f"not used to choose it, this rule {words.earns} {_gain_phrase(part, words)}."
        )
    if found.candidate and not (rule := segment_rule(found.candidate, name)).changes_nothing:
        return f"For {quoted(name)}, {rule_name(rule, setting)} is worth a live trial, but this record cannot prove it."
    if own and not own.plan.changes_nothing:
        return f"For {quoted(name)}, this record cannot tell whether a change would pay, {_FOR_NOW}."
    return f"For {quoted(name)}, keep today's rule. Its {count(part.auctions, 'past auction')} support no change."


def _change_headline(found: AdviceFindings, words: Vocabulary) -> str:
    setting = found.setting
    # A headline is often read alone, so it carries any assumption that could account for the whole gain.
    proviso = ""
    if not setting.contested and setting.kind != CLOSING_PRICES:
        proviso = "if these amounts are bids and not closing prices, "
    elif not setting.today_stated:
        proviso = f"if you have no {words.reserve} today, "
    change = capital(f"{proviso}change to {rule_name(found.rule, setting)}")
    prices = " at today's prices" if setting.drift else ""
    tested = "the latest auctions, which" if found.reason == VerdictReason.LATER else "past auctions that"
    earns = f"is estimated to {words.earn}" if setting.kind == FIRST_PRICE else words.earns
    gain = _gain_phrase(found, words)
    return f"{change}{prices}. Tested on {tested} were not used to choose it, this rule {earns} {gain}."


def _cannot_tell_headline(found: AdviceFindings, words: Vocabulary) -> str:
    stricter = f"a {words.better} {words.reserve}"
    if found.reason == VerdictReason.MOST_FAIL:
        failing = f"{chance(1 - found.today_sold)} of {'tenders fail' if words.buying else 'lots do not sell'}"
        return f"{capital(failing)}, so try a {words.worse} {words.reserve}. This record cannot tell what it would add."
    if found.reason == VerdictReason.FIXED_BIDS:
        amounts = [price(amount, "" if is_relative(words.unit) else words.unit) for amount in found.fixed_bids]
        return (
            f"This record cannot tell whether {stricter} would pay, {_FOR_NOW}. Nearly every winning bid is a fixed "
            f"amount: {' or '.join(amounts)}."
        )
    if found.regulars and found.reason == VerdictReason.REGULARS:
        return (
            f"This record cannot tell whether a change would pay with other bidders, {_FOR_NOW}. "
            f"The same {found.regulars.bidders} bidders place most of these bids."
        )
    record = "Closing prices" if found.setting.kind == CLOSING_PRICES else "Bids from open auctions"
    scope = "" if found.segment_in_doubt is None else f"for {quoted(found.segment_in_doubt)}, "
    finding = capital(f"{scope}this record cannot tell whether {stricter} would pay, {_FOR_NOW}.")
    return f"{finding} {record} do not show {hidden_limit(words)}."


def hidden_limit(words: Vocabulary) -> str:
    """What open auctions and closing prices do not record."""
    return f"how {'low' if words.buying else 'high'} each winner would have gone"


def _keep_because(found: AdviceFindings, words: Vocabulary) -> str:
    stricter = f"{words.better} {words.reserve}"
    if found.reason == VerdictReason.FADED:
        return "A rule that suited the earlier auctions did not hold up on the latest ones."
    if found.reason == VerdictReason.WITHIN_CHECK:
        return f"The only gain we found is no larger than the error in our estimate of the bidders' {words.values}."
    if found.reason == VerdictReason.LARGE_LOTS:
        return "A rule gained on the small lots, but lost more money than that on the large lots."
    most = f"more than {short_percent(found.most / found.base)}" if found.base > 0 else "much"
    if not is_noticeable(found.most, found.base):
        most = "anything"
    if found.reason == VerdictReason.HIDDEN_VALUES:
        return f"Even on hopeful assumptions about the winners, a {stricter} is unlikely to add {most}."
    where = f" for every {quoted(found.setting.by)}" if found.setting.by else ""
    return f"Judging by {count(found.used, 'past auction')}, a {stricter} is unlikely to add {most}{where}."


def reasons(found: AdviceFindings) -> list[str]:
    """The evidence behind the verdict."""
    words, unit = words_for(found.setting), found.setting.unit
    if found.verdict == CHANGE:
        sure = f"The 95% interval of the gain is {interval(found, unit)}."
        return [sure, *_in_money(found, words), *_over_time(found, unit), _sales_sentence(found, found.setting)]
    sentences = []
    if found.reason == VerdictReason.FADED and found.later:
        gain = _with_interval(found.later, unit, found.later)
        sentences.append(f"On the latest {found.later.auctions:,} auctions, the gain of that rule is {gain}.")
        sentences.append("Try again with only the recent auctions.")
    elif found.reason == VerdictReason.SHORT:
        sentences.append(f"With so few auctions, chance alone can make any {words.reserve} look good.")
    elif found.candidate and found.verdict != CANNOT_TELL:
        name = capital(rule_name(found.candidate, found.setting))
        sentences.append(f"{name} looks promising, but chance could explain that.")
    if found.verdict not in (KEEP, CANNOT_TELL):
        sentences.append("Keep today's rule for now.")
    if found.pays_on_average:
        by = quoted(found.setting.by or "")
        sentences.append(
            f"A change looks good on average, but we cannot show that it suits every {by}. If only the average "
            f"matters, do not group the auctions by that column. If you know the {by} beforehand, {Remedy.EACH}."
        )
    return sentences


def _over_time(found: AdviceFindings, unit: str) -> list[str]:
    later, whole = found.later, found.held_out
    if later is None:
        return []
    if found.reason == VerdictReason.LATER:
        return [f"The market has changed: over the whole record, the gain is {signed(whole.gain, whole, unit)}."]
    if not later.gain:
        return ["The earlier auctions alone supported no change, so we could not test whether the gain lasts."]
    gain = _with_interval(later, unit, found)
    return [
        "As a second test, we chose a rule from the earlier auctions alone. "
        f"On the latest {later.auctions:,} auctions, it gains {gain}."
    ]


def _with_interval(found: ReplayGain, unit: str, like: ReplayGain) -> str:
    """A gain and its interval, written in the same way as the gain `like`."""
    gain, low, high = (signed(amount, like, unit) for amount in (found.gain, *found.gain_interval))
    return f"{gain} ({low} to {high})"


def instructions(found: AdviceFindings) -> list[str]:
    """The rule to run or to try, and the trial that would settle the matter."""
    words, rule = words_for(found.setting), found.trial_rule
    if rule is None:
        if found.reason != VerdictReason.MOST_FAIL:
            return []
        return [
            f"Make the {words.reserve} {words.worse} for a random half of your coming lots, and compare the halves. "
            f"A good first step is a third of the way to {unsold_name(words)}."
        ]
    sentences = rule_sentences(rule, found.setting) if found.verdict == CHANGE or rule.pools else []
    if found.trial:
        aim = "To confirm the gain, use the new rule"
        if found.verdict != CHANGE:
            aim = f"To find out, use {rule_name(rule, found.setting)}"
        where = " in the segments that change" if any(own.changes_nothing for own in rule.segments.values()) else ""
        needs = f"Such a trial needs about {found.trial:,} lots{where}"
        sentences.append(f"{aim} on a random half of your coming lots.")
        if found.trial > PRACTICAL_TRIAL * max(found.used, 1000):
            sentences.append(f"{needs}, which is far more than this record holds and may not be practical.")
        else:
            sentences.append(f"{needs}. To plan it, {Remedy.PLAN_TRIAL}.")
    return sentences


def unsold_name(words: Vocabulary) -> str:
    return "the outside price" if words.buying else "the value of an unsold lot"


def segment_notes(found: AdviceFindings) -> list[str]:
    setting, sentences = found.setting, []
    if setting.by and found.reason != VerdictReason.HIDDEN_VALUES:
        sentences.append(
            f"We grouped the auctions by {quoted(setting.by)}, and judged each rule by the group where it does worst."
        )
    if setting.each and found.verdict == CHANGE:
        small = [name for name, part in found.segments[setting.each].items() if part.auctions < FEWEST_FOR_OWN_RULE]
        opening = f"With fewer than {FEWEST_FOR_OWN_RULE} auctions, a segment is too small to choose its own rule."
        if small and small[0] in found.rule.segments:
            sentences.append(
                f"{opening} Its {words_for(setting).reserve} is a share of its usual winning bid, and that share "
                "was chosen from all the segments together."
            )
        elif small:
            sentences.append(f"{opening} It gets the common rule.")
    return sentences
