"""Facts: every prior that meets some bounds on shares, the mean and the spread, and any priors that are listed too."""

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.prior_sets.base import PriorSet, WorstCase
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario

WORST_PRIOR = "Worst prior"


class Facts(PriorSet):
    @staticmethod
    def describes(scenario: Scenario) -> bool:
        return bool(scenario.facts)

    @property
    def coverage(self) -> str:
        covered = "under every prior that meets the facts"
        return f"{covered}, and under every listed prior" if self.scenario.priors else covered

    def worst_case(self, market: Market, sale: Mechanism, listed: Floats) -> WorstCase:
        from robauction.mechanisms.facts.worst_case import worst_under_facts  # SciPy is slow to load

        scenario, found = self.scenario, worst_under_facts(self.scenario, sale)
        floor, weights = min(found.floor, listed.min(initial=np.inf)), np.zeros(len(listed))
        if listed.min(initial=np.inf) < found.revenue:
            weights[listed.argmin()] = 1
            return WorstCase(float(floor), listed, scenario.priors[listed.argmin()], float(listed.min()), weights)
        prior = self._member(WORST_PRIOR, found.probabilities, weights)
        values = tuple(found.amounts[:: scenario.sign].tolist()) if scenario.continuous else None
        return WorstCase(float(floor), listed, prior, found.revenue, weights, values)
