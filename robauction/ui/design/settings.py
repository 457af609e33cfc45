"""The controls for everything in a scenario except its priors."""

from dataclasses import replace
from typing import Any

import streamlit as st

from robauction.analysis.explain.summary import MODEL_WORDS
from robauction.priors.grid import grid_text, parse_grid, regridded
from robauction.problem.combinations import NEEDS_ANOTHER_MODEL, obstacle
from robauction.problem.fields import LONGEST_LIST
from robauction.problem.scenario import OBJECTIVES, Scenario
from robauction.ui import state, text
from robauction.ui.data.current_file import read_again
from robauction.ui.design import proof
from robauction.ui.editing import action, bound, menu, show_errors
from robauction.words.formatting import capital
from robauction.words.vocabulary import vocabulary

NARROW = 130  # pixels, for the number at the end of a row
USUAL_DOUBT = 50.0  # percent: where the slider ends, unless the scenario has more
SPREAD = (
    "The priors were adapted to the new values by estimate, because the bids are no longer here. To count the bids "
    "again, upload the file on Your data."
)
_SIDES = {"sell": "Selling: the highest bid wins", "buy": "Buying: the lowest bid wins"}


def main_settings(scenario: Scenario) -> None:
    """The two numbers that everyone sets: how many bid, and what happens if nobody wins."""
    words = vocabulary(scenario)
    bidders = capital(words.bidders) if scenario.turnouts is None else f"{capital(words.bidders)}, at most"
    fallback = "outside_price" if words.buying else "seller_value"
    with st.container(horizontal=True, wrap=False):
        st.number_input(bidders, step=1, **_setting(scenario, "buyers"))
        st.number_input(
            capital(words.fallback),
            step=scenario.values[1] - scenario.values[0] if len(scenario.values) > 1 else 1.0,
            format="%g",
            help=text.tip(words.fallback),
            **_setting(scenario, fallback),
        )
    show_errors("buyers", fallback)


def more_settings(scenario: Scenario) -> None:
    """All the rest. A setting that cannot go with the others is disabled, and a caption gives the reason."""
    _values(scenario)
    _model(scenario)
    _side_and_units(scenario)
    _turnout(scenario)
    _aim(scenario)
    _doubt(scenario)
    _mixtures(scenario)
    _name_and_currency(scenario)
    proof.method_controls(scenario)


def _setting(scenario: Scenario, key: str) -> dict[str, Any]:
    """The arguments for a widget that shows one of the scenario's keys as it is."""
    return bound(key, getattr(scenario, key), lambda now, entered: now.replace(**{key: entered}))


def _menu_of(scenario: Scenario, key: str, labels: dict[str, str]) -> dict[str, Any]:
    return menu(key, labels, getattr(scenario, key), lambda now, chosen: now.replace(**{key: chosen}))


def _is_blocked(scenario: Scenario, key: str) -> bool:
    return bool(obstacle(scenario, key))


def _say_why_blocked(scenario: Scenario, key: str) -> None:
    """For the aim, doubt and mixtures. If the model is the obstacle, `_model` has already said so."""
    if (reason := obstacle(scenario, key)) and reason != NEEDS_ANOTHER_MODEL:
        text.caption(reason)


def _on_new_values(scenario: Scenario, typed: str) -> Scenario:
    """Priors made from bids are counted again if the bids are still here. Other priors are adapted."""
    values = parse_grid(typed)
    if values == scenario.values:
        return scenario
    return read_again(scenario, values) or state.warned(regridded(scenario, values), SPREAD)


def _values(scenario: Scenario) -> None:
    words = vocabulary(scenario)
    meaning = "What the work might cost a supplier" if words.buying else "The amounts a buyer might be willing to pay"
    about = f"{meaning}: a list like `1, 2, 5`, or `FIRST:LAST:STEP` like `0:100:5`."
    st.text_input(capital(words.values), help=about, **bound("values", grid_text(scenario.values), _on_new_values))
    show_errors("values")


