"""The one current scenario, and the one that is pinned for comparison.

Each lives in the session, so it survives page changes, and is copied into the address, so it survives a reload or a
restart of the server. The address is read only when a session starts: a browser can send an outdated one at any time.
"""

from dataclasses import replace

import numpy as np
import streamlit as st

from robauction.errors import InputError, TooLargeError
from robauction.files import share
from robauction.priors.gallery import EXAMPLES, OPENING
from robauction.problem.scenario import Scenario
from robauction.rules.requirements import form_obstacle
from robauction.solvers.dispatch import choose_method
from robauction.ui import text

UNDO_DEPTH = 30
PIN_KEY = "pin"  # in the address
EDITED = " (edited)"
BY_HAND = "The priors have been changed by hand since they were made from these bids."
REFUSALS = "refusals"  # where `editing` keeps the edits that it refused
_EXAMPLE_KEYS = {example.scenario.name: key for key, example in EXAMPLES.items()}


def scenario() -> Scenario:
    if "scenario" not in st.session_state:
        st.session_state.scenario = _from_address()
    current: Scenario = st.session_state.scenario
    return current


def set_scenario(new: Scenario, note: str = "") -> None:
    """Make `new` the current scenario. Design shows `note` until the scenario is edited.

    Raises `TooLargeError`, and changes nothing, if it could not be solved.
    """
    _make_current(new)
    _forget_unfinished_edits()
    st.session_state.scenario_note = (new, note)


def edit(changed: Scenario, gesture: str = "") -> None:
    """Like `set_scenario`, for a change to the current one. Edits in a row with one `gesture` are one step for Undo."""
    before, continues = scenario(), bool(gesture) and gesture == st.session_state.get("gesture")
    same_priors = np.array_equal(changed.group_probabilities, before.group_probabilities)
    if changed.values == before.values and not same_priors:
        changed = warned(changed, BY_HAND)
    _make_current(marked(changed), undoable=not continues)
    if scenario() != before:
        st.session_state.gesture = gesture


def example_key(given: Scenario) -> str | None:
    """Which example this is, if any. Choosing a form or entering today's reserve leaves it the same example."""
    key = _EXAMPLE_KEYS.get(given.name)
    if key is None:
        return None
    original = EXAMPLES[key].scenario
    return key if given.replace(todays_reserve=original.todays_reserve, form=original.form) == original else None


def marked(given: Scenario) -> Scenario:
    """A changed example says so in its name, and stops saying so if it is changed back."""
    name = given.name.removesuffix(EDITED)
    if name not in _EXAMPLE_KEYS:
        return given
    unmarked = given.replace(name=name)
    return unmarked if example_key(unmarked) else given.replace(name=name + EDITED)


def warned(given: Scenario, warning: str) -> Scenario:
    """Add a warning to a scenario that was made from real bids. Any other scenario is returned unchanged."""
    if not given.source or warning in given.source.warnings:
        return given
    return given.replace(source=replace(given.source, warnings=(warning, *given.source.warnings)))


def note() -> str:
    """What was said about the current scenario when it was opened."""
    about, said = st.session_state.get("scenario_note", (None, ""))
    return str(said) if about == scenario() else ""


def can_undo() -> bool:
    return bool(st.session_state.get("earlier"))


def undo() -> None:
    if can_undo():
        st.session_state.scenario = st.session_state.earlier.pop()
        _forget_unfinished_edits()


def pinned() -> Scenario | None:
    """It is always compared in the current scenario's form, so its own form is "any"."""
    if "pinned" not in st.session_state:
        st.session_state.pinned = _pin_from_address()
    kept: Scenario | None = st.session_state.pinned
    return kept


def pin() -> None:
    st.session_state.pinned = scenario().replace(form="any")


def unpin() -> None:
    st.session_state.pinned = None


def swap() -> None:
    """Make the pinned scenario the current one, and pin the current one. The form stays as chosen."""
    if kept := pinned():
        pin()
        # Undo must not bring back what is now pinned, which would lose the other scenario.
        st.session_state.earlier = []
        _make_current(kept.replace(form=scenario().form), undoable=False)
        _forget_unfinished_edits()


def keep_in_address() -> None:
    """Rewrite the address from the two scenarios, and say so if either direction failed."""
    current, kept = scenario(), pinned()
    if "link_error" in st.session_state:
        text.error(f"{st.session_state.link_error} The opening example is shown instead.")
    if st.session_state.pop("pin_error", False):
        text.warning("The pinned scenario in this link is damaged or too large, so nothing is pinned.")
    token = "" if current == OPENING else _token(share.QUERY_KEY, current)
    pin_token = _token(PIN_KEY, kept) if kept else ""
    if token is None:
        text.note("This scenario is too large for the address, so a reload would lose it. Save it on the Share page.")
    if pin_token is None or len(pin_token + (token or "")) > share.LONGEST_TOKEN:
        pin_token = ""
        text.note("The pinned scenario does not fit in the address, so a reload would unpin it.")
    write_to_address(share.QUERY_KEY, token)
    write_to_address(PIN_KEY, pin_token)


def write_to_address(key: str, wanted: str | None) -> None:
    """Set one parameter of the address, if it has changed. An empty one is left out."""
    if not wanted:
        st.query_params.pop(key, None)
    elif st.query_params.get(key) != wanted:
        st.query_params[key] = wanted


def _token(key: str, given: Scenario) -> str | None:
    """None if the scenario is too large for a link. The last token under each key is kept, since every run asks."""
    tokens: dict[str, tuple[Scenario, str | None]] = st.session_state.setdefault("addressed", {})
    if key not in tokens or tokens[key][0] is not given:
        try:
            tokens[key] = (given, share.to_token(given))
        except TooLargeError:
            tokens[key] = (given, None)
    return tokens[key][1]


def _linked(key: str) -> Scenario | None:
    """The scenario under this key of the address. Raises `InputError` if it cannot be read or solved."""
    if not (token := st.query_params.get(key)):
        return None
    linked = share.from_token(token)
    choose_method(linked)
    return linked


def _from_address() -> Scenario:
    try:
        return _in_a_possible_form(_linked(share.QUERY_KEY) or OPENING)
    except InputError as problem:
        st.session_state.link_error = str(problem)
        return OPENING


def _pin_from_address() -> Scenario | None:
    try:
        linked = _linked(PIN_KEY)
    except InputError:
        st.session_state.pin_error = True
        return None
    return linked.replace(form="any") if linked else None


def _make_current(new: Scenario, undoable: bool = True) -> None:
    new = _in_a_possible_form(new)
    choose_method(new)
    if new != scenario():
        if undoable:
            st.session_state.earlier = [*st.session_state.get("earlier", []), scenario()][-UNDO_DEPTH:]
        st.session_state.scenario = new
    st.session_state.pop("link_error", None)


def _in_a_possible_form(given: Scenario) -> Scenario:
    """If the requirements rule out the chosen form, the simplest form that they allow takes its place."""
    possible = [form for form in (given.form, "reserve", "simple", "any") if not form_obstacle(given, form)]
    return given.replace(form=possible[0]) if possible and possible[0] != given.form else given


def _forget_unfinished_edits() -> None:
    st.session_state.pop("gesture", None)
    st.session_state.pop(REFUSALS, None)
