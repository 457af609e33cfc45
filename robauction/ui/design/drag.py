"""The priors and their virtual values. The browser draws them, and sends back what was dragged."""

from collections.abc import Mapping

import streamlit as st

from robauction.analysis.explain.board.kinds import view_of
from robauction.analysis.explain.board.shapes import MarketCharts, as_json
from robauction.problem.scenario import Scenario
from robauction.solvers.dispatch import is_quick
from robauction.solvers.solution import Solution
from robauction.ui import editing, state
from robauction.ui.computing import remembered
from robauction.ui.design.board import components
from robauction.ui.solving import chosen_method
from robauction.words.formatting import unit_affixes

KEY = "drag"


def market_charts(scenario: Scenario, solution: Solution | None = None, pinned: Solution | None = None) -> None:
    """The solutions are needed only where the scenario's view says so."""
    charts, before = view_of(scenario).market(scenario, solution), state.pinned()
    data = {
        "charts": as_json(charts),
        "pinned": as_json(remembered(_pinned_charts, before, pinned)) if before and can_overlay(scenario) else None,
        "unit": unit_affixes(scenario.unit),
        "chosen": _chosen_line(scenario, charts),
        # A quick answer follows the hand. A slow one waits until the point is released.
        "live": is_quick(scenario, chosen_method() if scenario.form == "any" else "auto"),
        # The browser keeps its own points until this names its latest edit.
        "answered": answered(),
    }
    components.market(key=KEY, data=data, on_moved_change=_commit)
    editing.forget_outdated(KEY)
    editing.show_errors(KEY)


def can_overlay(scenario: Scenario) -> bool:
    """Whether the pinned scenario's charts have the same axes as this one's."""
    pinned = state.pinned()
    return pinned is not None and len({(each.unit, each.side, bool(each.facts)) for each in (pinned, scenario)}) == 1


def is_mid_drag() -> bool:
    """Whether this run was started by a point that is still held. Ask only once in a run."""
    return bool(st.session_state.pop("drag_held", False))


def answered() -> str | None:
    """The browser's name for the last drag that the scenario reflects."""
    name: str | None = st.session_state.get("drag_answered")
    return name


def picked_prior(scenario: Scenario) -> int:
    """The prior being worked on: a position, shared by the chart and the editor, so it survives a rename."""
    return int(min(st.session_state.get("picked_prior", 0), len(scenario.priors) - 1))


def _pinned_charts(pinned: Scenario, solution: Solution | None) -> MarketCharts | None:
    view = view_of(pinned)
    return None if view.market_needs_solution and solution is None else view.market(pinned, solution)


def _chosen_line(scenario: Scenario, charts: MarketCharts) -> int:
    own = [place for place, line in enumerate(charts.weights) if line.key == scenario.names[picked_prior(scenario)]]
    in_group = [place for place in own if charts.weights[place].group == st.session_state.get("picked_group")]
    return next(iter(in_group or own), 0)


def _commit() -> None:
    move = st.session_state[KEY].get("moved")
    if not isinstance(move, Mapping):
        return
    before, name = state.scenario(), move.get("prior")
    st.session_state.drag_answered, st.session_state.drag_held = str(move.get("id")), move.get("held") is True
    if move.get("ended"):
        return
    if name in before.names:
        st.session_state.picked_prior = before.names.index(name)
    if move.get("group") in [group.name for group in before.groups]:
        st.session_state.picked_group = move["group"]
    editing.attempt(KEY, lambda now: view_of(now).moved(now, move), before, str(move.get("gesture")))
