"""A mechanism's rule as a seller would state it, read off the mechanism itself."""

from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np

from robauction.mechanisms.verification import TOLERANCE
from robauction.solvers.solution import Solution
from robauction.words.formatting import listing, percent, price

# What happens when a given bid is the highest: no sale, it wins, it wins sometimes, or a lower bid can win.
Kind = Literal["unsold", "wins", "partly", "upset"]

# Shares this close to none or all are stated as none or all.
ROUNDING = 1e-5
# Past these, a list of cases is harder to read than the heatmap, so the sentence summarises.
MOST_STRETCHES = 5
MOST_CLAUSES = 3


class Stretch(NamedTuple):
    kind: Kind
    first: int
    last: int


def rule_in_words(solution: Solution) -> list[str]:
    """Plain sentences, from the lowest bids up, and then one on payments."""
    reader = _Reader(solution)
    stretches = reader.stretches()
    if [stretch.kind for stretch in stretches] == ["unsold"]:
        return ["The item is never sold: no sale raises the guaranteed revenue."]
    return [*(reader.several_pools() or map(reader.sentence, stretches)), reader.payments()]


class _Reader:
    def __init__(self, solution: Solution) -> None:
        self.scenario, self.verification = solution.scenario, solution.verification
        rivals = solution.mechanism.telling_rivals()
        self.allocation, self.payment = solution.mechanism.columns(rivals)
        self.top_rival = rivals.max(axis=1, initial=0)
        self.tied_rivals = (rivals == self.top_rival[:, None]).sum(axis=1)
        self.last = len(self.scenario.values) - 1
        self.alone = self.scenario.buyers == 1
        self.kinds = tuple(self.kind(top) for top in range(self.last + 1))

    def bid(self, index: int) -> str:
        return price(self.scenario.values[index], self.scenario.unit)

    def leader_shares(self, top: int) -> tuple[np.ndarray, np.ndarray]:
        """For columns in which `top` is the highest bid: the next bid, and the chance that a highest bid wins."""
        led = self.top_rival <= top
        sharers = 1 + self.tied_rivals[led] * (self.top_rival[led] == top)
        return self.top_rival[led], self.allocation[top, led] * sharers

    def lowest_winner(self, top: int) -> int:
        """The lowest bid that can win against a highest bid of `top`."""
        wins = (self.allocation[:top, self.top_rival == top] > TOLERANCE).any(axis=1)
        return int(np.flatnonzero(wins).min(initial=top))

    def kind(self, top: int) -> Kind:
        if self.lowest_winner(top) < top:
            return "upset"
        shares = self.leader_shares(top)[1]
        return "unsold" if shares.max() < ROUNDING else "wins" if shares.min() > 1 - ROUNDING else "partly"

    def stretches(self) -> list[Stretch]:
        kinds = list(self.kinds)
        for top, kind in enumerate(kinds):
            if kind == "upset":  # the lowest bid of a pool is never upset, but belongs with the pool
                lowest = self.lowest_winner(top)
                if self.counted_equal(lowest, top):
                    kinds[lowest] = "upset"
        found = []
        for kind, group in groupby(range(len(kinds)), kinds.__getitem__):
            tops = list(group)
            found.append(Stretch(kind, tops[0], tops[-1]))
        if len(found) <= MOST_STRETCHES:
            return found
        start, end = int(found[0].kind == "unsold"), len(found) - (found[-1].kind == "wins")
        middle = found[start:end]
        mixed: Kind = "upset" if any(stretch.kind == "upset" for stretch in middle) else "partly"
        return [*found[:start], Stretch(mixed, middle[0].first, middle[-1].last), *found[end:]]

    def several_pools(self) -> list[str]:
        """The rule, if it is "the highest bid wins" above a reserve but for two or more pools of equal bids.

        Bumpy priors, such as histograms of real bids, usually lead to this.
        """
        reserve = next(top for top, kind in enumerate(self.kinds) if kind != "unsold")
        pools: dict[int, int] = {}
        for top in range(reserve, self.last + 1):
            lowest = self.lowest_winner(top)
            beats_the_rest = self.allocation[top, self.top_rival < lowest].min(initial=1) > 1 - ROUNDING
            opens_a_pool = lowest == top and self.counted_equal(top, min(top + 1, self.last))
            if beats_the_rest and self.counted_equal(lowest, top):
                pools[lowest] = top
            elif self.kinds[top] != "wins" and not opens_a_pool:
                return []
        if len(pools) < 2:
            return []
        ranges = listing([f"{self.bid(first)} to {self.bid(last)}" for first, last in pools.items()], MOST_STRETCHES)
        return [
            *[self.sentence(Stretch("unsold", 0, reserve - 1))] * (reserve > 0),
            self.sentence(Stretch("wins", reserve, self.last)),
            f"But bids count as equal, and a draw decides, within each of these ranges: {ranges}.",
        ]

    def counted_equal(self, first: int, last: int) -> bool:
        return first < last and np.ptp(self.allocation[first : last + 1], axis=0).max() < ROUNDING

    def where(self, first: int, last: int) -> str:
        if first == last:
            return f"At {self.bid(first)}"
        return f"From {self.bid(first)} " + ("up" if last == self.last else f"to {self.bid(last)}")

    def sentence(self, stretch: Stretch) -> str:
        kind, first, last = stretch
        where = self.where(first, last)
        if kind == "unsold":
            return f"{f'Below {self.bid(last + 1)}' if first == 0 else where} the item is not sold."
        if kind == "wins":
            return f"{where} {'the buyer gets the item' if self.alone else 'the highest bid wins'}."
        if kind == "upset":
            if self.counted_equal(first, last):
                return f"Bids from {self.bid(first)} to {self.bid(last)} count as equal, and a draw decides among them."
            top = max(range(first, last + 1), key=lambda top: top - self.lowest_winner(top))
            widest = f"{self.bid(self.lowest_winner(top))} can beat one of {self.bid(top)}"
            return f"{where} the highest bid does not always win: a bid of {widest}."
        return f"{where} {self.conditions(first, last)}."

    def conditions(self, first: int, last: int) -> str:
        subject = "the buyer gets the item" if self.alone else "the highest bid wins"
        every = np.concatenate([self.leader_shares(top)[1] for top in range(first, last + 1)])
        if np.ptp(every) < ROUNDING:
            return f"{subject} {percent(every.mean())} of the time; otherwise there is no sale"
        clauses = self.clauses(first) if first == last else []
        if not 0 < len(clauses) <= MOST_CLAUSES:
            return f"{subject} only some of the time, as the chart shows; otherwise there is no sale"
        return f"{subject} {', and '.join(clauses)}; otherwise there is no sale"

    def clauses(self, top: int) -> list[str]:
        """One clause for each run of next-highest bids that `top` fares alike against; none if lower bids matter."""
        next_bids, shares = self.leader_shares(top)
        against = [shares[next_bids == rival] for rival in range(top + 1)]
        if any(np.ptp(share) > ROUNDING for share in against):
            return []
        clauses = []
        for share, group in groupby(range(top + 1), lambda rival: round(float(against[rival][0]), 5)):
            rivals = [self.bid(rival) for rival in group]
            bids = " or ".join(rivals) if len(rivals) <= 2 else f"{rivals[0]} to {rivals[-1]}"
            how_often = "" if share > 1 - ROUNDING else f"{percent(share)} of the time "
            if share >= ROUNDING:
                clauses.append((bool(how_often), f"{how_often}if the next bid is {bids}"))
        return [clause for _, clause in sorted(clauses, key=lambda each: each[0])]

    def payments(self) -> str:
        checked = self.verification
        if not (checked.only_winner_pays and checked.never_above_bid and checked.nobody_is_paid):
            return "Payments follow the payment chart, not a simple rule."
        if self.alone:
            return "The buyer pays only on getting the item, and never more than the bid."
        floor = self.scenario.grid[self.top_rival] * self.allocation - TOLERANCE * self.scenario.scale
        if (self.payment >= floor).all():
            return "The winner pays at least the next bid, and at most their own."
        return "Only the winner pays, and never more than their bid."
