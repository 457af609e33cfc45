"""A rule in words: its name, its complete statement, a worked price, and why one auction ended as it did.

Everything is plain text, to be escaped where it is shown. Segments are ignored, so pass each segment's own rule.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from robauction.mechanisms.price import NO_UPPER_END, reaches
from robauction.problem.arrays import Floats
from robauction.rules.groups.statement import group_rule_name, state_group_rule, worked_group_price
from robauction.rules.rule import Rule
from robauction.rules.running import run_rule
from robauction.rules.sales import NO_BID, RuleTerms
from robauction.words.formatting import capital, count, decimals_for, listing, price, quoted
from robauction.words.vocabulary import Vocabulary

_TIES = "a tie is settled by a random draw"


class Band(NamedTuple):
    """Real amounts. A bid of `start` is inside the band, and a bid of `end` beats it. In a tender, `end` is lower."""

    start: float
    end: float

    @property
    def width(self) -> float:
        return abs(self.end - self.start)

    @property
    def is_cap(self) -> bool:
        """Whether no bid can beat the band, so that no price exceeds its start."""
        return self.end >= NO_UPPER_END > self.start


class RuleWording:
    """The amounts and phrases that every description of one rule shares."""

    def __init__(self, rule: Rule, unit: str = "", quantity: int = 1) -> None:
        self.rule, self.quantity = rule, quantity
        self.words = Vocabulary(rule.side, quantity, unit=unit)
        self.sign = -1 if self.words.buying else 1
        terms = RuleTerms.of(rule)
        self.reserve = None if terms.reserve == NO_BID else abs(terms.reserve)
        # From the worst bids to the best, without any part that the reserve already excludes.
        self.bands = [
            Band(abs(max(low, terms.reserve)), abs(high)) for low, high in terms.pools if high > terms.reserve
        ]

    def amount(self, amount: float) -> str:
        """One of the rule's own amounts, or a bid, with all its digits."""
        return f"{price(100 * amount)}%" if self.rule.relative_to else price(amount, self.words.unit)

    def first_amount(self, amount: float) -> str:
        """The first amount in a description also says what a percentage refers to."""
        column = self.rule.relative_to
        return f"{self.amount(amount)} of {quoted(column)}" if column else self.amount(amount)

    def computed(self, amount: float) -> str:
        """A price that comes from a division, rounded as money is."""
        decimals = 4 if self.rule.relative_to else max(decimals_for(amount, self.words.unit), 2)
        return self.amount(round(amount, decimals))

    def or_better(self, amount: float) -> str:
        return f"{self.amount(amount)} or {'less' if self.words.buying else 'more'}"

    def extent(self, band: Band) -> str:
        if band.is_cap:
            return f"from {self.amount(band.start)} up"
        start, end = self.amount(band.start), self.amount(band.end)
        return f"from just over {end} to {start}" if self.words.buying else f"from {start} to just under {end}"

    def price_beyond(self, band: Band, bidders: int) -> float:
        """What a winner beyond the band pays, when `bidders` bids reach the band, counting the winner's."""
        return band.end - self.sign * band.width / bidders

    def formula_beyond(self, band: Band, bidders: int | str) -> str:
        """That price as a formula: "$600 − ($400 ÷ n)"."""
        operator = "+" if self.words.buying else "−"
        return f"{self.amount(band.end)} {operator} ({self.amount(band.width)} ÷ {bidders})"

    def sum_beyond(self, band: Band, bidders: int) -> str:
        """That price with its arithmetic: "$600 − ($400 ÷ 2) = $400"."""
        return f"{self.formula_beyond(band, bidders)} = {self.computed(self.price_beyond(band, bidders))}"

    def middle(self, band: Band) -> str:
        """That price for two bidders, which needs no arithmetic."""
        return f"{self.amount(self.price_beyond(band, 2))}, the middle of the band"

    @property
    def runner_up(self) -> str:
        """The bid that sets the price."""
        best = self.words.best
        return f"the second-{best} bid" if self.quantity == 1 else f"the {best} losing bid"


def rule_name(rule: Rule, unit: str = "") -> str:
    """A few words, such as "a reserve of $200 and a band from $200 to $600"."""
    if rule.group_reserves:
        return group_rule_name(rule, unit)
    wording = RuleWording(rule, unit)
    reserve = wording.words.reserve
    parts = [] if wording.reserve is None else [f"a {reserve} of {wording.first_amount(wording.reserve)}"]
    for band in wording.bands:
        upper = wording.amount if parts else wording.first_amount
        if band.is_cap:
            parts.append(f"a band from {upper(band.start)} up")
        else:
            parts.append(f"a band from {wording.amount(min(band))} to {upper(max(band))}")
    return listing(parts) or f"no {reserve}"


