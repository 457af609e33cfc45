"""Mixtures: every blend of the listed priors, where each bidder is drawn at random from the blend."""

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.mixtures import worst_mixture
from robauction.mechanisms.prior_sets.base import PriorSet, WorstCase
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario


class Mixtures(PriorSet):
    @staticmethod
    def describes(scenario: Scenario) -> bool:
        return scenario.mixtures

    @property
    def coverage(self) -> str:
        return "for every mixture of the priors"

    def worst_case(self, market: Market, sale: Mechanism, listed: Floats) -> WorstCase:
        floor, revenue, weights = worst_mixture(market, sale)
        if weights.max() == 1:
            prior = self.scenario.priors[int(weights.argmax())]
        else:
            prior = self._member("Worst mixture", weights @ market.priors, weights)
        return WorstCase(floor, listed, prior, revenue, weights)
