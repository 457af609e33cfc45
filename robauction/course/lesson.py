"""What a lesson is made of.

Prose is plain text with two marks: [a term] in square brackets is explained from the glossary, and x_f has a subscript.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from robauction.problem.scenario import Scenario
from robauction.words.typed import typed_amount

# Amounts are shown to the cent, and an answer rounded to the nearest ten cents is still right.
ANSWER_TOLERANCE = 0.051


class Feedback(NamedTuple):
    right: bool
    message: str


class Slider(NamedTuple):
    """A slider over whole numbers. `unit` is "$", "%" or empty."""

    label: str
    least: int
    most: int
    start: int
    step: int = 1
    unit: str = ""

    @property
    def stops(self) -> range:
        return range(self.least, self.most + 1, self.step)


@dataclass(frozen=True)
class Question:
    """A prediction to make. `replies` maps each choice to what we tell a student who picks it."""

    asks: str
    replies: Mapping[str, str]
    answer: str

    def check(self, choice: str | None) -> Feedback:
        """`choice` is None when the answer was revealed without a prediction."""
        if choice == self.answer:
            return Feedback(True, f"Right. {self.replies[choice]}")
        if choice is None:
            return Feedback(False, f"Answer: “{self.answer}”. {self.replies[self.answer]}")
        return Feedback(False, f"{self.replies[choice]} Answer: “{self.answer}”.")


@dataclass(frozen=True)
class Step:
    """One screen of a lesson.

    Attributes:
        title: The heading.
        setting: The paragraph that sets up the situation.
        sliders: What the student can change.
        finding: Takes the sliders' settings, and returns the sentence above the chart.
        scenario: Takes the sliders' settings, and returns what "Open this in Design" opens. None if Design cannot
            represent this market.
        question: A prediction. The sliders and the finding stay hidden until the student answers.
        aside: A remark in smaller type.
        teaches: The glossary terms that link to this step.
        in_design: A note for the Design page. It is needed if Design's main figure differs from the finding's.
    """

    title: str
    setting: str
    sliders: tuple[Slider, ...]
    finding: Callable[..., str]
    scenario: Callable[..., Scenario] | None = None
    question: Question | None = None
    aside: str = ""
    teaches: tuple[str, ...] = ()
    in_design: str = ""


@dataclass(frozen=True)
class Exercise:
    """A problem whose answer is an amount. `slips` maps the results of common mistakes to a hint for each."""

    setting: str
    asks: str
    answer: float
    working: str
    hint: str
    slips: Mapping[float, str]
    scenario: Scenario | None = None
    in_design: str = ""

    def mark(self, typed: str) -> Feedback:
        """Checks an answer as the student typed it."""
        given = typed_amount(typed, "$")
        if given is None:
            return Feedback(False, "That is not an amount. Type a number, such as 12.50 or −3.")
        return self.check(given)

    def check(self, given: float) -> Feedback:
        if abs(given - self.answer) <= ANSWER_TOLERANCE:
            return Feedback(True, f"Correct. {self.working}")
        hints = (hint for slip, hint in self.slips.items() if abs(given - slip) <= ANSWER_TOLERANCE)
        return Feedback(False, f"Not yet. {next(hints, self.hint)}")


class Formula(NamedTuple):
    meaning: str
    latex: str


@dataclass(frozen=True)
class Lesson:
    steps: tuple[Step, ...]
    exercise: Exercise
    formulas: tuple[Formula, ...]
