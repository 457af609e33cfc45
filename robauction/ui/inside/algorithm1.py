"""The player that steps through Algorithm 1."""

import time

import streamlit as st

from robauction.analysis.explain.summary import Figure
from robauction.paper.algorithm1 import Run
from robauction.paper.charts.algorithms import meeting_chart, table_chart
from robauction.paper.theorems import diagnose
from robauction.problem.scenario import Scenario
from robauction.solvers.dispatch import solve
from robauction.solvers.solution import Solution, proves_optimal
from robauction.ui import display, text
from robauction.ui.computing import remembered
from robauction.ui.inside.source import tied_to, too_many_values
from robauction.words.formatting import count, money, percent, price, quoted

MOST_VALUES = 20
RANKING_ROWS = 7
# Seconds a step while playing: long enough to read, unless the whole run would then drag.
SLOWEST_PACE, FASTEST_PACE, WHOLE_RUN = 2.0, 0.5, 20.0
STEP, PLAYING = "algorithm1-step", "algorithm1-playing"


def obstacle(scenario: Scenario) -> str | None:
    if crowded := too_many_values(scenario, MOST_VALUES):
        return crowded
    diagnosis = remembered(diagnose, scenario)
    if diagnosis.run and len(diagnosis.run.steps) > 1:
        return None
    return (
        f"{diagnosis.case} solves yours, so the algorithm has nothing to do."
        if diagnosis.case
        else diagnosis.explanation
    )


def player(scenario: Scenario) -> None:
    diagnosis = remembered(diagnose, scenario)
    run, f, g = diagnosis.run, diagnosis.f, diagnosis.g
    assert run is not None and f is not None and g is not None
    reference, last = remembered(solve, scenario, "lp"), len(run.steps) - 1
    pace = min(SLOWEST_PACE, max(FASTEST_PACE, WHOLE_RUN / last))
    tied_to(scenario, PLAYING, None)  # the time of the last step while playing, and otherwise None
    ticking = st.session_state[PLAYING] is not None

    @st.fragment(run_every=pace if ticking else None)
    def frame() -> None:
        setting = tied_to(scenario, STEP, last)
        _advance(last, pace)
        if ticking != (st.session_state[PLAYING] is not None):
            st.rerun()  # only a full run can start or stop the fragment's timer
        number = st.session_state[STEP]
        step = run.steps[number]
        text.verdict(*_story(scenario, run, f, g, number, reference))
        with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
            _buttons(number, last, ticking)
            st.slider("Step", 0, last, on_change=_pause, width=220, **setting)
            like = reference.worst_case_revenue or None
            display.figures(
                Figure("Under f (obj_f)", money(step.revenue_f, scenario.unit, like)),
                Figure("Under g (obj_g)", money(step.revenue_g, scenario.unit, like)),
                Figure("Linear program", money(reference.worst_case_revenue, scenario.unit), "guaranteed revenue"),
            )
        table, ranking, meeting = st.container(key="pair-algorithm1").columns([11, 9, 10], gap="medium")
        with ranking, st.container(gap="xxsmall"):
            st.markdown("**Cells, best trade first**")
            _ranking(scenario, run, number)
        with table:
            title = "Chance of winning: " + ("the finished auction" if number == last else "a construction step")
            display.chart(table_chart(scenario, step), title, "table")
        with meeting:
            chart = meeting_chart(scenario, run, f, g, number, reference.worst_case_revenue)
            display.chart(chart, "Revenue under each prior", "meeting")

    frame()
    text.caption(
        f"f is {quoted(scenario.names[f])} and g is {quoted(scenario.names[g])}. Γ is the change under g over the "
        "change under f. Revenues are totals over both buyers: twice the paper's obj_f and obj_g."
    )


def _pause() -> None:
    st.session_state[PLAYING] = None


def _advance(last: int, pace: float) -> None:
    """Reruns that the timer did not cause come too early to count."""
    stepped_at = st.session_state[PLAYING]
    if stepped_at is not None and time.monotonic() - stepped_at >= pace / 2:
        st.session_state[STEP] = min(st.session_state[STEP] + 1, last)
        st.session_state[PLAYING] = time.monotonic() if st.session_state[STEP] < last else None


def _buttons(number: int, last: int, playing: bool) -> None:
    def move(by: int) -> None:
        _pause()
        st.session_state[STEP] = min(max(st.session_state[STEP] + by, 0), last)

    def play() -> None:
        st.session_state[STEP] %= last
        st.session_state[PLAYING] = time.monotonic()

    with st.container(horizontal=True, gap="xsmall", width="content"):
        st.button("Back", icon=":material/skip_previous:", on_click=move, args=(-1,), disabled=number == 0)
        label, icon, action = ("Pause", "pause", _pause) if playing else ("Play", "play_arrow", play)
        st.button(label, icon=f":material/{icon}:", type="primary", on_click=action, width=100)
        st.button("Next", icon=":material/skip_next:", on_click=move, args=(1,), disabled=number == last)


def _story(scenario: Scenario, run: Run, f: int, g: int, number: int, reference: Solution) -> tuple[str, list[str]]:
    step, unit, like = run.steps[number], scenario.unit, reference.worst_case_revenue or None
    name_f, name_g = quoted(scenario.names[f]), quoted(scenario.names[g])
    if step.cell is None:
        behind = money(step.revenue_f - step.revenue_g, unit, like)
        return f"Start from the best auction for {name_f}.", [
            f"It earns {behind} less under {name_g}. Selling below its reserve will trade one revenue for the other."
        ]
    cell, before = step.cell, run.steps[number - 1]
    own, rival = (price(scenario.values[bid], unit) for bid in (cell.own, cell.rival))
    share = float(step.allocation[cell.own, cell.rival]) / cell.capacity
    sale = f"sell when the bids are {own} and {rival}" + (f", {percent(share)} of the time" if share < 1 else "")
    if number < len(run.steps) - 1:
        gain, loss = money(step.revenue_g - before.revenue_g, unit, like), before.revenue_f - step.revenue_f
        return f"Step {number}: {sale}.", [
            f"That adds {gain} under {name_g} and costs {money(loss, unit, like)} under {name_f}: the best trade left."
        ]
    reached = min(step.revenue_f, step.revenue_g)
    agrees = proves_optimal(reached, reference.upper_bound, scenario.scale)
    verdict = "which is the linear program's optimum" if agrees else "which the linear program could not confirm"
    return f"After {count(number, 'step')} the revenues meet at {money(reached, unit, like)}, {verdict}.", [
        f"The last step was to {sale}. Press Play to watch the auction being built."
    ]


def _ranking(scenario: Scenario, run: Run, number: int) -> None:
    """A window on the ranking that follows the current cell."""
    first = max(0, min(number - 1 - RANKING_ROWS // 2, len(run.ranking) - RANKING_ROWS))
    allocation = run.steps[number].allocation
    rows = [
        (
            " and ".join(price(scenario.values[bid], scenario.unit) for bid in (cell.own, cell.rival)),
            f"{cell.gamma:.3g}".replace("-", "−").replace("inf", "∞"),
            percent(allocation[cell.own, cell.rival] / cell.capacity) if place < number else "",
        )
        for place, cell in list(enumerate(run.ranking))[first : first + RANKING_ROWS]
    ]
    display.table(["Bids", "Γ", "Sold"], rows, highlight=number - 1 - first)
    if len(rows) < len(run.ranking):
        text.caption(f"Cells {first + 1} to {first + len(rows)} of {len(run.ranking)}.")
