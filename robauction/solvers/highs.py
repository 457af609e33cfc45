"""The one place that calls HiGHS through CVXPY and reads its status."""

import math
import warnings
from typing import Any

import cvxpy as cp

from robauction.solvers.highs_options import OPTIONS

# The status is read below, and the verifier judges the result. A filter set per solve would not be thread-safe.
warnings.filterwarnings("ignore", message="Solution may be inaccurate")


def run(problem: cp.Problem, seconds: float, **options: Any) -> bool:
    """Solve within `seconds` and say whether HiGHS reached an optimum. If not, the variables may hold garbage."""
    if math.isfinite(seconds):
        options["time_limit"] = max(seconds, 1e-3)
    try:
        problem.solve(solver=cp.HIGHS, highs_options=OPTIONS | options)
    except (cp.SolverError, ValueError):  # CVXPY raises ValueError for a status it has no name for
        return False
    return bool(problem.status == cp.OPTIMAL)
