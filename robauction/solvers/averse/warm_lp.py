"""A linear program that is re-solved from its last basis. Its bounds are computed here, and not taken from HiGHS."""

import math
from typing import Any, NamedTuple

import highspy
import numpy as np

from robauction.errors import SolverError
from robauction.highs_instance import CheckedHighs, Status
from robauction.problem.arrays import Floats, Indices
from robauction.solvers.averse.linear_forms import Forms
from robauction.solvers.search import Search

# A long solve pauses after this many pivots, to notice a request to stop.
PIVOTS_AT_A_TIME = 1000
# A solve that takes this many pivots for each row and column is cycling, and is stopped.
MOST_PIVOTS_PER_LINE = 20
# Starting a solve costs about as much as this many pivots.
PIVOTS_PER_START = 30
# A cut is dropped after this many solves without a price, once there are enough such cuts to be worth the trouble.
IDLE_SOLVES = 5
FEWEST_DROPPED = 30
# Presolve would discard the basis. The rows arrive well scaled, and HiGHS's scaling is led astray by tiny chances.
SETTINGS = {"presolve": "off", "solver": "simplex", "simplex_scale_strategy": 0}
# Settings to try in turn when a solve fails, which chances near 1e-11 can cause. The first only drops the cutoff.
RESCUES: tuple[dict[str, Any], ...] = (
    {},
    {"simplex_scale_strategy": 2},
    {"presolve": "on", "solver": "ipm", "ipm_iteration_limit": 100},
)


class LpResult(NamedTuple):
    """`bound` and `losses` hold however the solve ended. `point` is None unless it reached an optimum.

    Holding column c at 1 above its lower bound takes at least `losses[c]` off `bound`.
    """

    bound: float
    point: Floats | None
    losses: Floats


