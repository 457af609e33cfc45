"""The best table under doubt, by cutting planes.

The program starts from the shaded priors. Other priors within the radius, under which its table earns less, lower the
bound. The strategies of the adversary in `radius_floor` then lead to a table with a higher proved floor.
"""

import numpy as np

from robauction.mechanisms import radius_floor
from robauction.problem import sets
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.solvers.linear import tie_breaking
from robauction.solvers.linear.cells import Cells
from robauction.solvers.linear.decomposition import GUARANTEE_GAP, MOST_ROUNDS, REFINING_EFFORT, CoveringSolver
from robauction.solvers.linear.master import Mix
from robauction.solvers.search import Search

SEARCH_STEPS = 4
# A new table is also tried in these blends with the best so far, which steadies the rows that are added.
BLENDS = (1.0, 0.4, 0.1)
# Neighbours are added while a round still lowers the bound by this share.
LEAST_FALL = 5e-4
# The floor is raised until its possible further gain is only this share of the remaining gap.
SLIGHT = 1e-3


def cover_neighbours(search: Search, tables: CoveringSolver, mix: Mix) -> None:
    mix = _lower_the_bound(search, tables, mix)
    if radius_floor.can_play(search.market) and not search.proved:
        _raise_the_floor(search, tables, mix)


def _lower_the_bound(search: Search, tables: CoveringSolver, mix: Mix) -> Mix:
    least_fall = GUARANTEE_GAP if tables.effort.is_endless else LEAST_FALL
    tables.effort.renew(budget=REFINING_EFFORT)
    for _ in range(MOST_ROUNDS):
        before = search.bound
        neighbours = hard_neighbours(search.market, search.scenario.radius, tables.cells, tables.shares(mix))
        search.add_rows(neighbours, np.eye(len(neighbours.priors)))
        tables.cover(tables.cells.revenue(neighbours))
        mix = tables.close_gap(GUARANTEE_GAP) or mix
        if search.over or search.bound > (1 - least_fall) * before:
            break
    return mix


def _raise_the_floor(search: Search, tables: CoveringSolver, mix: Mix) -> None:
    cells, tables.proves_bounds = tables.cells, False
    start = cells.shares_of(search.mechanism) if search.mechanism else tables.shares(mix)
    safest = Safest(search.market, search.scenario.radius, cells, start)
    tables.effort.renew(budget=REFINING_EFFORT)
    for _ in range(MOST_ROUNDS):
        promised = float(mix.revenue.min())
        replies = safest.challenge(tables.shares(mix), promised)
        close_enough = max(GUARANTEE_GAP * promised, SLIGHT * (search.bound - promised))
        if not len(replies) or promised - safest.floor <= close_enough:
            break
        tables.cover(replies)
        if not (latest := tables.close_gap(GUARANTEE_GAP)):
            break
        mix = latest
    tie_breaking.offer_if_better(search, cells.mechanism(cells.without_losses(safest.shares)))


def hard_neighbours(market: Market, radius: float, cells: Cells, shares: Floats) -> Market:
    """For each prior, a distribution within the radius that the table earns little from. These lower the bound.

    It is a local search: each step moves the radius away from the values that add the most revenue.
    """
    revenues = cells.profile_revenues(shares)
    tried = hardest = sets.lowered(market.priors, radius)
    least = np.full(len(tried), np.inf)
    for _ in range(SEARCH_STEPS):
        revenue, slopes = np.zeros(len(tried)), np.zeros(tried.shape)
        for listing in cells.listings:
            count = listing.buyers
            given_bid = market.chance_of(count) * (listing.chance(tried) @ revenues[count][listing.profile_of.T])
            revenue += (tried * given_bid).sum(axis=1)
            slopes += count * given_bid
        hardest, least = np.where((revenue < least)[:, None], tried, hardest), np.minimum(revenue, least)
        tried = sets.cheapest(market.priors, radius, slopes)
    return market.with_priors(hardest)


class Safest:
    """The table with the best proved guarantee so far.

    The proof uses an adversary who may do more than the radius allows, so its rows give no upper bound.
    """

    def __init__(self, market: Market, radius: float, cells: Cells, shares: Floats) -> None:
        self._market, self._radius, self._cells = market, radius, cells
        self.shares, self.floor = shares, float(self._play(shares).floors.min())

    def challenge(self, shares: Floats, promised: float) -> Floats:
        """Keep `shares` if it is better. Return a row for each adversary's reply that earns less than `promised`."""
        blends = [self.shares + blend * (shares - self.shares) for blend in BLENDS]
        plays = [self._play(each) for each in blends]
        for blended, play in zip(blends, plays, strict=True):
            if play.floors.min() > self.floor:
                self.shares, self.floor = blended, float(play.floors.min())
        chances = np.vstack([radius_floor.profile_chances(self._market, play.draws) for play in (plays[0], plays[-1])])
        gains = self._cells.revenue_by_chances(chances)
        return np.asarray(gains[gains @ shares < promised - 1e-8 * abs(promised)])

    def _play(self, shares: Floats) -> radius_floor.Play:
        return radius_floor.play(self._market, self._radius, self._cells.profile_revenues(shares))
