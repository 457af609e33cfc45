"""The default method for averse buyers: the envelope relaxation, fixed-prior improvement, and branching."""

from robauction.solvers.averse.ceiling import averse_ceiling
from robauction.solvers.averse.market import Market
from robauction.solvers.averse.plainness import prefer_plain
from robauction.solvers.averse.relaxation import Relaxation
from robauction.solvers.averse.restriction import Restriction
from robauction.solvers.averse.tree import Tree
from robauction.solvers.search import Search, best_reserve_auction
from robauction.solvers.solution import Solution


def run(search: Search) -> Solution:
    """Start from a reserve price, then raise the revenue and lower the bound until they meet or time is up."""
    search.tighten(averse_ceiling(search.scenario))
    search.offer(best_reserve_auction(search.scenario))
    if search.interrupted or search.bound <= 0:
        return search.result()
    market = Market(search.scenario)
    relaxation, restriction = Relaxation(market, search), Restriction(market, search)
    tree = Tree(relaxation, restriction)
    tree.explore()
    prefer_plain(restriction)
    search.details.update(nodes=tree.visited, linear_programs=relaxation.lp.solves + restriction.lp.solves)
    return search.result()
