"""The figures of a sweep."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

from robauction.analysis.amounts import GuaranteeWriter
from robauction.problem.scenario import Scenario
from robauction.what_if.dials import Dial
from robauction.what_if.stretches import Stretch


class Design(NamedTuple):
    """The best auction of one form at one setting. No auction of that form beats `bound`.

    `listed_revenue` is its lowest revenue under a listed prior. `reserve` is None unless it is a simple rule.
    """

    guarantee: float
    bound: float
    listed_revenue: float
    reserve: float | None


@dataclass(frozen=True, eq=False)
class SweepFindings:
    """`designs` has an entry for each form and setting that was solved: None if the requirements cannot be met."""

    dial: Dial
    designs: dict[tuple[str, float], Design | None]
    stretches: tuple[Stretch, ...] = ()
    dropped_constraints: bool = False

    @property
    def settings(self) -> list[float]:
        return sorted({setting for _, setting in self.designs})

    @property
    def forms(self) -> list[str]:
        """The forms that have an auction at some setting, from the simplest up."""
        return [form for form in ("reserve", "simple", "any") if self.line(form)]

    @property
    def scenario(self) -> Scenario:
        """The scenario at the first setting. Its aim is the one that the guarantees are measured by."""
        return self.dial.at(self.settings[0])

    @property
    def written(self) -> GuaranteeWriter:
        return GuaranteeWriter(self.scenario, 0.0, *(design.guarantee for design in self.designs.values() if design))

    def line(self, form: str) -> dict[float, Design]:
        """One form's auction at each setting where it has one, in order."""
        found = {setting: self.designs.get((form, setting)) for setting in self.settings}
        return {setting: design for setting, design in found.items() if design}

    def joined(self, other: "SweepFindings") -> Self:
        """With the designs of another sweep of the same dial."""
        return replace(self, designs=self.designs | other.designs)
