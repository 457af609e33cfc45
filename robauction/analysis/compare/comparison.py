"""The robust auction beside familiar ones. Every figure is exact, and every sentence is plain text."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self

import numpy as np

from robauction.analysis.amounts import amount_beside, rise
from robauction.analysis.compare.benchmarks import best_posted_price, best_second_price, myerson_auction
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.second_price import SecondPrice
from robauction.mechanisms.verification import Verification, verify
from robauction.problem import virtual
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.solvers import dispatch
from robauction.solvers.progress import OnProgress, Progress
from robauction.solvers.search import best_reserve_auction
from robauction.solvers.solution import Solution
from robauction.words.formatting import listing, percent, price, quoted

Kind = Literal[
    "robust", "today", "no reserve", "best reserve", "grid prices", "posted", "myerson", "myerson average", "neutral"
]

_FAULTS = {"Truthfulness": "not truthful", "Participation": "buyers stay away", "No rebates": "needs rebates"}
NEUTRAL_TIME_LIMIT = 5.0  # seconds, for the solve that sets insurance apart from robustness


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
class Comparison:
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
            others.insert(0, _entry(scenario, "today", name, auction))
        return replace(self, entries=(robust, *others), todays_reserve=reserve)

    @property
    def baseline(self) -> Entry:
        """What the gain is measured from: today's auction, or else the best textbook one."""
        return self["best reserve" if self.todays_reserve is None else "today"]

    @property
    def gain(self) -> float:
        return self._rise(self.baseline.worst_case, self["robust"].worst_case)

    @property
    def gains(self) -> tuple[Gain, ...]:
        """The gain by source. The amounts sum to `gain`; robustness gets only what no familiar auction matches."""
        familiar = max(entry.worst_case for entry in self.entries if entry.kind not in ("robust", "neutral"))
        reserve, grid, robust = (self[kind].worst_case for kind in ("best reserve", "grid prices", "robust"))
        averse = self.scenario.model == "averse"
        uninsured = min(max(self["neutral"].worst_case, familiar), robust) if averse else robust
        steps = [
            Gain("reserve", "A better reserve", self._rise(self.baseline.worst_case, reserve)),
            Gain("grid", "Grid prices", self._rise(reserve, grid)),
            Gain("ironing", "Treating some bids as equal", self._rise(grid, familiar)),
            Gain("robustness", "Robustness", self._rise(familiar, uninsured)),
            Gain("insurance", "Insuring buyers", self._rise(uninsured, robust)),
        ]
        return tuple(step for step in steps if step.amount or step.source in ("grid", "robustness"))

    def gain_from(self, source: str) -> float:
        return sum(step.amount for step in self.gains if step.source == source)

    def regret(self, entry: Entry) -> Floats:
        """How far the auction falls short of Myerson's under each prior. Insuring buyers can beat it: that is 0."""
        pairs = zip(entry.revenue.tolist(), self.ceilings.tolist(), strict=True)
        return np.array([max(self._rise(earned, ceiling), 0.0) for earned, ceiling in pairs])

    @property
    def verdict(self) -> str:
        ours, theirs, gain = self["robust"].worst_case, self.baseline.worst_case, self.gain
        rival = "the best second-price auction" if self.todays_reserve is None else "today's auction"
        opening = f"The robust auction {'' if self.proved else 'found so far '}guarantees {self.amount(ours)}"
        if gain == 0:
            return f"{opening}, the same as {rival}: the gain is nil."
        if gain < 0:
            return f"{opening}, which is {self.amount(-gain)} less than {rival}: give the search more time."
        share = f" ({percent(gain / theirs)})" if self._rise(0, theirs) > 0 else ""
        robustness = self.gain_from("robustness")
        part = "none" if robustness <= 0 else self.amount(robustness) if self._rise(robustness, gain) else "all"
        return f"{opening}, which is {self.amount(gain)}{share} more than {rival}; {part} of that is due to robustness."

    @property
    def details(self) -> list[str]:
        """Where the rest of the gain comes from, what robustness costs, and what is not proved."""
        causes = {
            "reserve": "a better reserve",
            "grid": "pricing on a grid of values",
            "ironing": "treating some bids as equal",
            "insurance": "insuring buyers who fear ambiguity",
        }
        rest = [
            f"{self.amount(amount)} from {causes[key]}" for key, _, amount in self.gains if key in causes and amount
        ]
        sentences = [f"It gains {listing(rest)}."] if rest and self.gain > 0 else []
        if self.gain_from("robustness") < 0:
            sentences.append("A familiar auction guarantees more than the search has found so far.")
        sentences.append(self.price_of_robustness)
        if not self.proved:
            sentences.append("The auction is not proved optimal, so a better one may gain more.")
        if not self.split_proved and self.gain_from("insurance"):
            sentences.append("Some of the gain put down to insurance may be due to robustness.")
        return sentences

    @property
    def price_of_robustness(self) -> str:
        regret = self.regret(self["robust"])
        prior = int(regret.argmax())
        if regret[prior] == 0:
            return "Robustness costs nothing: knowing the true prior would not let you earn more."
        share = f" ({percent(regret[prior] / self.ceilings[prior])})" if self.ceilings[prior] > 0 else ""
        return (
            f"The price of robustness: if {quoted(self.scenario.names[prior])} is true, it earns "
            f"{self.amount(regret[prior])}{share} less than an auction made for that prior."
        )

    @property
    def reserve_note(self) -> str | None:
        """What today's reserve means, if it is not one of the values."""
        scenario, reserve = self.scenario, self.todays_reserve
        if reserve is None:
            return None
        lowest = SecondPrice(scenario.grid, scenario.buyers, reserve).lowest_winner
        if lowest == len(scenario.values):
            return "That reserve is above every value, so today's auction never sells."
        if lowest == 0 or np.isclose(scenario.values[lowest], reserve, rtol=1e-9, atol=0):
            return None
        typed, above = price(reserve, scenario.unit), price(scenario.values[lowest], scenario.unit)
        return (
            f"{typed} lies between two values. Values are rounded down, so only buyers at {above} or more count as "
            f"meeting it, and they pay at least {typed}. Real buyers in between would add sales."
        )

    def amount(self, amount: float) -> str:
        return amount_beside(amount, self["robust"].worst_case, self.scenario)

    def _rise(self, before: float, after: float) -> float:
        return rise(before, after, self.scenario)


