"""The whole linear program, solved through CVXPY in three stages.

The first stage maximises the worst merit. Among those optima the second maximises the mean merit, and among those the
third finds the plainest table. Compiling takes far longer than solving, so small problems are kept between solves.
"""

import threading
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

import cvxpy as cp
import numpy as np
from cachetools import LRUCache

from robauction.errors import SolverError
from robauction.mechanisms.base import Mechanism
from robauction.problem import virtual
from robauction.problem.arrays import Floats
from robauction.solvers import backends
from robauction.solvers.impossible import impossible_requirements
from robauction.solvers.linear import tie_breaking
from robauction.solvers.linear.cells import Cells
from robauction.solvers.linear.gaps import result_with_reason
from robauction.solvers.linear.lottery import FEW_MIXTURES, find_lottery
from robauction.solvers.linear.master import Mix, money_unit
from robauction.solvers.linear.program import Coefficients, LinearProgram
from robauction.solvers.linear.stall_detection import Effort
from robauction.solvers.linear.tables import optimise
from robauction.solvers.search import Search
from robauction.solvers.solution import Solution

# Rounding can make an exact optimum look infeasible. A tie-break gives up the smallest of these amounts that works.
SLACKS = (0.0, 2e-9, 2e-8)
# A prior with this dual weight certainly binds. Smaller weights may be rounding errors.
BINDING_WEIGHT = 1e-4
# In the last stage, a surprise costs as much as this many cells that stray from the plain rule.
SURPRISE_PENALTY = 100
# In a larger table of the neutral model, looking for the first of those surprises takes seconds.
MOST_SMOOTHED_CELLS = 1_500
# HiGHS's "devex" pricing is about a fifth quicker on these programs than its default.
PRICING = {"simplex_dual_edge_weight_strategy": 1}
# Problems are kept up to this many cells times priors. Past it, parameters make compiling slower than it saves.
LARGEST_KEPT, MOST_KEPT = 20_000, 12

_kept: LRUCache[Hashable, "Stages"] = LRUCache(MOST_KEPT)
_kept_lock = threading.Lock()


def run(search: Search) -> Solution:
    solve_whole(search)
    return result_with_reason(search)


def solve_whole(search: Search) -> None:
    if search.prior_set.has_unlisted_members:  # a lottery's floor is proved exactly, so it can beat the table's
        find_lottery(search, FEW_MIXTURES)
    program = WholeProgram(search, Effort(), search.keeps_theorem7)
    try:
        optimise(search, program)
    except backends.InfeasibleError:
        if not search.scenario.requirements.sale_chance:  # never selling meets every other requirement
            raise
        raise impossible_requirements(search.scenario, program.most_units()) from None


class Stages:
    """The three CVXPY problems over one program. The later two are compiled only if they are needed."""

    def __init__(self, program: LinearProgram) -> None:
        self.program = program
        self.safest = cp.Problem(cp.Maximize(program.worst), program.constraints)
        cells = program.allocation.size
        self.least_merit, self.least_mean = cp.Parameter(), cp.Parameter()
        self.mean_per_win, self.mean_per_payment, self.plain_wins = (cp.Parameter(cells) for _ in range(3))
        self.mean = program.total(self.mean_per_win, self.mean_per_payment)
        self._held = [*program.constraints, program.worst >= self.least_merit]

    @cached_property
    def richest(self) -> cp.Problem:
        return cp.Problem(cp.Maximize(self.mean), self._held)

    @cached_property
    def plainest(self) -> cp.Problem:
        """It also avoids two surprises: a higher bid that wins less often, and a price above the bid."""
        program, coefficients, surprises = self.program, self.program.coefficients, []
        allocation = program.allocation
        if coefficients.beliefs is not None and len(coefficients.values) > 1 and allocation.size <= MOST_SMOOTHED_CELLS:
            surprises.append(allocation[:-1] - allocation[1:])
        if program.payment is not None:
            above_bid = program.payment * program.unit - cp.multiply(coefficients.values[:, None], allocation)
            surprises.append(above_bid / coefficients.scale)
        objective = program.total(self.plain_wins) - SURPRISE_PENALTY * sum(cp.sum(cp.pos(each)) for each in surprises)
        return cp.Problem(cp.Maximize(objective), [*self._held, self.mean >= self.least_mean])


@contextmanager
def stages_for(coefficients: Coefficients, unit: float, solver: str | None) -> Iterator[Stages]:
    """A kept problem holds its last answer, so it is taken out of the store for as long as one solve uses it."""
    if coefficients.weights.size > LARGEST_KEPT:
        yield Stages(LinearProgram(coefficients, unit))
        return
    key = (coefficients.structure(unit), solver or backends.DEFAULT_SOLVER)
    with _kept_lock:
        stages = _kept.pop(key, None)
    stages = stages or Stages(LinearProgram(coefficients, unit, is_reusable=True))
    stages.program.load(coefficients, unit)
    try:
        yield stages
    finally:
        with _kept_lock:
            _kept[key] = stages


