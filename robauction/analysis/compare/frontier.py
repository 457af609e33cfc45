"""The trade-off between two figures, over all truthful auctions, whatever the scenario's form.

The two ends of the frontier are found first. Then we take the longest segment between two known points, and maximise
the weighted sum of the two figures that is constant along it. That either finds a new point or confirms the segment.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, cast, get_args

import numpy as np

from robauction.analysis.amounts import direction
from robauction.analysis.compare.frontier_search import AuctionFamily, LinearFamily, SameWorstPriors, target_rows
from robauction.analysis.compare.redesign import has_added_constraints
from robauction.analysis.compare.standings import size_of
from robauction.errors import InputError
from robauction.mechanisms.prior_sets import prior_set
from robauction.mechanisms.verification import verify
from robauction.problem import fields
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats
from robauction.problem.continuous import split
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.solvers.limits import Size, fits_lp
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
# Lotteries are searched up to this many pools of neighbouring values times priors.
LARGEST_LOTTERY_SEARCH = 10_000_000
# At an end, the other revenue gets this weight, so that none of it is wasted.
TIE_BREAK = 1e-5


@dataclass(frozen=True, eq=False)
class Frontier:
    """`rows` has a row from `row_of` for each verified auction. `robust` is the designed auction's row.

    If the designed auction `has_added_constraints`, the others need not keep them.
    """

    scenario: Scenario
    view: View
    reach: Reach
    rows: Floats
    robust: Floats
    has_added_constraints: bool
    complete: bool = True

    @property
    def points(self) -> Floats:
        """Shape (points, 2), from the best by the second figure to the best by the first."""
        return place(self.rows, self.view)

    @property
    def size(self) -> float:
        """A typical revenue, which sets how precisely amounts are written."""
        revenues = self.robust if self.scenario.objective == "revenue" else self.robust[1:]
        return size_of(float(revenues.min()), self.scenario)


def row_of(score: float, revenue: Floats) -> Floats:
    """The figure of the scenario's aim over its whole set, and then the revenue under each listed prior."""
    return np.append(score, revenue)


def place(rows: Floats, view: View) -> Floats:
    """Where rows of shape (…, k + 1) lie in the plane of a view. Shape (…, 2)."""
    return rows[..., 1:] if view == "priors" else np.stack([rows[..., 0], rows[..., 1:].mean(axis=-1)], axis=-1)


def frontier(solution: Solution, view: View = "average", on_progress: OnProgress | None = None) -> Frontier:
    """The auctions that no other auction beats on both figures, as far as they can be searched."""
    if not isinstance(solution, Solution):
        raise InputError("frontier needs a Solution. Call it like frontier(solve(scenario)).")
    scenario, view = solution.scenario, cast(View, fields.choice(view, "view", get_args(View)))
    if reason := frontier_obstacle(scenario):
        raise InputError(reason)
    if view == "priors" and len(scenario.priors) != 2:
        raise InputError('The "priors" view needs exactly two priors. Use the "average" view.')
    robust = row_of(solution.objective_value, solution.verification.revenue)
    reach, families = _families(solution, view)
    plane = _Plane(solution, view)
    found, complete = [robust], True

    def so_far(complete: bool) -> Frontier:
        return Frontier(
            scenario, view, reach, plane.unbeaten(np.array(found)), robust, has_added_constraints(solution), complete
        )

    for family in families:
        for row in plane.trace(family):
            if row is None:
                complete = False
                continue
            found.append(row)
            if on_progress:
                on_progress(Progress(len(found) - 1, SOLVES_PER_FAMILY * len(families), so_far(False)))
    return so_far(complete)


def frontier_obstacle(scenario: Scenario) -> str | None:
    """Why no frontier can be traced for the scenario, or None if one can."""
    if scenario.groups or scenario.facts:
        return "The frontier needs listed priors and bidders who are all alike, so it is not drawn for facts or groups."
    if scenario.continuous and (scenario.requirements.highest_wins or scenario.requirements.budget is not None):
        return (
            "With continuous values, the frontier cannot keep a budget or the rule that the best bid wins. "
            "Drop that requirement, or use only the listed values."
        )
    if scenario.probabilities.size * len(scenario.values) // 2 > LARGEST_LOTTERY_SEARCH:
        return "There are too many values and priors to trace a frontier. Use fewer of either."
    return None


