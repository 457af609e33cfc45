"""A rule as a mechanism on a scenario's values, so that it can be verified, evaluated and compared like any other."""

from robauction.errors import InputError
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.building import second_price
from robauction.problem.scenario import Scenario
from robauction.rules.groups.running import group_mechanism
from robauction.rules.rule import Rule


def rule_mechanism(rule: Rule, scenario: Scenario) -> Mechanism:
    """What the rule does in the scenario's market. Its own amounts may lie between the listed values.

    A scenario has no segments, so only the rule's common reserve and bands are used.
    """
    if rule.side != scenario.side:
        raise InputError(f"The rule is made to {rule.side}, and the scenario to {scenario.side}. Use a matching rule.")
    if scenario.groups or rule.group_reserves:
        return group_mechanism(rule, scenario)
    return second_price(scenario, rule.reserve, rule.pools)
