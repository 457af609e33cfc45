"""Check any mechanism against a scenario, with arithmetic alone and no solver."""

from dataclasses import dataclass

import numpy as np

from robauction.errors import InputError
from robauction.mechanisms.base import Mechanism, Terms
from robauction.problem.arrays import Floats, frozen
from robauction.problem.scenario import Scenario
from robauction.problem.virtual import full_surplus

# The largest violation that counts as rounding: in items for supply, and relative to the highest value for money.
TOLERANCE = 2e-7
# Nor is more money forgiven than this share of what is at stake, which may be far less than the highest value.
STAKE_TOLERANCE = 2e-5
# Gains from lying are measured to within this share of the highest value.
NEGLIGIBLE = 1e-12


@dataclass(frozen=True)
class Check:
    """One requirement, and the most by which it is broken anywhere."""

    name: str
    promise: str
    violation: float
    allowed: float

    @property
    def passed(self) -> bool:
        return self.violation <= self.allowed


@dataclass(frozen=True, eq=False)
class Verification:
    """The requirements of the scenario's model, the revenue under each prior, and properties users may expect."""

    checks: tuple[Check, ...]
    revenue: Floats
    dominant_truthful: bool
    only_winner_pays: bool
    never_above_bid: bool
    nobody_is_paid: bool
    highest_bidder_wins: bool

    @property
    def passed(self) -> bool:
        return all(check.passed for check in self.checks)

    @property
    def failures(self) -> tuple[str, ...]:
        return tuple(check.name for check in self.checks if not check.passed)


_TRUTHFULNESS = {
    "neutral": "No bid beats the truth on average, under any listed prior.",
    "dominant": "No bid beats the truth, whatever the rivals bid.",
    "averse": "No bid beats the truth when each is judged by its worst prior.",
}


def verify(scenario: Scenario, mechanism: Mechanism) -> Verification:
    """Check supply, participation and truthfulness, and compute the revenue from the mechanism itself."""
    if not isinstance(scenario, Scenario) or not isinstance(mechanism, Mechanism):
        raise InputError("verify needs a Scenario and a Mechanism. Call it like verify(scenario, solution.mechanism).")
    if mechanism.buyers != scenario.buyers or not np.array_equal(mechanism.values, scenario.grid):
        raise InputError("The mechanism is for other values or another number of buyers. Solve this scenario first.")
    values, priors = scenario.grid, scenario.probabilities
    slack = money_tolerance(scenario)
    rivals = mechanism.telling_rivals()
    cells = allocation, payment = mechanism.columns(rivals)
    interim = mechanism.interim(priors)
    margin = values[:, None] * allocation - payment

    ex_post_gain = _gain_in_any_column(values, cells, stop_above=np.inf if scenario.model == "dominant" else slack)
    gain = ex_post_gain if scenario.model == "dominant" else gain_from_lying(values, interim, scenario.model)
    oversold = _largest(np.array([mechanism.most_sold() - 1, -allocation.min()]))
    loss = _largest(-margin if scenario.model == "dominant" else interim.payment - values * interim.allocation)
    checks = [
        Check("Supply", "At most one item is sold, whatever the bids.", oversold, TOLERANCE),
        Check("Participation", "No honest buyer expects to lose, under any listed prior.", loss, slack),
        Check("Truthfulness", _TRUTHFULNESS[scenario.model], gain, slack),
    ]
    if scenario.model == "averse" and not scenario.rebates:
        checks.append(Check("No rebates", "The seller never pays a buyer.", _largest(-payment), slack))

    can_win = allocation > TOLERANCE
    outbid = np.arange(len(values))[:, None] < rivals.max(axis=1, initial=0)
    return Verification(
        checks=tuple(checks),
        revenue=frozen(
            scenario.buyers * (priors * (interim.payment - scenario.seller_value * interim.allocation)).sum(1)
        ),
        dominant_truthful=ex_post_gain <= slack,
        only_winner_pays=not (~can_win & (payment > slack)).any(),
        never_above_bid=not (np.where(can_win, margin, values[:, None] - payment) < -slack).any(),
        nobody_is_paid=not (payment < -slack).any(),
        highest_bidder_wins=not (can_win & outbid).any(),
    )


def money_tolerance(scenario: Scenario) -> float:
    """The largest violation in money that counts as rounding.

    Measured by the highest value alone, it could exceed all that a sale can earn: when that value is almost
    impossible, or the seller's own is close to it. The stake is the least gain from trade of the priors that have any.
    """
    surplus = full_surplus(scenario.grid, scenario.probabilities, scenario.buyers, scenario.seller_value)
    stake = float(surplus[surplus > 0].min(initial=scenario.scale))
    return min(TOLERANCE * scenario.scale, max(STAKE_TOLERANCE * stake, NEGLIGIBLE * scenario.scale))


def gain_from_lying(values: Floats, interim: Terms, model: str) -> float:
    """The most that any type gains from any false report, given interim terms of shape (k, m)."""
    if model != "averse":
        return _gain_in_any_column(values, Terms(interim.allocation.T, interim.payment.T))
    gains = []
    for own, value in enumerate(values):
        payoff = (value * interim.allocation - interim.payment).min(axis=0)
        gains.append(payoff.max() - payoff[own])
    return _largest(np.array(gains))


def _gain_in_any_column(values: Floats, terms: Terms, stop_above: float = np.inf) -> float:
    """The same for a buyer who knows which column of terms, shape (m, r), applies.

    Returns early once the gain passes `stop_above`. No lie gains more than all the one-step lies together plus the
    falls in the allocation at the highest value, so only columns where that sum is not negligible are searched.
    """
    extra_chance, extra_payment = np.diff(terms.allocation, axis=0), np.diff(terms.payment, axis=0)
    one_step = np.maximum(
        values[:-1, None] * extra_chance - extra_payment, extra_payment - values[1:, None] * extra_chance
    )
    worst = _largest(one_step)
    most = np.maximum(one_step, 0).sum(axis=0) - values[-1] * np.minimum(extra_chance, 0).sum(axis=0)
    doubtful = most > max(worst, NEGLIGIBLE * values[-1])
    allocation, payment = terms.allocation[:, doubtful], terms.payment[:, doubtful]
    for own, value in enumerate(values):
        if worst > stop_above or not allocation.size:
            break
        payoff = value * allocation - payment
        worst = max(worst, _largest(payoff.max(axis=0) - payoff[own]))
    return worst


def _largest(violations: Floats) -> float:
    """At least zero, and infinite for NaN so that garbage never passes."""
    largest = float(violations.max(initial=0.0))
    return np.inf if np.isnan(largest) else largest + 0.0
