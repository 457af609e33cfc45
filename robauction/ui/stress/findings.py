"""What the stress test found, and adding it to the scenario."""

from typing import NamedTuple

import streamlit as st

from robauction.analysis.stress.charts import finding_chart, stress_chart
from robauction.analysis.stress.findings import (
    DEFAULT_EPSILON,
    StressResult,
    is_quick,
    stress_test,
)
from robauction.analysis.stress.results import Finding
from robauction.analysis.stress.words import repair_verdict
from robauction.priors.editing import with_prior_added
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution
from robauction.ui import display, state, text
from robauction.ui.computing import computed
from robauction.ui.editing import attempt, show_errors

_EPSILON_HELP = (
    "The search may move this share of a listed prior's probability to other values, "
    "as if that share of buyers were not who you thought."
)


class Choice(NamedTuple):
    finding: Finding
    prior_name: str
    button: str


class Added(NamedTuple):
    """The last prior added from this page, and the scenario that it made."""

    before: StressResult
    finding: Finding
    scenario: Scenario


def current_stress(solution: Solution) -> StressResult:
    epsilon = st.session_state.get("stress_epsilon", DEFAULT_EPSILON)
    quick = (lambda: stress_test(solution, epsilon)) if is_quick(solution) else None
    return computed("stress", stress_test, solution, epsilon, doing="Searching for a worse prior", try_here=quick)


def show(solution: Solution) -> None:
    with st.container():  # always present, so that the controls below keep their place
        _what_moved(solution)
    result = current_stress(solution)
    text.verdict(result.verdict, result.details)
    choices = _choices(result)
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.slider(
            "Share of a prior that may be wrong (ε)",
            0.0,
            0.5,
            DEFAULT_EPSILON,
            0.01,
            format="percent",
            help=text.plain(_EPSILON_HELP),
            width=320,
            key="stress_epsilon",
            persist_state="session",
        )
        for place, (key, choice) in enumerate(choices.items()):
            st.button(
                choice.button,
                f"add-{key}",
                type="secondary" if place else "primary",
                on_click=_add,
                args=(result, choice),
            )
    show_errors("stress-add")
    left, right = st.container(key="pair-stress").columns(2, gap="medium")
    with left:
        about = "A mixture draws each buyer from one listed prior or another. It can earn less than any of them."
        mixes = len(result.scenario.priors) > 1
        display.chart(stress_chart(result), "How far revenue can fall", "stress", about * mixes)
    with right:
        drawn = next(iter(choices.values())).finding if choices else result.worst
        title = "The worst prior found" if drawn is result.worst else "The prior that gives a reason to lie"
        display.chart(finding_chart(result, drawn), title, "finding", f"It is {drawn.description}.")


def _choices(result: StressResult) -> dict[str, Choice]:
    """The priors worth adding, the most pressing first."""
    choices = {}
    if result.shortfall(result.worst):
        choices["worst"] = Choice(result.worst, "Stress case", "Add the worst prior and re-solve")
    if result.shortfall(result.mixture) and result.mixture is not result.worst:
        choices["mixture"] = Choice(result.mixture, "Worst mixture", "Add the worst mixture")
    if result.lie:
        choices["lie"] = Choice(result.lie.finding, "Tempting case", "Add the prior that rewards lying")
    return choices


def _add(result: StressResult, choice: Choice) -> None:
    if state.scenario() != result.scenario:  # a second click, made before the page was drawn again
        return
    attempt("stress-add", lambda now: with_prior_added(now, choice.finding.as_prior(choice.prior_name)))
    if state.scenario() != result.scenario:
        st.session_state.stress_added = Added(result, choice.finding, state.scenario())


def _what_moved(solution: Solution) -> None:
    added: Added | None = st.session_state.get("stress_added")
    if added and added.scenario == solution.scenario:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.success(text.plain(repair_verdict(added.before, added.finding, solution)), icon=":material/check:")
            st.button("Undo", icon=":material/undo:", key="stress-undo", on_click=state.undo)
