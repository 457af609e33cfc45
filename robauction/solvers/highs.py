"""The one place that calls HiGHS through CVXPY and reads its status."""

import math
import time
import warnings
from typing import Any

import cvxpy as cp

from robauction.solvers.highs_options import OPTIONS

SLOW_TO_COMPILE = 5_000  # variables

# The status is read below, and the verifier judges the result. A filter set per solve would not be thread-safe.
warnings.filterwarnings("ignore", message="Solution may be inaccurate")


def run(problem: cp.Problem, seconds: float, **options: Any) -> bool:
    """Solve within `seconds` and say whether HiGHS reached an optimum. If not, the variables may hold garbage."""
    if math.isfinite(seconds) and sum(variable.size for variable in problem.variables()) > SLOW_TO_COMPILE:
        # HiGHS would not count the time that compiling takes. CVXPY keeps the result for `solve`.
        started = time.perf_counter()
        problem.get_problem_data(cp.HIGHS)
        seconds -= time.perf_counter() - started
        if seconds <= 0:
            return False
    if math.isfinite(seconds):
        options["time_limit"] = max(seconds, 1e-3)
    try:
        problem.solve(solver=cp.HIGHS, highs_options=OPTIONS | options)
    except (cp.SolverError, ValueError):  # CVXPY raises ValueError for a status it has no name for
        return False
    return bool(problem.status == cp.OPTIMAL)
