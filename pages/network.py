"""Payments as shortest paths, and the negative cycle that appears when monotonicity breaks."""

import streamlit as st

from robauction.paper.network import breaking_chance
from robauction.priors.gallery import EXAMPLES
from robauction.ui import page, text
from robauction.ui.inside import formulas, network
from robauction.ui.inside.rule_editor import edited_rule
from robauction.ui.inside.source import heading_with_scenario, solved

page.start()
examples = [EXAMPLES[key].scenario for key in ("algorithm1", "ironing", "excavator")]
scenario = heading_with_scenario("network", network.obstacle, examples)
formulas.show(formulas.PAYMENTS)
solution = solved(scenario)
controls, result = st.container(key="answer-first").columns([1, 3], gap="medium")
with controls:
    rule = edited_rule(solution, "network", "Break monotonicity", breaking_chance)
    whose = "You have changed one chance of winning." if rule.edited else "These chances are from the exact optimum."
    text.caption(f"{whose} Monotonicity means that a higher bid never wins less often than a lower bid.")
with result:
    network.answer(scenario, rule)
page.next_steps(border="Which chances of winning are possible?", lesson_truth="Why is it best to bid your value?")
