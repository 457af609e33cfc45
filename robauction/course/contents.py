"""The lessons, in order. A lesson is a folder here, with `LESSON` in lesson.py and `PICTURES` in charts.py."""

import importlib

from robauction.course.lesson import Lesson
from robauction.course.parts import Pictures

# Each page's title by its address, which is "lesson_" and the folder's name, and is a promise to users.
LESSONS = {
    "lesson_truth": "Why truth pays",
    "lesson_reserve": "Reserves and virtual values",
    "lesson_ironing": "Ironing",
    "lesson_wrong_prior": "The wrong prior",
    "lesson_two_priors": "Two priors",
    "lesson_averse": "Buyers who fear ambiguity",
    "lesson_aim": "Choosing the aim",
}


def load(address: str) -> tuple[Lesson, Pictures]:
    """A lesson is imported only when it is opened, so that the course adds nothing to the first visit."""
    folder = f"{__package__}.{address.removeprefix('lesson_')}"
    return importlib.import_module(f"{folder}.lesson").LESSON, importlib.import_module(f"{folder}.charts").PICTURES


def taught_in() -> dict[str, tuple[str, int]]:
    """For each glossary term that the course teaches, the lesson's address and the step's number."""
    steps = ((address, *numbered) for address in LESSONS for numbered in enumerate(load(address)[0].steps, 1))
    return {term: (address, number) for address, number, step in steps for term in step.teaches}
