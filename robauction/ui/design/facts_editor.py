"""The current scenario's facts, as sentences whose blanks can be changed."""

from functools import partial
from typing import Any

import streamlit as st

from robauction.errors import InputError
from robauction.priors import fact_editing
from robauction.problem.combinations import NEEDS_ANOTHER_MODEL, obstacle
from robauction.problem.facts import MOST_FACTS
from robauction.problem.scenario import Scenario
from robauction.ui import text
from robauction.ui.design import fact_sentences
from robauction.ui.design.fact_sentences import MEASURE_LABELS, Blanks
from robauction.ui.editing import action, bound, show_errors
from robauction.words.vocabulary import vocabulary


def show(scenario: Scenario) -> None:
    if scenario.continuous:
        _range(scenario)
    for index in range(len(scenario.facts)):
        _fact(scenario, index)
    _add_buttons(scenario, disabled=len(scenario.facts) == MOST_FACTS)


def offer(scenario: Scenario) -> None:
    """The way to a first fact, for a scenario that only lists priors."""
    reason = obstacle(scenario, "facts")
    is_blocked = reason not in (None, NEEDS_ANOTHER_MODEL)  # adding a fact also changes the model
    st.markdown(":small[Also cover every prior that meets a fact]", help=text.tip("fact"))
    _add_buttons(scenario, is_blocked)
    if is_blocked and reason:
        text.caption(reason)


def _add_buttons(scenario: Scenario, disabled: bool) -> None:
    def add(measure: str, now: Scenario) -> Scenario:
        st.session_state.update({"edit-priors": True, "more": False})  # the panel that shows the sentence
        return fact_editing.with_fact_added(now, measure)

    with st.container(horizontal=True, gap="small"):
        for measure, label in MEASURE_LABELS.items():
            about = fact_sentences.measure_help(measure, vocabulary(scenario))
            adding = action(f"add-{measure}", partial(add, measure))
            st.button(label, icon=":material/add:", type="tertiary", help=about, disabled=disabled, **adding)
    show_errors(*(f"add-{measure}" for measure in MEASURE_LABELS))


def _range(scenario: Scenario) -> None:
    def change(end: str, now: Scenario, entered: float | None) -> Scenario:
        if entered is None:
            raise InputError("An end of the range is empty. Enter an amount.")
        return fact_editing.with_range(now, **{"low": now.values[0], "high": now.values[-1], end: entered})

    shown = {"low": scenario.values[0], "high": scenario.values[-1]}
    with fact_sentences.sentence_row("range"):
        fact_sentences.range_sentence(
            vocabulary(scenario), lambda end: bound(f"range-{end}", shown[end], partial(change, end))
        )
    show_errors("range-low", "range-high")


def _fact(scenario: Scenario, index: int) -> None:
    blanks = Blanks.of(scenario.facts[index])
    keys = {field: f"fact-{index}-{field}" for field in ("limit", "first", "second", "at", "remove")}

    def change(field: str, now: Scenario, entered: Any) -> Scenario:
        changed = Blanks.of(now.facts[index])._replace(**{field: entered})
        if field == "limit" and entered == "between":
            changed = _as_a_range(changed, now, was_upper=now.facts[index].at_least is None)
        return fact_editing.with_fact_replaced(now, index, changed.fact())

    with fact_sentences.sentence_row(str(index)):
        fact_sentences.sentence(
            blanks,
            vocabulary(scenario),
            lambda field: bound(keys[field], getattr(blanks, field), partial(change, field)),
        )
        removing = action(keys["remove"], partial(fact_editing.with_fact_removed, index=index))
        st.button("", icon=":material/delete:", help="Remove this fact", type="tertiary", **removing)
    show_errors(*keys.values())


def _as_a_range(blanks: Blanks, scenario: Scenario, was_upper: bool) -> Blanks:
    """One bound stays, and the other starts where it rules nothing out."""
    if was_upper:
        return blanks._replace(first=0.0, second=blanks.first)
    return blanks._replace(second=100.0 if blanks.measure == "share" else max(scenario.values[-1], blanks.first or 0))
