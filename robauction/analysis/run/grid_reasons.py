"""Why one auction ended as it did under an exact optimum, which rounds bids to the grid and may follow a table.

A place counts the scenario's values from the worst bid to the best, as in `explain.cells`.
"""

from collections.abc import Sequence

import numpy as np

from robauction.analysis.explain.cells import amount_at, index_at
from robauction.analysis.explain.price_words import why_parts
from robauction.analysis.explain.prices import case
from robauction.analysis.run.running import NOBODY
from robauction.mechanisms.table import Table
from robauction.mechanisms.verification import TOLERANCE
from robauction.problem.arrays import Floats
from robauction.solvers.solution import Solution
from robauction.words.formatting import count, listing, price
from robauction.words.vocabulary import vocabulary

MOST_ROUNDINGS_LISTED = 3


class GridReasons:
    """The arrays have one entry for each bidder, as in a row of `Results`."""

    def __init__(
        self, solution: Solution, bids: Floats, counts_as: Floats, chances: Floats, names: Sequence[str]
    ) -> None:
        self._solution, self._scenario, self._words = solution, solution.scenario, vocabulary(solution.scenario)
        self._bids, self._counts_as, self._chances, self._names = bids, counts_as, chances, names
        indices = np.where(np.isnan(counts_as), NOBODY, np.searchsorted(self._scenario.grid, counts_as))
        self._places = np.array([index_at(self._scenario, index) for index in indices.tolist()])

    def rounding(self) -> list[str]:
        words, sentences = self._words, []
        absent = self._places == NOBODY
        moved = ~absent & ~np.isclose(self._bids, self._counts_as, rtol=1e-9, atol=0)
        changes = dict.fromkeys(
            f"{self._amount(bid)} counts as {self._amount(counted)}"
            for bid, counted in zip(self._bids[moved], self._counts_as[moved], strict=True)
        )
        rounded = f"Bids are rounded {words.rounded} to the steps of the auction's table"
        if len(changes) > MOST_ROUNDINGS_LISTED:
            sentences.append(f"{rounded}, which changed {count(moved.sum(), 'bid')}.")
        elif changes:
            sentences.append(f"{rounded}: {listing(list(changes))}.")
        if absent.any():
            who = listing([self._names[bidder] for bidder in np.flatnonzero(absent).tolist()])
            enough = f" of {self._bid_at(0)} or {'less' if words.buying else 'more'}"
            sentences.append(f"{who} made no bid{'' if np.isnan(self._bids[absent]).all() else enough}.")
            if self._scenario.buyers > 1 and isinstance(self._solution.mechanism.sale, Table):
                sentences.append(f"A missing bid is treated as a bid of {self._bid_at(0)} that cannot win.")
        return sentences

    def why_no_sale(self) -> str:
        words = self._words
        if (self._places == NOBODY).all():
            much = "little" if words.buying else "much"
            return f"Nobody bid as {much} as the {words.worst} {words.value}, {self._bid_at(0)}."
        leader = int(self._places.argmax())
        chances = self._solution.mechanism.sale.columns(np.delete(self._places, leader)[None]).allocation[:, 0]
        winning = np.flatnonzero((chances > TOLERANCE) & (np.arange(len(chances)) > self._places[leader]))
        if not len(winning):
            return f"Even a {words.better} bid would not have won against these rivals."
        needed, good = self._bid_at(winning[0]), "low" if words.buying else "high"
        return f"No bid is {good} enough: {self._names[leader]} would have needed to bid {needed} to have a chance."

    def why_a_better_bid_may_lose(self) -> list[str]:
        """Compares the best bid that was not sure to win with the worst bid that had a chance."""
        words, places, chances = self._words, self._places, self._chances
        merit = np.where(places == NOBODY, np.nan, self._scenario.sign * self._bids)
        unsure, able = np.where(chances < 1 - TOLERANCE, merit, np.nan), np.where(chances > TOLERANCE, merit, np.nan)
        if np.isnan(unsure).all() or np.nanmax(unsure) <= np.nanmin(able):
            return []
        better, worse = int(np.nanargmax(unsure)), int(np.nanargmin(able))
        both = listing([self._amount(self._bids[bidder]) for bidder in (better, worse)])
        if places[better] == places[worse]:
            why = f"bids are rounded {words.rounded}"
            if places[better] == len(self._scenario.values) - 1:
                why = f"no bid counts as {'less' if words.buying else 'more'}"
            return [f"{both} tie: both count as {self._bid_at(places[worse])}, since {why}."]
        if abs(chances[better] - chances[worse]) <= TOLERANCE:
            return [f"This auction counts {both} as equal, so only a {words.better} bid is sure to win."]
        return [f"This auction sometimes lets a {words.worse} bid win, because that improves its guarantee."]

    def why_this_price(self, winners: list[int]) -> list[str]:
        """Explains the price of the best bid that won."""
        if not winners:
            return []
        winner = max(winners, key=self._places.__getitem__)
        found = case(self._solution, int(self._places[winner]), np.delete(self._places, winner))
        if not found.parts:
            when = "for a buyer who fears the worst prior" if self._scenario.model == "averse" else "on average"
            return [f"The price comes from the auction's table of payments, which makes honest bidding best {when}."]
        whose = "The price" if len(winners) == 1 else f"The price for {self._names[winner]}"
        if len(found.parts) > 1:
            return [f"{whose} is an average: {why_parts(self._scenario, found)}."]
        result = "still have won" if self._chances[winner] >= 1 - TOLERANCE else "have had the same chance"
        return [f"{whose} is the {self._words.worst} bid that would {result}."]

    def _bid_at(self, place: int) -> str:
        return self._amount(amount_at(self._scenario, place))

    def _amount(self, amount: float) -> str:
        return price(amount, self._scenario.unit)


class GroupReasons(GridReasons):
    """With groups, what a bid achieves depends on who made it, so bids cannot be compared by their size alone."""

    def why_no_sale(self) -> str:
        return f"No bid is {'low' if self._words.buying else 'high'} enough for its own group."

    def why_a_better_bid_may_lose(self) -> list[str]:
        words, merit = self._words, self._scenario.sign * self._counts_as
        if np.nanmax(merit) <= merit[self._chances > TOLERANCE].min():
            return []
        return [f"This auction treats the groups differently, and here it favours a {words.worse} bid."]

    def why_this_price(self, winners: list[int]) -> list[str]:
        if not winners:
            return []
        return [f"The price is the {self._words.worst} bid that would still have won, averaged over any draw."]
