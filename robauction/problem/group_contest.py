"""The chance of outscoring every rival, when each group's scores have their own distribution.

Scores are cut into stretches. Over a stretch, each group's distribution function rises along a straight line, so every
chance here is a polynomial, and Gauss's rule averages it exactly. A tie is such a stretch too: a random draw among
the tied bidders is the same as spreading them evenly over it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from robauction.problem.arrays import Floats
from robauction.problem.quadrature import gauss_rule


class Contest(NamedTuple):
    """Averages over each stretch. Where there is an axis for the groups, it is the first.

    Attributes:
        wins: The chance that a bidder of each group who scores there beats every rival.
        all_below: The chance that every score is lower.
        one_above: The chance that exactly one score is higher.
    """

    wins: Floats
    all_below: Floats
    one_above: Floats


def exact_nodes(sizes: Sequence[int]) -> int:
    return sum(sizes) // 2 + 1


def contest(start: Floats, end: Floats, sizes: Sequence[int], nodes: int | None = None) -> Contest:
    """`start` and `end` hold each group's chance of a lower score at the two ends of each stretch. Shapes (g, …)."""
    wins, all_below, one_above = np.zeros(start.shape), np.zeros(start.shape[1:]), np.zeros(start.shape[1:])
    rise = end - start
    for place, weight in zip(*gauss_rule(nodes or exact_nodes(sizes)), strict=True):
        below = start + place * rise
        # Without one bidder of each group, so that nothing has to be divided by a chance that may be zero.
        rest = weight * np.prod([chance ** (size - 1) for chance, size in zip(below, sizes, strict=True)], axis=0)
        all_below += rest * below.prod(axis=0)
        for group, size in enumerate(sizes):
            beats_all = rest * np.delete(below, group, axis=0).prod(axis=0)
            wins[group] += beats_all
            one_above += size * (1 - below[group]) * beats_all
    return Contest(wins, all_below, one_above)


def expected_best(ends: Sequence[Floats], reached: Sequence[Floats], sizes: Sequence[int]) -> float:
    """The mean of the highest score, or of zero if that is higher.

    A group's distribution function joins the points (`ends`, `reached`) by straight lines, and jumps where an end is
    repeated.
    """
    levels = np.unique(np.maximum(np.concatenate([[0.0], *ends]), 0))
    places, weights = gauss_rule(exact_nodes(sizes))
    widths = np.diff(levels)
    scores = levels[:-1, None] + widths[:, None] * places
    each = zip(ends, reached, sizes, strict=True)
    all_below = np.prod([np.interp(scores, x, chance, left=0, right=1) ** size for x, chance, size in each], axis=0)
    return float(widths @ (1 - all_below) @ weights)
