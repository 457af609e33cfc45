"""The three aims side by side, and the trade-off between the guarantee and the average."""

import streamlit as st

from robauction.analysis.compare import aim_words, frontier_words
from robauction.analysis.compare.aim_chart import aims_chart
from robauction.analysis.compare.aims import compare_aims
from robauction.analysis.compare.frontier import View, frontier, frontier_obstacle, is_quick
from robauction.analysis.compare.frontier_chart import frontier_chart
from robauction.solvers.solution import Solution
from robauction.ui import display, text
from robauction.ui.compare import views
from robauction.ui.compare.side_by_side import current_comparison
from robauction.ui.computing import computed

_VIEWS: dict[View, str] = {"average": "Guarantee against average", "priors": "One prior against the other"}


def show(solution: Solution) -> None:
    scenario = solution.scenario
    quick = (lambda: compare_aims(solution)) if is_quick(solution.scenario) else None
    aims = computed("aims", compare_aims, solution, doing="Solving for each aim", try_here=quick)
    views.answer(solution.scenario, aim_words.verdict(aims), aim_words.details(aims))
    left, right = st.container(key="pair-frontier").columns(2, gap="medium")
    with left:
        st.markdown("**The best auction for each aim**")
        yours = [solution.scenario.objective in group for group in aims.tied()].index(True)
        display.table(*aim_words.table(aims), highlight=yours)
        text.caption("To change your aim, open More settings on Design.")
    with right:
        if scenario.form == "any" and not frontier_obstacle(scenario):
            _frontier(solution)
        else:  # the frontier is made of exact optima, which a user who chose a simple rule would not run
            display.chart(aims_chart(aims), "How near each auction comes to the ideal", "aims", "Each dot is a prior.")


def _frontier(solution: Solution) -> None:
    has_choice = len(solution.scenario.priors) == 2
    view: View = _chosen_view() if has_choice else "average"
    quick = (lambda: frontier(solution, view)) if is_quick(solution.scenario) else None
    found = computed("frontier", frontier, solution, view, doing="Tracing the frontier", try_here=quick)
    figure = frontier_chart(found, current_comparison(solution).entries, 360)
    about = " ".join([frontier_words.verdict(found), *frontier_words.details(found)])
    display.chart(figure, "" if has_choice else _VIEWS[view], "frontier", about)


def _chosen_view() -> View:
    chosen = st.segmented_control(
        "Trade-off",
        list(_VIEWS),
        default="average",
        format_func=_VIEWS.__getitem__,
        required=True,
        wrap=True,
        label_visibility="collapsed",
        key="compare_frontier",
        persist_state="session",
    )
    return chosen or "average"
