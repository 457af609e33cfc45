"""The best auction for continuous values: the better of a table on split steps and a simple rule, with a bound."""

import time
from dataclasses import replace

from robauction.errors import SolverError
from robauction.mechanisms.verification import verify
from robauction.problem import continuous
from robauction.problem.aims import Aim
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.solvers import dispatch, simple
from robauction.solvers.continuous.allowance import allowance, split_values
from robauction.solvers.kinds import Request, ShouldStop
from robauction.solvers.solution import Solution

# A simple rule that is this close to its rough bound leaves nothing worth finding.
NEGLIGIBLE_GAP = 1e-4


def simple_solution(scenario: Scenario, time_limit: float, should_stop: ShouldStop | None) -> Solution:
    return simple.best_rule(scenario, time_limit, should_stop)


def is_quick(scenario: Scenario) -> bool:
    if scenario.form != "any":
        return dispatch.is_quick(continuous.split(scenario))
    return dispatch.is_quick(continuous.split(scenario, split_values(scenario, _rough_merit(scenario))))


def _rough_merit(scenario: Scenario) -> float:
    """About what the best auction will achieve, found without solving."""
    market = Market.of(scenario)
    return float(Aim(scenario.objective, market).merits(market.ideal_revenue).min())


def optimum(scenario: Scenario, request: Request) -> Solution:
    started = time.perf_counter()
    rule = simple.best_rule(scenario.replace(form="simple"), request.time_limit, request.should_stop)
    rule = replace(rule, scenario=scenario, notes=tuple(note for note in rule.notes if note != simple.LOOSE_BOUND))
    if rule.ended != "finished" or (rule.gap <= NEGLIGIBLE_GAP and request.method == "auto" and not request.solver):
        return rule
    values = split_values(scenario, _rough_merit(scenario))
    extra = allowance(scenario, values)

    def on_real_values(on_steps: Solution) -> Solution:
        return replace(_better_of(rule, on_steps, extra), seconds=time.perf_counter() - started)

    report = request.on_progress
    if report:
        report(replace(rule, ended="running"))
    found = dispatch.solve(
        continuous.split(scenario, values),
        request.method,
        time_limit=max(request.time_limit - rule.seconds, 1e-9),
        on_progress=report and (lambda so_far: report(on_real_values(so_far))),
        should_stop=request.should_stop,
    )
    return on_real_values(found)


def _better_of(rule: Solution, on_steps: Solution, extra: float) -> Solution:
    """`on_steps` was solved on split steps, and no auction for real values beats its bound by more than `extra`."""
    scenario = rule.scenario
    mechanism, verification, simple_rule = on_steps.mechanism, verify(scenario, on_steps.mechanism), None
    if not verification.passed:
        raise SolverError(f"The auction on split steps failed the check of {verification.failures[0].lower()}.")
    if verification.guarantee.merits[-1] <= rule.guarantee.merits[-1]:
        mechanism, verification, simple_rule = rule.mechanism, rule.verification, rule.rule
    guarantee = verification.guarantee
    if scenario.objective == "revenue":
        upper_bound, merit_bound = min(on_steps.upper_bound + extra, rule.upper_bound), None
    else:
        upper_bound, merit_bound = rule.upper_bound, rule.merit_bound
    return replace(
        on_steps,
        scenario=scenario,
        mechanism=mechanism,
        verification=verification,
        rule=simple_rule,
        upper_bound=max(upper_bound, guarantee.revenue),
        merit_bound=merit_bound,
        history=(),
        details={**on_steps.details, "split values": len(on_steps.scenario.values), "allowance": extra},
        notes=(),
    )
