"""The worst case of any auction under a scenario's facts, by whichever proof suits the auction."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.facts.certificate import table_floor
from robauction.mechanisms.facts.floor import Floor, floor_of
from robauction.mechanisms.facts.ladder import Knowledge, probabilities_of
from robauction.mechanisms.facts.random_reserve import RandomReserve
from robauction.mechanisms.facts.revenue import Draw
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.second_price import SecondPrice
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario


class Worst(NamedTuple):
    """`floor` is proved. The worst prior found, on `amounts` that run from the worst to the best, earns `revenue`."""

    floor: float
    revenue: float
    amounts: Floats
    probabilities: Floats


def worst_under_facts(scenario: Scenario, sale: Mechanism) -> Worst:
    """`sale` is the auction itself or, in a tender, the sale that it mirrors."""
    known = Knowledge.of(scenario)
    # An amount x of the sale is the scenario's amount origin + sign · x.
    origin = 0.0 if scenario.side == "sell" else float(sale.values[0]) + scenario.values[-1]
    if draws := _as_draws(sale):
        return worst_for_draws(known, tuple(_in_own_amounts(draw, origin, known.sign) for draw in draws))
    values = origin + known.sign * sale.values
    ladder = known.ladder(values.tolist(), even_steps=1)
    seller_value = known.sign * (known.own_value - origin)
    return _worst(table_floor(sale, seller_value, ladder, ladder.rungs(values)))


@lru_cache(maxsize=512)
def worst_for_draws(known: Knowledge, draws: tuple[Draw, ...], give_up_under: float = -math.inf) -> Worst:
    """The worst case for a lottery over second-price rules. `give_up_under` is as in `floor_of`."""
    return _worst(floor_of(draws, known, give_up_under))


def _worst(floor: Floor) -> Worst:
    probabilities = probabilities_of(floor.shares)
    kept = probabilities > 1e-14 if floor.ladder.known.continuous else np.ones(len(probabilities), dtype=bool)
    return Worst(floor.proved, floor.revenue, floor.ladder.amounts[kept], probabilities[kept])


def _as_draws(sale: Mechanism) -> list[Draw]:
    """The sale as a lottery over second-price rules, or nothing if it is not known to be one."""
    if isinstance(sale, SecondPrice):
        return [Draw(1.0, sale.reserve, sale.pools)]
    if isinstance(sale, RandomReserve):
        return list(map(Draw, sale.chances.tolist(), sale.reserves.tolist()))
    if not isinstance(sale, Lottery):
        return []
    # A ranking rule is a second-price auction with a band for each rank. The last band runs past the highest value.
    draws = []
    for chance, ranks in zip(sale.chances.tolist(), sale.ranks, strict=True):
        ends = [*sale.values[np.diff(ranks, prepend=-1) > 0].tolist(), 2 * float(sale.values[-1]) + 1]
        draws.append(Draw(chance, ends[0], tuple(pairwise(ends))))
    return draws


def _in_own_amounts(draw: Draw, origin: float, sign: int) -> Draw:
    bands = tuple((origin + sign * start, origin + sign * end) for start, end in draw.bands)
    return Draw(draw.chance, origin + sign * draw.reserve, bands)
