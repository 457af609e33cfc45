"""Replaying an auction that was designed from priors on the bids of past auctions."""

import numpy as np

from robauction.mechanisms.base import ABSENT, Mechanism
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.table import Table
from robauction.problem.arrays import Floats, Indices
from robauction.problem.continuous import SAME_AMOUNT
from robauction.rules.sales import Outcomes, RuleTerms, Sales
from robauction.solvers.solution import Solution


def run_designed(designed: Solution | Mechanism, sales: Sales) -> Outcomes:
    """For one unit. Nobody pays less than today's reserve. Bids are rounded to the grid, except by a simple rule."""
    if isinstance(designed, Mechanism):
        return _run_on_grid(designed, sales)
    if not (drawn := designed.drawn_rules):
        return _run_on_grid(designed.mechanism, sales)
    return _on_average([(chance, RuleTerms.of(rule)) for chance, rule in drawn], sales)


def _run_on_grid(mechanism: Mechanism, sales: Sales) -> Outcomes:
    grid = mechanism.values if mechanism.side == "sell" else -mechanism.values[::-1]
    steps, sale = grid - SAME_AMOUNT * np.abs(grid), mechanism.sale
    if not isinstance(sale, Lottery):
        return _run_table(sale, steps, float(grid[0] - sale.values[0]), sales)
    drawn = zip(sale.chances, sale.ranks, strict=True)
    return _on_average([(chance, _terms(ranks, steps)) for chance, ranks in drawn if ranks[-1] >= 0], sales)


def _on_average(drawn: list[tuple[float, RuleTerms]], sales: Sales) -> Outcomes:
    revenue, sold = np.zeros((2, len(sales)))
    for chance, terms in drawn:
        outcomes = sales.run(terms)
        revenue += chance * outcomes.revenue
        sold += chance * outcomes.sold
    return Outcomes(revenue, sold)


def _terms(ranks: Indices, steps: Floats) -> RuleTerms:
    """A ranking rule as a simple rule with many bands: one for each rank, and the highest has no upper end."""
    starts = steps[np.flatnonzero(np.diff(ranks, prepend=-1) > 0)].tolist()
    return RuleTerms(starts[0], tuple(zip(starts, [*starts[1:], np.inf], strict=True)))


def _run_table(sale: Mechanism, steps: Floats, shift: float, sales: Sales) -> Outcomes:
    """A table is for a fixed number of bidders. We keep the best bids, and fill any gap with the lowest value."""
    won = np.flatnonzero(sales.today.sold)
    amounts, auction = np.append(sales.top[won], sales.rivals), np.append(won, sales.rival_auction)
    order = np.lexsort((-amounts, auction))
    amounts, auction = amounts[order], auction[order]
    seat = np.arange(len(auction)) - np.searchsorted(auction, auction)
    seated = seat < sale.buyers
    bids = np.full((len(sales), sale.buyers), ABSENT)
    bids[auction[seated], seat[seated]] = np.searchsorted(steps, amounts[seated], "right") - 1
    came = bids != ABSENT
    allocation, payment = sale.outcomes(np.maximum(bids, 0) if isinstance(sale, Table) else bids)
    paid = np.maximum(payment + shift * allocation, sales.floor[:, None] * allocation)
    sold = (allocation * came).sum(axis=1)
    return Outcomes((paid * came).sum(axis=1) - sales.own_value * sold, sold)
