"""Downloads of the result. Each is built only when its button is pressed."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from robauction.analysis.stress.findings import DEFAULT_EPSILON
from robauction.errors import SolverError
from robauction.problem.profiles import table_cells
from robauction.reports import building, workbook
from robauction.reports.exports import HOW_TO_RUN_RULES, given_as_rules
from robauction.reports.snippet import python_snippet
from robauction.solvers.solution import Solution
from robauction.ui import text
from robauction.ui.computing import POOL
from robauction.ui.share.keeping import file_name
from robauction.ui.solving import chosen_method, chosen_time_limit
from robauction.words.formatting import percent, price

MOST_SNIPPET_LINES_SHOWN = 26
MOST_CELLS_BUILT_HERE = 10_000  # about a quarter of a second
MANY_CELLS = 100_000


def report_card(solution: Solution) -> None:
    reserve, epsilon = st.session_state.get("todays_reserve"), st.session_state.get("stress_epsilon", DEFAULT_EPSILON)
    text.say(
        "The recommendation in words, with assumptions, charts and checks. One file that works offline and prints."
    )
    build = partial(built, "report", solution, reserve, epsilon)
    _button("Download the report", build, file_name(solution.scenario, "-report.html"), "text/html", type="primary")
    rival = "the best second-price auction" if reserve is None else "today's reserve of "
    rival += "" if reserve is None else price(reserve, solution.scenario.unit)
    text.caption(f"It compares with {rival}, and its stress test moves {percent(epsilon)} of the probability.")


def mechanism_card(solution: Solution) -> None:
    as_rules = given_as_rules(solution)
    text.say(
        "There are too many sets of bids to list, so these hold the rules that decide them all."
        if as_rules
        else "The chance of winning and the payment for every set of bids, for whoever runs the sale."
    )
    with st.container(horizontal=True):
        for label, kind, mime in (("Excel", "xlsx", workbook.MEDIA_TYPE), ("CSV", "csv", "text/csv")):
            _button(label, partial(built, kind, solution), file_name(solution.scenario, f"-mechanism.{kind}"), mime)
    if not as_rules and _cells(solution) > MANY_CELLS:
        text.caption("This table is large, so the Excel file may take up to a minute. CSV is quicker.")
    if as_rules:
        with st.expander("How to run the rules"):
            text.say(HOW_TO_RUN_RULES)


def snippet_card(solution: Solution) -> None:
    code = python_snippet(solution.scenario, chosen_method(), chosen_time_limit())
    st.code(code, height=500 if code.count("\n") > MOST_SNIPPET_LINES_SHOWN else "content")
    if solution.ended != "finished":
        text.caption("The search on screen ended early, so another run may end on a slightly different auction.")


def _cells(solution: Solution) -> int:
    return table_cells(len(solution.scenario.values), solution.scenario.buyers)


def _button(label: str, build: Callable[[], bytes], name: str, mime: str, **look: Any) -> None:
    st.download_button(label, build, name, mime, key=label, on_click="ignore", icon=":material/download:", **look)


def built(kind: str, solution: Solution, *settings: Any) -> bytes:
    """Runs outside the page's script. Large files are built in a worker, so that other visitors are not held up."""
    if _cells(solution) <= MOST_CELLS_BUILT_HERE or given_as_rules(solution):
        return building.build(kind, solution, *settings)
    job = POOL.submit(building.build, kind, solution, *settings)
    while not job.wait(1):
        pass
    if job.state != "finished":
        raise job.error or SolverError("The download was stopped. Try again.")
    return bytes(job.result)
