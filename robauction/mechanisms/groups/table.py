"""A mechanism for groups, written out cell by cell."""

from typing import Any, Self

import numpy as np

from robauction.errors import InputError
from robauction.mechanisms.base import Terms, theorem7_payments
from robauction.mechanisms.groups.base import GroupMechanism
from robauction.mechanisms.table import SNAP_TOLERANCE
from robauction.problem.arrays import Floats, Indices, frozen
from robauction.problem.group_profiles import GroupProfiles, group_profiles
from robauction.problem.scenario import Scenario


class GroupTable(GroupMechanism):
    """The tables describe the sale of `GroupMarket.of(scenario)`, and their columns follow `GroupProfiles`.

    Without `payment`, Theorem 7 sets the payments.
    """

    def __init__(self, scenario: Scenario, allocation: Floats, payment: Floats | None = None) -> None:
        super().__init__(scenario)
        shape = (len(self.values), self.profiles.columns)
        if np.shape(allocation) != shape or (payment is not None and np.shape(payment) != shape):
            raise InputError(f"The tables must be {shape[0]} by {shape[1]}: give the columns of each group in turn.")
        self.allocation = frozen(allocation)
        self.payment = frozen(theorem7_payments(self._sale_values, self.allocation) if payment is None else payment)

    @classmethod
    def from_solver(cls, scenario: Scenario, allocation: Floats) -> Self:
        """Without the solver's noise: no chance is negative or falls as the bid rises, and nothing is oversold."""
        rising = np.maximum.accumulate(np.where(allocation < SNAP_TOLERANCE, 0, allocation), axis=0)
        profiles = group_profiles(len(scenario.values), tuple(scenario.group_sizes))
        return cls(scenario, rising / max(profiles.sold(rising).max(), 1))

    @property
    def profiles(self) -> GroupProfiles:
        return group_profiles(len(self.values), self.sizes)

    @property
    def _is_verified_in_full(self) -> bool:
        return True

    def _sale_terms(self, group: int, own: Indices, rivals: Indices) -> Terms:
        column = self.profiles.column_of(group, rivals)
        return Terms(self.allocation[own, column], self.payment[own, column])

    def _sale_outcomes(self, bids: Indices) -> Terms:
        seats = enumerate(self.group_of_seat.tolist())
        each = [self._sale_terms(group, bids[:, seat], np.delete(bids, seat, axis=1)) for seat, group in seats]
        return Terms(*map(np.column_stack, zip(*each, strict=True)))

    def _sale_interim(self, priors: Floats) -> Terms:
        chance, blocks = self.profiles.chance(priors), self.profiles.blocks
        tables = (self.allocation, self.payment)
        return Terms(*(np.stack([chance[:, block] @ each[:, block].T for block in blocks], axis=1) for each in tables))

    def _compact_dict(self) -> dict[str, Any]:
        raise AssertionError("A table can always be written out.")
