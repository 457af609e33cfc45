"""Differences between revenues, and how prices and guarantees are written."""

from dataclasses import dataclass

from robauction.problem.scenario import Scenario
from robauction.solvers.solution import OPTIMALITY_GAP, proves_optimal
from robauction.words.formatting import Rounded, brief_decimals, decimals_for, price
from robauction.words.vocabulary import vocabulary

# A share is written to a tenth of a percent.
SHARE_DECIMALS = 3


def rise(before: float, after: float, scenario: Scenario) -> float:
    """`after` − `before`, or exactly 0 if the difference is within the solvers' accuracy."""
    return 0.0 if proves_optimal(min(before, after), max(before, after), scenario.scale) else after - before


def direction(scenario: Scenario) -> int:
    """1 where a higher figure is better, and −1 for regret."""
    return -1 if scenario.objective == "regret" else 1


def improvement(before: float, after: float, scenario: Scenario) -> float:
    """How much better `after` is by the scenario's aim, and exactly 0 within the solvers' accuracy."""
    if scenario.objective == "revenue":
        return rise(before, after, scenario)
    # A regret or a share is worked out from revenues, so its accuracy does not shrink as it nears 0.
    noise = OPTIMALITY_GAP * (1.0 if scenario.objective == "share" else scenario.scale)
    return direction(scenario) * (after - before) if abs(after - before) > noise else 0.0


def amount_paid(amount: float, unit: str) -> str:
    """A price or fee: to the cent or finer however large it is, and with no needless zeros."""
    return price(round(float(amount), max(decimals_for(amount, unit), 2)) + 0.0, unit)


@dataclass(frozen=True, init=False)
class GuaranteeWriter:
    """Writes guarantees, and the differences between them, so that they add up as printed whatever the aim.

    The precision suits the largest of the `guarantees` that it is made with.

    Example:
        >>> written = GuaranteeWriter(Scenario([100, 300], {"Even": [1, 1]}, unit="$"), 188.6, 215.4)
        >>> written.figure(215.4), written.change(188.6, 215.4), written.gap_in_full(188.6, 215.4)
        ('$215', '$26 more', '$26 (14%)')
    """

    scenario: Scenario
    largest: float

    def __init__(self, scenario: Scenario, *guarantees: float) -> None:
        largest = max(abs(improvement(0.0, guarantee, scenario)) for guarantee in guarantees)
        self.__dict__.update(scenario=scenario, largest=largest)

    def figure(self, guarantee: float) -> str:
        return vocabulary(self.scenario).score(guarantee, self.largest)

    def number(self, guarantee: float) -> float:
        """The number that the reader sees."""
        return round(guarantee, SHARE_DECIMALS if self._is_share else brief_decimals(self.largest, self.scenario.unit))

    def gain(self, before: float, after: float) -> float:
        """How much better `after` is by the aim, and exactly 0 within the solvers' accuracy."""
        return improvement(before, after, self.scenario)

    def reads_alike(self, first: float, second: float) -> bool:
        """Whether rounding hides the difference between two guarantees."""
        return self.number(first) == self.number(second)

    def gap(self, before: float, after: float) -> str:
        """The distance between two guarantees, without a sign: "$27", "under $1" or "1.5 points"."""
        return f"{self._points(before, after)} points" if self._is_share else self._money.gap(before, after)

    def gap_in_full(self, before: float, after: float) -> str:
        """The same distance for a sentence that leads a page: "$27 (14%)" or "1.5 percentage points"."""
        if self._is_share:
            return f"{self._points(before, after)} percentage points"
        if self.scenario.objective == "regret":
            return self._money.gap(before, after)
        return self._money.gap_with_percent(before, after)

    def change(self, before: float, after: float) -> str:
        """Such as "$27 more" or "1.5 points less"."""
        return f"{self.gap(before, after)} {'more' if after > before else 'less'}"

    @property
    def _is_share(self) -> bool:
        return self.scenario.objective == "share"

    @property
    def _money(self) -> Rounded:
        return Rounded([self.largest], self.scenario.unit)

    def _points(self, before: float, after: float) -> str:
        distance = abs(self.number(after) - self.number(before))
        return f"{100 * distance:.1f}" if distance else "under 0.1"
