"""Bid profiles with groups: one multiset of bids for each group.

The allocation tables of all the groups stand side by side as one table, with a row for each own bid. A column of a
group's table holds a multiset of the other bids in that group, and a multiset of the bids in each other group.
"""

import math
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from robauction.problem.arrays import Floats, Indices
from robauction.problem.profiles import RIVAL_BID_LIMIT, TABLE_CELL_LIMIT, multiset_count, multisets, profiles_for

if TYPE_CHECKING:
    from scipy import sparse


def rivals_by_group(sizes: tuple[int, ...], group: int) -> list[int]:
    """How many rivals a bidder of `group` has in each group."""
    return [size - (other == group) for other, size in enumerate(sizes)]


def column_counts(value_count: int, sizes: tuple[int, ...]) -> list[int]:
    """How many columns each group's table has, computed without building it."""
    return [
        math.prod(multiset_count(value_count, count) for count in rivals_by_group(sizes, group))
        for group in range(len(sizes))
    ]


def table_cells(value_count: int, sizes: tuple[int, ...]) -> int:
    return value_count * sum(column_counts(value_count, sizes))


def is_listable(value_count: int, sizes: tuple[int, ...]) -> bool:
    """Whether the tables are small enough to write out."""
    columns = sum(column_counts(value_count, sizes))
    return value_count * columns <= TABLE_CELL_LIMIT and sum(sizes) * columns <= RIVAL_BID_LIMIT


class GroupProfiles:
    """The columns of the groups' tables, and how their cells compete for the item. `blocks` says whose they are."""

    def __init__(self, value_count: int, sizes: tuple[int, ...]) -> None:
        self.value_count, self.sizes, self.buyers = value_count, sizes, sum(sizes)
        counts = column_counts(value_count, sizes)
        self.columns = sum(counts)
        self.group_of_column = np.repeat(np.arange(len(sizes)), counts)
        self.blocks = [slice(end - count, end) for count, end in zip(counts, np.cumsum(counts).tolist(), strict=True)]
        self._whole_groups = [multiset_count(value_count, size) for size in sizes]
        self.count = math.prod(self._whole_groups)
        # For each group's table, and each group of rivals: the position of every column's multiset in its own listing.
        self._parts = [
            np.indices([multiset_count(value_count, count) for count in rivals_by_group(sizes, group)]).reshape(
                len(sizes), -1
            )
            for group in range(len(sizes))
        ]

    @cached_property
    def rivals(self) -> Indices:
        """The rival bids of each column, group by group. Shape (columns, n − 1)."""
        tables = []
        for group, parts in enumerate(self._parts):
            each = zip(rivals_by_group(self.sizes, group), parts, strict=True)
            tables.append(np.hstack([multisets(self.value_count, count)[part] for count, part in each]))
        return np.vstack(tables).astype(np.intp)

    def column_of(self, group: int, rivals: Indices) -> Indices:
        """The column for each row of a bidder's rivals, given group by group. Shape (r, n − 1) to (r,)."""
        counts = rivals_by_group(self.sizes, group)
        column = np.zeros(len(rivals), dtype=np.intp)
        for count, bids in zip(counts, np.split(rivals, np.cumsum(counts)[:-1], axis=1), strict=True):
            column = column * multiset_count(self.value_count, count) + _position(self.value_count, bids)
        return self.blocks[group].start + column

    @cached_property
    def sharers(self) -> Indices:
        """How many bidders of the cell's group make its own bid, the bidder included. Shape (m, columns)."""
        each = enumerate(zip(self.sizes, self._parts, strict=True))
        return np.hstack([profiles_for(self.value_count, size).sharers[:, parts[own]] for own, (size, parts) in each])

    @cached_property
    def profile_of(self) -> Indices:
        """The position, among the profiles of all n bids, of each cell's profile. Shape (m, columns)."""
        tables = []
        for group, parts in enumerate(self._parts):
            with_own_bid = profiles_for(self.value_count, self.sizes[group]).profile_of[:, parts[group]]
            places = [with_own_bid if other == group else part for other, part in enumerate(parts)]
            tables.append(np.ravel_multi_index(places, self._whole_groups))
        return np.hstack(tables)

    def supply_rows(self) -> "sparse.csr_array":
        """`sold` as a matrix, for a table laid out row after row. Shape (count, cells)."""
        from scipy import sparse  # slow to load, and only the programs need it

        cells = (self.profile_of.ravel(), np.arange(self.sharers.size))
        return sparse.csr_array((self.sharers.ravel().astype(float), cells))

    def sold(self, allocation: Floats) -> Floats:
        """Items handed out in each profile. Shape (m, columns) to (count,)."""
        shares = (allocation * self.sharers).ravel()
        return np.asarray(np.bincount(self.profile_of.ravel(), shares, self.count), dtype=np.float64)

    def chance(self, priors: Floats) -> Floats:
        """π_f(t), the probability of each column's rival bids. Shape (k, g, m) to (k, columns)."""
        tables = []
        for group, parts in enumerate(self._parts):
            each = enumerate(zip(rivals_by_group(self.sizes, group), parts, strict=True))
            chances = [_chance(priors[:, other], count)[:, part] for other, (count, part) in each]
            tables.append(np.prod(chances, axis=0))
        return np.hstack(tables)

    def cell_chances(self, priors: Floats) -> Floats:
        """How many bidders are in each cell, on average. Shape (k, m, columns)."""
        return self.revenue_coefficients(priors * np.array(self.sizes)[:, None], priors)

    def revenue_coefficients(self, weights: Floats, priors: Floats) -> Floats:
        """What each cell earns with Theorem 7's payments, given `GroupMarket.weights`. Shape (k, m, columns)."""
        return np.asarray(weights[:, self.group_of_column].transpose(0, 2, 1) * self.chance(priors)[:, None, :])


def _position(value_count: int, bids: Indices) -> Indices:
    """Where each row stands in `multisets`. A listing for one more buyer has exactly these as its columns."""
    return profiles_for(value_count, bids.shape[1] + 1).column_of(bids)


def _chance(rows: Floats, count: int) -> Floats:
    return profiles_for(rows.shape[1], count + 1).chance(rows)


group_profiles = lru_cache(maxsize=16)(GroupProfiles)
