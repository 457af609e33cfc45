"""Changing the facts of a scenario, one at a time."""

from robauction.errors import InputError
from robauction.priors.grid import regridded
from robauction.priors.new_market import values_between
from robauction.problem.facts import Fact
from robauction.problem.scenario import Scenario


def with_fact_replaced(scenario: Scenario, index: int, fact: Fact) -> Scenario:
    return scenario.replace(facts=[*scenario.facts[:index], fact, *scenario.facts[index + 1 :]])


def with_fact_removed(scenario: Scenario, index: int) -> Scenario:
    if len(scenario.facts) == 1 and not scenario.priors:
        raise InputError("This is the only fact, and no prior is listed. Add another fact or a prior first.")
    return scenario.replace(facts=[*scenario.facts[:index], *scenario.facts[index + 1 :]])


def without_fact(scenario: Scenario, index: int) -> Scenario:
    """What is known apart from one fact. Without its only fact, every prior on the scenario's values is possible."""
    others = scenario.facts[:index] + scenario.facts[index + 1 :]
    return scenario.replace(facts=others or [Fact("mean", at_least=0)])


def with_fact_added(scenario: Scenario, measure: str) -> Scenario:
    """The new fact rules nothing out until the user fills it in, so the guarantee never rests on a made-up figure."""
    low, high = scenario.values[0], scenario.values[-1]
    middle = scenario.values[len(scenario.values) // 2]
    blank = {
        "share": Fact("share", at_least=0, reaching=middle),
        "mean": Fact("mean", at_least=low) if scenario.side == "sell" else Fact("mean", at_most=high),
        "spread": Fact("spread", at_most=float(f"{high - low:.12g}"), around=middle),
    }
    return scenario.replace(facts=[*scenario.facts, blank[measure]], model="dominant")


def with_range(scenario: Scenario, low: float, high: float) -> Scenario:
    return regridded(scenario, values_between(low, high))
