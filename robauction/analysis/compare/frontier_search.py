"""Families of truthful auctions, each of which can be searched for any point of a frontier.

Each search maximises caution · (the lowest merit, as `Aim` defines it) + Σ_f weights_f · R_f. Here R_f is the revenue
under the listed prior f, and caution and the weights sum to 1.
"""

import itertools
from dataclasses import replace
from typing import Protocol

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.building import for_side
from robauction.mechanisms.lottery import ranks_from_scores
from robauction.problem import sets
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.solvers.averse import market as averse
from robauction.solvers.averse.linear_forms import Forms
from robauction.solvers.averse.restriction import Restriction
from robauction.solvers.linear.master import Entries, Master
from robauction.solvers.linear.ranking import RankingRules
from robauction.solvers.linear.ranking_lottery import LEAST_GAIN, lottery_of
from robauction.solvers.linear.stall_detection import Effort
from robauction.solvers.search import Search
from robauction.solvers.solution import Solution

MOST_PAIRS = 28


class AuctionFamily(Protocol):
    def best(self, caution: float, weights: Floats) -> Mechanism | None:
        """The best auction for these weights, or None if time ran out."""


class Targets:
    """The priors that a search looks at. `rows` starts with the listed ones, and the merits are `offsets + R @ slopes`.

    The shaded priors represent a radius, and a few mixtures represent all of them. The verifier checks the whole set.
    """

    def __init__(self, solution: Solution) -> None:
        scenario = solution.scenario
        self.rows = market = Market.of(scenario)
        self.listed = listed = len(scenario.priors)
        aim, alone = Aim(scenario.objective, market), np.eye(listed)
        self.offsets, self.slopes = aim.merits(np.zeros(listed)), alone * aim.slopes
        if scenario.radius:
            twice = np.vstack([market.priors, sets.lowered(market.priors, scenario.radius)])
            self.rows = replace(market.mixed(np.vstack([alone, alone])), priors=twice)
            self.slopes = np.vstack([0 * alone, alone])
        elif scenario.mixtures:
            pairs = [sum(pair) / 2 for pair in itertools.islice(itertools.combinations(alone, 2), MOST_PAIRS)]
            mixes = np.array([*alone, *pairs, solution.guarantee.worst_weights])
            self.rows, self.offsets, self.slopes = market.mixed(mixes), np.zeros(len(mixes)), np.eye(len(mixes))


class AllTables:
    """Every auction of a linear model. For averse buyers, every auction that is always truthful."""

    def __init__(self, search: Search, targets: Targets) -> None:
        # CVXPY takes a second to load, and the other families do without it.
        import cvxpy as cp

        from robauction.solvers import backends
        from robauction.solvers.linear.program import program_for

        scenario = search.scenario
        program, cells = program_for(
            scenario.replace(model="dominant") if scenario.model == "averse" else scenario, targets.rows
        )
        self._aims = cp.Parameter(targets.listed + 1)
        aim = self._aims[0] * program.worst + self._aims[1:] @ program.revenue()[: targets.listed]
        problem = cp.Problem(cp.Maximize(aim), program.constraints)
        self._solve = lambda: backends.run(problem, search.remaining)
        self._found = lambda: for_side(scenario, program.mechanism(cells))

    def best(self, caution: float, weights: Floats) -> Mechanism | None:
        self._aims.value = np.append(caution, weights)
        return self._found() if self._solve() else None


class Lotteries:
    """Every lottery over ranking rules. The rules found for one aim start the search for the next."""

    def __init__(self, search: Search, targets: Targets) -> None:
        self._search, self._targets, self._rules = search, targets, RankingRules(targets.rows)
        self._ranks = [ranks_from_scores(targets.rows.values)]
        self._base = self._rules.revenue(self._ranks[0])
        self._gains = np.zeros((0, len(self._base)))

    def best(self, caution: float, weights: Floats) -> Mechanism | None:
        # The aim is the worst of these blends of the revenues, which is what the master maximises.
        targets = self._targets
        blend = caution * targets.slopes + np.pad(weights, (0, len(self._base) - len(weights)))[:, None]
        offsets = caution * targets.offsets
        master = Master(self._search, offsets + self._base @ blend, Effort())
        total = master.add_rows(-np.ones(1))  # the other rules together are drawn with a chance of at most 1

        def add(gains: Floats) -> None:
            count = len(gains)
            master.add_columns(gains @ blend, Entries(total.repeat(count), np.arange(count), -np.ones(count)))

        if len(self._gains):
            add(self._gains)
        while mix := master.solve():
            ranks = self._rules.best(blend @ mix.prior_prices)
            revenue = self._rules.revenue(ranks)
            helps = mix.prior_prices @ (offsets + revenue @ blend - mix.revenue) > LEAST_GAIN * abs(mix.revenue.min())
            if not helps or any(np.array_equal(ranks, known) for known in self._ranks):
                return for_side(self._search.scenario, lottery_of(targets.rows, self._ranks, mix.amounts))
            self._ranks.append(ranks)
            self._gains = np.vstack([self._gains, revenue - self._base])
            add(self._gains[-1:])
        return None


class SameWorstPriors:
    """For averse buyers: the auctions in which each lie is deterred by the prior that deters it in `mechanism`."""

    def __init__(self, search: Search, mechanism: Mechanism) -> None:
        self._program = Restriction(averse.ScaledMarket(search.scenario), search)
        self._program.fix_worst_priors(self._program.point_of(mechanism))
        self._revenue = self._program.revenue()

    def best(self, caution: float, weights: Floats) -> Mechanism | None:
        program, revenue = self._program, self._revenue
        weighted = (revenue.columns.ravel(), (weights[:, None] * revenue.weights).ravel())
        program.lp.maximise(Forms.summing(1, (program.worst, caution), weighted))
        point = program.solve()
        return None if point is None else program.table(point)
