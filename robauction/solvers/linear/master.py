"""The master program: it mixes changes to a base mechanism, and is re-solved from its last basis as it grows.

It first maximises the worst revenue z and, after `hold_guarantee`, the mean revenue with z held.
"""

from typing import NamedTuple

import highspy
import numpy as np

from robauction.highs_instance import CheckedHighs, Status
from robauction.problem.arrays import Floats, Indices
from robauction.solvers.linear.stall_detection import Effort
from robauction.solvers.search import Search

# Money is counted in units of the upper bound, but never in less than this share of the highest value.
SMALLEST_UNIT = 1e-6
# Rounding can make an exact guarantee look infeasible. So the tie-break may lose this share of it, at a high penalty.
GUARANTEE_SLACK = 1e-8
GUARANTEE_PRICE = 1e4
# Used when HiGHS cannot meet its usual tolerances. That is safe, because the verifier checks every mechanism.
LOOSE_TOLERANCE = 2e-7
# HiGHS returns to Python after about this much effort, so that a request to stop is noticed.
EFFORT_AT_A_TIME = 0.25
EFFORT_PER_ENTRY = 4e-9  # of the matrix, in one simplex iteration

ABSENT = -1  # in place of a row's number
PRIMAL_SIMPLEX, DUAL_SIMPLEX = 4, 1


def money_unit(search: Search) -> float:
    """HiGHS's tolerances are absolute, so money is counted in a unit that makes the optimum about 1."""
    return max(search.bound, SMALLEST_UNIT * search.scenario.scale)


class Entries(NamedTuple):
    """Coefficients in rows made by `add_rows`, in any order."""

    rows: Indices
    columns: Indices
    coefficients: Floats

    @classmethod
    def joined(cls, *parts: "Entries") -> "Entries":
        return cls(*map(np.concatenate, zip(*parts, strict=True)))


class Mix(NamedTuple):
    """An optimum of the master: the amount of each column, the revenue under each prior, and prices in money.

    `prior_prices` weigh the priors in the objective. They sum to 1 until the guarantee is held, and to more after.
    """

    amounts: Floats
    revenue: Floats
    prior_prices: Floats
    row_prices: Floats


