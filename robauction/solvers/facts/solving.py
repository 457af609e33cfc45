"""Solving a scenario with facts: try each kind of auction that suits them, and keep the one that is proved best."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from robauction.errors import InputError, SolverError, TooLargeError
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.facts.ladder import Knowledge, probabilities_of
from robauction.mechanisms.facts.random_reserve import drawn_reserves
from robauction.mechanisms.verification import verify
from robauction.problem.arrays import Floats
from robauction.problem.market import ideal_revenue
from robauction.problem.scenario import Scenario
from robauction.problem.virtual import chance_at_least, myerson_revenue
from robauction.rules.mechanism import rule_mechanism
from robauction.rules.rule import Rule
from robauction.solvers.clock import Clock, ShouldStop
from robauction.solvers.facts import candidates
from robauction.solvers.facts.advice import missing_fact
from robauction.solvers.kinds import Request
from robauction.solvers.simple import LEAST_BAND_GAIN, LOOSE_BOUND
from robauction.solvers.simple import METHOD as SIMPLE_METHOD
from robauction.solvers.solution import ROUNDING, Ending, Milestone, Solution

MOST_VALUES, MOST_BUYERS = 500, 1_000
QUICK_VALUES = 120

_NOT_PROVED = "The bound assumes that the prior is known, so it may be out of any auction's reach."


def is_quick(scenario: Scenario) -> bool:
    known = Knowledge.of(scenario)
    if len(known.values) > QUICK_VALUES:
        return False
    return scenario.form != "any" or (known.only_shares and not scenario.priors)


def simple_solution(scenario: Scenario, time_limit: float, should_stop: ShouldStop | None) -> Solution:
    search = _Search(scenario, Request(time_limit=time_limit, should_stop=should_stop))
    search.try_simple_rules()
    return search.result(LOOSE_BOUND)


def optimum(scenario: Scenario, request: Request) -> Solution:
    if request.method not in ("auto", "lp"):
        raise InputError(f'The method "{request.method}" needs listed priors. With facts, use "auto" or "lp".')
    search = _Search(scenario, request)
    search.try_simple_rules()
    search.try_programs()
    search.tighten_bound()
    return search.result(_NOT_PROVED)


@lru_cache(maxsize=64)  # while one fact is dragged, the market without it stays the same
def best_guarantee(scenario: Scenario) -> float:
    """What `solve` would guarantee in the scenario's own form, without the work of bounding it."""
    search = _Search(scenario, Request())
    search.try_simple_rules()
    if scenario.form == "any":
        search.try_programs()
    return search.best.worst_case_revenue


