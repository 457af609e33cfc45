"""What holds for every lesson in the list, so that a new lesson is checked automatically."""

import re

import numpy as np
import pytest

import robauction
from robauction.classroom.plan import PLANS
from robauction.course import contents
from robauction.course.common import dollars
from robauction.words.glossary import GLOSSARY
from tests.course.reading import quotes

LESSONS = {address: contents.load(address)[0] for address in contents.LESSONS}
each_lesson = pytest.mark.parametrize("lesson", LESSONS.values(), ids=LESSONS)


def settings(step):
    first, *others = step.sliders
    return [(stop, *(slider.start for slider in others)) for stop in first.stops]


def prose(step):
    asked = [step.question.asks, *step.question.replies, *step.question.replies.values()] if step.question else []
    return " ".join([step.title, step.setting, step.aside, *asked, *(step.finding(*each) for each in settings(step))])


def test_each_term_is_taught_once_and_is_used_only_from_then_on():
    steps = [step for lesson in LESSONS.values() for step in lesson.steps]
    taught = [term for step in steps for term in step.teaches]
    assert sorted(taught) == sorted(contents.taught_in()) and set(taught) <= set(GLOSSARY)
    for place, step in enumerate(steps):
        later = "|".join(re.escape(term) for each in steps[place + 1 :] for term in each.teaches)
        # A word in square brackets explains itself.
        unexplained = re.sub(r"\[.+?\]", "", prose(step))
        assert not later or not re.findall(rf"\b(?:{later})s?\b", unexplained, re.IGNORECASE), step.title


def test_every_game_is_one_of_the_class_plans():
    games = {entry.game for entry in contents.LESSONS.values()} - {""}
    assert games and games <= set(PLANS)


def test_design_opens_on_the_exact_optimum():
    steps = [step for lesson in LESSONS.values() for step in lesson.steps if step.scenario]
    scenarios = [step.scenario(*settings(step)[0]) for step in steps]
    assert {(each.form, each.continuous) for each in scenarios if not each.groups} == {("any", False)}
    # The auction of the lesson on unlike buyers is the simple rule for groups, on real values.
    assert {(each.form, each.continuous) for each in scenarios if each.groups} == {("simple", True)}


@each_lesson
def test_no_is_never_both_none_and_not_any(lesson):
    # "No reserve does better" also says that it is better to have none.
    said = " ".join([*map(prose, lesson.steps), lesson.exercise.setting, lesson.exercise.working])
    assert not re.findall(r"\bno (?:\w+ )?(?:reserve|bid|price|auction|prior|buyer|doubt)\b", said, re.IGNORECASE)


@each_lesson
def test_design_leads_with_the_lessons_figure_or_has_a_note(lesson):
    for step in lesson.steps:
        if step.in_design or not step.scenario:
            continue
        for setting in settings(step)[:: 1 + len(settings(step)) // 12]:
            assert quotes(step.finding(*setting), robauction.solve(step.scenario(*setting)).objective_value), step.title
    exercise = lesson.exercise
    if exercise.scenario and not exercise.in_design:
        assert exercise.check(robauction.solve(exercise.scenario).objective_value).right


@each_lesson
def test_an_exercise_accepts_its_answer_and_nothing_else(lesson):
    exercise, answer = lesson.exercise, lesson.exercise.answer
    assert all(exercise.check(given).right for given in (answer, round(answer, 2), round(answer, 1)))
    for wrong in (answer + 0.2, answer - 1, -1e300, np.inf, np.nan):
        assert exercise.check(wrong) == (False, f"Not yet. {exercise.hint}")
    for slip, hint in exercise.slips.items():
        assert exercise.check(round(slip, 2)) == (False, f"Not yet. {hint}")
    assert not any(dollars(answer) in hint for hint in (exercise.hint, *exercise.slips.values()))
