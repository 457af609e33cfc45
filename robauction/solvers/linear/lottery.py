"""The best lottery over ranking rules, for any number of buyers.

A master mixes the rules found so far. Its prices on the priors pick the next rule, until no rule would help. The
result is the best of all lotteries, and the bound is the one that every search starts with.
"""

import numpy as np

from robauction.mechanisms.lottery import Lottery, ranks_from_scores
from robauction.problem.arrays import Floats, Indices
from robauction.solvers.linear import ties
from robauction.solvers.linear.effort import Effort
from robauction.solvers.linear.master import Entries, Master, Mix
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


def find_lottery(search: Search) -> Lottery:
    """Offer the search the best lottery, or a plainer rule that is as good, and return it."""
    scenario = search.scenario
    pool = _Pool(search)
    # If the prior that earns least has just one optimal auction, and the others earn more from it, nothing is better.
    weakest = np.eye(1, len(scenario.priors), int(pool.plain_revenue.argmin()))[0]
    plain = ties.plainest_of_the_best(search, [pool.highest_bid_wins(weakest), pool.lottery(np.zeros(0))])
    ties.offer_if_better(search, plain)
    if ties.is_settled(search) or not (safest := pool.grow()):
        return plain
    pool.master.hold_guarantee(float(safest.revenue.min()))
    richest = pool.grow() or safest
    singles = [pool.highest_bid_wins(safest.prior_prices), plain, pool.safest_rule()]
    best = ties.plainest_of_the_best(search, [*singles, pool.lottery(safest.amounts), pool.lottery(richest.amounts)])
    if best is not search.mechanism:
        ties.offer_unless_worse(search, best)
    search.details["rules tried"] = len(pool.ranks)
    if scenario.model != "averse" and not search.proved:
        search.prior_weights = safest.prior_prices
    return best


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
        self.master = Master(search, self.plain_revenue, Effort())
        # The other rules together are drawn with a chance of at most 1.
        self.in_total = Entries(self.master.add_rows(-np.ones(1)), np.zeros(1, int), -np.ones(1))

    def grow(self) -> Mix | None:
        """Add rules until none helps or the search is interrupted. Returns the last optimum."""
        mix = None
        while latest := self.master.solve():
            mix = latest
            ranks = self.rules.best(mix.prior_prices)
            revenue = self.rules.revenue(ranks)
            if mix.prior_prices @ (revenue - mix.revenue) <= LEAST_GAIN * self.master.value(mix) or self._holds(ranks):
                break
            if len(self.ranks) % ROUNDS_BETWEEN_OFFERS == 0 and self.master.guarantee is None:
                self.search.offer(self.lottery(mix.amounts))
            self.ranks.append(ranks)
            self.master.add_columns((revenue - self.plain_revenue)[None], self.in_total)
        return mix

    def lottery(self, amounts: Floats) -> Lottery:
        """The likeliest rule first."""
        chances = np.append(1 - amounts.sum(), amounts)
        drawn = np.argsort(-chances, kind="stable")[: (chances > LEAST_CHANCE).sum()]
        ranks = np.array([self.ranks[rule] for rule in drawn])
        return Lottery(self.scenario.grid, self.scenario.buyers, ranks, chances[drawn] / chances[drawn].sum())

    def highest_bid_wins(self, prior_weights: Floats) -> Lottery:
        """With the reserve that is best at these weights."""
        reserve = int((prior_weights @ self.forgone).argmin())
        return Lottery.highest_bid_wins(self.scenario.grid, self.scenario.buyers, reserve)

    def safest_rule(self) -> Lottery:
        guarantees = np.append(self.plain_revenue.min(), (self.plain_revenue + self.master.gains).min(axis=1))
        return Lottery.single(self.scenario.grid, self.scenario.buyers, self.ranks[guarantees.argmax()])

    def _holds(self, ranks: Indices) -> bool:
        return any(np.array_equal(ranks, known) for known in self.ranks)
