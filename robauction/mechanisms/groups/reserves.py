"""A reserve for each group: the bid that is furthest above its own reserve wins.

A bid's *margin* is the amount by which it is above its reserve, or in a tender below its ceiling. The auction is a
second-price auction in margins: the winner pays its own reserve plus the second-best margin. With equal reserves it is
the ordinary second-price auction.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from robauction.mechanisms.base import Terms
from robauction.mechanisms.groups.base import Averages, GroupMechanism
from robauction.mechanisms.groups.scores import Opposition, opposition, opposition_of_each
from robauction.problem import virtual
from robauction.problem.arrays import Floats, Indices, frozen
from robauction.problem.continuous import SAME_AMOUNT, round_amounts, with_amounts
from robauction.problem.group_contest import Contest, contest
from robauction.problem.market import GroupMarket
from robauction.problem.scenario import Scenario


def awards(reserves: Floats, bids: Floats, sign: int = 1, scale: float = 0.0) -> Terms:
    """Each seat's chance of winning and expected payment. `reserves` has one for each seat, and a bid of NaN is none.

    Margins count as equal if they differ only by rounding, beside the largest amount in the auction or `scale`.
    """
    margins = np.where(np.isnan(bids), -np.inf, sign * (bids - reserves))
    tolerance = SAME_AMOUNT * np.fmax(np.abs(bids), np.abs(reserves)).max(axis=1, keepdims=True, initial=scale)
    rivals = opposition_of_each(margins, tolerance)
    chances = _chance(margins, rivals, tolerance)
    return Terms(chances, chances * (reserves + sign * rivals.score))


def _chance(margins: Floats, rivals: Opposition, tolerance: Floats | float) -> Floats:
    ties = margins >= rivals.score - tolerance
    return np.where(margins > rivals.score + tolerance, 1.0, ties / (rivals.holders + 1))


class _Margins(NamedTuple):
    """The margins at which some group has a listed value, from zero up, and the contests at and between them.

    `levels` has shape (sets of reserves, levels). The other arrays end in (k, sets of reserves, levels).
    """

    market: GroupMarket
    reserves: Floats
    levels: Floats
    under: Floats
    up_to: Floats
    at: Contest
    between: Contest

    @classmethod
    def of(cls, market: GroupMarket, reserves: Floats, nodes: int | None = None) -> "_Margins":
        listed = np.maximum(market.values - reserves[..., None], 0).reshape(len(reserves), -1)
        levels = np.sort(np.pad(listed, ((0, 0), (1, 0))), axis=1)
        levels = levels[:, (levels == 0).sum(axis=1).min() - 1 :]
        amounts = reserves.T[..., None] + levels
        under, up_to = (_chance_under(market, amounts, shift) for shift in (-1, 1))
        # A level that two groups share is listed twice, and only the first holds the tie.
        under[..., 1:] = np.maximum(under[..., 1:], up_to[..., :-1])
        at = contest(under, up_to, market.sizes, nodes)
        between = contest(up_to[..., :-1], under[..., 1:], market.sizes, nodes if market.continuous else 1)
        return cls(market, reserves, levels, under, up_to, at, between)

    def wins(self) -> Floats:
        """The chance that each group wins. Shape (g, k, sets of reserves)."""
        at, between = self.up_to - self.under, self.under[..., 1:] - self.up_to[..., :-1]
        each = (at * self.at.wins).sum(axis=-1) + (between * self.between.wins).sum(axis=-1)
        return np.asarray(np.reshape(self.market.sizes, (-1, 1, 1)) * each)

    def revenue(self) -> Floats:
        """The winner's reserve less the seller's value, plus the second-highest margin. Shape (k, sets of reserves)."""
        from_reserves = (self.wins() * (self.reserves.T - self.market.seller_value)[:, None]).sum(axis=0)
        return np.asarray(from_reserves + self.integral(1 - self.between.all_below - self.between.one_above))

    def integral(self, between: Floats) -> Floats:
        return np.asarray((between * np.diff(self.levels)).sum(axis=-1))


def _chance_under(market: GroupMarket, amounts: Floats, shift: int) -> Floats:
    """Each group's chance of a value just under (−1) or up to (1) its own `amounts`. Shape (g, …) to (g, k, …)."""
    values = market.values
    passed = np.searchsorted(values, amounts + shift * SAME_AMOUNT * market.scale)
    chance = np.array([market.below[:, group, count] for group, count in enumerate(passed)])
    if market.continuous:
        step = np.maximum(passed - 1, 0)
        widths = virtual.steps(values)[step]
        ahead = np.clip(values[step] + widths - amounts, 0, widths) / np.where(widths > 0, widths, 1) * (passed > 0)
        chance -= np.array([market.priors[:, group, each] for group, each in enumerate(step)]) * ahead[:, None]
    return chance


