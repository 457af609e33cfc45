"""When does the designed auction fail?"""

from robauction.analysis.stress.findings import stress_obstacle
from robauction.ui import page, state, text
from robauction.ui.solving import current_solution
from robauction.ui.stress import findings, groups
from robauction.ui.upload_notice import upload_notice

page.start()
page.heading("When does it fail?", about_scenario=True)
upload_notice()
if reason := stress_obstacle(state.scenario()):
    if state.scenario().groups:
        groups.show(current_solution())
    text.note(reason)
else:
    findings.show(current_solution())

page.next_steps(run="What happens with these bids?", design="See the auction and its priors", share="Make a report")
