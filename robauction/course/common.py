"""What the lessons share: amounts in dollars, and the revenues of auctions that have passed the verifier."""

from functools import lru_cache

import numpy as np

from robauction.errors import SolverError
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.verification import Verification, verify
from robauction.problem import virtual
from robauction.problem.arrays import Floats, frozen
from robauction.problem.scenario import Scenario
from robauction.words.formatting import money, price

UNIT = "$"


def dollars(amount: float) -> str:
    """An amount to the nearest cent. A whole amount is written without cents."""
    cents = round(float(amount), 2)
    return price(cents + 0.0, UNIT) if cents.is_integer() else money(cents, UNIT, like=100)


def dollars_between(low: float, high: float) -> str:
    """The difference of two amounts as they are shown, so that the three figures in a sentence add up."""
    return dollars(round(float(high), 2) - round(float(low), 2))


def tens(count: int) -> Floats:
    """The values $10, $20 and so on."""
    return frozen(10 * np.arange(1, count + 1))


def even_market(name: str, top: float, buyers: int) -> Scenario:
    """Listed values that stand in for values that are spread evenly from 0 to `top`."""
    prior = {"All values equally likely": np.full(11, 1 / 11)}
    return Scenario(np.linspace(0, top, 11), prior, buyers, "dominant", name=name, unit=UNIT)


def verified(scenario: Scenario, mechanism: Mechanism) -> Verification:
    verification = verify(scenario, mechanism)
    if not verification.passed:
        raise SolverError(
            f"An auction in this lesson failed a check: {', '.join(verification.failures)}. Please report this."
        )
    return verification


def verified_revenue(scenario: Scenario, mechanism: Mechanism) -> Floats:
    """Revenue under each prior, shape (k,)."""
    return verified(scenario, mechanism).revenue


@lru_cache(maxsize=128)
def revenue_by_reserve(scenario: Scenario) -> Floats:
    """Revenue when the highest bid wins at grid prices, with each value in turn as the reserve. Shape (k, m)."""
    auctions = (Lottery.highest_bid_wins(scenario.grid, scenario.buyers, low) for low in range(len(scenario.values)))
    return frozen(np.column_stack([verified_revenue(scenario, auction) for auction in auctions]))


def max_min_reserve(scenario: Scenario) -> int:
    """The index of the reserve whose worst case is highest."""
    return int(revenue_by_reserve(scenario).min(axis=0).argmax())


def thresholds(scenario: Scenario) -> list[int]:
    """The index of each prior's best reserve."""
    return list(map(int, virtual.thresholds(scenario.grid, scenario.probabilities)))


def virtual_values(scenario: Scenario) -> Floats:
    """The virtual values of the first prior, before ironing. Shape (m,)."""
    return virtual.virtual_values(scenario.grid, scenario.probabilities)[0]
