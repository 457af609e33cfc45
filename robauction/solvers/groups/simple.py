"""The best simple rule for groups: one reserve for all, or a reserve for each group if that adds enough."""

import math

import numpy as np

from robauction.errors import SolverError
from robauction.mechanisms.verification import verify
from robauction.problem import continuous
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats
from robauction.problem.market import GroupMarket
from robauction.problem.scenario import Scenario
from robauction.rules.groups.search import Reserves, ReserveSearch
from robauction.rules.mechanism import rule_mechanism
from robauction.rules.rule import Rule
from robauction.solvers import simple
from robauction.solvers.clock import Clock, ShouldStop
from robauction.solvers.solution import ROUNDING, Solution, proves_optimal

# Treating bidders differently has to be justified, so it must add this share to the guarantee of one reserve for all.
LEAST_GAIN = 0.01

_LATTICE = (
    "There are too many combinations of reserves to try them all, so the search narrowed down from a coarse choice. "
    "Other reserves might do slightly better. The guarantee of these reserves is still proved."
)


def best_rule(
    scenario: Scenario,
    time_limit: float = math.inf,
    should_stop: ShouldStop | None = None,
    least_gain: float = LEAST_GAIN,
) -> Solution:
    """The best rule of the scenario's form, verified. Its bound is the ideal revenue, which needs no solver."""
    clock = Clock(time_limit, should_stop)
    market = GroupMarket.of(scenario)
    aim = Aim(scenario.objective, market)
    amounts = _candidates(scenario)
    search = ReserveSearch(market, aim, amounts if scenario.side == "sell" else scenario.values[-1] - amounts)
    best, notes = search.best_for_all(), []
    if scenario.form != "reserve":
        for_each = search.best_for_each(best, lambda: clock.interruption() is not None)
        if for_each.merit >= best.merit + least_gain * abs(best.merit) + ROUNDING * scenario.scale:
            best = for_each
        notes += [] if search.tries_all else [_LATTICE]

    rule = _rule(scenario, amounts, best)
    mechanism = rule_mechanism(rule, scenario)
    verification = verify(scenario, mechanism)
    if not verification.passed:
        raise SolverError(
            f"The simple rule failed the check of {verification.failures[0].lower()}. "
            "Remove values that are almost equal, and solve again."
        )
    guarantee, ideal = verification.guarantee, market.ideal_revenue
    merit, merit_bound = float(guarantee.merits[-1]), float(aim.merits(ideal).min())
    return Solution(
        scenario,
        mechanism,
        verification,
        upper_bound=max(float(ideal.min()), guarantee.revenue),
        method=simple.METHOD,
        seconds=clock.seconds,
        ended=clock.interruption() or "finished",
        notes=() if proves_optimal(merit, merit_bound, scenario.scale) else (*notes, simple.LOOSE_BOUND),
        merit_bound=None if scenario.objective == "revenue" else max(merit_bound, merit),
        rule=rule,
    )


def _candidates(scenario: Scenario) -> Floats:
    """The amounts to try, from the mildest to the strictest. None of them trades at a loss."""
    amounts = continuous.round_amounts(scenario.grid) if scenario.continuous else scenario.grid
    worthwhile = amounts[scenario.sign * (amounts - scenario.own_value) >= 0][:: scenario.sign]
    return worthwhile if len(worthwhile) else np.array([scenario.own_value])


def _rule(scenario: Scenario, amounts: Floats, chosen: Reserves) -> Rule:
    reserves = amounts[chosen.places].tolist()
    if len(set(reserves)) == 1:
        return Rule(reserves[0], side=scenario.side)
    names = [group.name for group in scenario.groups]
    return Rule(side=scenario.side, group_reserves=dict(zip(names, reserves, strict=True)))
