"""What a bidder is up against when the highest score wins: the best rival score, and how many rivals have it."""

from typing import NamedTuple

import numpy as np

from robauction.problem.arrays import Floats, Indices


class Opposition(NamedTuple):
    """A score under zero cannot win. If no rival can win, `score` is zero and it has no `holders`."""

    score: Floats
    holders: Indices


def opposition(rival_scores: Floats, tolerance: Floats | float = 0.0) -> Opposition:
    """From rows of rivals' scores, shape (r, rivals), to shapes (r,). Scores within `tolerance` are equal."""
    best = rival_scores.max(axis=1, initial=0)
    return Opposition(best, (rival_scores >= best[:, None] - tolerance).sum(axis=1))


def opposition_of_each(scores: Floats, tolerance: Floats | float = 0.0) -> Opposition:
    """The same for every seat in rows of all the scores, without a pass for each seat. Shapes (r, n)."""
    best, leaders = opposition(scores, tolerance)
    leads = scores >= best[:, None] - tolerance
    second, runners_up = opposition(np.where(leads, -np.inf, scores), tolerance)
    leads_alone = leads & (leaders == 1)[:, None]
    return Opposition(
        np.where(leads_alone, second[:, None], best[:, None]),
        np.where(leads_alone, runners_up[:, None], leaders[:, None] - leads),
    )
