"""The comparison again, for other numbers of buyers and other amounts of doubt."""

import streamlit as st

from robauction.analysis.compare import sweep_words
from robauction.analysis.compare.sweep_charts import guarantees_chart, lead_chart
from robauction.analysis.compare.sweeps import Sweep, sweep_buyers, sweep_doubt
from robauction.solvers.solution import Solution
from robauction.ui import display
from robauction.ui.compare import views
from robauction.ui.computing import computed
from robauction.words.vocabulary import vocabulary


def show_buyers(solution: Solution) -> None:
    doing = f"Solving for each number of {vocabulary(solution.scenario).bidders}"
    _show(computed("sweep-buyers", sweep_buyers, solution, doing=doing), "What each auction guarantees")


def show_doubt(solution: Solution) -> None:
    sweep = computed("sweep-doubt", sweep_doubt, solution, doing="Solving for each amount of doubt")
    _show(sweep, "What doubt costs")


def _show(sweep: Sweep, title: str) -> None:
    views.answer(sweep.scenario, sweep_words.verdict(sweep), sweep_words.details(sweep))
    left, right = st.container(key="pair-sweep").columns(2, gap="medium")
    with left:
        display.chart(guarantees_chart(sweep), title, "guarantees", sweep_words.note(sweep))
    with right:
        about = "The gaps between those lines, enlarged. Where a line lies at zero, that auction does as well."
        display.chart(lead_chart(sweep), "The robust auction's lead over each", "advantage", about)
