"""From a seller's own file to advice, and to priors."""

import streamlit as st

from robauction.ui import navigation, page, text
from robauction.ui.advice.panel import show_advice
from robauction.ui.data import results
from robauction.ui.data.drop_zone import drop_zone, source_line
from robauction.ui.data.upload import current_upload

page.start()
upload = current_upload()
title, drop = st.columns([9, 20], gap="medium", vertical_alignment="center")
with title, st.container(gap="xxsmall"):
    page.heading("Your data")
    source_line(upload)
with drop:
    drop_zone()

if st.session_state.get("class_code") and st.session_state.get("class_bids") == upload.name:
    with st.container(horizontal=True, vertical_alignment="center"):
        text.note("The class's auction is designed. The advice below is for a real seller, who needs more proof.")
        if st.button("Play it with the class", type="primary", icon=":material/groups:"):
            st.switch_page(navigation.destination("class"))

left, right = st.container(key="answer-first").columns([9, 20], gap="medium")
results.show(upload, left.container(gap="xsmall"), right, show_advice)
page.next_steps(design="Type priors in instead")
