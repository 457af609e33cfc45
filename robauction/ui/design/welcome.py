"""The top of Design: what the product is for, two links for newcomers, and the menu of examples."""

import streamlit as st

from robauction.priors.gallery import EXAMPLES
from robauction.problem.scenario import Scenario
from robauction.ui import page, state, text
from robauction.ui.data.current_file import use_my_file, waiting_upload
from robauction.ui.design.drag import can_overlay
from robauction.words.formatting import quoted, shortened
from robauction.words.vocabulary import vocabulary


def purpose(scenario: Scenario) -> None:
    unknown = "what suppliers will charge" if vocabulary(scenario).buying else "what buyers will pay"
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute", key="purpose"):
        st.title(f"The best auction when you are unsure {unknown}", anchor=False, width="content")
        with st.container(horizontal=True, width="content", gap="xsmall", key="ways-on"):
            page.link("tour", "Take the tour")
            page.link("data", "Use your own bids")


def upload_hint() -> None:
    """Someone who has uploaded a file and then picks Design in the menu expects to see that file."""
    if name := waiting_upload():
        with st.container(horizontal=True, vertical_alignment="center"):
            text.note(f"This page does not use your file {quoted(shortened(name, 60))} yet.")
            if st.button("Use my file", "open-upload", type="primary"):
                use_my_file()


def story(scenario: Scenario) -> None:
    """A line about the scenario, or about the pinned one."""
    current, pinned = state.example_key(scenario), state.pinned()
    with st.container(key="example-note", gap="xxsmall"):
        if note := state.note():
            text.note(note)
        elif pinned == scenario.replace(form="any"):
            text.caption("This scenario is pinned. Change anything, and it stays in the charts as faint lines.")
        elif pinned and not can_overlay(scenario):
            text.caption("The pinned scenario is measured in another way, so the two cannot be compared in one chart.")
        elif pinned:
            text.caption(f"Pinned: {page.scenario_line(pinned)}.")
        else:
            text.caption(EXAMPLES[current].shows if current else page.scenario_line(scenario))


def example_list(scenario: Scenario) -> None:
    current = state.example_key(scenario)

    def open_chosen() -> None:
        if key := st.session_state.example:
            state.set_scenario(EXAMPLES[key].as_opened)

    if st.session_state.get("example", "") != current:
        st.session_state.example = current
    st.selectbox(
        "Example",
        list(EXAMPLES),
        index=None,
        format_func=lambda key: EXAMPLES[key].label,
        placeholder="Open an example",
        label_visibility="collapsed",
        filter_mode=None,
        key="example",
        persist_state="page",
        on_change=open_chosen,
    )
