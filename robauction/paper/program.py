"""The paper's programs in CVXPY, with payments as variables, for researchers to change.

The solvers do not use these programs. They substitute Theorem 7's payments, which an added constraint may rule out.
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
from robauction.solvers import backends
from robauction.solvers.averse.big_m import SETTINGS
from robauction.solvers.dispatch import choose_method
from robauction.words.formatting import listing


@dataclass(frozen=True, eq=False)
class Program:
    """A `cvxpy.Problem` whose solutions are truthful auctions, and its named parts. `program` makes one.

    Attributes:
        scenario: What it was made from.
        problem: Maximises the variable `worst_revenue`. Its `var_dict` has every variable by name.
        allocation: The chance of winning, `a(i, t)`: a row for each bid, a column for each row of `rivals`.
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
        """Add constraints. This program is left as it is.

        Args:
            *constraints: CVXPY constraints on `allocation`, `payment` or `revenue`.

        Returns:
            A new program, which shares its variables with this one.

        Raises:
            InputError: If an argument is not a CVXPY constraint.

        Examples:
            >>> import robauction
            >>> program = robauction.program(robauction.Scenario([1, 2], {"Even": [0.5, 0.5]}))
            >>> capped = program.subject_to(program.payment <= 1)
            >>> len(capped.problem.constraints) - len(program.problem.constraints)
            1
        """
        if not all(isinstance(each, cp.Constraint) for each in constraints):
            raise InputError("subject_to takes CVXPY constraints. Write one like program.payment <= 3.")
        return replace(self, problem=cp.Problem(self.problem.objective, [*self.problem.constraints, *constraints]))

    def solve(self) -> Mechanism:
        """Solve the program with HiGHS. To use another solver, solve `problem` yourself and call `mechanism()`.

        Returns:
            The best auction that meets the constraints. It has passed the verifier.

        Raises:
            InputError: If no truthful auction meets the added constraints.
            SolverError: If HiGHS fails, or cannot take an added constraint because it is not linear.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([1, 2], {"Even": [0.5, 0.5]})
            >>> auction = robauction.program(scenario).solve()
            >>> auction.revenue(scenario.probabilities).round(4).tolist()
            [1.5]
        """
        try:
            backends.run(self.problem, np.inf, **(SETTINGS if self.problem.is_mixed_integer() else {}))
        except backends.InfeasibleError:
            raise InputError("No truthful auction meets the added constraints. Loosen one.") from None
        return self.mechanism()

    def mechanism(self) -> Mechanism:
        """Read the auction from the variables, after you have solved `problem` yourself.

        Returns:
            The auction. It has passed the verifier.

        Raises:
            InputError: If the problem has not been solved.
            SolverError: If the solver's answer fails the verifier.

        Examples:
            >>> import robauction
            >>> program = robauction.program(robauction.Scenario([1, 2], {"Even": [0.5, 0.5]}))
            >>> round(float(program.problem.solve(solver="SCIPY")), 4)
            1.5
            >>> robauction.verify(program.scenario, program.mechanism()).passed
            True
        """
        if self.allocation.value is None or self.payment.value is None:
            raise InputError("The variables have no values yet. Solve the problem first.")
        scenario = self.scenario
        allocation = without_noise(self.allocation.value, profiles_for(len(scenario.values), scenario.buyers))
        table = Table(scenario.grid, scenario.buyers, allocation, self.payment.value)
        if failures := verify(scenario, table).failures:
            raise SolverError(f"The result fails the verifier ({listing(failures)}). Tighten the solver's tolerances.")
        return table


def program(scenario: Scenario) -> Program:
    """Write out the paper's optimisation program for a scenario, so that you can add constraints such as a budget.

    Under `neutral` this is the linear program (1)–(6). Under `dominant` its constraints hold against every
    combination of rival bids. Under `averse` it is the mixed-integer program (28)–(33); with rebates, the big-M
    constant is known to be large enough only if you add no constraint. The program ranges over all truthful auctions,
    whatever the scenario's `form`.

    Args:
        scenario: A sale of one item to a fixed number of buyers, as in the paper.

    Returns:
        The program, with its CVXPY problem and variables.

    Raises:
        InputError: If the scenario goes beyond the paper, for example with several units or a set of priors.
        TooLargeError: If there are too many combinations of bids to list.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2], {"Even": [0.5, 0.5]})
        >>> program = robauction.program(scenario)
        >>> with_price_cap = program.subject_to(program.payment <= 1.2 * program.allocation).solve()
        >>> with_price_cap.revenue(scenario.probabilities).round(4).tolist()
        [1.15]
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
