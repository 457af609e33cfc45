"""The three forms of auction as cards, each with its guarantee. A click on a card makes it the scenario's form."""

from collections.abc import Mapping

import streamlit as st

from robauction.analysis.amounts import GuaranteeWriter
from robauction.analysis.explain import summary
from robauction.analysis.explain.choices import change_from_pin, form_titles
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution
from robauction.ui import text
from robauction.ui.editing import action, show_errors


class FormCards:
    """Creating it draws the cards. Each figure is filled in when it is known, so a slow optimum delays nothing else.

    `obstacles` gives the reason for each form that cannot be chosen.
    """

    def __init__(self, scenario: Scenario, obstacles: Mapping[str, str]) -> None:
        self._scenario = scenario
        self._last_figures: dict[str, str] = st.session_state.setdefault("last_figures", {})
        label, meaning = summary.guarantee_label(scenario), summary.guarantee_meaning(scenario)
        st.markdown(f"**{text.plain(label)}.** {text.plain(meaning)}")
        row = st.container(key="forms", horizontal=True, wrap=False, gap="xsmall")
        self._slots = {}
        for form, title in form_titles(scenario).items():
            with row.container(key=f"card-{form}", gap=None):
                self._button(form, title, form in obstacles)
                # Until it is filled, a container goes on showing the last figure, which Streamlit fades.
                self._slots[form] = st.container(gap=None)
                if form in obstacles:
                    with self._slots[form]:
                        text.caption(obstacles[form])
        show_errors(*(f"form-{form}" for form in self._slots))

    def fill(self, form: str, solution: Solution, written: GuaranteeWriter, note: str, pinned: Solution | None) -> None:
        self._last_figures[form] = written.figure(solution.objective_value)
        change = change_from_pin(pinned, solution, written) if pinned else None
        with self._slots[form].container(gap=None):
            self._figure(form, change)
            text.caption(note)

    def show_waiting(self, form: str) -> None:
        """For a figure that will take a while: the last one stays, greyed out. `fill` replaces this."""
        self._slots[form] = self._slots[form].empty()
        with self._slots[form].container(gap=None, key=f"outdated-{form}"):
            self._figure(form, None)
            text.caption("Out of date" if form in self._last_figures else "Still being computed")

    def _button(self, form: str, title: str, is_blocked: bool) -> None:
        is_chosen = form == self._scenario.form
        st.button(
            text.plain(title),
            type="primary" if is_chosen else "tertiary",
            icon=":material/radio_button_checked:" if is_chosen else ":material/radio_button_unchecked:",
            disabled=is_blocked,
            **action(f"form-{form}", lambda now: now.replace(form=form)),
        )

    def _figure(self, form: str, change: str | None) -> None:
        is_chosen = form == self._scenario.form
        label = summary.guarantee_label(self._scenario) if is_chosen else form_titles(self._scenario)[form]
        st.metric(
            text.plain(label),
            text.plain(self._last_figures.get(form, "…")),
            delta=change and text.plain(change),
            delta_color="off",
            delta_arrow="off",
            label_visibility="collapsed",
        )
