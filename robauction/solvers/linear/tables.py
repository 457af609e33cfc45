"""The steps from a solver of the linear program to the best table for a scenario's whole set of priors."""

from typing import cast

from robauction.mechanisms.prior_sets.doubt import Doubt
from robauction.mechanisms.prior_sets.mixtures import Mixtures
from robauction.solvers.linear import tie_breaking
from robauction.solvers.linear.decomposition import GUARANTEE_GAP, CoveringSolver, TableSolver
from robauction.solvers.linear.worst_mixtures import cover_mixtures
from robauction.solvers.linear.worst_neighbours import cover_neighbours
from robauction.solvers.search import Search
from robauction.solvers.solution import proves_optimal

# How each set with unlisted members adds its worst cases to the program.
COVERING = {Doubt: cover_neighbours, Mixtures: cover_mixtures}


def optimise(search: Search, tables: TableSolver) -> None:
    """Find the best guarantee and then, if it is proved, the best of the tables that keep it."""
    guarantee = tables.base_guarantee
    if guarantee is None or not (search.proved and proves_optimal(guarantee, search.bound, search.market.scale)):
        if not (mix := tables.close_gap(GUARANTEE_GAP, offering=True)):
            return
        guarantee = float(mix.revenue.min())
        tie_breaking.offer_if_better(search, tables.mechanism(mix))
        if search.prior_set.has_unlisted_members and not search.proved:
            COVERING[type(search.prior_set)](search, cast(CoveringSolver, tables), mix)
            return
    if search.proved:
        tables.break_ties(guarantee)
