"""Gauss's rule, which averages a polynomial exactly from its values at a few places."""

from functools import lru_cache

import numpy as np

from robauction.problem.arrays import Floats, frozen


@lru_cache(maxsize=64)
def gauss_rule(nodes: int) -> tuple[Floats, Floats]:
    """The places on [0, 1], and weights that sum to 1. It is exact for degrees under twice the number of nodes."""
    places, weights = np.polynomial.legendre.leggauss(nodes)
    return frozen((places + 1) / 2), frozen(weights / 2)
