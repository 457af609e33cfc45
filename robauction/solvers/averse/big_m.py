"""The mixed-integer program (28)–(33), stated in CVXPY over any subset of the priors.

It is handed to HiGHS here rather than by `Problem.solve`, which can neither report progress nor be stopped.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import cvxpy as cp
import highspy
import numpy as np
from scipy import sparse

from robauction.mechanisms.table import Table
from robauction.mechanisms.verification import TOLERANCE, money_tolerance, verify
from robauction.problem.arrays import Floats
from robauction.solvers.averse.market import Market
from robauction.solvers.averse.restriction import Restriction
from robauction.solvers.averse.simplex import Status
from robauction.solvers.highs_options import new_highs
from robauction.solvers.search import Search
from robauction.solvers.solution import OPTIMALITY_GAP

# A binary that is off by ε lets a lie gain ε M, and M is at most 2, so ε must stay well under the verifier's tolerance.
SETTINGS = {"mip_rel_gap": OPTIMALITY_GAP / 10, "mip_abs_gap": 0.0, "mip_feasibility_tolerance": TOLERANCE / 20}


class Candidate(NamedTuple):
    """A solution of the program. `objective` is z, and `least` is D, shape (m, m), both in the scenario's units."""

    table: Table
    objective: float
    least: Floats


class BigM:
    """MIP(P′) for the priors at these positions. `spare` is the right side of (32), |P′| − 1 unless given."""

    def __init__(self, market: Market, subset: list[int], spare: int | None = None) -> None:
        self._market = market
        values, profiles, m = market.values[:, None], market.profiles, len(market.values)
        most_charge = np.broadcast_to(values, market.most.shape)
        self._allocation = a = cp.Variable(market.most.shape, bounds=[0, market.most])
        self._charge = cp.Variable(a.shape, bounds=[-most_charge * market.scenario.rebates, most_charge])
        self._least = least = cp.Variable((m, m))
        self._worst = worst = cp.Variable()
        excused = cp.Variable((len(subset) * m, m), boolean=True)
        big_m = values + values.T

        supply = sparse.csr_array((profiles.sharers.ravel(), (profiles.profile_of.ravel(), np.arange(a.size))))
        constraints = [supply @ cp.vec(a, order="C") <= 1]  # (25)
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
                least + cp.multiply(big_m, b) >= payoff,  # (31)
                honest @ across >= least,  # (33)
            ]
        constraints.append(sum(blocks) <= (len(subset) - 1 if spare is None else spare))  # (32)
        self._data = cp.Problem(cp.Maximize(worst), constraints).get_problem_data(cp.HIGHS)[0]

    def solve(
        self,
        search: Search,
        on_candidate: Callable[[Candidate], object] | None = None,
        on_bound: Callable[[float], None] | None = None,
    ) -> Candidate | None:
        """The optimum, or None if HiGHS did not reach one. What it finds on the way goes to the two callbacks."""
        highs = self._loaded()
        highs.setOptionValue("time_limit", search.remaining)

        def pass_on(dual_bound: float) -> None:
            if on_bound and math.isfinite(dual_bound):
                on_bound(-dual_bound * self._market.unit)  # HiGHS minimises −z

        def check_in(event: Any) -> None:
            pass_on(event.data_out.mip_dual_bound)
            if search.interrupted:
                event.interrupt()

        highs.cbMipInterrupt.subscribe(check_in)
        if on_candidate:
            highs.cbMipImprovingSolution.subscribe(lambda event: on_candidate(self._read(event.data_out.mip_solution)))
        highs.run()
        if highs.getModelStatus() != Status.kOptimal:
            return None
        optimum = self._read(highs.getSolution().col_value)
        if on_candidate:
            on_candidate(optimum)
        pass_on(highs.getInfo().mip_dual_bound)
        return optimum

    def _loaded(self) -> highspy.Highs:
        """CVXPY's standard form is: minimise c·x with A x ≤ b. This program has no equations."""
        data, highs = self._data, new_highs(**SETTINGS)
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
            start = self._data["param_prob"].var_id_to_col[variable.id]
            return point[start : start + variable.size].reshape(variable.shape, order="F")

        table = market.charging_table(value(self._allocation), value(self._charge))
        return Candidate(table, float(value(self._worst)) * market.unit, value(self._least) * market.scenario.scale)


def offer_repaired(search: Search, market: Market, table: Table) -> None:
    """Offer a table that should be truthful. If tolerances spoilt it, fix its binaries and solve what is left."""
    if verify(search.scenario, table).passed:
        search.offer(table)
        return
    restriction = Restriction(market, search)
    restriction.hold_fears(restriction.point_of(table))
    point = restriction.solve()
    if point is not None:
        search.offer(restriction.table(point))


def accept_bound(search: Search, bound: float) -> None:
    """Record HiGHS's bound, unless a mechanism in hand shows it to be wrong."""
    if bound >= search.revenue - money_tolerance(search.scenario):
        search.tighten(bound)
