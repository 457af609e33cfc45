"""The textbook second-price auction, for any number of buyers."""

import numpy as np

from robauction.mechanisms.base import Mechanism, Terms
from robauction.mechanisms.lottery import Lottery
from robauction.problem import fields
from robauction.problem.arrays import Floats, Indices

# A value this close to the reserve, as a share of it, meets it: 0.1 + 0.2 and 0.3 are the same amount.
SAME_AMOUNT = 1e-12


class SecondPrice(Mechanism):
    """The highest bid of at least `reserve` wins, ties split evenly, and pays the next bid or the reserve.

    The reserve may lie between two values. Then the higher one is the lowest bid that can win, and pays the reserve.
    """

    def __init__(self, values: Floats, buyers: int, reserve: float = 0.0) -> None:
        self.reserve = fields.number(reserve, "reserve")
        self.lowest_winner = int(np.searchsorted(values, self.reserve * (1 - SAME_AMOUNT)))
        self._who_wins = Lottery.highest_bid_wins(np.asarray(values), buyers, self.lowest_winner)
        self.values, self.buyers = self._who_wins.values, buyers
        # The winner's price for each highest rival bid. A lone buyer has no rival, so pays the reserve.
        self._prices = np.maximum(self.values, self.reserve) if buyers > 1 else np.array([self.reserve])

    def terms(self, own: Indices, rivals: Indices) -> Terms:
        allocation = self._who_wins.terms(own, rivals).allocation
        return Terms(allocation, allocation * self._prices[rivals.max(axis=1, initial=0)])

    def _outcomes(self, bids: Indices) -> Terms:
        allocation = self._who_wins.outcomes(bids).allocation
        next_bid = np.sort(bids, axis=1)[:, :-1].max(axis=1, initial=0)
        return Terms(allocation, allocation * self._prices[next_bid, None])

    def _interim(self, priors: Floats) -> Terms:
        allocation = self._who_wins.interim(priors).allocation
        if self.buyers == 1:
            return Terms(allocation, allocation * self.reserve)
        none_above = np.cumsum(priors, axis=1) ** (self.buyers - 1)
        top_rival = np.diff(none_above, axis=1, prepend=0)
        # Beating a lower top rival costs that rival's price; winning a tie costs the own bid.
        paid_alone = np.cumsum(top_rival * self._prices, axis=1) - top_rival * self._prices
        paid_in_ties = (allocation - (none_above - top_rival)) * self.values
        return Terms(allocation, (paid_alone + paid_in_ties) * (np.arange(len(self.values)) >= self.lowest_winner))

    def against_top_rival(self, prior: Floats) -> Terms:
        allocation = self._who_wins.against_top_rival(prior).allocation
        return Terms(allocation, allocation * self._prices)

    def telling_rivals(self) -> Indices:
        return self._who_wins.telling_rivals()

    def most_sold(self) -> float:
        return self._who_wins.most_sold()
