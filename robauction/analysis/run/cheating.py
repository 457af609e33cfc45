"""What one bidder could expect from each possible bid, honest or not."""

from dataclasses import dataclass

import numpy as np

from robauction.mechanisms.base import Mechanism, Terms
from robauction.mechanisms.verification import TOLERANCE
from robauction.problem import continuous
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.rules.mechanism import rule_mechanism
from robauction.solvers.solution import Solution

# Rivals with real values are placed in the middles of this many slices of each step between two bids.
SLICES = 4


@dataclass(frozen=True, eq=False)
class Temptation:
    """`payoffs` has shape (k, m): each bid's expected payoff, under each prior, to a bidder with value number `own`.

    `scenario` lists those priors, and its values are the bids.
    """

    scenario: Scenario
    own: int
    payoffs: Floats

    @property
    def judged(self) -> Floats:
        """The payoffs that the bidder compares: a row for each prior, or the worst cases if the buyer is averse."""
        return self.payoffs.min(axis=0, keepdims=True) if self.scenario.model == "averse" else self.payoffs


def try_to_cheat(solution: Solution, own: int, group: int = 0) -> Temptation:
    """`own` is the index of the bidder's true value among the values of `as_listed()`. The rivals bid honestly."""
    listed = solution.as_listed().scenario
    allocation, payment = _terms_of_bids(solution, group)
    return Temptation(listed, own, listed.sign * (listed.values[own] * allocation - payment))


def example_value(solution: Solution, group: int = 0) -> int:
    """The index of a good example of a value: few bids do as well as its own, and bids at either end lose much."""
    listed = solution.as_listed().scenario
    allocation, payment = (each.mean(axis=0) for each in _terms_of_bids(solution, group))
    payoffs = listed.sign * (listed.grid[:, None] * allocation - payment)
    honest, slack = payoffs.diagonal(), TOLERANCE * listed.scale
    as_good = (payoffs >= honest[:, None] - slack).sum(axis=1)
    to_lose = honest - payoffs[:, [0, -1]].max(axis=1)
    # The worst prior for facts has odd values such as 7,999.99, a hair away from a round one.
    is_odd = [bool(solution.scenario.facts) and float(f"{value:.4g}") != value for value in listed.values]
    return int(np.lexsort((-to_lose, as_good, is_odd, honest <= slack))[0])


def _terms_of_bids(solution: Solution, group: int) -> Terms:
    """The chance of winning and the expected payment for each of the values of `as_listed()`. Shapes (k, m)."""
    scenario, listed = solution.scenario, solution.as_listed().scenario
    # A table rounds the rivals' bids, and the worst prior for some facts has only a few exact values.
    if not (scenario.continuous and solution.rule) or scenario.facts:
        return _interim(solution.as_listed().mechanism, listed, listed.group_probabilities, group)
    places = np.arange(2 * SLICES * (len(listed.values) - 1) + 1)
    amounts = np.interp(places / (2 * SLICES), np.arange(len(listed.values)), listed.grid)
    rivals = np.zeros((*listed.group_probabilities.shape[:2], len(amounts)))
    middles = np.clip(places[::2] + scenario.sign, 0, places[-1])
    rivals[..., middles] = continuous.spread(scenario.grid, scenario.group_probabilities, amounts[::2], scenario.side)
    sliced = continuous.split(scenario, amounts)
    terms = _interim(rule_mechanism(solution.rule, sliced), sliced, rivals, group)
    return Terms(*(each[:, :: 2 * SLICES] for each in terms))


def _interim(mechanism: Mechanism, scenario: Scenario, priors: Floats, group: int) -> Terms:
    """`priors` has shape (k, g, m)."""
    if not scenario.groups:
        return mechanism.interim(priors[:, 0], scenario.turnouts)
    return Terms(*(each[:, group] for each in mechanism.interim(priors)))
