"""Bid profiles, listed as multisets because buyers are symmetric.

A multiset is a sorted row of value indices. Rows are listed by highest bid, then by second highest, and so on
(colexicographic order), so a row's position has a closed form and rows with the same highest bid are neighbours.
"""

import math
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from robauction.problem.arrays import Floats, Indices

if TYPE_CHECKING:
    from scipy import sparse

# The largest allocation table that is written out in full, in cells.
TABLE_CELL_LIMIT = 1_000_000
# With three or four values and hundreds of buyers the cells are few, but the rival bids that label them are not.
RIVAL_BID_LIMIT = 20_000_000
SMALL_LISTING = 100_000  # cells times buyers
# Stands for the logarithm of zero where that is multiplied by a count that may be zero too.
LOG_OF_ZERO = -1e6


def multiset_count(value_count: int, size: int) -> int:
    return math.comb(value_count + size - 1, size)


def table_cells(value_count: int, buyers: int) -> int:
    """The size of an allocation table, computed without building it."""
    return value_count * multiset_count(value_count, buyers - 1)


def is_listable(value_count: int, buyers: int) -> bool:
    """Whether the allocation table is small enough to write out."""
    columns = multiset_count(value_count, buyers - 1)
    return value_count * columns <= TABLE_CELL_LIMIT and (buyers - 1) * columns <= RIVAL_BID_LIMIT


def multisets(value_count: int, size: int) -> Indices:
    """All multisets of `size` bids, shape (count, size)."""
    position = np.arange(multiset_count(value_count, size))
    places = np.zeros((size, len(position)), dtype=np.int16)
    for place in reversed(range(size)):
        starts = _offsets(value_count, place)
        places[place] = np.searchsorted(starts, position, "right") - 1
        position -= starts[places[place]]
    return places.T


def _offsets(value_count: int, place: int) -> Indices:
    """How far down the list each value moves a multiset by standing in this sorted place."""
    return np.array([math.comb(value + place, place + 1) for value in range(value_count)])


class Profiles:
    """The columns of an allocation table (multisets of rival bids), and how its cells compete for the item."""

    def __init__(self, value_count: int, buyers: int) -> None:
        self.value_count = value_count
        self.buyers = buyers
        self.rivals = multisets(value_count, buyers - 1)
        self.columns = len(self.rivals)
        self.count = multiset_count(value_count, buyers)
        self._offset = np.array([_offsets(value_count, place) for place in range(buyers)])

    def column_of(self, rivals: Indices) -> Indices:
        """The column of each row of rival bids, given in any order. Shape (r, n − 1) to (r,)."""
        return self._offset[np.arange(self.buyers - 1), np.sort(rivals, axis=1)].sum(axis=1)

    @cached_property
    def top_rival(self) -> Indices:
        """The highest rival bid of each column, or −1 with a single buyer. Shape (columns,)."""
        return self.rivals.max(axis=1, initial=-1)

    @cached_property
    def sharers(self) -> Indices:
        """How many buyers make the cell's own bid, the buyer included. Shape (m, columns)."""
        sharers = np.ones((self.value_count, self.columns), dtype=np.int16)
        for bids in self.rivals.T:
            sharers[bids, np.arange(self.columns)] += 1
        return sharers

    @cached_property
    def profile_of(self) -> Indices:
        """The position, among multisets of all n bids, of each cell's full profile. Shape (m, columns)."""
        # A position is a sum with one term a value, which depends only on how many bids are at most that value.
        run_offset = np.pad(np.cumsum(self._offset.T, axis=1), ((0, 1), (1, 0)))
        term = run_offset[:-1] - run_offset[1:]
        at_most = np.cumsum(self.sharers - 1, axis=0, dtype=np.int16)
        without_own = np.take_along_axis(term, at_most, axis=1)
        # The own bid counts towards its value and every higher one.
        shift = np.take_along_axis(np.diff(term, axis=1), at_most, axis=1)
        return without_own.sum(axis=0) + np.cumsum(shift[::-1], axis=0)[::-1]

    def supply_rows(self) -> "sparse.csr_array":
        """`sold` as a matrix, for a table laid out row after row. Shape (count, cells)."""
        from scipy import sparse  # slow to load, and only the programs need it

        cells = (self.profile_of.ravel(), np.arange(self.sharers.size))
        return sparse.csr_array((self.sharers.ravel().astype(float), cells))

    def sold(self, allocation: Floats) -> Floats:
        """Items handed out in each profile, the left side of (12). Shape (m, columns) to (count,)."""
        shares = (allocation * self.sharers).ravel()
        return np.asarray(np.bincount(self.profile_of.ravel(), shares, self.count), dtype=np.float64)

    @cached_property
    def log_orderings(self) -> Floats:
        """The logarithm of each column's multinomial coefficient. Shape (columns,)."""
        log_factorials = np.array([math.lgamma(count + 1) for count in range(self.buyers)])
        return log_factorials[-1] - log_factorials[self.sharers - 1].sum(axis=0)

    def log_chance(self, priors: Floats) -> Floats:
        logs = np.log(priors, out=np.full(priors.shape, LOG_OF_ZERO), where=priors > 0)
        return logs @ (self.sharers - 1.0) + self.log_orderings

    def chance(self, priors: Floats) -> Floats:
        """π_f(t), the probability of each column under each prior. Shape (k, m) to (k, columns)."""
        return np.exp(self.log_chance(priors))


# A market with a turnout uses one listing for each number of buyers, and most of those are small.
_small_listings, _large_listings = lru_cache(maxsize=64)(Profiles), lru_cache(maxsize=8)(Profiles)


def profiles_for(value_count: int, buyers: int) -> Profiles:
    """A shared listing. Check `is_listable` first: this allocates."""
    is_small = table_cells(value_count, buyers) * buyers <= SMALL_LISTING
    return (_small_listings if is_small else _large_listings)(value_count, buyers)
