"""Truthful mechanisms from a linear program, by fixing the worst-case prior for each value and each lie."""

import math

import numpy as np

from robauction.problem.arrays import Floats, Indices
from robauction.solvers.averse.linear_forms import Forms
from robauction.solvers.averse.market import ScaledMarket
from robauction.solvers.averse.program import EnvelopeProgram, worst_lies
from robauction.solvers.search import Search

# A lie must gain this much, relative to the highest value, before it is worth a row.
LEAST_GAIN = 2e-9
# A mechanism must earn this much more, in the market's unit, to count as better.
LEAST_IMPROVEMENT = 1e-9
# Small enough to decide only between priors that tie.
NUDGE = 1e-8


class Restriction(EnvelopeProgram):
    """Requires u_i ≥ U_f(i, j) for one chosen prior f for each lie. That implies truthfulness.

    Few lies are tempting, so at first only a bid one step too low has a row. Other rows are added when needed.
    """

    def __init__(self, market: ScaledMarket, search: Search) -> None:
        super().__init__(market, search)
        self._own = self._report = np.zeros(0, dtype=np.intp)
        self._tried: set[int] = set()
        bids = np.arange(len(self.values))
        self._upwards = np.sign(bids[:, None] - bids)[:, :, None]
        self._usual_wins = (bids[:, None] >= market.profiles.top_rival) * market.most @ self.beliefs.T

    def worst_priors(self, point: Floats) -> Indices:
        """The worst belief for each (true value, report).

        Ties are common. They go to the belief that is worst for a value further from the report, and then to the
        belief that would be worst if the highest bid won. Those choices leave the next solve the most room.
        """
        nudge = NUDGE * self._upwards * (self.wins(point) + 1e-3 * self._usual_wins)
        return (self.payoffs(point) + nudge).argmin(axis=2)

    def climb(self, point: Floats) -> None:
        """Local search: fix the worst-case priors of `point`, solve, and repeat for as long as the revenue rises."""
        earned, unit = -math.inf, self.market.unit
        while not self.search.over:
            key = hash(tuple(self.worst_priors(point).ravel().tolist()))
            if key in self._tried:
                return
            self._tried.add(key)
            self.fix_worst_priors(point)
            self.warm_up()
            found = self.solve()
            if found is None or found[self.worst[0]] < earned + LEAST_IMPROVEMENT:
                return
            point, earned = found, found[self.worst[0]]
            if (earned - LEAST_IMPROVEMENT) * unit > self.search.merit:
                self.search.offer(self.table(point))

    def fix_worst_priors(self, point: Floats) -> None:
        self._worst_priors = self.worst_priors(point)
        if len(self._own):
            self.lp.replace_last_rows(self._deterrents(self._own, self._report))
        else:
            self._deter(np.arange(1, len(self.values)), np.arange(len(self.values) - 1))

    def solve(self, insist: bool = True) -> Floats | None:
        """The best truthful point with the worst-case priors that were last fixed, or None if none was reached."""
        while (point := self.lp.solve(insist=insist).point) is not None:
            gains = self.gains_from_lying(point)
            gains[self._own, self._report] = 0
            own, report = worst_lies(gains, LEAST_GAIN)
            if not len(own):
                return point
            if self.search.interrupted:
                break
            self._deter(own, report)
        return None

    def _deter(self, own: Indices, report: Indices) -> None:
        self._own, self._report = np.append(self._own, own), np.append(self._report, report)
        self.lp.add_rows(self._deterrents(own, report))

    def _deterrents(self, own: Indices, report: Indices) -> Forms:
        lie = self.payoff(own, report, self._worst_priors[own, report])
        return Forms.summing(len(own), (self.utility[own, None], 1), (lie.columns, -lie.weights))