class Master:
    """`magnify` scales the objective, for columns so small that HiGHS would overlook them."""

    def __init__(self, search: Search, base_revenue: Floats, effort: Effort, magnify: float = 1.0) -> None:
        self._search, self._effort = search, effort
        self._base_revenue = base_revenue
        self._priors = priors = len(base_revenue)
        self.unit = money_unit(search)
        self._objective_unit = self.unit / magnify
        self._strategy = PRIMAL_SIMPLEX
        self.gains = np.zeros((0, priors))  # what each column adds to the revenue under each prior
        self.row_count = 0
        self._prior_rows = np.arange(-priors, 0)  # these come before the rows that `add_rows` numbers
        self.guarantee: float | None = None
        self._highs = highs = CheckedHighs(presolve="off", solver="simplex")
        highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        highs.addRows(priors, -base_revenue / self.unit, np.full(priors, np.inf), 0, [], [], [])
        highs.addCol(magnify, -np.inf, np.inf, priors, np.arange(priors), -np.ones(priors))

    def add_columns(
        self, gains: Floats, entries: Entries, least: Floats | None = None, span: Floats | float = 1.0
    ) -> None:
        """`gains` has shape (columns, k), and `entries` count the new columns from 0.

        An amount is any non-negative number or, given `least`, lies between that and `span` more.
        """
        count, priors = len(gains), self._priors
        column, prior = np.nonzero(gains)
        revenue = Entries(self._prior_rows[prior], column, gains[column, prior] / self.unit)
        rows, columns, coefficients = Entries.joined(revenue, entries)
        costs = np.zeros(count) if self.guarantee is None else gains.mean(axis=1) / self._objective_unit
        limits = (np.zeros(count), np.full(count, np.inf)) if least is None else (least, least + span)
        self._highs.addCols(count, costs, *limits, *_packed(columns, rows + priors, coefficients, count))
        self.gains = np.concatenate([self.gains, gains])

    def add_rows(self, least: Floats, entries: Entries | None = None) -> Indices:
        """Require each new row to reach `least`, and return their numbers. `entries` count the new rows from 0."""
        count = len(least)
        rows, columns, coefficients = entries or Entries(np.zeros(0, int), np.zeros(0, int), np.zeros(0))
        self._highs.addRows(count, least, np.full(count, np.inf), *_packed(rows, columns + 1, coefficients, count))
        self._strategy = DUAL_SIMPLEX  # the basis is no longer feasible, but its prices are
        self.row_count += count
        return np.arange(self.row_count - count, self.row_count)

    def add_priors(self, base_revenue: Floats, gains: Floats) -> None:
        """Cover more priors. `gains` has shape (columns, new priors)."""
        with_worst = np.vstack([-np.ones(len(base_revenue)), gains / self.unit])
        column, prior = np.nonzero(with_worst)
        rows = self.add_rows(-base_revenue / self.unit, Entries(prior, column - 1, with_worst[column, prior]))
        self._prior_rows = np.append(self._prior_rows, rows)
        self._base_revenue, self.gains = np.append(self._base_revenue, base_revenue), np.hstack([self.gains, gains])

    def hold_guarantee(self, guarantee: float) -> None:
        """From now on maximise the mean revenue, among mixes that earn `guarantee` under every prior."""
        self.guarantee = guarantee
        self._objective_unit *= max(self._search.ceilings.mean() / self.unit, 1)
        self._highs.changeColBounds(0, guarantee / self.unit * (1 - GUARANTEE_SLACK), guarantee / self.unit)
        costs = np.append(GUARANTEE_PRICE * self.unit, self.gains.mean(axis=1)) / self._objective_unit
        self._highs.changeColsCost(len(costs), np.arange(len(costs)), costs)

    def value(self, mix: Mix) -> float:
        return float(mix.revenue.min() if self.guarantee is None else mix.revenue.mean())

    def solve(self) -> Mix | None:
        """None if time or patience ran out. If HiGHS fails even from a cold start, the search is told of it."""
        status = self._run(self._strategy)
        self._strategy = PRIMAL_SIMPLEX
        for strategy in (DUAL_SIMPLEX, PRIMAL_SIMPLEX):
            if status not in (Status.kOptimal, Status.kTimeLimit):
                self._highs.clearSolver()
                self._highs.setOptionValue("dual_feasibility_tolerance", LOOSE_TOLERANCE)
                status = self._run(strategy)
        if status not in (Status.kOptimal, Status.kTimeLimit):
            self._search.report_failure(self._highs.failure(status))
        if status != Status.kOptimal:
            return None
        solution = self._highs.getSolution()
        amounts = np.array(solution.col_value[1:])
        prices = np.maximum(-np.array(solution.row_dual), 0) * self._objective_unit
        of_priors = prices[self._prior_rows + self._priors] / self.unit
        of_priors = of_priors / of_priors.sum() if self.guarantee is None else of_priors + 1 / len(of_priors)
        return Mix(amounts, self._base_revenue + amounts @ self.gains, of_priors, prices[self._priors :])

    def _run(self, strategy: int) -> highspy.HighsModelStatus:
        highs = self._highs
        per_iteration = EFFORT_PER_ENTRY * (highs.getNumNz() + 1000)
        highs.setOptionValue("simplex_strategy", strategy)
        highs.setOptionValue("simplex_iteration_limit", max(200, int(EFFORT_AT_A_TIME / per_iteration)))
        while not (self._search.interrupted or self._effort.exhausted):
            highs.setOptionValue("time_limit", highs.getRunTime() + self._search.remaining)  # its clock never resets
            status = highs.run()
            self._effort.spent += (highs.getInfo().simplex_iteration_count + 50) * per_iteration
            if status == Status.kUnknown and highs.getInfo().max_primal_infeasibility < LOOSE_TOLERANCE:
                return Status.kOptimal  # as good as rounding allows; bounds and mechanisms are checked separately
            if status != Status.kIterationLimit:
                return status
        return Status.kTimeLimit


def _packed(major: Indices, minor: Indices, coefficients: Floats, count: int) -> tuple[int, Indices, Indices, Floats]:
    """The compressed form that HiGHS reads: how many entries, where each line starts, places and coefficients."""
    order = np.argsort(major, kind="stable")
    starts = np.searchsorted(major[order], np.arange(count))
    return len(order), starts.astype(np.int32), minor[order].astype(np.int32), coefficients[order]
