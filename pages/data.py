"""From a seller's own file to advice, and to priors."""

import streamlit as st

from robauction.ui import page
from robauction.ui.advice.panel import show_advice
from robauction.ui.data import address, results
from robauction.ui.data.drop_zone import drop_zone, receive, source_line
from robauction.ui.data.history_tabs import ADVICE, TRIAL
from robauction.ui.data.upload import current_upload
from robauction.ui.trial.files import trial_files
from robauction.ui.trial.tab import show_trial

page.start()
receive()
upload = current_upload()
lost = address.follow()
title, drop = st.columns([9, 20], gap="medium", vertical_alignment="center")
with title, st.container(gap="xxsmall"):
    page.heading("Your data")
    if not lost:
        source_line(upload)
with drop:
    drop_zone()

address.show_lost_results()
if upload.invented and trial_files():  # a trial of the visitor's own takes nothing from the example
    show_trial(None)
elif lost:
    address.show_lost(lost)
else:
    results.show(upload, {ADVICE: show_advice, TRIAL: show_trial})
page.next_steps(design="Type in priors instead")
