"""What every page begins and ends with."""

import streamlit as st

from robauction.analysis.explain.summary import describe
from robauction.problem.scenario import Scenario
from robauction.ui import navigation, state, text
from robauction.words.formatting import count, quoted
from robauction.words.vocabulary import vocabulary

MOST_WARNINGS_SHOWN = 2


def start() -> None:
    """The first call of every page.

    On a fresh server Streamlit runs a linked page without `streamlit_app.py`. The page then starts over, with the menu.
    """
    if not navigation.current.get():
        navigation.run()
        st.stop()


def heading(title: str, about_scenario: bool = False) -> None:
    """The title. With `about_scenario`, a line beside it names the current scenario, and what that rests on follows."""
    with st.container(horizontal=True, vertical_alignment="bottom", key="heading"):
        st.title(text.plain(title), anchor=False, width="content")
        if about_scenario:
            text.caption(scenario_line(state.scenario()))
    if about_scenario:
        source_notes(state.scenario())


def scenario_line(scenario: Scenario) -> str:
    return f"{state.marked(scenario).name or 'Your scenario'}: {describe(scenario)}"


def source_notes(scenario: Scenario) -> None:
    """Which bids the scenario was made from, and what their reader warned of."""
    if not (source := scenario.source):
        return
    bids = count(source.rows, "row") + (f" in {count(source.auctions, 'auction')}" if source.auctions else "")
    today = f" Today's {vocabulary(scenario).reserve}: {source.todays_reserve}." if source.todays_reserve else ""
    with st.container(key="source-notes", gap="xxsmall"):
        text.caption(f"From {quoted(source.name or 'a history')}: {bids}.{today}")
        shown, folded = source.warnings[:MOST_WARNINGS_SHOWN], source.warnings[MOST_WARNINGS_SHOWN:]
        if shown:
            text.warning(" ".join(shown))
        if folded:
            with st.expander(count(len(folded), "more warning"), type="compact"):
                text.say(" ".join(folded))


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
