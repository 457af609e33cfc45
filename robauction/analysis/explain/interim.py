"""What each bid brings a bidder on average, over the rivals' bids."""

from typing import NamedTuple

from robauction.problem import continuous
from robauction.problem.arrays import Floats
from robauction.rules.mechanism import rule_mechanism
from robauction.solvers.solution import Solution

# A simple rule does not round bids, so on continuous values it is sampled at steps too fine to see.
SAMPLED_STEPS = 150


class Interim(NamedTuple):
    """`allocation` and `payment` have a row for each prior, and a column for each of the `bids`."""

    bids: Floats
    allocation: Floats
    payment: Floats


def interim_rule(solution: Solution) -> Interim:
    if solution.scenario.facts:
        solution = solution.as_listed()
    scenario, mechanism = solution.scenario, solution.mechanism
    if scenario.continuous and solution.rule:
        fine = continuous.with_amounts(mechanism.values, continuous.round_amounts(scenario.grid, SAMPLED_STEPS))
        scenario = continuous.split(scenario, fine)
        mechanism = rule_mechanism(solution.rule, scenario)
    elif scenario.continuous:
        scenario = continuous.split(scenario, mechanism.values)
    return Interim(scenario.grid, *mechanism.interim(scenario.probabilities, scenario.turnouts))
