"""The robust auction beside familiar ones. Every figure is exact."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self

import numpy as np

from robauction.analysis.amounts import rise
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.second_price import SecondPrice
from robauction.mechanisms.verification import Verification, verify
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.words.formatting import listing, price

Kind = Literal[
    "robust", "today", "no reserve", "best reserve", "grid prices", "posted", "myerson", "myerson average", "neutral"
]

_FAULTS = {"Truthfulness": "not truthful", "Participation": "buyers stay away", "No rebates": "needs rebates"}


@dataclass(frozen=True, eq=False)
class Entry:
    """One auction's figures, each of shape (k,). `failures` names the checks it fails under the scenario's model."""

    kind: Kind
    name: str
    revenue: Floats
    sale_chance: Floats
    buyer_surplus: Floats
    failures: tuple[str, ...]

    @property
    def worst_case(self) -> float:
        return float(self.revenue.min())

    @property
    def label(self) -> str:
        """The name, marked if the auction is not valid under the model."""
        faults = listing([_FAULTS.get(failure, "not valid") for failure in self.failures])
        return f"{self.name} (⚠ {faults})" if faults else self.name


class Gain(NamedTuple):
    """One step from the baseline's guarantee to the robust auction's."""

    source: Literal["reserve", "grid", "ironing", "robustness", "insurance"]
    label: str
    amount: float


@dataclass(frozen=True, eq=False)
class Standings:
    """`entries` starts with the robust auction. `ceilings` is Myerson's revenue under each prior.

    `proved` says whether the robust auction is optimal, and `split_proved` the same of the "neutral" entry.
    """

    scenario: Scenario
    entries: tuple[Entry, ...]
    ceilings: Floats
    proved: bool
    split_proved: bool = True
    todays_reserve: float | None = None

    def __getitem__(self, kind: Kind) -> Entry:
        return {entry.kind: entry for entry in reversed(self.entries)}[kind]

    def with_todays_reserve(self, reserve: float | None) -> Self:
        """The same comparison against another reserve, with nothing else computed again."""
        scenario = self.scenario
        robust, *others = (entry for entry in self.entries if entry.kind != "today")
        if reserve is not None:
            auction = SecondPrice(scenario.grid, scenario.buyers, reserve)
            name = f"Today: second-price, reserve {price(reserve, scenario.unit)}"
            others.insert(0, measure(scenario, "today", name, auction))
        return replace(self, entries=(robust, *others), todays_reserve=reserve)

    @property
    def baseline(self) -> Entry:
        """What the gain is measured from: today's auction, or else the best textbook one."""
        return self["best reserve" if self.todays_reserve is None else "today"]

    @property
    def gain(self) -> float:
        return self.rise(self.baseline.worst_case, self["robust"].worst_case)

    @property
    def gains(self) -> tuple[Gain, ...]:
        """The gain by source. The amounts sum to `gain`; robustness gets only what no familiar auction matches."""
        familiar = max(entry.worst_case for entry in self.entries if entry.kind not in ("robust", "neutral"))
        reserve, grid, robust = (self[kind].worst_case for kind in ("best reserve", "grid prices", "robust"))
        averse = self.scenario.model == "averse"
        uninsured = min(max(self["neutral"].worst_case, familiar), robust) if averse else robust
        steps = [
            Gain("reserve", "A better reserve", self.rise(self.baseline.worst_case, reserve)),
            Gain("grid", "Grid prices", self.rise(reserve, grid)),
            Gain("ironing", "Treating some bids as equal", self.rise(grid, familiar)),
            Gain("robustness", "Robustness", self.rise(familiar, uninsured)),
            Gain("insurance", "Insuring buyers", self.rise(uninsured, robust)),
        ]
        return tuple(step for step in steps if step.amount or step.source in ("grid", "robustness"))

    def gain_from(self, source: str) -> float:
        return sum(step.amount for step in self.gains if step.source == source)

    def regret(self, entry: Entry) -> Floats:
        """How far the auction falls short of Myerson's under each prior. Insuring buyers can beat it: that is 0."""
        pairs = zip(entry.revenue.tolist(), self.ceilings.tolist(), strict=True)
        return np.array([max(self.rise(earned, ceiling), 0.0) for earned, ceiling in pairs])

    def rise(self, before: float, after: float) -> float:
        return rise(before, after, self.scenario)


def measure(
    scenario: Scenario, kind: Kind, name: str, auction: Mechanism, checked: Verification | None = None
) -> Entry:
    checked, priors = checked or verify(scenario, auction), scenario.probabilities
    sales = np.clip(auction.sale_chance(priors), 0, 1)
    return Entry(kind, name, checked.revenue, sales, auction.buyer_surplus(priors), checked.failures)
