"""Values that fall between the listed ones: what each point stands for, finer steps, and drawing real values.

In a sale, a value's probability is spread evenly up to the next value, and the top value stays a single point.
A tender is the mirror image: probability spreads down to the next lower cost, and the lowest cost is a single point.
Everything here is in the scenario's own amounts. Rows of probabilities may have any shape that ends in m.
"""

import heapq
import math
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from robauction.problem import continuous_ironing as ironing
from robauction.problem import virtual
from robauction.problem.arrays import Floats, Indices
from robauction.problem.market import Market
from robauction.problem.scenario import Prior, Scenario

# Amounts that differ by less than this share are the same amount, as 0.1 + 0.2 and 0.3 are.
SAME_AMOUNT = 1e-12
# Unless asked otherwise, the range is cut into at least this many steps.
USUAL_STEPS = 24
_ROUND_UNITS = (5, 2.5, 2, 1)


def step_ranges(values: Floats, side: str) -> tuple[Floats, Floats]:
    """The lowest and the highest amount that each listed value stands for. They are equal at the single point."""
    if side == "sell":
        return values, np.append(values[1:], values[-1])
    return np.append(values[0], values[:-1]), values


def positions(values: Floats, amounts: Floats, side: str) -> Indices:
    """The index of the value that stands for each amount. An amount outside the range gets the nearer end."""
    if side == "sell":
        found = np.searchsorted(values, amounts * (1 + SAME_AMOUNT), "right") - 1
    else:
        found = np.searchsorted(values, amounts * (1 - SAME_AMOUNT))
    return np.clip(found, 0, len(values) - 1)


def draw_within(values: Floats, indices: Indices, side: str, generator: np.random.Generator) -> Floats:
    """For each index into `values`, a real value from the range that it stands for."""
    lows, highs = step_ranges(values, side)
    return values[indices] + (1 if side == "sell" else -1) * generator.random(indices.shape) * (highs - lows)[indices]


def with_amounts(values: Floats, amounts: Iterable[float]) -> Floats:
    """The values, joined by each amount that lies inside their range and is not already among them."""
    extra = np.unique(np.fromiter(amounts, float))
    extra = extra[(values[0] < extra) & (extra < values[-1])]
    extra = extra[np.diff(extra, prepend=-np.inf) > SAME_AMOUNT * extra]
    above = np.searchsorted(values, extra)
    return np.union1d(values, extra[np.minimum(values[above] - extra, extra - values[above - 1]) > SAME_AMOUNT * extra])


def round_amounts(values: Floats, steps: int = USUAL_STEPS) -> Floats:
    """The values, and round amounts between them that cut the range into about `steps` steps or up to twice as many."""
    parts = math.ceil(steps / max(len(values) - 1, 1))
    amounts: list[float] = []
    for low, high in zip(values.tolist(), values[1:].tolist(), strict=False):
        widest = (high - low) / parts * (1 + 1e-9)
        if parts == 1 or widest < 1e-9 * high:
            continue
        power = math.floor(math.log10(widest))
        unit = next((each for each in _ROUND_UNITS if each * 10.0**power <= widest), 1) * 10.0**power
        amounts += (round(unit * times, 1 - power) for times in range(math.ceil(low / unit), math.ceil(high / unit)))
    return with_amounts(values, amounts)


def halved(values: Floats, probabilities: Floats, side: str, count: int, doubt: float = 0.0) -> Floats:
    """Up to `count` values, made by halving the step in which rounding a bid matters most, again and again.

    That is the step with the largest probability times width. `doubt` is a share that may be added to any step.
    """
    waiting: list[tuple[float, float, float, float]] = []

    def wait(chance: float, low: float, high: float) -> None:
        if stake := (chance + doubt) * (high - low):
            heapq.heappush(waiting, (-stake, chance, low, high))

    for step in zip(probabilities.reshape(-1, len(values)).max(axis=0), *step_ranges(values, side), strict=True):
        wait(*map(float, step))
    middles: list[float] = []
    while waiting and len(values) + len(middles) < count:
        _, chance, low, high = heapq.heappop(waiting)
        middles.append(float(f"{(low + high) / 2:.14g}"))
        wait(chance / 2, low, middles[-1])
        wait(chance / 2, middles[-1], high)
    return with_amounts(values, middles)


