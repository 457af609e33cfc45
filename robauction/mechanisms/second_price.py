"""The textbook second-price auction and, for several units, the uniform-price auction, for any number of buyers."""

import numpy as np

from robauction.mechanisms.base import Mechanism, Terms
from robauction.mechanisms.lottery import Lottery, floor_from_lowest_price
from robauction.problem import competition, fields
from robauction.problem.arrays import Floats, Indices
from robauction.problem.virtual import chance_at_least

# A value this close to the reserve, as a share of it, meets it: 0.1 + 0.2 and 0.3 are the same amount.
SAME_AMOUNT = 1e-12


class SecondPrice(Mechanism):
    """The highest bids of at least `reserve` win, ties split evenly, and pay the best losing bid or the reserve.

    The reserve may lie between two values. Then the higher one is the lowest bid that can win, and pays the reserve.
    """

    def __init__(self, values: Floats, buyers: int, reserve: float = 0.0, quantity: int = 1) -> None:
        self.reserve = fields.number(reserve, "reserve")
        self.lowest_winner = int(np.searchsorted(values, self.reserve * (1 - SAME_AMOUNT)))
        self._who_wins = Lottery.highest_bid_wins(np.asarray(values), buyers, self.lowest_winner, quantity)
        self.values, self.buyers, self.quantity = self._who_wins.values, buyers, quantity
        self._prices = np.maximum(self.values, self.reserve)  # for each best losing bid

    def among(self, count: int) -> "SecondPrice":
        return SecondPrice(self.values, self._checked_count(count), self.reserve, self.quantity)

    def terms(self, own: Indices, rivals: Indices) -> Terms:
        allocation = self._who_wins.terms(own, rivals).allocation
        return Terms(allocation, allocation * self._price(rivals, self.quantity))

    def _outcomes(self, bids: Indices) -> Terms:
        allocation = self._who_wins.outcomes(bids).allocation
        return Terms(allocation, allocation * self._price(bids, self.quantity + 1)[:, None])

    def _price(self, bids: Indices, place: int) -> Floats:
        """Set by the `place`-th highest bid of each row. With units for all, nobody loses, so it is the reserve."""
        if bids.shape[1] < place:
            return np.full(len(bids), self.reserve)
        return self._prices[bids.max(axis=1) if place == 1 else np.sort(bids, axis=1)[:, -place]]

    def _interim(self, priors: Floats) -> Terms:
        return self._interim_with_turnout(priors, None)

    def _interim_with_turnout(self, priors: Floats, turnouts: Floats | None) -> Terms:
        allocation = self._who_wins.interim(priors, turnouts).allocation
        # The chance that the bid to beat is under each value, or that there is none.
        if turnouts is None and self.quantity == 1:
            beaten = np.pad(np.cumsum(priors, axis=1)[:, :-1], ((0, 0), (1, 0))) ** (self.buyers - 1)
        else:
            rivals = competition.rival_counts(turnouts, self.buyers)
            beaten = competition.chance_of_unit(np.minimum(chance_at_least(priors), 1), rivals, self.quantity)
        # Beating a lower bid costs that bid's price; winning a tie costs the own bid.
        paid_outright = np.cumsum(np.diff(beaten, prepend=0) * np.append(self.reserve, self._prices[:-1]), axis=1)
        paid_in_ties = (allocation - beaten) * self.values
        return Terms(allocation, (paid_outright + paid_in_ties) * (np.arange(len(self.values)) >= self.lowest_winner))

    def revenue_floor(self, low: Floats, high: Floats, seller_value: float, turnouts: Floats | None) -> Floats:
        return floor_from_lowest_price(self, self.reserve, low, high, seller_value, turnouts)

    def against_top_rival(self, prior: Floats) -> Terms:
        allocation = self._who_wins.against_top_rival(prior).allocation
        return Terms(allocation, allocation * (self._prices if self.buyers > self.quantity else self.reserve))

    def telling_rivals(self) -> Indices:
        return self._who_wins.telling_rivals()

    def most_sold(self) -> float:
        return self._who_wins.most_sold()
