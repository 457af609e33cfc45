"""The one place that hands a CVXPY problem to a solver and reads its status."""

import math
import time
from functools import cache
from typing import Any

import cvxpy as cp
from cvxpy.reductions.solvers.defines import INSTALLED_MI_SOLVERS

from robauction import highs_instance
from robauction.errors import InputError, SolverError, excerpt
from robauction.problem import fields
from robauction.problem.arrays import Floats

DEFAULT_SOLVER = "HIGHS"
LARGEST_COST = 1e6

# The verifier allows errors of 2e-7, which is less than most solvers leave by default.
# Clarabel's other way to factorise is three times slower on our programs.
_ACCURACY: dict[str, dict[str, Any]] = {
    "HIGHS": highs_instance.OPTIONS,
    "CLARABEL": {"tol_feas": 1e-10, "tol_gap_abs": 1e-10, "tol_gap_rel": 1e-10, "direct_solve_method": "qdldl"},
    "SCIPY": {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9},
    "SCS": {"eps_abs": 1e-9, "eps_rel": 1e-9},
    "OSQP": {"eps_abs": 1e-9, "eps_rel": 1e-9, "max_iter": 100_000},
    "GUROBI": {"FeasibilityTol": 1e-9, "OptimalityTol": 1e-9, "IntFeasTol": 1e-8, "MIPGap": 1e-7},
}
_INTEGER_ACCURACY: dict[str, dict[str, Any]] = {"SCIPY": {"mip_rel_gap": 1e-7}}
_TIME_LIMIT_OPTION = {
    "HIGHS": "time_limit",
    "CLARABEL": "time_limit",
    "SCIPY": "time_limit",
    "SCS": "time_limit_secs",
    "OSQP": "time_limit",
    "GUROBI": "TimeLimit",
}


class InfeasibleError(SolverError):
    """The solver found that nothing meets the constraints. Callers that expect this say which one to loosen."""


@cache
def installed_solvers(integer: bool = False) -> tuple[str, ...]:
    """The solvers that can take a linear program or, if `integer`, a mixed-integer one. The default comes first."""
    names = INSTALLED_MI_SOLVERS if integer else cp.installed_solvers()
    return tuple(sorted(set(names), key=lambda name: (name != DEFAULT_SOLVER, name)))


def checked_solver(solver: object, integer: bool = False) -> str:
    """The solver's name as CVXPY spells it. Raises `InputError` unless it is installed and suits the program."""
    name, suitable = solver.strip().upper() if isinstance(solver, str) else None, installed_solvers(integer)
    if name in suitable:
        return str(name)
    if name in installed_solvers():
        raise InputError(f"solver: {name} cannot solve a mixed-integer program. Use one of: {', '.join(suitable)}.")
    raise InputError(
        f'solver: "{excerpt(solver)}" is not an installed CVXPY solver. {fields.suggestion(name, list(suitable))}'
    )


def run(problem: cp.Problem, seconds: float = math.inf, solver: str | None = None, **highs_options: Any) -> bool:
    """Solve within `seconds`. Returns True at an optimum, and False if time ran out.

    Any other ending raises `SolverError`, which is an `InfeasibleError` if nothing meets the constraints.
    An optimum that the solver calls inaccurate is accepted, so check the auction and the bound that come from it.
    """
    solver = solver or DEFAULT_SOLVER
    deadline = time.perf_counter() + seconds
    # These are the steps of `problem.solve`, which would count no time for compiling, and warn when time runs out.
    try:
        data, chain, inverse_data = problem.get_problem_data(solver, solver_opts={})
    except cp.SolverError as error:
        raise SolverError(
            f"The solver {solver} cannot take this program. If you added a constraint that is not linear, choose a "
            'solver that takes it, such as "CLARABEL".'
        ) from error
    try:
        if (left := deadline - time.perf_counter()) <= 0:
            return False
        options = _options(solver, problem.is_mixed_integer(), left, highs_options)
        if solver == "HIGHS":
            options["highs_options"] |= _objective_scaling(data[cp.settings.C])
        with highs_instance.own_thread_pool():
            answer = chain.solve_via_data(problem, data, False, False, options)
        solution = chain.invert(answer, inverse_data)
    except (cp.SolverError, ValueError) as error:
        raise failure(solver, str(error)) from error
    status = solution.status
    if status != cp.OPTIMAL and math.isfinite(seconds) and _ran_out_of_time(solver, status, deadline):
        return False
    if status in (cp.INFEASIBLE, cp.INFEASIBLE_INACCURATE, cp.settings.INFEASIBLE_OR_UNBOUNDED):
        raise InfeasibleError(str(failure(solver, "infeasible")))
    if status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
        raise failure(solver, "too many iterations" if status == cp.USER_LIMIT else status.lower().replace("_", " "))
    problem.unpack(solution)
    return True


def failure(solver: str, reason: str) -> SolverError:
    if solver == DEFAULT_SOLVER:
        return highs_instance.failure(reason)
    return SolverError(f"The solver {solver} failed on this program ({reason}). Try the default solver, HIGHS.")


def _options(solver: str, is_integer: bool, seconds: float, highs_options: dict[str, Any]) -> dict[str, Any]:
    options = dict(
        _INTEGER_ACCURACY[solver] if is_integer and solver in _INTEGER_ACCURACY else _ACCURACY.get(solver, {})
    )
    if math.isfinite(seconds) and solver in _TIME_LIMIT_OPTION:
        options[_TIME_LIMIT_OPTION[solver]] = seconds
    if solver == "HIGHS":
        return {"highs_options": options | highs_options}
    return {"scipy_options": options | {"method": "highs"}} if solver == "SCIPY" else options


def _objective_scaling(costs: Floats) -> dict[str, int]:
    """HiGHS can fail on very large costs. It scales them by this power of two, and scales its answer back."""
    largest = float(abs(costs).max(initial=0))
    return {"user_objective_scale": -math.ceil(math.log2(largest))} if largest > LARGEST_COST else {}


def _ran_out_of_time(solver: str, status: str, deadline: float) -> bool:
    """HiGHS is given no limit but time. Other solvers report a time-out in many ways, so we look at the clock."""
    return status == cp.USER_LIMIT if solver == DEFAULT_SOLVER else time.perf_counter() >= deadline
