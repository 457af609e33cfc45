"""Column generation for the neutral model.

Only the revenue under each prior and the rises A_f(i + 1) − A_f(i) link the bid profiles. The master starts from the
best lottery. Its columns each move some profiles with the same highest bid, a block, to a new winner or to nobody, and
the amounts in a block sum to at most 1.
"""

from typing import NamedTuple

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.table import Table
from robauction.problem import virtual
from robauction.problem.arrays import Floats, Indices
from robauction.problem.profiles import multiset_count
from robauction.solvers.linear.decomposition import MasterLoop
from robauction.solvers.linear.gaps import result_with_reason
from robauction.solvers.linear.lottery import lottery_to_improve
from robauction.solvers.linear.master import GUARANTEE_PRICE, Entries, Mix
from robauction.solvers.linear.monotonicity import Effects, Prices, Rises
from robauction.solvers.linear.profile_table import ProfileTable
from robauction.solvers.linear.stall_detection import Effort
from robauction.solvers.linear.tables import optimise
from robauction.solvers.search import Search
from robauction.solvers.solution import Solution

# The master's prices swing wildly, so they are pulled this far towards the best prices yet; less if that finds nothing.
SMOOTHING = (0.8, 0.4, 0.0)
# A column joins the master if it would add this share of the objective.
LEAST_GAIN = 1e-9


class Move(NamedTuple):
    """Profiles taken from the base, and the cells that win them. Those without a cell go unsold."""

    profiles: Indices
    cells: Indices


def run(search: Search) -> Solution:
    if lottery := lottery_to_improve(search):
        optimise(search, Columns(search, lottery, Effort()))
    return result_with_reason(search)


class Columns(MasterLoop):
    """Its bounds hold for the dominant model too, which allows fewer mechanisms."""

    def __init__(self, search: Search, base: Mechanism, effort: Effort) -> None:
        self.listing = listing = ProfileTable(search.market, base)
        super().__init__(search, listing.base_revenue, effort, listing.pass_effort)
        self._values = len(listing.weights)
        self._block_rows = self.master.add_rows(-np.ones(self._values))
        self._block_starts = [multiset_count(top, search.market.buyers) for top in range(self._values + 1)]
        self._rises = Rises(listing, self.master)
        self._moves: list[Move] = []
        self._recentre(self._myerson_prices(np.asarray(search.prior_weights)))

    def hold_guarantee(self, guarantee: float) -> None:
        super().hold_guarantee(guarantee)
        priors = len(self._centre.priors)
        self._recentre(self._centre.blend(GUARANTEE_PRICE / 10, self._myerson_prices(np.full(priors, 1 / priors)), 1))

    def add_broken_rows(self, mix: Mix) -> bool:
        return self._rises.add_broken(mix)

    def add_columns(self, mix: Mix) -> bool:
        prices = self._rises.prices(mix)
        least = mix.row_prices[self._block_rows] + LEAST_GAIN * self.master.value(mix)
        return any(
            self._add(self._price(prices.blend(1 - pull, self._centre, pull)), prices, least) for pull in SMOOTHING
        )

    def mechanism(self, mix: Mix) -> Table:
        listing = self.listing
        kept, won = np.ones(listing.profiles.count), np.zeros(listing.base.size)
        for column in np.flatnonzero(mix.amounts > 0):
            kept[self._moves[column].profiles] -= mix.amounts[column]
            won[self._moves[column].cells] += mix.amounts[column]
        return listing.table(listing.base_shares * kept[listing.profile_of] + won)

    def _recentre(self, prices: Prices) -> None:
        self._centre, self._centre_bound = prices, np.inf
        self._add(self._price(prices), prices, np.zeros(self._values))

    def _myerson_prices(self, prior_weights: Floats) -> Prices:
        """The prices that iron each prior, under which no table is worth more than Myerson's weighted revenue."""
        market = self.search.market
        priors = market.priors
        ironed = virtual.ironed_virtual_values(market.values, priors, market.seller_value)
        lift = market.buyers * (np.where(priors > 0, np.maximum(ironed, -market.scale), 0) * priors).T
        lift_above = np.cumsum((lift - self.listing.weights)[::-1], axis=0)[::-1][1:]
        return Prices(prior_weights, np.maximum(lift_above, 0) * prior_weights)

    def _price(self, prices: Prices) -> Move:
        """The best move at these prices. What it is worth is an upper bound."""
        listing = self.listing
        score, best, shortfall = listing.appraise(self._rises.worth(prices) @ listing.chance)
        self.effort.spent += 2 * listing.pass_effort
        bound = self.tighten(prices.priors, float(best.sum()))
        if bound < self._centre_bound:
            self._centre, self._centre_bound = prices, bound
        moved = shortfall > listing.negligible
        tied = np.flatnonzero(score >= np.where(moved & (best > 0), best, np.inf)[listing.profile_of])
        highest = np.zeros(len(best), int)
        np.maximum.at(highest, listing.profile_of[tied], tied)
        return Move(np.flatnonzero(moved), tied[highest[listing.profile_of[tied]] == tied])

    def _add(self, move: Move, prices: Prices, least: Floats) -> bool:
        """Add the move's part in each block where it is worth more than `least`, and say whether there was one."""
        blocks, bids, changes = self._interim_effects(move)
        chosen = np.bincount(blocks, (changes * self._rises.worth(prices)[bids]).sum(axis=1), self._values) > least
        if not chosen.any():
            return False
        lines = chosen[blocks]
        interim = Effects((np.cumsum(chosen) - 1)[blocks[lines]], bids[lines], changes[lines])
        new = np.arange(chosen.sum())
        gains = np.add.reduceat(
            interim.changes * self.listing.weights[interim.places], np.searchsorted(interim.columns, new)
        )
        in_blocks = Entries(self._block_rows[chosen], new, -np.ones(len(new)))
        self.master.add_columns(gains, Entries.joined(in_blocks, self._rises.record(interim)))
        self._moves += self._by_block(move, np.flatnonzero(chosen))
        return True

    def _interim_effects(self, move: Move) -> Effects:
        """How the move's part in each block changes A_f(i)."""
        listing = self.listing
        moved = np.zeros(listing.profiles.count, bool)
        moved[move.profiles] = True
        lost = listing.base_cells[moved[listing.base_profiles]]
        bids, rivals = np.divmod(np.append(move.cells, lost), listing.profiles.columns)
        keys = np.maximum(bids, listing.profiles.top_rival[rivals]) * self._values + bids
        order = np.argsort(keys, kind="stable")
        keys, rivals = keys[order], rivals[order]
        allocated = np.append(listing.split[move.cells], -listing.base.ravel()[lost])[order]
        starts = np.flatnonzero(np.diff(keys, prepend=-1))
        changes = np.array([np.add.reduceat(chance[rivals] * allocated, starts) for chance in listing.chance])
        return Effects(keys[starts] // self._values, keys[starts] % self._values, changes.T)

    def _by_block(self, move: Move, blocks: Indices) -> list[Move]:
        # Profiles are listed by highest bid, so a block is a run of them.
        won = self.listing.profile_of[move.cells]
        order = np.argsort(won, kind="stable")
        cells = move.cells[order]
        first, first_cell = (np.searchsorted(run, self._block_starts) for run in (move.profiles, won[order]))
        return [
            Move(
                move.profiles[first[block] : first[block + 1]].astype(np.int32),
                cells[first_cell[block] : first_cell[block + 1]].astype(np.int32),
            )
            for block in blocks.tolist()
        ]
