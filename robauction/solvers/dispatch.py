"""The one place that picks a method and starts it."""

import importlib
from collections.abc import Callable
from dataclasses import replace
from numbers import Real
from typing import NamedTuple

from robauction.errors import InputError, TooLargeError, excerpt
from robauction.problem import fields
from robauction.problem.profiles import multiset_count
from robauction.problem.scenario import Scenario
from robauction.solvers import limits, simple
from robauction.solvers.averse import limits as averse_limits
from robauction.solvers.kinds import Request, kind_solver
from robauction.solvers.search import Search
from robauction.solvers.solution import Solution

OnProgress = Callable[[Solution], None]
ShouldStop = Callable[[], bool]

DEFAULT_TIME_LIMIT = 60.0  # seconds

# The CVXPY program takes about 0.15 s up to these. A size is the cells of the allocation table times the priors.
QUICK_LP_CELLS, QUICK_LP_SIZE, QUICK_LP_BUYERS = 600, 4_000, 10
# Neutral scenarios with few bid profiles are solved faster profile by profile than in blocks.
MOST_PROFILES_TO_SIFT = 6_000
# Up to these, the other linear methods usually end within half a second, and no single step of theirs takes long.
QUICK_LOTTERY_VALUES, QUICK_LOTTERY_POOLS = 500, 5_000_000
QUICK_LISTING_SIZE, QUICK_LISTING_BIDS = 2_500_000, 10_000_000
QUICK_WIDER_POOLS, QUICK_WIDER_CELLS, QUICK_COEFFICIENTS = 1_000_000, 20_000, 200


class Method(NamedTuple):
    """`module` has a function `run(search) -> Solution`. It is imported on first use, because CVXPY is slow to load.

    `refusal(scenario, name)` says why a scenario is too large for the method, or gives None.
    A method that `is_wider` also takes the scenarios that go beyond the paper, through `wider.steps`.
    """

    module: str
    models: tuple[str, ...]
    description: str
    refusal: Callable[[Scenario, str], str | None] | None = None
    is_wider: bool = False


METHODS = {
    "lp": Method("linear.lp", ("neutral", "dominant"), "The paper's linear program", limits.refusal, True),
    "columns": Method("linear.column_generation", ("neutral",), "Column generation over bid profiles", limits.refusal),
    "sifting": Method(
        "linear.sifting",
        ("neutral", "dominant"),
        "The linear program over the bid profiles that matter",
        limits.refusal,
        True,
    ),
    "lottery": Method("linear.lottery", ("neutral", "dominant"), "A lottery over ranking rules", is_wider=True),
    "envelope": Method("averse.envelope", ("averse",), "Envelope relaxation with branching", averse_limits.refusal),
    "mip": Method("averse.mip", ("averse",), "The paper's mixed-integer program", averse_limits.refusal),
    "hybrid": Method("averse.hybrid", ("averse",), "The paper's Algorithm 2", averse_limits.refusal),
    "hybrid-bound": Method(
        "averse.hybrid_bound", ("averse",), "The upper-bound variant of Algorithm 2", averse_limits.refusal
    ),
}


def method_description(name: str) -> str:
    """A few words about a method. A step of `auto` that cannot be chosen by name is described by its name."""
    if name == simple.METHOD:
        return "A search through every simple rule"
    return METHODS[name].description if name in METHODS else name


def methods_for(model: str, wider: bool = False) -> list[str]:
    return [name for name, method in METHODS.items() if model in method.models and (method.is_wider or not wider)]


def choose_method(scenario: Scenario, method: str = "auto") -> str:
    """The method that `solve` will run. `auto` tries a lottery first, and stops there if that proves optimal.

    Raises `InputError`, before any memory is allocated, if the method does not apply or the scenario is too large.
    """
    if not isinstance(method, str) or method not in ("auto", *METHODS):
        raise InputError(f'method: "{excerpt(method)}" is unknown. {fields.suggestion(method, ["auto", *METHODS])}')
    if method not in (methods := ["auto", *methods_for(scenario.model, scenario.is_wider)]):
        usable = ", ".join(methods)
        raise InputError(f'method: "{method}" does not solve the {scenario.model} model. Use one of: {usable}.')
    size = limits.Size.of(scenario)
    refusal = limits.general_refusal(size)
    if not refusal and method != "auto" and (own_refusal := METHODS[method].refusal):
        refusal = own_refusal(scenario, method)
    if refusal:
        raise TooLargeError(refusal)
    return _default_method(scenario, size) if method == "auto" else method


