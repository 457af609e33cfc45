"""Scenarios whose auction would cover what a stress test found."""

from typing import Literal, NamedTuple

from robauction.analysis.compare.redesign import nearest
from robauction.analysis.stress.results import StressFindings
from robauction.mechanisms.prior_sets import prior_set
from robauction.problem.scenario import Scenario


class SaferScenario(NamedTuple):
    kind: Literal["radius", "mixtures", "honesty"]
    scenario: Scenario


def remedies(result: StressFindings) -> list[SaferScenario]:
    """The remedies, with the most urgent first. Each covers a whole set of priors, so it is never needed twice."""
    scenario, found = result.scenario, []
    # A scenario with requirements cannot cover more priors, and a remedy must never drop what the user requires.
    can_widen = not scenario.requirements
    if can_widen and result.radius > scenario.radius and (result.breaks(result.nearby) or result.lie):
        found.append(SaferScenario("radius", nearest(scenario, radius=result.radius)))
    # A scenario cannot have both mixtures and a radius. Swapping them would make the test ask to swap back.
    if can_widen and result.breaks(result.mixture) and not prior_set(scenario).has_unlisted_members:
        found.append(SaferScenario("mixtures", nearest(scenario, mixtures=True)))
    if result.lie and not found:
        found.append(SaferScenario("honesty", scenario.replace(model="dominant")))
    return found[::-1] if result.worst is result.mixture else found
