"""A scenario as a sale, in arrays: what the solvers and the verifier compute with.

A tender is a mirrored sale. A supplier of cost x is a buyer of value K − x, and the outside price becomes a
seller's value of K − outside price, which may be negative. Index i becomes m − 1 − i. Any K gives the same savings.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self, cast

import numpy as np

from robauction.problem import competition, group_ideals, virtual
from robauction.problem import continuous_ironing as ironing
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Market:
    """`priors` has shape (k, m), and `turnouts` (k, n + 1) unless all come. `quantity` is at most `buyers`.

    If `continuous`, each probability is spread evenly up to the next value. The ideal revenue and the full surplus then
    refer to those real values. `weights` and `winners` always describe auctions that round bids down to `values`.
    """

    values: Floats
    priors: Floats
    turnouts: Floats | None
    buyers: int
    quantity: int
    seller_value: float
    scale: float
    continuous: bool = False

    @classmethod
    def of(cls, scenario: Scenario, pivot: float | None = None) -> Self:
        """`pivot` is the K of a tender, by default its top cost."""
        values, priors, own_value = scenario.grid, scenario.group_probabilities, scenario.own_value
        if scenario.side == "buy":
            pivot = scenario.values[-1] if pivot is None else pivot
            values, priors, own_value = pivot - values[::-1], priors[..., ::-1], pivot - own_value
        quantity = min(scenario.quantity, scenario.buyers)
        rest = (scenario.turnouts, scenario.buyers, quantity, own_value, scenario.scale, scenario.continuous)
        if scenario.groups:
            return cast(Self, GroupMarket(values, priors, *rest, scenario.group_sizes))
        return cls(values, priors[:, 0], *rest)

    def with_priors(self, priors: Floats) -> Self:
        """Other distributions in place of the priors, each with the turnout of the one it replaces."""
        return replace(self, priors=priors)

    def mixed(self, weights: Floats) -> Self:
        """Mixtures of the priors, and of their turnouts, in place of the priors. `weights` has shape (rows, k)."""
        turnouts = None if self.turnouts is None else weights @ self.turnouts
        return replace(self, priors=weights @ self.priors, turnouts=turnouts)

    def up_to(self, buyers: int) -> Self:
        """The market in which any sale with more than `buyers` bidders has none instead. It needs a turnout."""
        kept = np.hstack([self.chance_of(count) for count in range(1, buyers + 1)])
        turnouts = np.hstack([np.maximum(1 - kept.sum(axis=1, keepdims=True), 0), kept])
        return replace(self, turnouts=turnouts, buyers=buyers, quantity=min(self.quantity, buyers))

    @property
    def counts(self) -> range:
        """The numbers of bidders, other than none, that a mechanism must be ready for."""
        return range(self.buyers if self.turnouts is None else 1, self.buyers + 1)

    def chance_of(self, count: int) -> Floats:
        """The chance that exactly `count` bidders come, for a number in `counts`. Shape (k, 1)."""
        return np.ones((len(self.priors), 1)) if self.turnouts is None else self.turnouts[:, count, None]

    @property
    def is_plain(self) -> bool:
        """One item, and everybody comes."""
        return self.quantity == 1 and self.turnouts is None

    @cached_property
    def weights(self) -> Floats:
        """E[N] w_f(i), shape (k, m). Revenue is its product with a bidder's chance of winning."""
        return self.mean_turnout * virtual.weights(self.values, self.priors, self.seller_value)

    @cached_property
    def chance_by_value(self) -> Floats:
        """Each value's chance of a unit when the highest bids win. Shape (k, m)."""
        rivals = competition.rival_counts(self.turnouts, self.buyers)
        return competition.chance_by_value(self.priors, rivals, self.quantity)

    @cached_property
    def ideal_revenue(self) -> Floats:
        """R*_f: the most that any truthful auction earns if that prior is known to be true. Shape (k,)."""
        if self.continuous:
            return self._continuous_ideal_revenue()
        gain = np.maximum(virtual.ironed_virtual_values(self.values, self.priors, self.seller_value), 0)
        return (gain * self.winners).sum(axis=1)

    @cached_property
    def full_surplus(self) -> Floats:
        """The expected gain from trade, which no auction that bidders join willingly can beat. Shape (k,)."""
        at_values = self.winners @ np.maximum(self.values - self.seller_value, 0)
        if not self.continuous:
            return at_values
        widths, beyond = virtual.steps(self.values), self.reach - self.priors
        over_own_value = np.clip(self.values + widths - self.seller_value, 0, widths)
        first = beyond + self.priors * over_own_value / np.where(widths > 0, widths, 1)
        return at_values + self._excess(self.units_sold, first, beyond) @ over_own_value

    def _continuous_ideal_revenue(self) -> Floats:
        """The integral, over costs from the seller's value up, of the units sold at the best price for each cost."""
        costs = np.maximum(ironing.passing_costs(self.values, self.priors, self.seller_value), self.seller_value)
        least, most, widths = costs[:, :-1], costs[:, 1:], virtual.steps(self.values)
        starts, ends = ironing.virtual_ends(self.values, self.priors)
        # As the cost goes from `least` to `most`, the price rests at the step's start, moves, and rests at its end.
        leaves, arrives = (np.where(widths > 0, np.clip(each, least, most), most) for each in (starts, ends))
        first, last = (
            self.reach - self.priors * np.clip((cost - starts) / np.where(widths > 0, 2 * widths, 1), 0, 1)
            for cost in (leaves, arrives)
        )
        moving = competition.mean_between(self.units_sold, first, last, self.buyers)
        at_start, at_end = self.units_sold(self.reach), self.units_sold(np.maximum(self.reach - self.priors, 0))
        return np.asarray(
            ((leaves - least) * at_start + (arrives - leaves) * moving + (most - arrives) * at_end).sum(1)
        )

    @cached_property
    def reach(self) -> Floats:
        """The chance that a bidder's value is at least each value. Shape (k, m)."""
        return np.minimum(virtual.chance_at_least(self.priors), 1)

    def units_sold(self, reach: Floats) -> Floats:
        return competition.units_sold(reach, self.turnouts, self.buyers, self.quantity)

    def units_contested(self, reach: Floats) -> Floats:
        return competition.units_contested(reach, self.turnouts, self.buyers, self.quantity)

    @cached_property
    def price_within_steps(self) -> Floats:
        """What a second-price auction earns because the best losing bid lies above the start of its step. (k, m)."""
        return self._excess(self.units_contested, self.reach, self.reach - self.priors) * virtual.steps(self.values)

    @property
    def value_within_steps(self) -> Floats:
        """How far the values of the highest bidders, who win, lie above the start of each step in all. (k, m)."""
        return self._excess(self.units_sold, self.reach, self.reach - self.priors) * virtual.steps(self.values)

    def _excess(self, units: Callable[[Floats], Floats], first: Floats, last: Floats) -> Floats:
        """How far the mean of `units` between two shares lies above its level at the last."""
        return competition.mean_between(units, first, last, self.buyers) - units(np.maximum(last, 0))

    @property
    def winners(self) -> Floats:
        """How many bidders of each value win, on average, when the highest bids do."""
        if self.is_plain:
            return virtual.highest_value_chance(self.priors, self.buyers)
        return self.mean_turnout * self.priors * self.chance_by_value

    @property
    def mean_turnout(self) -> Floats:
        """How many bidders come on average. Shape (k, 1), or (1, 1) if all come."""
        return competition.mean_turnout(self.turnouts, self.buyers)[:, None]


