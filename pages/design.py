"""Edit the scenario and see the robust auction."""

import streamlit as st

from robauction.analysis.explain.summary import aversion_gain
from robauction.charts.priors import priors_chart
from robauction.ui import display, page, state, text
from robauction.ui.design import answer, prior_tools, proof, settings
from robauction.ui.design.prior_table import prior_table
from robauction.ui.solving import current_solution

page.start()
scenario = state.scenario()
controls, result = st.container(key="answer-first").columns([10, 19], gap="medium")

with controls, st.container(gap="xsmall"):
    settings.example_picker(scenario)
    settings.market_controls(scenario)
    editors = {
        "Priors": prior_table,
        "Shape": prior_tools.shape_controls,
        "Generate": prior_tools.generator_controls,
        "Add or rename": prior_tools.list_controls,
    }
    label, tab = display.tabs(list(editors), key="editor")
    with tab:
        editors[label](scenario)
    display.chart(priors_chart(scenario, 220), "", "priors")
    with st.expander("Name, currency and solver", key="more", on_change="rerun") as more:
        if more.open:  # hidden widgets would slow every edit
            settings.label_controls(scenario)
            proof.method_controls(scenario)
    proof.method_refusal(scenario)

with result:
    page.heading("Your robust auction", about_scenario=True)
    solution = current_solution()
    neutral = answer.neutral_counterpart(solution)
    answer.headline(solution, neutral)
    views = {
        "The auction": answer.auction_tab,
        "Revenue": answer.revenue_tab,
        "Why this rule": answer.why_tab,
        "A buyer's view": answer.buyer_tab,
        **({"What buyers fear": answer.fears_tab} if scenario.model == "averse" else {}),
        "Proof": proof.proof_tab,
    }
    label, tab = display.tabs(list(views), key="view")
    with tab:
        views[label](solution)
    if neutral:
        text.say(aversion_gain(solution, neutral))

page.next_steps(
    data="Make priors from past bids",
    compare="Is it better than what we do now?",
    lesson_truth="New to auctions? Take the course",
)
