"""Which group wins under a simple rule, as polygons in the plane of two groups' best bids."""

from collections.abc import Iterator
from typing import NamedTuple

from robauction.mechanisms.groups.reserves import GroupReserves
from robauction.solvers.solution import Solution

Corners = list[tuple[float, float]]
# The points (x, y) at which a x + b y ≥ c, as (a, b, c).
HalfPlane = tuple[float, float, float]


class Region(NamedTuple):
    """`winner` is None where neither bid meets its reserve. In an upset, the winner made the worse bid."""

    corners: Corners
    winner: int | None = None
    reserve: float = 0.0
    is_upset: bool = False


def regions(solution: Solution, pair: tuple[int, int], span: tuple[float, float]) -> Iterator[Region]:
    """The first group's bid runs across and the second's up, both over `span`. Empty regions are left out."""
    assert isinstance(solution.mechanism, GroupReserves)
    (low, high), sign = span, solution.scenario.sign
    across, up = solution.mechanism.reserves[list(pair)].tolist()

    def inside(*limits: HalfPlane) -> Corners:
        """The limits are written for a sale, and a tender reverses each."""
        corners = [(low, low), (high, low), (high, high), (low, high)]
        for a, b, c in limits:
            corners = _clipped(corners, (sign * a, sign * b, sign * c))
        return corners if _area(corners) > 1e-9 * (high - low) ** 2 else []

    first_wins, second_wins = ((1, 0, across), (1, -1, across - up)), ((0, 1, up), (-1, 1, up - across))
    first_is_better, second_is_better = (1, -1, 0), (-1, 1, 0)
    found = [
        Region(inside((-1, 0, -across), (0, -1, -up))),
        Region(inside(*first_wins, first_is_better), pair[0], across),
        Region(inside(*first_wins, second_is_better), pair[0], across, is_upset=True),
        Region(inside(*second_wins, second_is_better), pair[1], up),
        Region(inside(*second_wins, first_is_better), pair[1], up, is_upset=True),
    ]
    return (region for region in found if region.corners)


def _clipped(corners: Corners, half_plane: HalfPlane) -> Corners:
    """One step of Sutherland and Hodgman's clipping."""
    (a, b, c), kept = half_plane, []
    for (x, y), (next_x, next_y) in zip(corners, corners[1:] + corners[:1], strict=True):
        here, there = a * x + b * y - c, a * next_x + b * next_y - c
        if here >= 0:
            kept.append((x, y))
        if here * there < 0:
            share = here / (here - there)
            kept.append((x + share * (next_x - x), y + share * (next_y - y)))
    return kept


def _area(corners: Corners) -> float:
    each = zip(corners, corners[1:] + corners[:1], strict=True)
    return abs(sum((next_x - x) * (y + next_y) for (x, y), (next_x, next_y) in each)) / 2
