"""Designing the auction again for a changed scenario, and saying what had to be left out to do so."""

import math
from typing import Any

import numpy as np

from robauction.errors import CombinationError, InputError, TooLargeError
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Prior, Scenario
from robauction.solvers.dispatch import solve
from robauction.solvers.simple import simple_solution
from robauction.solvers.solution import Solution
from robauction.words.vocabulary import vocabulary

WITHOUT_ADDED_CONSTRAINTS = "Solved again without the constraints that you added to the program."


def design(scenario: Scenario, seconds: float = math.inf) -> Solution:
    """Solve the scenario. For a simple rule this skips the exact optimum, which would only tighten the bound."""
    return solve(scenario, time_limit=seconds) if scenario.form == "any" else simple_solution(scenario, seconds)


def design_if_possible(scenario: Scenario, seconds: float = math.inf) -> Solution | None:
    """Like `design`, but None if no auction of the scenario's form meets its requirements."""
    try:
        return design(scenario, seconds)
    except InputError as refusal:
        if isinstance(refusal, TooLargeError) or not scenario.requirements:
            raise
        return None


def has_added_constraints(solution: Solution) -> bool:
    """Whether the user added constraints to the program. A scenario cannot hold those, so a new solve loses them."""
    return bool(solution.details.get("added constraints"))


def bound_within_form(solution: Solution) -> float:
    """The figure that no auction of the scenario's form can beat."""
    searched_all = solution.scenario.form != "any" and solution.rule is not None and solution.ended == "finished"
    return solution.objective_value if searched_all or solution.status == "optimal" else solution.objective_bound


def mixture(scenario: Scenario, weights: Floats, name: str) -> Prior:
    """The prior under which each bidder is drawn at random from a blend of the listed priors."""
    rows = np.tensordot(weights, scenario.group_probabilities, axes=1).tolist()
    by_group = dict(zip((group.name for group in scenario.groups), rows, strict=False))
    turnout = None if scenario.turnouts is None else (weights @ scenario.turnouts).tolist()
    return Prior(name, by_group or rows[0], turnout=turnout)


def nearest(scenario: Scenario, **wanted: Any) -> Scenario:
    """`scenario` with the `wanted` settings, and without any that cannot go with them."""
    try:
        return scenario.replace(**wanted)
    except CombinationError as refusal:
        sound: Scenario = refusal.nearest
        return sound


def concessions(asked: Scenario, used: Scenario, subject: str) -> list[str]:
    """Sentences on why `subject` had to be worked out for the `nearest` scenario in place of the current one."""
    w, sentences = vocabulary(asked), []
    if used.model != asked.model and asked.form == "any":  # a simple rule is always truthful anyway
        sentences.append(f"{subject} can be proved only for auctions that are always truthful, so we use those here.")
    if used.objective == "revenue" != asked.objective:
        sentences.append(f"{subject} cannot be proved for {w.aim}, so the aim here is guaranteed {w.revenue}.")
    if asked.mixtures and not used.mixtures:
        sentences.append(f"{subject} cannot be proved for mixtures as well, so mixtures are left out here.")
    if asked.radius and not used.radius:
        sentences.append(f"{subject} cannot be proved when {w.doubt(asked.radius)}, so only the listed priors count.")
    return sentences
