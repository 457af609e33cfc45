"""Running a rule for groups, on real amounts or as a mechanism on a scenario's values."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from robauction.errors import InputError
from robauction.mechanisms.groups.reserves import GroupReserves, awards
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.rules.rule import Rule
from robauction.rules.running import Awards, run_rule
from robauction.words.formatting import listing, quoted


def reserves_of(rule: Rule, groups: Sequence[str]) -> Floats:
    """The reserve of each named group, under a rule that has `group_reserves`."""
    if unknown := [name for name in dict.fromkeys(groups) if name not in rule.group_reserves]:
        known = listing([quoted(name) for name in rule.group_reserves])
        raise InputError(f"The rule has no reserve for the group {quoted(unknown[0])}. Its groups are {known}.")
    return np.array([rule.group_reserves[name] for name in groups])


def run_group_rule(rule: Rule, bids: ArrayLike, groups: Sequence[str]) -> Awards:
    """Run one auction for each row of `bids`, in which NaN is no bid. `groups` names the group of each column.

    A rule without `group_reserves` treats all bidders alike.
    """
    if not rule.group_reserves:
        return run_rule(rule, bids)
    amounts = np.atleast_2d(np.asarray(bids, dtype=np.float64))
    chances, payments = awards(reserves_of(rule, groups), amounts, 1 if rule.side == "sell" else -1)
    return Awards(chances, np.divide(payments, chances, out=np.zeros(chances.shape), where=chances > 0))


def group_mechanism(rule: Rule, scenario: Scenario) -> GroupReserves:
    """The rule in a scenario with groups. A tender without a ceiling accepts every cost."""
    if not scenario.groups:
        raise InputError("The rule has a reserve for each group, and the scenario has no groups. Use a matching rule.")
    if rule.pools:
        raise InputError("A band cannot be evaluated in a market with groups. Remove the band, or the groups.")
    if rule.group_reserves:
        return GroupReserves(scenario, reserves_of(rule, [group.name for group in scenario.groups]).tolist())
    return GroupReserves(
        scenario, [scenario.values[-1] if rule.reserve is None else rule.reserve] * len(scenario.groups)
    )
