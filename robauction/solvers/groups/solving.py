"""Solving a scenario with groups: a lottery over ranking rules, and then the linear program where that is small."""

from robauction.errors import TooLargeError
from robauction.problem import continuous
from robauction.problem.scenario import Scenario
from robauction.solvers.clock import ShouldStop
from robauction.solvers.groups.lottery import find_lottery
from robauction.solvers.groups.search import GroupSearch
from robauction.solvers.groups.simple import best_rule
from robauction.solvers.groups.sizes import (
    LARGEST_PROGRAM,
    QUICK_PROGRAM,
    USUAL_PROGRAM,
    allowance,
    fits_program,
    split_for_program,
    too_large,
)
from robauction.solvers.kinds import Request
from robauction.solvers.solution import Solution

# For two and three groups: continuous values are cut into at least this many steps for the lottery.
LOTTERY_STEPS = {2: 48, 3: 24}
# With continuous values, a gap under this share is not worth the linear program's time.
SMALL_GAP = 0.005
# Up to this many values times priors times bidders, the reserves and the lottery take a fraction of a second.
QUICK_RULE_SIZE, QUICK_LOTTERY_SIZE = 20_000, 200

_LOOSE_BOUND = (
    "There are too many combinations of bids to prove a closer bound. This bound is what you could achieve if you knew "
    "the hardest prior to be true, so the auction may be closer to the best than the gap suggests."
)


def simple_solution(scenario: Scenario, time_limit: float, should_stop: ShouldStop | None) -> Solution:
    return best_rule(scenario, time_limit, should_stop)


def is_quick(scenario: Scenario) -> bool:
    if scenario.form == "any" and scenario.continuous:
        return len(scenario.values) * len(scenario.priors) * scenario.buyers <= QUICK_LOTTERY_SIZE
    if scenario.form == "any":
        return fits_program(scenario, QUICK_PROGRAM)
    return len(scenario.values) * len(scenario.priors) * scenario.buyers <= QUICK_RULE_SIZE


def optimum(scenario: Scenario, request: Request) -> Solution:
    """Groups have no sifting of their own, so the method "sifting" does the same as "auto"."""
    asks_for_program = request.solver is not None or request.method == "lp"
    if asks_for_program and not fits_program(scenario, LARGEST_PROGRAM):
        raise TooLargeError(too_large(scenario, LARGEST_PROGRAM))
    search = GroupSearch(
        scenario, "lottery", request.time_limit, request.on_progress, request.should_stop, request.solver
    )
    if scenario.continuous:  # a simple rule does not round bids, so it can beat every table
        search.offer(search.simple.mechanism)
    if asks_for_program:
        _solve_program(search)
        return search.result()
    if not search.over:
        find_lottery(search, _split_for_lottery(scenario))
    if request.method == "lottery" or search.interrupted:
        return search.result()
    if _program_may_help(search):
        _solve_program(search)
    if _has_wide_gap(search) and search.bound == search.ceilings.min() and not search.interrupted:
        search.notes.append(_LOOSE_BOUND)
    return search.result()


def _split_for_lottery(scenario: Scenario) -> Scenario:
    if not scenario.continuous:
        return scenario
    return continuous.split(scenario, continuous.round_amounts(scenario.grid, LOTTERY_STEPS[len(scenario.groups)]))


def _has_wide_gap(search: GroupSearch) -> bool:
    return search.bound - search.merit > SMALL_GAP * search.bound


def _program_may_help(search: GroupSearch) -> bool:
    if not fits_program(search.scenario, USUAL_PROGRAM):
        return False
    if search.scenario.continuous:
        return _has_wide_gap(search)
    return not search.proved or fits_program(search.scenario, QUICK_PROGRAM)


def _solve_program(search: GroupSearch) -> None:
    # CVXPY is slow to load.
    from robauction.solvers.groups.program import GroupProgram
    from robauction.solvers.linear.tables import optimise

    on_steps = split_for_program(search.scenario)
    search.method, search.allowance = "lp", allowance(search.scenario, on_steps)
    if search.allowance:
        search.details |= {"split values": len(on_steps.values), "allowance": search.allowance}
    optimise(search, GroupProgram(search, on_steps))
