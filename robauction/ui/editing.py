"""Widgets that edit the current scenario.

A widget shows the scenario's value and commits in its callback, which runs before the page is drawn. A bad edit changes
nothing: the typed text stays in its widget, with the error beside it.
"""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import streamlit as st

from robauction.errors import CombinationError, InputError, TooLargeError
from robauction.problem.scenario import Scenario
from robauction.ui import state, text
from robauction.words.formatting import capital

Change = Callable[[Scenario], Scenario]

# The library's messages call a setting by its key in a scenario file.
_LABELS = {
    "seller_value": "seller's value",
    "outside_price": "outside price",
    "todays_reserve": "today's reserve",
    "quantity": "units",
    "requirements: budget": "the budget",
}


class Refusal(NamedTuple):
    """An edit that was not applied. `instead_of` is what the widget showed before, or else the whole scenario."""

    problem: InputError
    typed: Any
    instead_of: Any
    change: Change

    @property
    def is_still_shown(self) -> bool:
        """Whether the widget goes on showing the refused value. A button or a drag has no value to show."""
        return not isinstance(self.instead_of, Scenario)


def attempt(key: str, change: Change, instead_of: Any = None, gesture: str = "") -> None:
    """Apply a change to the scenario, or keep its error under `key`. `gesture` is as for `state.edit`."""
    if not _apply(key, change, instead_of, gesture):
        return
    # An edit that made the scenario too large may fit now that something else has changed.
    for other, refusal in list(_refusals().items()):
        if refusal.is_still_shown and isinstance(refusal.problem, TooLargeError):
            _apply(other, refusal.change, refusal.instead_of)


def _apply(key: str, change: Change, instead_of: Any, gesture: str = "") -> bool:
    earlier = _refusals().pop(key, None)
    try:
        state.edit(change(state.scenario()), gesture)
    except CombinationError:
        return False  # Only a widget that is about to be disabled can cause this, and the page then gives the reason.
    except InputError as problem:
        typed = earlier.typed if earlier and earlier.change is change else st.session_state.get(key)
        _refusals()[key] = Refusal(problem, typed, instead_of, change)
        return False
    return True


def bound(key: str, value: Any, change: Callable[[Scenario, Any], Scenario]) -> dict[str, Any]:
    """The arguments for a widget that shows `value` and commits `change(scenario, entered)`."""
    refusal = _refusals().get(key)
    if refusal and refusal.instead_of != value:  # the setting has since been changed in another way
        refusal = None
        del _refusals()[key]
    shown = refusal.typed if refusal else value
    if key not in st.session_state or st.session_state[key] != shown:
        st.session_state[key] = shown

    def commit() -> None:
        entered = st.session_state[key]
        attempt(key, lambda now: change(now, entered), value)

    # Streamlit sends a value set by us only once. With `persist_state`, it is sent until the browser has drawn the
    # widget. Otherwise a widget whose script loads late would start at zero, and report that as an edit.
    return {"key": key, "on_change": commit, "persist_state": "page"}


def menu(
    key: str, labels: Mapping[Any, str], value: Any, change: Callable[[Scenario, Any], Scenario]
) -> dict[str, Any]:
    """The same as `bound`, for a select box whose options are the keys of `labels`.

    The browser remembers a choice by its label, and labels change: "revenue" becomes "saving" in a tender. So the
    choice is sent again on every run, and a label that no longer exists is ignored.
    """
    arguments = bound(key, value, lambda now, chosen: change(now, chosen) if chosen in labels else now)
    st.session_state[key] = st.session_state[key]
    return arguments | {"options": list(labels), "format_func": labels.__getitem__, "filter_mode": None}


def action(key: str, change: Change) -> dict[str, Any]:
    """The arguments for a button that commits `change(scenario)`. Its error lasts until the scenario changes."""
    forget_outdated(key)
    return {"key": key, "on_click": lambda: attempt(key, change, state.scenario())}


def forget_outdated(key: str) -> None:
    """Drop the error of a button or a drag once the scenario has changed."""
    if key in _refusals() and _refusals()[key].instead_of != state.scenario():
        del _refusals()[key]


def show_errors(*keys: str) -> None:
    """Show why the last edit in each of these widgets was refused, if it was."""
    for key in keys:
        if not (refusal := _refusals().get(key)):
            continue
        if refusal.is_still_shown:
            show_unapplied(key, in_page_words(refusal.problem))
        else:
            text.error(in_page_words(refusal.problem))


def show_unapplied(key: str, message: str) -> None:
    """The error of an entry that the result does not reflect. While it is shown, Design's styles dim the result."""
    with st.container(key=f"unapplied-{key}"):
        text.error(f"{message} The result shown is from before this edit.")


def in_page_words(problem: InputError) -> str:
    """The library's message, with a setting called by its label on the page."""
    worded = re.sub(f"^({'|'.join(_LABELS)})", lambda key: _LABELS[key[0]], str(problem))
    return capital(worded.replace(", without quotes.", "."))


def _refusals() -> dict[str, Refusal]:
    refusals: dict[str, Refusal] = st.session_state.setdefault(state.REFUSALS, {})
    return refusals
