"""The one result type that every method returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import fmean
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from robauction.mechanisms.base import ABSENT, Mechanism
from robauction.mechanisms.building import can_write_out, written_out
from robauction.mechanisms.coarse import on_own_grid
from robauction.mechanisms.facts.listing import with_worst_prior
from robauction.mechanisms.facts.random_reserve import drawn_reserves
from robauction.mechanisms.groups.base import GroupMechanism
from robauction.mechanisms.guarantee import Guarantee
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.prior_sets import prior_set
from robauction.mechanisms.verification import Verification, verify
from robauction.problem import continuous
from robauction.problem.aims import Aim, share_of_ideal
from robauction.problem.market import Market, ideal_revenue
from robauction.problem.scenario import Prior, Scenario
from robauction.rules.random_reserve import state_random_reserve
from robauction.rules.rule import Rule
from robauction.rules.statement import state_rule
from robauction.words.cards import card
from robauction.words.formatting import brief
from robauction.words.vocabulary import vocabulary

if TYPE_CHECKING:
    import pandas as pd

# "Optimal" means that the bound is within this share of the revenue.
OPTIMALITY_GAP = 1e-6
# A revenue of zero has no relative gap, so a difference of this share of the highest value is always ignored.
ROUNDING = 1e-12

Ending = Literal["running", "finished", "time limit", "stopped"]


def proves_optimal(revenue: float, bound: float, scale: float) -> bool:
    return bound - revenue <= OPTIMALITY_GAP * abs(revenue) + ROUNDING * scale


class Milestone(NamedTuple):
    """The best figure for the objective, and the best bound on it, at one moment of a solve."""

    seconds: float
    revenue: float
    bound: float


@dataclass(frozen=True, eq=False)
class Solution:
    """A verified mechanism, and a proved bound on what any mechanism could guarantee.

    Attributes:
        scenario: The problem that was solved.
        mechanism: The auction.
        verification: What the verifier found.
        upper_bound: The most revenue that any truthful auction could guarantee, whatever the objective.
        method: The last method that ran.
        seconds: How long the solve took.
        ended: "finished", "time limit", "stopped", or "running" in a report of progress.
        prior_weights: The dual weights on the priors, which sum to 1, or None where the method has none.
        history: The guarantee and its bound, each time that either improved.
        details: What is particular to the method, such as the iterations of Algorithm 2.
        notes: Sentences for the user, such as why a gap remains.
        merit_bound: For internal use: the bound for the regret or share, expressed in money.
        rule: The auction as a simple rule on real amounts, or None if it is not one. With the form "any" it is set only
            in a continuous scenario or with facts, when no other auction beats it.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]}, form="reserve")
        >>> solution = robauction.solve(scenario)
        >>> solution.rule.reserve, solution.worst_case_revenue
        (20.0, 15.0)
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
    merit_bound: float | None = None  # for regret and share, on the scale of `Aim`
    rule: Rule | None = None

    @property
    def guarantee(self) -> Guarantee:
        """What the verifier proved over the whole set of priors."""
        return self.verification.guarantee

    @property
    def worst_case_revenue(self) -> float:
        """The expected revenue, or saving, that is proved under every prior covered, listed or not."""
        return self.guarantee.revenue

    @property
    def objective_value(self) -> float:
        """The revenue, regret or share that is proved under every prior covered."""
        return self.guarantee.value

    @property
    def objective_bound(self) -> float:
        """The best that any truthful auction could achieve, of any form. For regret, this is a lower bound."""
        return self._aim.figure(self._bound)

    @property
    def worst_prior(self) -> Prior:
        """The prior that is worst for this auction. With a radius or mixtures, it may not be a listed one."""
        return self.guarantee.worst

    @property
    def drawn_rules(self) -> tuple[tuple[float, Rule], ...]:
        """The auction as a draw among simple rules, each with its chance. Empty if it cannot be run in that way."""
        if self.rule:
            return ((1.0, self.rule),)
        drawn = drawn_reserves(self.mechanism)
        return tuple((chance, Rule(reserve, side=self.scenario.side)) for chance, reserve in drawn)

    @property
    def mean_revenue(self) -> float:
        """The mean of the expected revenues under the listed priors."""
        return fmean(self.revenue_by_prior.values())

    @property
    def revenue_by_prior(self) -> dict[str, float]:
        """The expected revenue, or saving, under each listed prior. If none is listed, under the worst prior."""
        if not self.scenario.priors:
            return {self.worst_prior.name: self.guarantee.worst_revenue}
        return dict(zip(self.scenario.names, self.verification.revenue.tolist(), strict=True))

    @property
    def ideal_by_prior(self) -> dict[str, float]:
        """The most that a truthful auction earns from risk-neutral bidders if that prior is known to be true."""
        scenario = self.scenario if self.scenario.priors else self._listed.scenario
        return dict(zip(scenario.names, ideal_revenue(scenario).tolist(), strict=True))

    @property
    def status(self) -> str:
        """Either "optimal", if the bound proves that no truthful auction does better, or else "feasible".

        The best simple rule is usually "feasible", because the exact optimum earns a little more.
        """
        return "optimal" if proves_optimal(self._merit, self._bound, self.scenario.scale) else "feasible"

    @property
    def gap(self) -> float:
        """The distance from the guarantee to the bound, as a share of the bound.

        For regret, it is a share of the largest ideal revenue less the bound on regret. Where a requirement forces a
        loss, it is a share of that loss.
        """
        rounding = ROUNDING * self.scenario.scale
        size = self._bound if self._bound > rounding else -self._merit
        return (self._bound - self._merit) / size if size > rounding else 0.0

    @property
    def binding_priors(self) -> tuple[str, ...]:
        """The names of the listed priors that set the guarantee. With mixtures, those in the worst mixture."""
        guarantee, scale = self.guarantee, self.scenario.scale
        worst = guarantee.worst_revenue if self.scenario.mixtures else self._merit
        each = zip(self.scenario.names, guarantee.merits.tolist(), guarantee.worst_weights, strict=False)
        return tuple(name for name, merit, weight in each if weight > 0 or proves_optimal(worst, merit, scale))

    @cached_property
    def _market(self) -> Market:
        return Market.of(self.scenario)

    @property
    def _aim(self) -> Aim:
        return Aim(self.scenario.objective, self._market)

    @property
    def _merit(self) -> float:
        return float(self.guarantee.merits[-1])

    @property
    def _bound(self) -> float:
        if self.scenario.objective == "revenue":
            return self.upper_bound
        return self._aim.top if self.merit_bound is None else self.merit_bound

    def as_listed(self) -> "Solution":
        """Give the same auction beside a scenario that lists every bid that the mechanism takes.

        Use it to draw or tabulate the auction bid by bid. Its revenues are for bids of exactly those amounts, so take
        the guarantee and the bound from the solution itself.

        Returns:
            A solution whose scenario is not continuous, and has `mechanism.values` as its values. If that is so
            already, the solution itself. Facts are replaced by the worst prior, which is listed first.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([0, 1], {"Uniform": [1, 0]}, form="reserve", continuous=True)
            >>> robauction.solve(scenario).as_listed().scenario.values[:3]
            (0.0, 0.025, 0.05)
        """
        return self._listed if self.scenario.continuous or self.scenario.facts else self

    @cached_property
    def _listed(self) -> "Solution":
        if self.scenario.facts:
            listed, mechanism = with_worst_prior(self.scenario, self.mechanism, self.guarantee)
        else:
            listed, mechanism = continuous.split(self.scenario, self.mechanism.values), self.mechanism
        return replace(self, scenario=listed, mechanism=mechanism, verification=verify(listed, mechanism))

    def to_frame(self) -> "pd.DataFrame":
        """Give the result under each listed prior.

        Returns:
            A DataFrame with a row for each prior. Its columns are the revenue, the ideal revenue, the regret, the
            share of the ideal, the units traded, the bidders' surplus, and whether the prior sets the guarantee.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]}, form="reserve")
            >>> robauction.solve(scenario).to_frame()["units"].tolist()
            [0.75]
        """
        import pandas as pd

        if not self.scenario.priors:
            return self._listed.to_frame()
        revenue, ideal = self.verification.revenue, ideal_revenue(self.scenario)
        expected, binding = self.mechanism.expected(self.scenario), self.binding_priors
        columns = {
            "revenue": revenue,
            "ideal_revenue": ideal,
            "regret": ideal - revenue,
            "share": share_of_ideal(revenue, ideal, self.scenario.scale),
            "units": expected.units,
            "surplus": expected.surplus,
            "binding": [name in binding for name in self.scenario.names],
        }
        return pd.DataFrame(columns, index=pd.Index(self.scenario.names, name="prior"))

    def __repr__(self) -> str:
        figures = f"{self.scenario.objective} {self.objective_value:.7g}, bound {self.objective_bound:.7g}"
        return f"<Solution: {self.status}, {figures}, by {self.method}>"

    def _repr_html_(self) -> str:
        scenario, words = self.scenario, vocabulary(self.scenario)
        title = f"{scenario.name or 'Solution'}: {words.guarantee} {words.score(self.objective_value)}"
        sentences = state_rule(self.rule, scenario.unit, scenario.quantity) if self.rule else []
        if drawn := drawn_reserves(self.mechanism):
            sentences = state_random_reserve(drawn, words)
        bound = f"No truthful auction can do better than {words.score(self.objective_bound)}."
        if self.status == "optimal":
            sentences.append("Proved optimal.")
        else:
            sentences.append(bound if self.rule else f"Not proved optimal. {bound}")
        if (covered := prior_set(scenario)).has_unlisted_members:
            sentences.append(f"The guarantee holds {covered.coverage}.")
        if scenario.objective != "revenue":
            sentences.append(f"The least {words.revenue} is {brief(self.worst_case_revenue, scenario.unit)}.")
        return card(title, [*sentences, *self.notes], self.to_frame().round(4))

    def to_dict(self) -> dict[str, Any]:
        """Give the result as `robauction solve --json` prints it.

        Returns:
            A dictionary that is ready for `json.dumps`.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]}, form="reserve")
            >>> robauction.solve(scenario).to_dict()["rule"]
            {'version': 1, 'reserve': 20.0, 'pools': []}
        """
        scenario, verification = self.scenario, self.verification
        worst = self.worst_prior.to_dict() | {"revenue": self.guarantee.worst_revenue}
        if self.guarantee.worst_values:
            worst["values"] = list(self.guarantee.worst_values)
        mechanism = on_own_grid(self.mechanism)
        has_own_values = scenario.continuous or mechanism is not self.mechanism
        own_values = {"values": mechanism.values.tolist()} if has_own_values else {}
        return {
            "status": self.status,
            "worst_case_revenue": self.worst_case_revenue,
            "upper_bound": self.upper_bound,
            "objective_value": self.objective_value,
            "objective_bound": self.objective_bound,
            **({"worst_prior": worst} if prior_set(scenario).has_unlisted_members else {}),
            "revenue_by_prior": self.revenue_by_prior,
            "prior_weights": self.prior_weights and dict(self.prior_weights),
            "method": self.method,
            "seconds": self.seconds,
            "ended": self.ended,
            "properties": {name: flag for name, flag in vars(verification).items() if isinstance(flag, bool)},
            "details": dict(self.details),
            "notes": list(self.notes),
            "rule": self.rule and self.rule.to_dict(),
            "mechanism": own_values | _mechanism_to_dict(scenario, mechanism, self.rule),
        }


def _mechanism_to_dict(scenario: Scenario, mechanism: Mechanism, rule: Rule | None) -> dict[str, Any]:
    if isinstance(mechanism, GroupMechanism):
        return mechanism.to_dict()
    if drawn := drawn_reserves(mechanism):
        return {"reserves": [{"probability": chance, "reserve": reserve} for chance, reserve in drawn]}
    if rule and not can_write_out(scenario, mechanism):
        return {"rule": rule.to_dict()}
    sale = mechanism.sale
    if isinstance(sale, Lottery) and not can_write_out(scenario, mechanism):
        rules = zip(sale.chances.tolist(), sale.ranks[:, :: scenario.sign].tolist(), strict=True)
        return {"rules": [{"probability": chance, "ranks": ranks} for chance, ranks in rules]}
    table = written_out(scenario, mechanism)
    rivals = table.rivals.tolist()
    return {
        "rivals": rivals if scenario.turnouts is None else [[bid for bid in row if bid != ABSENT] for row in rivals],
        "allocation": table.allocation.tolist(),
        "payment": table.payment.tolist(),
    }
