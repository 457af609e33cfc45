"""The details panel: the verifier's findings, the bound, and the choice of method."""

import streamlit as st

from robauction.analysis.explain import summary
from robauction.analysis.explain.charts import closing_chart
from robauction.errors import InputError
from robauction.problem.scenario import Scenario
from robauction.solvers.dispatch import choose_method, method_description, methods_for
from robauction.solvers.solution import Solution
from robauction.ui import display, text
from robauction.ui.solving import chosen_time_limit
from robauction.words.formatting import money, percent

LONGEST_TIME_LIMIT = 300


def proof_tab(solution: Solution) -> None:
    scenario, verification = solution.scenario, solution.verification
    method = method_description(solution.method)
    text.say(f"{summary.proof(solution)} Method: {method} ({solution.method}), {solution.seconds:.2f} s.")
    checks = [(f"{check.name}: {check.promise}", "✓" if check.passed else "✗") for check in verification.checks]
    display.table(["Required, and checked without a solver", "Holds"], checks)
    expected = [(each.promise, "✓" if each.holds else "No") for each in summary.properties(verification)]
    display.table(["Not required, but often expected", "Holds"], expected)

    weights = solution.prior_weights
    rows = [
        (name, money(earned, scenario.unit), "Yes" if name in solution.binding_priors else "No")
        + ((percent(weights[name]),) if weights else ())
        for name, earned in solution.revenue_by_prior.items()
    ]
    display.table(["Prior", "Revenue", "Binds", *["Dual weight"] * bool(weights)], rows)
    if weights:
        st.caption(f"Dual weight. {text.tip('dual weight')}")
    if len(solution.history) > 3:
        chart = closing_chart(solution.history, solution.seconds, scenario.unit)
        display.chart(chart, "How revenue and bound closed", "closing")


def _wanted_method(scenario: Scenario) -> str:
    """A method chosen for another model is set aside without comment."""
    wanted: str = st.session_state.get("method", "auto")
    return wanted if wanted in methods_for(scenario.model) else "auto"


def method_controls(scenario: Scenario) -> None:
    """These are kept apart from the widgets' own state, which other pages would clear."""
    options = ["auto", *methods_for(scenario.model)]
    st.session_state["method-widget"], st.session_state["time_limit-widget"] = (
        _wanted_method(scenario),
        chosen_time_limit(),
    )

    def keep(setting: str) -> None:
        st.session_state[setting] = st.session_state[f"{setting}-widget"]

    with st.container(horizontal=True, wrap=False):
        st.selectbox(
            "Method",
            options,
            format_func=lambda name: "Automatic" if name == "auto" else f"{name}: {method_description(name)}",
            key="method-widget",
            on_change=keep,
            args=("method",),
            filter_mode=None,
        )
        st.number_input(
            "Time limit (s)",
            1,
            LONGEST_TIME_LIMIT,
            key="time_limit-widget",
            on_change=keep,
            args=("time_limit",),
            width=130,
        )


def method_refusal(scenario: Scenario) -> None:
    try:
        choose_method(scenario, _wanted_method(scenario))
    except InputError as problem:
        text.error(f"{problem} The automatic method is used meanwhile.")
