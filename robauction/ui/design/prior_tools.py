"""The other ways to edit priors: sliders, a generated set, and the list itself."""

from functools import partial

import streamlit as st

from robauction.priors import editing
from robauction.priors.families import SHAPES, Parameter, settings_of, shaped, spread_direction
from robauction.problem.prior import curve_of
from robauction.problem.scenario import Scenario
from robauction.ui import text
from robauction.ui.design.drag import picked_prior
from robauction.ui.editing import action, bound, menu, show_errors
from robauction.words.vocabulary import vocabulary

SLIDER_STEPS = 100
OPENING_DOUBT, MOST_DOUBT = 10, 50  # percent


def offer_first_prior(scenario: Scenario) -> bool:
    """If the scenario has only facts, offer to list a prior. Returns whether that is so."""
    if scenario.priors:
        return False
    text.caption(
        "No prior is listed, so the guarantee rests on the facts alone. It also covers any prior that you add."
    )
    st.button("Add a prior", icon=":material/add:", **action("add", editing.with_prior_added))
    show_errors("add")
    return True


def pick_group(scenario: Scenario) -> str:
    """The group whose curves are being edited, or "" if the bidders are all alike. A drag picks a group too."""
    names = [group.name for group in scenario.groups]
    if not names:
        return ""
    picked: str = st.session_state.get("picked_group", "")
    picked = picked if picked in names else names[0]

    def pick(now: Scenario, name: str) -> Scenario:
        st.session_state.picked_group = name
        return now

    st.selectbox("Group", **menu("group", {name: name for name in names}, picked, pick))
    return picked


def shape_controls(scenario: Scenario) -> None:
    if offer_first_prior(scenario):
        return
    group = pick_group(scenario)
    with st.container(horizontal=True, wrap=False):
        index = _pick_prior(scenario, "Prior")
        prior = curve_of(scenario.priors[index], group)
        settings = settings_of(prior, scenario.grid, spread_direction(scenario))
        kind = prior.family.kind if prior.family and settings else None

        def reshape(now: Scenario, family: str, **chosen: float) -> Scenario:
            return editing.with_curve_replaced(
                now, index, group, shaped(prior.name, now.grid, family, spread_direction(now), **chosen)
            )

        families = {key: shape.label for key, shape in SHAPES.items()}
        st.selectbox("Family", index=None, placeholder="Choose one", **menu("family", families, kind, reshape))
    show_errors("family")
    if kind is None or settings is None:
        text.caption("Choose a family to replace this prior with a standard shape, which you can adjust with sliders.")
        return

    def slide(name: str, now: Scenario, setting: float) -> Scenario:
        # Read the other sliders afresh: two of them can change in one run.
        return reshape(
            now,
            kind,
            **{
                **(settings_of(curve_of(now.priors[index], group), now.grid, spread_direction(now)) or {}),
                name: setting,
            },
        )

    for place, parameter in enumerate(SHAPES[kind].parameters):
        if place % 2 == 0:  # two sliders to a row, so that the chart stays in view
            row = st.container(horizontal=True, wrap=False, gap="medium", vertical_alignment="bottom")
        key, setting = f"shape-{kind}-{parameter.name}", settings[parameter.name]
        lowest, highest, step = _slider_range(parameter, scenario, setting)
        sliding = bound(key, setting, partial(slide, parameter.name))
        row.slider(parameter.label, lowest, highest, step=step, format="%g", **sliding)
        show_errors(key)


def generator_controls(scenario: Scenario) -> None:
    if offer_first_prior(scenario):
        return
    with st.container(horizontal=True, wrap=False):
        index = _pick_prior(scenario, "Prior to vary")
        st.number_input("How many", 1, 99, 4, key="near-count", width=130, persist_state="session")
    with st.container(horizontal=True, wrap=False):
        st.slider(
            f"Share of {vocabulary(scenario).bidders} who may differ from that prior",
            min_value=0,
            max_value=MOST_DOUBT,
            value=OPENING_DOUBT,
            format="%d%%",
            key="near-doubt",
            persist_state="session",
        )
        st.number_input("Seed", 0, value=1, key="near-seed", width=130, persist_state="session")

    def generate(now: Scenario) -> Scenario:
        doubt, count, seed = (st.session_state[f"near-{setting}"] for setting in ("doubt", "count", "seed"))
        return editing.with_neighbours(now, index, doubt / 100, count, seed)

    st.button(
        "Replace the other priors with random variations", icon=":material/casino:", **action("generate", generate)
    )
    show_errors("generate")


def list_controls(scenario: Scenario) -> None:
    if offer_first_prior(scenario):
        return
    with st.container(horizontal=True, wrap=False):
        index = _pick_prior(scenario, "Prior")
        renaming = bound(
            "rename", scenario.names[index], lambda now, name: editing.with_prior_renamed(now, index, name)
        )
        st.text_input("Name", **renaming)

    def added(now: Scenario, copy: bool) -> Scenario:
        st.session_state.picked_prior = len(now.priors)
        return editing.with_prior_added(now, now.priors[index] if copy else None)

    with st.container(horizontal=True):
        st.button("Add", icon=":material/add:", **action("add", partial(added, copy=False)))
        st.button("Duplicate", icon=":material/content_copy:", **action("duplicate", partial(added, copy=True)))
        st.button(
            "Remove", icon=":material/delete:", **action("remove", lambda now: editing.with_prior_removed(now, index))
        )
    show_errors("rename", "add", "duplicate", "remove")


def _pick_prior(scenario: Scenario, label: str) -> int:
    index = picked_prior(scenario)

    def pick(now: Scenario, name: str) -> Scenario:
        st.session_state.picked_prior = scenario.names.index(name)
        return now

    st.selectbox(label, **menu("prior", {name: name for name in scenario.names}, scenario.names[index], pick))
    return index


def _slider_range(parameter: Parameter, scenario: Scenario, setting: float) -> tuple[float, float, float]:
    """The usual range, widened if the setting (from a file or an earlier grid) lies outside it."""
    lowest, highest = (parameter.on_grid(end, scenario.grid) for end in (parameter.lowest, parameter.highest))
    step = float(f"{(highest - lowest) / SLIDER_STEPS:.0e}")
    return min(float(f"{lowest:.12g}"), setting), max(float(f"{highest:.12g}"), setting), step
