"""What one bidder could expect from each possible bid, honest or not."""

from dataclasses import dataclass

from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution


@dataclass(frozen=True, eq=False)
class Temptation:
    """`payoffs` has shape (k, m): each bid's expected payoff, under each prior, to a bidder with value number `own`."""

    scenario: Scenario
    own: int
    payoffs: Floats

    @property
    def judged(self) -> Floats:
        """The payoffs that the bidder goes by: one row a prior or, for an averse buyer, one row of worst cases."""
        return self.payoffs.min(axis=0, keepdims=True) if self.scenario.model == "averse" else self.payoffs


def try_to_cheat(solution: Solution, own: int) -> Temptation:
    """`own` is the index of the bidder's true value. The rivals bid honestly."""
    scenario = solution.scenario
    allocation, payment = solution.mechanism.interim(scenario.probabilities, scenario.turnouts)
    return Temptation(scenario, own, scenario.sign * (scenario.values[own] * allocation - payment))


def telling_value(solution: Solution) -> int:
    """The index of a value with something to gain and something to lose: the lesson is clearest there."""
    scenario = solution.scenario
    allocation = solution.mechanism.interim(scenario.probabilities, scenario.turnouts).allocation.mean(axis=0)
    in_order = allocation[:: scenario.sign]
    halfway = int((in_order >= in_order.max() / 2).argmax())
    place = min(max(halfway, int((in_order > 0).argmax()) + 1), len(in_order) - 1)
    return place if scenario.side == "sell" else len(in_order) - 1 - place
