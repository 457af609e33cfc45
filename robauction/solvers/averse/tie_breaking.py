"""Among mechanisms that guarantee the same revenue, choose one that is easy to read and to defend."""

import numpy as np

from robauction.problem.arrays import Floats, Indices
from robauction.solvers.averse.linear_forms import Forms
from robauction.solvers.averse.restriction import Restriction
from robauction.solvers.solution import OPTIMALITY_GAP

# How much revenue the tie-break may lose to rounding, relative to the revenue.
TIE_TOLERANCE = OPTIMALITY_GAP / 20
# The share of the revenue that the program may lose. The second is used if HiGHS finds the first too tight.
ALLOWANCES = (1e-13, TIE_TOLERANCE / 4)
# Weights in the objective, where mean revenue has the weight 1. The first two count rare cells as much as common ones.
OVERCHARGE_PENALTY = 100.0
HIGHEST_BID_BONUS = 1e-3
UNEVEN_PRICE_PENALTY = 1e-4
# An overcharge in a column rarer than this is weighed as if it were this likely, to keep the gains in a sane range.
LEAST_WEIGHED_CHANCE = 1e-4


def prefer_plain(restriction: Restriction, is_plain: bool) -> None:
    """Break ties between optimal mechanisms, keeping the revenue and each buyer's worst-case prior fixed.

    This changes `restriction`, which must not be used afterwards. If the best mechanism `is_plain` already, it is
    replaced only by one with a higher mean revenue.
    """
    search, market, lp = restriction.search, restriction.market, restriction.lp
    best = search.mechanism
    if best is None or search.interrupted or search.merit <= 0:
        return
    start = restriction.point_of(best)
    restriction.fix_worst_priors(start)
    aims = [restriction.mean_revenue(), _highest_bid_wins(restriction, start)]
    if not restriction.insures:
        aims += _plain_payments(restriction)
    lp.maximise(Forms.summing(1, *((columns.ravel(), weights.ravel()) for columns, weights in aims)))
    for allowance in ALLOWANCES:
        lp.set_bounds(restriction.worst, min(search.merit / market.unit * (1 - allowance), 1), 1)
        if (point := restriction.solve(insist=False)) is not None:
            break
    else:
        if not search.interrupted and search.proved:
            search.report_failure(lp.failure())
        return
    table, rounding = restriction.table(point), TIE_TOLERANCE * search.merit
    earned, before = (search.merits_of(rule) for rule in (table, best))
    if is_plain and earned.mean() < before.mean() + 100 * rounding:
        return
    room = search.merit - search.bound / (1 + OPTIMALITY_GAP)
    search.offer(table, min(rounding, room) if room > 0 else rounding)


def _highest_bid_wins(restriction: Restriction, start: Floats) -> tuple[Indices, Floats]:
    """Reward selling to the highest bid, from the lowest bid that `start` sells to, and penalise other sales."""
    market = restriction.market
    bids = np.arange(len(market.values))
    sales = (market.scenario.probabilities * (market.chance @ start[restriction.allocation].T)).max(axis=0)
    reserve = bids[sales > 1e-9].min(initial=len(bids) - 1)
    leads = bids[:, None] >= np.maximum(market.profiles.top_rival, reserve)
    return restriction.allocation, np.where(leads, HIGHEST_BID_BONUS, -HIGHEST_BID_BONUS) / market.most / leads.size


def _plain_payments(restriction: Restriction) -> list[tuple[Indices, Floats]]:
    """Penalise each payment above the bid's worth, p > v a, and each row's largest discount, v a − p.

    The first covers losers who pay and winners who pay above the bid. The second spreads a row's discount evenly, so
    that the price depends on the rivals only where that earns something.
    """
    market, lp = restriction.market, restriction.lp
    m, columns = market.most.shape
    own, column = np.divmod(np.arange(m * columns), columns)
    worth = market.values[own] * market.peak[column]
    overcharge = lp.add_columns((m, columns), 0, 1)
    discount = lp.add_columns((m,), 0, 1)
    margin = Forms.summing(
        m * columns, (restriction.allocation.reshape(-1, 1), worth[:, None]), (restriction.charge.reshape(-1, 1), -1)
    )
    lp.add_rows(Forms.summing(m * columns, margin, (overcharge.reshape(-1, 1), 1)))
    allowance = (discount[own, None], (market.peak * market.most).reshape(-1, 1))
    lp.add_rows(Forms.summing(m * columns, (margin.columns, -margin.weights), allowance))
    penalty = OVERCHARGE_PENALTY / overcharge.size / np.maximum(market.peak, LEAST_WEIGHED_CHANCE)
    return [(overcharge, -np.tile(penalty, m)), (discount, np.full(m, -UNEVEN_PRICE_PENALTY / m))]
