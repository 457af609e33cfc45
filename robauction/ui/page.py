"""What every page begins and ends with."""

import streamlit as st

from robauction.analysis.explain.summary import describe
from robauction.problem.scenario import Scenario
from robauction.ui import navigation, state, text


def start() -> None:
    """The first call of every page.

    On a fresh server Streamlit runs a linked page without `streamlit_app.py`. The page then starts over, with the menu.
    """
    if not navigation.current.get():
        navigation.run()
        st.stop()


def heading(title: str, about_scenario: bool = False) -> None:
    """The title. With `about_scenario`, a line beside it names the current scenario."""
    with st.container(horizontal=True, vertical_alignment="bottom", key="heading"):
        st.title(text.plain(title), anchor=False, width="content")
        if about_scenario:
            current = state.scenario()
            text.caption(f"{state.marked(current).name or 'Your scenario'}: {describe(current)}")


def link(name: str, label: str | None = None, icon: str = "") -> None:
    entry = navigation.PAGES[name]
    st.page_link(
        navigation.destination(name), label=text.plain(label or entry.title), icon=f":material/{icon or entry.icon}:"
    )


def next_steps(**invitations: str) -> None:
    """Links at the foot of a page, as `page_name="Why to go there"`."""
    with st.container(horizontal=True, key="next-steps"):
        for name, invitation in invitations.items():
            link(name, invitation)


def open_in_design(scenario: Scenario, note: str = "") -> None:
    """Make the scenario current and go to Design, which shows `note`. Raises `TooLargeError` if it can't be solved."""
    state.set_scenario(scenario, note)
    st.switch_page(navigation.destination("design"))
