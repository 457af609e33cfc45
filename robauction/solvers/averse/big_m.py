"""The mixed-integer program (28)–(33), stated in CVXPY over any subset of the priors.

It is handed to HiGHS here rather than by `Problem.solve`, which can neither report progress nor be stopped.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import cvxpy as cp
import highspy
import numpy as np

from robauction.highs_instance import CheckedHighs, Status
from robauction.mechanisms.table import Table
from robauction.mechanisms.verification import TOLERANCE, money_tolerance, verify
from robauction.problem.arrays import Floats, Indices
from robauction.solvers import backends
from robauction.solvers.averse.market import ScaledMarket
from robauction.solvers.averse.restriction import Restriction
from robauction.solvers.search import Search
from robauction.solvers.solution import OPTIMALITY_GAP

# A binary that is off by ε lets a lie gain ε M, and M is at most 2, so ε must stay well under the verifier's tolerance.
FEASIBILITY, GAP = TOLERANCE / 20, OPTIMALITY_GAP / 10
SETTINGS = {
    "mip_rel_gap": GAP,
    "mip_abs_gap": 0.0,
    "mip_feasibility_tolerance": FEASIBILITY,
    # The start is nearly optimal and the relaxation is weak, so heuristics and cuts only slow the branching down.
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pool_soft_limit": 1,
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 2,
}


class Candidate(NamedTuple):
    """A solution of the program. `objective` is z, in the scenario's units."""

    table: Table
    objective: float


class BigM:
    """MIP(P′) for the priors at these positions. `spare` is the right side of (32), |P′| − 1 unless given."""

    def __init__(self, market: ScaledMarket, subset: list[int], spare: int | None = None) -> None:
        self._market, self._subset = market, subset
        values, profiles, m = market.values[:, None], market.profiles, len(market.values)
        most_charge = np.broadcast_to(values, market.most.shape)
        self._allocation = a = cp.Variable(market.most.shape, bounds=[0, market.most])
        self._charge = cp.Variable(a.shape, bounds=[-most_charge * market.scenario.rebates, most_charge])
        least = cp.Variable((m, m))
        self._worst = worst = cp.Variable()
        self._excused = excused = cp.Variable((len(subset) * m, m), boolean=True)
        # If `spare` is given, D may have to be as low as a payoff under a prior outside the subset.
        rivals = subset if spare is None else list(range(len(market.chance)))

        constraints = [profiles.supply_rows() @ cp.vec(a, order="C") <= 1]  # (25)
        blocks = [excused[place * m : (place + 1) * m] for place in range(len(subset))]
        across = np.ones((1, m))
        for prior, b in zip(subset, blocks, strict=True):
            wins, pays = a @ market.chance[prior, :, None], self._charge @ market.charge_weights[prior, :, None]
            honest = cp.multiply(values, wins) - pays
            payoff = values @ wins.T - across.T @ pays.T
            constraints += [
                worst <= market.revenue_weights[prior] @ (pays - market.cost * wins),  # (28)
                honest >= 0,  # (29)
                least <= payoff,  # (30)
                least + cp.multiply(spread(market, prior, rivals), b) >= payoff,  # (31)
                honest @ across >= least,  # (33)
            ]
        # The truth is never worse than itself, so the diagonal's binaries are set free rather than branched on.
        constraints.append(sum(blocks) <= (len(subset) - 1 if spare is None else spare) + np.eye(m))  # (32)
        self._problem = cp.Problem(cp.Maximize(worst), constraints)

    @cached_property
    def _data(self) -> Any:
        return self._problem.get_problem_data(cp.HIGHS)[0]

    def solve_with(self, solver: str, seconds: float) -> Candidate | None:
        """The optimum from another solver, which can neither report progress nor be stopped. None if time ran out."""
        if not backends.run(self._problem, seconds, solver):
            return None
        table = self._market.charging_table(self._allocation.value, self._charge.value)
        return Candidate(table, float(self._worst.value) * self._market.unit)

    def solve(
        self,
        search: Search,
        start: Table,
        on_candidate: Callable[[Candidate], object] | None = None,
        on_bound: Callable[[float], None] | None = None,
    ) -> Candidate | None:
        """The optimum, or None if the search was interrupted. Interim results go to the two callbacks.

        HiGHS begins from the best solution that has the same worst-case priors as `start`.
        """
        highs = self._loaded()
        self._suggest(highs, start)
        highs.setOptionValue("time_limit", search.remaining)

        def pass_on(dual_bound: float) -> None:
            if on_bound and math.isfinite(dual_bound):
                on_bound(self.with_allowance(-dual_bound * self._market.unit))  # HiGHS minimises −z

        def check_in(event: Any) -> None:
            pass_on(event.data_out.mip_dual_bound)
            if search.interrupted:
                event.interrupt()

        highs.subscribe("cbMipInterrupt", check_in)
        if on_candidate:
            highs.subscribe(
                "cbMipImprovingSolution", lambda event: on_candidate(self._read(event.data_out.mip_solution))
            )
        status = highs.run()
        if status not in (Status.kOptimal, Status.kTimeLimit, Status.kInterrupt):
            search.report_failure(highs.failure(status))
        if status != Status.kOptimal:
            return None
        optimum = self._read(highs.getSolution().col_value)
        if on_candidate:
            on_candidate(optimum)
        pass_on(highs.getInfo().mip_dual_bound)
        return optimum

    def with_allowance(self, bound: float) -> float:
        """HiGHS drops regions within its gap of the best, and takes payments within its tolerance to be equal."""
        scenario = self._market.scenario
        return bound + GAP * abs(bound) + FEASIBILITY * scenario.buyers * scenario.scale

    def _suggest(self, highs: CheckedHighs, start: Table) -> None:
        """Only the binaries are given. HiGHS solves for the rest, and any choice of them is feasible."""
        payoffs = start.payoffs(self._market.scenario.probabilities[self._subset])
        excused = np.arange(len(self._subset))[:, None, None] != payoffs.argmin(axis=0)
        columns = self._columns(self._excused)
        highs.setSolution(len(columns), columns, excused.reshape(self._excused.shape).ravel(order="F").astype(float))

    def _columns(self, variable: cp.Variable) -> Indices:
        return self._data["param_prob"].var_id_to_col[variable.id] + np.arange(variable.size)

    def _loaded(self) -> CheckedHighs:
        """CVXPY's standard form is: minimise c·x with A x ≤ b. This program has no equations."""
        data, highs = self._data, CheckedHighs(**SETTINGS)
        matrix, binaries = data["A"].tocsr(), np.array(data["bool_vars_idx"])
        height, width = matrix.shape
        highs.addVars(width, data["lower_bounds"], data["upper_bounds"])
        highs.changeColsCost(width, np.arange(width), data["c"])
        highs.changeColsBounds(len(binaries), binaries, np.zeros(len(binaries)), np.ones(len(binaries)))
        highs.changeColsIntegrality(len(binaries), binaries, np.full(len(binaries), highspy.HighsVarType.kInteger))
        highs.addRows(
            height, np.full(height, -np.inf), data["b"], matrix.nnz, matrix.indptr, matrix.indices, matrix.data
        )
        return highs

    def _read(self, solution: Any) -> Candidate:
        point, market = np.array(solution), self._market

        def value(variable: cp.Variable) -> Floats:
            return point[self._columns(variable)].reshape(variable.shape, order="F")

        table = market.charging_table(value(self._allocation), value(self._charge))
        return Candidate(table, float(value(self._worst)) * market.unit)


