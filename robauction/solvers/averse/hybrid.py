"""The paper's Algorithm 2: solve the program over a few priors, and let in those that the solution neglects.

Its stopping rule shows that the last solution is truthful, not that it is best. So the result is a lower bound.
"""

from functools import partial
from typing import Any

import numpy as np

from robauction.mechanisms.verification import TOLERANCE
from robauction.problem.scenario import Scenario
from robauction.solvers.averse.big_m import BigM, Candidate, accept_bound, offer_if_exact, offer_repaired
from robauction.solvers.averse.market import ScaledMarket
from robauction.solvers.averse.profile_free_bound import averse_ceiling
from robauction.solvers.averse.starting_auction import opening_auction
from robauction.solvers.search import Search, best_reserve_auction
from robauction.solvers.solution import Solution

LOW_REVENUE = "the auction earns less under this prior"
LOSS = "an honest buyer expects a loss under this prior"
LIE_PAYS = "with this prior counted, a buyer would rather lie"
LIE_OVERRATED = "this prior makes a lie riskier for a buyer, so the seller may be able to charge more"


def run(search: Search) -> Solution:
    search.tighten(averse_ceiling(search.scenario))
    if not iterate(search, keep_spare=False):
        # Offered only now, so that it never hides where a full run stops.
        if search.offer(best_reserve_auction(search)):
            search.notes.append("Algorithm 2 had found nothing better than an auction that only sets a reserve.")
    elif not search.proved:
        search.notes.append(
            "Algorithm 2 stops at a truthful auction, which need not be the best one. "
            "The default method proves its answer."
        )
    return search.result()


def iterate(search: Search, keep_spare: bool) -> bool:
    """Run the loop, and say whether it reached its stopping rule.

    With `keep_spare`, the right side of (32) stays |P| − 1, which makes every subproblem a relaxation.
    """
    scenario, market = search.scenario, ScaledMarket(search.scenario)
    prior_count, subset = len(scenario.priors), [0]
    iterations: list[dict[str, Any]] = []
    search.details["iterations"] = iterations
    start = opening_auction(market)
    while not search.interrupted:
        bounds_all = keep_spare or len(subset) == prior_count
        candidate = BigM(market, subset, prior_count - 1 if keep_spare else None).solve(
            search,
            start,
            on_candidate=lambda found: offer_if_exact(search, market, found.table),
            on_bound=partial(accept_bound, search) if bounds_all else None,
        )
        if candidate is None:
            break
        entrants = _entrants(scenario, candidate, subset)
        record = {
            "iteration": len(iterations) + 1,
            "objective": candidate.objective,
            "subset_size": len(subset),
            "entered": [{"prior": scenario.names[prior], "reason": reason} for prior, reason in entrants.items()],
        }
        search.details["iterations"] = iterations = [*iterations, record]
        if not entrants:
            if not keep_spare or len(subset) == prior_count:
                offer_repaired(search, market, candidate.table)
            return True
        subset, start = [*subset, *entrants], candidate.table
    return False


def _entrants(scenario: Scenario, candidate: Candidate, subset: list[int]) -> dict[int, str]:
    """The priors to let in, each with the first reason found."""
    slack = TOLERANCE / 2 * scenario.scale
    revenue = candidate.table.revenue(scenario.probabilities, scenario.seller_value)
    payoffs = candidate.table.payoffs(scenario.probabilities)
    honest, least = payoffs.diagonal(axis1=1, axis2=2), payoffs.min(axis=0)
    temptation = least.max(axis=1) - honest.min(axis=0)
    tests = [
        (candidate.objective - revenue.min(), revenue.argmin(), LOW_REVENUE),  # lines 5–9
        (-honest.min(), honest.min(axis=1).argmin(), LOSS),  # lines 10–15
        (temptation.max(), honest[:, temptation.argmax()].argmin(), LIE_PAYS),  # lines 16–25
    ]
    entrants: dict[int, str] = {}
    for violation, prior, reason in tests:
        if violation > slack and prior not in subset:
            entrants.setdefault(int(prior), reason)
    if not entrants:  # lines 26–33
        overrated = payoffs[subset].min(axis=0) - least  # D against what it stands for
        own, report = np.unravel_index(overrated.argmax(), overrated.shape)
        prior = payoffs[:, own, report].argmin()
        if overrated.max() > slack and prior not in subset:
            entrants[int(prior)] = LIE_OVERRATED
    return entrants
