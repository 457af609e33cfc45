"""What a lesson is made of.

Prose is plain text with two marks: [a term] in square brackets is explained from the glossary, and x_f has a subscript.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from robauction.problem.scenario import Scenario

# Amounts are shown to the cent, and an answer rounded to the nearest ten cents is still right.
ANSWER_TOLERANCE = 0.051


class Feedback(NamedTuple):
    right: bool
    message: str


class Slider(NamedTuple):
    """One thing to drag, in whole numbers. `unit` is "$", "%" or nothing."""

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
    """Something to predict. `replies` gives, for each choice, a line for whoever made it."""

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
    """One screen. `finding` and `scenario` take one setting for each slider.

    With a `question`, only the title and the setting show until it is answered. `aside` is the small print.
    The glossary links the terms in `teaches` to this step. Design shows `in_design` when the scenario is opened there:
    it is needed wherever Design's leading figure is not the finding's.
    """

    title: str
    setting: str
    sliders: tuple[Slider, ...]
    finding: Callable[..., str]
    scenario: Callable[..., Scenario]
    question: Question | None = None
    aside: str = ""
    teaches: tuple[str, ...] = ()
    in_design: str = ""


@dataclass(frozen=True)
class Exercise:
    """A problem whose answer is an amount. `slips` maps the amounts that common mistakes lead to onto their hints."""

    setting: str
    asks: str
    answer: float
    working: str
    hint: str
    slips: Mapping[float, str]
    scenario: Scenario
    in_design: str = ""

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
