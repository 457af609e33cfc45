"""The paper's mixed-integer program (28)–(33): the reference for the other methods, and their baseline."""

from robauction.solvers.averse.big_m import BigM, accept_bound, offer_repaired
from robauction.solvers.averse.market import ScaledMarket
from robauction.solvers.averse.starting_auction import opening_auction
from robauction.solvers.backends import DEFAULT_SOLVER
from robauction.solvers.search import Search, best_reserve_auction
from robauction.solvers.solution import Solution


def run(search: Search) -> Solution:
    """The best auction with only a reserve is offered first, so that an early stop never returns anything worse."""
    market, reserve_auction = ScaledMarket(search.scenario), best_reserve_auction(search)
    search.offer(reserve_auction)
    program, solver = BigM(market, list(range(len(search.scenario.priors)))), search.solver or DEFAULT_SOLVER
    search.details["solver"] = solver
    if solver == DEFAULT_SOLVER:
        program.solve(
            search,
            opening_auction(market),
            on_candidate=lambda candidate: offer_repaired(search, market, candidate.table),
            on_bound=lambda bound: accept_bound(search, bound),
        )
    elif optimum := program.solve_with(solver, search.remaining):
        offer_repaired(search, market, optimum.table)
        accept_bound(search, program.with_allowance(optimum.objective))
    if search.mechanism is reserve_auction and not search.proved:
        search.notes.append("The mip method had found nothing better than an auction that only sets a reserve.")
    return search.result()
