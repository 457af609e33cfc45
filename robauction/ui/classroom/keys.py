"""The teacher's keys to rooms. The browser keeps them, and they never appear in the address or on the page."""

import streamlit as st

from robauction.ui.classroom.components import component

MOST_KEYS, LONGEST_KEY = 100, 100


def current() -> str | None:
    """The key of the room that this tab shows, or "" for no room. None until the browser has answered."""
    key: str | None = st.session_state.get("class_key")
    data = {"key": key, "forget": st.session_state.get("class_forgotten"), "most": MOST_KEYS}
    component("keeper")(key="class-keeper", data=data, on_told_change=_hear)
    return key


def remembered() -> list[str]:
    """The keys of every room that this browser has opened, the latest first."""
    return list(reversed(st.session_state.get("class_keys", [])))


def show_room(key: str) -> None:
    """Go to this room, or with "" to the list of rooms. The browser still remembers the room that was on show."""
    st.session_state.class_key = key
    st.session_state.pop("class_forgotten", None)
    if key:
        st.session_state.class_keys = [*_keys_without(key), key]


def forget_room() -> None:
    """Leave the room that is on show, and erase its key from the browser."""
    key = st.session_state.class_key
    show_room("")
    st.session_state.class_keys, st.session_state.class_forgotten = _keys_without(key), key


def _keys_without(key: str) -> list[str]:
    return [each for each in st.session_state.get("class_keys", []) if each != key]


def _hear() -> None:
    told = st.session_state["class-keeper"].get("told")
    if not isinstance(told, dict):
        return
    if isinstance(keys := told.get("keys"), list):
        st.session_state.class_keys = [str(each)[:LONGEST_KEY] for each in keys[-MOST_KEYS:]]
    if isinstance(key := told.get("key"), str):
        show_room(key[:LONGEST_KEY])
