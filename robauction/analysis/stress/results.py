"""The figures of a stress test."""

from dataclasses import dataclass, field

import numpy as np

from robauction.analysis.amounts import GuaranteeWriter, direction, improvement
from robauction.analysis.compare.standings import size_of
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Prior, Scenario
from robauction.solvers.solution import Solution
from robauction.words.formatting import is_noticeable


@dataclass(frozen=True, eq=False)
class FoundPrior:
    """A prior that the search found. `weights` are the listed priors' shares in it.

    `score` is the auction's figure there by the scenario's aim. `floor` is proved: no prior of the set that was
    searched gives less revenue. It is None for other aims.

    With continuous values, `shaded_by` is the share of the best bidders that was put exactly on the worst value.
    `probabilities` can only come close to that, but `revenue` is exact.
    """

    probabilities: Floats
    turnout: Floats | None
    weights: Floats
    revenue: float
    score: float
    floor: float | None = None
    shaded_by: float = 0.0

    def as_prior(self, name: str) -> Prior:
        rounded = self.probabilities.round(9)
        turnout = None if self.turnout is None else self.turnout.round(9).tolist()
        return Prior(name, (rounded / rounded.sum()).tolist(), turnout=turnout)

    def change(self, scenario: Scenario) -> Floats:
        """The probability moved to each value, and 0 throughout for a mixture."""
        change: Floats = self.probabilities - self.weights @ scenario.probabilities
        return change if abs(change).sum() > 2e-9 else np.zeros_like(change)


@dataclass(frozen=True, eq=False)
class ProfitableLie:
    """Under `finding`, a buyer with `value` gains by bidding `bid`, or by staying away if `bid` is None."""

    finding: FoundPrior
    value: float
    bid: float | None
    gain: float


@dataclass(frozen=True, eq=False)
class StressFindings:
    """`guarantee` and `revenue` are the auction's score and least revenue over the priors that its scenario covers.

    `mixture` is the worst found among mixtures of the listed priors, and `nearby` within `radius` of one of them.
    `always_truthful` is proved. `lie` is the result of a search, so a lie may exist even if it is None.
    """

    scenario: Scenario
    radius: float
    guarantee: float
    revenue: float
    mixture: FoundPrior
    nearby: FoundPrior
    lie: ProfitableLie | None
    always_truthful: bool
    tried: int
    solution: Solution = field(repr=False)

    @property
    def written(self) -> GuaranteeWriter:
        return GuaranteeWriter(self.scenario, self.guarantee, self.worst.score)

    @property
    def size(self) -> float:
        """A typical revenue, which sets how precisely amounts are written."""
        return size_of(self.revenue, self.scenario)

    @property
    def worst(self) -> FoundPrior:
        both = (self.nearby, self.mixture) if self.radius else (self.mixture, self.nearby)
        return min(both, key=lambda finding: direction(self.scenario) * finding.score)

    def shortfall(self, finding: FoundPrior) -> float:
        """By how much the guarantee is missed there, and 0 if it is met."""
        return max(improvement(finding.score, self.guarantee, self.scenario), 0.0)

    def counts(self, change: float) -> bool:
        """Whether a change in score is large enough to mention."""
        return is_noticeable(change, 1.0 if self.scenario.objective == "share" else self.size)

    def breaks(self, finding: FoundPrior) -> bool:
        return self.counts(self.shortfall(finding))

    def proves(self, finding: FoundPrior, revenue: float) -> bool:
        """Whether the finding's floor shows that no prior of its set earns less than `revenue`."""
        return finding.floor is not None and improvement(finding.floor, revenue, self.scenario) <= 0