def _default_method(scenario: Scenario, size: limits.Size) -> str:
    if scenario.model == "averse":
        return "lottery" if averse_limits.refusal(scenario, "envelope") else "envelope"
    if scenario.is_wider:
        return "sifting" if limits.fits_wider_listing(size) else "lottery"
    if _lp_is_quick(size):
        return "lp"
    if not limits.fits_listing(size):
        return "lottery"
    return "sifting" if scenario.model == "dominant" or size.profiles <= MOST_PROFILES_TO_SIFT else "columns"


def _lp_is_quick(size: limits.Size) -> bool:
    return size.buyers <= QUICK_LP_BUYERS and size.cells <= QUICK_LP_CELLS and size.cells * size.priors <= QUICK_LP_SIZE


def is_quick(scenario: Scenario, method: str = "auto") -> bool:
    """Whether a solve is likely to end in a fraction of a second, and is sure to heed a time limit that short.

    A solve that will be refused is quick.
    """
    if own_solver := kind_solver(scenario):
        return own_solver.is_quick(scenario)
    if scenario.form == "any":
        return _optimum_is_quick(scenario, method)
    size = limits.Size.of(scenario)
    rule_is_quick = size.values**2 * size.priors <= QUICK_LOTTERY_POOLS and _mixtures_are_quick(scenario)
    return rule_is_quick and (method == "auto" or _optimum_is_quick(scenario, method))


def _mixtures_are_quick(scenario: Scenario) -> bool:
    return not scenario.mixtures or multiset_count(len(scenario.priors), scenario.buyers) <= QUICK_COEFFICIENTS


def _optimum_is_quick(scenario: Scenario, method: str) -> bool:
    try:
        chosen = choose_method(scenario, method)
    except InputError:
        return True
    size = limits.Size.of(scenario)
    if scenario.is_wider:
        if not _mixtures_are_quick(scenario):
            return False
        pools_are_quick = size.values**2 * size.priors <= QUICK_WIDER_POOLS
        return pools_are_quick and (chosen == "lottery" or size.cells <= QUICK_WIDER_CELLS)
    if chosen == "lp":
        return _lp_is_quick(size)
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
        time_limit: The seconds after which the best verified auction so far is returned, with the bound so far.
        on_progress: A function that receives the best solution so far, whenever that improves.
        should_stop: A function that is called now and then. When it returns true, the solve ends as at the time
            limit.

    Returns:
        The verified auction, with its guarantee and the bound.

    Raises:
        InputError: If an argument is wrong, or the method does not suit the scenario.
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
    choose_method(scenario, method)  # refuses what is too large, before any work
    if scenario.form == "any":
        return _solve_exactly(scenario, method, time_limit, on_progress, should_stop)
    return _solve_simply(scenario, method, time_limit, on_progress, should_stop)


def _solve_simply(
    scenario: Scenario, method: str, time_limit: float, on_progress: OnProgress | None, should_stop: ShouldStop | None
) -> Solution:
    """Find the simple rule first. The exact optimum only tightens its bound, so `auto` skips a slow one."""
    found = simple.simple_solution(scenario, time_limit, should_stop)
    is_too_slow = method == "auto" and not is_quick(scenario.replace(form="any"), method)
    if found.status == "optimal" or found.ended != "finished" or is_too_slow:
        return found
    if on_progress:
        on_progress(replace(found, ended="running"))
    exact = _solve_exactly(scenario.replace(form="any"), method, max(time_limit - found.seconds, 0), None, should_stop)
    return replace(simple.with_bound_of(found, exact), seconds=found.seconds + exact.seconds, ended=exact.ended)


def _solve_exactly(
    scenario: Scenario, method: str, time_limit: float, on_progress: OnProgress | None, should_stop: ShouldStop | None
) -> Solution:
    if own_solver := kind_solver(scenario):
        return own_solver.optimum(scenario, Request(method, None, time_limit, on_progress, should_stop))
    chosen = choose_method(scenario, method)
    if scenario.is_wider:
        from robauction.solvers.wider import search, steps  # SciPy is slow to load

        return steps.run(search.WiderSearch(scenario, chosen, time_limit, on_progress, should_stop), method != "auto")
    # Loaded before the clock starts, also where `auto` will call it.
    module = importlib.import_module(f"robauction.solvers.{METHODS[chosen].module}")
    if method == "auto" and chosen != "envelope":
        name = "averse_fallback" if scenario.model == "averse" else "linear.auto"
        module = importlib.import_module(f"robauction.solvers.{name}")
    solution: Solution = module.run(Search(scenario, chosen, time_limit, on_progress, should_stop))
    return solution