def compare(
    solution: Solution, todays_reserve: float | None = None, on_progress: OnProgress | None = None
) -> Comparison:
    """Set the robust auction beside second-price auctions, a posted price and Myerson's auctions."""
    scenario = solution.scenario
    entries = [_entry(scenario, "robust", "Robust auction", solution.mechanism, solution.verification)]
    split_proved = True
    if scenario.model == "averse":
        neutral = dispatch.solve(scenario.replace(model="neutral"), time_limit=NEUTRAL_TIME_LIMIT)
        entries.append(_entry(scenario, "neutral", "Robust auction without insurance", neutral.mechanism))
        split_proved = neutral.status == "optimal"
    benchmarks = _benchmarks(scenario)
    measured: dict[object, Entry] = {}  # many priors often share one rule, and verifying is the slow part
    for done, (kind, name, auction) in enumerate(benchmarks):
        if on_progress:
            on_progress(Progress(done, len(benchmarks)))
        rule = auction.ranks.tobytes() if isinstance(auction, Lottery) else auction
        if rule not in measured:
            measured[rule] = _entry(scenario, kind, name, auction)
        entries.append(replace(measured[rule], kind=kind, name=name))
    ceilings = virtual.myerson_revenue(scenario.grid, scenario.probabilities, scenario.buyers, scenario.seller_value)
    comparison = Comparison(scenario, tuple(entries), ceilings, solution.status == "optimal", split_proved)
    return comparison.with_todays_reserve(todays_reserve)


def is_quick(scenario: Scenario) -> bool:
    """Whether a comparison is likely to take a fraction of a second."""
    solves_quickly = scenario.model != "averse" or dispatch.is_quick(scenario.replace(model="neutral"))
    return solves_quickly and scenario.probabilities.size * len(scenario.values) <= 100_000


def _benchmarks(scenario: Scenario) -> list[tuple[Kind, str, Mechanism]]:
    def starting_at(lowest_winner: int) -> str:
        sells = lowest_winner < len(scenario.values)
        return price(scenario.values[lowest_winner], scenario.unit) if sells else "never sell"

    textbook, on_grid, posted = best_second_price(scenario), best_reserve_auction(scenario), best_posted_price(scenario)
    benchmarks: list[tuple[Kind, str, Mechanism]] = [
        ("no reserve", "Second-price, no reserve", SecondPrice(scenario.grid, scenario.buyers, 0.0)),
        ("best reserve", f"Second-price, best reserve ({starting_at(textbook.lowest_winner)})", textbook),
        ("grid prices", f"Grid prices, best reserve ({starting_at((on_grid.ranks < 0).sum())})", on_grid),
        ("posted", f"Best posted price ({starting_at((posted.ranks < 0).sum())})", posted),
    ]
    for name, prior in zip(scenario.names, scenario.probabilities, strict=True):
        benchmarks.append(("myerson", f"Myerson's for {quoted(name)}", myerson_auction(scenario, prior)))
    if len(scenario.priors) > 1:
        average = myerson_auction(scenario, scenario.probabilities.mean(axis=0))
        benchmarks.append(("myerson average", "Myerson's for the average prior", average))
    return benchmarks


def _entry(scenario: Scenario, kind: Kind, name: str, auction: Mechanism, checked: Verification | None = None) -> Entry:
    checked, priors = checked or verify(scenario, auction), scenario.probabilities
    sales = np.clip(auction.sale_chance(priors), 0, 1)
    return Entry(kind, name, checked.revenue, sales, auction.buyer_surplus(priors), checked.failures)
