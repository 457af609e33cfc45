"""A scenario's program in CVXPY, with payments as variables, for researchers to change."""

import contextlib
import math
import time
from dataclasses import dataclass, field, replace
from typing import Self

import cvxpy as cp
import numpy as np
from cvxpy.constraints import Equality, Inequality

from robauction.errors import InputError, SolverError, TooLargeError
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.verification import Verification, verify
from robauction.paper.programs.stating import statement
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats, Indices
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.solvers import backends, dispatch
from robauction.solvers.averse.big_m import SETTINGS
from robauction.solvers.solution import Solution
from robauction.solvers.statement import Statement, Tables
from robauction.words.formatting import count, listing

# The choice among optima may give up this share of each earlier objective.
TIE_SLACK = 1e-9
# As shares of the amounts involved: how far two solvers may differ, and by how much a constraint may be broken.
AGREEMENT = CONSTRAINT_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Program:
    """A `cvxpy.Problem` whose solutions are truthful auctions, and its named parts. `program` makes one.

    Attributes:
        scenario: What it was made from.
        problem: Its optimal value is the guaranteed revenue, regret or share. Its `var_dict` has the variables by name.
    """

    scenario: Scenario
    problem: cp.Problem
    _statement: Statement = field(repr=False)

    @property
    def allocation(self) -> cp.Expression:
        """The chance of winning, `a(i, t)`: a row for each of `values`, and a column for each row of `rivals`."""
        return self._tables.allocation

    @property
    def payment(self) -> cp.Expression:
        """The expected payment, `p(i, t)`, in the scenario's own money. The price on winning is `p / a`."""
        return self._tables.payment

    @property
    def revenue(self) -> cp.Expression:
        """The revenue under each prior."""
        return self._statement.revenue

    @property
    def values(self) -> Floats:
        """The bid of each row. In a continuous scenario, these are finer than the scenario's own values."""
        return self.scenario.grid if self._tables.values is None else self._tables.values

    @property
    def rivals(self) -> Indices:
        """The rivals' bids of each column, as positions in `values`, with −1 for a bidder who did not come."""
        return self._tables.rivals

    @property
    def _tables(self) -> Tables:
        if self._statement.tables is None:
            reason = self._statement.introduction
            raise TooLargeError(f"This program has no table of bids, so only its revenue can be constrained. {reason}")
        return self._statement.tables

    def subject_to(self, *constraints: cp.Constraint) -> Self:
        """Add constraints. This program is left as it is.

        Args:
            *constraints: CVXPY constraints on `allocation`, `payment` or `revenue`.

        Returns:
            A new program, which shares its variables with this one.

        Raises:
            InputError: If an argument is not a CVXPY constraint, or is not convex.

        Examples:
            >>> import robauction
            >>> program = robauction.program(robauction.Scenario([1, 2], {"Even": [0.5, 0.5]}))
            >>> capped = program.subject_to(program.payment <= 1)
            >>> len(capped.problem.constraints) - len(program.problem.constraints)
            1
        """
        if not all(isinstance(each, cp.Constraint) for each in constraints):
            raise InputError("subject_to takes CVXPY constraints. Write one like program.payment <= 3.")
        if not all(each.is_dcp() for each in constraints):
            raise InputError(
                "A constraint is not convex, so CVXPY cannot solve it. To limit the price p / a, write "
                "program.payment <= 3 * program.allocation."
            )
        return replace(self, problem=cp.Problem(self.problem.objective, [*self.problem.constraints, *constraints]))

    def solve(self, solver: str | None = None) -> Mechanism:
        """Solve the program, and give the auction alone.

        Args:
            solver: The name of an installed CVXPY solver. The default is HiGHS.

        Returns:
            The best auction that meets the constraints. It has passed the verifier.

        Raises:
            InputError: If no truthful auction meets the constraints, or the solver is not installed.
            SolverError: If the solver fails, or cannot take an added constraint.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([1, 2], {"Even": [0.5, 0.5]})
            >>> auction = robauction.program(scenario).solve()
            >>> auction.revenue(scenario.probabilities).round(4).tolist()
            [1.5]
        """
        return self._solved(self._checked(solver))[0]

    def solution(self, solver: str | None = None) -> Solution:
        """Solve the program, and give a result that the analyses, charts and reports accept.

        Its status and bounds refer to the auctions that meet the added constraints, and those bounds rest on HiGHS.
        With a constraint that is not linear, the bound is the scenario's own.
        `details["added constraints"]` counts the constraints.

        Args:
            solver: The name of an installed CVXPY solver. The default is HiGHS.

        Returns:
            The best auction that meets the constraints, verified, with its guarantee and the bound.

        Raises:
            InputError: If no truthful auction meets the constraints, or the solver is not installed.
            SolverError: If the solver fails, or cannot take an added constraint.

        Examples:
            >>> import robauction
            >>> program = robauction.program(robauction.Scenario([1, 2], {"Even": [0.5, 0.5]}))
            >>> solution = program.subject_to(program.payment <= 1.2 * program.allocation).solution()
            >>> solution.status, round(solution.worst_case_revenue, 4), solution.details["added constraints"]
            ('optimal', 1.15, 1)
        """
        started, solver, scenario = time.perf_counter(), self._checked(solver), self.scenario.replace(form="any")
        mechanism, verification = self._solved(solver)
        notes = []
        if self._added:
            notes.append(
                f"This auction was chosen under {count(self._added, 'added constraint')}. The scenario's own "
                "optimum, without what was added, may be better."
            )
        is_exact = solver == backends.DEFAULT_SOLVER or self.problem.is_lp() or self.problem.is_mixed_integer()
        upper_bound, merit_bound = self._bounds(verification, self._statement.allowance if is_exact else math.inf)
        return Solution(
            scenario,
            mechanism,
            verification,
            upper_bound,
            dispatch.PROGRAM,
            time.perf_counter() - started,
            details={"solver": solver, "added constraints": self._added},
            notes=tuple(notes),
            merit_bound=merit_bound,
        )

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
        return self._verified()[0]

    @property
    def _added(self) -> int:
        return len(self.problem.constraints) - len(self._statement.problem.constraints)

    def _checked(self, solver: str | None) -> str:
        name = backends.DEFAULT_SOLVER if solver is None else solver
        return backends.checked_solver(name, self.problem.is_mixed_integer())

    def _confirm_optimum(self, solver: str) -> None:
        """With very large or small amounts, other solvers can call a poor answer optimal. So HiGHS solves it too."""
        if solver == backends.DEFAULT_SOLVER or not self.problem.is_lp():
            return
        found = {variable: variable.value for variable in self.problem.variables()}
        second = cp.Problem(self.problem.objective, self._copied_constraints())
        backends.run(second)
        size = 1.0 if self.scenario.objective == "share" else self.scenario.scale
        if abs(second.value - self.problem.value) > AGREEMENT * size:
            raise backends.failure(solver, "its answer is not the optimum")
        for variable, value in found.items():
            variable.save_value(value)

    def _copied_constraints(self) -> list[cp.Constraint]:
        """For further solves, so that the program's own constraints keep the dual values of its optimum."""
        constraints = self.problem.constraints
        return [type(each)(*each.args) if isinstance(each, Inequality | Equality) else each for each in constraints]

    def _check_added_constraints(self) -> None:
        """The verifier does not know them, and a solver's own tolerance is too wide for very small amounts."""
        for each in self.problem.constraints[len(self._statement.problem.constraints) :]:
            size = max(float(np.abs(side.value).max(initial=0)) for side in each.args)
            if np.max(each.violation(), initial=0) > CONSTRAINT_TOLERANCE * max(size, min(self.scenario.scale, 1)):
                raise SolverError(
                    "The solver's answer breaks an added constraint. Count money in a unit that makes the values "
                    "closer to 1, or try another solver."
                )

    def _verified(self) -> tuple[Mechanism, Verification]:
        if self.revenue.value is None:
            raise InputError("The variables have no values yet. Solve the problem first.")
        mechanism = self._statement.read()
        verification = verify(self.scenario, mechanism)
        if failures := verification.failures:
            raise SolverError(f"The result fails the verifier ({listing(failures)}). Tighten the solver's tolerances.")
        return mechanism, verification

    def _solved(self, solver: str) -> tuple[Mechanism, Verification]:
        is_integer = self.problem.is_mixed_integer()
        try:
            backends.run(self.problem, math.inf, solver, **(SETTINGS if is_integer else {}))
        except backends.InfeasibleError:
            if self.scenario.requirements:
                dispatch.solve(self.scenario.replace(form="any"))  # names the requirement, if that is the cause
            if self._statement.tables is None:
                raise InputError(
                    f"No auction of this program meets its constraints. {self._statement.introduction}"
                ) from None
            raise InputError("No truthful auction meets the added constraints. Loosen one.") from None
        if not is_integer:
            self._confirm_optimum(solver)
            self._break_ties(solver)
        self._check_added_constraints()
        return self._verified()

    def _break_ties(self, solver: str) -> None:
        """Among the optima, move to one with the best mean revenue, and then to the plainest of those.

        If rounding defeats a step, the variables keep the optimum that they had.
        """
        objective, untidiness = self.problem.objective, self._statement.untidiness
        gain = objective.expr if isinstance(objective, cp.Maximize) else -objective.expr
        held = self._copied_constraints()
        for later in (cp.mean(self.revenue) / self.scenario.scale, None if untidiness is None else -untidiness):
            if later is None:
                break
            held.append(gain >= gain.value - TIE_SLACK * abs(gain.value))
            with contextlib.suppress(SolverError):
                backends.run(cp.Problem(cp.Maximize(later), held), math.inf, solver)
            gain = later

    def _bounds(self, verification: Verification, allowance: float) -> tuple[float, float | None]:
        """The solution's `upper_bound` and `merit_bound`, if an auction can beat the optimal value by `allowance`."""
        scenario, guarantee = self.scenario.replace(form="any"), verification.guarantee
        direction = -1 if scenario.objective == "regret" else 1
        best = float(self.problem.value) + direction * allowance
        if allowance:  # the bound without added constraints may be closer
            best = direction * min(direction * best, direction * dispatch.solve(scenario).objective_bound)
        if scenario.objective == "revenue":
            return max(best, guarantee.revenue), None
        market = Market.of(scenario)
        merit_bound = max(Aim(scenario.objective, market).merit_of(best), float(guarantee.merits[-1]))
        return max(float(market.ideal_revenue.min()), guarantee.revenue), merit_bound


def program(scenario: Scenario) -> Program:
    """Write out a scenario's optimisation program in CVXPY, so that you can add your own constraints.

    Under `neutral` this is the paper's linear program (1)–(6). Under `dominant` its constraints hold against every
    combination of rival bids. Under `averse` it is the mixed-integer program (28)–(33); with rebates, the big-M
    constant is known to be large enough only if you add no constraint. The program has the scenario's aim and
    requirements, and ranges over all truthful auctions, whatever the scenario's `form`.

    If there are too many combinations of bids to list, the program ranges over lotteries of ranking rules instead.
    It then has a `revenue`, but no `allocation` or `payment`.

    Args:
        scenario: The problem.

    Returns:
        The program, with its CVXPY problem and variables.

    Raises:
        InputError: If the scenario is continuous and requires the highest bid to win, which no table can ensure.
        TooLargeError: If even the program over lotteries is too large.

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
    if scenario.continuous and scenario.requirements.highest_wins:
        raise InputError(
            "A program rounds continuous bids, so it cannot ensure that the best bid wins. Set continuous to false, or "
            "remove highest_wins from the requirements."
        )
    stated = statement(scenario)
    return Program(scenario, stated.problem, stated)
