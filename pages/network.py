"""Payments as shortest paths, and the negative cycle that appears when monotonicity breaks."""

import streamlit as st

from robauction.paper.network import breaking_chance
from robauction.priors.gallery import EXAMPLES
from robauction.ui import page, text
from robauction.ui.inside import network
from robauction.ui.inside.rule_editor import edited_rule
from robauction.ui.inside.source import heading_with_scenario, solved

page.start()
examples = [EXAMPLES[key].scenario for key in ("algorithm1", "ironing", "excavator")]
scenario = heading_with_scenario("Payments as shortest paths", "network", network.obstacle, examples)
solution = solved(scenario)
controls, result = st.container(key="answer-first").columns([1, 3], gap="medium")
with controls:
    rule = edited_rule(solution, "network", "Break monotonicity", breaking_chance)
    whose = "You have changed the robust auction's rule." if rule.edited else "This is the robust auction's rule."
    text.caption(f"{whose} A rule is monotone if a higher bid never wins less often.")
with result:
    network.answer(scenario, rule)
page.next_steps(border="Can any chances of winning be delivered?", lesson_truth="Why truth pays")
