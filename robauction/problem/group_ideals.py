"""The most that an auction can earn from groups under a prior that is known to be true.

Priors have shape (k, g, m), and `widths` says how far up each value's probability is spread.
"""

import numpy as np

from robauction.problem import continuous_ironing as ironing
from robauction.problem import virtual
from robauction.problem.arrays import Floats
from robauction.problem.group_contest import expected_best


def chance_below(priors: Floats) -> Floats:
    """The chance of a value under each listed value, followed by 1. Shape (k, g, m + 1)."""
    return np.pad(np.minimum(np.cumsum(priors, axis=-1), 1), ((0, 0), (0, 0), (1, 0)))


def mean_best_score(scores: Floats, widths: Floats, priors: Floats, sizes: tuple[int, ...]) -> Floats:
    """The mean of the highest score, or of zero if that is higher. Shape (k,).

    Each value's scores start at `scores`, which may be −∞ where the value is impossible.
    """
    lowest = np.broadcast_to(np.where(np.isfinite(scores), scores, scores[np.isfinite(scores)].min()), priors.shape)
    shares = np.broadcast_to([0.0, 1.0], (*priors.shape, 2))
    return _mean_best(np.stack([lowest, lowest + widths], axis=-1), shares, priors, sizes)


def continuous_ideal(values: Floats, priors: Floats, sizes: tuple[int, ...], seller_value: float) -> Floats:
    """The mean of the highest ironed virtual value. On each step it is level, then rises, and is level again."""
    rows, widths = priors.reshape(-1, len(values)), virtual.steps(values)
    costs = ironing.passing_costs(values, rows, seller_value)
    least, most = costs[:, :-1], costs[:, 1:]
    starts, ends = ironing.virtual_ends(values, rows)
    bends = [np.where(widths > 0, np.clip(each, least, most), most) for each in (starts, ends)]
    along = [np.clip((bend - starts) / np.where(widths > 0, 2 * widths, 1), 0, 1) * (widths > 0) for bend in bends]
    scores = np.stack([least, *bends, most], axis=-1) - seller_value
    shares = np.stack([np.zeros(rows.shape), *along, np.ones(rows.shape)], axis=-1)
    return _mean_best(scores, shares.reshape(*priors.shape, -1), priors, sizes)


def _mean_best(scores: Floats, shares: Floats, priors: Floats, sizes: tuple[int, ...]) -> Floats:
    """A few `scores` for each value, each with the share of that value's probability that scores no more."""
    reached = chance_below(priors)[..., :-1, None] + priors[..., None] * shares
    flat = (each.reshape(*priors.shape[:2], -1) for each in (scores, reached))
    return np.array([expected_best(list(ends), list(chances), sizes) for ends, chances in zip(*flat, strict=True)])
