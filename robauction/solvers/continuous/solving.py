"""The best auction for continuous values: the better of a table on split steps and a simple rule, with a bound.

Tables grow quickly with the bidders. Where they cannot reach the steps that we want, they give the bound on coarser
steps, and a lottery over ranking rules tries the finer ones.
"""

from dataclasses import replace
from functools import lru_cache

from robauction.errors import SolverError
from robauction.mechanisms.prior_sets import prior_set
from robauction.mechanisms.verification import verify
from robauction.problem import continuous
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.solvers import dispatch, limits, simple
from robauction.solvers.clock import Clock, ShouldStop
from robauction.solvers.continuous.allowance import SplitSteps, finer_and_finer
from robauction.solvers.kinds import Request
from robauction.solvers.solution import Milestone, Solution
from robauction.words.vocabulary import vocabulary

# A simple rule that is this close to its rough bound leaves nothing worth finding.
NEGLIGIBLE_GAP = 1e-4
# Steps are split only while the table has few enough cells to be found in under a second. More are allowed while the
# allowance is still over the share `LOOSE`.
USUAL_CELLS, MOST_CELLS, LOOSE = 16_000, 60_000, 0.009
# The same for a set of priors that needs many solves, and for the harder programs.
CELLS_WHEN_SLOW, CELLS_WITH_REQUIREMENTS, CELLS_WITH_BUDGET = 5_000, 2_500, 400


def simple_solution(scenario: Scenario, time_limit: float, should_stop: ShouldStop | None) -> Solution:
    return simple.best_rule(scenario, time_limit, should_stop)


def is_quick(scenario: Scenario) -> bool:
    if scenario.form != "any":
        return dispatch.is_quick(continuous.split(scenario))
    return dispatch.listed_is_quick(on_split_steps(scenario))


@lru_cache(maxsize=8)  # a page asks several times whether one scenario is quick
def on_split_steps(scenario: Scenario) -> Scenario:
    """The scenario whose optimum gives the table and the bound."""
    return _on_steps(scenario, _for_tables(scenario, finer_and_finer(scenario)).values)


def optimum(scenario: Scenario, request: Request) -> Solution:
    best = _Best(scenario, request)
    is_automatic = request.method == "auto" and not request.solver
    if best.is_interrupted or (is_automatic and _leaves_nothing_to_find(best.solution)):
        return best.result()
    splits = finer_and_finer(scenario)
    finest = splits[-1]
    chosen = finest if request.method == "lottery" else _for_tables(scenario, splits)
    best.search(chosen, request.method)
    suits_lottery = scenario.requirements.budget is None and not scenario.requirements.highest_wins
    if is_automatic and chosen is not finest and suits_lottery and not best.is_interrupted:
        best.search(finest, "lottery")
    return best.result()


def _leaves_nothing_to_find(rule: Solution) -> bool:
    """A regret can be a tiny share of the revenue, and still be several times the least regret."""
    return rule.status == "optimal" if rule.scenario.objective == "regret" else rule.gap <= NEGLIGIBLE_GAP


def _for_tables(scenario: Scenario, splits: list[SplitSteps]) -> SplitSteps:
    """The finest split on which a table is found quickly. With many bidders there is none, so the finest of all."""
    if scenario.requirements:
        usual = most = CELLS_WITH_REQUIREMENTS if scenario.requirements.budget is None else CELLS_WITH_BUDGET
    elif prior_set(scenario).has_unlisted_members:
        usual = most = CELLS_WHEN_SLOW
    else:
        usual, most = USUAL_CELLS, MOST_CELLS
    size, chosen = limits.Size.of(scenario), splits[0]
    for finer in splits[1:]:
        if size._replace(values=len(finer.values)).cells <= (most if chosen.looseness > LOOSE else usual):
            chosen = finer
    return chosen if limits.fits_listing(size) else splits[-1]


def _on_steps(scenario: Scenario, values: Floats) -> Scenario:
    """Regret and share are measured from the ideal for real values, so for them the scenario stays continuous."""
    if scenario.objective == "revenue":
        return continuous.split(scenario, values)
    return continuous.refined(scenario, values)