def _model(scenario: Scenario) -> None:
    labels, in_use = {model: each.label for model, each in MODEL_WORDS.items()}, obstacle(scenario, "neutral")
    st.selectbox("Model", help=text.model_help(), disabled=bool(in_use), **_menu_of(scenario, "model", labels))
    if in_use:
        text.caption(in_use)
    if scenario.model == "averse":
        st.toggle("Allow rebates", help=text.tip("rebates"), **_setting(scenario, "rebates"))
    if scenario.model != "dominant":
        text.caption("The grey settings below are not available, because they need the “Always truthful” model.")
        switch = action("always-truthful", lambda now: now.replace(model="dominant"))
        st.button("Switch to “Always truthful”", **switch)
    show_errors("model", "rebates", "always-truthful")


def _side_and_units(scenario: Scenario) -> None:
    def change_side(now: Scenario, side: str) -> Scenario:
        """A tender starts with its top cost as the outside price."""
        if side == now.side:
            return now
        return now.replace(side=side, outside_price=now.values[-1] if side == "buy" else None)

    with st.container(horizontal=True, wrap=False):
        st.selectbox(
            "You are", disabled=_is_blocked(scenario, "side"), **menu("side", _SIDES, scenario.side, change_side)
        )
        st.number_input(
            "Units",
            step=1,
            help=f"How many identical units there are. Each {vocabulary(scenario).bidder} can win one.",
            width=NARROW,
            disabled=_is_blocked(scenario, "quantity"),
            **_setting(scenario, "quantity"),
        )
    show_errors("side", "quantity")


def _turnout(scenario: Scenario) -> None:
    def change(now: Scenario, uncertain: bool) -> Scenario:
        """At first every number of bidders from one up is equally likely."""
        weights = [int(now.buyers == 1), *[1] * min(now.buyers, LONGEST_LIST)] if uncertain else None
        return now.replace(priors=[replace(prior, turnout=weights) for prior in now.priors])

    st.toggle(
        f"The number of {vocabulary(scenario).bidders} is uncertain",
        help=text.tip("turnout"),
        disabled=_is_blocked(scenario, "turnout"),
        **bound("turnout", scenario.turnouts is not None, change),
    )
    if scenario.turnouts is not None:
        text.caption("Set the chance of each number under “Edit the priors”, on the Turnout tab.")
    show_errors("turnout")


def _aim(scenario: Scenario) -> None:
    aims = {aim: capital(replace(vocabulary(scenario), objective=aim).aim) for aim in OBJECTIVES}
    blocked = _is_blocked(scenario, "objective")
    st.selectbox("Aim", help=text.tip("aim"), disabled=blocked, **_menu_of(scenario, "objective", aims))
    _say_why_blocked(scenario, "objective")
    show_errors("objective")


def _doubt(scenario: Scenario) -> None:
    shown = round(100 * scenario.radius, 6)
    radius = bound("radius", shown, lambda now, percent: now.replace(radius=round(percent / 100, 8)))
    label = text.plain(f"Doubt: {vocabulary(scenario).doubt(st.session_state.radius / 100)}")
    most = USUAL_DOUBT if max(shown, st.session_state.radius) <= USUAL_DOUBT else 100.0
    blocked = _is_blocked(scenario, "radius")
    st.slider(label, 0.0, most, step=1.0, format="%g%%", help=text.tip("doubt"), disabled=blocked, **radius)
    _say_why_blocked(scenario, "radius")
    show_errors("radius")


def _mixtures(scenario: Scenario) -> None:
    label, blocked = "Cover every mixture of the priors", _is_blocked(scenario, "mixtures")
    st.toggle(label, help=text.tip("mixture"), disabled=blocked, **_setting(scenario, "mixtures"))
    _say_why_blocked(scenario, "mixtures")
    show_errors("mixtures")


def _name_and_currency(scenario: Scenario) -> None:
    with st.container(horizontal=True, wrap=False):
        st.text_input("Name of the scenario", **_setting(scenario, "name"))
        st.text_input("Currency", placeholder="$, €, GBP", width=NARROW, **_setting(scenario, "unit"))
    show_errors("name", "unit")
