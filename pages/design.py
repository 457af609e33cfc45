"""Edit the scenario and see the robust auction."""

import streamlit as st

from robauction.ui import page, state
from robauction.ui.data.address import reload_notice
from robauction.ui.design import answer, toolbar, welcome

page.start()
reload_notice()
scenario = state.scenario()
welcome.purpose(scenario)
welcome.upload_hint()
# design.css arranges these keyed parts: side by side on a laptop, and in one column on a phone.
with st.container(key="design"):
    toolbar.show(scenario)
    with st.container(key="design-panel"):
        toolbar.side_panel(scenario)
    with st.container(key="design-inputs", gap="xxsmall"):
        welcome.story(scenario)
        market = st.container(key="design-market", gap="xxsmall")
    result = st.container(key="design-answer", gap="xsmall")
answer.show(scenario, market, result, st.container(key="design-tabs"))

page.next_steps(compare="Compare it with other auctions", run="Try it with some bids", share="Save or send it")
