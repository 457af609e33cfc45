"""Array types. Shapes in docstrings use m for values, k for priors and n for buyers."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.integer[Any]]


def frozen(numbers: ArrayLike) -> Floats:
    """A read-only copy, so that cached results can be shared between visitors."""
    array = np.array(numbers, dtype=np.float64)
    array.flags.writeable = False
    return array
