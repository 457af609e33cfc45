"""A wider scenario from start to end: the best lottery, and then the best table if its bid profiles can be listed.

The lottery is judged against the ideal revenues alone. Its own prices prove nothing, since a table can beat it.
With a radius, the rows are the shaded priors. With mixtures, the worst average joins the rows after every round.
"""

import math
from collections.abc import Callable

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.mixtures import has_coefficients
from robauction.problem.arrays import Floats, Indices
from robauction.solvers import limits
from robauction.solvers.linear import ties
from robauction.solvers.linear.decomposition import GUARANTEE_GAP, MEAN_GAP
from robauction.solvers.linear.effort import Effort
from robauction.solvers.solution import Solution, proves_optimal
from robauction.solvers.wider.cells import Cells
from robauction.solvers.wider.rules import RulePool, Rules
from robauction.solvers.wider.search import WiderSearch
from robauction.solvers.wider.tables import Tables

# For `auto`, in about seconds of effort: how long may pass without real progress, and the most for a refinement.
PATIENCE, REFINING_EFFORT = 2.0, 0.2
MOST_ROUNDS = 40
# `auto` stops adding averages once the worst is within this share of what the rows promise.
CLOSE_ENOUGH = 2e-5


def run(search: WiderSearch, patient: bool) -> Solution:
    """`search.method` is the dearest method that may be needed. It ends as the name of the last one that ran."""
    method, search.method = search.method, "lottery"
    steps = _Steps(search, patient)
    steps.repeat(steps.find_lottery)
    if method != "lottery" and not search.interrupted and (method == "lp" or not steps.is_settled()):
        search.method = method
        steps.repeat(steps.find_table)
    if not search.over:
        search.notes.append(_why_there_is_a_gap(search))
    return search.result()


class _Steps:
    def __init__(self, search: WiderSearch, patient: bool) -> None:
        self._search, self._patient = search, patient
        self._effort = Effort(math.inf if patient else PATIENCE)
        self._mixes = np.eye(len(search.market.priors))  # the weights of each row on the listed priors
        self._known: list[Indices] = []
        self._lottery: Lottery | None = None
        self._cells: Cells | None = None

    def repeat(self, step: Callable[[], tuple[Mechanism, float] | None]) -> None:
        """A step returns what is best for the rows, and its worst merit there. With mixtures, the rows then grow."""
        search = self._search
        for _ in range(MOST_ROUNDS):
            found = step()
            if not found or not search.scenario.mixtures or search.over:
                return
            guarantee = search.verification_of(found[0]).guarantee
            # Adding a row mends only the shortfall at the worst average found, and not a loose proof.
            enough = max(GUARANTEE_GAP if self._patient else CLOSE_ENOUGH, 1e-12) * abs(found[1])
            if found[1] - guarantee.worst_revenue <= max(enough, (guarantee.worst_revenue - guarantee.revenue) / 4):
                return
            self._mixes = np.vstack([self._mixes, guarantee.worst_weights])
            search.rows = search.market.mixed(self._mixes)
            search.details["averages added"] = len(self._mixes) - len(search.market.priors)
            search.tighten(float(search.market.mixed(self._mixes[-1:]).ideal_revenue[0]), self._mixes[-1])

    def is_settled(self) -> bool:
        """Whether no table could guarantee more, or as much and do better on average."""
        search = self._search
        if search.mechanism is None or not search.proved:
            return False
        merits = search.revenue_of(search.mechanism)[:-1]
        return search.scenario.mixtures or proves_optimal(merits.mean(), search.ceilings.mean(), search.market.scale)

    def find_lottery(self) -> tuple[Mechanism, float] | None:
        search = self._search
        pool = RulePool(search, Rules(search.rows, search.aim), self._known)
        if not (safest := pool.grow()):
            return None
        candidates, guarantee = [*pool.singles(safest), pool.lottery(safest)], float(safest.revenue.min())
        if len(self._mixes) == len(search.market.priors):
            pool.master.hold_guarantee(guarantee)
            if richest := pool.grow():
                candidates.append(pool.lottery(richest))
        self._known = pool.ranks
        self._lottery = ties.plainest_of_the_best(search, candidates)
        ties.offer_if_better(search, self._lottery)
        search.details["rules tried"] = len(pool.ranks)
        if not search.proved:
            search.prior_weights = safest.prior_prices @ self._mixes
        return self._lottery, guarantee

    def find_table(self) -> tuple[Mechanism, float] | None:
        search, effort = self._search, self._effort
        if self._lottery is None:
            return None
        self._cells = self._cells or Cells(search.market)
        tables = Tables(search, self._cells, self._lottery, effort)
        if search.method == "lp":
            tables.free_all()
        mix = tables.close_gap(GUARANTEE_GAP)
        self._tighten(tables.bound, tables.prices)
        if not mix:
            return None
        table = tables.mechanism(mix)
        ties.offer_if_better(search, table)
        if search.scenario.radius and not search.proved:
            # The shaded priors are the worst only for tables whose revenue never falls. Those bound no others.
            tables.keeps_revenue_rising, tables.bound = True, np.inf
            effort.renew(budget=REFINING_EFFORT)
            if mix := tables.close_gap(GUARANTEE_GAP):
                ties.offer_if_better(search, tables.mechanism(mix))
        elif search.proved and not self.is_settled():
            tables.hold_guarantee(float(mix.revenue.min()))
            effort.renew(budget=REFINING_EFFORT)
            if richest := tables.close_gap(MEAN_GAP):
                ties.offer_if_better(search, tables.mechanism(richest))
        return (table, float(mix.revenue.min())) if mix else None

    def _tighten(self, bound: float, prices: Floats) -> None:
        self._search.tighten(bound, prices @ self._mixes)


def _why_there_is_a_gap(search: WiderSearch) -> str:
    scenario = search.scenario
    if scenario.mixtures and not has_coefficients(search.market):
        return (
            "With this many buyers or priors, the floor over all averages is proved by a cruder method, so the "
            "auction may be safer than it says. For a tighter proof, use fewer of either."
        )
    if search.method == "lottery":
        size, best = limits.Size.of(scenario), "this is the best auction that ranks the bids"
        if limits.fits_wider_listing(size):
            return f'As asked, {best}. The method "auto" may find a better one.'
        remedy = limits.remedy(size, limits.fits_wider_listing)
        return f"There are too many combinations of bids to set the winners of each, so {best}. For more, {remedy}."
    if scenario.radius:
        return (
            "The guarantee is proved for auctions whose revenue never falls as a bid rises, and the bound for all "
            "auctions, so a small gap can remain."
        )
    return (
        "The search ended when it had almost stopped improving. To go on until the time limit, "
        f'ask for the method "{search.method}"; or use fewer values, buyers or priors.'
    )
