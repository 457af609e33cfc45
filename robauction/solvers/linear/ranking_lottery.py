"""The best lottery over ranking rules in any market, by column generation.

A master mixes the rules found so far. Its prices on the priors pick the next rule, until no rule would help.
"""

from collections.abc import Callable, Sequence

import numpy as np

from robauction.mechanisms.lottery import NEVER_WINS, Lottery, ranks_from_scores
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats, Indices
from robauction.problem.market import Market
from robauction.solvers.linear.master import Entries, Master, Mix
from robauction.solvers.linear.ranking import RankingRules
from robauction.solvers.linear.stall_detection import Effort
from robauction.solvers.search import Search
from robauction.solvers.solution import ROUNDING

# A rule joins the master if it would add this share of the objective.
LEAST_GAIN = 1e-9
# A rule drawn less often than this is solver noise.
LEAST_CHANCE = 1e-9
ROUNDS_BETWEEN_OFFERS = 25


def lottery_of(market: Market, ranks: Sequence[Indices], amounts: Floats) -> Lottery:
    """`amounts` are the chances of the rules after the first, which has the rest. The likeliest comes out first."""
    chances = np.append(1 - amounts.sum(), amounts)
    drawn = np.argsort(-chances, kind="stable")[: (chances > LEAST_CHANCE).sum()]
    kept = np.array([ranks[rule] for rule in drawn])
    return Lottery(market.values, market.buyers, kept, chances[drawn] / chances[drawn].sum(), market.quantity)


class Rules:
    """The ranking rules that never sell under the seller's value, and their merits."""

    def __init__(self, market: Market, aim: Aim) -> None:
        self.market, self._aim = market, aim
        self._lowest = int((market.values < market.seller_value).sum())
        self._ranking = RankingRules(market)
        self._order = np.arange(len(market.values), dtype=float)
        by_value = self._ranking.revenue_by_value(np.arange(len(market.values)))
        # What each reserve gives up, summed from the bottom so that it stays exact where sales are almost impossible.
        self._forgone = np.cumsum(np.pad(by_value, ((0, 0), (1, 0))), axis=1)

    def merits(self, ranks: Indices) -> Floats:
        return self._aim.merits(self._ranking.revenue(ranks))

    def best(self, prior_weights: Floats) -> Indices:
        return np.where(self._order < self._lowest, NEVER_WINS, self._ranking.best(prior_weights * self._aim.slopes))

    def safest_reserve(self) -> Indices:
        """The highest bids win, from the reserve whose worst merit is best."""
        return self._from_reserve(self._aim.merits((self._forgone[:, -1:] - self._forgone).T).min(axis=1))

    def best_reserve(self, prior_weights: Floats) -> Indices:
        return self._from_reserve(-(prior_weights * self._aim.slopes) @ self._forgone)

    def single(self, ranks: Indices) -> Lottery:
        return lottery_of(self.market, [ranks], np.zeros(0))

    def _from_reserve(self, worth: Floats) -> Indices:
        return ranks_from_scores(self._order, self._lowest + int(worth[self._lowest :].argmax()))


class RulePool:
    """The rules found so far, starting from some `known` ones. The safest reserve is the master's `base`."""

    def __init__(self, search: Search, known: Sequence[Indices] = (), rules: Rules | None = None) -> None:
        self.rules = rules = rules or Rules(search.rows, search.aim)
        self.ranks = [rules.safest_reserve()]
        self.base = rules.merits(self.ranks[0])
        self.master = Master(search, self.base, Effort())
        # The other rules together are drawn with a chance of at most 1.
        self._in_total = Entries(self.master.add_rows(-np.ones(1)), np.zeros(1, int), -np.ones(1))
        for ranks in known:
            self._add(ranks, rules.merits(ranks))

    def grow(self, offer: Callable[[Lottery], object] | None = None) -> Mix | None:
        """Add rules until none helps or the search is interrupted. Returns the last optimum; some go to `offer`."""
        mix = None
        while latest := self.master.solve():
            mix = latest
            ranks = self.rules.best(mix.prior_prices)
            merits = self.rules.merits(ranks)
            gain = mix.prior_prices @ (merits - mix.revenue)
            if gain <= LEAST_GAIN * self.master.value(mix) or not self._add(ranks, merits):
                break
            if offer and (len(mix.amounts) + 1) % ROUNDS_BETWEEN_OFFERS == 0:
                offer(self.lottery(mix))
        return mix

    def lottery(self, mix: Mix) -> Lottery:
        return lottery_of(self.rules.market, self.ranks, mix.amounts)

    def singles(self, mix: Mix, plain: Indices) -> list[Lottery]:
        """The single rules that might do as well as the mix, plainest first. `plain` is one that is known already."""
        safest = np.append(self.base.min(), (self.base + self.master.gains).min(axis=1)).argmax()
        candidates = [self.rules.best_reserve(mix.prior_prices), plain, self.ranks[safest]]
        distinct = {ranks.tobytes(): ranks for ranks in candidates}.values()
        nearly = mix.revenue.min() - 1e-6 * abs(mix.revenue.min()) - ROUNDING * self.rules.market.scale
        return [self.rules.single(each) for each in distinct if self.rules.merits(each).min() >= nearly]

    def _add(self, ranks: Indices, merits: Floats) -> bool:
        if any(np.array_equal(ranks, known) for known in self.ranks):
            return False
        self.ranks.append(ranks)
        self.master.add_columns((merits - self.base)[None], self._in_total)
        return True
