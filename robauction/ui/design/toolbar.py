"""The row of controls above the charts, and the side panel that two of its buttons open."""

import streamlit as st

from robauction.problem.scenario import Scenario
from robauction.ui import display, state
from robauction.ui.design import facts_editor, new_market, prior_tools, settings, welcome
from robauction.ui.design.prior_table import prior_table, turnout_table

# Each is the key under which the session remembers that its panel is open.
EDITOR, SETTINGS = "edit-priors", "more"


def show(scenario: Scenario) -> None:
    with st.container(key="design-toolbar", horizontal=True, gap="xsmall"):
        with st.container(key="design-start", horizontal=True, wrap=False, width="content", gap="xsmall"):
            welcome.example_list(scenario)
            new_market.start_button()
        with st.container(key="design-numbers", width="content", gap="xsmall"):
            settings.main_settings(scenario)
        with st.container(key="design-panels", horizontal=True, width="content", gap="xsmall"):
            _panel_button(EDITOR, "Edit the facts" if scenario.facts else "Edit the priors", "edit")
            _panel_button(SETTINGS, "More settings", "tune")
        with st.container(key="design-history", horizontal=True, wrap=False, width="content", gap="xsmall"):
            st.button("Undo", icon=":material/undo:", key="undo", on_click=state.undo, disabled=not state.can_undo())
            _pin_buttons()


def side_panel(scenario: Scenario) -> None:
    """Only an open panel is drawn, because hidden widgets would slow every drag."""
    for key, draw in ((EDITOR, _prior_editors), (SETTINGS, settings.more_settings)):
        if st.session_state.get(key):
            with st.container(key=f"panel-{key}", gap="xsmall"):
                draw(scenario)


def _panel_button(key: str, label: str, icon: str) -> None:
    is_open = bool(st.session_state.get(key))
    st.button(
        label,
        key=f"open-{key}",
        icon=f":material/{'close' if is_open else icon}:",
        type="primary" if is_open else "secondary",
        on_click=lambda: st.session_state.update({EDITOR: False, SETTINGS: False, key: not is_open}),
    )


def _pin_buttons() -> None:
    if state.pinned() is None:
        about = "Keep this scenario in the charts as faint lines, to compare your changes with."
        st.button("Pin", icon=":material/keep:", key="pin", on_click=state.pin, help=about)
        return
    about = "Make the pinned scenario the current one, and pin this one."
    st.button("Swap", icon=":material/swap_horiz:", key="swap", on_click=state.swap, help=about)
    st.button("Unpin", icon=":material/keep_off:", key="unpin", on_click=state.unpin)


def _prior_editors(scenario: Scenario) -> None:
    editors = {
        "Table": prior_table,
        "Turnout": turnout_table,
        "Shape": prior_tools.shape_controls,
        "Generate": prior_tools.generator_controls,
        "Add or rename": prior_tools.list_controls,
    }
    if scenario.turnouts is None:
        del editors["Turnout"]
    if scenario.facts:
        editors = {"Facts": facts_editor.show} | (editors if scenario.priors else {"Priors": prior_table})
    label, tab = display.tabs(list(editors), key="editor")
    with tab, st.container(gap="xsmall"):
        editors[label](scenario)