class WholeProgram:
    """A `CoveringSolver` for the priors in `search.rows`. The `amounts` of its mixes are the shares of all cells."""

    base_guarantee: float | None = None

    def __init__(self, search: Search, effort: Effort, keeps_theorem7: bool = False) -> None:
        self._search, self.effort, self.cells = search, effort, Cells(search.market)
        coefficients = Coefficients.of(search.scenario, self.cells, search.rows, search.aim)
        self._coefficients = replace(coefficients, keeps_theorem7=keeps_theorem7)
        # Payments that are variables keep the scale as their unit, so that a change of priors needs no new problem.
        self._unit = money_unit(search) if coefficients.payment_limits is None else coefficients.scale
        self._found: list[tuple[Mix, Mechanism]] = []
        self.proves_bounds = True

    def cover(self, gains: Floats) -> None:
        self._coefficients = self._coefficients.with_rows(gains * self.cells.sharers)

    def shares(self, mix: Mix) -> Floats:
        return mix.amounts

    def mechanism(self, mix: Mix) -> Mechanism:
        return next(table for found, table in self._found if found is mix)

    def close_gap(self, gap: float, offering: bool = False) -> Mix | None:
        search = self._search
        with stages_for(self._coefficients, self._unit, search.solver) as stages:
            program = stages.program
            if search.interrupted or not backends.run(stages.safest, search.remaining, search.solver, **PRICING):
                return None
            weights = program.prior_weights()
            if self.proves_bounds:
                search.tighten(program.bound(weights), weights)
                search.weigh_rows(weights)
            search.details["solver"] = search.solver or backends.DEFAULT_SOLVER
            if prices := program.requirement_prices():
                search.details["requirement prices"] = prices
            shares = program.allocation.value.ravel() * self.cells.sharers
            mix = Mix(shares, program.merits.value * self._unit, weights, np.zeros(0))
            self._found.append((mix, program.mechanism(self.cells)))
        return mix

    def break_ties(self, guarantee: float) -> None:
        search = self._search
        if search.prior_set.has_unlisted_members and tie_breaking.is_settled(search):
            return
        # The search starts from a lottery if its set has unlisted priors, and a lottery is plainer than any table.
        offer = (
            tie_breaking.offer_if_better if search.prior_set.has_unlisted_members else tie_breaking.offer_unless_worse
        )
        with stages_for(self._coefficients, self._unit, search.solver) as stages:
            program, numbers = stages.program, stages.program.numbers
            per_win = numbers["per_win"].mean(axis=0)
            per_payment = numbers["per_payment"].mean(axis=0) if "per_payment" in numbers else 0 * per_win
            # Priors may earn far more than the guarantee, so the mean has a unit of its own.
            mean_unit = max(per_win[per_win > 0].sum(), 1)
            stages.mean_per_win.value, stages.mean_per_payment.value = per_win / mean_unit, per_payment / mean_unit
            held = {stages.least_merit: guarantee / self._unit, stages.least_mean: -1.0}
            shares, prior_weights = self._found[-1][0].amounts, self._found[-1][0].prior_prices
            if prior_weights.min() < BINDING_WEIGHT:  # if every prior binds, all the optima have the same mean
                if not self._break_tie(stages.richest, held):
                    tie_breaking.note_unfinished(search)
                    return
                offer(search, program.mechanism(self.cells))
                held = {stages.least_merit: program.merits.value.min(), stages.least_mean: stages.mean.value}
                shares = program.allocation.value.ravel()
            stages.plain_wins.value = self._plain_wins(shares)
            if self._break_tie(stages.plainest, held):
                offer(search, program.mechanism(self.cells))

    def most_units(self) -> float:
        """The most units that can be sold under every prior, within the other requirements."""
        coefficients = replace(self._coefficients, least_units=0.0)
        program, least = LinearProgram(coefficients, self._unit), cp.Variable()
        problem = cp.Problem(cp.Maximize(least), [*program.constraints, least <= program.total(coefficients.bidders)])
        backends.run(problem)
        return float(least.value)

    def _break_tie(self, problem: cp.Problem, held: dict[cp.Parameter, float]) -> bool:
        """Solve while each earlier objective keeps its level. Says whether that succeeded."""
        search = self._search
        for slack in SLACKS:
            for least, level in held.items():
                least.value = level - slack
            try:
                # Presolve misjudges rows that are held so tightly.
                return not search.interrupted and backends.run(
                    problem, search.remaining, search.solver, presolve="off", **PRICING
                )
            except SolverError as failure:
                if slack == SLACKS[-1]:
                    search.report_failure(failure)
        return False

    def _plain_wins(self, shares: Floats) -> Floats:
        """A score for each cell that is highest for "the highest bids win above a reserve".

        Revenue leaves some cells free (bids that cannot happen, ironed ranges). A solver fills them arbitrarily, which
        would make the rule hard to state and raise warnings about surprises that earn nothing.
        """
        rows, cells = self._search.rows, self.cells
        sales = (self._coefficients.bidders * shares).reshape(-1, *cells.shape).sum(axis=2).max(axis=0)
        highest_threshold = virtual.thresholds(rows.values, rows.priors, rows.seller_value).max()
        reserve = np.flatnonzero(sales > 1e-9).min(initial=highest_threshold)
        wins = np.arange(cells.shape[0])[:, None] >= np.maximum(cells.bid_to_beat, reserve)
        return np.where(wins, 1.0, -1.0).ravel() * cells.sharers
