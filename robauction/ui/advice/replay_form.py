"""Replaying a rule that the visitor types or uploads."""

import streamlit as st

from robauction.errors import InputError, RobauctionError
from robauction.history.advice import sentences
from robauction.history.advice.advising import Advice
from robauction.history.advice.replaying import replay
from robauction.history.bids.auctions import Auctions
from robauction.history.remedies import for_page
from robauction.rules.rule import Rule
from robauction.ui import text
from robauction.ui.advice.segments import show_segments
from robauction.ui.data.upload import RULE_FILE_KEY
from robauction.ui.uploads import file_uploader
from robauction.words.formatting import capital, quoted

_TYPED = "data-tried-rule"  # keys that start with "data-" are forgotten with the past auctions


def try_a_rule(auctions: Auctions, advice: Advice) -> None:
    words = sentences.words_for(advice.setting)
    # Kept apart from the widgets, whose state goes when another tab or page is opened.
    typed: dict[str, float | None] = st.session_state.setdefault(_TYPED, {})

    def amount(part: str, label: str) -> None:
        key = f"{_TYPED}-{part}"
        st.session_state[key] = typed.get(part)

        def keep() -> None:
            typed[part] = st.session_state[key]
            st.session_state.pop(RULE_FILE_KEY, None)

        st.number_input(
            label,
            0.0,
            value=None,
            step=1.0,
            format="%g",
            placeholder="None",
            key=key,
            on_change=keep,
            persist_state="page",
        )

    with st.container(horizontal=True):
        amount("reserve", capital(words.reserve))
        amount("low", "Band from")
        amount("high", "Band to")
    file_uploader(
        "Or a rule file", "rule-upload", lambda *file: st.session_state.update({RULE_FILE_KEY: file}), ["json"]
    )
    try:
        rule = _chosen_rule(typed, auctions.side)
        if rule is None:
            text.caption("A band is optional. All the bids inside a band count as equal.")
            return
        result = replay(rule, auctions)
    except RobauctionError as problem:
        text.error(for_page(str(problem)))
        return
    text.verdict(result.headline, result.details, "replay")
    if result.warnings:
        text.warning(for_page(*result.warnings))
    text.caption(" ".join(sentences.rule_sentences(rule, result.setting)))
    show_segments(result, "replay-segments")


def _chosen_rule(typed: dict[str, float | None], side: str) -> Rule | None:
    if file := st.session_state.get(RULE_FILE_KEY):
        text.caption(f"Replaying {quoted(file[0])}. Type an amount to replay that instead.")
        return Rule.from_json(file[1])
    reserve, low, high = (typed.get(part) for part in ("reserve", "low", "high"))
    if low is None and high is None:
        return None if reserve is None else Rule(reserve, side=side)
    if low is None or high is None:
        text.caption("A band needs both of its ends.")
        return None if reserve is None else Rule(reserve, side=side)
    if low >= high:
        raise InputError("The band ends before it starts. Put the lower amount first.")
    return Rule(reserve, ((low, high),), side)
