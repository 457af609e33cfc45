"""The comparison again, for other numbers of buyers and other amounts of ambiguity."""

import streamlit as st

from robauction.analysis.compare import sweep_words
from robauction.analysis.compare.sweep_charts import guarantees_chart, lead_chart
from robauction.analysis.compare.sweeps import Sweep, sweep_ambiguity, sweep_buyers
from robauction.solvers.solution import Solution
from robauction.ui import display, text
from robauction.ui.computing import computed


def show_buyers(solution: Solution) -> None:
    sweep = computed("sweep-buyers", sweep_buyers, solution, doing="Solving for each number of buyers")
    _show(sweep, "Every auction is designed afresh for each number of buyers. The upright line is your scenario.")


def show_ambiguity(solution: Solution) -> None:
    sweep = computed("sweep-ambiguity", sweep_ambiguity, solution, doing="Solving for each amount of ambiguity")
    _show(sweep, "At 0% every prior equals their average; at 150% they lie half as far again from it as listed.")


def _show(sweep: Sweep, about: str) -> None:
    text.verdict(sweep_words.verdict(sweep), sweep_words.details(sweep))
    left, right = st.container(key="pair-sweep").columns(2, gap="medium")
    with left:
        display.chart(guarantees_chart(sweep), "What each auction guarantees", "guarantees", about)
    with right:
        gap = "The distance up to the robust auction. Grid prices are second-price with the gain from the grid added."
        display.chart(lead_chart(sweep), "The robust auction's lead over each", "lead", gap)
