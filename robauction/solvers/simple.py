"""Solving for the best simple rule: a reserve, and a band if it adds enough."""

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from robauction.errors import InputError, SolverError, TooLargeError
from robauction.mechanisms.mixtures import worst_mixture
from robauction.mechanisms.price import NO_UPPER_END
from robauction.mechanisms.prior_sets import prior_set
from robauction.mechanisms.verification import verify
from robauction.problem import continuous
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.rules.mechanism import rule_mechanism
from robauction.rules.requirements import CHANCE_ROUNDING, form_obstacle, needs_price_cap, shortage_of_bidders
from robauction.rules.rule import Rule
from robauction.rules.search import GridRule, RuleSearch
from robauction.solvers import limits
from robauction.solvers.clock import Clock, ShouldStop
from robauction.solvers.kinds import kind_solver
from robauction.solvers.solution import ROUNDING, Ending, Solution, proves_optimal

METHOD = "simple rules"
# A band is harder to explain than a reserve, so it must add this share to the guarantee of the best reserve.
LEAST_BAND_GAIN = 0.01
# For continuous values, the finest amounts that are tried cut the range into at least this many steps. Rounder amounts
# are easier to announce, so they are preferred when they cost less than this share of the guarantee.
FINEST_STEPS, COST_OF_ROUNDNESS = 100, 0.001
# For continuous values, a gap up to this share needs no note.
CLOSE_BOUND = 0.01

Choice = Callable[[RuleSearch], GridRule | None]

LOOSE_BOUND = (
    "The exact optimum was not computed, so the bound is a rough one, and this rule may give up less than the gap "
    "suggests. To measure what it gives up, solve for the exact optimum."
)
_UNFINISHED = "The search ended early, so a better simple rule may exist. The guarantee of this rule is still proved."


def simple_solution(
    scenario: Scenario,
    time_limit: float = math.inf,
    should_stop: ShouldStop | None = None,
    least_band_gain: float = LEAST_BAND_GAIN,
) -> Solution:
    """The best rule of the scenario's form, verified. Its bound is the ideal revenue, which needs no solver.

    Only the search over mixtures can take long, so only that heeds `time_limit` and `should_stop`.
    """
    if refusal := limits.general_refusal(limits.Size.of(scenario)):
        raise TooLargeError(refusal)
    if own_solver := kind_solver(scenario):
        return own_solver.simple_solution(scenario, time_limit, should_stop)
    return best_rule(scenario, time_limit, should_stop, least_band_gain)


def best_rule(
    scenario: Scenario,
    time_limit: float = math.inf,
    should_stop: ShouldStop | None = None,
    least_band_gain: float = LEAST_BAND_GAIN,
) -> Solution:
    """`simple_solution` for identical bidders and a set of priors that is built on listed ones."""
    if shortage := shortage_of_bidders(scenario):
        raise InputError(shortage)
    search, may_have_band = _SimpleSearch(scenario, Clock(time_limit, should_stop)), _may_have_band(scenario)
    if not needs_price_cap(scenario):
        best = search.roundest(RuleSearch.best_reserve)
    elif may_have_band:
        best = search.roundest(RuleSearch.best_with_cap)
    else:
        remedy = "Raise the budget, or allow a band"
        if scenario.requirements.highest_wins:
            remedy = "Raise the budget, or stop requiring that the highest bid wins"
        raise InputError(f"{form_obstacle(scenario, 'reserve')} {remedy}.")
    assert best is not None  # the lowest reserve sells as much as any rule can, and is within the budget
    if may_have_band and not needs_price_cap(scenario):
        enough = best.merit + least_band_gain * abs(best.merit) + ROUNDING * scenario.scale
        best = search.roundest(lambda rules: rules.best_with_band(enough), enough) or best
    return search.solution(best.rule)


def _may_have_band(scenario: Scenario) -> bool:
    """With one bidder a band changes nothing."""
    has_one_unit = scenario.quantity == 1 < scenario.buyers
    return scenario.form != "reserve" and has_one_unit and not scenario.requirements.highest_wins


