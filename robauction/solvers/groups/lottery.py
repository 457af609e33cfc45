"""The best lottery over ranking rules for groups. It proves no bound, because a table can beat every lottery."""

import numpy as np

from robauction.mechanisms.groups.lottery import GroupLottery
from robauction.problem.market import GroupMarket
from robauction.problem.scenario import Scenario
from robauction.solvers.groups.ranking import GroupRankings
from robauction.solvers.linear import tie_breaking
from robauction.solvers.linear.master import Mix
from robauction.solvers.linear.ranking_lottery import LEAST_CHANCE, RulePool
from robauction.solvers.search import Search

# The search starts from the ideal auctions of this many priors, those that allow the least merit.
MOST_IDEALS = 10


def find_lottery(search: Search, on_steps: Scenario) -> None:
    """Offer the search the best lottery on the values of `on_steps`, which is not continuous."""
    rankings = GroupRankings(GroupMarket.of(on_steps), search.aim)
    ideals = [rankings.myerson(prior) for prior in np.argsort(search.ceilings)[:MOST_IDEALS].tolist()]
    safest_ideal = max(ideals, key=lambda ranks: float(rankings.merits(ranks).min()))
    tie_breaking.offer_if_better(search, GroupLottery(on_steps, safest_ideal[None], np.ones(1)))
    if len(search.ceilings) == 1 or search.over:
        return
    pool = RulePool(search, ideals, rankings)

    def offer(mix: Mix) -> None:
        chances = np.append(1 - mix.amounts.sum(), mix.amounts)
        drawn = np.argsort(-chances, kind="stable")[: (chances > LEAST_CHANCE).sum()]
        ranks = np.array([pool.ranks[rule] for rule in drawn])
        tie_breaking.offer_if_better(search, GroupLottery(on_steps, ranks, chances[drawn] / chances[drawn].sum()))

    if safest := pool.grow():
        offer(safest)
        if not search.proved:
            search.weigh_rows(safest.prior_prices)
        pool.master.hold_guarantee(float(safest.revenue.min()))
        if richest := pool.grow():
            offer(richest)
    search.details["rules tried"] = len(pool.ranks)
