"""The default method for averse buyers: the envelope relaxation, fixed-prior improvement, and branching."""

from robauction.solvers.averse.branch_and_bound import BranchAndBound
from robauction.solvers.averse.market import ScaledMarket
from robauction.solvers.averse.profile_free_bound import averse_ceiling
from robauction.solvers.averse.relaxation import Relaxation
from robauction.solvers.averse.restriction import Restriction
from robauction.solvers.averse.starting_auction import opening_auction
from robauction.solvers.averse.tie_breaking import TIE_TOLERANCE, prefer_plain
from robauction.solvers.search import Search, best_reserve_auction
from robauction.solvers.solution import Solution


def run(search: Search) -> Solution:
    """Start from two closed forms, then raise the revenue and lower the bound until they meet or time is up."""
    market = ScaledMarket(search.scenario)
    search.tighten(averse_ceiling(search.scenario))
    search.offer(best_reserve_auction(search))
    search.offer(opening_auction(market), give_up=-TIE_TOLERANCE * search.merit)  # a tie goes to the reserve price
    if search.interrupted or search.bound <= 0:
        return search.result()
    closed_form = search.mechanism
    relaxation, restriction = Relaxation(market, search), Restriction(market, search)
    tree = BranchAndBound(relaxation, restriction)
    tree.explore()
    prefer_plain(restriction, is_plain=search.mechanism is closed_form)
    search.details.update(nodes=tree.visited, linear_programs=relaxation.lp.solves + restriction.lp.solves)
    return search.result()