def with_bound_of(simple: Solution, exact: Solution) -> Solution:
    """The simple rule with the bound of the exact optimum, so that its gap is the cost of simplicity."""
    merit_bound = exact.merit_bound
    if merit_bound is not None:
        merit_bound = max(merit_bound, float(simple.guarantee.merits[-1]))
    notes = [note for note in simple.notes if note != LOOSE_BOUND]
    # A bound for continuous values always has some allowance in it.
    if exact.status != "optimal" and not (exact.scenario.continuous and exact.gap <= CLOSE_BOUND):
        notes.append("The exact optimum is not known precisely, so this rule may give up less than the gap suggests.")
    return replace(
        simple,
        upper_bound=max(min(exact.upper_bound, simple.upper_bound), simple.worst_case_revenue),
        merit_bound=merit_bound,
        details={**simple.details, "bound from": exact.method},
        notes=tuple(notes),
    )


class _Found(NamedTuple):
    merit: float
    rule: Rule


def _amounts_to_try(scenario: Scenario) -> tuple[Floats, Floats]:
    """Every amount that a rule may use, and the roundest of them, in increasing order."""
    finest = roundest = scenario.grid
    if scenario.continuous:
        roundest = continuous.round_amounts(scenario.grid)
        finest = continuous.with_amounts(roundest, continuous.round_amounts(scenario.grid, FINEST_STEPS))
    budget = scenario.requirements.budget
    if budget is None or budget > scenario.values[-1]:
        return finest, roundest
    return np.union1d(finest, budget), np.union1d(roundest, budget)


def _market_with(scenario: Scenario, values: Floats) -> Market:
    """The scenario's market, written on `values`, which are amounts of a sale and include the market's own."""
    market = Market.of(scenario)
    if market.continuous:
        market = continuous.market_on(market, values[values >= market.values[0]])
        market = continuous.cut_for_doubt(market, scenario.radius) if scenario.radius else market
    # A budget may be an amount that no bidder has as a value.
    unlisted = np.setdiff1d(values, market.values)
    places = np.searchsorted(market.values, unlisted)
    priors = np.insert(market.priors, places, 0, axis=1)
    return replace(market, values=np.insert(market.values, places, unlisted), priors=priors)


