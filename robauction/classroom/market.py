"""Where a round's private values come from.

A prior on a grid produces ties, and then first-price and all-pay auctions have no equilibrium in pure strategies. So
each value's probability is spread evenly up to the next value. The textbook equilibria are then exact, and a drawn
value rounds down to the grid with the prior's own probabilities.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from robauction.problem.arrays import Floats
from robauction.problem.quadrature import gauss_rule
from robauction.problem.scenario import Scenario

# Values are rounded so that people can read them, but to no fewer than this many amounts between lowest and highest.
FEWEST_AMOUNTS = 500


def obstacle(scenario: Scenario) -> str | None:
    """Why students' values cannot be drawn from this scenario, or None if they can."""
    if scenario.side != "sell":
        return "The scenario on Design is a tender, but a class bids to buy."
    if scenario.groups:
        return "The scenario on Design has groups of unlike buyers, but a class draws every value from one prior."
    if not scenario.priors:
        return "The scenario on Design has only facts, and no prior to draw values from."
    return None


@dataclass(frozen=True)
class ValueDistribution:
    """`shares[i]` of the buyers have a value spread evenly from `edges[i]` up to `edges[i + 1]`."""

    name: str
    edges: tuple[float, ...]
    shares: tuple[float, ...]
    seller_value: float = 0.0
    unit: str = ""

    @classmethod
    def of(cls, scenario: Scenario, prior: int) -> Self:
        """The highest value has no next one, so it is spread over a step as wide as the one before it.

        With continuous values, a highest value that has no probability only marks the end of the range.
        """
        values, chosen = scenario.values, scenario.priors[prior]
        if scenario.continuous and not scenario.probabilities[:, -1].any():
            return cls(chosen.name, values, tuple(chosen.probabilities[:-1]), scenario.seller_value, scenario.unit)
        last_step = values[-1] - values[-2] if len(values) > 1 else scenario.scale / 10
        edges = (*values, float(f"{values[-1] + last_step:.12g}"))
        return cls(chosen.name, edges, tuple(chosen.probabilities), scenario.seller_value, scenario.unit)

    @property
    def lowest(self) -> float:
        return self.edges[0]

    @property
    def highest(self) -> float:
        return self.edges[-1]

    @property
    def decimals(self) -> int:
        """The decimals of a drawn value. They are negative for amounts that are rounded to tens or more."""
        return -math.floor(math.log10((self.highest - self.lowest) / FEWEST_AMOUNTS))

    @property
    def price_decimals(self) -> int:
        """The decimals of a bid or a payment: cents, or finer where values are."""
        return max(2, self.decimals + 1)

    def round_amounts(self, about: int) -> list[float]:
        """Evenly spaced round amounts that span the values, with about this many steps between them."""
        wanted = (self.highest - self.lowest) / about
        power = 10.0 ** math.floor(math.log10(wanted))
        step = min((size * power for size in (1, 2, 5, 10)), key=lambda step: abs(math.log(step / wanted)))
        first, last = math.floor(self.lowest / step + 1e-9), math.ceil(self.highest / step - 1e-9)
        return [float(f"{place * step:.12g}") for place in range(first, last + 1)]

    @cached_property
    def _shares_below(self) -> Floats:
        running = np.concatenate([[0], np.cumsum(self.shares)])
        return running / running[-1]

    def below(self, amounts: Floats) -> Floats:
        """F(v): the chance of a value under each amount."""
        return np.interp(amounts, self.edges, self._shares_below)

    def draw(self, random: np.random.Generator, shape: tuple[int, ...]) -> Floats:
        edges = np.array(self.edges)
        step = random.choice(len(self.shares), shape, p=np.diff(self._shares_below))
        start, end = edges[step], edges[step + 1]
        values = np.round(random.uniform(start, end), self.decimals)
        # Rounding must not carry a value into another step of the grid.
        values = np.where(values >= end, np.round(values - 10.0**-self.decimals, self.decimals), values)
        return np.maximum(values, start)

    def area(self, amounts: Floats, rivals: int) -> Floats:
        """∫ F(x)^rivals dx from the lowest value up to each amount: what a buyer expects to keep, with no reserve."""

        def mean_power(start: Floats, end: Floats) -> Floats:  # exact, as F is straight within a step
            return np.mean([start**power * end ** (rivals - power) for power in range(rivals + 1)], axis=0)

        edges, below = np.array(self.edges), self._shares_below
        up_to_edge = np.concatenate([[0], np.cumsum(np.diff(edges) * mean_power(below[:-1], below[1:]))])
        amounts = np.maximum(amounts, self.lowest)
        step = np.searchsorted(edges, amounts, side="right") - 1
        return up_to_edge[step] + (amounts - edges[step]) * mean_power(below[step], self.below(amounts))

    def mean(self, function: Callable[[Floats], Floats], degree: int, breaks: Iterable[float] = ()) -> float:
        """The expectation of `function(value)`: exact for a polynomial of that degree between edges and `breaks`."""
        cuts = np.unique(np.clip([*self.edges, *breaks], self.lowest, self.highest))
        nodes, weights = gauss_rule(degree // 2 + 1)
        points = cuts[:-1, None] + np.diff(cuts)[:, None] * nodes
        return float(np.diff(self.below(cuts)) @ function(points.ravel()).reshape(points.shape) @ weights)
