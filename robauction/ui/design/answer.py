"""The answer in words and figures, and the charts behind it."""

import streamlit as st

from robauction.analysis.explain import heatmaps, summary
from robauction.analysis.explain.charts import interim_allocation_chart, interim_payment_chart, revenue_chart
from robauction.analysis.explain.rule import rule_in_words
from robauction.charts.priors import virtual_values_chart
from robauction.paper.theorems import diagnose
from robauction.solvers.solution import Solution
from robauction.ui import display, page, text
from robauction.ui.computing import remembered
from robauction.ui.solving import solution_of
from robauction.words.formatting import money


def neutral_counterpart(solution: Solution) -> Solution | None:
    """For averse buyers, the same scenario with neutral ones."""
    scenario = solution.scenario
    return solution_of(scenario.replace(model="neutral"), "neutral") if scenario.model == "averse" else None


def headline(solution: Solution, neutral: Solution | None) -> None:
    text.verdict(summary.headline(solution), remembered(rule_in_words, solution))
    figures = summary.headline_figures(solution)
    if neutral:
        figures.insert(
            1,
            summary.Figure(
                "With neutral buyers", money(neutral.worst_case_revenue, solution.scenario.unit), "neutral buyer"
            ),
        )
    display.figures(*figures)
    if solution.status != "optimal":
        text.note(" ".join([summary.proof(solution), *solution.notes]))
    if surprises := summary.surprises(solution.verification):
        remedy = "The “Always truthful” model rules that out."
        text.warning(
            " ".join([*surprises[:1], *[remedy] * (not solution.verification.dominant_truthful), *surprises[1:]])
        )


def auction_tab(solution: Solution) -> None:
    left, right = st.container(key="pair-auction").columns(2)
    with left:
        display.chart(heatmaps.allocation_chart(solution), "Chance of winning", "allocation")
    with right:
        display.chart(heatmaps.payment_chart(solution), heatmaps.payment_title(solution), "payment")
    text.caption(heatmaps.reading_note(solution.scenario))


def revenue_tab(solution: Solution) -> None:
    about = "Solid bars are the binding priors: no auction can raise all of them at once."
    proved = solution.status == "optimal"
    display.chart(revenue_chart(solution), "Revenue under each prior", "revenue", about if proved else "")


def why_tab(solution: Solution) -> None:
    about = (
        "Selling pays where a prior's line is above zero, so its best reserve (◆) is where the line gets there. "
        "Lines are ironed; rings show the raw figures where ironing moved them."
    )
    display.chart(virtual_values_chart(solution.scenario, 300), "What a sale adds to revenue", "virtual", about)
    diagnosis = remembered(diagnose, solution.scenario)
    case = f"{diagnosis.case} applies." if diagnosis.case else "No closed form applies."
    st.markdown(f"**{case}** {text.plain(diagnosis.explanation)}")
    if diagnosis.run:
        page.link("algorithm1", "Watch Algorithm 1 build this auction")


def buyer_tab(solution: Solution) -> None:
    left, right = st.container(key="pair-interim").columns(2)
    with left:
        display.chart(interim_allocation_chart(solution), "How often each bid wins", "interim-allocation")
    with right:
        display.chart(interim_payment_chart(solution), "What each bid pays on average", "interim-payment")
    text.caption("Averaged over the rivals' bids under each prior: the interim rule, A_f and P_f in the paper.")


def fears_tab(solution: Solution) -> None:
    about = "A buyer judges each bid by the prior that makes it pay least. The diagonal is honest bidding."
    display.chart(heatmaps.fears_chart(solution), "The prior that each buyer fears", "fears", about)
