"""The best lottery over ranking rules in any market, by column generation."""

import numpy as np

from robauction.mechanisms.lottery import NEVER_WINS, Lottery, ranks_from_scores
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats, Indices
from robauction.problem.market import Market
from robauction.solvers.linear.effort import Effort
from robauction.solvers.linear.lottery import LEAST_CHANCE, LEAST_GAIN
from robauction.solvers.linear.master import Entries, Master, Mix
from robauction.solvers.linear.ranking import RankingRules
from robauction.solvers.search import Search


class Rules:
    """Ranking rules and their merits. None sells under the seller's value, so a higher bid never earns less."""

    def __init__(self, market: Market, aim: Aim) -> None:
        self._market, self._aim = market, aim
        self._ranking = RankingRules(market)
        self._order = np.arange(len(market.values), dtype=float)
        self._at_a_loss = market.values < market.seller_value
        by_value = self._ranking.revenue_by_value(np.arange(len(market.values)))
        by_reserve = np.pad(np.cumsum(by_value[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1)))
        self._merits_by_reserve = aim.merits(by_reserve.T)

    def merits(self, ranks: Indices) -> Floats:
        return self._aim.merits(self._ranking.revenue(ranks))

    def best(self, prior_weights: Floats) -> Indices:
        return np.where(self._at_a_loss, NEVER_WINS, self._ranking.best(prior_weights * self._aim.slopes))

    def safest_reserve(self) -> Indices:
        """The highest bids win, from the reserve whose worst merit is best."""
        return self._from_reserve(self._merits_by_reserve.min(axis=1))

    def best_reserve(self, prior_weights: Floats) -> Indices:
        return self._from_reserve(self._merits_by_reserve @ prior_weights)

    def _from_reserve(self, worth: Floats) -> Indices:
        lowest = int(self._at_a_loss.sum())
        return ranks_from_scores(self._order, lowest + int(worth[lowest:].argmax()))

    def lottery(self, ranks: Indices, chances: Floats) -> Lottery:
        """The likeliest rule first."""
        drawn = np.argsort(-chances, kind="stable")[: (chances > LEAST_CHANCE).sum()]
        market = self._market
        return Lottery(
            market.values, market.buyers, ranks[drawn], chances[drawn] / chances[drawn].sum(), market.quantity
        )


class RulePool:
    """The rules found so far, starting from some `known` ones. The safest reserve is the master's base."""

    def __init__(self, search: Search, rules: Rules, known: list[Indices]) -> None:
        self._rules = rules
        self.ranks = [rules.safest_reserve()]
        self._base = rules.merits(self.ranks[0])
        self.master = Master(search, self._base, Effort())
        self._in_total = Entries(self.master.add_rows(-np.ones(1)), np.zeros(1, int), -np.ones(1))
        for ranks in known:
            self._add(ranks, rules.merits(ranks))

    def grow(self) -> Mix | None:
        """Add rules until none helps or the search is interrupted. Returns the last optimum."""
        mix = None
        while latest := self.master.solve():
            mix = latest
            ranks = self._rules.best(mix.prior_prices)
            merits = self._rules.merits(ranks)
            gain = mix.prior_prices @ (merits - mix.revenue)
            if gain <= LEAST_GAIN * self.master.value(mix) or not self._add(ranks, merits):
                break
        return mix

    def lottery(self, mix: Mix) -> Lottery:
        return self._rules.lottery(np.array(self.ranks), np.append(1 - mix.amounts.sum(), mix.amounts))

    def singles(self, mix: Mix) -> list[Lottery]:
        """The plain rules that might do as well as the mix, plainest first."""
        safest = np.append(self._base.min(), (self._base + self.master.gains).min(axis=1)).argmax()
        candidates = [self._rules.best_reserve(mix.prior_prices), self.ranks[0], self.ranks[safest]]
        distinct = {ranks.tobytes(): ranks for ranks in candidates}.values()
        nearly = mix.revenue.min() - 1e-6 * abs(mix.revenue.min())
        return [
            self._rules.lottery(each[None], np.ones(1)) for each in distinct if self._rules.merits(each).min() >= nearly
        ]

    def _add(self, ranks: Indices, merits: Floats) -> bool:
        if any(np.array_equal(ranks, known) for known in self.ranks):
            return False
        self.ranks.append(ranks)
        self.master.add_columns((merits - self._base)[None], self._in_total)
        return True
