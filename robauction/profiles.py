"""Bid profiles, listed as multisets because buyers are symmetric.

A multiset is a sorted row of value indices. Rows are listed by highest bid, then by second highest, and so on
(colexicographic order), so a row's position has a closed form and rows with the same highest bid are neighbours.
"""

import math
from functools import cached_property, lru_cache

import numpy as np

from robauction.arrays import Floats, Indices

# The largest allocation table that is written out in full, in cells.
TABLE_CELL_LIMIT = 1_000_000


def multiset_count(value_count: int, size: int) -> int:
    return math.comb(value_count + size - 1, size)


def table_cells(value_count: int, buyers: int) -> int:
    """The size of an allocation table, computed without building it."""
    return value_count * multiset_count(value_count, buyers - 1)


def multisets(value_count: int, size: int) -> Indices:
    """All multisets of `size` bids, shape (count, size)."""
    rows = np.zeros((1, 0), dtype=np.int16)
    for length in range(size):
        heights = [multiset_count(top + 1, length) for top in range(value_count)]
        lower = np.concatenate([rows[:height] for height in heights])
        rows = np.column_stack([lower, np.repeat(np.arange(value_count, dtype=np.int16), heights)])
    return rows


class Profiles:
    """The columns of an allocation table (multisets of rival bids), and how its cells compete for the item."""

    def __init__(self, value_count: int, buyers: int) -> None:
        self.value_count = value_count
        self.buyers = buyers
        self.rivals = multisets(value_count, buyers - 1)
        self.columns = len(self.rivals)
        self.count = multiset_count(value_count, buyers)
        # A bid of `value` in sorted place `place` moves a multiset this far down the list.
        self._offset = np.array(
            [[math.comb(value + place, place + 1) for value in range(value_count)] for place in range(buyers)]
        )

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
        own = np.arange(self.value_count)[:, None]
        position = np.zeros((self.value_count, self.columns), dtype=np.int64)
        own_place = np.zeros(position.shape, dtype=np.int16)
        for place, bids in enumerate(self.rivals.T):
            before = bids <= own
            position += np.where(before, self._offset[place, bids], self._offset[place + 1, bids])
            own_place += before
        return position + self._offset[own_place, own]

    def sold(self, allocation: Floats) -> Floats:
        """Items handed out in each profile, the left side of (12). Shape (m, columns) to (count,)."""
        shares = (allocation * self.sharers).ravel()
        return np.asarray(np.bincount(self.profile_of.ravel(), shares, self.count), dtype=np.float64)

    @cached_property
    def log_orderings(self) -> Floats:
        """The logarithm of each column's multinomial coefficient. Shape (columns,)."""
        total, run = np.zeros(self.columns), np.ones(self.columns)
        for place in range(1, self.buyers - 1):
            run = np.where(self.rivals[:, place] == self.rivals[:, place - 1], run + 1, 1)
            total += np.log((place + 1) / run)
        return total

    def log_chance(self, priors: Floats) -> Floats:
        with np.errstate(divide="ignore"):
            logs = np.log(priors)
        total = np.tile(self.log_orderings, (len(priors), 1))
        for bids in self.rivals.T:
            total += logs[:, bids]
        return total

    def chance(self, priors: Floats) -> Floats:
        """π_f(t), the probability of each column under each prior. Shape (k, m) to (k, columns)."""
        return np.exp(self.log_chance(priors))


@lru_cache(maxsize=8)
def profiles_for(value_count: int, buyers: int) -> Profiles:
    """A shared listing. Check `table_cells` first: this allocates."""
    return Profiles(value_count, buyers)
