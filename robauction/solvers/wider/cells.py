"""The linear program of a wider market, as sparse matrices over the cells of one table for each turnout.

A cell's share is the number of units that go to all the buyers who make its bid. Cells are numbered table after table,
and row after row within one; profiles likewise.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.by_turnout import ByTurnout
from robauction.mechanisms.table import SNAP_TOLERANCE, Table
from robauction.problem import virtual
from robauction.problem.arrays import Floats, Indices
from robauction.problem.market import Market
from robauction.problem.profiles import profiles_for


class Cells:
    def __init__(self, market: Market) -> None:
        self._market = market
        self._counts = range(market.buyers if market.turnouts is None else 1, market.buyers + 1)
        self._listings = listings = [profiles_for(len(market.values), count) for count in self._counts]
        first_profiles = np.cumsum([0, *(each.count for each in listings)])
        self._starts = np.cumsum([0, *(each.sharers.size for each in listings)])
        self.profile_count = int(first_profiles[-1])
        self.profile_of = np.concatenate(
            [each.profile_of.ravel() + first for each, first in zip(listings, first_profiles, strict=False)]
        )
        self.sharers = np.concatenate([each.sharers.ravel() for each in listings]).astype(float)
        # Each cell but those of the top bid, and the cell one bid higher against the same rivals.
        spans = list(zip(listings, self._starts, strict=False))
        self._lower = np.concatenate([start + np.arange(each.sharers.size - each.columns) for each, start in spans])
        self._upper = np.concatenate([start + np.arange(each.columns, each.sharers.size) for each, start in spans])

    def revenue(self, rows: Market) -> Floats:
        """What a share in each cell earns under each prior of `rows`. Shape (k, cells)."""
        weights, parts = virtual.weights(rows.values, rows.priors, rows.seller_value), []
        for count, listing in zip(self._counts, self._listings, strict=True):
            come = count if rows.turnouts is None else count * rows.turnouts[:, count, None]
            parts.append(
                (weights[:, :, None] * (come * listing.chance(rows.priors))[:, None]).reshape(len(weights), -1)
            )
        return np.concatenate(parts, axis=1) / self.sharers

    @cached_property
    def supply(self) -> sparse.csr_array:
        """The units that each profile hands out."""
        cells = np.arange(len(self.sharers))
        return sparse.csr_array((np.ones(len(cells)), (self.profile_of, cells)))

    @cached_property
    def rises(self) -> sparse.csr_array:
        """a(i + 1, t) − a(i, t). The table is truthful if none is negative."""
        return self._differences(self._upper, self._lower, len(self.sharers)) @ sparse.diags_array(1 / self.sharers)

    def falls_in_revenue(self, shares: Floats, tolerance: float) -> Indices:
        """The rises, by number, at which a profile's revenue falls."""
        revenue = self._profile_revenue @ shares
        return np.flatnonzero(revenue[self.profile_of[self._upper]] < revenue[self.profile_of[self._lower]] - tolerance)

    def revenue_rises(self, chosen: Indices) -> sparse.csr_array:
        """What a profile's revenue gains at each chosen rise, as a share of the highest value."""
        upper, lower = self.profile_of[self._upper[chosen]], self.profile_of[self._lower[chosen]]
        return self._differences(upper, lower, self.profile_count) @ self._profile_revenue

    @cached_property
    def _profile_revenue(self) -> sparse.csr_array:
        market = self._market
        rents = np.tri(len(market.values), k=-1) * virtual.steps(market.values)
        earned = sparse.csr_array((np.diag(market.values - market.seller_value) - rents) / market.scale)
        by_cell = sparse.block_diag(
            [sparse.kron(earned, sparse.eye_array(each.columns), "csr") for each in self._listings], "csr"
        )
        return self.supply @ sparse.diags_array(self.sharers) @ by_cell @ sparse.diags_array(1 / self.sharers)

    @staticmethod
    def _differences(plus: Indices, minus: Indices, width: int) -> sparse.csr_array:
        rows = np.tile(np.arange(len(plus)), 2)
        return sparse.csr_array((np.repeat([1.0, -1.0], len(plus)), (rows, np.append(plus, minus))), (len(plus), width))

    def most_worth(self, worth: Floats) -> Floats:
        """The most that each profile is worth, with its units given to its best cells, truthfully or not."""
        gaining = np.flatnonzero(worth > 0)
        if self._market.quantity == 1:
            best = np.zeros(self.profile_count)
            np.maximum.at(best, self.profile_of[gaining], worth[gaining])
            return best
        order = gaining[np.lexsort((-worth[gaining], self.profile_of[gaining]))]
        profiles, sharers = self.profile_of[order], self.sharers[order]
        ahead = np.cumsum(sharers) - sharers
        ahead -= ahead[np.searchsorted(profiles, profiles)]
        return self.by_profile(order, np.clip(self._market.quantity - ahead, 0, sharers) * worth[order])

    def by_profile(self, cells: Indices | slice, amounts: Floats) -> Floats:
        return np.asarray(np.bincount(self.profile_of[cells], amounts, self.profile_count), dtype=float)

    def shares_of(self, sale: Mechanism) -> Floats:
        tables = [sale.among(each.buyers).columns(each.rivals).allocation.ravel() for each in self._listings]
        return np.concatenate(tables) * self.sharers

    def mechanism(self, shares: Floats) -> Mechanism:
        """With the solver's noise removed: near-whole shares are made whole, and no profile is oversold."""
        market, whole = self._market, np.round(shares)
        shares = np.clip(np.where(np.abs(shares - whole) < SNAP_TOLERANCE, whole, shares), 0, self.sharers)
        allocation = shares / self.sharers / np.maximum(self.supply @ shares / market.quantity, 1)[self.profile_of]
        tables = [
            Table(market.values, count, part.reshape(len(market.values), -1), quantity=market.quantity)
            for count, part in zip(self._counts, np.split(allocation, self._starts[1:-1]), strict=True)
        ]
        return tables[0] if len(tables) == 1 else ByTurnout(tables)
