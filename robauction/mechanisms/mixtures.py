"""The worst mixture of the priors for a mechanism, with a proof, by branch and bound.

The mixtures form a simplex. We split the part with the lowest bound until that bound meets the worst mixture seen.
Revenue is a polynomial on the simplex, so on any part it is at least the smallest of its Bernstein coefficients.
If there are too many coefficients, we use a looser bound: a distribution that lies under all the part's corners.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.problem.arrays import Floats, Indices
from robauction.problem.market import Market
from robauction.problem.profiles import multiset_count, profiles_for
from robauction.problem.sets import envelopes

# Coefficients come from differences of samples, which lose digits at a higher degree and take time with more of them.
HIGHEST_DEGREE, MOST_SAMPLES, MOST_SAMPLED_PROBABILITIES = 12, 30_000, 1_000_000
SAMPLES_AT_A_TIME = 500
# The search ends at this relative gap, or when it has handled this many numbers.
GAP, MOST_WORK = 1e-7, 4_000_000
PARTS_AT_A_TIME = 64


class WorstMixture(NamedTuple):
    """No mixture earns less than `floor`. The mixture with these `weights` on the priors earns `revenue`."""

    floor: float
    revenue: float
    weights: Floats


def worst_mixture(market: Market, sale: Mechanism, gap: float = GAP) -> WorstMixture:
    """`sale` is a mechanism for the market. The floor is within `gap` of the truth unless the work ran out."""
    if market.continuous:
        market, sale = sale.on_real_values(market)
    priors = len(market.priors)
    parts = (_Bernstein if _has_coefficients(market) else _Envelopes)(market, sale)
    listed = _revenue(market, sale)
    least, weights = float(listed.min()), np.eye(1, priors, int(listed.argmin()))[0]
    corners, records = np.eye(priors)[None], parts.whole()
    set_aside, work = math.inf, 0
    while True:
        bounds = records.min(axis=1)
        is_open = bounds < least - gap * abs(least) - 1e-13 * market.scale
        set_aside = min(set_aside, float(bounds[~is_open].min(initial=math.inf)))
        order = np.flatnonzero(is_open)[np.argsort(bounds[is_open], kind="stable")]
        work += len(order) * (priors**2 + records.shape[1]) // 16
        if not len(order) or priors == 1 or work + parts.work_per_part > MOST_WORK:
            return WorstMixture(min(least, set_aside, float(bounds.min())), least, weights)
        chosen, waiting = np.split(order, [min(PARTS_AT_A_TIME, (MOST_WORK - work) // parts.work_per_part)])
        work += len(chosen) * parts.work_per_part
        first, second = parts.edges(corners[chosen], records[chosen])
        middles = (corners[chosen, first] + corners[chosen, second]) / 2
        twice, dropped, kept = np.tile(chosen, 2), np.append(first, second), np.append(second, first)
        halves = corners[twice]
        halves[np.arange(len(twice)), dropped] = np.tile(middles, (2, 1))
        new_records, at_middles = parts.halved(halves, records[twice], dropped, kept)
        if at_middles.min() < least:
            least, weights = float(at_middles.min()), middles[at_middles.argmin() % len(chosen)]
        corners, records = np.concatenate([corners[waiting], halves]), np.concatenate([records[waiting], new_records])


def _has_coefficients(market: Market) -> bool:
    degree, most = _degree(market), min(MOST_SAMPLES, MOST_SAMPLED_PROBABILITIES // max(market.priors.shape))
    return degree <= HIGHEST_DEGREE and multiset_count(len(market.priors) + 1, degree) <= most


def _degree(market: Market) -> int:
    """The degree of the revenue polynomial: one for each buyer, and one more if the priors' turnouts differ."""
    return market.buyers + _turnouts_differ(market)


def _turnouts_differ(market: Market) -> bool:
    return market.turnouts is not None and bool((market.turnouts != market.turnouts[0]).any())


def _revenue(market: Market, sale: Mechanism) -> Floats:
    return sale.revenue(market.priors, market.seller_value, market.turnouts)


def _longest_edges(corners: Floats, usable: Floats) -> tuple[Indices, Indices]:
    """The two ends of each part's longest edge between usable corners. Shapes (parts, k, any) and (parts, k)."""
    products = corners @ corners.transpose(0, 2, 1)
    squares = np.einsum("pii->pi", products)
    lengths = squares[:, :, None] + squares[:, None, :] - 2 * products
    allowed = np.triu(usable[:, :, None] * usable[:, None, :], 1) > 0
    return np.divmod(np.where(allowed, lengths, -1).reshape(len(corners), -1).argmax(axis=1), corners.shape[1])


