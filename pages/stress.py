"""When does the designed auction fail?"""

from robauction.ui import page
from robauction.ui.solving import current_solution
from robauction.ui.stress import facts, findings, groups
from robauction.ui.upload_notice import upload_notice

page.start()
page.heading("When does it fail?", about_scenario=True)
upload_notice()
solution = current_solution()
if solution.scenario.facts:
    facts.show(solution)
elif solution.scenario.groups:
    groups.show(solution)
else:
    findings.show(solution)

page.next_steps(run="What happens with these bids?", design="See the auction and its priors", share="Make a report")
