"""The one place that picks a method and starts it."""

import importlib
from collections.abc import Callable
from dataclasses import replace
from numbers import Real
from typing import NamedTuple

from robauction.errors import InputError, TooLargeError, excerpt
from robauction.mechanisms.prior_sets import prior_set
from robauction.problem import fields
from robauction.problem.profiles import multiset_count
from robauction.problem.scenario import Scenario
from robauction.solvers import limits, simple
from robauction.solvers.averse import limits as averse_limits
from robauction.solvers.kinds import Request, kind_solver
from robauction.solvers.search import Search
from robauction.solvers.solution import Solution

DEFAULT_TIME_LIMIT = 60.0  # seconds
# The method of a solution from `Program.solution`.
PROGRAM = "program"

# Neutral scenarios with few bid profiles are solved faster profile by profile than in blocks.
MOST_PROFILES_TO_SIFT = 6_000
# Up to these, the other linear methods usually end within half a second, and no single step of theirs takes long.
QUICK_LOTTERY_VALUES, QUICK_LOTTERY_POOLS = 500, 5_000_000
QUICK_LISTING_SIZE, QUICK_LISTING_BIDS = 2_500_000, 10_000_000
QUICK_WIDER_POOLS, QUICK_WIDER_CELLS, QUICK_COEFFICIENTS = 1_000_000, 20_000, 200


class Method(NamedTuple):
    """`module` has a function `run(search) -> Solution`. It is imported on first use, because CVXPY is slow to load.

    `refusal(scenario, name)` says why a scenario is too large for the method, or gives None. A method that `is_wider`
    also takes the markets, aims and sets of priors that go beyond the paper. A method that `has_program` can state its
    program in CVXPY, so it takes requirements, and the user may choose its solver.
    """

    module: str
    models: tuple[str, ...]
    description: str
    refusal: Callable[[Scenario, str], str | None] | None = None
    is_wider: bool = False
    has_program: bool = False

    def accepts(self, scenario: Scenario) -> bool:
        if scenario.model not in self.models or (scenario.requirements and not self.has_program):
            return False
        return self.is_wider or not scenario.is_wider


_LINEAR = ("neutral", "dominant")
METHODS = {
    "lp": Method("linear.lp", _LINEAR, "The paper's linear program", limits.refusal, is_wider=True, has_program=True),
    "columns": Method("linear.column_generation", ("neutral",), "Column generation over bid profiles", limits.refusal),
    "sifting": Method(
        "linear.sifting", _LINEAR, "The linear program over the bid profiles that matter", limits.refusal, is_wider=True
    ),
    "lottery": Method(
        "linear.lottery", _LINEAR, "A lottery over ranking rules", limits.refusal, is_wider=True, has_program=True
    ),
    "envelope": Method("averse.envelope", ("averse",), "Envelope relaxation with branching", averse_limits.refusal),
    "mip": Method(
        "averse.mip", ("averse",), "The paper's mixed-integer program", averse_limits.refusal, has_program=True
    ),
    "hybrid": Method("averse.hybrid", ("averse",), "The paper's Algorithm 2", averse_limits.refusal),
    "hybrid-bound": Method(
        "averse.hybrid_bound", ("averse",), "The upper-bound variant of Algorithm 2", averse_limits.refusal
    ),
}


def method_description(name: str) -> str:
    """A few words about a method. A step of `auto` that cannot be chosen by name is described by its name."""
    if name == simple.METHOD:
        return "A search through every simple rule"
    if name == PROGRAM:
        return "The program in CVXPY"
    return METHODS[name].description if name in METHODS else name


def methods_for(scenario: Scenario) -> list[str]:
    return [name for name, method in METHODS.items() if method.accepts(scenario)]


