"""The reserves for groups whose worst case over the priors is best.

Every combination of the candidate amounts is tried where that is quick. Otherwise we try a coarse lattice, and then
ever finer ones around the best so far. A combination is dropped as soon as one prior shows that it cannot be the best.
"""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from robauction.mechanisms.groups.reserves import reserves_revenue
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats, Indices
from robauction.problem.group_contest import exact_nodes
from robauction.problem.market import GroupMarket
from robauction.rules.search import WEIGHT_OF_MEAN

# Work is counted in evaluations of one group's distribution function. A lattice may take this much for one prior.
LATTICE_WORK, BATCH_WORK = 4_000_000, 400_000
# A finer lattice reaches this many of its own steps from the best combination, in every direction.
REACH = 2


class Reserves(NamedTuple):
    """The position of each group's reserve among the candidates, and the merit under each prior."""

    places: Indices
    merits: Floats

    @property
    def merit(self) -> float:
        return float(self.merits.min())

    @property
    def score(self) -> float:
        return self.merit + WEIGHT_OF_MEAN * float(self.merits.mean())


class ReserveSearch:
    """`candidates` are amounts in the sale that `market` describes, in increasing order."""

    def __init__(self, market: GroupMarket, aim: Aim, candidates: Floats) -> None:
        self._market, self._candidates, self._groups = market, candidates, len(market.sizes)
        self._offsets = aim.merits(np.zeros(len(market.priors)))
        self._slopes = np.broadcast_to(aim.slopes, self._offsets.shape)
        # Where no value holds much probability, the polynomials are almost straight and a few nodes are enough.
        bend = float((market.priors.max(axis=-1) @ np.array(market.sizes)).max())
        self._nodes = min(exact_nodes(market.sizes), 4 + math.ceil(bend))
        self._work = self._groups**2 * len(market.values) * (self._nodes * (1 + market.continuous) + 2)

    @property
    def tries_all(self) -> bool:
        return len(self._candidates) ** self._groups * self._work <= LATTICE_WORK

    def best_for_all(self) -> Reserves:
        """The best single reserve. Every candidate is tried."""
        places = np.repeat(np.arange(len(self._candidates))[:, None], self._groups, axis=1)
        return self._best_of(places, Reserves(places[0], self._merits(places[:1], slice(None))[:, 0]))

    def best_for_each(self, start: Reserves, is_interrupted: Callable[[], bool]) -> Reserves:
        count = len(self._candidates)
        side = count if self.tries_all else max(int((LATTICE_WORK / 2 / self._work) ** (1 / self._groups)), 5)
        coarse = np.unique(np.linspace(0, count - 1, side).round().astype(np.intp))
        best = self._best_of(np.array(list(itertools.product(coarse, repeat=self._groups))), start)
        box = np.array(list(itertools.product(range(-REACH, REACH + 1), repeat=self._groups)))
        step = math.ceil(count / side) if side < count else 0
        while step and not is_interrupted():
            better = self._best_of(np.unique(np.clip(best.places + step * box, 0, count - 1), axis=0), best)
            if better is best:
                step //= 2
            best = better
        return best

    def _best_of(self, places: Indices, best: Reserves) -> Reserves:
        """The best of `places`, shape (sets, g), or `best` itself if none is better."""
        for batch in np.array_split(places, min(math.ceil(len(places) * self._work / BATCH_WORK), len(places))):
            merits = np.zeros((len(best.merits), len(batch)))
            # The priors that are worst for the best rule so far rule out the most, so they go first, in growing blocks.
            hardest_first, least = np.argsort(best.merits), best.merit - WEIGHT_OF_MEAN * self._market.scale
            for block in np.split(hardest_first, 2 ** np.arange(math.ceil(math.log2(len(hardest_first))))):
                merits[block] = self._merits(batch, block)
                alive = (merits[block] >= least).all(axis=0)
                batch, merits = batch[alive], merits[:, alive]
                if not len(batch):
                    break
            best = max([best, *map(Reserves, batch, merits.T)], key=lambda each: each.score)
        return best

    def _merits(self, places: Indices, priors: Indices | slice) -> Floats:
        market = self._market.with_priors(self._market.priors[priors])
        revenue = reserves_revenue(market, self._candidates[places], self._nodes)
        return np.asarray(self._offsets[priors, None] + self._slopes[priors, None] * revenue)
