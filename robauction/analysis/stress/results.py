"""What a stress test finds."""

from dataclasses import dataclass

from robauction.analysis.amounts import rise
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Prior, Scenario


@dataclass(frozen=True, eq=False)
class Finding:
    """A prior that the search found. `weights` are the shares of the listed priors in it, before any move."""

    probabilities: Floats
    revenue: float
    weights: Floats
    moved: float
    description: str

    def as_prior(self, name: str) -> Prior:
        rounded = self.probabilities.round(9)
        return Prior(name, (rounded / rounded.sum()).tolist())


@dataclass(frozen=True, eq=False)
class Lie:
    """Under `finding`, a buyer with `value` gains by bidding `bid`, or by staying away if `bid` is None."""

    finding: Finding
    value: float
    bid: float | None
    gain: float


@dataclass(frozen=True, eq=False)
class Findings:
    """`listed` is the revenue under each listed prior. `always_truthful` is proved; the rest is searched for."""

    scenario: Scenario
    epsilon: float
    listed: Floats
    mixture: Finding
    nearby: Finding
    lie: Lie | None
    always_truthful: bool
    tried: int

    @property
    def guarantee(self) -> float:
        return float(self.listed.min())

    @property
    def worst(self) -> Finding:
        return min(self.mixture, self.nearby, key=lambda finding: finding.revenue)

    def shortfall(self, finding: Finding) -> float:
        """How far below the guarantee the revenue falls, and 0 if it does not."""
        return max(rise(finding.revenue, self.guarantee, self.scenario), 0.0)
