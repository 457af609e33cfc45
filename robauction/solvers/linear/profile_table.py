"""A market's bid profiles, with a base mechanism written out on them.

Once the rows that link profiles have prices, each cell has a score and each profile can go to its best cell, or to
nobody, on its own. Cells are numbered row after row. A cell's share is the part of the item that goes to all the
buyers who make its bid, so a profile's shares sum to at most 1.
"""

from typing import NamedTuple

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.table import Table, without_noise
from robauction.problem import virtual
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.problem.profiles import profiles_for

# Changes that together gain less than this share of the revenue are not made, because they would complicate the rule.
NEGLIGIBLE_GAIN = 2e-8


class Appraisal(NamedTuple):
    """What a whole item is worth in each cell, the most it is worth in each profile, and how far the base falls short.

    `best.sum()` is the most that any table is worth, whether truthful or not.
    """

    score: Floats
    best: Floats
    shortfall: Floats


class ProfileTable:
    def __init__(self, market: Market, base: Mechanism) -> None:
        self.market = market
        self.profiles = profiles = profiles_for(len(market.values), market.buyers)
        self.profile_of = profiles.profile_of.ravel()
        self.chance = profiles.chance(market.priors)
        weights = virtual.weights(market.values, market.priors, market.seller_value)
        self.weights = market.buyers * weights.T  # shape (m, k)
        self.split = 1 / profiles.sharers.ravel()
        self.base = Table.of(base).allocation
        self.base_interim = self.base @ self.chance.T
        self.base_revenue = (self.weights * self.base_interim).sum(axis=0)
        self.base_shares = self.base.ravel() / self.split
        self.base_cells = np.flatnonzero(self.base_shares)
        self.base_profiles = self.profile_of[self.base_cells]
        self.negligible = NEGLIGIBLE_GAIN * max(float(self.base_revenue.min()), 0) / profiles.count
        self.pass_effort = 3e-4 + self.base.size * (1.5e-8 + 2e-10 * len(weights))

    def appraise(self, worth: Floats) -> Appraisal:
        """`worth` is that of a unit of allocation in each cell, shape (m, columns)."""
        score = worth.ravel() * self.split
        best = np.zeros(self.profiles.count)
        np.maximum.at(best, self.profile_of, score)
        held = score[self.base_cells] * self.base_shares[self.base_cells]
        return Appraisal(score, best, best - np.bincount(self.base_profiles, held, len(best)))

    def table(self, shares: Floats) -> Table:
        allocation = without_noise((shares * self.split).reshape(self.base.shape), self.profiles)
        return Table(self.market.values, self.market.buyers, allocation)
