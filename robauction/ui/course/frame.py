"""One screen of a lesson: words and a slider on the left, the finding and its chart on the right.

The step is kept in the address, so a link or a reload opens it. Returning from another page resumes the last step seen.
"""

import html
from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from robauction.charts.style import CONFIG
from robauction.course import contents
from robauction.course.common import dollars
from robauction.course.drawing import Picture, Pictures
from robauction.course.lesson import Exercise, Feedback, Formula, Lesson, Question, Slider, Step
from robauction.problem.scenario import Scenario
from robauction.ui import navigation, page, saving, slides, text
from robauction.ui.course import prose, syllabus
from robauction.ui.slides import STEP_KEY

EXERCISE = "exercise"
LESSONS = list(contents.LESSONS)
AFTER_THE_COURSE = "algorithm1"
FORMULAS_KEY = "lesson-show-formulas"
FULL_HEIGHT, HEIGHT_UNDER_FINDING = 510, 400  # of a chart, in pixels
Columns = Sequence[DeltaGenerator]
_FORMATS = {"$": "$%d", "%": "%d%%", "": "%d"}


def show(name: str, lesson: Lesson, pictures: Pictures) -> None:
    """`name` is the lesson's address."""
    stops = [*(str(number) for number in range(1, len(lesson.steps) + 1)), EXERCISE]
    last_seen: dict[str, str] = st.session_state.setdefault("lesson_steps", {})
    if STEP_KEY not in st.query_params and last_seen.get(name, stops[0]) != stops[0]:
        slides.go(last_seen[name])
    place = slides.place(stops)
    last_seen[name] = stops[place]
    prose.load_styles()
    with st.container(key="lesson"):
        _top(name, stops)
        with st.container(key="lesson-body"):
            columns = _columns(lesson.formulas)
            if stops[place] == EXERCISE:
                _exercise(columns, name, lesson.exercise, pictures.exercise)
                scenario = lesson.exercise.scenario
                note = f"From the exercise of lesson {contents.number(name)}. {lesson.exercise.in_design}"
            else:
                step = lesson.steps[place]
                settings = _step(columns, f"{name}-{stops[place]}", step, pictures.steps[place], pictures.question)
                scenario = step.scenario(*settings) if step.scenario else None
                note = f"From lesson {contents.number(name)}, step {place + 1}. {step.in_design}"
        _foot(name, stops, scenario, note.strip())
        slides.follow_clicker("lesson", f"{name} {stops[place]}")


def _top(name: str, stops: list[str]) -> None:
    title = f"Lesson {contents.number(name)}: {contents.LESSONS[name].title}"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(text.plain(title), anchor=False, width="content")
        page.link("course", "All lessons", icon="list")
        st.space("stretch")
        slides.stop_buttons(stops)


def _foot(name: str, stops: list[str], scenario: Scenario | None, note: str) -> None:
    with st.container(key="lesson-foot", horizontal=True, vertical_alignment="center"):
        st.toggle("Formulas", key=FORMULAS_KEY)
        if scenario and st.button("Open this in Design", icon=":material/tune:", key="lesson-design", type="tertiary"):
            page.open_in_design(scenario, note)
        syllabus.game_link(contents.LESSONS[name])
        st.space("stretch")
        with st.container(horizontal=True, width="content"):
            if not slides.back_and_next("lesson", stops):
                _next_lesson(name)


def _next_lesson(name: str) -> None:
    following = [*LESSONS, AFTER_THE_COURSE][LESSONS.index(name) + 1]
    if st.button(text.plain(f"Next: {navigation.PAGES[following].title}"), "lesson-onward", **slides.ONWARD):
        st.session_state.lesson_steps.pop(following, None)
        st.switch_page(navigation.destination(following))


def _columns(formulas: tuple[Formula, ...]) -> Columns:
    """The columns for the words and for the chart. The formulas get a third column, so that they cover nothing."""
    if not st.session_state.get(FORMULAS_KEY):
        return st.columns([5, 7.5], gap="medium")
    left, right, third = st.columns([9, 11, 9])
    with third, st.container(key="lesson-formulas", gap="xsmall"):
        for formula in formulas:
            prose.say(formula.meaning)
            st.latex(formula.latex)
    return left, right


