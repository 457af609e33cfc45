"""Each prior's threshold: the reserve that would be best if that prior were certain."""

from typing import NamedTuple

import numpy as np

from robauction.problem import continuous, virtual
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
    rows, sign = scenario.group_probabilities.reshape(-1, len(scenario.values)), scenario.sign
    if scenario.continuous:
        amounts = continuous.thresholds(scenario, rows)
    else:
        # A tender is a sale in which each cost is mirrored about the top cost.
        best_last, pivot = scenario.grid[::sign], 0.0 if sign > 0 else scenario.values[-1]
        places = virtual.thresholds(pivot + sign * best_last, rows[:, ::sign], pivot + sign * scenario.own_value)
        amounts = np.append(best_last, np.nan)[places]
    found = []
    for (prior, group), amount in zip(
        np.ndindex(scenario.group_probabilities.shape[:2]), amounts.tolist(), strict=True
    ):
        name = f"{scenario.groups[group].name}, {scenario.names[prior]}" if scenario.groups else scenario.names[prior]
        found.append(Threshold(name, prior, group, None if np.isnan(amount) else amount))
    return found
