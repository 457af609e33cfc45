"""The seeds that the draws on the page come from."""

import secrets
from collections.abc import Hashable

import streamlit as st

LARGEST_SEED = 999_999_999


def fresh_seed(key: str, bids: Hashable) -> int:
    """A new random seed whenever the `bids` change, so that no position in a list is favoured in ties.

    The seed stays while the bids do, and a seed that is typed into `seed_control(key)` replaces it.
    """
    if key not in st.session_state or st.session_state.get(f"{key}-drawn-for") != bids:
        st.session_state[key], st.session_state[f"{key}-drawn-for"] = secrets.randbelow(LARGEST_SEED + 1), bids
    return int(st.session_state[key])


def seed_control(key: str) -> None:
    """Shows the seed that `fresh_seed` gave for this key."""
    st.number_input(
        "Seed for the draws",
        min_value=0,
        max_value=LARGEST_SEED,
        help="The seed is the number that starts the random draws. It is picked at random each time. To check a "
        "result, enter the same bids and then the same seed.",
        key=key,
        persist_state="session",
    )
