"""The solution that a page shows."""

import uuid
from dataclasses import replace
from functools import lru_cache, partial

import streamlit as st

from robauction.analysis.explain.charts import closing_chart
from robauction.analysis.explain.summary import Figure
from robauction.errors import InputError
from robauction.jobs.solving import BRIEF_PROCESSOR_SECONDS, solve_briefly, solve_fully
from robauction.problem.scenario import Scenario
from robauction.solvers.dispatch import choose_method
from robauction.solvers.simple import simple_solution
from robauction.solvers.solution import Solution
from robauction.ui import display, state
from robauction.ui.computing import computed, remembered
from robauction.words.formatting import money, percent
from robauction.words.vocabulary import vocabulary

# Shorter than the command's default, because other visitors may be waiting for the worker.
PAGE_TIME_LIMIT = 30
AUTOMATIC = "Automatic"


def chosen_method() -> str:
    """The method that the user asked for, or "auto" while it cannot solve the current scenario."""
    method: str = st.session_state.get("method", "auto")
    try:
        choose_method(state.scenario().replace(form="any"), method)
    except InputError:
        return "auto"
    return method


def chosen_solver() -> str | None:
    """The CVXPY solver that the user asked for, or None while it does not suit the current scenario and method."""
    scenario, solver = state.scenario().replace(form="any"), st.session_state.get("solver", AUTOMATIC)
    if solver == AUTOMATIC:
        return None
    from robauction.solvers.backends import checked_solver  # CVXPY is slow to load

    try:
        choose_method(scenario, chosen_method(), solver)
        return checked_solver(solver, integer=scenario.model == "averse")
    except InputError:
        return None


def chosen_time_limit() -> int:
    return int(st.session_state.get("time_limit", PAGE_TIME_LIMIT))


def current_solution() -> Solution:
    return _as_chosen(state.scenario())


def simple_rule_of(scenario: Scenario, form: str) -> Solution:
    """The best rule of a simple form. It does not wait for the exact optimum, so its bound may be a loose one."""
    problem = scenario.replace(form=form)
    found = remembered(simple_solution, problem, BRIEF_PROCESSOR_SECONDS)
    return found if found.ended == "finished" else solution_of(problem, form)


def optimum_of(scenario: Scenario) -> Solution:
    """The exact optimum, whichever form is chosen."""
    return _as_chosen(scenario.replace(form="any"))


def _as_chosen(scenario: Scenario) -> Solution:
    """A solve that fails ends the page above the choice of method and solver, so a way back is shown while it runs."""
    method, solver = chosen_method(), chosen_solver()
    if method == "auto" and solver is None:
        return solution_of(scenario, "current", time_limit=chosen_time_limit())
    way_back = st.empty()
    # One run of a page may ask twice, so each button has a key of its own.
    way_back.button("Use the automatic method", key=f"automatic-{uuid.uuid4()}", on_click=_forget_choices)
    solution = solution_of(scenario, "current", method, chosen_time_limit(), solver)
    way_back.empty()
    return solution


def _forget_choices() -> None:
    st.session_state.update(method="auto", solver=AUTOMATIC)


def solution_of(
    scenario: Scenario, name: str, method: str = "auto", time_limit: float = PAGE_TIME_LIMIT, solver: str | None = None
) -> Solution:
    """Solves at once if that is quick, and otherwise shows progress here. `name` is as for `computed`."""
    # Today's reserve plays no part in the solve, so typing one must not start it again.
    problem = scenario if scenario.todays_reserve is None else scenario.replace(todays_reserve=None)
    solution = computed(
        f"solve-{name}",
        solve_fully,
        problem,
        method,
        time_limit,
        solver,
        doing="Searching for the exact optimum" if problem.form == "any" else "Searching for the best simple rule",
        try_here=lambda: None if solver else solve_briefly(problem, method, time_limit),
        draw=_draw_search,
        partial=_stopped,
    )
    return solution if problem is scenario else remembered(_for_scenario, solution, scenario)


def _for_scenario(solution: Solution, scenario: Scenario) -> Solution:
    return replace(solution, scenario=scenario)


@lru_cache(maxsize=4)  # later computations are cached on a solution's identity
def _stopped(best: Solution) -> Solution:
    return replace(best, ended="stopped")


def _draw_search(best: Solution, seconds: float) -> None:
    unit, words = best.scenario.unit, vocabulary(best.scenario)
    # The two ends close in on each other, so money keeps all its digits here.
    written = percent if words.objective == "share" else partial(money, unit=unit)
    display.figures(
        Figure("Best so far", written(best.objective_value), words.guarantee),
        Figure("Bound", written(best.objective_bound), "upper bound"),
        Figure("Gap", percent(best.gap), "gap"),
    )
    if best.history and words.objective == "revenue":
        display.chart(closing_chart(best.history, best.seconds, unit), "", f"closing-{seconds}")
