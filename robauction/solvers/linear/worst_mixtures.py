"""The best auction under every mixture of the priors, by cutting planes.

The program starts with a row for each listed prior. Each round adds a row for the mixture under which the present
auction earns least, until no mixture earns less than the rows do.
"""

import itertools
import math

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.mixtures import WorstMixture, worst_mixture
from robauction.problem.market import Market
from robauction.solvers.linear import tie_breaking
from robauction.solvers.linear.decomposition import GUARANTEE_GAP, MOST_ROUNDS, CoveringSolver
from robauction.solvers.linear.master import Mix
from robauction.solvers.search import Search
from robauction.solvers.solution import ROUNDING

# The first search for a worst mixture is rough, and later ones get finer.
ROUGH_GAP = 1e-3
# After a third of its rounds, `auto` is content with this gap.
LATE_GAP = 3e-4


class MixtureRows:
    def __init__(self, search: Search) -> None:
        self._search, self._precision = search, ROUGH_GAP

    def add_worst(self, sale: Mechanism, mix: Mix, gap: float = GUARANTEE_GAP) -> tuple[WorstMixture, Market | None]:
        """Add a row for the mixture that earns least, if it earns less than the present rows by more than `gap`."""
        search, promised = self._search, float(mix.revenue.min())
        while True:
            worst = worst_mixture(search.market, sale, self._precision)
            shortfall, looseness = promised - worst.revenue, worst.revenue - worst.floor
            if shortfall > max(gap * abs(promised), looseness / 4, ROUNDING * search.market.scale):
                added = search.market.mixed(worst.weights[None])
                search.add_rows(added, worst.weights[None])
                search.details["averages added"] = len(search.rows.priors) - len(search.market.priors)
                search.tighten(float(added.ideal_revenue[0]), worst.weights)
                return worst, added
            # Another row cannot mend a loose proof. A finer search can, unless this one already ran out of work.
            can_improve = 0 < looseness <= 2 * self._precision * abs(worst.revenue)
            if self._precision < gap or not can_improve or search.interrupted:
                return worst, None
            self._precision /= 8


def cover_mixtures(search: Search, tables: CoveringSolver, mix: Mix) -> None:
    """Offer the table that did best under its worst mixture, which need not be the last."""
    rows, best, most, is_endless = MixtureRows(search), mix, -math.inf, tables.effort.is_endless
    for rounds in itertools.count() if is_endless else range(MOST_ROUNDS):
        gap = GUARANTEE_GAP if is_endless or rounds < MOST_ROUNDS // 3 else LATE_GAP
        worst, added = rows.add_worst(tables.mechanism(mix), mix, gap)
        if worst.revenue > most or not (added or search.interrupted):
            best, most = mix, worst.revenue
        if not added:
            break
        tables.cover(tables.cells.revenue(added))
        if not (latest := tables.close_gap(GUARANTEE_GAP)):
            break
        mix = latest
    tie_breaking.offer_if_better(search, tables.mechanism(best))
