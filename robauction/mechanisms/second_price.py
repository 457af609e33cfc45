"""The second-price auction with a reserve and bands and, for several units, the uniform-price auction."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from robauction.errors import InputError
from robauction.mechanisms.base import Expected, Mechanism, Terms
from robauction.mechanisms.lottery import Lottery, floor_from_lowest_price
from robauction.mechanisms.price import Pools, standings, winning_price
from robauction.mechanisms.rows import checked_priors, checked_turnouts
from robauction.problem import competition, fields
from robauction.problem.arrays import Floats, Indices
from robauction.problem.continuous import market_on, with_amounts
from robauction.problem.market import Market
from robauction.problem.virtual import chance_at_least, ranks_from_scores, steps


class SecondPrice(Mechanism):
    """The highest bids of at least `reserve` win, ties are drawn, and winners pay the best losing bid or the reserve.

    Bids inside one of the `pools`, each a band `[low, high)`, tie. A winner above the band whose runner-up is inside it
    pays `low` for the chance that a tie would have given, and `high` for the rest.
    The reserve and the ends of a band may lie between two values.
    """

    def __init__(self, values: Floats, buyers: int, reserve: float = 0.0, quantity: int = 1, pools: Pools = ()) -> None:
        if pools and quantity > 1:
            raise InputError("A band works only when one item is traded. Remove the band, or set the quantity to 1.")
        self.reserve, self.pools = fields.number(reserve, "reserve"), pools
        values = np.asarray(values, dtype=np.float64)
        takes_part, self._to_tie, self._band_width = standings(values, self.reserve, pools)
        self.lowest_winner = int((~takes_part).sum())
        self._ranks = ranks_from_scores(self._to_tie, self.lowest_winner)
        self._who_wins = Lottery.single(values, buyers, self._ranks, quantity)
        self.values, self.buyers, self.quantity = self._who_wins.values, buyers, quantity

    def among(self, count: int) -> "SecondPrice":
        return SecondPrice(self.values, self._checked_count(count), self.reserve, self.quantity, self.pools)

    def terms(self, own: Indices, rivals: Indices) -> Terms:
        allocation = self._who_wins.terms(own, rivals).allocation
        if rivals.shape[1] < self.quantity:
            return Terms(allocation, allocation * self.reserve)
        rival = _highest(rivals, self.quantity)
        return self._priced(allocation, own, rival, self._who_wins.terms(rival, rivals).allocation)

    def _outcomes(self, bids: Indices) -> Terms:
        allocation = self._who_wins.outcomes(bids).allocation
        if bids.shape[1] <= self.quantity:
            return Terms(allocation, allocation * self.reserve)
        runner_up = _highest(bids, self.quantity + 1)[:, None]
        reach_runner_up = (self._ranks[bids] >= self._ranks[runner_up]).sum(axis=1, keepdims=True)
        return self._priced(allocation, bids, runner_up, 1 / reach_runner_up)

    def _priced(self, allocation: Floats, own: Indices, rival: Indices, chance_in_tie: Floats) -> Terms:
        """Add the payments. `rival` is the bid to beat, and a bid that tied with it would win with `chance_in_tie`."""
        is_ahead = self._ranks[own] > self._ranks[rival]
        prices = winning_price(self._to_tie[rival], self._band_width[rival], is_ahead, chance_in_tie)
        return Terms(allocation, allocation * prices)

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
        # As a bid rises, its chance of winning jumps twice at each rank: on passing the rank below, and on tying with
        # its own. The bidder pays for each jump at the amount where it happens.
        is_new_rank = np.diff(self._ranks, prepend=-1) > 0
        to_pass = np.append(self.reserve, (self._to_tie + self._band_width)[:-1])
        for_passing = (beaten - np.pad(allocation[:, :-1], ((0, 0), (1, 0)))) * to_pass
        for_tying = (allocation - beaten) * self._to_tie
        return Terms(allocation, np.cumsum((for_passing + for_tying) * is_new_rank, axis=1))

    def revenue_floor(self, low: Floats, high: Floats, seller_value: float, turnouts: Floats | None) -> Floats:
        return floor_from_lowest_price(self, self.reserve, low, high, seller_value, turnouts)

    @property
    def unrounded_steps(self) -> NDArray[np.bool_]:
        return np.asarray((self._ranks >= 0) & (self._band_width == 0))

    def on_real_values(self, market: Market) -> tuple[Market, Mechanism]:
        values = with_amounts(market.values, [self.reserve, *np.ravel(self.pools)])
        return market_on(market, values), _OnRealValues(values, self.buyers, self.reserve, self.quantity, self.pools)

    def expected_on_real_values(self, market: Market) -> Expected:
        cut, sale = self.on_real_values(market)
        return sale._expected(cut.priors, cut.seller_value, cut.turnouts)

    def against_top_rival(self, prior: Floats) -> Terms:
        allocation = self._who_wins.against_top_rival(prior).allocation
        if self.buyers <= self.quantity:
            return Terms(allocation, allocation * self.reserve)
        bids = np.arange(len(self.values))
        return self._priced(allocation, bids[:, None], bids, allocation.diagonal())

    def telling_rivals(self) -> Indices:
        return self._who_wins.telling_rivals()

    def most_sold(self) -> float:
        return self._who_wins.most_sold()


class _OnRealValues(SecondPrice):
    """The same auction, when each probability is spread over its step. Its own amounts must be among the values.

    It differs from the auction on the values themselves only where a bid lies above the start of its step.
    """

    def _expected(self, priors: ArrayLike, own_value: float, turnouts: ArrayLike | None) -> Expected:
        revenue, units, surplus = super()._expected(priors, own_value, turnouts)
        rows = checked_priors(priors, len(self.values))
        chances = None if turnouts is None else checked_turnouts(turnouts, self.buyers, len(rows))
        market = Market(self.values, rows, chances, self.buyers, min(self.quantity, self.buyers), own_value, 1.0, True)
        unrounded = self.unrounded_steps
        higher_prices = market.price_within_steps @ unrounded
        # In a band, a winner is as likely to come from anywhere in the step.
        winners = market.mean_turnout * rows * self._who_wins.interim(rows, chances).allocation
        higher_values = np.where(unrounded, market.value_within_steps, winners * steps(self.values) / 2).sum(axis=1)
        return Expected(revenue + higher_prices, units, surplus + higher_values - higher_prices)


def _highest(bids: Indices, place: int) -> Indices:
    """The `place`-th highest bid of each row."""
    return bids.max(axis=1) if place == 1 else np.sort(bids, axis=1)[:, -place]