class _SimpleSearch:
    """`_rows` is the market whose priors a rule must do well under: the listed or shaded priors, and some mixtures."""

    def __init__(self, scenario: Scenario, clock: Clock) -> None:
        self._scenario, self._clock = scenario, clock
        self._amounts = _amounts_to_try(scenario)
        self._listed = Market.of(scenario)
        self._market = _market_with(scenario, self._as_sale(self._amounts[0]))
        self._rows = prior_set(scenario).starting_rows(self._market)
        self._aim = Aim(scenario.objective, self._listed)
        self._mixtures = np.eye(len(scenario.priors))
        self._ended: Ending = "finished"

    def roundest(self, choose: Choice, least: float = -math.inf) -> _Found | None:
        """The rule that `choose` picks, with as many of the roundest amounts as cost next to nothing."""
        finest, roundest = self._amounts
        best = self._best_on(finest, choose)
        if best is None or best.merit < least:
            return None
        least = max(least, best.merit - COST_OF_ROUNDNESS * abs(best.merit))
        used = np.array([best.rule.reserve, *np.ravel(best.rule.pools)])
        unround = np.setdiff1d(np.intersect1d(used, finest), roundest).tolist()
        for count in range(len(unround)):
            for kept in itertools.combinations(unround, count):
                rounder = self._best_on(np.union1d(roundest, kept), choose)
                if rounder and rounder.merit >= least:
                    return rounder
        return best

    def _best_on(self, amounts: Floats, choose: Choice) -> _Found | None:
        """With mixtures, we add the worst one for each pick, and choose again."""
        scenario, best = self._scenario, None
        places, required = np.searchsorted(self._market.values, self._as_sale(amounts)), scenario.requirements
        least_units = (required.sale_chance - CHANCE_ROUNDING) * scenario.quantity
        budget = math.inf if required.budget is None else required.budget
        while chosen := choose(RuleSearch(self._rows, self._aim, places, least_units, budget)):
            rule = self._rule(chosen, amounts)
            if not scenario.mixtures:
                return _Found(chosen.merit, rule)
            worst = worst_mixture(self._listed, rule_mechanism(rule, scenario).sale)
            if best is None or worst.floor > best.merit:
                best = _Found(worst.floor, rule)
            if proves_optimal(worst.revenue, chosen.merit, scenario.scale) or self._is_interrupted():
                break
            self._mixtures = np.vstack([self._mixtures, worst.weights])
            self._rows = self._market.mixed(self._mixtures)
        return best

    def solution(self, rule: Rule) -> Solution:
        scenario = self._scenario
        mechanism = rule_mechanism(rule, scenario)
        verification = verify(scenario, mechanism)
        if not verification.passed:
            raise SolverError(
                f"The simple rule failed the check of {verification.failures[0].lower()}. "
                "Remove values that are almost equal, and solve again."
            )
        # Averse buyers can be charged more than Myerson's revenue, but never more than the whole gain from trade.
        rows = self._rows_on_few_values()
        ceilings = rows.full_surplus if scenario.model == "averse" else rows.ideal_revenue
        guarantee = verification.guarantee
        if (budget := scenario.requirements.budget) is not None:  # no sale brings in more
            ceilings = np.minimum(ceilings, max(budget - scenario.seller_value, 0.0))
        merit_bound = max(float(self._aim.merits(ceilings).min()), float(guarantee.merits[-1]))
        solution = Solution(
            scenario,
            mechanism,
            verification,
            upper_bound=max(float(ceilings.min()), guarantee.revenue),
            method=METHOD,
            seconds=self._clock.seconds,
            ended=self._ended,
            merit_bound=None if scenario.objective == "revenue" else merit_bound,
            rule=rule,
        )
        if solution.status == "optimal":
            return solution
        return replace(solution, notes=(LOOSE_BOUND,) if self._ended == "finished" else (_UNFINISHED, LOOSE_BOUND))

    def _rows_on_few_values(self) -> Market:
        """The same priors as `_rows` without the amounts that were tried, which would only slow down ironing."""
        if self._scenario.mixtures:
            return self._listed.mixed(self._mixtures)
        return prior_set(self._scenario).starting_rows(_market_with(self._scenario, self._listed.values))

    def _as_sale(self, amounts: Floats) -> Floats:
        return amounts if self._scenario.side == "sell" else self._scenario.values[-1] - amounts[::-1]

    def _rule(self, chosen: GridRule, searched: Floats) -> Rule:
        """In a tender the market's values are the costs in reverse, so a band's ends change places."""
        scenario = self._scenario
        amounts = searched[:: scenario.sign].tolist()
        if chosen.reserve == len(amounts):
            return Rule(_never_trading_reserve(scenario), side=scenario.side)
        if chosen.band is None:
            return Rule(amounts[chosen.reserve], side=scenario.side)
        amounts.append(NO_UPPER_END)
        low, high = sorted(amounts[end] for end in chosen.band)
        return Rule(amounts[chosen.reserve], ((low, high),), scenario.side)

    def _is_interrupted(self) -> bool:
        self._ended = self._clock.interruption() or self._ended
        return self._ended != "finished"


def _never_trading_reserve(scenario: Scenario) -> float:
    """The least reserve that would be worth trading at, unless it is a budget that makes trading a loss."""
    is_out_of_reach = scenario.side == "buy" or scenario.own_value > scenario.values[-1]
    return scenario.own_value if is_out_of_reach else _beyond_every_value(scenario)


def _beyond_every_value(scenario: Scenario) -> float:
    """The first amount over the top value that has one significant digit."""
    unit = 10.0 ** math.floor(math.log10(scenario.scale))
    return float(f"{unit * (math.floor(scenario.scale / unit * (1 + 1e-9)) + 1):.2g}")
