"""A scenario with groups as a sale, in arrays. A tender is mirrored about its top cost, as in `Market`."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from robauction.problem import continuous_ironing as ironing
from robauction.problem import virtual
from robauction.problem.arrays import Floats
from robauction.problem.group_contest import expected_best
from robauction.problem.scenario import Scenario


@dataclass(frozen=True, eq=False)
class GroupMarket:
    """`priors` has shape (k, g, m). If `continuous`, each probability is spread evenly up to the next value."""

    values: Floats
    priors: Floats
    sizes: tuple[int, ...]
    seller_value: float
    scale: float
    continuous: bool = False

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        values, priors, own_value = scenario.grid, scenario.group_probabilities, scenario.own_value
        if scenario.side == "buy":
            values, priors, own_value = values[-1] - values[::-1], priors[..., ::-1], scenario.values[-1] - own_value
        return cls(values, priors, tuple(scenario.group_sizes), own_value, scenario.scale, scenario.continuous)

    def with_priors(self, priors: Floats) -> Self:
        return replace(self, priors=priors)

    @cached_property
    def below(self) -> Floats:
        """The chance of a value under each listed value, followed by 1. Shape (k, g, m + 1)."""
        return np.pad(np.minimum(np.cumsum(self.priors, axis=-1), 1), ((0, 0), (0, 0), (1, 0)))

    @cached_property
    def weights(self) -> Floats:
        """w_f(i) for one bidder of each group, in an auction that rounds bids down to `values`. Shape (k, g, m)."""
        return virtual.weights(self.values, self.priors, self.seller_value)

    @cached_property
    def ironed(self) -> Floats:
        """The ironed virtual values of the listed values, less the seller's value. Shape (k, g, m)."""
        rows = self.priors.reshape(-1, len(self.values))
        return virtual.ironed_virtual_values(self.values, rows, self.seller_value).reshape(self.priors.shape)

    @cached_property
    def ideal_revenue(self) -> Floats:
        """R*_f: the mean of the highest ironed virtual value, where that is positive. Shape (k,)."""
        return self._mean_best(*self._spread_virtual_values()) if self.continuous else self._mean_best_of(self.ironed)

    @cached_property
    def full_surplus(self) -> Floats:
        """The expected gain from trade, which no auction that bidders join willingly can beat. Shape (k,)."""
        gains = np.broadcast_to(self.values - self.seller_value, self.priors.shape)
        return self._mean_best_of(gains, virtual.steps(self.values) * self.continuous)

    def _mean_best_of(self, scores: Floats, widths: Floats | float = 0.0) -> Floats:
        """For a score that each value spreads evenly from `scores` up over `widths`."""
        lowest = np.maximum(scores, -self.scale - np.max(widths))  # an impossible value scores −∞
        ends, reached = [lowest, lowest + widths], [self.below[..., :-1], self.below[..., 1:]]
        return self._mean_best(np.stack(ends, axis=-1), np.stack(reached, axis=-1))

    def _mean_best(self, ends: Floats, reached: Floats) -> Floats:
        """Both hold some points of a distribution function for each prior, group and value. Shapes (k, g, m, …)."""
        flat = (each.reshape(*self.priors.shape[:2], -1) for each in (ends, reached))
        return np.array([expected_best(list(x), list(chance), self.sizes) for x, chance in zip(*flat, strict=True)])

    def _spread_virtual_values(self) -> tuple[Floats, Floats]:
        """On each step, the ironed virtual value is level, then rises along a line, and then is level again."""
        rows, widths = self.priors.reshape(-1, len(self.values)), virtual.steps(self.values)
        costs = ironing.passing_costs(self.values, rows, self.seller_value)
        least, most = costs[:, :-1], costs[:, 1:]
        starts, stops = ironing.virtual_ends(self.values, rows)
        bends = [np.where(widths > 0, np.clip(each, least, most), most) for each in (starts, stops)]
        along = [np.clip((bend - starts) / np.where(widths > 0, 2 * widths, 1), 0, 1) * (widths > 0) for bend in bends]
        shares = np.stack([np.zeros(rows.shape), *along, np.ones(rows.shape)], axis=-1)
        reached = self.below[..., :-1].reshape(*rows.shape, 1) + rows[..., None] * shares
        return np.stack([least, *bends, most], axis=-1) - self.seller_value, reached