def is_quick(scenario: Scenario) -> bool:
    """Whether a frontier is likely to take a fraction of a second."""
    if scenario.groups or scenario.continuous:
        return False
    size = _table_size(scenario)
    return size <= 400 if size <= LARGEST_TABLE_SEARCH else scenario.probabilities.size <= 150 and not scenario.is_wider


def _table_size(scenario: Scenario) -> int:
    return Size.of(scenario).cells * len(scenario.priors)


def _families(solution: Solution, view: View) -> tuple[Reach, list[AuctionFamily]]:
    """Continuous values are searched on split steps. Each auction that is found is then verified on the real values."""
    asked = solution.scenario.replace(form="any")
    scenario = split(asked, solution.mechanism.values) if asked.continuous else asked
    search, rows = Search(scenario, "frontier", TIME_LIMIT), target_rows(scenario, solution.guarantee.worst_weights)
    is_over_a_set = view == "average" and prior_set(scenario).has_unlisted_members
    # A table's revenue can fall as a bid rises, and then the shaded priors are not its worst.
    all_tables = _table_size(scenario) <= LARGEST_TABLE_SEARCH and fits_lp(Size.of(scenario))
    all_tables = all_tables and not (is_over_a_set and scenario.radius)
    families: list[AuctionFamily] = [LinearFamily(search, rows, all_tables)]
    if scenario.model == "averse" and all_tables and solution.rule is None:
        families.insert(0, SameWorstPriors(search, solution.mechanism))
    if scenario.model == "averse" or is_over_a_set or asked.continuous:
        return "attainable", families
    return "all auctions" if all_tables else "lotteries", families


class _Plane:
    """A view with both figures in money, where more is better. The families search in these terms."""

    def __init__(self, solution: Solution, view: View) -> None:
        self._scenario = scenario = solution.scenario
        self._view = view
        rate = Aim("share", Market.of(scenario)).top if scenario.objective == "share" else direction(scenario)
        self._rates = np.array([rate if view == "average" else 1, 1])
        self._noise = OPTIMALITY_GAP * float(abs(solution.verification.revenue).max()) + ROUNDING * scenario.scale

    def trace(self, family: AuctionFamily) -> Iterator[Floats | None]:
        """The verified row of each solve in turn, and None if it ran out of time or failed verification."""
        noise = self._noise
        ends = [self._furthest(family, np.array(towards)) for towards in ([TIE_BREAK, 1], [1, TIE_BREAK])]
        yield from ends
        if ends[0] is None or ends[1] is None:
            return
        stretches = [(self._place(ends[0]), self._place(ends[1]))]
        extent = np.maximum(abs(stretches[0][1] - stretches[0][0]), noise)
        for _ in range(SOLVES_PER_FAMILY - len(ends)):
            stretches = [(left, right) for left, right in stretches if ((right - left) * [1, -1]).min() > noise]
            if not stretches:
                return
            stretches.sort(key=lambda stretch: float(np.hypot(*(stretch[1] - stretch[0]) / extent)))
            left, right = stretches.pop()
            outwards = np.array([left[1] - right[1], right[0] - left[0]])
            row = self._furthest(family, outwards)
            if row is None:
                yield None
            elif (self._place(row) - left) @ outwards > noise * outwards.sum():
                stretches += [(left, self._place(row)), (self._place(row), right)]
                yield row

    def unbeaten(self, rows: Floats) -> Floats:
        """The rows that no other row matches on both figures, sorted by the first. Ties keep the earliest."""
        points, noise = self._place(rows), self._noise
        kept: list[int] = []
        for row, point in enumerate(points):
            if not any((points[other] >= point - noise).all() for other in kept):
                kept = [*(other for other in kept if not (point >= points[other] - noise).all()), row]
        return rows[sorted(kept, key=lambda row: points[row, 0])]

    def _furthest(self, family: AuctionFamily, towards: Floats) -> Floats | None:
        shares, priors = towards / towards.sum(), len(self._scenario.priors)
        aims = (0.0, shares) if self._view == "priors" else (shares[0], np.full(priors, shares[1] / priors))
        mechanism = family.best(*aims)
        checked = mechanism and verify(self._scenario, mechanism)
        return row_of(checked.guarantee.value, checked.revenue) if checked and checked.passed else None

    def _place(self, rows: Floats) -> Floats:
        return place(rows, self._view) * self._rates
