"""The best auction for each of the three aims, with each judged by all three."""

from dataclasses import dataclass

import numpy as np

from robauction.analysis.compare.redesign import bound_within_form, design, has_added_constraints, nearest
from robauction.analysis.compare.standings import by_aim
from robauction.errors import InputError
from robauction.problem.arrays import Floats
from robauction.problem.market import ideal_revenue
from robauction.problem.scenario import OBJECTIVES, Scenario
from robauction.solvers.progress import OnProgress, Progress
from robauction.solvers.solution import Solution
from robauction.words.formatting import is_noticeable

SECONDS_PER_SOLVE = 5.0


@dataclass(frozen=True, eq=False)
class Aims:
    """`solutions` has one verified auction for each of `OBJECTIVES`, and `ideals` the best revenue for each prior.

    `scenario` is the one that was asked about. The solutions are for the nearest scenario that allows all three aims.
    """

    scenario: Scenario
    solutions: dict[str, Solution]
    ideals: Floats

    @property
    def judged(self) -> Scenario:
        return self.solutions["revenue"].scenario

    @property
    def size(self) -> float:
        """A typical revenue, which sets how precisely amounts are written."""
        return float(self.ideals.min() or self.ideals.max()) or self.scenario.scale

    def figures(self, aim: str, measure: str) -> Floats:
        """How the auction for `aim` does under each prior, by the `measure` of another."""
        return by_aim(self.scenario, self.solutions[aim].verification.revenue, self.ideals, measure)

    def score(self, aim: str, measure: str) -> float:
        figures = self.figures(aim, measure)
        return float(figures.max() if measure == "regret" else figures.min())

    def tied(self) -> list[list[str]]:
        """The aims in groups. Aims share a group if their auctions earn the same under every prior."""
        groups: dict[str, list[str]] = {}
        for aim in self.solutions:
            groups.setdefault(next((first for first in groups if self._alike(first, aim)), aim), []).append(aim)
        return list(groups.values())

    def unproved(self) -> list[str]:
        """The aims for which a noticeably better auction of the same form may exist."""
        return [
            aim
            for aim, each in self.solutions.items()
            if is_noticeable(bound_within_form(each) - each.objective_value, 1 if aim == "share" else self.size)
        ]

    def _alike(self, first: str, second: str) -> bool:
        changes = self.figures(first, "revenue") - self.figures(second, "revenue")
        return not any(map(is_noticeable, changes, np.maximum(self.ideals, self.size)))


def aims_obstacle(scenario: Scenario) -> str | None:
    """Why the aims cannot be compared, or None if they can."""
    if not scenario.facts:
        return None
    return (
        "With facts, the only aim is the best guarantee. Regret and share need the ideal under every prior covered, "
        "which is known only for listed priors."
    )


def compare_aims(solution: Solution, on_progress: OnProgress | None = None) -> Aims:
    """Solve for the best guarantee, the least regret and the best share of the ideal."""
    if reason := aims_obstacle(solution.scenario):
        raise InputError(reason)
    solutions = {}
    for done, variant in enumerate(_variants(solution.scenario)):
        if on_progress:
            on_progress(Progress(done, len(OBJECTIVES)))
        known = variant == solution.scenario and not has_added_constraints(solution)
        solutions[variant.objective] = solution if known else design(variant, SECONDS_PER_SOLVE)
    return Aims(solution.scenario, solutions, ideal_revenue(solution.scenario))


def _variants(scenario: Scenario) -> list[Scenario]:
    sound = nearest(scenario, objective="regret")
    return [sound.replace(objective=aim) for aim in OBJECTIVES]
