"""The state of one solve with groups."""

from dataclasses import replace
from functools import cached_property

from robauction.mechanisms.base import Mechanism
from robauction.problem.arrays import Floats
from robauction.solvers.groups.simple import best_rule
from robauction.solvers.search import Search
from robauction.solvers.solution import Ending, Solution


class GroupSearch(Search):
    """Mechanisms are offered in the scenario's own terms. With continuous values, each may have steps of its own."""

    # What a bound that was proved on split steps must be raised by, to hold for real values.
    allowance = 0.0

    def merits_of(self, mechanism: Mechanism) -> Floats:
        if mechanism not in self._merits:
            self._merits[mechanism] = self.aim.merits(mechanism.expected(self.scenario).revenue)
        return self._merits[mechanism]

    def tighten(self, bound: float, row_weights: Floats | None = None) -> None:
        super().tighten(bound + self.allowance, row_weights)

    @cached_property
    def simple(self) -> Solution:
        """The best reserves, however little a reserve for each group adds."""
        return best_rule(self.scenario.replace(form="simple"), self.remaining, self._should_stop, least_gain=0.0)

    @cached_property
    def _fallback(self) -> Mechanism:
        return best_rule(self.scenario.replace(form="reserve")).mechanism

    def _snapshot(self, ended: Ending) -> Solution:
        solution = super()._snapshot(ended)
        is_simple = self.scenario.continuous and solution.mechanism is self.simple.mechanism
        return replace(solution, rule=self.simple.rule) if is_simple else solution
