"""Border's inequalities for an interim rule, and why one prior at a time is not enough."""

import streamlit as st

from robauction.paper.examples import LONGER_RUN
from robauction.priors.gallery import EXAMPLES
from robauction.ui import display, page
from robauction.ui.inside import border, formulas
from robauction.ui.inside.source import heading_with_scenario

page.start()
examples = [EXAMPLES["algorithm1"].scenario, EXAMPLES["theorem3"].scenario, LONGER_RUN]
views = {
    "One prior": (border.rule_obstacle, formulas.BORDER, border.rule_tab),
    "Two priors at once": (border.pair_obstacle, formulas.ONE_TABLE, border.pair_tab),
}
top = st.container()
label, tab = display.tabs(list(views), key="border-view")
obstacle, formula, draw = views[label]
with top:
    scenario = heading_with_scenario("border", obstacle, examples)
with tab:
    formulas.show(formula)
    draw(scenario)
page.next_steps(propositions="When does the highest bid win?", algorithm1="Watch two priors being balanced")