class WarmLp:
    """Maximise a linear gain, with every column between finite bounds.

    `work` counts the effort so far in pivots, which, unlike seconds, is the same on every run.
    """

    def __init__(self, search: Search) -> None:
        self._search = search
        self._highs = CheckedHighs(**SETTINGS, simplex_iteration_limit=PIVOTS_AT_A_TIME)
        self._status = Status.kNotset
        self.solves = self.work = 0
        # A copy of the program, to compute bounds from: by column, by row, and by entry of the matrix.
        self._gain = self._lower = self._upper = np.zeros(0)
        self._floors = self._caps = self._last_priced = np.zeros(0)
        self._names = np.zeros(0, dtype=np.intp)
        self._rows = self._columns = np.zeros(0, dtype=np.intp)
        self._weights = np.zeros(0)
        self._next_name = 0

    @property
    def column_count(self) -> int:
        return len(self._gain)

    def add_columns(self, shape: tuple[int, ...], lower: Any, upper: Any) -> Indices:
        """Returns the new columns' indices, in that shape."""
        first = self.column_count
        lower, upper = np.full(shape, lower, dtype=float).ravel(), np.full(shape, upper, dtype=float).ravel()
        self._highs.addVars(len(lower), lower, upper)
        self._gain = np.append(self._gain, np.zeros(len(lower)))
        self._lower, self._upper = np.append(self._lower, lower), np.append(self._upper, upper)
        return np.arange(first, self.column_count).reshape(shape)

    def set_bounds(self, columns: Indices, lower: Any, upper: Any) -> None:
        self._lower[columns], self._upper[columns] = lower, upper
        self._highs.changeColsBounds(len(columns), columns, self._lower[columns], self._upper[columns])

    def maximise(self, forms: Forms) -> None:
        """Make the sum of these forms the gain."""
        self._gain = np.bincount(forms.columns.ravel(), forms.weights.ravel(), self.column_count).astype(float)
        self._highs.changeColsCost(self.column_count, np.arange(self.column_count), -self._gain)

    def add_rows(self, forms: Forms, floor: float = 0.0, cap: float = math.inf, cuts: bool = False) -> Indices:
        """Require floor ≤ form ≤ cap. Returns names for the rows, which stay good when other rows are dropped."""
        count, first = len(forms.columns), len(self._names)
        row, place = np.nonzero(forms.weights)
        columns, weights = forms.columns[row, place], forms.weights[row, place]
        floors, caps = np.full(count, float(floor)), np.full(count, float(cap))
        self._highs.addRows(count, floors, caps, len(row), np.searchsorted(row, np.arange(count)), columns, weights)
        names = np.arange(self._next_name, self._next_name + count)
        self._next_name += count
        self._names = np.append(self._names, names)
        self._floors, self._caps = np.append(self._floors, floors), np.append(self._caps, caps)
        self._last_priced = np.append(self._last_priced, np.full(count, self.solves if cuts else math.inf))
        self._rows, self._columns = np.append(self._rows, row + first), np.append(self._columns, columns)
        self._weights = np.append(self._weights, weights)
        return names

    def set_cap(self, name: int, cap: float) -> None:
        row = int(np.searchsorted(self._names, name))
        self._caps[row] = cap
        self._highs.changeRowBounds(row, self._floors[row], cap)

    def replace_last_rows(self, forms: Forms) -> None:
        """Put these forms, each at least zero, in place of as many rows at the end, and keep the basis."""
        basis, count = self._highs.getBasis(), len(self._names)
        self._drop(np.arange(count) >= count - len(forms.columns))
        self.add_rows(forms)
        if basis.valid:
            self._highs.setBasis(basis)

    def drop_idle_cuts(self, point: Floats) -> None:
        """Only cuts that are slack at `point`, the last solve's optimum, are dropped, so the basis survives."""
        idle = self._last_priced < self.solves - IDLE_SOLVES
        if idle.sum() >= FEWEST_DROPPED:
            idle &= np.bincount(self._rows, self._weights * point[self._columns], len(idle)) > self._floors + 1e-8
        if idle.sum() >= FEWEST_DROPPED:
            self._drop(idle)

    def solve(self, cutoff: float = -math.inf, insist: bool = True) -> LpResult:
        """Solve from the last basis, and stop early once the optimum is proved to be at most `cutoff`.

        With `insist`, a solve that fails is tried again with other settings, and the search is told if those fail too.
        Leave it off for a solve that is optional, or whose program may be infeasible.
        """
        self.solves += 1
        outcome = self._run(cutoff)
        rescues = list(RESCUES)
        while insist and outcome.point is None and outcome.bound > cutoff and not self._search.interrupted:
            if not rescues:
                self._search.report_failure(self.failure())
                break
            rescue = rescues.pop(0)
            usual = {name: self._highs.getOptionValue(name)[1] for name in rescue}
            if rescue:
                self._highs.passModel(self._highs.getLp())  # forgets the basis and the scaling
            self._highs.configure(rescue)
            outcome = self._run(-math.inf, perturb=bool(rescue))
            self._highs.configure(usual)
        return outcome

    def failure(self) -> SolverError:
        """The error that describes how the last solve ended."""
        return self._highs.failure(self._status)

    def _drop(self, gone: Any) -> None:
        self._highs.deleteRows(int(gone.sum()), np.flatnonzero(gone))
        kept = ~gone
        self._floors, self._caps = self._floors[kept], self._caps[kept]
        self._names, self._last_priced = self._names[kept], self._last_priced[kept]
        entries = kept[self._rows]
        self._rows = (np.cumsum(kept) - 1)[self._rows[entries]]
        self._columns, self._weights = self._columns[entries], self._weights[entries]

    def _run(self, cutoff: float, perturb: bool = False) -> LpResult:
        highs = self._highs
        highs.setOptionValue("objective_bound", -cutoff)
        for _ in range(2 + MOST_PIVOTS_PER_LINE * (len(self._names) + self.column_count) // PIVOTS_AT_A_TIME):
            # Perturbed costs guard against stalling, but make short solves much longer.
            highs.setOptionValue("dual_simplex_cost_perturbation_multiplier", float(perturb))
            # HiGHS measures its limit against all the time that this object has ever run.
            highs.setOptionValue("time_limit", highs.getRunTime() + self._search.remaining)
            self._status = highs.run()
            known, pivots = highs.getInfoValue("simplex_iteration_count")
            self.work += PIVOTS_PER_START + (pivots if known == highspy.HighsStatus.kOk else 0)
            if self._status != Status.kIterationLimit or self._search.interrupted:
                break
            if highs.getOptionValue("solver")[1] == "ipm":  # it cannot resume
                break
            perturb = True
        return self._outcome()

    def _outcome(self) -> LpResult:
        """Compute the Lagrangian bound from HiGHS's dual prices. Any prices of the right sign give a valid bound."""
        solution = self._highs.getSolution()
        prices = np.array(solution.row_dual)
        if len(prices) != len(self._names) or not np.isfinite(prices).all():
            prices = np.zeros(len(self._names))
        limits = np.where(prices > 0, self._floors, self._caps)
        unlimited = np.isinf(limits)
        prices[unlimited] = limits[unlimited] = 0
        np.maximum(self._last_priced, self.solves, out=self._last_priced, where=prices != 0)
        net = self._gain + np.bincount(self._columns, self._weights * prices[self._rows], self.column_count)
        bound = float(net @ np.where(net > 0, self._upper, self._lower) - prices @ limits)
        point = np.array(solution.col_value) if self._status == Status.kOptimal else None
        return LpResult(bound, point, np.maximum(-net, 0))
