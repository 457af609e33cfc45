"""The cells of an auction's table in any market, and the sparse matrices that link them.

A cell is one bid against one multiset of rival bids. With a turnout, the tables for 1, 2, … bidders stand side by side.
Cells are numbered row after row. A cell's share is the number of units that go to all the buyers who make its bid.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from robauction.mechanisms.base import ABSENT, Mechanism, theorem7_payments
from robauction.mechanisms.by_turnout import ByTurnout
from robauction.mechanisms.table import SNAP_TOLERANCE, Table
from robauction.problem import virtual
from robauction.problem.arrays import Floats, Indices
from robauction.problem.market import Market
from robauction.problem.profiles import profiles_for


def rise_matrix(values: int) -> sparse.csr_array:
    """From a figure for each bid to its rise between neighbouring bids. Shape (m − 1, m)."""
    return sparse.csr_array(np.diff(np.eye(values), axis=0))


def most_worth(worth: Floats, profile_of: Indices, sharers: Floats, quantity: int) -> Floats:
    """The most that each profile is worth, with its units given to its best cells, truthfully or not.

    `worth` is that of a share in each cell.
    """
    gaining, count = np.flatnonzero(worth > 0), int(profile_of.max()) + 1
    if quantity == 1:
        best = np.zeros(count)
        np.maximum.at(best, profile_of[gaining], worth[gaining])
        return best
    order = gaining[np.lexsort((-worth[gaining], profile_of[gaining]))]
    profiles, takers = profile_of[order], sharers[order]
    ahead = np.cumsum(takers) - takers
    ahead -= ahead[np.searchsorted(profiles, profiles)]
    return np.asarray(np.bincount(profiles, np.clip(quantity - ahead, 0, takers) * worth[order], count), dtype=float)


class Cells:
    def __init__(self, market: Market) -> None:
        self.market = market
        self.listings = listings = [profiles_for(len(market.values), count) for count in market.counts]
        first_profiles = np.cumsum([0, *(each.count for each in listings)])
        self._last_columns = np.cumsum([each.columns for each in listings])
        self.shape = len(market.values), int(self._last_columns[-1])
        self.profile_count = int(first_profiles[-1])
        numbered = [each.profile_of + first for each, first in zip(listings, first_profiles, strict=False)]
        self.profile_of = np.hstack(numbered).ravel()
        self.sharers = np.hstack([each.sharers for each in listings]).ravel().astype(float)

    @cached_property
    def rivals(self) -> Indices:
        """The rival bids of each column, in rising order, after an `ABSENT` for each bidder who did not come."""
        buyers = self.market.buyers
        padded = [
            np.pad(each.rivals, ((0, 0), (buyers - each.buyers, 0)), constant_values=ABSENT) for each in self.listings
        ]
        return np.concatenate(padded).astype(np.intp)

    @property
    def bid_to_beat(self) -> Indices:
        """For each column, the rival bid that takes the last unit if the highest bids win, or `ABSENT`."""
        quantity = self.market.quantity
        return self.rivals[:, -quantity] if quantity < self.market.buyers else np.full(self.shape[1], ABSENT)

    def facing(self, rows: Market) -> Floats:
        """How many bidders face each column's rival bids, on average, under each prior. Shape (k, columns)."""
        return np.hstack(
            [each.buyers * rows.chance_of(each.buyers) * each.chance(rows.priors) for each in self.listings]
        )

    def revenue(self, rows: Market) -> Floats:
        """What a share in each cell earns under each prior of `rows`, with Theorem 7's payments. Shape (k, cells)."""
        weights = virtual.weights(rows.values, rows.priors, rows.seller_value)
        revenue = (weights[:, :, None] * self.facing(rows)[:, None]).reshape(len(weights), -1)
        revenue /= self.sharers  # this can be 200 MB, so no copy
        return revenue

    @cached_property
    def supply(self) -> sparse.csr_array:
        """The units that each profile hands out."""
        cells = np.arange(len(self.sharers))
        return sparse.csr_array((np.ones(len(cells)), (self.profile_of, cells)))

    @cached_property
    def rises(self) -> sparse.csr_array:
        """a(i + 1, t) − a(i, t). The table is always truthful if none is negative."""
        values, columns = self.shape
        return sparse.kron(rise_matrix(values), sparse.eye_array(columns), "csr") @ sparse.diags_array(1 / self.sharers)

    def profile_revenues(self, shares: Floats) -> dict[int, Floats]:
        """For each turnout, the revenue of each profile."""
        tables = zip(self.listings, self._tables(shares / self.sharers), strict=True)
        return {each.buyers: each.sold(self._earned @ allocation) for each, allocation in tables}

    def revenue_by_chances(self, chances: Floats) -> Floats:
        """`revenue` for bids that need not be independent, given each profile's chance. (r, profiles) to (r, cells)."""
        met = (chances[:, self.profile_of] * self.sharers).reshape(len(chances), *self.shape)
        return (self._earned.T @ met).reshape(len(chances), -1) / self.sharers

    @cached_property
    def _earned(self) -> Floats:
        """The matrix from a column of allocations to its payments, less the seller's value."""
        market, identity = self.market, np.eye(len(self.market.values))
        return theorem7_payments(market.values, identity) - market.seller_value * identity

    def _tables(self, by_cell: Floats) -> list[Floats]:
        """A figure for each cell, as one table for each turnout."""
        return np.split(by_cell.reshape(self.shape), self._last_columns[:-1], axis=1)

    def shares_of(self, sale: Mechanism) -> Floats:
        tables = [sale.among(each.buyers).columns(each.rivals).allocation for each in self.listings]
        return np.hstack(tables).ravel() * self.sharers

    def without_losses(self, shares: Floats) -> Floats:
        """A sale under the seller's value helps under no prior, but a solver may make one where it has slack."""
        return (shares.reshape(self.shape) * (self.market.values[:, None] >= self.market.seller_value)).ravel()

    def mechanism(self, shares: Floats, payment: Floats | None = None) -> Mechanism:
        """With the solver's noise removed: near-whole shares are made whole, and no profile is oversold."""
        market, whole = self.market, np.round(shares)
        shares = np.clip(np.where(np.abs(shares - whole) < SNAP_TOLERANCE, whole, shares), 0, self.sharers)
        allocation = shares / self.sharers / np.maximum(self.supply @ shares / market.quantity, 1)[self.profile_of]
        payments = [None] * len(self.listings) if payment is None else self._tables(payment)
        parts = zip(market.counts, self._tables(allocation), payments, strict=True)
        tables = [Table(market.values, count, wins, pays, market.quantity) for count, wins, pays in parts]
        return tables[0] if len(tables) == 1 else ByTurnout(tables)
