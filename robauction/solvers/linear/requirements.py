"""What `auto` runs for a scenario with requirements, if its whole program is not quick to solve."""

import contextlib

import numpy as np

from robauction.errors import InputError, TooLargeError
from robauction.mechanisms.verification import TOLERANCE
from robauction.problem import virtual
from robauction.problem.arrays import Floats
from robauction.solvers import backends, limits, simple
from robauction.solvers.impossible import impossible_requirements
from robauction.solvers.linear import coarse_to_fine, lp, tie_breaking
from robauction.solvers.linear.ranking_program import find_lottery_by_program
from robauction.solvers.search import Search


def meet_requirements(search: Search) -> None:
    """Try rankings, then coarse tables, and then the whole program if it is small enough."""
    scenario, size = search.scenario, limits.Size.of(search.scenario)
    most_units = float(search.rows.winners.sum(axis=1).min())
    if scenario.requirements.sale_chance * scenario.quantity > most_units + TOLERANCE:
        raise impossible_requirements(scenario, most_units)
    search.method = "lottery"
    _tighten_by_sale_chance(search)
    _tighten_by_budget(search)
    if not scenario.continuous:  # then the caller has the simple rule
        _offer_simple_rule(search)
    if limits.fits_ranking_program(size):
        with contextlib.suppress(backends.InfeasibleError):  # a table may still meet the requirements
            find_lottery_by_program(search)
    if search.interrupted or tie_breaking.is_settled(search):
        return
    if limits.is_provable(size):
        search.method = "lp"
        lp.solve_whole(search)
    elif not scenario.requirements.highest_wins:  # rounding a bid would let it beat a higher one
        most_cells = limits.PROVABLE_BUDGET_CELLS if size.has_budget else limits.PROVABLE_CELLS
        with contextlib.suppress(backends.InfeasibleError):
            coarse_to_fine.refine(
                search,
                lambda coarse, _, effort: lp.WholeProgram(coarse, effort, True),
                most_cells,
            )
    if search.mechanism is None and not search.interrupted:
        raise TooLargeError(
            "We found no auction that meets the requirements, and there are too many combinations of bids to try them "
            f"all. Loosen a requirement, or {limits.remedy(size, limits.is_provable)}."
        )


def _offer_simple_rule(search: Search) -> None:
    """Its prices are lower than a ranking's, so it can keep to a budget where no ranking does as well."""
    with contextlib.suppress(InputError):  # no simple rule may meet the requirements
        rule = simple.simple_solution(search.scenario.replace(form="simple"), search.remaining)
        search.offer(rule.mechanism.sale)


def _tighten_by_sale_chance(search: Search) -> None:
    """If one prior were known, the best auction would sell enough, to the highest ironed virtual values."""
    rows, scenario = search.rows, search.scenario
    if rows.continuous or not scenario.requirements.sale_chance:
        return
    ironed = virtual.ironed_virtual_values(rows.values, rows.priors, rows.seller_value)
    sold_above = virtual.chance_at_least(rows.winners) - rows.winners
    forced = np.clip(scenario.requirements.sale_chance * scenario.quantity - sold_above, 0, rows.winners)
    loss = (np.where(forced > 0, np.minimum(ironed, 0), 0) * forced).sum(axis=1)
    _tighten(search, rows.ideal_revenue + loss)


def _tighten_by_budget(search: Search) -> None:
    """No winner pays more than the budget, nor on average more than the item is worth to them."""
    rows, budget = search.rows, search.scenario.requirements.budget
    if budget is not None and not rows.continuous:
        _tighten(search, rows.winners @ np.maximum(np.minimum(rows.values, budget) - rows.seller_value, 0))


def _tighten(search: Search, most_revenue: Floats) -> None:
    ceilings = search.aim.merits(most_revenue)
    search.tighten(float(ceilings.min()), np.eye(1, len(ceilings), int(ceilings.argmin()))[0])
