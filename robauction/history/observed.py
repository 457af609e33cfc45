"""Priors from observed amounts: a round grid, counts on it, closing prices turned into values, and resamples."""

import math
from collections.abc import Iterator
from decimal import Decimal

import numpy as np

from robauction.errors import InputError
from robauction.problem.arrays import Floats, Indices

FEWEST_DEFAULT_VALUES, MOST_DEFAULT_VALUES = 8, 20
DEFAULT_RESAMPLES = 5
# 0.3 / 0.1 falls a hair short of 3, and must not be rounded down a whole step for it.
HAIR = 1e-12
_ROUND_STEPS = ("1", "2", "2.5", "5")
# A set number of values leaves only the step to fit the range with, so it has more to choose from.
_FITTING_STEPS = ("1", "1.5", "2", "2.5", "3", "4", "5", "6", "8")


def round_grid(amounts: Floats, size: int | None = None) -> tuple[float, ...]:
    """Evenly spaced round numbers over the bulk of `amounts`: exactly `size` of them, or as many as the data supports.

    The grid never starts above the lowest amount, so that everything can be rounded down. Where a few amounts lie far
    below the rest, one extra value takes them.
    """
    lowest, (low, high) = float(amounts.min()), _bulk(amounts)
    if size == 1 or (size is None and lowest == amounts.max()):
        return (lowest,)
    most = size or min(max(round(1.3 * math.sqrt(len(amounts))), FEWEST_DEFAULT_VALUES), MOST_DEFAULT_VALUES)
    finest = (high - low or high or 1.0) / most
    steps = _steps(finest, _FITTING_STEPS if size else _ROUND_STEPS)
    while True:
        step = next(steps)
        bottom, first, last = (math.floor(amount / float(step) * (1 + HAIR)) for amount in (lowest, low, high))
        if size is None and _on_steps(amounts, next(_steps(float(step) * 1.01, _ROUND_STEPS))):
            continue  # a coarser grid loses nothing, as with bids in whole tens
        if last - bottom < most:
            multiples = [*range(bottom, bottom + size if size else last + 1)]
        elif last - first + 1 < most:
            multiples = [bottom, *range(first, first + size - 1 if size else last + 1)]
        else:
            continue
        return tuple(float(multiple * step) for multiple in multiples)


def _bulk(amounts: Floats) -> tuple[float, float]:
    """The range without the outer hundredths, and without anything three interquartile ranges from the middle half."""
    low, lower, upper, high = np.quantile(amounts, [0.01, 0.25, 0.75, 0.99], method="nearest")
    reach = 3 * (upper - lower) or 3 * upper or np.inf
    inside = amounts[(amounts >= max(low, lower - reach)) & (amounts <= min(high, upper + reach))]
    return float(inside.min()), float(inside.max())


def _steps(least: float, leading: tuple[str, ...]) -> Iterator[Decimal]:
    power = math.floor(math.log10(least))
    while True:
        yield from (step for digits in leading if (step := Decimal(digits).scaleb(power)) >= least * (1 - HAIR))
        power += 1


def _on_steps(amounts: Floats, step: Decimal) -> bool:
    multiples = amounts / float(step)
    return bool(np.allclose(multiples, np.round(multiples), rtol=HAIR, atol=0))


def rounded_down(amounts: Floats, values: Floats) -> Indices:
    """Each amount's position on the grid. What lies beyond either end counts as that end."""
    return np.maximum(np.searchsorted(values, amounts * (1 + HAIR), side="right") - 1, 0)


def values_behind_prices(counts: Floats, buyers: int) -> Floats:
    """The prior whose second-highest of `buyers` draws has these frequencies. Shape (k, m) in and out.

    If F is a value's distribution, the second-highest has G = n F^(n−1) − (n − 1) F^n, which is the regularised
    incomplete beta function I_F(n − 1, 2). Rounding down keeps order, so this holds on the grid too.
    """
    from scipy.special import betaincinv  # slow to import

    if buyers < 2:
        raise InputError("Closing prices are second-highest values, which takes two buyers. Enter 2 or more buyers.")
    cumulative = np.cumsum(counts, axis=1)
    return np.maximum(np.diff(betaincinv(buyers - 1, 2, cumulative / cumulative[:, -1:]), axis=1, prepend=0), 0)


def resampled_counts(positions: Indices, size: int, clusters: Indices, resamples: int, seed: int) -> Floats:
    """Bootstrap counts, shape (resamples, size). Whole clusters are drawn, since bids in one auction move together."""
    cluster_of = np.unique(clusters, return_inverse=True)[1]
    total, random = int(cluster_of.max()) + 1, np.random.default_rng(seed)
    draws = (np.bincount(random.integers(total, size=total), minlength=total) for _ in range(resamples))
    counts = [np.bincount(positions, times[cluster_of], size) for times in draws]
    return np.array(counts, dtype=float).reshape(resamples, size)
