"""An auction under facts beside a plain scenario that lists its worst prior, for views by bid and for simulations."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.facts.random_reserve import RandomReserve
from robauction.mechanisms.guarantee import Guarantee
from robauction.mechanisms.second_price import SecondPrice
from robauction.mechanisms.tender import Tender
from robauction.problem import continuous
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Prior, Scenario


def with_worst_prior(scenario: Scenario, mechanism: Mechanism, guarantee: Guarantee) -> tuple[Scenario, Mechanism]:
    """The worst prior comes first, and the user's own priors follow it."""
    priors = [guarantee.worst, *(prior for prior in scenario.priors if prior != guarantee.worst)]
    if not scenario.continuous:
        return scenario.replace(priors=priors, facts=()), mechanism
    amounts = np.array(guarantee.worst_values or ())
    named = [fact.reaching for fact in scenario.facts if fact.reaching is not None]
    mechanism = _also_taking(mechanism, [*named, *_readable(amounts, scenario.sign)])
    values = mechanism.values

    def on_values(prior: Prior) -> Prior:
        weights = np.array(prior.probabilities)
        if prior is guarantee.worst and len(amounts):
            weights = np.bincount(continuous.positions(values, amounts, scenario.side), weights, len(values))
        else:
            weights = continuous.spread(scenario.grid, weights, values, scenario.side)
        return Prior(prior.name, weights.tolist())

    return scenario.replace(values=values, priors=list(map(on_values, priors)), facts=(), continuous=False), mechanism


def _also_taking(mechanism: Mechanism, amounts: list[float]) -> Mechanism:
    """The same auction with more bids to choose from. An auction that rounds bids has no use for them."""
    sale, values = mechanism.sale, continuous.with_amounts(mechanism.values, amounts)
    bids = mechanism.pivot - values[::-1] if isinstance(mechanism, Tender) else values
    if isinstance(sale, SecondPrice):
        sale = SecondPrice(bids, sale.buyers, sale.reserve, pools=sale.pools)
    elif isinstance(sale, RandomReserve):
        sale = RandomReserve(bids, sale.buyers, sale.reserves, sale.chances)
    else:
        return mechanism
    return Tender(values, sale) if isinstance(mechanism, Tender) else sale


def _readable(amounts: Floats, sign: int) -> list[float]:
    """A value that is just short of $100 becomes $99.99. Amounts under 10 keep four digits."""
    rounding, written = ROUND_FLOOR if sign > 0 else ROUND_CEILING, [Decimal(f"{each:.12g}") for each in amounts]
    return [float(Context(max(each.adjusted() + 3, 4), rounding).create_decimal(each)) for each in written]
