"""What the stress test found, what a redesign would keep, and the buttons that make the redesign."""

import streamlit as st

from robauction.analysis.stress import words
from robauction.analysis.stress.charts import finding_chart, stress_chart
from robauction.analysis.stress.findings import RADII, StressResult, is_quick, stress, worst_by_doubt
from robauction.analysis.stress.remedies import remedies
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution
from robauction.ui import display, state, text
from robauction.ui.computing import computed
from robauction.ui.editing import attempt, forget_outdated, show_errors
from robauction.ui.stress import doubt
from robauction.ui.stress.doubt import chosen_radius
from robauction.ui.sweeping import swept
from robauction.what_if.dials import Doubt
from robauction.what_if.findings import Design
from robauction.words.formatting import capital
from robauction.words.vocabulary import vocabulary

LARGEST_RADIUS = 0.5
CHART_HEIGHT = 290
_BUTTONS = {
    "radius": "Redesign to cover this",
    "mixtures": "Design for every mixture",
    "honesty": "Make it always truthful",
}


def _current_stress(solution: Solution) -> StressResult:
    radius = chosen_radius(solution.scenario)
    quick = (lambda: stress(solution, radius)) if is_quick(solution) else None
    return computed("stress", stress, solution, radius, doing="Searching for a worse prior", try_here=quick)


def show(solution: Solution) -> None:
    with st.container():  # always present, so that the controls below keep their place
        result = _current_stress(solution)
        text.verdict(result.verdict, result.details)
    controls = st.container(horizontal=True, vertical_alignment="center", gap="medium")
    with controls:
        _slider(result)
        _buttons(result)
    forget_outdated("stress-design")
    show_errors("stress-design")
    outlook = st.container()
    left, right = st.container(key="pair-stress").columns([6, 5], gap="medium")
    with right:
        _worst_prior(result)
    with left:
        redesign = _falling_line(result)
    with outlook:
        text.say(" ".join(_about_redesign(result, redesign)))


def _slider(result: StressResult) -> None:
    w = vocabulary(result.scenario)
    st.session_state.stress_radius = result.radius
    st.slider(
        f"Share of {w.bidders} who may not fit the priors",
        0.0,
        max(LARGEST_RADIUS, result.scenario.radius, result.radius),
        step=0.01,
        format="percent",
        width=320,
        key="stress_radius",
        on_change=lambda: doubt.choose(st.session_state.stress_radius),
        persist_state="page",
    )


def _buttons(result: StressResult) -> None:
    for kind, safer in remedies(result):
        st.button(_BUTTONS[kind], f"design-{kind}", on_click=_take, args=(result.scenario, safer))
    if st.session_state.get("stress_redesign") == result.scenario:
        st.button("Undo the redesign", icon=":material/undo:", key="stress-undo", on_click=state.undo)


def _take(tested: Scenario, safer: Scenario) -> None:
    if state.scenario() != tested:  # a second click, made before the page was drawn again
        return
    attempt("stress-design", lambda _: safer, tested)
    if state.scenario() != tested:
        st.session_state.stress_redesign = state.scenario()


def _worst_prior(result: StressResult) -> None:
    drawn = result.lie.finding if result.lie and not result.breaks(result.worst) else result.worst
    title = "The worst prior found" if drawn is result.worst else "The prior under which honesty fails"
    # If the guarantee fails, the sentence above the charts has described this prior already.
    about = "" if result.breaks(result.worst) else f"{capital(words.description(result.scenario, drawn))}."
    display.chart(finding_chart(result, drawn, CHART_HEIGHT), title, "finding", about)


def _falling_line(result: StressResult) -> Design | None:
    """Draw the chart, and give the redesign for the chosen doubt if there is one."""
    solution, scenario, slot, progress = result.solution, result.scenario, st.container(), st.container()
    with progress:
        quick = (lambda: worst_by_doubt(solution)) if is_quick(solution) else None
        worst = computed("stress-line", worst_by_doubt, solution, doing="Trying more doubt", try_here=quick)

    def draw(redesigned: dict[float, float] | None = None) -> None:
        with slot:
            figure = stress_chart(result, CHART_HEIGHT, worst, redesigned)
            display.chart(figure, words.chart_title(scenario), "stress", words.chart_note(result))

    dial, forms, designs = Doubt(scenario), (scenario.form,), {}
    if not dial.obstacle and scenario.objective == "revenue":  # a redesign for doubt can only aim for revenue
        with progress:
            # The chosen share is swept apart from the rest, so that moving the slider solves only one more auction.
            found = swept("doubt", dial, RADII, forms, draw)
            if result.radius not in RADII:
                found = found.joined(swept("chosen-doubt", dial, (result.radius,), forms, draw))
        designs = found.line(scenario.form)
    draw({radius: design.guarantee for radius, design in designs.items()})
    return designs.get(result.radius)


def _about_redesign(result: StressResult, redesign: Design | None) -> list[str]:
    scenario, offered = result.scenario, remedies(result)
    if result.breaks(result.worst) and scenario.requirements:
        return ["We offer no redesign for doubt, because your requirements can be kept only under the listed priors."]
    sentences = [words.remedy_note(scenario, offered[0].scenario)] if offered else []
    if redesign and any(remedy.kind == "radius" for remedy in offered):
        sentences.insert(0, words.redesign_outlook(result, redesign.guarantee, redesign.listed_revenue))
    return sentences
