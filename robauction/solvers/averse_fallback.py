"""What `auto` runs on an averse scenario too large for that model's own methods.

The best lottery over ranking rules is used instead. It is truthful whatever the rivals bid and pays nobody,
so averse buyers accept it. While its table can be listed, a first-price auction that insures them is tried too.
They can be charged more than Myerson's revenue, so none of the linear models' bounds is used.
"""

from robauction.solvers import limits
from robauction.solvers.averse import limits as averse_limits
from robauction.solvers.averse.market import ScaledMarket
from robauction.solvers.averse.profile_free_bound import averse_ceiling
from robauction.solvers.averse.starting_auction import opening_auction
from robauction.solvers.linear.lottery import find_lottery
from robauction.solvers.search import Search
from robauction.solvers.solution import Solution


def run(search: Search) -> Solution:
    size = limits.Size.of(search.scenario)
    find_lottery(search)
    if not search.proved:  # quick, so worth it even when time is up
        search.tighten(averse_ceiling(search.scenario))
    if not search.over and limits.fits_lp(size) and search.offer(opening_auction(ScaledMarket(search.scenario))):
        search.method = "first-price"
    if not search.proved:
        remedy = limits.remedy(size, averse_limits.LIMITS["envelope"].admits)
        search.notes.append(
            "This scenario is too large to solve exactly for averse buyers, so only a few kinds of auction "
            f"were tried. To search all auctions, {remedy}."
        )
    return search.result()
