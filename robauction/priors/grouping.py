"""Splitting a scenario's bidders into groups, changing the groups, and merging them again."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from robauction.errors import InputError
from robauction.priors.editing import unused_name
from robauction.priors.families import rounded
from robauction.problem.groups import FEWEST_GROUPS, Group
from robauction.problem.prior import Prior, curve_of
from robauction.problem.scenario import Scenario

# A stronger bidder is taken to be as good as the best of this many ordinary ones.
STRENGTH = 3


def with_groups(scenario: Scenario, first_is_stronger: bool = False) -> Scenario:
    """One bidder becomes the incumbent, and the others are entrants.

    Both groups start with the same priors, unless the first is to make better bids. Groups need the dominant model.
    """
    groups = [Group("Incumbent", 1), Group("Entrants", max(scenario.buyers - 1, 1))]
    alike = without_groups(scenario)
    priors = []
    for prior in alike.priors:
        curves = {group.name: prior for group in groups}
        if first_is_stronger:
            below = np.cumsum(prior.probabilities[:: scenario.sign])
            curves[groups[0].name] = Prior(prior.name, rounded(np.diff(below**STRENGTH, prepend=0)[:: scenario.sign]))
        priors.append(replace(prior, probabilities=curves))
    return alike.replace(groups=groups, priors=priors, model="dominant", source=None)


def without_groups(scenario: Scenario) -> Scenario:
    """As many bidders, all alike: each follows the average of the groups' distributions, weighted by their sizes."""
    if not scenario.groups:
        return scenario
    priors = [
        replace(prior.curves[0], name=prior.name)
        if (rows == rows[0]).all()
        else Prior(prior.name, rounded(np.array(scenario.group_sizes) @ rows))
        for prior, rows in zip(scenario.priors, scenario.group_probabilities, strict=True)
    ]
    return scenario.replace(groups=(), priors=priors)


def group_alone(scenario: Scenario, index: int) -> Scenario:
    """The market in which only one group bids. Its priors keep their names."""
    group = scenario.groups[index]
    priors = [replace(curve_of(prior, group.name), name=prior.name) for prior in scenario.priors]
    return scenario.replace(groups=(), priors=priors, buyers=group.buyers)


def with_group_added(scenario: Scenario) -> Scenario:
    """The new group has one bidder, who starts with the last group's distributions."""
    names = [group.name for group in scenario.groups]
    return _regrouped(scenario, [*scenario.groups, Group(unused_name("New group", names), 1)], [*names, names[-1]])


def with_group_removed(scenario: Scenario, index: int) -> Scenario:
    if len(scenario.groups) == FEWEST_GROUPS:
        raise InputError("A market with groups needs at least two. To treat all bidders alike, switch the groups off.")
    kept = [*scenario.groups[:index], *scenario.groups[index + 1 :]]
    return _regrouped(scenario, kept, [group.name for group in kept])


def with_group_changed(scenario: Scenario, index: int, name: str | None = None, buyers: int | None = None) -> Scenario:
    """One group with another name or another number of bidders."""
    old = scenario.groups[index]
    new = Group(old.name if name is None else name, old.buyers if buyers is None else buyers)
    groups = [*scenario.groups[:index], new, *scenario.groups[index + 1 :]]
    return _regrouped(scenario, groups, [group.name for group in scenario.groups])


def _regrouped(scenario: Scenario, groups: Sequence[Group], sources: Sequence[str]) -> Scenario:
    """Each of `groups` takes the distributions of the present group that `sources` names."""
    pairs = list(zip(groups, sources, strict=True))
    priors = [
        replace(prior, probabilities={group.name: curve_of(prior, source) for group, source in pairs})
        for prior in scenario.priors
    ]
    return scenario.replace(groups=groups, priors=priors)