class _Bernstein:
    """Bounds a part by its Bernstein coefficients: the revenues when each buyer is drawn from one of its corners."""

    def __init__(self, market: Market, sale: Mechanism) -> None:
        self._market, self._sale = market, sale
        self._priors, self._degree = len(market.priors), _degree(market)
        self._counts = _counts(self._priors, self._degree)
        self.work_per_part = len(self._counts) * (self._degree + 1) + self._priors**2

    def whole(self) -> Floats:
        """A d-th difference at zero of a form of degree d is d! times a coefficient. A spare corner stands for 0."""
        priors, degree = self._priors, self._degree
        counts = _counts(priors + 1, degree)[:, :priors]
        sizes = counts.sum(axis=1)
        weights = np.divide(counts, sizes[:, None], out=np.full(counts.shape, 1 / priors), where=sizes[:, None] > 0)
        batches = np.split(weights, range(SAMPLES_AT_A_TIME, len(weights), SAMPLES_AT_A_TIME))
        form = np.concatenate([_revenue(self._market.mixed(each), self._sale) for each in batches]) * sizes**degree
        for corner in range(priors):
            for taken in range(degree):
                form = np.where(
                    counts[:, corner] > taken, form - form[_steps(priors + 1, degree, corner, priors)], form
                )
        return form[None, : len(self._counts)] / math.factorial(degree)

    def edges(self, corners: Floats, records: Floats) -> tuple[Indices, Indices]:
        return _longest_edges(corners, self._counts[records.argmin(axis=1)])

    def halved(self, corners: Floats, records: Floats, dropped: Indices, kept: Indices) -> tuple[Floats, Floats]:
        """De Casteljau's step: a buyer drawn from the middle of an edge comes from either end, with even chances."""
        steps = np.array([_steps(self._priors, self._degree, *edge) for edge in zip(dropped, kept, strict=True)])
        halved, parts = records.copy(), np.arange(len(records))[:, None]
        from_middle = self._counts.T[dropped]
        for drawn in range(self._degree):
            halved = np.where(from_middle > drawn, (halved + halved[parts, steps]) / 2, halved)
        return halved, halved[parts[:, 0], from_middle.argmax(axis=1)]


class _Envelopes:
    """Bounds a part by one number: the revenue under a distribution that lies below all its corners."""

    def __init__(self, market: Market, sale: Mechanism) -> None:
        self._market, self._sale = market, sale
        priors, values = market.priors.shape
        self._turnouts = priors if _turnouts_differ(market) else 1
        self.work_per_part = priors * (priors + values) + self._turnouts * (values + 20) * (40 + market.buyers // 4)

    def whole(self) -> Floats:
        return self._floors(np.eye(len(self._market.priors))[None])

    def edges(self, corners: Floats, records: Floats) -> tuple[Indices, Indices]:
        return _longest_edges(corners, np.ones(corners.shape[:2]))

    def halved(self, corners: Floats, records: Floats, dropped: Indices, kept: Indices) -> tuple[Floats, Floats]:
        middles = corners[np.arange(len(corners) // 2), dropped[: len(corners) // 2]]
        return np.maximum(self._floors(corners), records), _revenue(self._market.mixed(middles), self._sale)

    def _floors(self, corners: Floats) -> Floats:
        """Revenue is linear in the turnout, so some corner's turnout is the worst."""
        market = self._market
        low, high = (np.repeat(each, self._turnouts, axis=0) for each in envelopes(corners @ market.priors))
        turnouts = None
        if market.turnouts is not None:
            turnouts = (corners[:, : self._turnouts] @ market.turnouts).reshape(len(low), -1)
        floors = self._sale.revenue_floor(low, high, market.seller_value, turnouts)
        return floors.reshape(len(corners), -1).min(axis=1, keepdims=True)


@lru_cache(maxsize=8)
def _counts(priors: int, degree: int) -> Floats:
    """How many buyers each coefficient draws from each corner. Shape (coefficients, k)."""
    return profiles_for(priors, degree + 1).sharers.T.astype(np.float64) - 1


@lru_cache(maxsize=512)
def _steps(priors: int, degree: int, source: int, target: int) -> Indices:
    """For each coefficient, the one with a buyer moved from corner `source` to `target`, or itself if it has none."""
    draws = profiles_for(priors, degree + 1).rivals.copy()
    rows = np.flatnonzero((draws == source).any(axis=1))
    draws[rows, (draws[rows] == source).argmax(axis=1)] = target
    return profiles_for(priors, degree + 1).column_of(draws).astype(np.int32)
