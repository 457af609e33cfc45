"""A mechanism for a coarse grid, used on a finer one by rounding each bid down.

If the coarse mechanism charges Theorem 7's payments, it stays truthful for the values in between, and earns the same.
"""

import numpy as np

from robauction.mechanisms.base import LEAST_CONDITIONING_CHANCE, Mechanism, Terms
from robauction.mechanisms.table import Table
from robauction.mechanisms.tender import Tender
from robauction.problem.arrays import Floats, Indices, frozen
from robauction.problem.profiles import is_listable


def merged(priors: Floats, starts: Indices) -> Floats:
    """The priors of the rounded bids. `starts` are the positions of the coarse values, beginning with 0."""
    return np.add.reduceat(priors, starts, axis=-1)


class Coarse(Mechanism):
    """`inner` is a sale whose values are some of `values`, including the lowest."""

    def __init__(self, values: Floats, inner: Mechanism) -> None:
        self.values, self.inner = frozen(values), inner
        self.buyers, self.quantity = inner.buyers, inner.quantity
        self.starts = np.searchsorted(values, inner.values)
        self._rounded = np.searchsorted(inner.values, values, "right") - 1

    def among(self, count: int) -> Mechanism:
        return Coarse(self.values, self.inner.among(count))

    def telling_turnouts(self) -> list[int]:
        return self.inner.telling_turnouts()

    def terms(self, own: Indices, rivals: Indices) -> Terms:
        return self.inner.terms(self._rounded[own], self._rounded[rivals])

    def _interim(self, priors: Floats) -> Terms:
        return Terms(*(each[:, self._rounded] for each in self.inner.interim(merged(priors, self.starts))))

    def against_top_rival(self, prior: Floats) -> Terms:
        """Each rival bid is taken to stand for its whole coarse step."""
        coarse = self.inner.against_top_rival(merged(np.maximum(prior, LEAST_CONDITIONING_CHANCE), self.starts))
        columns = self._rounded if self.buyers > self.quantity else np.zeros(1, int)
        return Terms(*(each[self._rounded][:, columns] for each in coarse))

    def telling_rivals(self) -> Indices:
        """Rivals at the top of their steps also show that a lower bid in the same step can win."""
        tops = np.append(self.starts[1:], len(self.values)) - 1
        return tops[self.inner.telling_rivals()]

    def most_sold(self) -> float:
        return self.inner.most_sold()

    def revenue_floor(self, low: Floats, high: Floats, seller_value: float, turnouts: Floats | None) -> Floats:
        return self.inner.revenue_floor(merged(low, self.starts), merged(high, self.starts), seller_value, turnouts)


def on_fine_grid(values: Floats, inner: Mechanism) -> Mechanism:
    """The sale `inner` for these finer values. It is written out as a plain table if that is possible."""
    coarse = Coarse(values, inner)
    return Table.of(coarse) if isinstance(inner, Table) and is_listable(len(values), inner.buyers) else coarse


def on_own_grid(mechanism: Mechanism) -> Mechanism:
    """The same auction with only the values that it tells apart, which is how a `Coarse` one is written out."""
    sale = mechanism.sale
    if not isinstance(sale, Coarse):
        return mechanism
    return sale.inner if sale is mechanism else Tender(mechanism.values[::-1][sale.starts][::-1], sale.inner)
