"""Is the designed auction better than what we do now?"""

from robauction.analysis.compare.aims import aims_obstacle
from robauction.ui import display, page
from robauction.ui.advice.design_replay import real_auctions_lead
from robauction.ui.compare import side_by_side, trade_offs, what_if
from robauction.ui.solving import current_solution
from robauction.ui.upload_notice import upload_notice

page.start()
what_if.follow_click()
page.heading("Is it better than what we do now?", about_scenario=True)
upload_notice()
solution = current_solution()
real_auctions_lead(solution)

views = {"Side by side": side_by_side.show, "What if": what_if.show}
if not aims_obstacle(solution.scenario):
    views["Trade-offs"] = trade_offs.show
label, tab = display.tabs(list(views), key="compare_view")
with tab:
    views[label](solution)

page.next_steps(stress="When does it fail?", run="What happens with these bids?", design="Change the scenario")
