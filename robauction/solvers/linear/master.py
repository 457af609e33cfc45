"""The small linear program that mixes mechanisms, kept warm in HiGHS while columns and rows are added.

A column is a change to a base mechanism within one block, and the shares of a block's columns sum to at most 1.
The program first maximises the worst revenue z, and after `hold_guarantee` the mean revenue with z held.
"""

from typing import NamedTuple

import highspy
import numpy as np

from robauction.arrays import Floats, Indices
from robauction.solvers.highs_options import OPTIONS
from robauction.solvers.search import Search

# Money is counted in units of the upper bound, but never in less than this share of the highest value.
SMALLEST_UNIT = 1e-4
PRIMAL_SIMPLEX, DUAL_SIMPLEX = 4, 1


class Entries(NamedTuple):
    """Coefficients of a sparse matrix, in any order."""

    rows: Indices
    columns: Indices
    coefficients: Floats


class Mix(NamedTuple):
    """An optimum of the master and its prices, in the scenario's money.

    `prior_prices` sum to 1 while the worst revenue is maximised; after that they price the held guarantee.
    """

    shares: Floats
    revenue: Floats
    prior_prices: Floats
    block_prices: Floats
    row_prices: Floats


class Master:
    """Rows are the priors, then the blocks, then those given to `add_rows`. Column 0 is z."""

    def __init__(self, search: Search, base_revenue: Floats, blocks: int) -> None:
        self._search = search
        self._base_revenue = base_revenue
        self._priors, self._blocks = len(base_revenue), blocks
        self._unit = self._objective_unit = max(search.bound, SMALLEST_UNIT * search.scenario.scale)
        self._strategy = PRIMAL_SIMPLEX
        self.gains = np.zeros((0, self._priors))  # what each column adds to the revenue under each prior
        self.guarantee: float | None = None
        self.work = 0  # a measure of the effort so far that, unlike a clock, is the same in every run
        self._highs = highs = highspy.Highs()
        for name, setting in (OPTIONS | {"output_flag": False, "presolve": "off"}).items():
            highs.setOptionValue(name, setting)
        highs.setMaximize()
        lower = np.append(-base_revenue / self._unit, np.full(blocks, -np.inf))
        upper = np.append(np.full(self._priors, np.inf), np.ones(blocks))
        highs.addRows(len(lower), lower, upper, 0, [], [], [])
        highs.addCol(1.0, -np.inf, np.inf, self._priors, np.arange(self._priors), -np.ones(self._priors))

    def add_columns(self, gains: Floats, blocks: Indices | None = None, entries: Entries | None = None) -> None:
        """`gains` has shape (columns, k). Without `blocks`, a column takes its share from every block.

        `entries` are the coefficients in added rows, with rows and new columns each counted from 0.
        """
        count, priors = gains.shape
        new = np.arange(count)
        parts = [Entries(np.tile(np.arange(priors), count), new.repeat(priors), gains.ravel() / self._unit)]
        if blocks is None:
            blocks, new = np.tile(np.arange(self._blocks), count), new.repeat(self._blocks)
        parts.append(Entries(priors + blocks, new, np.ones(len(new))))
        if entries is not None:
            parts.append(entries._replace(rows=entries.rows + priors + self._blocks))
        rows, columns, coefficients = map(np.concatenate, zip(*parts, strict=True))
        costs = np.zeros(count) if self.guarantee is None else gains.mean(axis=1) / self._objective_unit
        packed = _packed(columns, rows, coefficients, count)
        self._highs.addCols(count, costs, np.zeros(count), np.full(count, np.inf), *packed)
        self.gains = np.concatenate([self.gains, gains])

    def add_rows(self, least: Floats, entries: Entries) -> None:
        """Require each new row to reach `least`."""
        packed = _packed(entries.rows, entries.columns + 1, entries.coefficients, len(least))
        self._highs.addRows(len(least), least, np.full(len(least), np.inf), *packed)
        self._strategy = DUAL_SIMPLEX

    def hold_guarantee(self, guarantee: float) -> None:
        """From now on maximise the mean revenue, among mixes that earn `guarantee` under every prior."""
        self.guarantee = guarantee
        mean_gains = self.gains.mean(axis=1)
        self._objective_unit = max(self._unit, self._base_revenue.mean() + mean_gains.max(initial=0))
        self._highs.changeColBounds(0, guarantee / self._unit, np.inf)
        costs = np.append(0, mean_gains / self._objective_unit)
        self._highs.changeColsCost(len(costs), np.arange(len(costs)), costs)

    def solve(self) -> Mix | None:
        """None if time ran out or HiGHS failed, even from a cold start."""
        strategy, self._strategy = self._strategy, PRIMAL_SIMPLEX
        if not self._run(strategy):
            self._highs.clearSolver()
            if self._search.interrupted or not self._run(DUAL_SIMPLEX):
                return None
        solution = self._highs.getSolution()
        shares = np.maximum(solution.col_value[1:], 0)
        duals = np.array(solution.row_dual) * self._objective_unit
        of_priors, of_blocks, of_rows = np.split(duals, [self._priors, self._priors + self._blocks])
        of_priors = np.maximum(-of_priors, 0) / self._unit
        if self.guarantee is None:
            of_priors /= of_priors.sum()
        return Mix(shares, self._base_revenue + shares @ self.gains, of_priors, of_blocks, np.maximum(-of_rows, 0))

    def _run(self, strategy: int) -> bool:
        highs = self._highs
        highs.setOptionValue("simplex_strategy", strategy)
        highs.setOptionValue("time_limit", highs.getRunTime() + self._search.remaining)  # its clock runs on
        highs.run()
        self.work += (highs.getInfo().simplex_iteration_count + 10) * highs.getNumNz()
        return bool(highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)


def _packed(major: Indices, minor: Indices, coefficients: Floats, count: int) -> tuple[int, Indices, Indices, Floats]:
    """The compressed form that HiGHS reads: how many entries, where each line starts, places and coefficients."""
    order = np.argsort(major, kind="stable")
    starts = np.searchsorted(major[order], np.arange(count))
    return len(order), starts.astype(np.int32), minor[order].astype(np.int32), coefficients[order]
