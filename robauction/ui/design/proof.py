"""The Proof tab: the verifier's findings, the bound, and the choice of method."""

import streamlit as st

from robauction.analysis.explain import summary
from robauction.analysis.explain.charts import closing_chart
from robauction.errors import InputError
from robauction.problem.scenario import Scenario
from robauction.solvers.dispatch import choose_method, method_description, methods_for
from robauction.solvers.solution import Solution
from robauction.ui import display, text
from robauction.ui.solving import chosen_time_limit
from robauction.words.formatting import capital, money, percent
from robauction.words.vocabulary import vocabulary

LONGEST_TIME_LIMIT = 300


def proof_tab(solution: Solution) -> None:
    scenario, verification = solution.scenario, solution.verification
    method = method_description(solution.method)
    text.say(" ".join([summary.proof(solution), *solution.notes]))
    if solution.rule is None:
        named = method if method == solution.method else f"{method} ({solution.method})"
        text.caption(f"Method: {named}, {solution.seconds:.2f} s.")
    checks = [(f"{check.name}: {check.promise}", "✓" if check.passed else "✗") for check in verification.checks]
    display.table(["Required, and checked independently of the search", "Holds"], checks)
    expected = [(each.promise, "✓" if each.holds else "No") for each in summary.optional_properties(solution)]
    display.table(["Not required, but often expected", "Holds"], expected)

    words, weights, unit = vocabulary(scenario), solution.prior_weights, scenario.unit
    exact = percent if scenario.objective == "share" else lambda amount: money(amount, unit)
    reached, bound = exact(solution.objective_value), exact(solution.objective_bound)
    display.table(
        ["Unrounded", "This auction", "Best possible (proved bound)"], [(capital(words.guarantee), reached, bound)]
    )
    columns = {
        "Prior": list(solution.revenue_by_prior),
        capital(words.revenue): [money(earned, unit) for earned in solution.revenue_by_prior.values()],
    }
    if scenario.radius:
        columns["At least, with doubt"] = [money(floor, unit) for floor in solution.guarantee.by_prior.tolist()]
    columns[f"Ideal {words.revenue}"] = [money(ideal, unit) for ideal in solution.ideal_by_prior.values()]
    if scenario.priors and not scenario.mixtures:
        columns["Sets the guarantee"] = ["Yes" if name in solution.binding_priors else "No" for name in scenario.names]
    if weights:
        columns["Dual weight"] = [percent(weights.get(name, 0)) for name in scenario.names]
    display.table(list(columns), zip(*columns.values(), strict=True))
    if weights:
        st.caption(f"Dual weight. {text.tip('dual weight')}")
    if len(solution.history) > 3 and scenario.objective == "revenue":
        chart = closing_chart(solution.history, solution.seconds, scenario.unit)
        display.chart(chart, "How the search closed in on the optimum", "closing")


def _wanted_method(scenario: Scenario) -> str:
    """A method that was chosen for another model is replaced by the automatic one."""
    wanted: str = st.session_state.get("method", "auto")
    return wanted if wanted in methods_for(scenario) else "auto"


def method_controls(scenario: Scenario) -> None:
    """The choices are copied out of the widgets' own state, which Streamlit clears on other pages."""
    options = ["auto", *methods_for(scenario)]
    st.session_state["method-widget"], st.session_state["time_limit-widget"] = (
        _wanted_method(scenario),
        chosen_time_limit(),
    )

    def keep(setting: str) -> None:
        st.session_state[setting] = st.session_state[f"{setting}-widget"]

    with st.container(horizontal=True, wrap=False):
        st.selectbox(
            "Method for the exact optimum",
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
        choose_method(scenario.replace(form="any"), _wanted_method(scenario))
    except InputError as problem:
        text.error(f"{problem} The automatic method is used meanwhile.")
