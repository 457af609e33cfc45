"""A mechanism written out cell by cell: one row an own bid, one column a multiset of rival bids."""

from typing import Self

import numpy as np

from robauction.errors import InputError, TooLargeError
from robauction.mechanisms.base import LEAST_CONDITIONING_CHANCE, Mechanism, Terms, theorem7_payments
from robauction.problem.arrays import Floats, Indices, frozen
from robauction.problem.profiles import Profiles, is_listable, multiset_count, profiles_for

# Solver noise: a share this close to none or all of the item is made exact.
SNAP_TOLERANCE = 1e-10


class Table(Mechanism):
    """Columns follow `profiles.rivals`. Without `payment`, Theorem 7 sets the payments."""

    def __init__(self, values: Floats, buyers: int, allocation: Floats, payment: Floats | None = None) -> None:
        self.values = frozen(values)
        self.buyers = buyers
        self.allocation = frozen(allocation)
        shape = (len(values), multiset_count(len(values), buyers - 1))
        if self.allocation.shape != shape or (payment is not None and np.shape(payment) != shape):
            raise InputError(f"The tables must be {shape[0]} by {shape[1]}: give one column a multiset of rival bids.")
        self.payment = frozen(theorem7_payments(self.values, self.allocation) if payment is None else payment)

    @classmethod
    def of(cls, mechanism: Mechanism) -> Self:
        """Write any mechanism out as a table."""
        value_count, buyers = len(mechanism.values), mechanism.buyers
        if isinstance(mechanism, cls):
            return mechanism
        if not is_listable(value_count, buyers):
            raise TooLargeError("The table is too large to write out. Use fewer values or buyers.")
        return cls(mechanism.values, buyers, *mechanism.columns(profiles_for(value_count, buyers).rivals))

    @property
    def profiles(self) -> Profiles:
        return profiles_for(len(self.values), self.buyers)

    def terms(self, own: Indices, rivals: Indices) -> Terms:
        column = self.profiles.column_of(rivals)
        return Terms(self.allocation[own, column], self.payment[own, column])

    def _interim(self, priors: Floats) -> Terms:
        chance = self.profiles.chance(priors)
        return Terms(chance @ self.allocation.T, chance @ self.payment.T)

    def against_top_rival(self, prior: Floats) -> Terms:
        if self.buyers <= 2:
            return Terms(self.allocation, self.payment)
        top = self.profiles.top_rival
        starts = np.searchsorted(top, np.arange(len(self.values)))
        logs = self.profiles.log_chance(np.maximum(prior, LEAST_CONDITIONING_CHANCE)[None])[0]
        share = np.exp(logs - np.maximum.reduceat(logs, starts)[top])
        share /= np.add.reduceat(share, starts)[top]
        return Terms(*(np.add.reduceat(table * share, starts, axis=1) for table in (self.allocation, self.payment)))

    def telling_rivals(self) -> Indices:
        return self.profiles.rivals

    def most_sold(self) -> float:
        return float(self.profiles.sold(self.allocation).max())


def without_noise(allocation: Floats, profiles: Profiles) -> Floats:
    """A solver's allocation with no negative share, no profile oversold, and near-whole shares made whole."""
    share = allocation * profiles.sharers
    share[share < SNAP_TOLERANCE] = 0
    share[share > 1 - SNAP_TOLERANCE] = 1
    cleaned = share / profiles.sharers
    return cleaned / np.maximum(profiles.sold(cleaned), 1)[profiles.profile_of]
