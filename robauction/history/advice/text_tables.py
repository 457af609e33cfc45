"""Leading figures and small tables in plain text, for the page, the terminal and the report."""

from dataclasses import replace
from typing import NamedTuple

from robauction.history.advice import sentences
from robauction.history.advice.advising import Advice
from robauction.history.advice.blind_spots import WORTH_FINDING
from robauction.history.advice.evidence import ReplayGain
from robauction.history.advice.replaying import Replay
from robauction.history.advice.verdicts import CHANGE
from robauction.history.estimation.first_price import FirstPriceCheck
from robauction.rules.rule import Rule
from robauction.words.formatting import Rounded, brief, capital, chance, price, quoted
from robauction.words.vocabulary import Vocabulary


class TextTable(NamedTuple):
    header: list[str]
    rows: list[list[str]]


def figures(advice: Advice, segment: str | None = None) -> list[tuple[str, str]]:
    """Labels and values that all describe the same auctions: those of one segment of `each`, or by default all.

    If the advice's range is about a single segment, that segment is the default, and the labels name it.
    """
    if segment is None and (name := advice.segment_in_doubt) is not None:
        return [(f"{label} for {quoted(name)}", value) for label, value in figures(advice, name)]
    words = sentences.words_for(advice.setting)
    found: ReplayGain = advice if segment is None else advice.segments[advice.setting.each or ""][segment]
    # A multiple of an appraisal is named once, in the label.
    unit, scale = ("", f" ({words.unit})") if sentences.is_relative(words.unit) else (words.unit, "")
    written = Rounded([sentences.precision(found)], unit)
    today = (f"{capital(words.revenue)} per auction today{scale}", written(found.today_revenue))
    if advice.verdict == CHANGE and found.gain:
        return [
            (f"Gain per auction{scale}", f"{'+' if found.gain > 0 else ''}{written(found.gain)}"),
            (f"{capital(words.revenue)} today", today[1]),
            ("With the advice", written(written.number(found.today_revenue) + written.number(found.gain))),
            *([("Gain per auction in money", brief(found.money_gain))] if found.money_gain else []),
        ]
    ends = advice.gain_range
    if segment is not None:
        own = advice.segment_ranges.get(segment)
        ends = (own.low, own.high) if own and not own.plan.changes_nothing else None
    if ends:
        return [("Possible gain", _percent_range(ends, found, words.unit)), today]
    return [today, ("Tenders awarded" if words.buying else "Lots sold", chance(found.today_sold))]


def _percent_range(ends: tuple[float, float], found: ReplayGain, unit: str) -> str:
    return " to ".join(sentences.signed_share(end, found, unit) for end in ends)


def segment_listings(result: Advice | Replay) -> list[TextTable]:
    """One table for each column of segments. Segments that share one rule are listed only if that rule changes."""
    listings = []
    for column, segments in result.segments.items():
        known = column == result.setting.each
        if result.rule.changes_nothing and not known:
            continue
        relative = sentences.is_relative(result.setting.unit)
        unit, scale = ("", f" ({result.setting.unit})") if relative else (result.setting.unit, "")
        today = f"{capital(sentences.words_for(result.setting).revenue)} today{scale}"
        rows = [
            [name, f"{found.auctions:,}", brief(found.today_revenue, unit, sentences.precision(_like(found, result)))]
            for name, found in segments.items()
        ]
        listing = TextTable([column, "Auctions", today], rows)
        if not result.rule.changes_nothing:
            _add_gains(listing, result, column)
        elif isinstance(result, Advice) and (result.candidate or result.segment_ranges):
            _add_trials(listing, result, column)
        listings.append(listing)
    return listings


def _like(found: ReplayGain, overall: Advice | Replay) -> ReplayGain:
    """Whose digits a segment's figures follow: those of all the auctions, unless it is on another scale."""
    alike = overall.base / 3 < found.base < overall.base * 3
    return overall if alike and not sentences.is_relative(overall.setting.unit) else found


def _add_gains(listing: TextTable, result: Advice | Replay, column: str) -> None:
    listing.header.extend(["Gain", "95% interval"])
    for row, found in zip(listing.rows, result.segments[column].values(), strict=True):
        like = _like(found, result)
        gain, low, high = (sentences.signed(x, like, result.setting.unit) for x in (found.gain, *found.gain_interval))
        row += [gain, f"{low} to {high}"]
    if column == result.setting.each and result.rule.segments:
        listing.header.insert(1, "Rule")
        for row, rule in zip(listing.rows, result.rule.for_segments(tuple(result.segments[column])), strict=True):
            row.insert(1, _short_name(rule, result))


def _add_trials(listing: TextTable, advice: Advice, column: str) -> None:
    """Each segment's advice and, where winners' values are hidden, its range. Small segments have no range."""
    listing.header.insert(1, "Advice")
    if advice.segment_ranges:
        listing.header.append("Possible gain")
    for row, (name, found) in zip(listing.rows, advice.segments[column].items(), strict=True):
        own, said, gain = advice.segment_ranges.get(name), "Keep for now", "–"
        if own and own.plan.changes_nothing:
            gain = f"At most {sentences.signed_share(own.most, found, advice.setting.unit)}"
            said = "Keep" if own.most <= WORTH_FINDING * found.base else said
        elif own:
            said, gain = "Cannot tell", _percent_range((own.low, own.high), found, advice.setting.unit)
        if advice.candidate and not (rule := sentences.segment_rule(advice.candidate, name)).changes_nothing:
            said = f"Try {sentences.rule_name(rule, advice.setting)}"
        row.insert(1, said)
        if advice.segment_ranges:
            row.append(gain)


def _short_name(rule: Rule, result: Advice | Replay) -> str:
    """For a table, whose header already says what any multiples are multiples of."""
    setting = replace(result.setting, unit="") if sentences.is_relative(result.setting.unit) else result.setting
    return capital(sentences.rule_name(rule, setting))


def unsold_value_listing(advice: Advice) -> TextTable | None:
    """The advice at several values of an unsold lot, if they do not all give the same advice."""
    by_value = {row.unsold_value: row for row in (*advice.by_unsold_value, advice.turning_point) if row}
    rows, setting = [by_value[value] for value in sorted(by_value)], advice.setting
    if not any(row.verdict == CHANGE for row in rows):
        return None
    relative = sentences.is_relative(setting.unit)
    unit, scale = ("", f" ({setting.unit})") if relative else (setting.unit, "")
    first = "If a failed tender costs" if setting.side == "buy" else "If an unsold lot is worth"
    return TextTable(
        [first + scale, "Advice", "Gain per auction"],
        [
            [
                price(row.unsold_value, unit) + (" (assumed)" if row.unsold_value == setting.unsold_value else ""),
                _short_name(row.rule, advice) if row.verdict == CHANGE else capital(row.verdict),
                f"+{brief(row.gain, unit, sentences.precision(advice))}" if row.gain else "–",
            ]
            for row in rows
        ],
    )


def check_listing(check: FirstPriceCheck | None, words: Vocabulary) -> TextTable | None:
    if not check or not check.rows:
        return None
    unit = "" if sentences.is_relative(words.unit) else words.unit
    header = ["Turnout", "Auctions", "Average winning bid", f"Average second-{words.best} {words.value}", "Gap"]
    rows = [
        [capital(label), f"{auctions:,}", brief(paid, unit), brief(second, unit, paid), f"{gap:+.1%}"]
        for label, auctions, paid, second, gap in check.rows
    ]
    return TextTable(header, rows)
