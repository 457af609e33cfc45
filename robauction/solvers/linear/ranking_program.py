"""The best lottery over ranking rules as one linear program in CVXPY, for markets whose table is too large to list.

A ranking rule is a path from its reserve to the top value, whose steps are its pools. What a pool earns and sells does
not depend on the other pools. So a lottery is a flow of at most 1 along such paths, with a variable for each pool.
"""

import cvxpy as cp
import numpy as np
from scipy import sparse

from robauction.errors import InputError
from robauction.mechanisms.lottery import NEVER_WINS, Lottery
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats, Indices
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.solvers import backends
from robauction.solvers.linear import tie_breaking
from robauction.solvers.linear.master import money_unit
from robauction.solvers.linear.ranking import RankingRules
from robauction.solvers.linear.ranking_lottery import LEAST_CHANCE
from robauction.solvers.search import Search

# The choice among equally good lotteries may give up this much of the guarantee, which is about 1.
SLACK = 2e-9


class RankingProgram:
    """Money is counted in `unit`. The caller adds an objective, usually to maximise `worst`."""

    def __init__(
        self, scenario: Scenario, rows: Market, aim: Aim, unit: float = 1.0, worst: cp.Expression | None = None
    ) -> None:
        self._market, self._unit, required, count = rows, unit, scenario.requirements, len(rows.values)
        last, first = np.tril_indices(count)
        is_allowed = first == last if required.highest_wins else np.ones(len(first), bool)
        if required.budget is not None:  # no winner pays more than the lowest value of the top pool
            is_allowed &= rows.values[first] <= required.budget
        if not required.sale_chance:
            is_allowed &= rows.values[first] >= rows.seller_value
        # CVXPY needs at least one variable, so the pool of all the values stays even if it must not be used.
        is_kept = is_allowed | ((first == 0) & (last == count - 1))
        self._first, self._last = first, last = first[is_kept], last[is_kept]

        self.chances = cp.Variable(len(first), "pool_chance", bounds=[0, is_allowed[is_kept] * 1.0])
        self.worst = cp.Variable(name="worst") if worst is None else worst
        self.merits = aim.merits(np.zeros(len(rows.priors))) / unit + cp.multiply(aim.slopes, self.revenue(rows))
        pools, ones, shape = np.arange(len(first)), np.ones(len(first)), (count + 1, len(first))
        opened = sparse.csr_array((ones, (first, pools)), shape) - sparse.csr_array((ones, (last + 1, pools)), shape)
        self.guarantee = self.worst <= self.merits
        # What leaves a value but did not arrive there is the chance that this value is the reserve.
        self.constraints = [self.guarantee, opened[:count] @ self.chances >= 0, -opened[[count]] @ self.chances <= 1]
        if required.sale_chance:
            sold = np.cumsum(np.pad(rows.winners, ((0, 0), (1, 0))), axis=1)
            least_units = required.sale_chance * scenario.quantity
            self.constraints.append((sold[:, last + 1] - sold[:, first]) @ self.chances >= least_units)

    def revenue(self, rows: Market) -> cp.Expression:
        rules = RankingRules(rows)
        by_pool = np.array([rules.pool_revenue(prior)[self._last, self._first] for prior in range(len(rows.priors))])
        return by_pool / self._unit @ self.chances

    def lottery(self) -> Lottery:
        """Split the flow into rules, by following the fullest pools down from the top value again and again."""
        market, count = self._market, len(self._market.values)
        flow = np.zeros((count + 1, count + 1))  # by the value above the pool, and then by the pool's first value
        flow[self._last + 1, self._first] = np.maximum(self.chances.value, 0)
        np.fill_diagonal(flow, np.maximum(flow.sum(axis=0) - flow.sum(axis=1), 0))  # where paths start
        rules, chances = [], []
        while flow[count].max() > LEAST_CHANCE:
            steps = _fullest_path(flow)
            chance = float(flow[steps].min())
            if chance <= 0:  # rounding has left this flow with no start, so it starts where it ends
                steps = (steps[0][:-1], steps[1][:-1])
                chance = float(flow[steps].min())
            flow[steps] -= chance
            opens_pool = np.isin(np.arange(count), steps[1])
            rules.append(np.cumsum(opens_pool) + NEVER_WINS)
            chances.append(chance)
        if 1 - sum(chances) > LEAST_CHANCE * count:
            rules.append(np.full(count, NEVER_WINS))
            chances.append(1 - sum(chances))
        drawn = np.argsort(-np.array(chances), kind="stable")
        shares = np.array(chances)[drawn] / sum(chances)
        return Lottery(market.values, market.buyers, np.array(rules)[drawn], shares, market.quantity)


def _fullest_path(flow: Floats) -> tuple[Indices, Indices]:
    """Places in `flow`, from a top pool down to the diagonal."""
    above, firsts = [len(flow) - 1], []
    while True:
        row = flow[above[-1]]
        firsts.append(int(row.argmax()) if row.max() > 0 else above[-1])
        if firsts[-1] == above[-1]:
            return np.array(above), np.array(firsts)
        above.append(firsts[-1])


def run(search: Search) -> None:
    try:
        find_lottery_by_program(search)
    except backends.InfeasibleError:
        raise InputError(
            "No auction that ranks the bids in a fixed order meets the requirements. Lower sale_chance, or use the "
            'method "auto" with the default solver, which also tries other auctions.'
        ) from None


def find_lottery_by_program(search: Search) -> None:
    """Offer the lottery with the best guarantee, and then the one among those with the best mean."""
    program = RankingProgram(search.scenario, search.rows, search.aim, money_unit(search))
    if not backends.run(cp.Problem(cp.Maximize(program.worst), program.constraints), search.remaining, search.solver):
        return
    search.details["solver"] = search.solver or backends.DEFAULT_SOLVER
    tie_breaking.offer_if_better(search, program.lottery())
    if not search.proved:
        weights = np.maximum(np.atleast_1d(program.guarantee.dual_value), 0)
        search.weigh_rows(weights / weights.sum())
    if tie_breaking.is_settled(search) or search.interrupted or len(search.rows.priors) == 1:
        return
    held = program.worst >= program.merits.value.min() - SLACK
    richest = cp.Problem(cp.Maximize(cp.mean(program.merits)), [*program.constraints, held])
    try:
        if backends.run(richest, search.remaining, search.solver, presolve="off"):
            tie_breaking.offer_if_better(search, program.lottery())
    except backends.InfeasibleError:  # rounding has hidden the lottery in hand, which stays
        if search.proved:
            tie_breaking.note_unfinished(search)
