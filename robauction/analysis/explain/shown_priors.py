"""The priors to draw beside an auction."""

from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution


def with_shown_priors(solution: Solution) -> Scenario:
    """The user's own scenario, except that facts give way to the auction's worst prior, which is listed first."""
    return solution.as_listed().scenario if solution.scenario.facts else solution.scenario
