"""Changes to a scenario's set of priors. Each returns a new scenario."""

import itertools
from collections.abc import Collection
from dataclasses import replace

from robauction.errors import InputError
from robauction.priors.families import rounded, shaped, spread_direction
from robauction.priors.perturb import nearby
from robauction.problem.prior import Prior, with_curve, with_each_curve
from robauction.problem.scenario import Scenario


def unused_name(wanted: str, taken: Collection[str]) -> str:
    """`wanted`, or "wanted 2", "wanted 3"… if it is taken."""
    candidates = itertools.chain([wanted], (f"{wanted} {number}" for number in itertools.count(2)))
    return next(name for name in candidates if name not in taken)


def with_prior_added(scenario: Scenario, prior: Prior | None = None) -> Scenario:
    """Adds `prior`, renamed if its name is taken, or else a bell-shaped one with the last prior's turnout."""
    if prior is None:
        bell = shaped("New prior", scenario.grid, "normal", spread_direction(scenario))
        like = scenario.priors[-1] if scenario.priors else bell
        prior = replace(with_each_curve(like, lambda _: bell), name=bell.name, turnout=like.turnout)
    return scenario.replace(priors=[*scenario.priors, replace(prior, name=unused_name(prior.name, scenario.names))])


def with_prior_replaced(scenario: Scenario, index: int, prior: Prior) -> Scenario:
    """A prior with no turnout takes that of the one it replaces."""
    prior = replace(prior, turnout=prior.turnout or scenario.priors[index].turnout)
    return scenario.replace(priors=[*scenario.priors[:index], prior, *scenario.priors[index + 1 :]])


def with_curve_replaced(scenario: Scenario, index: int, group: str, curve: Prior) -> Scenario:
    """Gives one prior another distribution: for the named group or, without groups, for every bidder."""
    return with_prior_replaced(scenario, index, with_curve(scenario.priors[index], group, curve))


def with_prior_renamed(scenario: Scenario, index: int, name: str) -> Scenario:
    return with_prior_replaced(scenario, index, replace(scenario.priors[index], name=name))


def with_prior_removed(scenario: Scenario, index: int) -> Scenario:
    if len(scenario.priors) == 1 and not scenario.facts:
        raise InputError("priors: a scenario needs at least one. Add another prior before removing this one.")
    return scenario.replace(priors=[*scenario.priors[:index], *scenario.priors[index + 1 :]])


def with_neighbours(scenario: Scenario, index: int, doubt: float, count: int, seed: int) -> Scenario:
    """Keeps one prior, and replaces the others with `count` seeded priors that move a share `doubt` of it."""
    base = scenario.priors[index]
    names = [group.name for group in scenario.groups] or [""]
    near = [replace(base, name=unused_name(f"Nearby {place + 1}", [base.name])) for place in range(count)]
    for offset, (group, row) in enumerate(zip(names, scenario.group_probabilities[index], strict=True)):
        moved = nearby(row, doubt, count, seed + offset)
        near = [
            with_curve(prior, group, Prior(prior.name, rounded(each))) for prior, each in zip(near, moved, strict=True)
        ]
    return scenario.replace(priors=[base, *near])
