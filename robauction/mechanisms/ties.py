"""The chance of winning from a rank that rivals may share."""

import math

import numpy as np

from robauction.problem.arrays import Floats, Indices
from robauction.problem.quadrature import gauss_rule

# Gauss's rule is exact for up to twice this many bidders, and close for more.
MOST_NODES = 24


def tie_share(below: Floats, level: Floats, buyers: int) -> Floats:
    """((below + level)^n − below^n) / (n · level): the chance of winning from a rank that holds probability `level`.

    Written so that it stays accurate as `level` goes to zero, where it tends to below^(n − 1).
    """
    reach = below + level
    part = np.divide(level, reach, out=np.zeros_like(reach), where=reach > 0)
    with np.errstate(divide="ignore"):
        spread = -np.expm1(buyers * np.log1p(-part))
    return reach ** (buyers - 1) * np.divide(spread, buyers * part, out=np.ones_like(reach), where=part > 1e-200)


def tie_chance_given_bid_to_beat(ranks: Indices, prior: Floats, buyers: int, quantity: int) -> Floats:
    """For each bid j: the chance of winning from j's rank, given that the u-th highest rival bids j. Shape (m,).

    `prior` must give every bid some probability, and there must be at least u rivals.
    """
    reach = np.cumsum(prior)
    start = (reach - prior)[np.searchsorted(ranks, ranks)]
    if quantity == 1:
        # Given no rival above bid j: the chance of a bid under j, and under j's rank.
        under, below = (reach - prior) / reach, start / reach
        with_top = tie_share(below, 1 - below, buyers)
        without_top = tie_share(below, np.maximum(under - below, 0), buyers)
        return (with_top - without_top) / (1 - under ** (buyers - 1))
    # Given that rival's quantile x, the u − 1 above and the rest below are independent. If a of the first and b of
    # the second share the rank, a + 1 units are drawn among a + b + 2 bidders.
    higher, lower = quantity - 1, buyers - 1 - quantity
    nodes, node_weights = gauss_rule(min(buyers // 2 + 1, MOST_NODES))
    x = reach[:, None] - prior[:, None] * nodes
    end, total = reach[np.searchsorted(ranks, ranks, "right") - 1, None], reach[-1]
    logs = higher * np.log(total - x) + lower * np.log(x)
    density = node_weights * np.exp(logs - logs.max(axis=1, keepdims=True))
    a, b = np.arange(higher + 1)[:, None], np.arange(lower + 1)
    given_b = _binomial(higher, (end - x) / (total - x)) @ ((a + 1) / (a + b + 2))
    chance = (given_b * _binomial(lower, 1 - start[:, None] / x)).sum(axis=-1)
    return np.asarray((chance * density).sum(axis=1) / density.sum(axis=1))


def _binomial(trials: int, chance: Floats) -> Floats:
    """The distribution of the number of successes, along a new last axis."""
    successes, clipped = np.arange(trials + 1), np.clip(chance, 1e-300, 1 - 1e-16)[..., None]
    ways = np.array([math.log(math.comb(trials, count)) for count in range(trials + 1)])
    return np.asarray(np.exp(ways + successes * np.log(clipped) + (trials - successes) * np.log1p(-clipped)))
