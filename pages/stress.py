"""When does the robust auction fail?"""

from robauction.ui import page
from robauction.ui.solving import current_solution
from robauction.ui.stress import findings

page.start()
page.heading("When does it fail?", about_scenario=True)
findings.show(current_solution())
page.next_steps(run="What happens with these bids?", design="See the auction and its priors", share="Make a report")
