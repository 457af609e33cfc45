"""The two ways the dashboard solves: briefly inside the server, or for as long as it takes in a worker."""

import time
from collections.abc import Callable

from robauction.problem.scenario import Scenario
from robauction.solvers.dispatch import is_quick, solve
from robauction.solvers.solution import Solution

# Processor time rather than clock time, so that a busy server does not push small problems into the queue.
BRIEF_PROCESSOR_SECONDS = 1.0
BRIEF_CLOCK_SECONDS = 10.0


def solve_briefly(scenario: Scenario, method: str, time_limit: float) -> Solution | None:
    """The finished solution, or None if it needs a worker."""
    if not is_quick(scenario, method):
        return None
    started: list[float] = []  # at the first question, which leaves the solver's import out

    def overrun() -> bool:
        started[:] = started or [time.thread_time()]
        return time.thread_time() - started[0] > BRIEF_PROCESSOR_SECONDS

    solution = solve(scenario, method, time_limit=min(time_limit, BRIEF_CLOCK_SECONDS), should_stop=overrun)
    return solution if solution.ended == "finished" else None


def solve_fully(
    scenario: Scenario, method: str, time_limit: float, solver: str | None, on_progress: Callable[[Solution], None]
) -> Solution:
    return solve(scenario, method, solver=solver, time_limit=time_limit, on_progress=on_progress)
