"""The ranking rule for groups that earns most, for given weights on the priors, by dynamic programming.

A state says how many of each group's values rank lower. A rule is a path from some state, under which nothing wins, to
the state that holds every value. A step pools the next few values of one group. It earns what that pool would earn if
the group were alone, times the chance that every bid from the other groups ranks lower.
"""

import numpy as np

from robauction.mechanisms.groups.lottery import ranking_interim
from robauction.mechanisms.ties import tie_share
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats, Indices
from robauction.problem.market import GroupMarket
from robauction.problem.virtual import NEVER_WINS, ZERO_TOLERANCE
from robauction.solvers.linear.ranking_lottery import Rules

# For two and three groups: the most places at which a group's values may be cut into pools.
MOST_CUTS = {2: 130, 3: 32}
# The earnings of every pool are kept for every prior, so many priors leave room for fewer cuts.
MOST_POOLS = 5_000_000


class GroupRankings(Rules):
    """Ranks have shape (g, m), and −1 never wins."""

    def __init__(self, market: GroupMarket, aim: Aim) -> None:
        self.market: GroupMarket = market
        self._aim = aim
        count = min(MOST_CUTS[len(market.sizes)], int((MOST_POOLS / len(market.priors)) ** 0.5))
        self._cuts = [self._cut_places(group, count) for group in range(len(market.sizes))]
        self._pools = [self._pool_revenue(group) for group in range(len(market.sizes))]
        self._all_lower = [market.below[:, group, self._cuts[group]].T ** n for group, n in enumerate(market.sizes)]
        self._shape = tuple(len(cuts) for cuts in self._cuts)
        states = np.indices(self._shape).reshape(len(self._shape), -1)
        # A state depends only on states further from the start, so all those at one distance are solved together.
        distances = states.sum(axis=0)
        order = np.argsort(-distances, kind="stable")
        self._fronts = np.split(states[:, order], np.flatnonzero(np.diff(distances[order])) + 1, axis=1)[1:]

    def merits(self, ranks: Indices) -> Floats:
        market = self.market
        return self._aim.merits((market.weights * ranking_interim(ranks, market.priors, market.sizes)).sum(axis=(1, 2)))

    def myerson(self, prior: int) -> Indices:
        """The ideal auction for one prior: the highest ironed virtual value wins, if it is not negative."""
        scores = self.market.ironed[prior]
        ranks, eligible = np.full(scores.shape, NEVER_WINS), scores >= -ZERO_TOLERANCE * self.market.scale
        ranks[eligible] = np.unique(scores[eligible], return_inverse=True)[1]
        return ranks

    def safest_reserve(self) -> Indices:
        """The highest bid wins, from the reserve whose worst merit is best."""
        market, count = self.market, len(self.market.values)
        order = np.tile(np.arange(count), (len(market.sizes), 1))
        by_value = (market.weights * ranking_interim(order, market.priors, market.sizes)).sum(axis=1)
        from_reserve = np.pad(np.cumsum(by_value[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1)))
        return np.maximum(order - self._aim.merits(from_reserve.T).min(axis=1).argmax(), NEVER_WINS)

    def best(self, prior_weights: Floats) -> Indices:
        weights = prior_weights * self._aim.slopes
        used = np.flatnonzero(weights > 0)
        pools = [each[:, used] for each in self._pools]
        all_lower = [each[:, used] for each in self._all_lower]
        to_earn = np.zeros(self._shape)
        mover, target = np.zeros((2, *self._shape), dtype=np.intp)
        for front in self._fronts:
            here, best = tuple(front), np.full(front.shape[1], -np.inf)
            for group, size in enumerate(self._shape):
                others = [other for other in range(len(front)) if other != group]
                unopposed = weights[used] * np.prod([all_lower[other][front[other]] for other in others], axis=0)
                earned = (unopposed[:, None, :] @ pools[group][front[group]])[:, 0]
                earned += np.moveaxis(to_earn, group, -1)[tuple(front[others])]
                earned[np.arange(size) <= front[group][:, None]] = -np.inf
                ends, most = earned.argmax(axis=1), earned.max(axis=1)
                improved = tuple(front[:, most > best])
                mover[improved], target[improved] = group, ends[most > best]
                best = np.maximum(best, most)
            to_earn[here] = best
        return self._ranks_along(list(np.unravel_index(to_earn.argmax(), self._shape)), mover, target)

    def _ranks_along(self, state: list[np.intp], mover: Indices, target: Indices) -> Indices:
        ranks, rank = np.full(self.market.priors.shape[1:], NEVER_WINS), 0
        while any(place < size - 1 for place, size in zip(state, self._shape, strict=True)):
            group, end = mover[tuple(state)], target[tuple(state)]
            ranks[group, self._cuts[group][state[group]] : self._cuts[group][end]] = rank
            state[group], rank = end, rank + 1
        return ranks

    def _cut_places(self, group: int, count: int) -> Indices:
        """Every place if there are few. Otherwise, most of them go where the group's best bid is likely to fall."""
        below = self.market.below[:, group]
        if below.shape[1] <= count:
            return np.arange(below.shape[1])
        importance = np.linspace(0, 1, below.shape[1]) + 2 * (below ** self.market.sizes[group]).mean(axis=0)
        inner = np.searchsorted(importance, np.linspace(0, importance[-1], count)[:-1])
        return np.unique(np.append(inner, below.shape[1] - 1))

    def _pool_revenue(self, group: int) -> Floats:
        """What each pool would earn if its group were alone. Shape (first cut, k, last cut)."""
        market, cuts, size = self.market, self._cuts[group], self.market.sizes[group]
        below = market.below[:, group, cuts]
        weight = np.pad(np.cumsum(market.weights[:, group], axis=1), ((0, 0), (1, 0)))[:, cuts]
        start = np.repeat(below.T[:, :, None], len(cuts), axis=2)
        return (weight - weight.T[:, :, None]) * tie_share(start, np.maximum(below - start, 0), size)
