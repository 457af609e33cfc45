"""The tab "The program": the optimisation program as mathematics, how it was solved, and its downloads."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from robauction.errors import InputError
from robauction.paper.programs import files
from robauction.paper.programs.outline import Outline, dual_prices, outline, what_ran
from robauction.paper.programs.stating import statement
from robauction.problem.scenario import Scenario
from robauction.solvers.backends import installed_solvers
from robauction.solvers.dispatch import METHODS, choose_method, method_description, methods_for
from robauction.solvers.solution import Solution
from robauction.ui import display, text
from robauction.ui.computing import remembered
from robauction.ui.share.scenario_file import file_name
from robauction.ui.solving import AUTOMATIC, chosen_time_limit

LONGEST_TIME_LIMIT = 300
# The server writes the downloads itself, so it refuses those that would take long.
MOST_VARIABLES_TO_DOWNLOAD = 100_000


def program_tab(scenario: Scenario, wait_for_optimum: Callable[[], Solution]) -> None:
    """The controls are drawn before the optimum is awaited, so that a slow or failing solver can be changed."""
    formulas, solving = st.container(key="pair-program").columns([7, 5], gap="medium")
    try:
        stated = remembered(outline, scenario)
    except InputError as problem:
        stated = None
        with formulas:
            text.note(str(problem))
    if stated:
        with formulas:
            _formulas(stated)
    with solving:
        st.markdown("**How it was solved**")
        solver_controls(scenario)
        outcome = st.container()
        if stated:
            _downloads(scenario, stated)
    with outcome:
        optimum = wait_for_optimum()
        text.say(f"{stated.size if stated else ''} {what_ran(optimum)}")
        if prices := dual_prices(optimum):
            st.markdown("**Dual prices**", help=text.tip("dual price"))
            display.table(["Constraint", "Price", "What it means"], prices, numeric_from=3)


def _formulas(stated: Outline) -> None:
    text.say(stated.introduction)
    for line in stated.lines:
        formula, meaning = st.columns([4, 5], gap="xxsmall", vertical_alignment="center")
        formula.markdown(rf"$\displaystyle {line.formula}$")
        number = f" :gray[{text.plain(line.number)}]" if line.number else ""
        meaning.markdown(f"{text.plain(line.meaning)}{number}")
    symbols = "; ".join(f"${symbol.formula}$: {text.plain(symbol.meaning)}" for symbol in stated.symbols)
    numbers = " The numbers in brackets are the paper's." if any(line.number for line in stated.lines) else ""
    st.caption(f"{symbols}.{numbers}")


def solver_controls(scenario: Scenario) -> None:
    """A choice that does not suit this scenario is shown as the automatic one, which is then what runs."""
    methods = {"auto": AUTOMATIC} | {name: f"{name}: {method_description(name)}" for name in methods_for(scenario)}
    solvers = [AUTOMATIC, *installed_solvers(integer=scenario.model == "averse")]
    wanted = st.session_state.get("method")
    method = wanted if wanted in methods else "auto"
    has_own_solver = method != "auto" and not METHODS[method].has_program
    wanted = st.session_state.get("solver")
    solver = wanted if wanted in solvers and not has_own_solver else AUTOMATIC
    with st.container(horizontal=True):
        about = "This method has a solver of its own." if has_own_solver else "Choose one to solve the whole program."
        st.selectbox(
            "CVXPY solver",
            solvers,
            **_kept("solver", solver),
            filter_mode=None,
            disabled=has_own_solver,
            help=about,
            width=140,
        )
        st.selectbox(
            "Method", list(methods), format_func=methods.__getitem__, **_kept("method", method), filter_mode=None
        )
        st.number_input("Time limit (s)", 1, LONGEST_TIME_LIMIT, **_kept("time_limit", chosen_time_limit()), width=100)
    try:
        choose_method(scenario, method, None if solver == AUTOMATIC else solver)
    except InputError as problem:
        text.error(f"{problem} The automatic method is used meanwhile.")


def _kept(setting: str, shown: object) -> dict[str, Any]:
    """The choice is copied out of the widget's own state, which Streamlit clears on other pages."""
    key = f"{setting}-widget"
    st.session_state[key] = shown

    def keep() -> None:
        st.session_state[setting] = st.session_state[key]

    return {"key": key, "on_change": keep, "persist_state": "page"}


def _downloads(scenario: Scenario, stated: Outline) -> None:
    st.markdown("**Download the program**")
    if stated.variables > MOST_VARIABLES_TO_DOWNLOAD:
        text.caption("This program is too large to download here. In Python, robauction.program gives it.")
        return
    program = partial(statement, scenario, free_payments=False)
    writers: dict[str, tuple[str, Callable[[], bytes | str]]] = {
        "Python script": ("-program.py", lambda: files.script(program())),
        "MPS file": (".mps", lambda: files.model_file(program(), "mps")),
        "LP file": (".lp", lambda: files.model_file(program(), "lp")),
    }
    with st.container(horizontal=True):
        for label, (ending, write) in writers.items():
            name = file_name(scenario, ending)
            st.download_button(
                label, write, name, "text/plain", key=label, on_click="ignore", icon=":material/download:"
            )
    text.caption("The script needs only CVXPY and NumPy. Most other solvers read the two files.")
    if scenario.continuous:
        text.caption("The program rounds bids, so a simple rule, which does not, can do better than its optimum.")