def spread(market: ScaledMarket, prior: int, rivals: list[int]) -> Floats:
    """M for one prior f: the most by which U_f(i, j) can exceed U_g(i, j), for any g among `rivals`. Shape (m, m)."""
    values, own, others = market.values, market.chance[prior], market.chance[rivals]
    more_wins = np.maximum(own - others, 0) @ market.most.T  # shape (g, report)
    if market.scenario.rebates:  # some optimum insures fully, and then only the chance of winning differs
        fewer_wins = np.maximum(others - own, 0) @ market.most.T
        saved = values[:, None] - values
        return np.maximum(saved * more_wins.max(axis=0), -saved * fewer_wins.max(axis=0))
    # In the worst case, the whole payment falls in the column that is least likely under f, relative to g.
    doubt = np.divide(others - own, others, out=np.zeros_like(others), where=others > own).max(axis=1)
    less_paid = doubt[:, None] * values * (others @ market.most.T)
    return (values[:, None, None] * more_wins + less_paid).max(axis=1)


def offer_if_exact(search: Search, market: ScaledMarket, table: Table) -> bool:
    """Offer the table if it is truthful to within `GAP`, and say whether it is.

    The verifier's tolerance is wider, and HiGHS would use that room to earn slightly more than the true optimum.
    """
    checks = verify(search.scenario, table).checks
    exact = all(check.passed and check.violation <= GAP * market.unit for check in checks if check.name != "Supply")
    if exact:
        search.offer(table)
    return exact


def offer_repaired(search: Search, market: ScaledMarket, table: Table) -> None:
    """Offer a table that should be truthful. If tolerances spoilt it, fix its binaries and solve what is left."""
    if offer_if_exact(search, market, table):
        return
    restriction = Restriction(market, search)
    restriction.fix_worst_priors(restriction.point_of(table))
    point = restriction.solve()
    search.offer(table if point is None else restriction.table(point))


def accept_bound(search: Search, bound: float) -> None:
    """Record HiGHS's bound, unless a mechanism in hand shows it to be wrong."""
    if bound >= search.merit - money_tolerance(search.scenario):
        search.tighten(bound)
