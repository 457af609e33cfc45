"""Algorithm 2's iterations, and a race between three methods for buyers who fear ambiguity."""

import streamlit as st

from robauction.ui import display, page
from robauction.ui.inside import algorithm2, formulas, race
from robauction.ui.inside.source import heading, heading_with_scenario

page.start()
if "race-view" not in st.session_state:  # just arrived from another page
    race.forget_race()
top = st.container()
label, tab = display.tabs(["A few priors at a time", "The race"], key="race-view")
if label == "The race":
    with top:
        heading()
    with tab:
        race.race_tab()
else:
    race.forget_race()
    with top:
        scenario = heading_with_scenario("algorithm2", algorithm2.obstacle, algorithm2.EXAMPLES)
    with tab:
        formulas.show(formulas.WORST_PRIOR)
        algorithm2.iterations_tab(scenario)
page.next_steps(lesson_averse="Why can the seller gain from buyers' fear?", design="Design your own auction")
