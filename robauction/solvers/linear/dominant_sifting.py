"""Sifting for the dominant model, in any market. `sifting` describes the method.

The row a(i + 1, t) ≥ a(i, t) is added as soon as either of its cells is free, so every mix is truthful.
"""

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.problem.arrays import Floats, Indices
from robauction.solvers.linear.cells import Cells, most_worth
from robauction.solvers.linear.decomposition import PROFILES_PER_UNIT, MasterLoop, profiles_to_free
from robauction.solvers.linear.master import ABSENT, Entries, Mix
from robauction.solvers.linear.profile_table import NEGLIGIBLE_GAIN
from robauction.solvers.linear.stall_detection import Effort
from robauction.solvers.search import Search


class DominantSifting(MasterLoop):
    """Finds the best table for the priors in `search.rows`, starting from the mechanism `base`.

    `cells` may leave out the larger turnouts. Each prior is then credited with the revenue `elsewhere` for those.
    """

    def __init__(
        self, search: Search, cells: Cells, base: Mechanism, effort: Effort, elsewhere: Floats | float = 0.0
    ) -> None:
        self.cells, self._base = cells, cells.shares_of(base)
        self._gains = cells.revenue(search.rows)
        self._gains *= search.aim.slopes[:, None]
        self._offsets = search.aim.merits(np.zeros(len(self._gains)) + elsewhere)
        pass_effort = 5e-4 + len(self._base) * (3e-8 + 5e-10 * len(self._gains))
        magnify = max(cells.profile_count / PROFILES_PER_UNIT, 1)
        super().__init__(search, self._offsets + self._gains @ self._base, effort, pass_effort, magnify)
        self._row_of = np.full(cells.rises.shape[0], ABSENT)
        self._is_free = np.zeros(cells.profile_count, bool)
        self._free_cells = np.zeros(0, int)

    def cover(self, gains: Floats) -> None:
        self.master.add_priors(gains @ self._base, gains[:, self._free_cells].T)
        self._gains, self._offsets = np.vstack([self._gains, gains]), np.append(self._offsets, np.zeros(len(gains)))
        self.effort.spent += 1e-8 * self._gains.size

    def mechanism(self, mix: Mix) -> Mechanism:
        return self.cells.mechanism(self.cells.without_losses(self.shares(mix)))

    def shares(self, mix: Mix) -> Floats:
        shares = self._base.copy()
        shares[self._free_cells[: len(mix.amounts)]] += mix.amounts
        return shares

    def add_broken_rows(self, mix: Mix) -> bool:
        return False

    def add_columns(self, mix: Mix) -> bool:
        # Any non-negative prices give a bound, so the bound does not depend on the solver being right.
        worth = mix.prior_prices @ self._gains + np.append(mix.row_prices, 0)[self._row_of] @ self.cells.rises
        most = most_worth(worth, self.cells.profile_of, self.cells.sharers, self.cells.market.quantity)
        self.effort.spent += 2 * self.pass_effort
        self.tighten(mix.prior_prices, float(most.sum() + mix.prior_prices @ self._offsets))
        shortfall = most - self.cells.supply @ (worth * self._base)
        negligible = NEGLIGIBLE_GAIN * max(self.master.value(mix), 0) / len(shortfall)
        profiles = profiles_to_free(shortfall, negligible, self._is_free)
        if len(profiles):
            self._set_free(profiles)
        return len(profiles) > 0

    def _set_free(self, profiles: Indices) -> None:
        cells, master = self.cells, self.master
        self._is_free[profiles] = True
        supply_row_of = np.full(cells.profile_count, ABSENT)
        unsold = np.maximum(cells.market.quantity - (cells.supply @ self._base)[profiles], 0)
        supply_row_of[profiles] = master.add_rows(-unsold)
        freed = np.flatnonzero(supply_row_of[cells.profile_of] != ABSENT)
        touched = cells.rises[:, freed].tocoo()
        new = np.unique(touched.row[self._row_of[touched.row] == ABSENT])
        self._row_of[new] = master.add_rows(-np.maximum(cells.rises[new] @ self._base, 0))
        supply = Entries(supply_row_of[cells.profile_of[freed]], np.arange(len(freed)), -np.ones(len(freed)))
        entries = Entries.joined(supply, Entries(self._row_of[touched.row], touched.col, touched.data))
        master.add_columns(self._gains[:, freed].T, entries, -self._base[freed], cells.sharers[freed])
        self._free_cells = np.append(self._free_cells, freed)
