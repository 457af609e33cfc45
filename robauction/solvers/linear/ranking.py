"""The best ranking rule for given weights on the priors.

A ranking rule is a reserve, and a split of the values from there up into pools of equal rank. Under prior f, the pool
of values a ≤ i < b earns

    (W_f(b) − W_f(a)) · (F_f(b)^n − F_f(a)^n) / (F_f(b) − F_f(a))

where W_f and F_f sum the weights w_f and the probabilities below an index. That does not depend on the other pools,
so the best rule is a longest path through the indices. With several units or a turnout, the fraction is replaced by
the units that the pool wins over its probability.
"""

from functools import cached_property

import numpy as np

from robauction.mechanisms.lottery import NEVER_WINS, pooled, rule_interim
from robauction.problem import virtual
from robauction.problem.arrays import Floats, Indices
from robauction.problem.market import Market

# Values are pooled only if that gains this share of the highest value, so rounding never shapes a rule.
POOLING_COST = 1e-13
# Below this probability (times the buyers) a pool's difference quotient loses digits, and a derivative stands in.
NARROW_POOL = 1e-5
MOST_CACHED_POOLS = 20_000_000


class RankingRules:
    """All ranking rules of one market, without listing them. When buying, ranks run from the highest cost down."""

    def __init__(self, market: Market) -> None:
        self._market = market
        self._weights = virtual.weights(market.values, market.priors, market.seller_value)
        self._pools: dict[int, Floats] = {}

    def revenue_by_value(self, ranks: Indices) -> Floats:
        """n w_f(i) A_f(i), shape (k, m)."""
        market = self._market
        if market.is_plain:
            return market.weights * rule_interim(ranks, market.priors, market.buyers)
        return market.weights * pooled(ranks, market.priors, market.chance_by_value)

    def revenue(self, ranks: Indices) -> Floats:
        """Shape (k,)."""
        return self.revenue_by_value(ranks).sum(axis=1)

    def best(self, prior_weights: Floats) -> Indices:
        """The ranks that maximise the weighted revenue."""
        # Most priors share the lowest weight, so they are summed once and for all.
        common = prior_weights.min()
        worth = self._pooling_costs + (common * self._total_pool_revenue if common else 0)
        for prior in np.flatnonzero(prior_weights > common).tolist():
            worth += (prior_weights[prior] - common) * self.pool_revenue(prior)
        return _longest_path(worth)

    @cached_property
    def _pooling_costs(self) -> Floats:
        index = np.arange(len(self._market.values))
        return -POOLING_COST * self._market.scale * (index[:, None] - index)

    @cached_property
    def _total_pool_revenue(self) -> Floats:
        total = np.zeros_like(self._pooling_costs)
        for prior in range(len(self._weights)):
            total += self.pool_revenue(prior)
        return total

    def pool_revenue(self, prior: int) -> Floats:
        """Last value of the pool by first value, shape (m, m). Entries above the diagonal mean nothing."""
        if prior in self._pools:
            return self._pools[prior]
        revenue = self._one_item_pools(prior) if self._market.is_plain else self._wider_pools(prior)
        if len(self._pools) * revenue.size < MOST_CACHED_POOLS:
            self._pools[prior] = revenue
        return revenue

    def _one_item_pools(self, prior: int) -> Floats:
        buyers = self._market.buyers
        below = np.append(0, np.cumsum(self._market.priors[prior]))
        slope = buyers * below ** (buyers - 1)
        mass = _spans(below)
        revenue = (slope[1:, None] + slope[:-1]) / 2
        np.divide(_spans(below**buyers), mass, out=revenue, where=mass > NARROW_POOL / buyers * below[1:, None])
        revenue *= _spans(np.append(0, np.cumsum(self._weights[prior])))
        return revenue

    def _wider_pools(self, prior: int) -> Floats:
        market = self._market
        probabilities, chance = market.priors[prior], market.chance_by_value[prior]
        # Each pool is summed from its own first value, so that a light one loses no digits.
        inside = np.tri(len(chance))
        mass, won = (np.cumsum(inside * each[:, None], axis=0) for each in (probabilities, probabilities * chance))
        shared = np.divide(won, mass, out=inside * chance, where=mass > 1e-200)
        return np.asarray(shared * _spans(np.append(0, np.cumsum(market.weights[prior]))))


def _spans(running_total: Floats) -> Floats:
    return running_total[1:, None] - running_total[:-1]


def _longest_path(worth: Floats) -> Indices:
    """The ranks whose pools are worth the most, given `worth[last, first]`."""
    count = len(worth)
    best = np.zeros(count + 1)  # the most that the values below each index can earn
    first_of = [NEVER_WINS] * count
    for last in range(count):
        totals = best[: last + 1] + worth[last, : last + 1]
        first = int(totals.argmax())
        if totals[first] >= 0:
            best[last + 1], first_of[last] = totals[first], first
    opens_pool = np.zeros(count, dtype=np.int64)
    while count and first_of[count - 1] != NEVER_WINS:
        count = first_of[count - 1]
        opens_pool[count] = 1
    return np.cumsum(opens_pool) + NEVER_WINS
