"""Theorem 2, Border's inequalities: can any auction deliver these chances of winning?

For a set S of values, the rule promises that the winner's value is in S with chance n Σ_{i∈S} f_i A(i). That cannot
exceed the chance 1 − (1 − f(S))^n that some buyer has such a value. The limit is concave in f(S), so the set that
exceeds it most is always "the values with the best chances, down to some level". That leaves m sets to check, not 2^m.
"""

from dataclasses import dataclass

import numpy as np

from robauction.mechanisms.verification import TOLERANCE
from robauction.problem.arrays import Floats, Indices


@dataclass(frozen=True, eq=False)
class BorderCheck:
    """Set s holds the values `order[: s + 1]`. The other arrays have one entry a set."""

    order: Indices
    mass: Floats
    promised: Floats
    available: Floats

    @property
    def broken(self) -> list[bool]:
        return [bool(flag) for flag in self.promised - self.available > TOLERANCE]

    @property
    def feasible(self) -> bool:
        return not any(self.broken)

    @property
    def tightest(self) -> int:
        """The set that exceeds its limit most, or else the largest of those that come closest to it."""
        excess = self.promised - self.available
        return int(excess.argmax() if not self.feasible else np.flatnonzero(excess >= excess.max() - TOLERANCE)[-1])

    def members(self, position: int) -> list[int]:
        return sorted(self.order[: position + 1].tolist())


def chance_someone_in(mass: Floats, buyers: int) -> Floats:
    """The right side of the inequality, for sets of probability `mass`."""
    return 1 - (1 - np.minimum(mass, 1)) ** buyers


def check_border(prior: Floats, chances: Floats, buyers: int) -> BorderCheck:
    """`chances` is the interim rule A under `prior`, shapes (m,). Impossible values are left out of every set."""
    possible = np.flatnonzero(prior > 0)[::-1]
    order = possible[np.argsort(-chances[possible], kind="stable")]
    mass = np.cumsum(prior[order])
    return BorderCheck(order, mass, buyers * np.cumsum((prior * chances)[order]), chance_someone_in(mass, buyers))
