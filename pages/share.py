"""Keep the scenario, and send the result."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from robauction.analysis.explain import summary
from robauction.analysis.stress.findings import stress_obstacle
from robauction.solvers.simple import LOOSE_BOUND
from robauction.ui import page, state, text
from robauction.ui.advice.design_replay import real_auctions_lead
from robauction.ui.share import downloads, scenario_file
from robauction.ui.solving import current_solution
from robauction.ui.upload_notice import upload_notice
from robauction.words.vocabulary import vocabulary


def card(place: DeltaGenerator, title: str, icon: str) -> DeltaGenerator:
    box = place.container(border=True, gap="xsmall")
    box.subheader(f":material/{icon}: {title}", anchor=False)
    return box


page.start()
page.heading("Save or send this auction", about_scenario=True)
upload_notice()
answer = st.container()
left, right = st.container(key="pair-share").columns(2)
below = st.container()

# What needs no solution is drawn first: the page stops at the solve while it runs, or if it fails.
with card(right, "A link", "link"):
    scenario_file.link_card(state.scenario())
with card(right, "The scenario file", "draft"):
    scenario_file.file_card(state.scenario())
reserve = vocabulary(state.scenario()).reserve
stress = {} if stress_obstacle(state.scenario()) else {"stress": "Set the report's stress test"}
page.next_steps(compare=f"Set today's {reserve} for the report", **stress, design="Change the scenario")

with answer:
    solution = current_solution()
    if not real_auctions_lead(solution):
        # A rough bound would make a good rule look poor, and contradict the closer one on Design.
        text.verdict(summary.headline(solution), [] if LOOSE_BOUND in solution.notes else [summary.proof(solution)])
with card(left, "A report for stakeholders", "summarize"):
    downloads.report_card(solution)
with card(left, "The rule" if solution.drawn_rules else "The auction's tables", "gavel"):
    downloads.mechanism_card(solution)
with card(below, "The same in Python", "code"):
    downloads.snippet_card(solution)
