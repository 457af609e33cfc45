"""The robust auction beside the familiar ones."""

from collections.abc import Callable

import streamlit as st

from robauction.analysis.amounts import rise
from robauction.analysis.compare.charts import comparison_chart, comparison_note, gains_chart
from robauction.analysis.compare.comparison import Comparison, compare, is_quick
from robauction.analysis.compare.standings import Entry
from robauction.analysis.explain.summary import chance
from robauction.problem.arrays import Floats
from robauction.solvers.solution import Solution
from robauction.ui import display, text
from robauction.ui.computing import computed, remembered
from robauction.words.formatting import money, percent

_GRID_PRICES = (
    "Grid prices: the same winner as second-price, at the highest price that keeps bids honest when values come in "
    "steps. That gain is not due to robustness. It shrinks if the steps are finer, or real values fall between them."
)
_KINDS = {
    "Second-price": "the highest bid wins and pays the next bid, or the reserve if that is higher.",
    "Posted price": "one price for everyone, and a draw among those who accept it.",
    "Myerson's": "the auction that earns most if that prior is known to be true.",
    "Regret": "how much less an auction earns than Myerson's for the true prior.",
}


def current_comparison(solution: Solution) -> Comparison:
    """With the reserve that the user typed, which is added last so that changing it costs little."""
    quick = (lambda: compare(solution)) if is_quick(solution.scenario) else None
    comparison = computed("compare", compare, solution, doing="Checking each auction", try_here=quick)
    return remembered(Comparison.with_todays_reserve, comparison, st.session_state.get("todays_reserve"))


def show(solution: Solution) -> None:
    comparison = current_comparison(solution)
    text.verdict(comparison.verdict, comparison.details)
    left, right = st.container(key="pair-compare").columns([17, 10], gap="medium")
    with left:
        display.chart(
            comparison_chart(comparison), "What each auction earns", "comparison", comparison_note(comparison)
        )
    with right:
        _reserve_control(comparison)
        display.chart(gains_chart(comparison), "Where the gain comes from", "gains", _GRID_PRICES)
    _table(comparison)


def _reserve_control(comparison: Comparison) -> None:
    values = comparison.scenario.values
    st.number_input(
        "What we do today: second-price with a reserve of",
        min_value=0.0,
        value=None,
        step=values[1] - values[0] if len(values) > 1 else 1.0,
        format="%.10g",
        placeholder="Type your reserve, or 0 for none",
        key="todays_reserve",
        persist_state="session",
    )
    if note := comparison.reserve_note:
        text.caption(note)


def _table(comparison: Comparison) -> None:
    scenario = comparison.scenario
    like = rise(0, comparison["robust"].worst_case, scenario) or scenario.scale

    def amount(number: float) -> str:
        return money(number, scenario.unit, like)

    def span(numbers: Floats, written: Callable[[float], str]) -> str:
        return " to ".join(dict.fromkeys(written(float(each)) for each in (numbers.min(), numbers.max())))

    by_prior: dict[str, tuple[Callable[[Entry], Floats], Callable[[float], str]]] = {
        "Revenue": (lambda entry: entry.revenue, amount),
        "Regret": (comparison.regret, amount),
        "Chance of a sale": (lambda entry: entry.sale_chance, percent),
        "Buyers' surplus": (lambda entry: entry.buyer_surplus, amount),
    }
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**Every figure, exact**", width="content")
        shown = st.segmented_control(
            "Figures",
            ["Summary", *by_prior],
            default="Summary",
            required=True,
            wrap=True,
            label_visibility="collapsed",
            key="compare_figures",
            persist_state="session",
        )
    if shown in by_prior:
        figures, written = by_prior[shown]
        header = ["Auction", *scenario.names]
        rows = [[entry.label, *map(written, figures(entry).tolist())] for entry in comparison.entries]
    else:
        header = ["Auction", "Guarantee", "Average", "Largest regret", "Chance of a sale", "Buyers' surplus"]
        rows = [
            [
                entry.label,
                *map(amount, (entry.worst_case, float(entry.revenue.mean()), float(comparison.regret(entry).max()))),
                span(entry.sale_chance.round(12), lambda share: chance(share, 1)),
                span(entry.buyer_surplus, amount),
            ]
            for entry in comparison.entries
        ]
    display.table(header, rows, highlight=0)
    checked = "Those marked ⚠ fail" if any(entry.failures for entry in comparison.entries) else "Every auction passes"
    meanings = " ".join(f"{term}: {meaning}" for term, meaning in _KINDS.items())
    text.caption(f"{checked} the checks of this scenario's model. Ranges run over the priors. {meanings}")
