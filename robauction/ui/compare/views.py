"""What the tabs of Compare share: the sentence that opens each, and a switch between views."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

import streamlit as st

from robauction.problem.scenario import Scenario
from robauction.ui import text

Option = TypeVar("Option")


def answer(scenario: Scenario, sentence: str, details: Sequence[str]) -> None:
    """Show a tab's answer. If a result on real auctions heads the page, the model's answer is in ordinary type."""
    if scenario.source:
        text.say(" ".join([sentence, *details]))
    else:
        text.verdict(sentence, details)


def switch(label: str, titles: Mapping[Option, str], key: str) -> Option:
    """The chosen option, which starts as the first."""
    first = next(iter(titles))
    chosen = st.segmented_control(
        label,
        list(titles),
        default=first,
        format_func=titles.__getitem__,
        required=True,
        wrap=True,
        label_visibility="collapsed",
        key=key,
        persist_state="session",
    )
    return chosen or first
