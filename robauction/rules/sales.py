"""Past auctions in the form that prices are worked out on, and what a rule would have earned in each.

A tender is a sale of negated amounts: the lowest cost is the highest bid, the ceiling is a reserve, and the outside
price is the seller's own value. Shapes use a for auctions and r for rival bids.
"""

import dataclasses
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from robauction.mechanisms.price import reaches, standings, winning_price
from robauction.problem.arrays import Floats, Indices
from robauction.rules.rule import Rule

NO_BID = -np.inf


class RuleTerms(NamedTuple):
    """A rule's reserve and its bands `[low, high)`, in order, as in a sale. The default stands for today's rule."""

    reserve: float = NO_BID
    pools: tuple[tuple[float, float], ...] = ()

    @classmethod
    def of(cls, rule: Rule) -> Self:
        if rule.side == "sell":
            return cls(rule.reserve or NO_BID, rule.pools)
        return cls(NO_BID if rule.reserve is None else -rule.reserve, _mirrored(rule.pools))

    def rule(self, side: str) -> Rule:
        reserve = None if self.reserve == NO_BID else abs(self.reserve)
        return Rule(reserve, self.pools if side == "sell" else _mirrored(self.pools), side)


TODAY = RuleTerms()


def _mirrored(pools: tuple[tuple[float, float], ...]) -> tuple[tuple[float, float], ...]:
    return tuple((-high, -low) for low, high in reversed(pools))


class Outcomes(NamedTuple):
    """For each auction: the price less the seller's own value, or 0 with no sale; and the chance of a sale."""

    revenue: Floats
    sold: Floats


@dataclass(frozen=True, eq=False)
class Sales:
    """The bids that met each auction's own reserve, `floor`. `rivals` are all bids but the top one, by auction."""

    floor: Floats
    top: Floats
    second: Floats
    rivals: Floats
    rival_auction: Indices
    own_value: float

    @classmethod
    def of(cls, amounts: Floats, auction: Indices, floor: Floats, own_value: float) -> Self:
        placed = np.flatnonzero(reaches(amounts, floor[auction]))
        placed = placed[np.argsort(auction[placed], kind="stable")]
        amounts, auction = amounts[placed], auction[placed]
        top, second = np.full((2, len(floor)), NO_BID)
        np.maximum.at(top, auction, amounts)
        highest = np.flatnonzero(amounts == top[auction])
        is_rival = np.ones(len(amounts), dtype=bool)
        is_rival[highest[np.diff(auction[highest], prepend=-1) > 0]] = False
        np.maximum.at(second, auction[is_rival], amounts[is_rival])
        return cls(floor, top, second, amounts[is_rival], auction[is_rival], own_value)

    def __len__(self) -> int:
        return len(self.floor)

    @cached_property
    def _rival_starts(self) -> Indices:
        return np.concatenate([[0], np.cumsum(np.bincount(self.rival_auction, minlength=len(self)))])

    def take(self, auctions: Indices) -> Self:
        """Select some auctions. The cost depends only on how many are selected."""
        starts = self._rival_starts[auctions]
        sizes = self._rival_starts[auctions + 1] - starts
        owner = np.repeat(np.arange(len(auctions)), sizes)
        places = np.arange(len(owner)) + (starts - np.cumsum(sizes) + sizes)[owner]
        parts = {name: getattr(self, name)[auctions] for name in ("floor", "top", "second")}
        return dataclasses.replace(self, **parts, rivals=self.rivals[places], rival_auction=owner)

    def run(self, terms: RuleTerms) -> Outcomes:
        """Replay every auction under a rule. Where today's reserve is higher, it replaces the rule's reserve."""
        reserve = np.maximum(self.floor, terms.reserve)
        _, price, band_width = standings(self.second, reserve, terms.pools)
        if terms.pools:
            tied = np.bincount(self.rival_auction, reaches(self.rivals, price[self.rival_auction]), len(self))
            price = winning_price(price, band_width, reaches(self.top, price + band_width), 1 / (tied + 1))
        sold = reaches(self.top, reserve)
        return Outcomes(np.where(sold, price - self.own_value, 0.0), sold.astype(float))

    @cached_property
    def today(self) -> Outcomes:
        return self.run(TODAY)

    def gains(self, terms: RuleTerms) -> Floats:
        """What a rule would have added to today's revenue in each auction."""
        return self.run(terms).revenue - self.today.revenue

    def run_each(self, terms: list[RuleTerms], codes: Indices) -> Outcomes:
        """Replay auction i under the rule `terms[codes[i]]`."""
        distinct = {each: place for place, each in enumerate(dict.fromkeys(terms))}
        if len(distinct) == 1:
            return self.run(terms[0])
        revenue, sold = np.zeros((2, len(self)))
        listed = list(distinct)
        for place, auctions in members(np.array([distinct[each] for each in terms])[codes]):
            revenue[auctions], sold[auctions] = self.take(auctions).run(listed[place])
        return Outcomes(revenue, sold)


def members(codes: Indices) -> Iterator[tuple[int, Indices]]:
    """Each code that occurs, with its positions."""
    order = np.argsort(codes, kind="stable")
    found, starts = np.unique(codes[order], return_index=True)
    return zip(found.tolist(), np.split(order, starts[1:]), strict=False)
