"""One screen of a lesson: words and a slider on the left, the finding and its chart on the right.

The step lives in the address, so a link or a reload opens it. Coming back from another page resumes the last one seen.
"""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from robauction.course import contents
from robauction.course.common import dollars
from robauction.course.lesson import Exercise, Feedback, Formula, Lesson, Question, Slider, Step
from robauction.course.parts import HEIGHT, Picture, Pictures
from robauction.problem.scenario import Scenario
from robauction.ui import display, navigation, page, slides, text
from robauction.ui.course import prose
from robauction.ui.slides import STEP_KEY

EXERCISE = "exercise"
LESSONS = list(contents.LESSONS)
AFTER_THE_COURSE = "algorithm1"
FULL_HEIGHT = 503  # of a chart with no finding above it
_FORMATS = {"$": "$%d", "%": "%d%%", "": "%d"}


def show(name: str, lesson: Lesson, pictures: Pictures) -> None:
    """`name` is the lesson's page."""
    stops = [*(str(number) for number in range(1, len(lesson.steps) + 1)), EXERCISE]
    last_seen: dict[str, str] = st.session_state.setdefault("lesson_steps", {})
    if STEP_KEY not in st.query_params and last_seen.get(name, stops[0]) != stops[0]:
        slides.go(last_seen[name])
    place = slides.place(stops)
    last_seen[name] = stops[place]
    with st.container(key="lesson"):
        _top(name, stops)
        with st.container(key="lesson-body"):
            if stops[place] == EXERCISE:
                scenario = _exercise(name, lesson.exercise, pictures.exercise)
                note = f"From the exercise of lesson {LESSONS.index(name) + 1}. {lesson.exercise.in_design}"
            else:
                scenario = _step(
                    f"{name}-{stops[place]}", lesson.steps[place], pictures.steps[place], pictures.question
                )
                note = f"From lesson {LESSONS.index(name) + 1}, step {place + 1}. {lesson.steps[place].in_design}"
        with st.container(key="lesson-foot", horizontal=True, vertical_alignment="center"):
            _formulas(lesson.formulas)
            if st.button("Open this in Design", icon=":material/tune:", key="lesson-design"):
                page.open_in_design(scenario, note.strip())
            st.space("stretch")
            _back_and_next(name, stops)
        slides.follow_clicker("lesson", f"{name} {stops[place]}")


def _top(name: str, stops: list[str]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"):
        st.title(
            text.plain(f"Lesson {LESSONS.index(name) + 1}: {navigation.PAGES[name].title}"),
            anchor=False,
            width="content",
        )
        slides.stop_buttons(stops)


def _back_and_next(name: str, stops: list[str]) -> None:
    with st.container(horizontal=True, width="content"):
        if slides.back_and_next("lesson", stops):
            return
        following = [*LESSONS, AFTER_THE_COURSE][LESSONS.index(name) + 1]
        if st.button(text.plain(f"Next: {navigation.PAGES[following].title}"), "lesson-onward", **slides.ONWARD):
            st.session_state.lesson_steps.pop(following, None)
            st.switch_page(navigation.destination(following))


def _formulas(formulas: tuple[Formula, ...]) -> None:
    with st.popover("Formulas", icon=":material/function:"), st.container(key="lesson-formulas", gap="xsmall"):
        for formula in formulas:
            prose.say(formula.meaning)
            st.latex(formula.latex)


def _columns(title: str, setting: str) -> Sequence[DeltaGenerator]:
    left, right = st.columns([5, 8], gap="medium")
    with left:
        st.header(text.plain(title), anchor=False)
        prose.say(setting)
    return left, right


def _draw(picture: Picture, *settings: int, height: int = HEIGHT) -> None:
    display.chart(picture.draw(*settings), picture.title, f"lesson-chart-{height}", height=height)


def _step(key: str, step: Step, picture: Picture, before_reveal: Picture) -> Scenario:
    left, right = _columns(step.title, step.setting)
    # Each question's prediction; None if it was revealed without one.
    predictions: dict[str, str | None] = st.session_state.setdefault("predictions", {})
    if step.question and key not in predictions:
        with left:
            prose.say(f"Predict: {step.question.asks}", "asks")
            _choices(step.question, lambda choice: predictions.update({key: choice}))
        with right:
            _draw(before_reveal, height=FULL_HEIGHT)
        return step.scenario(*(slider.start for slider in step.sliders))
    with left:
        settings = [_slider(f"{key}-{number}", slider) for number, slider in enumerate(step.sliders)]
        if step.question:
            choice = predictions[key]
            _feedback(step.question.check(choice), judged=choice is not None)
        if step.aside:
            prose.say(step.aside, "aside")
        if step.question:
            _quiet_button("Ask again", "replay", on_click=predictions.pop, args=(key, None))
    with right:
        prose.say(step.finding(*settings), "finding")
        _draw(picture, *settings)
    return step.scenario(*settings)


def _choices(question: Question, choose: Callable[[str | None], None]) -> None:
    with st.container(key="lesson-choices", gap="xsmall"):
        for number, choice in enumerate(question.replies):
            st.button(text.plain(choice), f"choice-{number}", width="stretch", on_click=choose, args=(choice,))
    _quiet_button("Reveal the answer", "visibility", on_click=choose, args=(None,))


def _quiet_button(label: str, icon: str, **options: Any) -> bool:
    return st.button(label, f"lesson-{icon}", type="tertiary", icon=f":material/{icon}:", **options)


def _slider(key: str, slider: Slider) -> int:
    label, least, most, start, step, unit = slider
    return int(st.slider(text.plain(label), least, most, start, step, _FORMATS[unit], key, persist_state="session"))


def _feedback(feedback: Feedback, judged: bool = True) -> None:
    prose.say(feedback.message, "reply" if not judged else "reply right" if feedback.right else "reply wrong")


def _exercise(name: str, exercise: Exercise, picture: Picture) -> Scenario:
    left, right = _columns("Your turn", exercise.setting)
    with left:
        prose.say(exercise.asks, "asks")
        with st.form(f"{name}-exercise", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
            given = st.number_input(
                "Your answer, in dollars",
                value=None,
                step=1.0,
                format="%g",
                placeholder="Your answer, in dollars",
                label_visibility="collapsed",
                key=f"{name}-answer",
                persist_state="session",
            )
            checked = st.form_submit_button("Check", type="primary", key="lesson-check")
        feedback = None if given is None else exercise.check(given)
        solved = bool(feedback and feedback.right)
        reply = st.container()
        shown = not solved and _quiet_button("Show the working", "visibility")
    with reply:
        if shown:
            prose.say(f"Answer: {dollars(exercise.answer)}. {exercise.working}", "reply")
        elif feedback:
            _feedback(feedback)
        elif checked:
            prose.say("Type an amount first, then press Check.", "reply")
    with right:
        _draw(picture, solved or shown, height=FULL_HEIGHT)
    return exercise.scenario
