"""Solving on coarser grids first, for a table that is too large to solve directly.

An auction for a coarse grid is also one for the fine grid: it rounds each bid down. We merge the neighbouring values
that the priors treat most alike, solve, undo some of the merges, and solve again from that answer. A coarse optimum is
no upper bound for the fine grid, so these steps only ever offer auctions.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.coarse import Coarse, merged, on_fine_grid
from robauction.mechanisms.prior_sets import PriorSet
from robauction.mechanisms.prior_sets.listed import Listed
from robauction.problem import virtual
from robauction.problem.aims import Aim
from robauction.problem.arrays import Indices
from robauction.problem.market import Market
from robauction.solvers import limits
from robauction.solvers.linear import tie_breaking
from robauction.solvers.linear.decomposition import TableSolver
from robauction.solvers.linear.lottery import best_lottery
from robauction.solvers.linear.stall_detection import Effort
from robauction.solvers.search import Search

METHOD = "coarse to fine"
# The first grid has about this many cells, and each later one this many times more, up to the last.
FIRST_CELLS, GROWTH, LAST_CELLS = 1_500, 3, 300_000
FEWEST_VALUES = 4
# A smaller gap is not worth a coarse grid, and a coarse grid is solved only to within this gap.
WORTHWHILE_GAP, COARSE_GAP = 2e-3, 5e-5
# The effort (see `Effort`) for all the grids together.
EFFORT = 1.5
# When two values are compared, a difference in what they say about the true prior counts for this much of the scale.
EVIDENCE_WEIGHT = 0.2

MakeSolver = Callable[[Search, Mechanism, Effort], TableSolver]


class CoarseSearch(Search):
    """The same rows and aim as `fine`, on the values at the positions `starts`. Nothing is offered to it."""

    def __init__(self, fine: Search, starts: Indices) -> None:
        self._fine, self._starts = fine, starts
        super().__init__(fine.scenario, fine.method, fine.remaining, None, lambda: fine.interrupted, fine.solver)

    @cached_property
    def market(self) -> Market:
        rows, starts = self._fine.rows, self._starts
        return replace(rows, values=rows.values[starts], priors=merged(rows.priors, starts), continuous=False)

    @cached_property
    def prior_set(self) -> PriorSet:
        return Listed(self.scenario)

    @cached_property
    def aim(self) -> Aim:
        return self._fine.aim


def refine(search: Search, make_solver: MakeSolver, last_cells: int = LAST_CELLS) -> None:
    """Solve each grid in turn while a gap remains, and offer the last table."""
    size = limits.Size.of(search.scenario)
    if limits.is_provable(size) or _is_close(search.merit, search.bound):
        return
    if not (counts := _grid_sizes(size, last_cells)):
        return
    order, effort, table = cut_order(search.rows), Effort(patience=EFFORT), None
    effort.renew(budget=EFFORT)
    for count in counts:
        coarse = CoarseSearch(search, np.sort(order[:count]))
        if coarse.bound <= search.merit:  # even if the prior were known, this grid would earn too little
            continue
        tables = make_solver(coarse, Coarse(coarse.market.values, table) if table else best_lottery(coarse), effort)
        if mix := tables.close_gap(COARSE_GAP):
            table = tables.mechanism(mix)
        if search.interrupted or effort.exhausted or not mix or _is_close(float(mix.revenue.min()), search.bound):
            break
    if table:
        before = search.mechanism
        tie_breaking.offer_if_better(search, on_fine_grid(search.market.values, table))
        if search.mechanism is not before and not limits.is_solved_cell_by_cell(search.scenario):
            search.method, search.details["coarse values"] = METHOD, len(table.values)


def _is_close(merit: float, bound: float) -> bool:
    return bound - merit <= WORTHWHILE_GAP * abs(bound)


def _grid_sizes(size: limits.Size, last_cells: int) -> list[int]:
    """The numbers of values to try, in rising order."""
    sizes: list[int] = []
    for values in range(size.values - 1, FEWEST_VALUES - 1, -1):
        grid = size._replace(values=values)
        most_cells = size._replace(values=sizes[-1]).cells / GROWTH if sizes else min(last_cells, size.cells / GROWTH)
        if grid.cells <= most_cells and limits.fits_listing(grid):
            sizes.append(values)
            if grid.cells <= FIRST_CELLS:
                break
    return sizes[::-1]


def cut_order(rows: Market) -> Indices:
    """The positions of the values, from the one that a coarse grid needs most to the one that it needs least.

    A table gains over a ranking in two ways: it tells high virtual values from low ones, and it reads the rivals' bids
    as evidence of the true prior. So we merge neighbours by Ward's method, with those two things as the coordinates.
    """
    mass = rows.priors.mean(axis=0) + 1e-12
    evidence = rows.priors / mass / len(rows.priors)
    raw = np.nan_to_num(virtual.virtual_values(rows.values, rows.priors, rows.seller_value))
    ironed = virtual.ironed_virtual_values(rows.values, rows.priors, rows.seller_value)
    worth = np.clip(raw, 0, None) + np.clip(ironed, 0, None)  # a table can undo some of the ironing, but not all
    points = np.vstack([EVIDENCE_WEIGHT * np.sqrt(evidence), np.sqrt(evidence) * worth / (worth.max() or 1)]).T
    starts, dropped = np.arange(len(mass)), []
    while len(starts) > 1:
        costs = mass[:-1] * mass[1:] / (mass[:-1] + mass[1:]) * (np.diff(points, axis=0) ** 2).sum(axis=1)
        lower = int(costs.argmin())
        pair = slice(lower, lower + 2)
        points[lower], mass[lower] = np.average(points[pair], axis=0, weights=mass[pair]), mass[pair].sum()
        dropped.append(starts[lower + 1])
        starts, mass, points = (np.delete(each, lower + 1, axis=0) for each in (starts, mass, points))
    return np.array([0, *reversed(dropped)])