@dataclass(frozen=True, eq=False)
class GroupMarket(Market):
    """What `Market.of` gives for a scenario with groups. `priors` and `weights` have shape (k, g, m)."""

    sizes: tuple[int, ...] = ()

    @cached_property
    def below(self) -> Floats:
        return group_ideals.chance_below(self.priors)

    @cached_property
    def weights(self) -> Floats:
        """n_g w_f(i) for each group."""
        return np.array(self.sizes)[:, None] * virtual.weights(self.values, self.priors, self.seller_value)

    @cached_property
    def ironed(self) -> Floats:
        """Each group's ironed virtual values, for auctions that round bids down to `values`."""
        rows = self.priors.reshape(-1, len(self.values))
        return virtual.ironed_virtual_values(self.values, rows, self.seller_value).reshape(self.priors.shape)

    @cached_property
    def ideal_revenue(self) -> Floats:
        if self.continuous:
            return group_ideals.continuous_ideal(self.values, self.priors, self.sizes, self.seller_value)
        return group_ideals.mean_best_score(self.ironed, np.zeros(1), self.priors, self.sizes)

    @cached_property
    def full_surplus(self) -> Floats:
        widths = virtual.steps(self.values) * self.continuous
        return group_ideals.mean_best_score(self.values - self.seller_value, widths, self.priors, self.sizes)


def ideal_revenue(scenario: Scenario) -> Floats:
    """R*_f for each listed prior. When buying it is the ideal saving."""
    return Market.of(scenario).ideal_revenue
