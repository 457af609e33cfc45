"""Propositions 1 to 3 checked on the exact optimum. Assumptions and conclusions are checked separately."""

import streamlit as st

from robauction.paper.examples import LONGER_RUN, MONOTONICITY_BINDS
from robauction.paper.propositions import check_propositions
from robauction.priors.gallery import EXAMPLES
from robauction.ui import page
from robauction.ui.computing import remembered
from robauction.ui.inside import formulas, propositions
from robauction.ui.inside.source import heading_with_scenario, solved

page.start()
examples = [LONGER_RUN, MONOTONICITY_BINDS, EXAMPLES["ironing"].scenario, EXAMPLES["averse"].scenario]
scenario = heading_with_scenario("propositions", lambda any_scenario: None, examples)
solution = solved(scenario)
optimum = propositions.without_monotonicity(scenario)
findings = remembered(check_propositions, solution, optimum)

finding = propositions.choose(findings)
propositions.verdict(finding)
left, right = st.container(key="pair-propositions").columns(2, gap="medium")
with left:
    formulas.show(formulas.PROPOSITIONS[finding.name])
    propositions.tables(findings, finding)
with right:
    propositions.picture(solution, finding, optimum)
page.next_steps(race="What if the buyers fear ambiguity too?", lesson_ironing="What if a prior is not regular?")
