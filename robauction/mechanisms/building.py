"""Mechanisms for a scenario's market, whichever side it is on, and any mechanism written out in full."""

from typing import NamedTuple

import numpy as np

from robauction.errors import TooLargeError
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.price import Pools
from robauction.mechanisms.rows import ABSENT
from robauction.mechanisms.second_price import SecondPrice
from robauction.mechanisms.tender import Tender
from robauction.problem import continuous, fields
from robauction.problem.arrays import Floats, Indices
from robauction.problem.market import Market
from robauction.problem.profiles import is_listable, profiles_for
from robauction.problem.scenario import Scenario


def for_side(scenario: Scenario, sale: Mechanism) -> Mechanism:
    """A mechanism made for `Market.of(scenario)`, in the scenario's own terms. It may be in them already."""
    return sale if scenario.side == sale.side else Tender(scenario.grid, sale)


def second_price(scenario: Scenario, reserve: float | None = None, pools: Pools = ()) -> Mechanism:
    """The textbook auction: the best bids win, and all trade at the best losing bid or the reserve.

    When buying, `reserve` is a ceiling. Without one, a supplier who meets too few rivals is paid the top cost.
    `pools` are bands `(low, high)` of bids that count as equal. In a continuous scenario, the mechanism's values are
    round amounts, joined by the reserve and the ends of the bands.
    """
    values, buyers, quantity, selling = scenario.grid, scenario.buyers, scenario.quantity, scenario.side == "sell"
    if reserve is None:
        reserve = 0.0 if selling else scenario.values[-1]
    reserve = fields.number(reserve, "reserve" if selling else "ceiling")
    if scenario.continuous:
        values = continuous.with_amounts(continuous.round_amounts(values), [reserve, *np.ravel(pools)])
    if selling:
        return SecondPrice(values, buyers, reserve, quantity, pools)
    pivot = max(reserve, scenario.values[-1])

    def mirrored(amount: float) -> float:
        """An amount that is a cost but for rounding becomes that cost first, since mirroring magnifies the error."""
        same = values[np.isclose(values, amount, rtol=continuous.SAME_AMOUNT, atol=0)]
        return pivot - float(same[0] if len(same) else amount)

    bands = tuple((mirrored(high), mirrored(low)) for low, high in reversed(pools))
    return Tender(values, SecondPrice(pivot - values[::-1], buyers, mirrored(reserve), quantity, bands))


def ranking_rule(scenario: Scenario, ranks: Indices) -> Mechanism:
    """One ranking rule. `ranks` run from the worst bid to the best: when buying, from the highest cost down."""
    return for_side(scenario, Lottery.single(Market.of(scenario).values, scenario.buyers, ranks, scenario.quantity))


class WrittenOut(NamedTuple):
    """Every multiset of rival bids, shape (r, n − 1), and the terms of every own bid against each, shapes (m, r)."""

    rivals: Indices
    allocation: Floats
    payment: Floats


def can_write_out(scenario: Scenario, mechanism: Mechanism | None = None) -> bool:
    """Give the mechanism if the scenario may be continuous, because it then has values of its own."""
    return is_listable(len((mechanism or scenario).values) + (scenario.turnouts is not None), scenario.buyers)


def written_out(scenario: Scenario, mechanism: Mechanism) -> WrittenOut:
    """With a turnout, the list starts with no rival and ends with all, and `ABSENT` fills the empty places."""
    if not can_write_out(scenario, mechanism):
        raise TooLargeError("The table is too large to write out. Use fewer values or buyers.")
    buyers = scenario.buyers
    rivals = np.concatenate(
        [
            np.pad(
                profiles_for(len(mechanism.values), count).rivals, ((0, 0), (buyers - count, 0)), constant_values=ABSENT
            )
            for count in range(buyers if scenario.turnouts is None else 1, buyers + 1)
        ]
    )
    return WrittenOut(rivals, *mechanism.columns(rivals))