def state_rule(
    rule: Rule, unit: str = "", quantity: int = 1, first_price: bool = False, two_bidders: bool = False
) -> list[str]:
    """Who wins and at what price, completely: one sentence, and one more for each band.

    With `first_price`, winners pay their own bids. A rule with a band is always a second-price auction.
    With `two_bidders`, a single band is stated only for an auction with at most two bids, which needs no formula.
    """
    if rule.group_reserves:
        return state_group_rule(rule, unit)
    wording = RuleWording(rule, unit, quantity)
    words, bands = wording.words, wording.bands
    if not bands:
        pays = words.pays if quantity == 1 else words.pay
        paid = "the amount bid" if first_price else _usual_price(wording)
        return [f"{_who_wins(wording)} and {pays} {paid}; {_TIES}."]
    winner = f"{_who_wins(wording)}, but {_equal_bids(wording)}, and {_TIES}."
    if len(bands) == 1 and bands[0].is_cap:
        if bands[0].start == wording.reserve:  # a posted price
            posted = wording.first_amount(wording.reserve)
            return [f"A random draw picks the winner from all bids of at least {posted}, and the winner pays {posted}."]
        return [
            winner,
            f"The winner pays {_usual_price(wording)}, but never more than {wording.amount(bands[0].start)}.",
        ]
    if two_bidders and len(bands) == 1:
        return [winner, _price_for_two(wording, bands[0])]
    *earlier, last = (_price_in_band(wording, band) for band in bands)
    otherwise = f"otherwise the winner {words.pays} {_usual_price(wording)}"
    return [winner, *(f"{clause}." for clause in earlier), f"{last}; {otherwise}."]


def _who_wins(wording: RuleWording) -> str:
    words, reserve = wording.words, wording.reserve
    at_least = "at most" if words.buying else "at least"
    limit = "" if reserve is None else f" of {at_least} {wording.first_amount(reserve)}"
    if wording.quantity == 1:
        return f"The {words.best} bid{limit} wins"
    return f"The {wording.quantity:,} {words.best} bids{limit} each win {words.item}"


def _usual_price(wording: RuleWording) -> str:
    if wording.reserve is None:
        return wording.runner_up
    return f"{wording.runner_up} or {wording.amount(wording.reserve)}, whichever is {wording.words.better}"


def _equal_bids(wording: RuleWording) -> str:
    extents = listing([wording.extent(band) for band in wording.bands], len(wording.bands))
    if wording.rule.relative_to and wording.reserve is None:
        extents += f" of {quoted(wording.rule.relative_to)}"
    if len(wording.bands) == 1:
        return f"all bids {extents} (the band) count as equal"
    return f"bids count as equal within each band ({extents})"


def _price_for_two(wording: RuleWording, band: Band) -> str:
    inside, beyond = wording.amount(band.start), wording.amount(wording.price_beyond(band, 2))
    return (
        f"With two bidders, the price is {inside} if both bid in the band, {beyond} if one bids in the band and one "
        f"{wording.words.beyond} it, and otherwise {_usual_price(wording)}."
    )


def _price_in_band(wording: RuleWording, band: Band) -> str:
    words = wording.words
    which = "the band" if len(wording.bands) == 1 else f"the band {wording.extent(band)}"
    if band.is_cap:
        return f"If {wording.runner_up} is in {which}, the winner pays {wording.amount(band.start)}"
    return (
        f"If {wording.runner_up} is in {which}, a winner in the band {words.pays} {wording.amount(band.start)} and a "
        f"winner {words.beyond} it {words.pays} {wording.formula_beyond(band, 'n')}, where n is the number of bids of "
        f"{wording.or_better(band.start)} and {wording.amount(band.width)} is the band's width"
    )


