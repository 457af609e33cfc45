"""The best lottery over ranking rules, in any market and for any number of buyers.

This method proves no upper bound of its own: its dual prices prove nothing, because a table can beat every lottery.
The search keeps its first bound, which is the ideal revenue.
"""

import numpy as np

from robauction.mechanisms.lottery import Lottery
from robauction.solvers.linear import tie_breaking
from robauction.solvers.linear.decomposition import MOST_ROUNDS
from robauction.solvers.linear.gaps import result_with_reason
from robauction.solvers.linear.ranking_lottery import RulePool
from robauction.solvers.linear.worst_mixtures import MixtureRows
from robauction.solvers.search import Search
from robauction.solvers.solution import Solution

# If a table is optimised next, the lottery need not cover more mixtures than this.
FEW_MIXTURES = MOST_ROUNDS // 10


def run(search: Search) -> Solution:
    """Only the program in CVXPY can take requirements, or a solver that the user has named."""
    if search.solver or search.scenario.requirements:
        from robauction.solvers.linear import ranking_program  # CVXPY is slow to load

        ranking_program.run(search)
    else:
        find_lottery(search)
    return result_with_reason(search)


def best_lottery(search: Search) -> Lottery:
    """The lottery with the best guarantee over the search's rows, which is not offered to the search."""
    pool = RulePool(search)
    safest = pool.grow()
    return pool.lottery(safest) if safest else pool.rules.single(pool.ranks[0])


def lottery_to_improve(search: Search) -> Lottery | None:
    """The best lottery, or None if finding it ended the search."""
    lottery = find_lottery(search, FEW_MIXTURES)
    return None if search.interrupted or tie_breaking.is_settled(search) else lottery


def find_lottery(search: Search, most_mixtures: int = MOST_ROUNDS) -> Lottery:
    """Offer the search the best lottery, or a plainer rule that is as good, and return it."""
    pool = RulePool(search)
    # If the prior that earns least has just one optimal auction, and the others earn more from it, nothing is better.
    weakest = np.eye(1, len(pool.base), int(pool.base.argmin()))[0]
    reserves = {ranks.tobytes(): ranks for ranks in (pool.rules.best_reserve(weakest), pool.ranks[0])}
    plain = tie_breaking.plainest_of_the_best(search, [pool.rules.single(each) for each in reserves.values()])
    tie_breaking.offer_if_better(search, plain)
    offer = None if search.prior_set.has_unlisted_members else search.offer  # those are slow to verify
    if tie_breaking.is_settled(search) or not (safest := pool.grow(offer)):
        return plain
    mixtures = MixtureRows(search)
    for _ in range(most_mixtures if search.scenario.mixtures else 0):
        if not mixtures.add_worst(pool.lottery(safest), safest)[1]:
            break
        larger = RulePool(search, pool.ranks)
        if not (latest := larger.grow()):
            break
        pool, safest = larger, latest
    pool.master.hold_guarantee(float(safest.revenue.min()))
    candidates = [*pool.singles(safest, plain.ranks[0]), pool.lottery(safest)]
    if richest := pool.grow():
        candidates.append(pool.lottery(richest))
    best = tie_breaking.plainest_of_the_best(search, candidates)
    if search.mechanism is not plain or not np.array_equal(best.ranks, plain.ranks):
        tie_breaking.offer_unless_worse(search, best)
    search.details["rules tried"] = len(pool.ranks)
    if search.scenario.model != "averse" and not search.proved:
        search.weigh_rows(safest.prior_prices)
    return best