def choose_method(scenario: Scenario, method: str = "auto", solver: str | None = None) -> str:
    """The method that `solve` will run, or the slowest that `auto` may need.

    Raises `InputError`, before any memory is allocated, if the method does not apply or the scenario is too large.
    """
    if not isinstance(method, str) or method not in ("auto", *METHODS):
        raise InputError(f'method: "{excerpt(method)}" is unknown. {fields.suggestion(method, ["auto", *METHODS])}')
    if method not in (methods := ["auto", *methods_for(scenario)]):
        what = "this scenario" if scenario.model in METHODS[method].models else f"the {scenario.model} model"
        raise InputError(f'method: "{method}" does not solve {what}. Use one of: {", ".join(methods)}.')
    size = limits.Size.of(scenario)
    if refusal := limits.general_refusal(size):
        raise TooLargeError(refusal)
    if solver is not None:
        method = _method_with_solver(scenario, method, size)
    if method == "auto":
        return _default_method(scenario, size)
    if (own_refusal := METHODS[method].refusal) and (refusal := own_refusal(scenario, method)):
        raise TooLargeError(refusal)
    return method


def _method_with_solver(scenario: Scenario, method: str, size: limits.Size) -> str:
    if method != "auto" and not METHODS[method].has_program:
        raise InputError(f'solver: the method "{method}" has a solver of its own. Leave out the solver or the method.')
    if method == "auto":
        method = "mip" if scenario.model == "averse" else "lp" if limits.fits_lp(size) else "lottery"
    if method == "lottery" and not limits.fits_ranking_program(size):
        remedy = limits.remedy(size, limits.fits_ranking_program)
        raise TooLargeError(f"This scenario is too large to state in CVXPY. Leave out the solver, or {remedy}.")
    return method


def _default_method(scenario: Scenario, size: limits.Size) -> str:
    if scenario.model == "averse":
        return "lottery" if averse_limits.refusal(scenario, "envelope") else "envelope"
    if scenario.requirements:
        return "lp" if limits.is_provable(size) else "lottery"
    # A set with unlisted priors needs dozens of solves, and only sifting can start each from the one before.
    if limits.lp_is_quick(scenario) and not prior_set(scenario).has_unlisted_members:
        return "lp"
    if not limits.fits_listing(size):
        return "lottery"
    return "sifting" if scenario.model == "dominant" or size.profiles <= MOST_PROFILES_TO_SIFT else "columns"


def is_quick(scenario: Scenario, method: str = "auto") -> bool:
    """Whether a solve is likely to end in a fraction of a second, and is sure to heed a time limit that short.

    A solve that will be refused is quick.
    """
    if own_solver := kind_solver(scenario):
        return own_solver.is_quick(scenario)
    if scenario.form == "any":
        return listed_is_quick(scenario, method)
    size = limits.Size.of(scenario)
    rule_is_quick = size.values**2 * size.priors <= QUICK_LOTTERY_POOLS and _mixtures_are_quick(scenario)
    return rule_is_quick and (method == "auto" or listed_is_quick(scenario, method))


def _mixtures_are_quick(scenario: Scenario) -> bool:
    return not scenario.mixtures or multiset_count(len(scenario.priors), scenario.buyers) <= QUICK_COEFFICIENTS


def listed_is_quick(scenario: Scenario, method: str = "auto") -> bool:
    """`is_quick` for `listed_optimum`."""
    try:
        chosen = choose_method(scenario, method)
    except InputError:
        return True
    size = limits.Size.of(scenario)
    if chosen == "lp" or scenario.requirements:
        return limits.lp_is_quick(scenario) and not prior_set(scenario).has_unlisted_members
    if scenario.is_wider:
        if not _mixtures_are_quick(scenario):
            return False
        pools_are_quick = size.values**2 * size.priors <= QUICK_WIDER_POOLS
        return pools_are_quick and (chosen == "lottery" or size.cells <= QUICK_WIDER_CELLS)
    if chosen not in ("columns", "sifting", "lottery"):
        return chosen == "envelope" and averse_limits.is_quick(scenario)
    lottery_is_quick = size.values <= QUICK_LOTTERY_VALUES and size.values**2 * size.priors <= QUICK_LOTTERY_POOLS
    if chosen == "lottery" or not lottery_is_quick:
        return lottery_is_quick
    return size.cells * size.priors <= QUICK_LISTING_SIZE and size.cells * size.buyers <= QUICK_LISTING_BIDS


