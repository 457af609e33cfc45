"""What every mechanism for groups can answer. Bidders sit group by group, in the order of the scenario's groups.

Each kind works on a sale. This base mirrors a tender about its top cost, on the way in and on the way out.
"""

import copy
from abc import abstractmethod
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from robauction.errors import InputError
from robauction.mechanisms.base import Expected, Mechanism, Terms
from robauction.mechanisms.rows import ABSENT, checked_bids, checked_priors
from robauction.problem import continuous, virtual
from robauction.problem.arrays import Floats, Indices, frozen
from robauction.problem.group_profiles import group_profiles, is_listable, rivals_by_group, table_cells
from robauction.problem.market import GroupMarket, Market
from robauction.problem.scenario import Scenario

# The verifier tries every combination of rival bids up to this many cells. Beyond it, it tries a telling selection.
MOST_CELLS_VERIFIED = 20_000
MOST_TELLING_LEVELS, RANDOM_TELLING_ROWS = 150, 200


class Averages(NamedTuple):
    """For each prior: the revenue, each group's chance of winning with shape (k, g), and the gain of all bidders."""

    revenue: Floats
    wins: Floats
    surplus: Floats

    def in_total(self) -> Expected:
        return Expected(self.revenue, self.wins.sum(axis=1), self.surplus)


