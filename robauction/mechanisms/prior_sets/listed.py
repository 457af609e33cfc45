"""The paper's set: the priors that the scenario lists, and no others."""

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.prior_sets.base import PriorSet, WorstCase
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario


class Listed(PriorSet):
    has_unlisted_members = False

    @staticmethod
    def describes(scenario: Scenario) -> bool:
        return True

    @property
    def coverage(self) -> str:
        return "under every listed prior"

    def worst_case(self, market: Market, sale: Mechanism, listed: Floats) -> WorstCase:
        place = int(Aim(self.scenario.objective, market).merits(listed).argmin())
        weights = np.eye(1, len(listed), place)[0]
        return WorstCase(float(listed.min()), listed, self.scenario.priors[place], float(listed[place]), weights)
