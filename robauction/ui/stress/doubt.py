"""The share of bidders that the stress test doubts. It is kept in the address, so a reload or a link keeps it too."""

import streamlit as st

from robauction.analysis.stress.findings import default_radius
from robauction.problem.scenario import Scenario
from robauction.ui import state

QUERY_KEY = "doubt"


def chosen_radius(scenario: Scenario) -> float:
    """The share on the slider. It is reset whenever the scenario's own radius changes."""
    if "stress_choice" not in st.session_state:  # as for the scenario, the address is read only once
        st.session_state.stress_choice = (scenario.radius, _from_address())
    under, chosen = st.session_state.stress_choice
    return default_radius(scenario) if chosen is None or under != scenario.radius else float(chosen)


def choose(radius: float) -> None:
    st.session_state.stress_choice = (state.scenario().radius, round(radius, 4))


def query(scenario: Scenario) -> dict[str, str]:
    """What an address needs in order to keep the share, which is nothing if it is the usual one."""
    radius = chosen_radius(scenario)
    return {} if radius == default_radius(scenario) else {QUERY_KEY: f"{radius:g}"}


def keep_in_address() -> None:
    state.write_to_address(QUERY_KEY, query(state.scenario()).get(QUERY_KEY))


def _from_address() -> float | None:
    """None if the address has no share, or a damaged one. The slider then shows the usual share."""
    try:
        radius = float(st.query_params.get(QUERY_KEY, ""))
    except ValueError:
        return None
    return round(radius, 4) + 0.0 if 0 <= radius <= 1 else None
