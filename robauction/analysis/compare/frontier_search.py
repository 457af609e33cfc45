"""Sets of truthful auctions that can be searched for any mix of aims. The frontiers are traced with them.

Each maximises caution · min_f R_f + Σ_f weights_f · R_f, where R_f is the revenue under prior f, and caution and the
weights sum to 1.
"""

from typing import Protocol

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.lottery import Lottery, ranks_from_scores
from robauction.problem.arrays import Floats
from robauction.solvers.averse.forms import Forms
from robauction.solvers.averse.market import Market
from robauction.solvers.averse.restriction import Restriction
from robauction.solvers.linear.effort import Effort
from robauction.solvers.linear.lottery import LEAST_CHANCE, LEAST_GAIN
from robauction.solvers.linear.master import Entries, Master
from robauction.solvers.linear.ranking import RankingRules
from robauction.solvers.search import Search


class Family(Protocol):
    def best(self, caution: float, weights: Floats) -> Mechanism | None:
        """None if time ran out or the solver failed."""


class AllTables:
    """Every auction of a linear model. For averse buyers, every auction that is always truthful."""

    def __init__(self, search: Search) -> None:
        # CVXPY takes a second to load, and the other families do without it.
        import cvxpy as cp

        from robauction.solvers import highs
        from robauction.solvers.linear.lp import Program

        scenario = search.scenario
        self._program = Program(scenario.replace(model="dominant") if scenario.model == "averse" else scenario)
        self._allocation = cp.Variable(self._program.revenue.shape[1], nonneg=True)
        self._aims = cp.Parameter(len(scenario.priors) + 1)
        worst, revenue = cp.Variable(1), cp.Variable(len(scenario.priors))
        rows = [revenue == self._program.revenue @ self._allocation, worst <= revenue]
        aim = cp.Maximize(self._aims @ cp.hstack([worst, revenue]))
        problem = cp.Problem(aim, [*rows, *self._program.feasibility(self._allocation)])
        self._solve = lambda: highs.run(problem, search.remaining)

    def best(self, caution: float, weights: Floats) -> Mechanism | None:
        self._aims.value = np.append(caution, weights)
        return self._program.table(self._allocation.value) if self._solve() else None


class Lotteries:
    """Every lottery over ranking rules. The rules found for one aim start the search for the next."""

    def __init__(self, search: Search) -> None:
        self._search, self._rules = search, RankingRules(search.scenario)
        self._ranks = [ranks_from_scores(search.scenario.grid)]
        self._base = self._rules.revenue(self._ranks[0])
        self._gains = np.zeros((0, len(self._base)))

    def best(self, caution: float, weights: Floats) -> Mechanism | None:
        # The aim is the worst of these blends of the revenues, which is what the master maximises.
        blend = caution * np.eye(len(weights)) + weights[:, None]
        master = Master(self._search, self._base @ blend, Effort())
        total = master.add_rows(-np.ones(1))  # the other rules together are drawn with a chance of at most 1

        def add(gains: Floats) -> None:
            count = len(gains)
            master.add_columns(gains @ blend, Entries(total.repeat(count), np.arange(count), -np.ones(count)))

        if len(self._gains):
            add(self._gains)
        while mix := master.solve():
            ranks = self._rules.best(blend @ mix.prior_prices)
            revenue = self._rules.revenue(ranks)
            helps = mix.prior_prices @ (revenue @ blend - mix.revenue) > LEAST_GAIN * abs(mix.revenue.min())
            if not helps or any(np.array_equal(ranks, known) for known in self._ranks):
                return self._lottery(np.append(1 - mix.amounts.sum(), mix.amounts))
            self._ranks.append(ranks)
            self._gains = np.vstack([self._gains, revenue - self._base])
            add(self._gains[-1:])
        return None

    def _lottery(self, chances: Floats) -> Lottery:
        drawn, scenario = chances > LEAST_CHANCE, self._search.scenario
        ranks = np.array(self._ranks)[drawn]
        return Lottery(scenario.grid, scenario.buyers, ranks, chances[drawn] / chances[drawn].sum())


class SameFears:
    """For averse buyers: the auctions in which each lie is deterred by the prior that deters it in `mechanism`."""

    def __init__(self, search: Search, mechanism: Mechanism) -> None:
        self._program = Restriction(Market(search.scenario), search)
        self._program.hold_fears(self._program.point_of(mechanism))
        self._revenue = self._program.revenue()

    def best(self, caution: float, weights: Floats) -> Mechanism | None:
        program, revenue = self._program, self._revenue
        weighted = (revenue.columns.ravel(), (weights[:, None] * revenue.weights).ravel())
        program.lp.maximise(Forms.summing(1, (program.worst, caution), weighted))
        point = program.solve()
        return None if point is None else program.table(point)
