"""A bidder's chance of one of u units, when the number of bidders N is drawn from a turnout.

A bidder who is outbid by a share q of all values wins if fewer than u rivals lie in that share. With r rivals,

    P(Binomial(r, q) < u) = 1 − q^u Σ_{M=u−1}^{r−1} C(M, u − 1) (1 − q)^(M − u + 1)

which counts where the u-th such rival turns up. Averaged over r, it is one polynomial with positive coefficients.
Turnouts have shape (k, n + 1), and None means that all n come.
"""

import math
from collections.abc import Callable

import numpy as np

from robauction.errors import TooLargeError
from robauction.problem.arrays import Floats
from robauction.problem.quadrature import gauss_rule
from robauction.problem.virtual import chance_at_least

# Past this, a binomial coefficient overflows.
MOST_BIDDERS = 1_000
# Below this probability (times the bidders) a difference quotient loses digits, and quadrature stands in.
NARROW = 0.02
_NODES = (1 + math.sqrt(0.6) * np.array([-1, 0, 1])) / 2
_NODE_WEIGHTS = np.array([5, 8, 5]) / 18


def mean_turnout(turnouts: Floats | None, buyers: int) -> Floats:
    """E[N]. Shape (k,), or (1,) if all come."""
    return np.array([float(buyers)]) if turnouts is None else turnouts @ np.arange(buyers + 1)


def rival_counts(turnouts: Floats | None, buyers: int) -> Floats:
    """The chance that a bidder who came meets 0, 1, … n − 1 rivals. Crowded sales count for more."""
    if turnouts is None:
        return np.eye(1, buyers, buyers - 1)
    met = turnouts[:, 1:] * np.arange(1, buyers + 1)
    met[met.sum(axis=1) == 0, 0] = 1  # nobody ever comes
    return met / met.sum(axis=1, keepdims=True)


def chance_of_unit(outbid: Floats, rivals: Floats, quantity: int) -> Floats:
    """For each share q in `outbid`, shape (k, points), given `rival_counts`."""
    return np.maximum(1 - _series(outbid, chance_at_least(rivals)[:, 1:], quantity), 0)


def units_sold(reach: Floats, turnouts: Floats | None, buyers: int, quantity: int) -> Floats:
    """The expected units sold at a price that a share `reach` of the values meet. Shape (k, points)."""
    if turnouts is None and quantity == 1:
        with np.errstate(divide="ignore"):
            return np.asarray(-np.expm1(buyers * np.log1p(-reach)))
    rivals = rival_counts(turnouts, buyers)
    return mean_turnout(turnouts, buyers)[:, None] * _taken(reach, rivals, quantity)


def units_contested(reach: Floats, turnouts: Floats | None, buyers: int, quantity: int) -> Floats:
    """The expected units whose best losing bid meets a price that a share `reach` of the values meet."""
    if turnouts is None and quantity == 1:
        unopposed = (1 - reach) ** (buyers - 1)
    else:
        unopposed = chance_of_unit(reach, rival_counts(turnouts, buyers), quantity)
    return units_sold(reach, turnouts, buyers, quantity) - mean_turnout(turnouts, buyers)[:, None] * reach * unopposed


def mean_between(curve: Callable[[Floats], Floats], first: Floats, last: Floats, buyers: int) -> Floats:
    """The mean of `units_sold` or `units_contested` as the share goes evenly from `first` to `last`. Shapes (k, m)."""
    # n/2 + 1 nodes are exact, and with 3√n the error is already under rounding.
    nodes, node_weights = gauss_rule(min(buyers // 2, int(3 * math.sqrt(buyers))) + 1)
    shares = np.clip(first[..., None] + (last - first)[..., None] * nodes, 0, 1)
    return curve(shares.reshape(len(shares), math.prod(shares.shape[1:]))).reshape(shares.shape) @ node_weights


def chance_by_value(priors: Floats, rivals: Floats, quantity: int) -> Floats:
    """Each value's chance of a unit when the highest bids win and ties are drawn. Shape (k, m)."""
    count, buyers = priors.shape[1], rivals.shape[1]
    edges = np.minimum(np.pad(chance_at_least(priors), ((0, 0), (0, 1))), 1)
    taken = _taken(edges, rivals, quantity)
    inside = np.minimum(edges[:, 1:, None] + priors[:, :, None] * _NODES, 1).reshape(len(priors), -1)
    chance = chance_of_unit(inside, rivals, quantity).reshape(-1, count, len(_NODES)) @ _NODE_WEIGHTS
    np.divide(-np.diff(taken), -np.diff(edges), out=chance, where=priors * buyers > NARROW)
    return np.clip(chance, 0, 1)


def _taken(outbid: Floats, rivals: Floats, quantity: int) -> Floats:
    """The integral of `chance_of_unit` from 0 to each share."""
    factors = chance_at_least(chance_at_least(rivals / np.arange(1, rivals.shape[1] + 1)))[:, 1:]
    return outbid * (1 - _series(outbid, factors, quantity))


def _series(outbid: Floats, factors: Floats, quantity: int) -> Floats:
    """q^u Σ_M factors[M] C(M, u − 1) (1 − q)^(M − u + 1), by Horner's rule."""
    if factors.shape[1] >= MOST_BIDDERS:
        raise TooLargeError(f"buyers: with several units or a turnout, use {MOST_BIDDERS:,} or fewer.")
    total, rest = np.zeros(outbid.shape), 1 - outbid
    for place in range(factors.shape[1] - 1, quantity - 2, -1):
        total *= rest
        total += factors[:, place, None] * float(math.comb(place, quantity - 1))
    return total * outbid ** min(quantity, MOST_BIDDERS)
