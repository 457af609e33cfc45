"""The designed auction beside the few that a seller would consider."""

import streamlit as st

from robauction.analysis.compare import tables, verdicts, words
from robauction.analysis.compare.charts import comparison_chart, comparison_note
from robauction.analysis.compare.comparison import Comparison, compare, compare_briefly, is_quick
from robauction.analysis.explain.choices import form_titles
from robauction.solvers.solution import Solution
from robauction.ui import display, page, text
from robauction.ui.compare import views
from robauction.ui.computing import computed
from robauction.ui.editing import bound, show_errors
from robauction.words.formatting import capital, quoted
from robauction.words.vocabulary import vocabulary


def current_comparison(solution: Solution) -> Comparison:
    quick = (lambda: compare_briefly(solution)) if is_quick(solution.scenario) else None
    return computed("compare", compare_briefly, solution, doing="Checking each auction", try_here=quick)


def show(solution: Solution) -> None:
    comparison, scenario = current_comparison(solution), solution.scenario
    views.answer(scenario, comparison.verdict, [*verdicts.reasons(comparison), *verdicts.cautions(comparison)])
    left, right = st.container(key="pair-compare").columns([3, 2], gap="medium")
    with left:
        title = words.chart_title(scenario)
        display.chart(comparison_chart(comparison), title, "comparison", comparison_note(comparison))
    with right:
        _todays_reserve(comparison)
        chosen = f"The auction that you chose on Design, {quoted(form_titles(scenario)[scenario.form])}."
        meanings = ({capital(words.designed(scenario)): chosen} | words.meanings(comparison)).items()
        st.caption("\n\n".join(f"**{text.plain(rival)}:** {text.plain(meaning)}" for rival, meaning in meanings))
        if not scenario.source:
            text.caption(words.first_price_note(scenario))
    if scenario.priors:
        more = st.expander("More auctions and figures", key="compare_more", on_change="rerun")
        if more.open:
            with more:
                _table(computed("compare-all", compare, solution, doing="Checking each auction"))


def _todays_reserve(comparison: Comparison) -> None:
    scenario, w = comparison.scenario, vocabulary(comparison.scenario)
    # A history records its own reserve, which the replay above uses. A different reserve here would contradict it.
    if not scenario.source:
        st.number_input(
            f"Compare with the {w.reserve} that you use today",
            min_value=0.0,
            value=None,
            step=scenario.values[1] - scenario.values[0] if len(scenario.values) > 1 else 1.0,
            format="%.10g",
            placeholder=f"Type your {w.reserve}{'' if w.buying else ', or 0 for none'}",
            **bound("compare_reserve", scenario.todays_reserve, lambda now, typed: now.replace(todays_reserve=typed)),
        )
        show_errors("compare_reserve")
    if note := comparison.reserve_note:
        text.caption(note)
    if scenario.source and scenario.todays_reserve is not None:
        page.link("data", f"Change today's {w.reserve} with your data")


def _table(comparison: Comparison) -> None:
    yours = [comparison["robust"] in group for group in tables.table_groups(comparison)].index(True)
    display.table(*tables.table(comparison), highlight=yours)
    text.say(" ".join([verdicts.price_of_robustness(comparison), *verdicts.insurance(comparison)]))
    text.caption(tables.table_note(comparison))
