"""What more of one revenue costs in another."""

import streamlit as st

from robauction.analysis.compare import frontier_words
from robauction.analysis.compare.frontier import Frontier, View, frontier, is_quick
from robauction.analysis.compare.frontier_chart import frontier_chart
from robauction.solvers.solution import Solution
from robauction.ui import display, text
from robauction.ui.compare.side_by_side import current_comparison
from robauction.ui.computing import computed


def show(solution: Solution) -> None:
    benchmarks = current_comparison(solution).entries
    average = _frontier(solution, "average")
    by_prior = _frontier(solution, "priors") if len(solution.scenario.priors) == 2 else None
    text.verdict(
        frontier_words.verdict(average),
        [*([frontier_words.verdict(by_prior)] if by_prior else []), *frontier_words.details(average)],
    )
    left, *right = st.container(key="pair-frontier").columns(2 if by_prior else 1, gap="medium")
    with left:
        about = "Right is safer; up is richer if the priors are equally likely. Anything in the shade is beaten."
        display.chart(frontier_chart(average, benchmarks), "Safety against the average", "frontier", about)
    if by_prior:
        with right[0]:
            about = "The guarantee is the smaller of the two, so it is best where the line is nearest equal revenue."
            display.chart(frontier_chart(by_prior, benchmarks), "One prior against the other", "by-prior", about)


def _frontier(solution: Solution, view: View) -> Frontier:
    quick = (lambda: frontier(solution, view)) if is_quick(solution.scenario) else None
    return computed(f"frontier-{view}", frontier, solution, view, doing="Tracing the frontier", try_here=quick)
