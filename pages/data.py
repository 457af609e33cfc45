"""From a seller's own file to priors."""

import streamlit as st

from robauction.ui import page
from robauction.ui.data import results
from robauction.ui.data.upload import current_upload, drop_zone, source_line

page.start()
upload = current_upload()
title, drop = st.columns([10, 19], gap="medium", vertical_alignment="center")
with title, st.container(gap="xxsmall"):
    page.heading("Priors from your data")
    source_line(upload)
with drop:
    drop_zone()

results.show(upload, *st.container(key="answer-first").columns([10, 19], gap="medium"))
page.next_steps(design="Type priors in instead", share="Save or send the current scenario")
