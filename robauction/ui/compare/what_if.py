"""The What if tab: one setting is varied, and a click on a point opens that scenario on Design."""

from functools import partial

import streamlit as st

from robauction.analysis.explain.choices import form_titles
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution
from robauction.ui import display, navigation, state, text
from robauction.ui.compare import views
from robauction.ui.editing import attempt, forget_outdated, show_errors
from robauction.ui.sweeping import swept
from robauction.what_if import words
from robauction.what_if.charts import sweep_chart
from robauction.what_if.dials import DIALS, Buyers, Dial, MovingPrior
from robauction.what_if.sweeps import Sweep


def follow_click() -> None:
    """Go to Design if a point was just clicked. A callback cannot change the page, so the next run starts with this."""
    if st.session_state.pop("what_if_opened", False):
        st.switch_page(navigation.destination("design"))


def show(solution: Solution) -> None:
    scenario = solution.scenario
    answer = st.container()
    controls, picture = st.container(key="pair-what-if").columns([1, 3], gap="medium")
    with controls:
        dial = _chosen_dial(scenario)
        progress = st.container()
        forget_outdated("what-if")
        show_errors("what-if")

    def draw(sweep: Sweep) -> None:
        with answer:
            views.answer(scenario, sweep.verdict, sweep.details)
        with picture:
            _clickable_chart(sweep)

    # The simple rules take milliseconds, so they are drawn while the exact optimum is still being found.
    with progress:
        rules = swept("rules", dial, dial.settings, tuple(form for form in form_titles(scenario) if form != "any"))
        optimum = swept("optimum", dial, dial.settings, ("any",), partial(draw, rules))
    sweep = rules.joined(optimum)
    draw(sweep)
    with controls:
        for note in words.theorem_notes(sweep):
            text.caption(note)
    with st.expander("Every figure"):
        display.table(*words.table(sweep))


def _chosen_dial(scenario: Scenario) -> Dial:
    dials = {key: kind(scenario) for key, kind in DIALS.items()}
    usable = [key for key, dial in dials.items() if not dial.obstacle]
    if st.session_state.get("what_if") not in usable:
        st.session_state.what_if = usable[0]
    key = st.radio(
        "What to vary", usable, format_func=lambda key: dials[key].choice, key="what_if", persist_state="session"
    )
    dial = dials[key]
    if isinstance(dial, MovingPrior):
        moving = _position("The prior that moves", dict(enumerate(scenario.names)), "what_if_prior")
        others = {place: name for place, name in enumerate(scenario.names) if place != moving}
        dial = MovingPrior(scenario, moving, _position("Towards", others, "what_if_towards"))
    elif isinstance(dial, Buyers) and scenario.groups:
        names = dict(enumerate(group.name for group in scenario.groups))
        dial = Buyers(scenario, _position("The group that grows", names, "what_if_group"))
    if unusable := [each for each in dials.values() if each.obstacle]:
        with st.expander("What cannot be varied here", type="compact"):
            for each in unusable:
                text.caption(f"{each.choice}. {each.obstacle}")
    return dial


def _position(label: str, names: dict[int, str], key: str) -> int:
    """The position of the chosen name. With only one, there is nothing to ask."""
    if len(names) == 1:
        return next(iter(names))
    if st.session_state.get(key) not in names:
        st.session_state[key] = next(iter(names))
    return st.selectbox(label, list(names), format_func=names.__getitem__, key=key, persist_state="session")


def _clickable_chart(sweep: Sweep) -> None:
    def open_point() -> None:
        points = [point for point in st.session_state.what_if_chart.selection.points if point.get("customdata")]
        before = state.scenario()
        if not points or before != sweep.dial.scenario:
            return
        setting = min(sweep.settings, key=lambda each: abs(each - points[0]["x"]))
        form = points[0]["customdata"][1]
        wanted = sweep.dial.at(setting).replace(form=form)
        attempt("what-if", lambda _: wanted, before)
        st.session_state.what_if_opened = state.scenario() != before or wanted == before

    about = f"Click a point to open that scenario on Design. {words.note(sweep)}"
    display.chart(
        sweep_chart(sweep), words.CHART_TITLE, "what_if_chart", about, on_select=open_point, selection_mode="points"
    )