def spread(values: Floats, probabilities: Floats, other: Floats, side: str) -> Floats:
    """The chance of the range that each of the `other` values stands for. They must have the same two ends."""
    if side == "buy":
        return spread(-values[::-1], probabilities[..., ::-1], -other[::-1], "sell")[..., ::-1]
    other = np.clip(other, values[0], values[-1])
    other[[0, -1]] = values[[0, -1]]  # mirroring a tender can move an end by a rounding error
    both = np.union1d(values, other)
    source, widths = np.searchsorted(values, both, "right") - 1, virtual.steps(values)
    shares = np.divide(virtual.steps(both), widths[source], out=np.ones(len(both)), where=widths[source] > 0)
    return np.add.reduceat(probabilities[..., source] * shares, np.searchsorted(both, other), axis=-1)


def refined(scenario: Scenario, values: Floats) -> Scenario:
    """The same continuous market, written on `values`, which should include the scenario's own."""

    def carried(prior: Prior, rows: Floats) -> Prior:
        by_group = dict(zip((group.name for group in scenario.groups), rows.tolist(), strict=False))
        return Prior(prior.name, by_group or rows[0].tolist(), turnout=prior.turnout)

    finer = spread(scenario.grid, scenario.group_probabilities, values, scenario.side)
    return scenario.replace(values=values, priors=list(map(carried, scenario.priors, finer)))


def split(scenario: Scenario, values: Floats | None = None) -> Scenario:
    """The same priors on finer steps, by default round amounts, in a scenario that is not continuous.

    An auction that rounds bids to those steps earns exactly the same in both scenarios.
    """
    return refined(scenario, round_amounts(scenario.grid) if values is None else values).replace(continuous=False)


class VirtualCurve(NamedTuple):
    """Points to join with straight lines, from the worst bid to the best. NaN marks a step with no probability.

    Virtual values are less the seller's value; in a tender they are virtual savings. They jump at the listed values,
    so each of those appears twice in `amounts`.
    """

    amounts: Floats
    raw: Floats
    ironed: Floats


def virtual_curves(scenario: Scenario) -> list[VirtualCurve]:
    """A curve for each prior."""
    values, priors, own_value = _as_sale(scenario)
    costs, (starts, ends) = ironing.passing_costs(values, priors, own_value), ironing.virtual_ends(values, priors)
    possible = np.isfinite(starts)
    starts, ends = np.where(possible, starts, np.nan), np.where(possible, ends, np.nan)
    # Four points a step: its start, where the ironing ends, where it begins again, and its end.
    raw = np.stack([starts, np.clip(costs[:, :-1], starts, ends), np.clip(costs[:, 1:], starts, ends), ends], axis=-1)
    amounts = values[:, None] + np.nan_to_num(np.clip((raw - starts[..., None]) / 2, 0, virtual.steps(values)[:, None]))
    ironed = np.clip(raw, costs[:, :-1, None], costs[:, 1:, None])
    rows = (
        each.reshape(len(priors), -1) for each in (scenario.sign * amounts + 0.0, raw - own_value, ironed - own_value)
    )
    return list(map(VirtualCurve, *rows))


def thresholds(scenario: Scenario) -> Floats:
    """The best reserve, or ceiling, for each prior. NaN where it is best never to trade."""
    prices = ironing.best_prices(*_as_sale(scenario))
    return np.where(np.isfinite(prices), scenario.sign * prices + 0.0, np.nan)


def _as_sale(scenario: Scenario) -> tuple[Floats, Floats, float]:
    """A tender as a sale of negated amounts."""
    sign = scenario.sign
    return sign * scenario.grid[::sign], scenario.probabilities[:, ::sign], sign * scenario.own_value


def market_on(market: Market, values: Floats) -> Market:
    """The same continuous market, written on other values with the same two ends."""
    return replace(market, values=values, priors=spread(market.values, market.priors, values, "sell"))


def cut_for_doubt(market: Market, radius: float) -> Market:
    """The same market, on steps for which `sets.lowered` gives the lowest distribution of real values.

    A step ends where each prior's top share `radius` begins. The first step is a hair's width, so that the share which
    moves there sits on the lowest value.
    """
    tops = (np.interp(radius, row[::-1], market.values[::-1]) for row in market.reach)
    hair = market.values[0] + 10 * SAME_AMOUNT * market.values[-1]
    return market_on(market, with_amounts(market.values, [hair, *tops]))