def reserves_revenue(market: GroupMarket, reserves: Floats, nodes: int | None = None) -> Floats:
    """Revenue under each prior for each row of `reserves`, shape (sets, g). Shape (k, sets)."""
    return _Margins.of(market, reserves, nodes).revenue()


class GroupReserves(GroupMechanism):
    """`reserves` has each group's reserve or ceiling. They may lie between the values, and bids are not rounded."""

    def __init__(self, scenario: Scenario, reserves: Sequence[float]) -> None:
        # On real values, the mechanism's own values are only samples for the verifier and for charts.
        samples = with_amounts(round_amounts(scenario.grid), reserves) if scenario.continuous else None
        super().__init__(scenario, samples)
        self.reserves = frozen(reserves)
        self._sale_reserves = self.reserves if self.side == "sell" else self.values[-1] - self.reserves

    @property
    def sale(self) -> Self:
        mirrored = super().sale
        mirrored.reserves = self._sale_reserves
        return mirrored

    @property
    def unrounded_steps(self) -> NDArray[np.bool_]:
        return np.ones(len(self.values), dtype=bool)

    def on_amounts(self, bids: Floats) -> Terms:
        return awards(self.reserves[self.group_of_seat], bids, self._sign)

    def _sale_terms(self, group: int, own: Indices, rivals: Indices) -> Terms:
        values, reserves, tolerance = self._sale_values, self._sale_reserves, SAME_AMOUNT * self._scale
        rival_reserves = np.delete(reserves[self.group_of_seat], sum(self.sizes[:group]))
        against = opposition(values[rivals] - rival_reserves, tolerance)
        chances = _chance(values[own] - reserves[group], against, tolerance)
        return Terms(chances, chances * (reserves[group] + against.score))

    def _sale_outcomes(self, bids: Indices) -> Terms:
        return awards(self._sale_reserves[self.group_of_seat], self._sale_values[bids], scale=self._scale)

    def _sale_interim(self, priors: Floats) -> Terms:
        values, reserves, tolerance = self._sale_values, self._sale_reserves, SAME_AMOUNT * self._scale
        margins = _Margins.of(self._listed_market(priors), reserves[None])
        levels = margins.levels[0]
        rents = np.pad(np.cumsum(margins.between.wins[:, :, 0] * np.diff(levels), axis=-1), ((0, 0), (0, 0), (1, 0)))
        allocation, rent = np.zeros((2, *priors.shape))
        for group, reserve in enumerate(reserves):
            eligible = values - reserve >= -tolerance
            level = np.searchsorted(levels, values[eligible] - reserve - tolerance)
            allocation[:, group, eligible] = margins.at.wins[group, :, 0][:, level]
            rent[:, group, eligible] = rents[group][:, level]
        return Terms(allocation, values * allocation - rent)

    def _averages(self, market: GroupMarket) -> Averages:
        """The winner gains the gap between the two highest margins."""
        margins = _Margins.of(market, self._sale_reserves[None])
        surplus = margins.integral(margins.between.one_above)
        return Averages(margins.revenue()[:, 0], margins.wins()[..., 0].T, surplus[:, 0])

    def _compact_dict(self) -> dict[str, Any]:
        return {
            "group_reserves": {group.name: float(each) for group, each in zip(self.groups, self.reserves, strict=True)}
        }
