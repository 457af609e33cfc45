"""Section 3.3: why the problem cannot be solved one prior at a time.

Each prior's own optimum passes Border's inequalities, but the seller has only one allocation table to deliver them
all. A table that delivered two priors' optimal interim rules would be truthful under both and earn both optima. So a
proved ceiling on the sum of the two revenues, if it is below the sum of the optima, shows that there is no such table.
"""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from robauction.errors import SolverError
from robauction.mechanisms.lottery import rule_interim
from robauction.mechanisms.verification import TOLERANCE, verify
from robauction.paper.border import check_border
from robauction.problem import virtual
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.solvers import backends
from robauction.solvers.linear.program import program_for
from robauction.solvers.progress import OnProgress, Progress

FRONTIER_POINTS = 11
# At each end of the frontier the other prior counts just enough to break ties.
TIE_WEIGHT = 1e-6


@dataclass(frozen=True, eq=False)
class Compromise:
    """A verified auction: its revenue, shape (2,), and its interim rule, shape (2, m), under the two priors."""

    revenue: Floats
    chances: Floats


@dataclass(frozen=True, eq=False)
class TwoPriorDecomposition:
    """`frontier` runs from the first prior's best auction to the second's. If one serves both, it is the only entry."""

    own_revenue: Floats
    own_chances: Floats
    feasible_alone: tuple[bool, ...]
    sum_bound: float
    frontier: tuple[Compromise, ...]

    @property
    def agree(self) -> bool:
        return len(self.frontier) == 1


def own_optima(scenario: Scenario) -> Floats:
    """Each prior's interim rule in Myerson's auction for that prior. Shape (k, m)."""
    rules = virtual.myerson_ranks(scenario.grid, scenario.probabilities, scenario.seller_value)
    pairs = zip(rules, scenario.probabilities, strict=True)
    return np.array([rule_interim(ranks, prior[None], scenario.buyers)[0] for ranks, prior in pairs])


def decompose(
    scenario: Scenario, first: int, second: int, on_progress: OnProgress | None = None
) -> TwoPriorDecomposition:
    """For two of the scenario's priors, on their own. The model must be a linear one."""
    pair = scenario.replace(priors=[scenario.priors[first], scenario.priors[second]])
    own_revenue = virtual.myerson_revenue(pair.grid, pair.probabilities, pair.buyers, pair.seller_value)
    own_chances = own_optima(pair)
    alone = (check_border(*each, pair.buyers).feasible for each in zip(pair.probabilities, own_chances, strict=True))

    program = _WeightedProgram(pair)
    frontier = [program.best(1, 1)]
    sum_bound = program.bound(1, 1)
    if own_revenue.sum() - sum_bound > TOLERANCE * pair.scale:
        frontier, last = [program.best(1, TIE_WEIGHT)], program.best(TIE_WEIGHT, 1)
        for floor in np.linspace(frontier[0].revenue[0], last.revenue[0], FRONTIER_POINTS)[1:-1]:
            if on_progress:
                on_progress(Progress(len(frontier), FRONTIER_POINTS))
            frontier.append(program.best(0, 1, first_at_least=floor))
        frontier.append(last)
    return TwoPriorDecomposition(own_revenue, own_chances, tuple(alone), sum_bound, tuple(frontier))


class _WeightedProgram:
    """(11)–(13) with a weighted sum of the two revenues as the objective."""

    def __init__(self, pair: Scenario) -> None:
        self.pair = pair
        self.program, self.cells = program_for(pair)

    def best(self, *weights: float, first_at_least: float | None = None) -> Compromise:
        pair, revenue = self.pair, self.program.revenue()
        floor = [] if first_at_least is None else [revenue[0] >= first_at_least / self.program.unit]
        backends.run(
            cp.Problem(
                cp.Maximize(np.array(weights) @ revenue), [self.program.supply, *self.program.truthfulness, *floor]
            )
        )
        table = self.program.mechanism(self.cells)
        if (verification := verify(pair, table)).passed:
            return Compromise(verification.revenue, table.interim(pair.probabilities).allocation)
        raise SolverError(
            "The solver lost accuracy while comparing the two priors. Remove values that are almost impossible."
        )

    def bound(self, *weights: float) -> float:
        """A ceiling on the weighted sum, from the last solve's prices. It holds whether or not the solver was right."""
        return self.program.bound(np.array(weights))
