"""The answer: three forms of auction with their guarantees, the chosen one in words, and the four charts."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from robauction.analysis.amounts import GuaranteeWriter
from robauction.analysis.explain import choices, remarks
from robauction.analysis.explain.board.kinds import view_of
from robauction.analysis.explain.board.shapes import as_json
from robauction.analysis.explain.statement import describe_auction
from robauction.analysis.real_values import band_note
from robauction.priors.grid import with_continuous
from robauction.problem.scenario import Scenario
from robauction.solvers.dispatch import is_quick
from robauction.solvers.solution import Solution
from robauction.ui import page, state, text
from robauction.ui.advice.design_replay import real_auctions_lead
from robauction.ui.computing import remembered
from robauction.ui.design import drag, views
from robauction.ui.design.board import components
from robauction.ui.design.cards import FormCards
from robauction.ui.design.forms import Forms
from robauction.ui.editing import action, show_errors
from robauction.ui.solving import chosen_method, simple_rule_of, solution_of
from robauction.words.formatting import unit_affixes
from robauction.words.vocabulary import vocabulary

# An exact optimum that took more seconds than this waits for the end of a drag, so that the charts keep up.
LONGEST_DURING_A_DRAG = 0.04


def show(scenario: Scenario, market: DeltaGenerator, answer: DeltaGenerator, tabs: DeltaGenerator) -> None:
    """Fills the three places, quickest parts first. Whatever is not yet drawn again goes on showing, faded."""
    view = view_of(scenario)
    is_slow = not is_quick(scenario.replace(form="any"), chosen_method())
    lags = is_slow or st.session_state.get("optimum_seconds", 0.0) > LONGEST_DURING_A_DRAG
    skips_optimum = drag.is_mid_drag() and lags and scenario.form != "any"
    if not view.market_needs_solution:
        with market:
            drag.market_charts(scenario)
    with answer:
        lead, progress = st.container(key="design-lead", gap="xsmall"), st.container(key="design-progress")
        details = st.container(key="design-details", gap="xsmall")
    with progress:
        before = state.pinned()
        forms, pinned = Forms(scenario), Forms(before, is_pinned=True) if before else None
    with lead:
        real_auctions = st.container(key="design-replay")
        cards = _Cards(forms, pinned, optimum_comes_later=is_slow or skips_optimum)
    with progress:
        chosen = forms.simple.get(scenario.form) or cards.wait_for_optimum()
        chosen_before = pinned.solution(chosen.scenario.form) if pinned and drag.can_overlay(scenario) else None
    if view.market_needs_solution:
        with market:
            drag.market_charts(scenario, chosen, chosen_before)
    with real_auctions:
        real_auctions_lead(chosen)
    with details:
        _in_words_and_charts(chosen, chosen_before)
        with st.container(key="design-remarks", gap="xxsmall"):
            _remarks(chosen, forms.simple.get("reserve"))
    with tabs:
        views.show(chosen, forms, cards.wait_for_optimum, skips_optimum)


class _Cards:
    """The cards, with the simple rules' figures at once and the exact optimum's when it is asked for."""

    def __init__(self, forms: Forms, pinned: Forms | None, optimum_comes_later: bool) -> None:
        self._forms, self._pinned, self._has_optimum = forms, pinned, False
        self._cards = FormCards(forms.scenario, forms.obstacles)
        for form, solution in forms.simple.items():
            self._fill(form, solution)
        if optimum_comes_later:
            self._cards.show_waiting("any")

    def wait_for_optimum(self) -> Solution:
        if not self._has_optimum:
            self._fill("any", self._forms.optimum)
            self._has_optimum, st.session_state.optimum_seconds = True, self._forms.optimum.seconds
        return self._forms.optimum

    def _fill(self, form: str, solution: Solution) -> None:
        simple = self._forms.simple
        # The precision suits the simple rules, so an optimum that arrives later changes no other figure.
        written = GuaranteeWriter(
            self._forms.scenario, *(each.objective_value for each in simple.values() or [solution])
        )
        note = remembered(choices.card_note, solution, self._forms.simpler_than(form), written)
        self._cards.fill(form, solution, written, note, self._pinned.solution(form) if self._pinned else None)


def _in_words_and_charts(chosen: Solution, pinned: Solution | None) -> None:
    scenario, said = chosen.scenario, remembered(describe_auction, chosen)
    with st.container(key="rule"):
        name = "The auction" if chosen.rule is None else "The rule"
        st.markdown(f"**{name}.** {text.plain(' '.join(said.rule))}")
    with st.container(key="design-outcome"):
        data = {
            "charts": as_json(view_of(scenario).outcome(chosen)),
            "pinned": pinned and as_json(remembered(view_of(pinned.scenario).outcome, pinned)),
            "unit": unit_affixes(scenario.unit),
            "answered": drag.answered(),
        }
        components.outcome(key="outcome", data=data)


def _remarks(chosen: Solution, reserve: Solution | None) -> None:
    scenario = chosen.scenario
    if surprises := " ".join(each.warning for each in remembered(describe_auction, chosen).unexpected):
        st.markdown(f":material/warning: {text.plain(surprises)}")
    sentences = list(remembered(remarks.about, chosen, reserve))
    if reserve:
        sentences += remembered(view_of(scenario).remarks, chosen, reserve)
    with st.container(gap=None):
        if scenario.requirements:
            free = remarks.without_requirements(scenario)
            solved = solution_of(free, "free") if free.form == "any" else simple_rule_of(free, free.form)
            sentences.insert(0, remarks.cost_of_requirements(chosen, solved))
        if sentences:
            text.say(" ".join(sentences))
    if on_real_values := remembered(band_note, chosen):
        with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap="xsmall"):
            text.say(on_real_values)
            switch = action("go-continuous", lambda now: with_continuous(now, True))
            st.button(f"Allow {vocabulary(scenario).values} in between", **switch)
        show_errors("go-continuous")
    page.source_notes(scenario)