def solve(
    scenario: Scenario,
    method: str = "auto",
    *,
    solver: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    on_progress: Callable[[Solution], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Solution:
    """Find the best auction of the scenario's form, and prove a bound on what any truthful auction could achieve.

    With the form "simple" or "reserve", the rule is found directly, and `method` only supplies the bound. In that case
    "auto" settles for a rough bound, and says so in a note, if the exact optimum would take more than a moment.

    Args:
        scenario: The problem.
        method: "auto", or the name of one method: lp, columns, sifting, lottery, envelope, mip, hybrid or
            hybrid-bound.
        solver: The name of an installed CVXPY solver, such as "CLARABEL". The scenario's program is then solved whole
            by that solver. By default, HiGHS solves it wherever that is quick, and other methods take the rest.
        time_limit: The seconds after which the best verified auction so far is returned, with the bound so far.
        on_progress: A function that receives the best solution so far, whenever that improves.
        should_stop: A function that is called now and then. When it returns true, the solve ends as at the time
            limit.

    Returns:
        The verified auction, with its guarantee and the bound.

    Raises:
        InputError: If an argument is wrong, the method or solver does not suit the scenario, or no auction meets
            the requirements.
        TooLargeError: If the scenario is too large for the method.
        SolverError: If a solver failed or lost accuracy.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> solution = robauction.solve(scenario)
        >>> solution.status, round(solution.worst_case_revenue, 2)
        ('optimal', 1.6)
        >>> robauction.solve(scenario.replace(form="simple")).rule.reserve
        2.0
    """
    if not isinstance(scenario, Scenario):
        raise InputError("solve needs a Scenario. Make one with robauction.Scenario(...) or robauction.load(path).")
    if isinstance(time_limit, bool) or not isinstance(time_limit, Real) or not time_limit > 0:
        raise InputError(f"time limit is {fields.shown(time_limit)}. Give a positive number of seconds.")
    for name, callback in (("on_progress", on_progress), ("should_stop", should_stop)):
        if callback is not None and not callable(callback):
            raise InputError(f"{name} cannot be called. Give a function, or leave it out.")
    if solver is not None:
        from robauction.solvers.backends import checked_solver  # CVXPY is slow to load

        solver = checked_solver(solver, integer=scenario.model == "averse")
    choose_method(scenario, method, solver)  # refuses what is too large, before any work
    request = Request(method, solver, time_limit, on_progress, should_stop)
    return _optimum(scenario, request) if scenario.form == "any" else _solve_simply(scenario, request)


def _solve_simply(scenario: Scenario, request: Request) -> Solution:
    """Find the simple rule first. The exact optimum only tightens its bound, so `auto` skips a slow one."""
    found = simple.simple_solution(scenario, request.time_limit, request.should_stop)
    is_too_slow = request.method == "auto" and not request.solver and not is_quick(scenario.replace(form="any"))
    if found.status == "optimal" or found.ended != "finished" or is_too_slow:
        return found
    if request.on_progress:
        request.on_progress(replace(found, ended="running"))
    remaining = max(request.time_limit - found.seconds, 0)
    exact = _optimum(scenario.replace(form="any"), request._replace(time_limit=remaining, on_progress=None))
    return replace(simple.with_bound_of(found, exact), seconds=found.seconds + exact.seconds, ended=exact.ended)


def _optimum(scenario: Scenario, request: Request) -> Solution:
    own_solver = kind_solver(scenario)
    return own_solver.optimum(scenario, request) if own_solver else listed_optimum(scenario, request)


def listed_optimum(scenario: Scenario, request: Request, free_payments: bool = True) -> Solution:
    """The best auction whose bids are the scenario's listed values.

    Without `free_payments`, it keeps to Theorem 7's payments even under a budget, and its bound is for such auctions.
    """
    return run_search(scenario, request, free_payments)[1]


def run_search(scenario: Scenario, request: Request, free_payments: bool = True) -> tuple[Search, Solution]:
    """`listed_optimum`, with the search as it ended."""
    chosen = choose_method(scenario, request.method, request.solver)
    # Loaded before the clock starts, also where `auto` will call it.
    module = importlib.import_module(f"robauction.solvers.{METHODS[chosen].module}")
    if request.method == "auto" and not request.solver and chosen != "envelope":
        name = "averse_fallback" if scenario.model == "averse" else "linear.auto"
        module = importlib.import_module(f"robauction.solvers.{name}")
    search = Search(scenario, chosen, request.time_limit, request.on_progress, request.should_stop, request.solver)
    search.keeps_theorem7 = not free_payments
    return search, module.run(search)
