"""The settings of every HiGHS solve. They stand apart from `highs` so that using them does not load CVXPY."""

from typing import Any

# HiGHS keeps one thread pool a process and raises if a later solve asks for another size, so every solve uses these.
# It drops coefficients under `small_matrix_value`; 1e-12 is the least it allows.
OPTIONS: dict[str, Any] = {
    "threads": 1,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}
