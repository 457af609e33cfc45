"""Pick a true value, and see what every bid would gain."""

import streamlit as st

from robauction.analysis.run.charts import cheating_chart
from robauction.analysis.run.cheating import example_value, try_to_cheat
from robauction.analysis.run.verdicts import cheating_details, cheating_verdict
from robauction.solvers.solution import Solution
from robauction.ui import display, text
from robauction.words.formatting import price


def show(solution: Solution) -> None:
    scenario, answer = solution.as_listed().scenario, st.container()
    values, names, group = scenario.values, [group.name for group in scenario.groups], 0
    controls = st.container(horizontal=True, gap="large")
    if names:
        key = f"cheating-group-{hash(tuple(names))}"
        group = names.index(controls.radio("Your group", names, format_func=text.plain, horizontal=True, key=key))
    value = values[example_value(solution, group)]
    if len(values) > 1:
        value = controls.select_slider(
            "What the job really costs you" if scenario.side == "buy" else "What the item is really worth to you",
            values,
            value,
            format_func=lambda each: text.plain(price(each, scenario.unit)),
            width=520,
            key=f"true-value-{hash(values)}",
            persist_state="session",
        )
    temptation = try_to_cheat(solution, values.index(value), group)
    with answer:
        text.verdict(cheating_verdict(temptation), cheating_details(temptation))
    if scenario.model == "averse":
        peak = "The broad line shows each bid's worst case, and it is highest at the honest bid."
    else:
        peak = "No line rises above its level at the honest bid."
    about = f"{peak} The rivals bid honestly."
    display.chart(cheating_chart(temptation, 320), "What each bid would gain you", "cheat", about)
