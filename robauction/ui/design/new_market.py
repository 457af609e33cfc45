"""A blank start: a few questions about the market, and three ways to say what is known about the bidders."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from robauction.errors import InputError
from robauction.priors.new_market import Basics, market_from_facts, sketched_market
from robauction.problem.facts import MOST_FACTS
from robauction.problem.scenario import Scenario
from robauction.ui import state, text
from robauction.ui.data.drop_zone import start_from_file
from robauction.ui.design import fact_sentences
from robauction.ui.design.fact_sentences import MEASURE_LABELS, Blanks
from robauction.ui.editing import in_page_words
from robauction.words.formatting import capital
from robauction.words.vocabulary import Vocabulary

SIDES = {"sell": "Selling", "buy": "Buying"}
WAYS = {"facts": "State a few facts", "sketch": "Sketch priors", "upload": "Upload past bids"}
SKETCH_NOTE = "These priors are only a start. Drag their points until each is a market that you think possible."


def start_button() -> None:
    if st.button("New market", icon=":material/add:", key="new-market"):
        _questions()


@st.dialog("Start a new market", width="medium")
def _questions() -> None:
    """The answers last for the session, so closing the dialog by accident loses nothing."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        side = st.segmented_control(
            "You are", SIDES, default="sell", required=True, format_func=SIDES.__getitem__, **_kept("side")
        )
        label, example = ("What is sold?", "A used van") if side == "sell" else ("What is bought?", "A new roof")
        name = st.text_input(label, placeholder=example, **_kept("name"))
        unit = st.text_input("Currency", "$", max_chars=12, width=80, **_kept("unit"))
        words = Vocabulary(side, unit=unit)
        buyers = st.number_input(capital(words.bidders), 1, 1000, 2, width=80, **_kept("buyers"))
    question = f"How will you describe the {words.bidders}?"
    way = st.segmented_control(
        question, WAYS, default="facts", required=True, format_func=WAYS.__getitem__, width="stretch", **_kept("way")
    )
    if way == "upload":
        text.caption("A table with a row for each past bid. You then confirm what its columns mean, and get advice.")
        start_from_file("Past bids (CSV, Excel, JSON or Parquet)", "new-upload")
        return
    with fact_sentences.sentence_row("new-range"):
        low, high = fact_sentences.range_sentence(words, _kept)
    make, note = (_from_facts(words), "") if way == "facts" else (_from_sketch(words), SKETCH_NOTE)
    outside_price = None
    if words.buying:
        with fact_sentences.sentence_row("new-outside"):
            st.markdown("Without a tender, it would cost you", width="content")
            outside_price = fact_sentences.amount_blank("Outside price", unit, _kept("outside"))
            st.caption("If this is empty, savings count from the highest cost.", width="content")
    if not st.button("Design the auction", type="primary", key="new-design"):
        return
    try:
        if low is None or high is None:
            raise InputError(f"The range of {words.values} is incomplete. Enter the lowest and the highest amount.")
        state.set_scenario(make(Basics(name, side, unit, buyers, low, high, outside_price)), note)
    except InputError as problem:
        text.error(in_page_words(problem))
    else:
        st.rerun()


def _from_facts(words: Vocabulary) -> Callable[[Basics], Scenario]:
    # Each sentence has a number of its own, so that removing one leaves the others' blanks alone.
    measures: dict[int, str] = st.session_state.setdefault("new-sentences", {0: "share", 1: "share"})

    def remove(number: int) -> None:
        measures.pop(number, None)

    filled = []
    for number, measure in measures.items():
        with fact_sentences.sentence_row(f"new-{number}"):
            filled.append(_sentence(number, measure, words))
            st.button(
                "",
                icon=":material/delete:",
                help="Remove this sentence",
                type="tertiary",
                key=f"new-{number}-remove",
                on_click=remove,
                args=(number,),
            )

    def add(measure: str) -> None:
        st.session_state["new-last-number"] = number = st.session_state.get("new-last-number", 1) + 1
        measures[number] = measure

    with st.container(horizontal=True, gap="small"):
        for measure, label in MEASURE_LABELS.items():
            st.button(
                label,
                icon=":material/add:",
                type="tertiary",
                help=fact_sentences.measure_help(measure, words),
                disabled=len(measures) == MOST_FACTS,
                key=f"new-add-{measure}",
                on_click=add,
                args=(measure,),
            )
    text.caption("State only what you are sure of. The guarantee will cover every market that fits these sentences.")
    return lambda basics: market_from_facts(basics, [blanks.fact() for blanks in filled if not blanks.is_empty])


def _sentence(number: int, measure: str, words: Vocabulary) -> Blanks:
    """The limit starts as the one that can raise the guarantee."""
    is_upper = measure == "spread" or (measure == "mean" and words.buying)

    def bind(field: str) -> dict[str, Any]:
        return _kept(f"{number}-{field}") | ({"index": int(is_upper)} if field == "limit" else {})

    return fact_sentences.sentence(Blanks(measure), words, bind)


def _from_sketch(words: Vocabulary) -> Callable[[Basics], Scenario]:
    text.caption(
        f"You get two guesses, called priors, at the {words.bidders}' {words.values}. You then drag them into shape."
    )
    has_groups = st.toggle(
        f"One {words.bidder} is unlike the others, such as an incumbent",
        help="Each prior then has a curve for each group. You can rename and resize the groups under More settings.",
        **_kept("groups"),
    )
    return lambda basics: sketched_market(basics, has_groups)


def _kept(name: str) -> dict[str, Any]:
    return {"key": f"new-{name}", "persist_state": "session"}