def worked_price(
    rule: Rule, unit: str = "", quantity: int = 1, typical: float | None = None, two_bidders: bool = False
) -> str:
    """One example of the rule's least obvious price. `typical` is a usual bid, used if the rule names no amount."""
    if rule.group_reserves:
        return worked_group_price(rule, unit)
    wording = RuleWording(rule, unit, quantity)
    words = wording.words
    if wording.bands and wording.bands[0].is_cap:
        cap = wording.bands[0].start
        lower = _round_between(cap, _further(wording, cap))
        bids = listing([wording.amount(_round_between(lower, _further(wording, lower))), wording.amount(lower)])
        return f"For example, if the only bids are {bids}, one of them is drawn and pays {wording.amount(cap)}."
    if wording.bands:
        band = wording.bands[0]
        winner = _round_between(band.end, _further(wording, band.end))
        runner_up = _round_between(band.start, wording.price_beyond(band, 2))
        bids = listing([wording.amount(winner), wording.amount(runner_up)])
        paid = wording.middle(band) if two_bidders else wording.sum_beyond(band, 2)
        return f"For example, if the only bids are {bids}, the first wins and {words.pays} {paid}."
    start = wording.reserve or typical or (1.0 if rule.relative_to else 100.0)
    runner_up = _round_between(start, _further(wording, start))
    winner = _round_between(runner_up, _further(wording, runner_up))
    if quantity == 1:
        bids = listing([wording.amount(winner), wording.amount(runner_up)])
        example = (
            f"if the two {words.best} bids are {bids}, the first wins and {words.pays} {wording.amount(runner_up)}"
        )
    else:
        example = f"if {wording.runner_up} is {wording.amount(runner_up)}, all winners {words.pay} that amount"
    if wording.reserve is None:
        return f"For example, {example}."
    alone = f"a bid of {wording.amount(winner)} with no rival {words.pays} {wording.amount(wording.reserve)}"
    return f"For example, {example}; {alone}."


def _further(wording: RuleWording, amount: float) -> float:
    """A clearly better bid."""
    return amount * (1 + 0.4 * wording.sign)


def _round_between(one: float, other: float) -> float:
    """The amount with the fewest digits that lies strictly between two others, near their middle."""
    low, high = sorted((one, other))
    rounded = (float(f"{(low + high) / 2:.{digits}g}") for digits in range(1, 16))
    return next((amount for amount in rounded if low < amount < high), one)


def explain_price(rule: Rule, bids: Sequence[float] | Floats, unit: str = "", quantity: int = 1) -> list[str]:
    """Why one auction on these real amounts has its winners and its price. NaN is a bidder who did not bid."""
    wording = RuleWording(rule, unit, quantity)
    words, amounts = wording.words, np.asarray(bids, dtype=np.float64)
    ranked = sorted(amounts[~np.isnan(amounts)].tolist(), reverse=not words.buying)
    if not ranked:
        return ["Nobody made a bid."]

    def reaching(level: float) -> int:
        return int(reaches(wording.sign * np.array(ranked), wording.sign * level).sum())

    if wording.reserve is not None and (eligible := reaching(wording.reserve)) <= quantity:
        reserve = f"the {words.reserve} of {wording.first_amount(wording.reserve)}"
        if not eligible:
            return [f"The {words.best} bid, {wording.amount(ranked[0])}, is {words.short_of} {reserve}."]
        return [f"Only {count(eligible, 'bid')} met {reserve}, so the price is the {words.reserve}."]
    if len(ranked) <= quantity:
        price_is = "the amount bid" if words.buying else wording.amount(0)
        return [f"No bid lost and there is no {words.reserve}, so the price is {price_is}."]

    runner_up = ranked[quantity]
    for band in wording.bands:
        in_or_beyond, beyond = reaching(band.start), reaching(band.end)
        if in_or_beyond >= 2 and beyond == 0:
            return [
                f"The {in_or_beyond} {words.best} bids are in the band {wording.extent(band)}, so they count as equal.",
                f"One of them is drawn at random and {words.pays} {wording.amount(band.start)}.",
            ]
        if in_or_beyond >= 2 and beyond == 1:
            where = f"The winning bid is {words.beyond} the band, which runs {wording.extent(band)}."
            if len(amounts) == 2:
                return [where, f"The other bid is in the band, so the price is {wording.middle(band)}."]
            return [
                where,
                f"{capital(wording.runner_up)} is in the band.",
                f"There are {in_or_beyond} bids of {wording.or_better(band.start)}, "
                f"so the price is {wording.sum_beyond(band, in_or_beyond)}.",
            ]
    sentences = [f"The price is {wording.runner_up}, {wording.amount(runner_up)}."]
    chances = run_rule(rule, ranked, quantity).chances[0]
    if tied := int(((chances > 0) & (chances < 1)).sum()):
        sentences.insert(0, f"There are {tied} bids of {wording.amount(runner_up)}, so a random draw decides.")
    return sentences
