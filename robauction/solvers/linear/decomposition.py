"""The loop that column generation and sifting share: solve a small part of the linear program, then enlarge it."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Protocol

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.problem.arrays import Floats, Indices
from robauction.solvers.linear import tie_breaking
from robauction.solvers.linear.master import Master, Mix
from robauction.solvers.linear.stall_detection import Effort
from robauction.solvers.search import Search
from robauction.solvers.solution import OPTIMALITY_GAP, ROUNDING

if TYPE_CHECKING:
    from robauction.solvers.linear.cells import Cells

# The gaps at which the guarantee and then the mean revenue count as found. While it is cheap, both are closed further.
GUARANTEE_GAP = OPTIMALITY_GAP / 2
MEAN_GAP = 1e-5
CHEAP_GAP, CHEAP_EFFORT = 1e-9, 0.1
# Verifying a table costs about this many passes over the cells, and may take a fifth of the effort.
PASSES_BETWEEN_OFFERS = 50
TIE_BREAK_EFFORT = 1.5
# The effort of each further step that a set with unlisted priors needs, and the most rounds of worst cases in one.
REFINING_EFFORT, MOST_ROUNDS = 0.4, 60
# A round of sifting frees at most this many profiles, or as many as are free already.
FIRST_BATCH = 600
# The more profiles, the less each earns. Sifting scales its objective up until about this many together earn 1.
PROFILES_PER_UNIT = 30


class TableSolver(Protocol):
    """A way to solve the linear program for the priors in `search.rows`: in parts, or whole.

    `base_guarantee` is what it achieves before any solve, if it starts from a mechanism.
    """

    effort: Effort
    base_guarantee: float | None

    def close_gap(self, gap: float, offering: bool = False) -> Mix | None:
        """Maximise the guarantee, and tighten the search's bound. None if the search was interrupted first."""

    def mechanism(self, mix: Mix) -> Mechanism: ...

    def break_ties(self, guarantee: float) -> None: ...


class CoveringSolver(TableSolver, Protocol):
    """A solver that can take more priors as it goes. Its bounds reach the search while `proves_bounds` is true."""

    cells: "Cells"
    proves_bounds: bool

    def cover(self, gains: Floats) -> None:
        """Cover more priors, given what a share in each cell earns under each. Only for the revenue objective."""

    def shares(self, mix: Mix) -> Floats: ...


def profiles_to_free(shortfall: Floats, negligible: float, is_free: np.ndarray) -> Indices:
    """Sifting's next batch: the fixed profiles in which the base mechanism falls furthest short of the best."""
    wanted = np.flatnonzero((shortfall > negligible) & ~is_free)
    batch = max(FIRST_BATCH, int(is_free.sum()))
    return np.sort(wanted[np.argsort(-shortfall[wanted], kind="stable")[:batch]])


class MasterLoop(ABC):
    """A master program over part of the linear program, which grows until its optimum is that of the whole.

    `bound` is an upper bound on the master's present objective over all mechanisms. It is passed on to the search for
    as long as `proves_bounds` is true. `pass_effort` is the effort of one pass over all the cells.
    """

    def __init__(
        self, search: Search, base_revenue: Floats, effort: Effort, pass_effort: float, magnify: float = 1.0
    ) -> None:
        self.search, self.effort, self.pass_effort = search, effort, pass_effort
        self.master = Master(search, base_revenue, effort, magnify)
        self.base_guarantee: float | None = float(base_revenue.min())
        # With unlisted priors, this program is solved again for each worst case, and its tables are slow to verify.
        self._is_whole_problem = not search.prior_set.has_unlisted_members
        self.proves_bounds = True
        self.bound = search.bound if self._is_whole_problem else np.inf
        self.rounds = 0
        self.converged = False

    @abstractmethod
    def add_broken_rows(self, mix: Mix) -> bool:
        """Add the monotonicity rows that the mix breaks, and say whether there were any."""

    @abstractmethod
    def add_columns(self, mix: Mix) -> bool:
        """Tighten `bound` with the mix's prices, add columns that would improve it, and say whether there were any."""

    @abstractmethod
    def mechanism(self, mix: Mix) -> Mechanism: ...

    def tighten(self, prior_prices: Floats, worth: float) -> float:
        """Record and return the bound that follows if no table is worth more than `worth` at some prices."""
        if self.master.guarantee is not None:
            worth -= self.master.guarantee * (float(prior_prices.sum()) - 1)
        elif self.proves_bounds:
            self.search.tighten(worth, prior_prices)
        self.bound = min(self.bound, worth)
        return worth

    def hold_guarantee(self, guarantee: float) -> None:
        self.master.hold_guarantee(guarantee)
        self.bound = float("inf")

    def break_ties(self, guarantee: float) -> None:
        """Offer the table with the best mean that keeps the guarantee."""
        if tie_breaking.is_settled(self.search):
            return
        self.hold_guarantee(guarantee)
        self.effort.renew(budget=TIE_BREAK_EFFORT if self._is_whole_problem else REFINING_EFFORT)
        if mix := self.close_gap(MEAN_GAP):
            tie_breaking.offer_if_better(self.search, self.mechanism(mix))
        if not self.converged:
            tie_breaking.note_unfinished(self.search)

    def close_gap(self, gap: float, offering: bool = False) -> Mix | None:
        """Grow the master until it is within `gap` of the bound or must stop. Returns the last truthful mix."""
        mix, effort, self.converged = None, self.effort, False
        started = offered = effort.spent
        while latest := self.master.solve():
            if self.add_broken_rows(latest):
                continue
            mix = latest
            self.rounds += 1
            wanted = CHEAP_GAP if self._is_whole_problem and effort.spent - started < CHEAP_EFFORT else gap
            if self._within(mix, wanted) or not self.add_columns(mix) or self._within(mix, wanted):
                self.converged = True
                break
            effort.note(self.master.value(mix), self.bound)
            if (
                offering
                and self._is_whole_problem
                and effort.spent - offered > max(PASSES_BETWEEN_OFFERS * self.pass_effort, 0.2)
            ):
                offered = effort.spent
                tie_breaking.offer_if_better(self.search, self.mechanism(mix))
        self.converged |= mix is not None and self._within(mix, gap)
        self.search.details["rounds"] = self.rounds
        return mix

    def _within(self, mix: Mix, gap: float) -> bool:
        value = self.master.value(mix)
        return self.bound - value <= gap * value + ROUNDING / 10 * self.search.scenario.scale
