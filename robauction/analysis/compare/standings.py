"""The figures of a comparison. Every auction is verified, and judged over the same priors and by the same aim."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from robauction.analysis.amounts import GuaranteeWriter, direction, improvement, rise
from robauction.analysis.compare.redesign import has_added_constraints
from robauction.errors import SolverError
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.verification import Verification, verify
from robauction.problem.aims import share_of_ideal
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution
from robauction.words.formatting import is_noticeable

Kind = Literal[
    "robust", "today", "no reserve", "best reserve", "grid prices", "posted", "myerson", "myerson average", "neutral"
]


@dataclass(frozen=True, eq=False)
class ComparedAuction:
    """One auction. Each array has a figure for each listed prior. With several units, `sale_chance` is per unit.

    `worst_case` (revenue) and `score` (the scenario's aim) are proved over every prior that the scenario covers.
    `breaks` has the keys of the scenario's requirements that the auction does not meet. `at` is a rival's reserve or
    posted price.
    """

    kind: Kind
    name: str
    revenue: Floats
    sale_chance: Floats
    buyer_surplus: Floats
    worst_case: float
    score: float
    breaks: tuple[str, ...] = ()
    at: float | None = None


class GainComponent(NamedTuple):
    """One step from the baseline's score to the designed auction's. A positive amount is an improvement."""

    source: Literal["reserve", "grid", "ironing", "robustness", "insurance", "requirements"]
    amount: float


@dataclass(frozen=True, eq=False)
class Standings:
    """`entries` starts with the designed auction, whose kind is "robust" whether or not it is a simple rule.

    `ceilings` is the ideal revenue under each prior. For averse buyers, `uninsured` is the best guarantee found
    without insurance, and `split_proved` says whether it is optimal.
    """

    scenario: Scenario
    entries: tuple[ComparedAuction, ...]
    ceilings: Floats
    designed: Solution = field(repr=False)
    uninsured: float | None = None
    split_proved: bool = True

    def __getitem__(self, kind: Kind) -> ComparedAuction:
        return {entry.kind: entry for entry in reversed(self.entries)}[kind]

    @property
    def bound(self) -> float:
        """The score that no auction can beat."""
        return self.designed.objective_value if self.designed.status == "optimal" else self.designed.objective_bound

    @property
    def size(self) -> float:
        """A typical revenue, which sets how precisely amounts are written."""
        return size_of(self["robust"].worst_case, self.scenario)

    @property
    def written(self) -> GuaranteeWriter:
        """The writer of scores. It is made from the same two guarantees as the one on Design, so both round alike."""
        return GuaranteeWriter(self.scenario, self["best reserve"].score, self["robust"].score)

    @property
    def yardstick(self) -> float:
        """What a change in score is measured against."""
        return 1.0 if self.scenario.objective == "share" else self.size

    def counts(self, change: float) -> bool:
        """Whether a change in score is large enough to mention."""
        return is_noticeable(change, self.yardstick)

    @property
    def room(self) -> float:
        """The most by which any auction could beat the designed auction's score. It is 0 for a proved optimum."""
        return max(direction(self.scenario) * (self.bound - self["robust"].score), 0.0)

    @property
    def baseline(self) -> ComparedAuction:
        """What the gain is measured from: today's auction, or else the best textbook one."""
        return self["best reserve" if self.scenario.todays_reserve is None else "today"]

    @property
    def keeps_reserve(self) -> bool:
        """Whether the designed auction is a simple rule with the same reserve as the baseline."""
        rule = self.designed.rule
        return rule is not None and not rule.group_reserves and rule.reserve == self.baseline.at

    @property
    def gain(self) -> float:
        return improvement(self.baseline.score, self["robust"].score, self.scenario)

    @property
    def gain_without_grid(self) -> float:
        """All of the gain except the part that grid prices can explain."""
        return self.gain - self.gain_from("grid")

    @property
    def gains(self) -> tuple[GainComponent, ...]:
        """The gain by source. The amounts sum to `gain`.

        Robustness is credited only with what no familiar auction matches.
        """

        def step(before: float, after: float) -> float:
            return improvement(before, after, self.scenario)

        if has_added_constraints(self.designed) or self.baseline.breaks or self["best reserve"].breaks:
            # The rivals are freer than the designed auction, so no path leads from them to it.
            return (GainComponent("requirements", self.gain),)
        scores = {entry.kind: entry.score for entry in self.entries if not entry.breaks}
        robust, reserve = scores["robust"], scores["best reserve"]
        grid = scores.get("grid prices", reserve)
        if self.designed.rule is None:
            rivals = (entry for entry in self.entries if entry.kind not in ("robust", "neutral") and not entry.breaks)
            familiar = max(rivals, key=self._merit).score
        else:
            # Inside its band, a simple rule also profits from values that come in steps. So the band is credited only
            # with what grid prices cannot match.
            grid = float(np.median([reserve, grid, robust]))
            familiar = robust
        uninsured = robust if self.uninsured is None else min(max(self.uninsured, familiar), robust)
        from_reserve, from_ironing = step(self.baseline.score, reserve), step(grid, familiar)
        if self.keeps_reserve:
            from_reserve, from_ironing = 0.0, from_reserve + from_ironing
        steps = [
            GainComponent("reserve", from_reserve),
            GainComponent("grid", step(reserve, grid)),
            GainComponent("ironing", from_ironing),
            GainComponent("robustness", step(familiar, uninsured)),
            GainComponent("insurance", step(uninsured, robust)),
        ]
        return tuple(each for each in steps if each.amount or each.source == "robustness")

    @property
    def notable_gains(self) -> list[GainComponent]:
        """The parts of the gain that are large enough to mention."""
        return [gain for gain in self.gains if self.counts(gain.amount)]

    def gain_from(self, source: str) -> float:
        return sum(step.amount for step in self.gains if step.source == source)

    def regret(self, entry: ComparedAuction) -> Floats:
        """How far the auction falls short of the ideal under each prior. Beating the ideal counts as 0."""
        pairs = zip(entry.revenue.tolist(), self.ceilings.tolist(), strict=True)
        return np.array([max(rise(earned, ceiling, self.scenario), 0.0) for earned, ceiling in pairs])

    def by_aim(self, entry: ComparedAuction) -> Floats:
        return by_aim(self.scenario, entry.revenue, self.ceilings)

    def tied(self, written: Callable[[float], str] = str) -> list[list[ComparedAuction]]:
        """The auctions in groups whose scores are too close to mention, or are `written` alike. The best come first.

        The designed auction and the baseline come first in their groups, and so give them their names.
        """

        def same(first: ComparedAuction, second: ComparedAuction) -> bool:
            # A gain over the baseline is stated in words, so the baseline keeps its own row unless that gain is tiny.
            reads_alike = second is not self.baseline and written(first.score) == written(second.score)
            return reads_alike or not self.counts(first.score - second.score)

        return self._grouped(same)

    def alike(self) -> list[list[ComparedAuction]]:
        """The auctions in groups with the same score, and the same revenue and buyers' surplus under every prior."""

        def same(first: ComparedAuction, second: ComparedAuction) -> bool:
            changes = np.append(first.revenue - second.revenue, first.buyer_surplus - second.buyer_surplus)
            differs = is_noticeable(abs(changes).max(initial=0.0), self.size)
            return not differs and not self.counts(first.score - second.score)

        return self._grouped(same)

    def _grouped(self, same: Callable[[ComparedAuction, ComparedAuction], bool]) -> list[list[ComparedAuction]]:
        groups: list[list[ComparedAuction]] = []
        baseline = self.baseline
        for entry in sorted(self.entries, key=lambda each: (each.kind != "robust", each is not baseline)):
            if group := next(
                (each for each in groups if each[0].breaks == entry.breaks and same(each[0], entry)), None
            ):
                group.append(entry)
            else:
                groups.append([entry])
        return sorted(groups, key=lambda group: -self._merit(group[0]))

    def _merit(self, entry: ComparedAuction) -> float:
        return direction(self.scenario) * entry.score


def size_of(revenue: float, scenario: Scenario) -> float:
    """A positive amount to measure other amounts against, even when the revenue is 0."""
    return abs(rise(0, revenue, scenario)) or scenario.scale


def by_aim(scenario: Scenario, revenue: Floats, ideals: Floats, objective: str = "") -> Floats:
    """The revenue, regret or share of the ideal under each prior, for `objective` or else the scenario's aim."""
    objective = objective or scenario.objective
    if objective == "share":
        return share_of_ideal(revenue, ideals, scenario.scale)
    return np.maximum(ideals - revenue, 0) if objective == "regret" else revenue


def measure(scenario: Scenario, kind: Kind, name: str, auction: Mechanism, checked: Verification) -> ComparedAuction:
    """`checked` is the auction's verification. A rival may break a requirement, but it must pass every other check."""
    expected, listed = auction.expected(scenario), slice(len(scenario.priors))
    return ComparedAuction(
        kind,
        name,
        checked.revenue[listed],
        np.clip(expected.units[listed] / scenario.quantity, 0, 1),
        expected.surplus[listed],
        checked.guarantee.revenue,
        checked.guarantee.value,
        breaks=() if checked.passed else _broken_requirements(scenario, auction),
    )


def _broken_requirements(scenario: Scenario, auction: Mechanism) -> tuple[str, ...]:
    def passes(requirements: dict[str, object]) -> bool:
        return verify(scenario.replace(requirements=requirements), auction).passed

    if not passes({}):  # a rival is truthful by construction, so this can only come from rounding
        raise SolverError("A benchmark lost numerical accuracy. Remove values that are almost equal or impossible.")
    return tuple(key for key, limit in scenario.requirements.to_dict().items() if not passes({key: limit}))
