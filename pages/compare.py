"""Is the robust auction better than what we do now?"""

from robauction.ui import display, page
from robauction.ui.compare import frontier, side_by_side, sweeps
from robauction.ui.solving import current_solution

page.start()
page.heading("Is it better than what we do now?", about_scenario=True)
solution = current_solution()

views = {
    "Side by side": side_by_side.show,
    "Trade-offs": frontier.show,
    "Buyers": sweeps.show_buyers,
    "Ambiguity": sweeps.show_ambiguity,
}
label, tab = display.tabs(list(views), key="compare_view")
with tab:
    views[label](solution)

page.next_steps(stress="When does it fail?", run="What happens with these bids?", design="Change the scenario")