class GroupMechanism(Mechanism):
    """A rule that treats the bidders of each group alike. `values` are the scenario's own, or finer steps.

    Where a method of `Mechanism` takes or gives a row for each prior, this one has a row for each prior and group,
    shape (k, g, m). What one bidder gets depends on that bidder's group, so `terms` needs `seen_by(group)` first.
    """

    def __init__(self, scenario: Scenario, values: Floats | None = None) -> None:
        self.values = frozen(scenario.grid if values is None else values)
        self.buyers, self.side = scenario.buyers, scenario.side
        self.groups, self.sizes = scenario.groups, tuple(scenario.group_sizes)
        self.group_of_seat = np.repeat(np.arange(len(self.sizes)), self.sizes)
        self._sale_values = self.values if self.side == "sell" else self.values[-1] - self.values[::-1]
        self._scale = scenario.values[-1] or 1.0
        self._viewpoint: int | None = None

    @abstractmethod
    def _sale_terms(self, group: int, own: Indices, rivals: Indices) -> Terms:
        """`terms` for a bidder of `group`."""

    @abstractmethod
    def _sale_outcomes(self, bids: Indices) -> Terms:
        """Every seat's terms, for rows of bids in seat order."""

    @abstractmethod
    def _sale_interim(self, priors: Floats) -> Terms:
        """A_f(i) and P_f(i) for each group. Shapes (k, g, m)."""

    @abstractmethod
    def _compact_dict(self) -> dict[str, Any]:
        """The mechanism for JSON, where its tables are too large to write out."""

    def seen_by(self, group: int) -> Self:
        """The same mechanism, whose `terms` and `columns` are those of a bidder in the group at this position."""
        view = copy.copy(self)
        view._viewpoint = group
        return view

    def viewpoints(self) -> list[Mechanism]:
        return [self.seen_by(group) for group in range(len(self.sizes))]

    @property
    def sale(self) -> Self:
        mirrored = copy.copy(self)
        mirrored.values, mirrored.side = self._sale_values, "sell"
        return mirrored

    @property
    def _group(self) -> int:
        if self._viewpoint is None:
            raise InputError("This mechanism may treat groups differently. Choose one first, with seen_by(group).")
        return self._viewpoint

    def terms(self, own: Indices, rivals: Indices) -> Terms:
        return self._paid(self._sale_terms(self._group, self._mirrored(own), self._mirrored(rivals)))

    def outcomes(self, bids: ArrayLike) -> Terms:
        positions = checked_bids(bids, len(self.values), self.buyers)
        return self.on_amounts(np.where(positions == ABSENT, np.nan, self.values[positions]))

    def _outcomes(self, bids: Indices) -> Terms:
        return self._paid(self._sale_outcomes(self._mirrored(bids)))

    def on_amounts(self, bids: Floats) -> Terms:
        """Each seat's chance of winning and expected payment, for rows of real amounts. NaN is no bid.

        A bid is rounded to the value that stands for it. A bid that is worse than every value cannot win. Such a
        bidder counts as making the worst bid, and an item that they would win is not traded.
        """
        worst = self.values[0 if self.side == "sell" else -1]
        takes_part = self._sign * (bids - worst) >= -continuous.SAME_AMOUNT * worst
        terms = self._outcomes(continuous.positions(self.values, np.where(takes_part, bids, worst), self.side))
        return Terms(terms.allocation * takes_part, terms.payment * takes_part)

    def interim(self, priors: ArrayLike, turnouts: ArrayLike | None = None) -> Terms:
        return self._interim(self._checked(priors, turnouts))

    def _interim(self, priors: Floats) -> Terms:
        in_order = np.s_[..., :: self._sign]
        allocation, payment = self._sale_interim(priors[in_order])
        return self._paid(Terms(allocation[in_order], payment[in_order]))

    def payoffs(self, priors: Floats, turnouts: ArrayLike | None = None) -> Floats:
        """The gain of each true value from each bid. Shape (k, g, true value, bid)."""
        allocation, payment = self.interim(priors, turnouts)
        return self._sign * (self.values[:, None] * allocation[..., None, :] - payment[..., None, :])

    def against_top_rival(self, prior: Floats) -> Terms:
        raise InputError("With groups, the bid to beat depends on who made it. Use outcomes, with a bid for each seat.")

    def check_fits(self, scenario: Scenario) -> None:
        compared = [0, -1] if scenario.continuous else slice(None)
        has_values = np.array_equal(scenario.grid[compared], self.values[compared])
        if self.sizes != tuple(scenario.group_sizes) or not has_values:
            raise InputError("The mechanism is for other values or other groups. Solve this scenario first.")
        if self.side != scenario.side:
            raise InputError(
                f"The mechanism is made to {self.side}, not to {scenario.side}. Solve this scenario first."
            )

    def expected(
        self, scenario: Scenario, priors: ArrayLike | None = None, turnouts: ArrayLike | None = None
    ) -> Expected:
        return self.averages(scenario, priors, turnouts).in_total()

    def averages(
        self, scenario: Scenario, priors: ArrayLike | None = None, turnouts: ArrayLike | None = None
    ) -> Averages:
        """`expected`, with the chance that each group wins. Other `priors` are on the scenario's values."""
        if not isinstance(scenario, Scenario):
            raise InputError("expected needs a Scenario. Call it like mechanism.expected(solution.scenario).")
        self.check_fits(scenario)
        rows = self._checked(scenario.group_probabilities if priors is None else priors, turnouts, len(scenario.values))
        return self._averages(GroupMarket.of(scenario).with_priors(rows[..., :: self._sign]))

    def _expected(self, priors: ArrayLike, own_value: float, turnouts: ArrayLike | None) -> Expected:
        rows = self._checked(priors, turnouts)[..., :: self._sign]
        seller_value = own_value if self.side == "sell" else self.values[-1] - own_value
        return self._averages(self._listed_market(rows, seller_value)).in_total()

    def _listed_market(self, priors: Floats, seller_value: float = 0.0) -> GroupMarket:
        """The sale in which only this mechanism's own values occur."""
        return GroupMarket(self._sale_values, priors, None, self.buyers, 1, seller_value, self._scale, sizes=self.sizes)

    def expected_on_real_values(self, market: Market) -> Expected:
        assert isinstance(market, GroupMarket)
        return self._averages(market).in_total()

    def _averages(self, market: GroupMarket) -> Averages:
        """Bids are rounded down, so continuous values pay what the listed ones do, and gain half a step more."""
        values, priors = self._sale_values, market.priors
        if market.continuous:
            priors = continuous.spread(market.values, priors, values, "sell")
        allocation, payment = self._sale_interim(priors)
        mean_values = values + market.continuous * virtual.steps(values) / 2
        by_bid = (payment - market.seller_value * allocation, allocation, mean_values * allocation - payment)
        revenue, wins, surplus = (np.array(self.sizes) * (priors * each).sum(axis=-1) for each in by_bid)
        return Averages(revenue.sum(axis=1), wins, surplus.sum(axis=1))

    def telling_rivals(self) -> Indices:
        """Every combination if there are few. Otherwise each bid from one rival or a whole group, and a sample."""
        group, count = self._group, len(self.values)
        if self._is_verified_in_full:
            profiles = group_profiles(count, self.sizes)
            return profiles.rivals[profiles.blocks[group]]
        return self._mirrored(self._telling_rows(rivals_by_group(self.sizes, group)))

    def most_sold(self) -> float:
        if self._is_verified_in_full:
            profiles = group_profiles(len(self.values), self.sizes)
            return float(profiles.sold(self.tables().allocation).max())
        return float(self._sale_outcomes(self._telling_rows(list(self.sizes))).allocation.sum(axis=1).max())

    @property
    def _is_verified_in_full(self) -> bool:
        count = len(self.values)
        return table_cells(count, self.sizes) <= MOST_CELLS_VERIFIED and is_listable(count, self.sizes)

    def _telling_rows(self, counts: list[int]) -> Indices:
        """Rows of bids in a sale, for this many bidders of each group."""
        seats, value_count = np.repeat(np.arange(len(counts)), counts), len(self.values)
        levels = np.unique(np.linspace(0, value_count - 1, MOST_TELLING_LEVELS).round().astype(np.intp))[:, None]
        is_first = np.diff(seats, prepend=-1) > 0
        bidding = [seats >= 0, is_first, *(seats == group for group in set(seats.tolist()))]
        bidding += [is_first & whole_group for whole_group in bidding[2:]]
        random = np.random.default_rng(0)
        ceilings = random.integers(1, value_count + 1, (RANDOM_TELLING_ROWS, len(counts)))
        return np.vstack([*(levels * who for who in bidding), random.integers(0, ceilings[:, seats])])

    def tables(self) -> Terms:
        """The terms of every cell, with the columns of `GroupProfiles`. Check `is_listable` first."""
        profiles = group_profiles(len(self.values), self.sizes)
        each = [self.seen_by(group).columns(profiles.rivals[block]) for group, block in enumerate(profiles.blocks)]
        return Terms(*map(np.hstack, zip(*each, strict=True)))

    def to_dict(self) -> dict[str, Any]:
        """A pair of tables for each group, whose `rivals` are listed group by group. Large tables are left out."""
        if not is_listable(len(self.values), self.sizes):
            return self._compact_dict()
        profiles, (allocation, payment) = group_profiles(len(self.values), self.sizes), self.tables()
        tables = {
            group.name: {
                "rivals": profiles.rivals[block].tolist(),
                "allocation": allocation[:, block].tolist(),
                "payment": payment[:, block].tolist(),
            }
            for group, block in zip(self.groups, profiles.blocks, strict=True)
        }
        return {"groups": tables}

    def _checked(self, priors: ArrayLike, turnouts: ArrayLike | None, value_count: int | None = None) -> Floats:
        if turnouts is not None:
            raise InputError("With groups, every bidder comes. Leave out the turnouts.")
        shape = (len(self.sizes), value_count or len(self.values))
        try:
            rows = np.asarray(priors)
        except ValueError:  # rows of unequal lengths
            rows = np.zeros(0)
        if rows.ndim not in (2, 3) or rows.shape[-2:] != shape:
            raise InputError(
                f"Each prior needs {shape[0]} rows of {shape[1]} probabilities. Give a row for each group."
            )
        return checked_priors(rows.reshape(-1, shape[1]), shape[1]).reshape(-1, *shape)

    def _mirrored(self, bids: Indices) -> Indices:
        return bids if self.side == "sell" else len(self.values) - 1 - bids

    def _paid(self, sale: Terms) -> Terms:
        """What a buyer in the mirrored sale pays is a discount on the top cost."""
        return sale if self.side == "sell" else Terms(sale.allocation, self.values[-1] * sale.allocation - sale.payment)
