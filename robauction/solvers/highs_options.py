"""The settings of every HiGHS solve. They stand apart from `highs` so that using them does not load CVXPY."""

from typing import Any

import highspy

# HiGHS keeps one thread pool a process and raises if a later solve asks for another size, so every solve uses these.
# It drops coefficients under `small_matrix_value`; 1e-12 is the least it allows.
OPTIONS: dict[str, Any] = {
    "threads": 1,
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "small_matrix_value": 1e-12,
}


def new_highs(**options: Any) -> highspy.Highs:
    """A silent solver with the project's settings. It belongs to one thread."""
    highs = highspy.Highs()
    configure(highs, {"output_flag": False} | OPTIONS | options)
    return highs


def configure(highs: highspy.Highs, options: dict[str, Any]) -> None:
    for name, value in options.items():
        highs.setOptionValue(name, value)
