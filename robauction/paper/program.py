"""The paper's programs in CVXPY, with payments as variables, for researchers to change.

The solvers do not use this: they put Theorem 7's payments in, which an added constraint may rule out.
"""

from dataclasses import dataclass, replace
from typing import Self

import cvxpy as cp
import numpy as np

from robauction.errors import InputError, SolverError
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.table import Table, without_noise
from robauction.mechanisms.verification import verify
from robauction.paper.theorems import BEYOND_THE_PAPER
from robauction.problem.arrays import Floats, Indices
from robauction.problem.profiles import profiles_for
from robauction.problem.scenario import Scenario
from robauction.solvers import highs
from robauction.solvers.averse.big_m import SETTINGS
from robauction.solvers.dispatch import choose_method
from robauction.words.formatting import listing


@dataclass(frozen=True, eq=False)
class Program:
    """A `cvxpy.Problem` whose solutions are truthful auctions, and its named parts. `program` makes one.

    Attributes:
        scenario: What it was made from.
        problem: Maximises the variable `worst_revenue`. Its `var_dict` has every variable by name.
        allocation: The chance of winning, `a(i, t)`: one row an own bid, one column a row of `rivals`.
        payment: The expected payment, `p(i, t)`, in the scenario's own money. The price on winning is `p / a`.
        revenue: The revenue under each prior, as an expression.
        rivals: The rivals' bids of each column, as indices of values.
    """

    scenario: Scenario
    problem: cp.Problem
    allocation: cp.Variable
    payment: cp.Variable
    revenue: cp.Expression
    rivals: Indices

    def subject_to(self, *constraints: cp.Constraint) -> Self:
        """The same program with more constraints. It shares its variables with this one."""
        if not all(isinstance(each, cp.Constraint) for each in constraints):
            raise InputError("subject_to takes CVXPY constraints. Write one like program.payment <= 3.")
        return replace(self, problem=cp.Problem(self.problem.objective, [*self.problem.constraints, *constraints]))

    def solve(self) -> Mechanism:
        """Solve with HiGHS, and return the verified auction. For another solver, use `problem` and `mechanism()`."""
        if not highs.run(self.problem, np.inf, **(SETTINGS if self.problem.is_mixed_integer() else {})):
            if self.problem.status == cp.INFEASIBLE:
                raise InputError("No truthful auction meets the added constraints. Loosen one.")
            raise SolverError("HiGHS reached no optimum. Keep added constraints linear, or solve `problem` otherwise.")
        return self.mechanism()

    def mechanism(self) -> Mechanism:
        """The auction that the variables now hold, if it passes the verifier."""
        if self.allocation.value is None or self.payment.value is None:
            raise InputError("The variables have no values yet. Solve the problem first.")
        scenario = self.scenario
        allocation = without_noise(self.allocation.value, profiles_for(len(scenario.values), scenario.buyers))
        table = Table(scenario.grid, scenario.buyers, allocation, self.payment.value)
        if failures := verify(scenario, table).failures:
            raise SolverError(f"The result fails the verifier ({listing(failures)}). Tighten the solver's tolerances.")
        return table


def program(scenario: Scenario) -> Program:
    """The paper's program for a scenario, to add constraints to.

    That is (1)–(6) under `neutral`, the same for every column of rival bids under `dominant`, and the mixed-integer
    program (28)–(33) under `averse`. Under `averse` with rebates, `M` is known to keep the optimum only while no
    constraint is added.
    """
    if not isinstance(scenario, Scenario):
        raise InputError("program needs a Scenario. Make one with robauction.Scenario(...) or robauction.load(path).")
    if scenario.is_wider:
        raise InputError(f"{BEYOND_THE_PAPER} Use robauction.solve, or leave out the wider keys.")
    averse = scenario.model == "averse"
    choose_method(scenario, "mip" if averse else "lp")  # refuses what is too large to list
    profiles = profiles_for(len(scenario.values), scenario.buyers)
    allocation = cp.Variable(profiles.sharers.shape, name="allocation", nonneg=True)
    payment = cp.Variable(allocation.shape, name="payment", nonneg=averse and not scenario.rebates)
    worst = cp.Variable(name="worst_revenue")

    chance = profiles.chance(scenario.probabilities)
    wins, pays = allocation @ chance.T, payment @ chance.T  # A_f(i) and P_f(i), shape (m, k)
    takings = cp.multiply(scenario.probabilities.T, pays - scenario.seller_value * wins)
    revenue = scenario.buyers * cp.sum(takings, axis=0)

    # Buyers' rows are divided by the highest value, so that the solver's tolerances are relative to it.
    known = (allocation, payment) if scenario.model == "dominant" else (wins, pays)
    terms = (scenario.grid[:, None] / scenario.scale, known[0], known[1] / scenario.scale)
    constraints = [worst <= revenue, profiles.supply_rows() @ cp.vec(allocation, order="C") <= 1]
    constraints += _truthful_at_worst(*terms) if averse else _truthful_in_each_column(*terms)
    problem = cp.Problem(cp.Maximize(worst), constraints)
    return Program(scenario, problem, allocation, payment, revenue, profiles.rivals.astype(np.intp))


def _truthful_in_each_column(values: Floats, wins: cp.Expression, pays: cp.Expression) -> list[cp.Constraint]:
    """(2) and (3). Lies of one step up or down are enough: together they rule out all the others."""
    honest = cp.multiply(values, wins) - pays
    if len(values) == 1:
        return [honest >= 0]
    return [
        honest >= 0,
        honest[1:] >= cp.multiply(values[1:], wins[:-1]) - pays[:-1],
        honest[:-1] >= cp.multiply(values[:-1], wins[1:]) - pays[1:],
    ]


def _truthful_at_worst(values: Floats, wins: cp.Expression, pays: cp.Expression) -> list[cp.Constraint]:
    """(29)–(33), with M = v_i + v_j."""
    m, k = wins.shape
    least, excused = cp.Variable((m, m), name="least_payoff"), cp.Variable((k * m, m), name="excused", boolean=True)
    honest, across = cp.multiply(values, wins) - pays, np.ones((1, m))
    blocks = [excused[prior * m : (prior + 1) * m] for prior in range(k)]
    constraints = [honest >= 0, sum(blocks) <= k - 1]
    for prior, block in enumerate(blocks):
        under = slice(prior, prior + 1)
        payoff = values @ wins[:, under].T - across.T @ pays[:, under].T
        constraints += [
            least <= payoff,
            least + cp.multiply(values + values.T, block) >= payoff,
            honest[:, under] @ across >= least,
        ]
    return constraints