class _Search:
    def __init__(self, scenario: Scenario, request: Request) -> None:
        self._scenario, self._request, self._known = scenario, request, Knowledge.of(scenario)
        if len(self._known.values) > MOST_VALUES or scenario.buyers > MOST_BUYERS:
            raise TooLargeError(
                f"With facts, there can be at most {MOST_VALUES} values and {MOST_BUYERS:,} bidders. Use fewer, or "
                "make the values continuous."
            )
        self._clock = Clock(request.time_limit, request.should_stop)
        self._ended: Ending = "finished"
        self._bound = float(ideal_revenue(scenario).min()) if scenario.priors else np.inf
        self._history: list[Milestone] = []
        self.best: Solution

    def try_simple_rules(self) -> None:
        scenario = self._scenario
        best, method = candidates.best_reserve(scenario, self._is_over), SIMPLE_METHOD
        if scenario.form == "simple":
            banded = candidates.best_with_one_band(scenario)
            if banded and banded.guarantee > best.guarantee * (1 + LEAST_BAND_GAIN) + ROUNDING * scenario.scale:
                best = banded
        elif scenario.form == "any":
            for banded in (candidates.best_with_one_band(scenario), candidates.myerson_for_lowest_prior(scenario)):
                if banded and banded.guarantee > best.guarantee + ROUNDING * scenario.scale:
                    best, method = banded, "lowest prior"
        self._keep(self._verified(rule_mechanism(best.rule, scenario), method, best.rule))

    def try_programs(self) -> None:
        """A random reserve and, where it is small enough, a whole table."""
        is_asked_for = self._request.solver is not None or self._request.method == "lp"
        has_choice = len(candidates.reserve_choices(self._known)) > 0
        if not has_choice or (self.best.status == "optimal" and not is_asked_for):
            return
        import cvxpy as cp  # slow to load

        from robauction.solvers import backends
        from robauction.solvers.facts.reserve_program import reserve_statement
        from robauction.solvers.facts.table_program import hardest_prior, table_statement, table_suits

        programs = {"a linear program for a random reserve": reserve_statement}
        if table_suits(self._scenario):
            programs["a linear program with prices on the facts"] = table_statement
        for method, state in programs.items():
            if self._is_over():
                return
            stated = state(self._scenario)
            # A solver's tolerances suit an objective near 1, whatever the size of the amounts.
            aim = cp.Maximize(stated.problem.objective.expr / self._scenario.scale)
            if not backends.run(
                cp.Problem(aim, stated.problem.constraints), self._clock.remaining, self._request.solver
            ):
                self._ended = "time limit"
                return
            if state is table_statement and not self._scenario.continuous:
                self._bound_by(hardest_prior(self._scenario, stated))
            found = self._verified(stated.read(), "lp" if self._request.method == "lp" else method)
            # An auction that is harder to explain must add enough to be noticed.
            enough = self.best.worst_case_revenue * (1 + candidates.LEAST_GAIN) + 1e-9 * self._scenario.scale
            if found.worst_case_revenue > enough:
                self._keep(self._as_rule_if_certain(found))
        self.best = replace(self.best, details={"solver": self._request.solver or backends.DEFAULT_SOLVER})

    def tighten_bound(self) -> None:
        if self.best.status == "optimal" or self._known.only_shares or self._is_over():
            return
        from robauction.solvers.facts.bound import least_ideal_revenue  # CVXPY is slow to load

        self._bound = min(self._bound, least_ideal_revenue(self._known, self._clock.remaining))
        self._keep(self.best)

    def result(self, note_on_gap: str) -> Solution:
        best = replace(self.best, seconds=self._clock.seconds, ended=self._ended)
        notes = [missing_fact(self._scenario, best.worst_case_revenue), best.status != "optimal" and note_on_gap]
        return replace(best, notes=tuple(note for note in notes if note))

    def _verified(self, mechanism: Mechanism, method: str, rule: Rule | None = None) -> Solution:
        verification = verify(self._scenario, mechanism)
        if not verification.passed:
            raise SolverError(
                f"The auction failed the check of {verification.failures[0].lower()}. "
                "Remove values that are almost equal, or try another solver."
            )
        # Any prior that meets the facts gives a bound, and a worst prior gives a good one at no cost.
        guarantee, known = verification.guarantee, self._known
        if not guarantee.worst_weights.any():
            gains = known.gain(np.array(guarantee.worst_values or known.values))[:: known.sign]
            prior = np.array([guarantee.worst.probabilities])[:, :: known.sign]
            self._bound = min(self._bound, float(myerson_revenue(gains, prior, known.buyers)[0]))
        return Solution(self._scenario, mechanism, verification, self._bound, method, self._clock.seconds, rule=rule)

    def _bound_by(self, prior: Floats | None) -> None:
        """A solver suggested this prior on the listed values, so it is first made to meet the facts exactly."""
        if prior is None:
            return
        ladder = self._known.ladder()
        checked = probabilities_of(ladder.nearest(chance_at_least(prior)))
        self._bound = min(self._bound, float(myerson_revenue(ladder.gains, checked[None], self._known.buyers)[0]))
        self._keep(self.best)

    def _as_rule_if_certain(self, found: Solution) -> Solution:
        drawn = drawn_reserves(found.mechanism)
        if len(drawn) != 1:
            return found
        rule = Rule(drawn[0][1], side=self._scenario.side)
        return self._verified(rule_mechanism(rule, self._scenario), found.method, rule)

    def _keep(self, solution: Solution) -> None:
        bound = max(self._bound, solution.worst_case_revenue)
        self._history.append(Milestone(self._clock.seconds, solution.worst_case_revenue, bound))
        self.best = replace(solution, upper_bound=bound, history=tuple(self._history))
        if self._request.on_progress:
            self._request.on_progress(replace(self.best, ended="running"))

    def _is_over(self) -> bool:
        self._ended = self._clock.interruption() or self._ended
        return self._ended != "finished"
