"""The top of Design: what the product is for, and the ways on."""

import streamlit as st

from robauction.problem.scenario import Scenario
from robauction.ui import page
from robauction.words.vocabulary import vocabulary


def purpose(scenario: Scenario) -> None:
    words = vocabulary(scenario)
    unknown = "suppliers' costs" if words.buying else "what buyers will pay"
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute", key="purpose"):
        st.title(f"The best auction when you are unsure of {unknown}", anchor=False, width="content")
        with st.container(horizontal=True, width="content", gap="xsmall", key="ways-on"):
            page.link("tour", "Try the tour")
            page.link("data", "Bring your bids")
            page.link("lesson_truth", "Learn", icon="school")
