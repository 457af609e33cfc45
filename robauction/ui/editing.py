"""Widgets that edit the current scenario.

A widget shows the scenario's value and commits in its callback, which runs before the page is drawn. A bad edit leaves
the scenario standing and the typed text in its widget, with the message beside it.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from robauction.errors import InputError
from robauction.problem.scenario import Scenario
from robauction.ui import state, text


class Refusal(NamedTuple):
    message: str
    typed: Any
    instead_of: Any


def attempt(key: str, change: Callable[[Scenario], Scenario], instead_of: Any = None, gesture: str = "") -> None:
    """Apply a change to the scenario, or keep its error under `key`. `gesture` is as for `state.edit`."""
    try:
        state.edit(change(state.scenario()), gesture)
        _refusals().pop(key, None)
    except InputError as problem:
        _refusals()[key] = Refusal(_in_page_words(str(problem)), st.session_state.get(key), instead_of)


def bound(key: str, value: Any, change: Callable[[Scenario, Any], Scenario]) -> dict[str, Any]:
    """The arguments for a widget that shows `value` and commits `change(scenario, entered)`."""
    refusal = _refusals().get(key)
    if refusal and refusal.instead_of != value:  # the scenario has moved on by another route
        refusal = None
        del _refusals()[key]
    shown = refusal.typed if refusal else value
    if key not in st.session_state or st.session_state[key] != shown:
        st.session_state[key] = shown
    return {"key": key, "on_change": lambda: attempt(key, lambda now: change(now, st.session_state[key]), value)}


def action(key: str, change: Callable[[Scenario], Scenario]) -> dict[str, Any]:
    """The arguments for a button that commits `change(scenario)`."""
    return {"key": key, "on_click": lambda: attempt(key, change, state.scenario())}


def show_errors_until_change(*keys: str) -> None:
    """For buttons and the like, which hold no refused value: the error lasts until the scenario changes."""
    for key in keys:
        if key in _refusals() and _refusals()[key].instead_of != state.scenario():
            del _refusals()[key]
    show_errors(*keys)


def show_errors(*keys: str) -> None:
    for key in keys:
        if key in _refusals():
            text.error(_refusals()[key].message)


def _in_page_words(message: str) -> str:
    """The library's messages start with a field's name in a scenario file, and allow for its being typed as JSON."""
    message = re.sub("^seller_value", "Seller's value", message).replace(", without quotes.", ".")
    return message[:1].upper() + message[1:]


def _refusals() -> dict[str, Refusal]:
    refusals: dict[str, Refusal] = st.session_state.setdefault("refusals", {})
    return refusals
