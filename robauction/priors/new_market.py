"""A market made from the answers to a few questions, and then from facts or from two priors to reshape."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from robauction.errors import InputError
from robauction.priors.families import shaped
from robauction.priors.grouping import with_groups
from robauction.problem.continuous import round_amounts
from robauction.problem.facts import Fact
from robauction.problem.scenario import Scenario

LEAST_STEPS = 6  # few enough that every point is easy to drag
# The sketched priors are centred at these shares of the range.
SKETCHES = {
    "sell": {"Weak market": 0.3, "Strong market": 0.6},
    "buy": {"Low costs": 0.4, "High costs": 0.7},
}
SKETCH_SPREAD = 0.18


class Basics(NamedTuple):
    """What every new market needs. A tender without an `outside_price` counts savings from the highest cost."""

    name: str
    side: str
    unit: str
    buyers: int
    low: float
    high: float
    outside_price: float | None = None


def values_between(low: float, high: float) -> list[float]:
    if not 0 <= low < high:
        raise InputError("The range must run from 0 or more up to a larger amount. Put the smaller amount first.")
    return list(round_amounts(np.array([low, high], dtype=float), LEAST_STEPS).tolist())


def market_from_facts(basics: Basics, facts: Sequence[Fact]) -> Scenario:
    if not facts:
        raise InputError("No fact is filled in yet. Fill in the blanks of at least one sentence.")
    return _market(basics, facts=facts)


def sketched_market(basics: Basics, has_groups: bool = False) -> Scenario:
    """With `has_groups`, one bidder is an incumbent who tends to make better bids than the others."""
    values, width = np.array(values_between(basics.low, basics.high)), basics.high - basics.low
    direction, spread = 1 if basics.side == "sell" else -1, SKETCH_SPREAD * width
    priors = [
        shaped(name, values, "normal", direction, mean=basics.low + place * width, spread=spread)
        for name, place in SKETCHES[basics.side].items()
    ]
    market = _market(basics, priors=priors)
    return with_groups(market, first_is_stronger=True) if has_groups else market


def _market(basics: Basics, **knowledge: Any) -> Scenario:
    outside_price = basics.high if basics.outside_price is None else basics.outside_price
    return Scenario(
        values_between(basics.low, basics.high),
        buyers=basics.buyers,
        model="dominant",
        name=basics.name.strip() or ("My sale" if basics.side == "sell" else "My tender"),
        unit=basics.unit.strip(),
        side=basics.side,
        outside_price=outside_price if basics.side == "buy" else None,
        form="reserve",
        continuous=True,
        **knowledge,
    )
