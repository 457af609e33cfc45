"""A CVXPY variable that may have no bound, and is still safe inside `cp.max` and `cp.abs`."""

import cvxpy as cp
import numpy as np

from robauction.problem.arrays import Floats

# Solvers treat a number this large as no bound at all, so it cuts off no optimum.
HUGE = 1e150


class UnboundedVariable(cp.Variable):
    """CVXPY works out the range of an expression from `get_bounds`, and an infinite bound times 0 gives a wrong range.

    So this variable reports huge finite bounds there. They cannot be its real bounds, because CVXPY would pass those
    to SCS as constraints, and SCS would then lose all accuracy.
    """

    def get_bounds(self) -> tuple[Floats, Floats]:
        lowest, highest = super().get_bounds()
        return np.maximum(lowest, -HUGE), np.minimum(highest, HUGE)
