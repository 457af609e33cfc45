"""Each prior's threshold: the reserve that would be best if that prior were certain."""

from typing import NamedTuple

from robauction.charts.priors import best_reserves
from robauction.priors.grouping import group_alone
from robauction.problem.scenario import Scenario


class Threshold(NamedTuple):
    """`amount` is None if it is best never to trade. `prior` and `group` are positions in the scenario."""

    name: str
    prior: int
    group: int
    amount: float | None


def thresholds(scenario: Scenario) -> list[Threshold]:
    """One for each prior or, with groups, for each prior and group."""
    if not scenario.priors:
        return []
    found = []
    for place, group in enumerate(scenario.groups or [None]):
        alone = group_alone(scenario, place) if group else scenario
        amounts = {prior: each.amount for each in best_reserves(alone) for prior in each.priors}
        for prior, name in enumerate(scenario.names):
            found.append(Threshold(f"{group.name}, {name}" if group else name, prior, place, amounts.get(prior)))
    return found
