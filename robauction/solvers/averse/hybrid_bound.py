"""Algorithm 2 with the right side of (32) left at |P| − 1, so that every iteration gives an upper bound."""

from robauction.solvers.averse.hybrid import iterate
from robauction.solvers.search import Search, best_reserve_auction
from robauction.solvers.solution import Solution


def run(search: Search) -> Solution:
    """Until every prior is in, each binary can be 1 and truthfulness drops out: the bound is valid, but weak."""
    reserve_auction = best_reserve_auction(search)
    search.offer(reserve_auction)
    iterate(search, keep_spare=True)
    if search.mechanism is reserve_auction and not search.proved:
        search.notes.append(
            "This variant of Algorithm 2 gives only an upper bound, so the auction shown only sets a reserve."
        )
    return search.result()
