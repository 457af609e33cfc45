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
from robauction.mechanisms.coarse import merged, on_fine_grid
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

# The first grid has about this many cells, and each later one this many times more, up to the last.
FIRST_CELLS, GROWTH, LAST_CELLS = 1_500, 3, 300_000
FEWEST_VALUES = 4
# A smaller gap is not worth a coarse grid, and a coarse grid is solved only to within this gap.
WORTHWHILE_GAP, COARSE_GAP = 2e-3, 2e-4
# The effort (see `Effort`) for all the grids together.
EFFORT = 1.5
# When two values are compared, a difference in what they say about the true prior counts for this much of the scale.
EVIDENCE_WEIGHT = 0.5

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
    """Offer the best table of each grid in turn, for as long as a gap and some effort remain."""
    sizes = _grid_sizes(limits.Size.of(search.scenario), last_cells)
    if not sizes or not _has_wide_gap(search):
        return
    order, effort = cut_order(search.rows), Effort(patience=EFFORT)
    effort.renew(budget=EFFORT)
    for count in sizes:
        starts = np.sort(order[:count])
        coarse = CoarseSearch(search, starts)
        tables = make_solver(coarse, best_lottery(coarse), effort)
        if mix := tables.close_gap(COARSE_GAP):
            before = search.mechanism
            tie_breaking.offer_if_better(search, on_fine_grid(search.market.values, tables.mechanism(mix)))
            if search.mechanism is not before:
                search.details["coarse values"] = count
        if search.interrupted or effort.exhausted or not _has_wide_gap(search):
            break


def _has_wide_gap(search: Search) -> bool:
    return search.bound - search.merit > WORTHWHILE_GAP * abs(search.bound)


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
    worth = np.maximum(virtual.ironed_virtual_values(rows.values, rows.priors, rows.seller_value), 0)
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
