"""Widgets that edit the current scenario.

A widget shows the scenario's value and commits in its callback, which runs before the page is drawn. A bad edit leaves
the scenario standing and the typed text in its widget, with the message beside it. An edit that only clashes with
another setting waits: one click, or a change to that setting, lets it through.
"""

import contextlib
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from robauction.analysis.explain.summary import MODEL_WORDS
from robauction.errors import CombinationError, InputError
from robauction.problem.scenario import Scenario
from robauction.ui import state, text
from robauction.words.formatting import capital, quoted

Change = Callable[[Scenario], Scenario]

# The library's messages call a setting by its key in a scenario file.
_LABELS = {"seller_value": "seller's value", "outside_price": "outside price", "todays_reserve": "today's reserve"}
_IN_A_CLASH = {
    **_LABELS,
    "quantity": "several units",
    "side": "buying",
    "turnout": "an uncertain turnout",
    "radius": "doubt",
    "mixtures": "averages of the priors",
    "regret objective": "aim of least regret",
    "share objective": "aim of the best share",
    "objective": "another aim",
    **{f"{model} model": f"{quoted(words.label)} model" for model, words in MODEL_WORDS.items()},
}


class Refusal(NamedTuple):
    """With an `offer`, the `change` only clashed with another setting."""

    message: str
    typed: Any
    instead_of: Any
    change: Change
    offer: str


def attempt(key: str, change: Change, instead_of: Any = None, gesture: str = "") -> None:
    """Apply a change to the scenario, or keep its error under `key`. `gesture` is as for `state.edit`."""
    try:
        state.edit(change(state.scenario()), gesture)
    except InputError as problem:
        offer = problem.offer if isinstance(problem, CombinationError) else ""
        _refusals()[key] = Refusal(in_page_words(problem), st.session_state.get(key), instead_of, change, offer)
        return
    _refusals().pop(key, None)
    for other, waiting in list(_refusals().items()):
        if waiting.offer:
            with contextlib.suppress(InputError):
                state.edit(waiting.change(state.scenario()))
                del _refusals()[other]


def bound(key: str, value: Any, change: Callable[[Scenario, Any], Scenario]) -> dict[str, Any]:
    """The arguments for a widget that shows `value` and commits `change(scenario, entered)`."""
    refusal = _refusals().get(key)
    if refusal and refusal.instead_of != value:  # the scenario has moved on by another route
        refusal = None
        del _refusals()[key]
    shown = refusal.typed if refusal else value
    if key not in st.session_state or st.session_state[key] != shown:
        st.session_state[key] = shown

    def commit() -> None:
        entered = st.session_state[key]
        attempt(key, lambda now: change(now, entered), value)

    return {"key": key, "on_change": commit}


def action(key: str, change: Change) -> dict[str, Any]:
    """The arguments for a button that commits `change(scenario)`. Its error lasts until the scenario changes."""
    forget_outdated(key)
    return {"key": key, "on_click": lambda: attempt(key, change, state.scenario())}


def forget_outdated(key: str) -> None:
    """For a control that holds no value, and so was refused `instead_of` the whole scenario."""
    if is_refused(key) and _refusals()[key].instead_of != state.scenario():
        del _refusals()[key]


def is_refused(key: str) -> bool:
    return key in _refusals()


def show_errors(*keys: str) -> None:
    for key in filter(is_refused, keys):
        refusal = _refusals()[key]
        text.error(refusal.message)
        if refusal.offer:
            st.button(text.plain(refusal.offer), f"{key}-offer", type="primary", on_click=_accept_offer, args=(key,))


def in_page_words(problem: InputError) -> str:
    message = str(problem)
    if isinstance(problem, CombinationError):
        reasons = re.sub(r" Set [^.]*\.", "", message)  # a button is the remedy
        worded = re.sub(rf"\b({'|'.join(_IN_A_CLASH)})\b", lambda key: _IN_A_CLASH[key[0]], reasons)
        return " ".join(map(capital, re.split(r"(?<=\.) ", worded)))
    labels = _LABELS | {"quantity": "units"}
    worded = re.sub(f"^({'|'.join(labels)})", lambda key: labels[key[0]], message)
    return capital(worded.replace(", without quotes.", "."))


def _accept_offer(key: str) -> None:
    """The refused change is made again, since the scenario may have been edited while it waited."""
    if not (refusal := _refusals().get(key)):
        return

    def nearest(now: Scenario) -> Scenario:
        try:
            return refusal.change(now)
        except CombinationError as clash:
            working: Scenario = clash.nearest
            return working

    attempt(key, nearest, refusal.instead_of)


def _refusals() -> dict[str, Refusal]:
    refusals: dict[str, Refusal] = st.session_state.setdefault(state.REFUSALS, {})
    return refusals
