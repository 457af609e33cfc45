"""What `auto` runs on a linear model: the quickest method first, then slower ones for as long as they make progress."""

import contextlib
import itertools

from robauction.errors import SolverError
from robauction.mechanisms.base import Mechanism
from robauction.solvers import limits
from robauction.solvers.linear import coarse_to_fine, tie_breaking
from robauction.solvers.linear.column_generation import Columns
from robauction.solvers.linear.decomposition import GUARANTEE_GAP, MOST_ROUNDS
from robauction.solvers.linear.gaps import result_with_reason
from robauction.solvers.linear.lottery import FEW_MIXTURES, find_lottery
from robauction.solvers.linear.sifting import sifting
from robauction.solvers.linear.stall_detection import Effort
from robauction.solvers.linear.tables import optimise
from robauction.solvers.search import Search
from robauction.solvers.solution import Solution

# The effort (see `Effort`) that may pass without real progress.
PATIENCE = 2.5
# A gap this wide is worth a second, more patient attempt.
WIDE_GAP, LONG_PATIENCE = 0.005, 10.0
# From this many values, a grid is solved from coarse to fine.
FINE_GRID = 30
# The effort that may go into a bound alone.
BOUND_EFFORT = 0.5
# Where the tables are too large, those of the smallest turnouts give a bound, within these cells and this effort.
THIN_CELLS, THIN_EFFORT = 20_000, 0.15


def run(search: Search) -> Solution:
    """`search.method` starts as the slowest method that may be needed, and ends as the last method that ran."""
    method = search.method
    if search.scenario.requirements:
        return _with_requirements(search)
    if method == "lp":
        from robauction.solvers.linear import lp  # CVXPY is slow to load

        # Rounding can defeat this method. Sifting then solves the same program, and raises if HiGHS fails there too.
        with contextlib.suppress(SolverError):
            lp.solve_whole(search)
            if search.interrupted or (search.proved and not search.notes):
                return search.result()
        search.notes.clear()
        search.details.clear()
        method = "sifting"
    search.method = "lottery"
    lottery = find_lottery(search, MOST_ROUNDS if method == "lottery" else FEW_MIXTURES)
    if search.interrupted or tie_breaking.is_settled(search):
        return search.result()
    if method == "lottery":
        coarse_to_fine.refine(search, sifting)
        _bound_by_thin_sales(search, lottery)
    else:
        search.method = method
        _improve(search, lottery)
    return result_with_reason(search)


def _with_requirements(search: Search) -> Solution:
    from robauction.solvers.linear import lp, requirements  # CVXPY is slow to load

    if limits.lp_is_quick(search.scenario):
        lp.solve_whole(search)
    else:
        requirements.meet_requirements(search)
    return result_with_reason(search)


def _improve(search: Search, lottery: Mechanism) -> None:
    """A fine grid of the dominant model is far quicker to sift from a coarse table. Others are tried as they are."""
    is_dominant = search.scenario.model == "dominant"
    starts_coarse = is_dominant and len(search.market.values) >= FINE_GRID
    if starts_coarse:
        coarse_to_fine.refine(search, sifting)
    decomposition = Columns if search.method == "columns" else sifting
    optimise(search, decomposition(search, (starts_coarse and search.mechanism) or lottery, Effort(PATIENCE)))
    if not search.over and not search.scenario.is_wider:
        if is_dominant:
            _bound_by_neutral(search, lottery)
        elif _has_wide_gap(search):
            _restart_from_dominant(search, lottery)
    if not search.over and not starts_coarse and _has_wide_gap(search):
        coarse_to_fine.refine(search, sifting)


def _has_wide_gap(search: Search) -> bool:
    return search.merit < (1 - WIDE_GAP) * search.bound


def _bound_by_neutral(search: Search, base: Mechanism) -> None:
    effort = Effort(PATIENCE)
    effort.renew(budget=BOUND_EFFORT)
    Columns(search, base, effort).close_gap(GUARANTEE_GAP)


def _restart_from_dominant(search: Search, base: Mechanism) -> None:
    """The dominant program is far sparser, and its optimum is a good neutral mechanism to go on from."""
    search.method = "sifting"
    stricter = search.scenario.replace(model="dominant")
    side_search = Search(stricter, "sifting", search.remaining, should_stop=lambda: search.interrupted)
    dominant = sifting(side_search, base, Effort(LONG_PATIENCE))
    if mix := dominant.close_gap(WIDE_GAP / 100):
        tie_breaking.offer_if_better(search, dominant.mechanism(mix))
    if search.mechanism and not search.interrupted:
        optimise(search, sifting(search, search.mechanism, Effort(LONG_PATIENCE)))


def _bound_by_thin_sales(search: Search, lottery: Mechanism) -> None:
    """No auction does better than the best tables for the few smallest turnouts, and the ideal for all others."""
    size = limits.Size.of(search.scenario)
    if not size.has_turnout or search.scenario.objective == "revenue" or search.over:
        return
    from robauction.solvers.linear.cells import Cells  # SciPy is slow to load
    from robauction.solvers.linear.dominant_sifting import DominantSifting

    smaller = (size._replace(buyers=buyers) for buyers in range(1, size.buyers))
    if listed := [*itertools.takewhile(lambda few: few.cells <= THIN_CELLS and limits.fits_listing(few), smaller)]:
        thin, effort = search.market.up_to(listed[-1].buyers), Effort(PATIENCE)
        effort.renew(budget=THIN_EFFORT)
        elsewhere = search.market.ideal_revenue - thin.ideal_revenue
        DominantSifting(search, Cells(thin), lottery, effort, elsewhere).close_gap(GUARANTEE_GAP)
