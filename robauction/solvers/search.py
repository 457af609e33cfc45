"""The state of one solve: its clock, its best verified mechanism and its best bound.

Every method works through a `Search`. The method offers mechanisms and bounds as it finds them, and returns when
`over` is true. So all methods share the time limit, the way to stop, the progress report and the verifier.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from robauction.errors import SolverError
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.building import for_side
from robauction.mechanisms.lottery import Lottery, ranks_from_scores
from robauction.mechanisms.prior_sets import PriorSet, prior_set
from robauction.mechanisms.verification import TOLERANCE, Verification, verify
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.solvers.clock import Clock, ShouldStop
from robauction.solvers.solution import Ending, Milestone, Solution, proves_optimal

REPORT_INTERVAL = 0.1  # seconds
LONGEST_HISTORY = 400
TIE_BREAK_FAILED = (
    "The guarantee is proved to be the best possible. The solver then failed while choosing among the auctions with "
    "that guarantee, so another of them may earn more on average."
)


class Search(Clock):
    """Methods work on `market`, in which a tender is mirrored into a sale, and offer mechanisms for that market.

    `merit` and `bound` are amounts of money that `Aim` defines. When the aim is revenue, a merit is the revenue.
    `solver` is the CVXPY solver that the user named, if any.
    """

    def __init__(
        self,
        scenario: Scenario,
        method: str,
        time_limit: float = math.inf,
        on_progress: Callable[[Solution], None] | None = None,
        should_stop: ShouldStop | None = None,
        solver: str | None = None,
    ) -> None:
        super().__init__(time_limit, should_stop)
        self.scenario = scenario
        self.method, self.solver = method, solver
        # A budget usually needs other payments than Theorem 7's, but only those stay truthful between the values.
        self.keeps_theorem7 = False
        self.details: dict[str, Any] = {}  # must be fit for JSON
        self.notes: list[str] = []
        self.prior_weights: Floats | None = None
        self.merit = -math.inf
        self.bound = math.inf
        self.mechanism: Mechanism | None = None
        self._merits: WeakKeyDictionary[Mechanism, Floats] = WeakKeyDictionary()
        self._verified: WeakKeyDictionary[Mechanism, Verification] = WeakKeyDictionary()
        self._on_progress = on_progress
        self._history: list[Milestone] = []
        self._reported_at = -math.inf
        self._unreported = False
        self.ceilings = ceilings = self._first_ceilings()
        self._row_origins = np.eye(len(ceilings))
        lowest = self._row_origins[ceilings.argmin()]
        self.tighten(float(ceilings.min()), None if scenario.model == "averse" else lowest)

    def _first_ceilings(self) -> Floats:
        """An upper bound on each row's merit. Averse buyers can be charged more than the ideal revenue."""
        return self.aim.merits(self.rows.full_surplus if self.scenario.model == "averse" else self.rows.ideal_revenue)

    @cached_property
    def market(self) -> Market:
        return Market.of(self.scenario)

    @cached_property
    def prior_set(self) -> PriorSet:
        return prior_set(self.scenario)

    @cached_property
    def aim(self) -> Aim:
        return Aim(self.scenario.objective, self.market)

    @cached_property
    def rows(self) -> Market:
        """The priors that a method must do well under. All are in the set, so a bound for them holds for the set."""
        return self.prior_set.starting_rows(self.market)

    def add_rows(self, more: Market, origins: Floats) -> None:
        """Add members of the set to `rows`. `origins` says how much each listed prior contributes to each of them."""
        rows = self.rows
        turnouts = None if rows.turnouts is None or more.turnouts is None else np.vstack([rows.turnouts, more.turnouts])
        self.rows = replace(rows, priors=np.vstack([rows.priors, more.priors]), turnouts=turnouts)
        self._row_origins = np.vstack([self._row_origins, origins])

    def weigh_rows(self, row_weights: Floats) -> None:
        """Report these dual weights on the first rows, as weights on the listed priors."""
        self.prior_weights = row_weights @ self._row_origins[: len(row_weights)]

    @property
    def proved(self) -> bool:
        return self.mechanism is not None and proves_optimal(self.merit, self.bound, self.scenario.scale)

    @property
    def interrupted(self) -> bool:
        """Whether time is up or the user asked to stop. Asking also sends any progress not yet reported."""
        self._report()
        return self.interruption() is not None

    @property
    def over(self) -> bool:
        return self.interrupted or self.proved

    def merits_of(self, mechanism: Mechanism) -> Floats:
        """Its merit under each listed prior and, if the set has other members, last its proved merit over them all."""
        if self.prior_set.has_unlisted_members:
            return self.verification_of(mechanism).guarantee.merits
        if mechanism not in self._merits:
            market = self.market
            revenue = mechanism.revenue(market.priors, market.seller_value, market.turnouts)
            self._merits[mechanism] = self.aim.merits(revenue)
        return self._merits[mechanism]

    def verification_of(self, mechanism: Mechanism) -> Verification:
        if mechanism not in self._verified:
            self._verified[mechanism] = verify(self.scenario, for_side(self.scenario, mechanism))
        return self._verified[mechanism]

    def offer(self, mechanism: Mechanism, give_up: float = 0.0) -> bool:
        """Keep the mechanism if it passes the verifier and guarantees more than the best so far.

        A method that prefers this mechanism for another reason (a tie-break) may `give_up` that much merit.
        """
        merit = float(self.merits_of(mechanism).min())
        if not merit > self.merit - give_up or not self.verification_of(mechanism).passed:
            return False
        if self.mechanism is None:
            self._reported_at = -math.inf
        self.mechanism, self.merit = mechanism, merit
        self._record()
        return True

    def tighten(self, bound: float, row_weights: Floats | None = None) -> None:
        """Record a proved upper bound on the optimum, with the dual weights on the rows that prove it."""
        if bound < self.bound:
            self.bound = float(bound)
            if row_weights is not None:
                self.weigh_rows(row_weights)
            self._record()

    def report_failure(self, failure: SolverError) -> None:
        """Raise the failure. If the optimum is already proved, only a tie-break is lost, so add a note instead."""
        if not self.proved:
            raise failure
        if TIE_BREAK_FAILED not in self.notes:
            self.notes.append(TIE_BREAK_FAILED)

    def result(self) -> Solution:
        return self._snapshot("finished" if self.proved else self.interruption() or "finished")

    def _record(self) -> None:
        if self.mechanism:
            if len(self._history) >= LONGEST_HISTORY:
                del self._history[1::2]
            figures = (self.aim.figure(merit) for merit in (self.merit, max(self.bound, self.merit)))
            self._history.append(Milestone(self.seconds, *figures))
        self._unreported = True
        self._report()

    def _report(self) -> None:
        is_due = self._unreported and self.seconds - self._reported_at >= REPORT_INTERVAL
        if self._on_progress and is_due and (self.mechanism or self._fallback):
            self._unreported, self._reported_at = False, self.seconds
            self._on_progress(self._snapshot("running"))

    @cached_property
    def _fallback(self) -> Mechanism | None:
        """A plain auction for a solve that has found nothing yet, or None if those all break a requirement."""
        market, count = self.market, len(self.market.values)
        no_reserve, a_draw, no_sale = np.arange(count), np.zeros(count, int), ranks_from_scores(market.values, count)
        others = [
            Lottery.single(market.values, market.buyers, ranks, market.quantity)
            for ranks in (no_reserve, a_draw, no_sale)
        ]
        candidates = [best_reserve_auction(self), *others]
        return next((each for each in candidates if self.verification_of(each).passed), None)

    def _snapshot(self, ended: Ending) -> Solution:
        scenario, mechanism = self.scenario, self.mechanism or self._fallback
        if mechanism is None and ended != "finished":
            raise SolverError(
                "The search ended before it found an auction that meets the requirements. Allow more time."
            )
        # A mechanism that is truthful only within the tolerance can earn a hair more than the true optimum.
        rounding = TOLERANCE * scenario.scale * (scenario.buyers + 1)
        if mechanism is None or self.merits_of(mechanism).min() > self.bound + rounding:
            raise SolverError(
                f"The {self.method} method lost numerical accuracy on this scenario. "
                "Try another method, or remove values that are almost equal or almost impossible."
            )
        verification, notes, weights = self.verification_of(mechanism), list(self.notes), self.prior_weights
        if self.mechanism is None:
            notes.append(f"The {self.method} method had found nothing yet, so this auction only sets a reserve.")
        bound = max(self.bound, float(verification.guarantee.merits.min()))
        is_revenue = scenario.objective == "revenue"
        return Solution(
            scenario=scenario,
            mechanism=for_side(scenario, mechanism),
            verification=verification,
            upper_bound=bound
            if is_revenue
            else max(float(self.market.ideal_revenue.min()), verification.guarantee.revenue),
            merit_bound=None if is_revenue else bound,
            method=self.method,
            seconds=self.seconds,
            ended=ended,
            prior_weights=None if weights is None else dict(zip(scenario.names, weights.tolist(), strict=True)),
            history=tuple(self._history),
            details=dict(self.details),
            notes=tuple(notes),
        )


def best_reserve_auction(search: Search) -> Lottery:
    """Highest bids win, with Theorem 7 payments and the reserve whose worst case is best. Truthful in every model."""
    rows = search.rows
    gain = rows.weights * rows.chance_by_value
    from_each_reserve = np.pad(np.cumsum(gain[:, ::-1], axis=1)[:, ::-1], ((0, 0), (0, 1)))
    reserve = int(search.aim.merits(from_each_reserve.T).min(axis=1).argmax())
    return Lottery.highest_bid_wins(rows.values, rows.buyers, reserve, rows.quantity)
