"""The best lottery over ranking rules, for any number of buyers.

A master mixes the rules found so far. Its prices on the priors pick the next rule, until no rule would help. The
result is the best of all lotteries, and the bound is the one that every search starts with.
"""

import numpy as np

from robauction.arrays import Floats, Indices
from robauction.mechanisms.lottery import Lottery, ranks_from_scores
from robauction.solvers.linear import ties
from robauction.solvers.linear.master import Master, Mix
from robauction.solvers.linear.ranking import RankingRules
from robauction.solvers.search import Search
from robauction.solvers.solution import Solution

# A rule joins the master if it would add this share of the objective.
LEAST_GAIN = 1e-9
# A rule drawn less often than this is solver noise.
LEAST_CHANCE = 1e-9
ROUNDS_BETWEEN_OFFERS = 25


def run(search: Search) -> Solution:
    find_lottery(search)
    return search.result()


def find_lottery(search: Search) -> Floats:
    """Offer the best lottery to the search, and return the weights on the priors at which it is best."""
    pool = _Pool(search)
    weights = np.eye(1, len(pool.plain_revenue), int(pool.plain_revenue.argmin()))[0]
    search.offer(pool.lottery(np.zeros(0)))
    mix = pool.grow()
    if mix is None:
        return weights
    weights = mix.prior_prices
    safest = pool.lottery(mix.shares)
    pool.master.hold_guarantee(float(mix.revenue.min()))
    richest = pool.grow() if len(weights) > 1 else None
    lotteries = [safest, pool.lottery(richest.shares)] if richest else [safest]
    ties.offer_plainest(search, [*pool.single_rules(weights), *lotteries])
    search.details["rules tried"] = len(pool.ranks)
    if search.scenario.model != "averse" and not search.proved:
        search.prior_weights = weights
    return weights


class _Pool:
    """The rules found so far. The first, "highest bid wins" with its best reserve, is the master's base."""

    def __init__(self, search: Search) -> None:
        self.search, self.scenario = search, search.scenario
        self.rules = RankingRules(self.scenario)
        by_value = self.rules.revenue_by_value(np.arange(len(self.scenario.values)))
        # What each reserve gives up, summed from the bottom so that it stays exact where sales are almost impossible.
        self.forgone = np.cumsum(np.pad(by_value, ((0, 0), (1, 0))), axis=1)
        guarantees = (self.forgone[:, -1:] - self.forgone).min(axis=0)
        self.ranks = [ranks_from_scores(self.scenario.grid, int(guarantees.argmax()))]
        self.plain_revenue = self.rules.revenue(self.ranks[0])
        self.master = Master(search, self.plain_revenue, blocks=1)

    def grow(self) -> Mix | None:
        """Add rules until none helps or the search is interrupted. Returns the last optimum."""
        mix, with_mean = None, self.master.guarantee is not None
        while not self.search.interrupted and (latest := self.master.solve()):
            mix = latest
            ranks = self.rules.best(mix.prior_prices, with_mean)
            revenue = self.rules.revenue(ranks)
            prices = mix.prior_prices + with_mean / len(revenue)
            worth = mix.revenue.mean() if with_mean else mix.revenue.min()
            if prices @ (revenue - mix.revenue) <= LEAST_GAIN * worth or self._holds(ranks):
                break
            if len(self.ranks) % ROUNDS_BETWEEN_OFFERS == 0 and not with_mean:
                self.search.offer(self.lottery(mix.shares))
            self.ranks.append(ranks)
            self.master.add_columns((revenue - self.plain_revenue)[None])
        return mix

    def lottery(self, shares: Floats) -> Lottery:
        """The likeliest rule first."""
        chances = np.append(1 - shares.sum(), shares)
        drawn = np.argsort(-chances, kind="stable")[: (chances > LEAST_CHANCE).sum()]
        ranks = np.array([self.ranks[rule] for rule in drawn])
        return Lottery(self.scenario.grid, self.scenario.buyers, ranks, chances[drawn] / chances[drawn].sum())

    def single_rules(self, weights: Floats) -> list[Lottery]:
        """Plain rules that may be as good as the lottery: the highest bid wins, then the best one found."""
        values = self.scenario.grid
        reserve = int((weights @ self.forgone).argmin())
        guarantees = np.append(self.plain_revenue.min(), (self.plain_revenue + self.master.gains).min(axis=1))
        rules = [ranks_from_scores(values, reserve), self.ranks[0], self.ranks[guarantees.argmax()]]
        return [Lottery.single(values, self.scenario.buyers, ranks) for ranks in rules]

    def _holds(self, ranks: Indices) -> bool:
        return any(np.array_equal(ranks, known) for known in self.ranks)
