"""What must be given up of one revenue to get more of another.

The two ends are found first. Then each stretch between neighbours is pushed outwards, the longest first, by
maximising the weighted sum of the two revenues that is level along it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from robauction.analysis.compare.frontier_search import AllTables, Family, Lotteries, SameFears
from robauction.errors import InputError
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.verification import verify
from robauction.problem.arrays import Floats
from robauction.problem.profiles import table_cells
from robauction.problem.scenario import Scenario
from robauction.solvers.progress import OnProgress, Progress
from robauction.solvers.search import Search
from robauction.solvers.solution import OPTIMALITY_GAP, ROUNDING, Solution

# "average" sets the guarantee against the mean over the priors; "priors" sets two priors against each other.
View = Literal["average", "priors"]
Reach = Literal["all auctions", "lotteries", "attainable"]

SOLVES_PER_FAMILY = 16
TIME_LIMIT = 20.0  # seconds
# Tables are searched up to this many cells times priors. Past it, one solve takes too long to repeat.
LARGEST_TABLE_SEARCH = 10_000
# At an end, the other revenue gets this weight, so that none of it is wasted.
TIE_BREAK = 1e-5


@dataclass(frozen=True, eq=False)
class Frontier:
    """`revenues` has shape (points, k), one verified auction a row. `robust` is the robust auction's, shape (k,)."""

    scenario: Scenario
    view: View
    reach: Reach
    revenues: Floats
    robust: Floats
    complete: bool = True

    @property
    def points(self) -> Floats:
        """Shape (points, 2), from the most of the second revenue to the most of the first."""
        return place(self.revenues, self.view)


def place(revenues: Floats, view: View) -> Floats:
    """Where revenues of shape (…, k) lie in the plane of a view. Shape (…, 2)."""
    return revenues if view == "priors" else np.stack([revenues.min(axis=-1), revenues.mean(axis=-1)], axis=-1)


def frontier(solution: Solution, view: View = "average", on_progress: OnProgress | None = None) -> Frontier:
    scenario, robust = solution.scenario, solution.verification.revenue
    if view == "priors" and len(scenario.priors) != 2:
        raise InputError('The "priors" view needs exactly two priors. Use the "average" view.')
    search = Search(scenario, "frontier", TIME_LIMIT)
    reach, families = _families(search, solution.mechanism)
    found, complete = [robust], True

    def so_far(complete: bool) -> Frontier:
        return Frontier(
            scenario, view, reach, _unbeaten(np.array(found), view, noise_of(scenario, robust)), robust, complete
        )

    for family in families:
        for revenue in _trace(family, scenario, view, noise_of(scenario, robust)):
            if revenue is None:
                complete = False
                continue
            found.append(revenue)
            if on_progress:
                on_progress(Progress(len(found) - 1, SOLVES_PER_FAMILY * len(families), so_far(False)))
    return so_far(complete)


def is_quick(scenario: Scenario) -> bool:
    """Whether a frontier is likely to take a fraction of a second."""
    size = _table_size(scenario)
    return size <= 400 if size <= LARGEST_TABLE_SEARCH else scenario.probabilities.size <= 150


def _table_size(scenario: Scenario) -> int:
    return table_cells(len(scenario.values), scenario.buyers) * len(scenario.priors)


def _families(search: Search, robust: Mechanism) -> tuple[Reach, list[Family]]:
    listable = _table_size(search.scenario) <= LARGEST_TABLE_SEARCH
    if search.scenario.model == "averse":
        return "attainable", [SameFears(search, robust), AllTables(search)] if listable else [Lotteries(search)]
    return ("all auctions", [AllTables(search)]) if listable else ("lotteries", [Lotteries(search)])


def _trace(family: Family, scenario: Scenario, view: View, noise: float) -> Iterator[Floats | None]:
    """The verified revenues of each solve in turn, and None for a solve that failed."""

    def furthest(direction: Floats) -> Floats | None:
        shares, priors = direction / direction.sum(), len(scenario.priors)
        aims = (0.0, shares) if view == "priors" else (shares[0], np.full(priors, shares[1] / priors))
        mechanism = family.best(*aims)
        checked = mechanism and verify(scenario, mechanism)
        return checked.revenue if checked and checked.passed else None

    ends = [furthest(np.array([TIE_BREAK, 1])), furthest(np.array([1, TIE_BREAK]))]
    yield from ends
    if ends[0] is None or ends[1] is None:
        return
    stretches = [(place(ends[0], view), place(ends[1], view))]
    extent = np.maximum(abs(stretches[0][1] - stretches[0][0]), noise)
    for _ in range(SOLVES_PER_FAMILY - len(ends)):
        stretches = [(left, right) for left, right in stretches if min(right[0] - left[0], left[1] - right[1]) > noise]
        if not stretches:
            return
        stretches.sort(key=lambda stretch: float(np.hypot(*(stretch[1] - stretch[0]) / extent)))
        left, right = stretches.pop()
        outwards = np.array([left[1] - right[1], right[0] - left[0]])
        revenue = furthest(outwards)
        if revenue is None:
            yield None
        elif (place(revenue, view) - left) @ outwards > noise * outwards.sum():
            stretches += [(left, place(revenue, view)), (place(revenue, view), right)]
            yield revenue


def _unbeaten(revenues: Floats, view: View, noise: float) -> Floats:
    """The rows that no other matches on both counts, by rising first count. Among equals the earliest stays."""
    points = place(revenues, view)
    kept: list[int] = []
    for row, point in enumerate(points):
        if not any((points[other] >= point - noise).all() for other in kept):
            kept = [*(other for other in kept if not (point >= points[other] - noise).all()), row]
    return revenues[sorted(kept, key=lambda row: points[row, 0])]


def noise_of(scenario: Scenario, robust: Floats) -> float:
    return OPTIMALITY_GAP * float(abs(robust).max()) + ROUNDING * scenario.scale
