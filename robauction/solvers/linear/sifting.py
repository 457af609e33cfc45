"""Sifting: the linear program over only those bid profiles that matter.

The master starts from the best lottery with every profile fixed. Each round frees the profiles that the prices would
most like to change. A column is the change in the share of one free cell.
"""

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.table import Table
from robauction.problem.arrays import Indices
from robauction.solvers.linear import coarse_to_fine
from robauction.solvers.linear.decomposition import PROFILES_PER_UNIT, MasterLoop, profiles_to_free
from robauction.solvers.linear.gaps import result_with_reason
from robauction.solvers.linear.lottery import lottery_to_improve
from robauction.solvers.linear.master import ABSENT, Entries, Mix
from robauction.solvers.linear.monotonicity import Effects, Rises
from robauction.solvers.linear.profile_table import ProfileTable
from robauction.solvers.linear.stall_detection import Effort
from robauction.solvers.linear.tables import optimise
from robauction.solvers.search import Search
from robauction.solvers.solution import Solution


def run(search: Search) -> Solution:
    if lottery := lottery_to_improve(search):
        coarse_to_fine.refine(search, sifting)
        optimise(search, sifting(search, search.mechanism or lottery, Effort()))
    return result_with_reason(search)


def sifting(search: Search, base: Mechanism, effort: Effort) -> MasterLoop:
    """Sifting for the scenario's model, starting from the mechanism `base`."""
    if search.scenario.model != "dominant":
        return NeutralSifting(search, base, effort)
    from robauction.solvers.linear.cells import Cells  # SciPy is slow to load
    from robauction.solvers.linear.dominant_sifting import DominantSifting

    return DominantSifting(search, Cells(search.market), base, effort)


class NeutralSifting(MasterLoop):
    def __init__(self, search: Search, base: Mechanism, effort: Effort) -> None:
        self.listing = listing = ProfileTable(search.market, base)
        magnify = max(listing.profiles.count / PROFILES_PER_UNIT, 1)
        super().__init__(search, listing.base_revenue, effort, listing.pass_effort, magnify)
        self._rises = Rises(listing, self.master)
        self._free = np.zeros(listing.profiles.count, bool)
        self._unsold = np.maximum(1 - listing.profiles.sold(listing.base), 0)
        self._cells = np.zeros(0, int)

    def add_broken_rows(self, mix: Mix) -> bool:
        return self._rises.add_broken(mix)

    def add_columns(self, mix: Mix) -> bool:
        _, best, shortfall = self.listing.appraise(self._rises.worth(self._rises.prices(mix)) @ self.listing.chance)
        self.effort.spent += 2 * self.pass_effort
        self.tighten(mix.prior_prices, float(best.sum()))
        profiles = profiles_to_free(shortfall, self.listing.negligible, self._free)
        if len(profiles):
            self._set_free(profiles)
        return len(profiles) > 0

    def mechanism(self, mix: Mix) -> Table:
        shares = self.listing.base_shares.copy()
        shares[self._cells[: len(mix.amounts)]] += mix.amounts
        return self.listing.table(shares)

    def _set_free(self, profiles: Indices) -> None:
        listing = self.listing
        self._free[profiles] = True
        supply_row_of = np.full(len(self._free), ABSENT)
        supply_row_of[profiles] = self.master.add_rows(-self._unsold[profiles])
        cells = np.flatnonzero(supply_row_of[listing.profile_of] != ABSENT)
        new = np.arange(len(cells))
        bids, rivals = np.divmod(cells, listing.profiles.columns)
        interim = Effects(new, bids, listing.chance[:, rivals].T * listing.split[cells, None])
        supply = Entries(supply_row_of[listing.profile_of[cells]], new, -np.ones(len(new)))
        entries = Entries.joined(supply, self._rises.record(interim))
        self.master.add_columns(listing.weights[bids] * interim.changes, entries, least=-listing.base_shares[cells])
        self._cells = np.append(self._cells, cells)
