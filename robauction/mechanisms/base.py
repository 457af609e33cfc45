"""What every mechanism can answer. Pages and analyses use this interface and need not know which kind they hold.

Bids are indices into `values`. A payment is an expectation: the price on winning is payment / allocation.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from robauction.mechanisms.rows import checked_bids, checked_priors
from robauction.problem.arrays import Floats, Indices
from robauction.problem.virtual import steps

# Averaging "given this highest rival bid" needs every bid to be possible, so each gets at least this probability.
LEAST_CONDITIONING_CHANCE = 1e-8


class Terms(NamedTuple):
    """Chances of winning and expected payments, in arrays of one shape."""

    allocation: Floats
    payment: Floats


def theorem7_payments(values: Floats, allocation: Floats) -> Floats:
    """p(i, ·) = v_i a(i, ·) − Σ_{j<i} Δ_j a(j, ·), with the own bid along the first of two axes."""
    rent = np.zeros_like(allocation)
    rent[1:] = np.cumsum(steps(values)[:-1, None] * allocation[:-1], axis=0)
    return values[:, None] * allocation - rent


class Mechanism(ABC):
    """A symmetric rule for selling one item."""

    values: Floats
    buyers: int

    @abstractmethod
    def terms(self, own: Indices, rivals: Indices) -> Terms:
        """What a buyer gets for bidding `own`, shape (r,) or (m, 1), against each row of `rivals`, shape (r, n − 1)."""

    @abstractmethod
    def _interim(self, priors: Floats) -> Terms:
        """`interim`, for priors that have been checked."""

    @abstractmethod
    def against_top_rival(self, prior: Floats) -> Terms:
        """Own bid by highest rival bid, averaged over the other rivals under `prior`, shape (m,).

        Shapes (m, m), or (m, 1) with a single buyer. With two buyers nothing is averaged.
        """

    @abstractmethod
    def telling_rivals(self) -> Indices:
        """Rows of rival bids, shape (r, n − 1), among which any broken promise would show. The verifier tries them."""

    @abstractmethod
    def most_sold(self) -> float:
        """The largest number of items handed out in any one profile."""

    def columns(self, rivals: Indices) -> Terms:
        """The terms of every own bid against each row of `rivals`. Shapes (m, r)."""
        return self.terms(np.arange(len(self.values))[:, None], rivals)

    def interim(self, priors: ArrayLike) -> Terms:
        """A_f(i) and P_f(i): the terms of each bid, averaged over rivals drawn from each prior. Shapes (k, m)."""
        return self._interim(checked_priors(priors, len(self.values)))

    def outcomes(self, bids: ArrayLike) -> Terms:
        """The terms of each buyer in each auction. Shape (r, n) in and out."""
        return self._outcomes(checked_bids(bids, len(self.values), self.buyers))

    def _outcomes(self, bids: Indices) -> Terms:
        each = [self.terms(bids[:, buyer], np.delete(bids, buyer, axis=1)) for buyer in range(self.buyers)]
        return Terms(np.column_stack([t.allocation for t in each]), np.column_stack([t.payment for t in each]))

    def revenue(self, priors: ArrayLike, seller_value: float = 0.0) -> Floats:
        """Expected payments from all buyers, less the seller's value times the chance of a sale. Shape (k,)."""
        allocation, payment = self.interim(priors)
        return self._over_buyers(priors, payment - seller_value * allocation)

    def sale_chance(self, priors: ArrayLike) -> Floats:
        """Shape (k,)."""
        return self._over_buyers(priors, self.interim(priors).allocation)

    def buyer_surplus(self, priors: ArrayLike) -> Floats:
        """The expected gain of all buyers together. Shape (k,)."""
        allocation, payment = self.interim(priors)
        return self._over_buyers(priors, self.values * allocation - payment)

    def _over_buyers(self, priors: ArrayLike, by_bid: Floats) -> Floats:
        return self.buyers * (np.asarray(priors) * by_bid).sum(axis=1)

    def payoffs(self, priors: Floats) -> Floats:
        """U_f(i, j) = v_i A_f(j) − P_f(j). Shape (k, true value, report)."""
        allocation, payment = self.interim(priors)
        return self.values[None, :, None] * allocation[:, None, :] - payment[:, None, :]