class _Best:
    """The best auction and the best bound so far. It starts from the best simple rule, so it is never below that."""

    def __init__(self, scenario: Scenario, request: Request) -> None:
        self._clock = Clock(request.time_limit, request.should_stop)
        self._scenario, self._request = scenario, request
        self._aim = Aim(scenario.objective, Market.of(scenario))
        rule = simple.best_rule(scenario.replace(form="simple"), request.time_limit, request.should_stop)
        self.solution = replace(rule, scenario=scenario, notes=())

    @property
    def is_interrupted(self) -> bool:
        return self.solution.ended != "finished"

    def result(self) -> Solution:
        found = self.solution
        notes = () if self.is_interrupted or found.gap <= simple.CLOSE_BOUND else (_why_there_is_a_gap(self._scenario),)
        return replace(found, seconds=self._clock.seconds, notes=notes)

    def search(self, split: SplitSteps, method: str) -> None:
        """Solve on these steps, and keep whatever is better."""
        scenario, values, extra = self._scenario, split.values, split.allowance
        required = scenario.requirements
        self._report()
        if required.budget is None and not required.highest_wins:
            self._solve(_on_steps(scenario, values), method, extra, is_candidate=True)
            return
        # This table gives only the bound. Its free payments could pay a bidder just under a step to overbid, and
        # rounding lets a lower bid beat a higher one.
        self._solve(continuous.split(scenario, values), method, extra, is_candidate=False)
        # Theorem 7 never charges less than the lowest value.
        is_affordable = required.budget is not None and required.budget >= scenario.values[0]
        if is_affordable and not required.highest_wins and not self.is_interrupted:
            self._solve(_on_steps(scenario, values), method, None, is_candidate=True)

    def _solve(self, on_steps: Scenario, method: str, extra: float | None, is_candidate: bool) -> None:
        """Without an allowance, `extra`, the solve keeps to Theorem 7's payments, and its bound is not used."""

        def keep(found: Solution) -> None:
            if is_candidate:
                self._offer(found)
            if extra is not None:
                self._tighten(found, extra)
            self.solution = replace(self.solution, ended=found.ended)

        def on_progress(found: Solution) -> None:
            keep(found)
            self._report()

        request = self._request._replace(
            method=method,
            time_limit=self._clock.remaining,
            on_progress=self._request.on_progress and on_progress,
        )
        keep(dispatch.listed_optimum(on_steps, request, free_payments=extra is not None))

    def _offer(self, found: Solution) -> None:
        verification = verify(self._scenario, found.mechanism)
        if not verification.passed:
            raise SolverError(
                f"The auction on split steps failed the check of {verification.failures[0].lower()}. "
                "Choose a simple rule, or turn off continuous values."
            )
        if verification.guarantee.merits[-1] > self.solution.guarantee.merits[-1]:
            upper_bound = max(self.solution.upper_bound, verification.guarantee.revenue)
            self.solution = replace(
                self.solution, mechanism=found.mechanism, verification=verification, rule=None, upper_bound=upper_bound
            )

    def _tighten(self, found: Solution, extra: float) -> None:
        """The method and its details are those of the solve that gave the best bound, or else of the first solve."""
        best, aim = self.solution, self._aim
        on_steps = found.objective_bound
        if self._scenario.objective == "share" and not found.scenario.continuous:
            on_steps = max(on_steps, 0.0)  # the listed values have a lower ideal, which overstates a forced loss
        bound = max(aim.merit_of(on_steps) + extra, float(best.guarantee.merits[-1]))
        is_tighter = bound < aim.merit_of(best.objective_bound)
        if is_tighter:
            is_revenue = self._scenario.objective == "revenue"
            best = replace(best, upper_bound=bound) if is_revenue else replace(best, merit_bound=bound)
        if is_tighter or best.details.get("split values") in (None, len(found.scenario.values)):
            details = {**found.details, "split values": len(found.scenario.values), "allowance": extra}
            best = replace(best, method=found.method, details=details, prior_weights=found.prior_weights)
        milestone = Milestone(self._clock.seconds, best.objective_value, best.objective_bound)
        self.solution = replace(best, history=(*best.history, milestone))

    def _report(self) -> None:
        if self._request.on_progress:
            self._request.on_progress(replace(self.solution, ended="running", seconds=self._clock.seconds))


def _why_there_is_a_gap(scenario: Scenario) -> str:
    words = vocabulary(scenario)
    if scenario.requirements.highest_wins:
        return (
            f"A table of bids would let a {words.worse} bid beat a slightly {words.better} one, so only a "
            f"{words.reserve} alone is tried. The bound also covers other auctions."
        )
    return (
        f"The bound must allow for {words.values} that fall between the steps of the table. Finer steps would take too "
        "long to solve, so the best possible may be closer to this auction than the gap suggests."
    )
