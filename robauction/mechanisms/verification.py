"""Check any mechanism against a scenario, with arithmetic alone and no solver."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from robauction.errors import InputError
from robauction.mechanisms.base import Mechanism, Terms
from robauction.mechanisms.guarantee import Guarantee
from robauction.mechanisms.prior_sets import prior_set
from robauction.mechanisms.requirement_checks import budget_excess, missing_sales
from robauction.problem.arrays import Floats, Indices, frozen
from robauction.problem.continuous import market_on
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.words.formatting import capital
from robauction.words.vocabulary import vocabulary

# The largest violation that counts as rounding: in items for supply, and relative to the highest value for money.
TOLERANCE = 2e-7
# The tolerance for money is also capped at this share of the gain from trade, which may be far under the highest value.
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
    """What `verify` found.

    Attributes:
        checks: Each requirement of the scenario's model, with the most by which it is broken.
        revenue: The expected revenue, or saving, under each listed prior.
        dominant_truthful: No false bid beats the honest bid, whatever the rivals bid.
        only_winner_pays: No money moves for a bid that cannot win.
        never_above_bid: No buyer pays more than the bid, and no supplier is paid less.
        nobody_is_paid: No buyer is paid to take part.
        highest_bidder_wins: Only the best bids ever win: the highest, or when buying the lowest.
        guarantee: What is proved over the whole set of priors, and the worst member of the set.
    """

    checks: tuple[Check, ...]
    revenue: Floats
    dominant_truthful: bool
    only_winner_pays: bool
    never_above_bid: bool
    nobody_is_paid: bool
    highest_bidder_wins: bool
    guarantee: Guarantee = field(repr=False)

    @property
    def passed(self) -> bool:
        """Whether every requirement is met."""
        return all(check.passed for check in self.checks)

    @property
    def failures(self) -> tuple[str, ...]:
        """The names of the requirements that are broken."""
        return tuple(check.name for check in self.checks if not check.passed)


_TRUTHFULNESS = {
    "neutral": "No false bid beats the honest bid on average, under any listed prior.",
    "dominant": "No false bid beats the honest bid, whatever the rivals bid.",
    "averse": "No false bid beats the honest bid when each is judged by its worst prior.",
}


def verify(scenario: Scenario, mechanism: Mechanism) -> Verification:
    """Check any mechanism against a scenario, with arithmetic alone and no solver.

    Supply, participation and truthfulness are checked for every turnout. The revenue, and the guarantee over the
    scenario's whole set of priors, are computed from the mechanism itself.

    Args:
        scenario: The market, and the model that says what truthful means.
        mechanism: The auction to check. It may have been designed for other priors.

    Returns:
        What was found. A mechanism that breaks a requirement raises no error: look at `passed`.

    Raises:
        InputError: If the mechanism is for other values, another number of buyers or the other side.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]}, form="reserve")
        >>> mechanism = robauction.solve(scenario).mechanism
        >>> found = robauction.verify(scenario.replace(priors={"Keen": [0, 1]}), mechanism)
        >>> found.passed, found.revenue.tolist()
        (True, [20.0])
    """
    if not isinstance(scenario, Scenario) or not isinstance(mechanism, Mechanism):
        raise InputError("verify needs a Scenario and a Mechanism. Call it like verify(scenario, solution.mechanism).")
    mechanism.check_fits(scenario)
    sale = mechanism.sale
    market = mechanism.market_in(scenario)
    slack, is_dominant = _tolerance(scenario, market), scenario.model == "dominant"
    on_steps = market_on(market, sale.values) if market.continuous else market
    as_faced = (
        sale.viewpoints() if market.turnouts is None else [sale.among(count) for count in sale.telling_turnouts()]
    )
    findings = [_in_cells(each, on_steps, slack, is_dominant) for each in as_faced]
    cells = _Cells(*map(max, zip(*findings, strict=True)))

    gain, loss = cells.gain, cells.loss
    if not is_dominant:
        interim = sale.interim(on_steps.priors, market.turnouts)
        values, bids = _true_values(sale, on_steps)
        gain = gain_from_lying(values, Terms(*(each[:, bids] for each in interim)), scenario.model)
        loss = _largest(interim.payment - on_steps.values * interim.allocation)
    checks = [
        Check("Supply", _supply_promise(scenario), cells.oversold, TOLERANCE),
        Check("Participation", _participation_promise(scenario), loss, slack),
        Check("Truthfulness", _TRUTHFULNESS[scenario.model], gain, slack),
    ]
    if scenario.model == "averse" and not scenario.rebates:
        checks.append(Check("No rebates", "The seller never pays a buyer.", cells.rebate, slack))
    checks += _requirement_checks(scenario, mechanism, cells, slack)

    if market.continuous:
        revenue = frozen(sale.expected_on_real_values(market).revenue)
    else:
        revenue = frozen(sale.revenue(market.priors, market.seller_value, market.turnouts))
    return Verification(
        checks=tuple(checks),
        revenue=revenue,
        dominant_truthful=cells.gain <= slack,
        only_winner_pays=not cells.loser_pays,
        never_above_bid=not cells.above_bid,
        nobody_is_paid=cells.rebate <= slack,
        highest_bidder_wins=not cells.outbid_wins,
        guarantee=prior_set(scenario).guarantee(market, sale, revenue),
    )


class _Cells(NamedTuple):
    """The worst that happens against any rival bids."""

    gain: float
    oversold: float
    loss: float
    rebate: float
    loser_pays: bool
    above_bid: bool
    outbid_wins: bool


def _true_values(sale: Mechanism, market: Market) -> tuple[Floats, Indices | slice]:
    """The values at which honesty must be checked, in order, and the honest bid for each.

    Where real values are rounded down, the gain from a lie is linear along the step, so its two ends are enough.
    """
    if not market.continuous:
        return market.values, slice(None)
    bids = np.repeat(np.arange(len(market.values)), 1 + _rounded_steps(sale, market))
    return market.values[bids + (np.diff(bids, prepend=-1) == 0)], bids


def _rounded_steps(sale: Mechanism, market: Market) -> NDArray[np.bool_]:
    """Whether different real bids count as each value."""
    if not market.continuous:
        return np.zeros(len(market.values), dtype=bool)
    return np.asarray(~sale.unrounded_steps & (market.values < market.values[-1]))


def _in_cells(sale: Mechanism, market: Market, slack: float, is_dominant: bool) -> _Cells:
    values, quantity, rivals = market.values, market.quantity, sale.telling_rivals()
    allocation, payment = sale.columns(rivals)
    true_values, bids = _true_values(sale, market)
    terms = Terms(allocation[bids], payment[bids])
    margin = values[:, None] * allocation - payment
    can_win = allocation > TOLERANCE
    if quantity >= sale.buyers:
        to_beat: Indices = np.zeros(len(rivals), dtype=np.int64)
    else:
        to_beat = rivals.max(axis=1) if quantity == 1 else np.sort(rivals, axis=1)[:, -quantity]
    # A bid that is rounded down can be lower than a rival's bid that counts as the same.
    may_be_outbid = np.arange(len(values)) - (_rounded_steps(sale, market) & (quantity < sale.buyers))
    return _Cells(
        gain=_gain_in_any_column(true_values, terms, stop_above=np.inf if is_dominant else slack),
        oversold=_largest(np.array([sale.most_sold() - quantity, -allocation.min(), allocation.max() - 1])),
        loss=_largest(-margin),
        rebate=_largest(-payment),
        loser_pays=bool((~can_win & (payment > slack)).any()),
        above_bid=bool((np.where(can_win, margin, values[:, None] - payment) < -slack).any()),
        outbid_wins=bool((can_win & (may_be_outbid[:, None] < to_beat)).any()),
    )


def _requirement_checks(scenario: Scenario, mechanism: Mechanism, cells: _Cells, slack: float) -> list[Check]:
    required, words = scenario.requirements, vocabulary(scenario)

    def check(key: str, name: str, violation: float, allowed: float) -> Check:
        return Check(name, f"{capital(required.description(key, words))}.", violation, allowed)

    checks = []
    if required.sale_chance:
        checks.append(check("sale_chance", f"Chance of a {words.sale}", missing_sales(scenario, mechanism), TOLERANCE))
    if required.highest_wins:
        checks.append(check("highest_wins", f"{capital(words.best)} bid wins", float(cells.outbid_wins), 0.0))
    if required.budget is not None:
        checks.append(check("budget", "Budget", budget_excess(required.budget, mechanism.sale), slack))
    return checks


def _participation_promise(scenario: Scenario) -> str:
    if scenario.side == "buy":
        return "No honest supplier is paid less than the cost."
    if scenario.model == "dominant":
        return "No honest buyer loses money on average, whatever the rivals bid."
    return "No honest buyer loses money on average, under any listed prior."


def _supply_promise(scenario: Scenario) -> str:
    traded = "sold" if scenario.side == "sell" else "bought"
    if scenario.quantity == 1:
        return f"At most one item is {traded}, whatever the bids."
    return f"At most {scenario.quantity:,} units are {traded}, and one to a bidder, whatever the bids."


def money_tolerance(scenario: Scenario) -> float:
    """The largest violation in money that counts as rounding.

    A tolerance based only on the highest value could exceed all that a sale can earn, if that value is almost
    impossible or close to the seller's value. So it is capped by the least positive gain from trade of any prior.
    """
    return _tolerance(scenario, Market.of(scenario))


def _tolerance(scenario: Scenario, market: Market) -> float:
    """In a tender the tolerance follows the costs and not the outside price, since costs limit what a lie gains."""
    surplus = market.full_surplus
    stake = float(surplus[surplus > 0].min(initial=market.scale))
    top = scenario.values[-1] or market.scale
    rounding = NEGLIGIBLE * max(float(market.values[-1]), top)
    return max(min(TOLERANCE * top, STAKE_TOLERANCE * stake), rounding)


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
    """The most that a lie gains for a buyer who knows which column of `terms`, shape (m, r), applies.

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
    """The largest violation, or 0 if there is none. NaN counts as infinite, so that it never passes."""
    largest = float(violations.max(initial=0.0))
    return np.inf if np.isnan(largest) else largest + 0.0
