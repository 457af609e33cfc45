"""The one current scenario.

It lives in the session, so it survives page changes, and is copied into the address, so it survives a reload or a
restart of the server. The address is read only when a session starts: a browser can send an outdated one at any time.
"""

import streamlit as st

from robauction.errors import InputError, TooLargeError
from robauction.files import share
from robauction.priors.gallery import EXAMPLES, OPENING
from robauction.problem.scenario import Scenario
from robauction.solvers.dispatch import choose_method
from robauction.ui import text

UNDO_DEPTH = 30
EDITED = " (edited)"
_EXAMPLES_BY_NAME = {example.scenario.name: example.scenario for example in EXAMPLES.values()}


def scenario() -> Scenario:
    if "scenario" not in st.session_state:
        st.session_state.scenario = _from_address()
    current: Scenario = st.session_state.scenario
    return current


def set_scenario(new: Scenario, note: str = "") -> None:
    """Make `new` current, as it is. Design shows `note` beside it until it is edited.

    Raises `TooLargeError`, and changes nothing, if it could not be solved.
    """
    choose_method(new)
    if new.name != scenario().name and new.values != scenario().values:  # another sale, not an edit of this one
        st.session_state.todays_reserve = None
    if new != scenario():
        st.session_state.earlier = [*st.session_state.get("earlier", []), scenario()][-UNDO_DEPTH:]
        st.session_state.scenario = new
    if note:
        st.session_state.scenario_note = (new, note)
    st.session_state.pop("link_error", None)
    st.session_state.pop("gesture", None)


def edit(changed: Scenario, gesture: str = "") -> None:
    """Like `set_scenario`, for a change to the current one. Edits in a row with one `gesture` are one step for Undo."""
    before, continues = scenario(), bool(gesture) and gesture == st.session_state.get("gesture")
    earlier = st.session_state.get("earlier", [])
    set_scenario(marked(changed))
    if continues:
        st.session_state.earlier = earlier
    if continues or scenario() != before:
        st.session_state.gesture = gesture


def marked(given: Scenario) -> Scenario:
    """A changed example says so in its name, and stops saying so if it is changed back."""
    original = _EXAMPLES_BY_NAME.get(given.name.removesuffix(EDITED))
    if original is None:
        return given
    unmarked = given.replace(name=original.name)
    return unmarked if unmarked == original else given.replace(name=original.name + EDITED)


def note() -> str:
    """What was said about the current scenario when it was opened."""
    about, said = st.session_state.get("scenario_note", (None, ""))
    return str(said) if about == scenario() else ""


def can_undo() -> bool:
    return bool(st.session_state.get("earlier"))


def undo() -> None:
    if can_undo():
        st.session_state.scenario = st.session_state.earlier.pop()
        st.session_state.pop("gesture", None)


def keep_in_address() -> None:
    """Rewrite the address from the scenario, and say so if either direction failed."""
    current = scenario()
    if "link_error" in st.session_state:
        text.error(f"{st.session_state.link_error} The opening example is shown instead.")
    if st.session_state.get("addressed", (None,))[0] is not current:
        try:
            st.session_state.addressed = (current, "" if current == OPENING else share.to_token(current))
        except TooLargeError:
            st.session_state.addressed = (current, None)
    token = st.session_state.addressed[1]
    if token is None:
        text.note("This scenario is too large for the address, so a reload would lose it. Save it on the Share page.")
    if not token:
        st.query_params.pop(share.QUERY_KEY, None)
    elif st.query_params.get(share.QUERY_KEY) != token:
        st.query_params[share.QUERY_KEY] = token


def _from_address() -> Scenario:
    token = st.query_params.get(share.QUERY_KEY)
    if not token:
        return OPENING
    try:
        linked = share.from_token(token)
        choose_method(linked)
    except InputError as problem:
        st.session_state.link_error = str(problem)
        return OPENING
    return linked