def _setting(title: str, setting: str) -> None:
    with st.container(key="lesson-setting", gap="xsmall"):
        st.header(text.plain(title), anchor=False)
        prose.say(setting)


def _draw(picture: Picture, *settings: int, height: int) -> None:
    with st.container(key="lesson-chart"), st.container(key="savable-lesson", gap="xxsmall"):
        st.markdown(f"**{text.plain(picture.title)}**")
        st.html(f'<div data-title="{html.escape(picture.title)}">{saving.PICTURE_BUTTONS}</div>')
        # The chart fills a box, so that the style sheet can make it lower on a phone.
        box = st.container(key="lesson-plot", height=height, border=False)
        figure = picture.draw(*settings).figure()
        box.plotly_chart(figure, key=f"lesson-figure-{height}", config=CONFIG, alt=picture.title, height="stretch")


def _step(columns: Columns, key: str, step: Step, picture: Picture, before_reveal: Picture) -> list[int]:
    """Show one step, and return its sliders' settings."""
    left, right = columns
    with left:
        _setting(step.title, step.setting)
    # The student's choice for each question, or None if the answer was revealed without a choice.
    predictions: dict[str, str | None] = st.session_state.setdefault("predictions", {})
    if step.question and key not in predictions:
        with left:
            prose.say(f"Predict: {step.question.asks}", "asks")
            _choices(step.question, lambda choice: predictions.update({key: choice}))
        with right:
            _draw(before_reveal, height=FULL_HEIGHT)
        return [slider.start for slider in step.sliders]
    with left:
        if step.question:
            choice = predictions[key]
            with st.container(key="lesson-setting-reply"):
                _feedback(step.question.check(choice), judged=choice is not None)
        with st.container(key="lesson-sliders", gap="xsmall"):
            settings = [_slider(f"{key}-{number}", slider) for number, slider in enumerate(step.sliders)]
        if step.aside:
            prose.say(step.aside, "aside")
        if step.question:
            _quiet_button("Ask again", "replay", on_click=predictions.pop, args=(key, None))
    with right:
        prose.say(step.finding(*settings), "finding")
        _draw(picture, *settings, height=HEIGHT_UNDER_FINDING)
    return settings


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


def _exercise(columns: Columns, name: str, exercise: Exercise, picture: Picture) -> None:
    left, right = columns
    with left:
        _setting("Your turn", exercise.setting)
        prose.say(exercise.asks, "asks")
        with st.form(f"{name}-exercise", border=False), st.container(horizontal=True, vertical_alignment="bottom"):
            # Not a number box, which would drop a decimal comma or a typeset minus sign without a word.
            typed = st.text_input(
                "Your answer, in dollars",
                max_chars=30,
                autocomplete="off",
                placeholder="Your answer, in dollars",
                label_visibility="collapsed",
                key=f"{name}-answer",
                persist_state="session",
            )
            checked = st.form_submit_button("Check", type="primary", key="lesson-check")
        feedback = exercise.mark(typed) if typed.strip() else None
        solved = bool(feedback and feedback.right)
        # The lessons whose working is on show. Checking another answer hides the working again.
        workings: set[str] = st.session_state.setdefault("workings", set())
        if checked:
            workings.discard(name)
        shown = name in workings
        if shown:
            prose.say(f"Answer: {dollars(exercise.answer)}. {exercise.working}", "reply")
        elif feedback:
            _feedback(feedback)
        elif checked:
            prose.say("Type an amount first, then press Check.", "reply")
        if shown:
            _quiet_button("Hide the working", "visibility_off", on_click=workings.discard, args=(name,))
        elif not solved:
            _quiet_button("Show the working", "visibility", on_click=workings.add, args=(name,))
    with right:
        _draw(picture, solved or shown, height=FULL_HEIGHT)
