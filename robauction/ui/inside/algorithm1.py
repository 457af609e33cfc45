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
from robauction.words.formatting import count, money, percent, price, quoted, shortened

MOST_VALUES = 20
RANKING_ROWS = 7
# Seconds a step while playing: long enough to read, unless the whole run would then drag.
SLOWEST_PACE, FASTEST_PACE, WHOLE_RUN = 2.0, 0.5, 20.0
STEP, SLIDER, PLAYING = "algorithm1-position", "algorithm1-step", "algorithm1-playing"


def obstacle(scenario: Scenario) -> str | None:
    if crowded := too_many_values(scenario, MOST_VALUES):
        return crowded
    diagnosis = remembered(diagnose, scenario)
    if diagnosis.run and len(diagnosis.run.steps) > 1:
        return None
    return (
        f"In your scenario one reserve is already optimal ({diagnosis.case}), so there is nothing to balance."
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
        tied_to(scenario, STEP, last)
        _advance(last, pace)
        if ticking != (st.session_state[PLAYING] is not None):
            st.rerun()  # only a full run can start or stop the fragment's timer
        number = st.session_state[STEP]
        step = run.steps[number]
        text.verdict(*_story(scenario, run, f, g, number, reference))
        with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
            _buttons(number, last, ticking)
            _slider(number, last, ticking)
            like = reference.worst_case_revenue or None
            display.figures(
                Figure(f"Revenue under {shortened(scenario.names[f], 20)}", money(step.revenue_f, scenario.unit, like)),
                Figure(f"Revenue under {shortened(scenario.names[g], 20)}", money(step.revenue_g, scenario.unit, like)),
                Figure("Best guarantee", money(reference.worst_case_revenue, scenario.unit), "guarantee"),
            )
        table, ranking, meeting = st.container(key="pair-algorithm1").columns([11, 9, 10], gap="medium")
        with ranking, st.container(gap="xxsmall"):
            st.markdown("**Extra sales, best first**")
            _ranking(scenario, run, number)
        with table:
            title = "Chance of winning in the finished auction" if number == last else "Chance of winning so far"
            display.chart(table_chart(scenario, step), title, "table")
        with meeting:
            chart = meeting_chart(scenario, run, f, g, number, reference.worst_case_revenue)
            display.chart(chart, "Revenue under each prior", "meeting")

    frame()
    text.caption(
        "This is the paper's Algorithm 1. “Gain ÷ loss” is the revenue that a sale adds under "
        f"{quoted(scenario.names[g])}, divided by the revenue that it costs under {quoted(scenario.names[f])}. "
        "The paper gives revenue for one buyer, which is half of the figures here."
    )


def _pause() -> None:
    st.session_state[PLAYING] = None


def _slider(number: int, last: int, playing: bool) -> None:
    """While playing, it only shows the step. A browser that lags reports an earlier step, which looks like a drag."""

    def follow() -> None:
        st.session_state[STEP] = st.session_state[SLIDER]

    st.session_state[SLIDER] = number
    st.slider("Step", 0, last, key=SLIDER, on_change=None if playing else follow, disabled=playing, width=220)


def _advance(last: int, pace: float) -> None:
    """Takes one step if enough time has passed. A rerun that the timer did not cause comes too early for that."""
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
            f"This auction earns {behind} less under {name_g}. Each step will add a sale below the reserve, "
            f"which raises the revenue under {name_g} and lowers the revenue under {name_f}."
        ]
    cell, before = step.cell, run.steps[number - 1]
    own, rival = (price(scenario.values[bid], unit) for bid in (cell.own, cell.rival))
    share = float(step.allocation[cell.own, cell.rival]) / cell.capacity
    sale = f"sell when the bids are {own} and {rival}" + (f", {percent(share)} of the time" if share < 1 else "")
    if number < len(run.steps) - 1:
        gain, loss = money(step.revenue_g - before.revenue_g, unit, like), before.revenue_f - step.revenue_f
        return f"Step {number}: {sale}.", [
            f"This sale adds {gain} under {name_g} and costs {money(loss, unit, like)} under {name_f}. "
            "No remaining sale gains more for what it costs."
        ]
    reached = min(step.revenue_f, step.revenue_g)
    agrees = proves_optimal(reached, reference.upper_bound, scenario.scale)
    verdict = "No auction can guarantee more." if agrees else "The solver could not confirm that this is optimal."
    return f"After {count(number, 'step')} the two revenues meet at {money(reached, unit, like)}. {verdict}", [
        f"We started from the best auction for {name_f}, and added sales below its reserve until {name_g} earned as "
        "much. Press Play to watch."
    ]


def _ranking(scenario: Scenario, run: Run, number: int) -> None:
    """A few rows of the ranking, around the current step."""
    first = max(0, min(number - 1 - RANKING_ROWS // 2, len(run.ranking) - RANKING_ROWS))
    allocation = run.steps[number].allocation
    rows = [
        (
            " and ".join(price(scenario.values[bid], scenario.unit) for bid in (cell.own, cell.rival)),
            f"{abs(cell.gamma):.3g}".replace("inf", "∞"),
            percent(allocation[cell.own, cell.rival] / cell.capacity) if place < number else "",
        )
        for place, cell in list(enumerate(run.ranking))[first : first + RANKING_ROWS]
    ]
    display.table(["Bids", "Gain ÷ loss", "Sold"], rows, highlight=number - 1 - first)
    if len(rows) < len(run.ranking):
        text.caption(f"Rows {first + 1} to {first + len(rows)} of {len(run.ranking)}.")
