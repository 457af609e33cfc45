"""The one result type that every method returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.table import Table
from robauction.mechanisms.verification import Verification
from robauction.problem.profiles import is_listable
from robauction.problem.scenario import Scenario

# "Optimal" means that the bound is within this share of the revenue.
OPTIMALITY_GAP = 1e-6
# A revenue of zero has no relative gap, so this share of the highest value is always forgiven.
ROUNDING = 1e-12

Ending = Literal["running", "finished", "time limit", "stopped"]


def proves_optimal(revenue: float, bound: float, scale: float) -> bool:
    return bound - revenue <= OPTIMALITY_GAP * abs(revenue) + ROUNDING * scale


class Milestone(NamedTuple):
    """The best revenue and the best bound at one moment of a solve."""

    seconds: float
    revenue: float
    bound: float


@dataclass(frozen=True, eq=False)
class Solution:
    """A verified mechanism, and a proved bound on what any mechanism could guarantee.

    `prior_weights` are the dual weights on the priors (they sum to 1), or None where the method has none.
    `details` holds what is particular to the method, such as the iterations of Algorithm 2.
    """

    scenario: Scenario
    mechanism: Mechanism
    verification: Verification
    upper_bound: float
    method: str
    seconds: float
    ended: Ending = "finished"
    prior_weights: Mapping[str, float] | None = None
    history: tuple[Milestone, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def worst_case_revenue(self) -> float:
        return float(self.verification.revenue.min())

    @property
    def mean_revenue(self) -> float:
        return float(self.verification.revenue.mean())

    @property
    def revenue_by_prior(self) -> dict[str, float]:
        return dict(zip(self.scenario.names, self.verification.revenue.tolist(), strict=True))

    @property
    def status(self) -> str:
        proved = proves_optimal(self.worst_case_revenue, self.upper_bound, self.scenario.scale)
        return "optimal" if proved else "feasible"

    @property
    def gap(self) -> float:
        """The share of the bound that the revenue falls short by."""
        shortfall = self.upper_bound - self.worst_case_revenue
        return shortfall / self.upper_bound if self.upper_bound > ROUNDING * self.scenario.scale else 0.0

    @property
    def binding_priors(self) -> tuple[str, ...]:
        """The priors under which the revenue is at its worst."""
        worst, scale = self.worst_case_revenue, self.scenario.scale
        return tuple(name for name, earned in self.revenue_by_prior.items() if proves_optimal(worst, earned, scale))

    def to_dict(self) -> dict[str, Any]:
        """The result format of `robauction solve --json`."""
        verification = self.verification
        return {
            "status": self.status,
            "worst_case_revenue": self.worst_case_revenue,
            "upper_bound": self.upper_bound,
            "revenue_by_prior": self.revenue_by_prior,
            "prior_weights": self.prior_weights and dict(self.prior_weights),
            "method": self.method,
            "seconds": self.seconds,
            "ended": self.ended,
            "properties": {name: flag for name, flag in vars(verification).items() if isinstance(flag, bool)},
            "details": dict(self.details),
            "notes": list(self.notes),
            "mechanism": _mechanism_to_dict(self.mechanism),
        }


def _mechanism_to_dict(mechanism: Mechanism) -> dict[str, Any]:
    if isinstance(mechanism, Lottery) and not is_listable(len(mechanism.values), mechanism.buyers):
        rules = zip(mechanism.chances.tolist(), mechanism.ranks.tolist(), strict=True)
        return {"rules": [{"probability": chance, "ranks": ranks} for chance, ranks in rules]}
    table = Table.of(mechanism)
    return {
        "rivals": table.profiles.rivals.tolist(),
        "allocation": table.allocation.tolist(),
        "payment": table.payment.tolist(),
    }
