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
from robauction.mechanisms.prior_sets import prior_set
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.solvers.averse import market as averse
from robauction.solvers.averse.linear_forms import Forms
from robauction.solvers.averse.restriction import Restriction
from robauction.solvers.search import Search

MOST_PAIRS = 28


class AuctionFamily(Protocol):
    def best(self, caution: float, weights: Floats) -> Mechanism | None:
        """The best auction for these weights, or None if time ran out."""


def target_rows(scenario: Scenario, worst_weights: Floats) -> Market:
    """The listed priors, followed by a few that stand for the rest of the set. The verifier checks the whole set."""
    market, covered, alone = Market.of(scenario), prior_set(scenario), np.eye(len(scenario.priors))
    if scenario.mixtures:
        pairs = [sum(pair) / 2 for pair in itertools.islice(itertools.combinations(alone, 2), MOST_PAIRS)]
        return market.mixed(np.array([*alone, *pairs, worst_weights]))
    if not covered.has_unlisted_members:
        return market
    both = np.vstack([market.priors, covered.starting_rows(market).priors])
    return replace(market.mixed(np.vstack([alone, alone])), priors=both)


class LinearFamily:
    """Every auction of a linear model or, if not `all_tables`, every lottery over ranking rules.

    For averse buyers, only the auctions that are always truthful.
    """

    def __init__(self, search: Search, rows: Market, all_tables: bool) -> None:
        # CVXPY takes a second to load, and every page imports this module.
        import cvxpy as cp

        from robauction.solvers import backends
        from robauction.solvers.linear.program import program_for
        from robauction.solvers.linear.ranking_program import RankingProgram

        scenario = search.scenario.replace(model="dominant") if search.scenario.model == "averse" else search.scenario
        if all_tables:
            tables, cells = program_for(scenario, rows)
            worst, revenue, constraints = tables.worst, tables.revenue(), tables.constraints
            self._found = lambda: for_side(scenario, tables.mechanism(cells))
        else:
            rules = RankingProgram(scenario, rows, search.aim, scenario.scale)
            worst, revenue, constraints = rules.worst, rules.revenue(rows), rules.constraints
            self._found = lambda: for_side(scenario, rules.lottery())
        listed = len(scenario.priors)
        self._aims = cp.Parameter(listed + 1)
        problem = cp.Problem(cp.Maximize(self._aims[0] * worst + self._aims[1:] @ revenue[:listed]), constraints)
        self._solve = lambda: backends.run(problem, search.remaining)

    def best(self, caution: float, weights: Floats) -> Mechanism | None:
        self._aims.value = np.append(caution, weights)
        return self._found() if self._solve() else None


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
