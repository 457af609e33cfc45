"""The lessons and the glossary as pages."""

import html
import importlib
import itertools
import json
import re

import plotly.graph_objects as go
import pytest
from playwright.sync_api import expect

import robauction
from robauction.course import contents
from robauction.course.averse import lesson as averse
from robauction.course.truth import lesson as truth
from robauction.course.two_priors import lesson as two_priors
from robauction.priors.gallery import EXAMPLES, OPENING
from robauction.ui import text
from robauction.ui.course.frame import LESSONS
from robauction.words import glossary
from scripts.chromium import PHONE, PROJECTOR, guarantee, settle, visit
from tests.app import charts, go_to, open_page, rerun, words


def part(name, module="lesson"):
    return importlib.import_module(f"robauction.course.{name.removeprefix('lesson_')}.{module}")


def at_step(name, step):
    app = open_page(name)
    app.query_params["step"] = step
    return rerun(app)


def click(app, key):
    app.button(key).click()
    return rerun(app)


@pytest.mark.parametrize("name", LESSONS)
def test_every_stop_of_every_slider_gives_a_short_sentence_and_its_own_chart(name):
    lesson, pictures = part(name).LESSON, part(name, "charts").PICTURES
    prose = [lesson.exercise.setting, lesson.exercise.working]
    for step, picture in zip(lesson.steps, pictures.steps, strict=True):
        first, *others = step.sliders
        settings = [(stop, *(slider.start for slider in others)) for stop in first.stops]
        assert all(slider.start in slider.stops for slider in step.sliders)
        said = [step.finding(*setting) for setting in settings]
        assert max(map(len, said)) <= 200  # three lines on a projector
        drawn = [picture.draw(*setting).figure().to_json() for setting in settings]
        assert len(set(said)) > 2 and len(set(drawn)) == len(settings)
        for ends in (drawn[0], drawn[-1]):
            assert go.Figure(json.loads(ends)).data
        if step.scenario:
            solution = robauction.solve(step.scenario(*settings[-1]))
            # With doubt, the bound and the best auction need not meet.
            # Nor need they for a simple rule among groups, whose figures test_unlike_lesson.py checks.
            allowed_gap = 0.02 if solution.scenario.groups else 0.01 if solution.scenario.radius else 0
            assert solution.status == "optimal" or solution.gap < allowed_gap
        prose += [step.setting, step.aside, *said]
    for chart in pictures.question.draw(), pictures.exercise.draw(False), pictures.exercise.draw(True):
        assert go.Figure(json.loads(chart.figure().to_json())).data
    assert sum(step.question is not None for step in lesson.steps) == 1
    assert not re.search(r"\bnan\b|np\.|[{}]", " ".join(prose))
    assert all(glossary.meaning(term) for term in re.findall(r"\[(.+?)\]", " ".join(prose)))


@pytest.mark.slow
@pytest.mark.parametrize("name", LESSONS)
def test_a_question_hides_its_answer_until_it_is_revealed(name):
    number, step = next((number, step) for number, step in enumerate(part(name).LESSON.steps, 1) if step.question)
    reply = step.question.replies[step.question.answer]
    app = at_step(name, str(number))
    assert not app.slider and charts(app) and reply not in html.unescape(words(app))
    click(app, "lesson-visibility")
    assert app.slider and reply in html.unescape(words(app)) and "Right." not in words(app)
    click(app, "lesson-replay")
    for place, choice in enumerate(step.question.replies):
        click(app, f"choice-{place}")
        assert ("Right." in words(app)) == (choice == step.question.answer)
        click(app, "lesson-replay")


@pytest.mark.parametrize("step", ["0", "9", "-1", "two", ""])
def test_an_unknown_step_opens_the_first(step):
    assert at_step("lesson_truth", step).slider[0].key == "lesson_truth-1-0"


def test_an_exercise_copes_with_no_answer_and_can_show_its_working():
    app = click(at_step("lesson_truth", "exercise"), "lesson-check")
    assert "Type an amount first" in words(app) and truth.LESSON.exercise.working not in words(app)
    assert truth.LESSON.exercise.working in words(click(app, "lesson-visibility"))
    assert len(charts(app)[0].data) == 4
    app.toggle[0].set_value(True)
    assert truth.LESSON.exercise.working in words(rerun(app)) and len(app.latex) == len(truth.LESSON.formulas)
    assert truth.LESSON.exercise.working not in words(click(app, "lesson-check"))


def test_the_syllabus_links_to_every_lesson_and_its_game():
    links = [link.proto for link in open_page("course").get("page_link")]
    assert [link.page for link in links if link.page in LESSONS] == LESSONS
    games = [f"plan={entry.game}" for entry in contents.LESSONS.values() if entry.game]
    assert [link.query_string for link in links if link.page == "class"] == games


def test_a_market_that_design_cannot_show_is_not_offered_to_it():
    app = at_step("lesson_curse", "2")
    assert "lesson-design" not in [button.key for button in app.button]
    assert "plan=curse" in [link.proto.query_string for link in app.get("page_link")]


def test_only_open_in_design_changes_the_scenario():
    app = at_step("lesson_two_priors", "4")
    app.slider[0].set_value(28)
    app.slider[1].set_value(36)
    assert rerun(app).session_state.scenario == OPENING
    assert click(app, "lesson-design").session_state.scenario == two_priors.markets(28, 36)


@pytest.mark.parametrize(("step", "source"), [("3", "lesson 4, step 3"), ("exercise", "the exercise of lesson 4")])
def test_design_says_why_its_figure_is_not_the_lessons(step, source):
    said = words(click(at_step("lesson_wrong_prior", step), "lesson-design"))
    assert f"From {source}. The lesson lets the highest bid win" in said


def test_a_second_name_for_an_idea_leads_to_its_one_entry():
    assert glossary.meaning("Guaranteed saving") == glossary.meaning("guarantees") == glossary.GLOSSARY["guarantee"]
    assert glossary.search("open auction")[0] == "English auction"


def test_the_glossary_lists_searches_and_links():
    app = open_page("glossary")
    assert words(app).count("<dt>") == len(glossary.GLOSSARY)
    app.text_input[0].set_value("  IRON ")
    assert re.findall("<dt>(.*?)</dt>", words(rerun(app))) == ["Ironing", "Threshold"]
    app.text_input[0].set_value("<b>$5 or $10")
    assert "No entry mentions “<b>$5 or $10”" in words(rerun(app))
    app.text_input[0].set_value("largest regret")
    assert text.plain("Choosing the aim, step 2") in [link.proto.label for link in rerun(app).get("page_link")]


def test_a_student_works_through_every_lesson_on_a_projector(server, page):
    def press(key):
        page.locator(f".st-key-{key} button:visible").click()

    page.set_viewport_size({"width": PROJECTOR[0], "height": PROJECTOR[1]})
    visit(page, server.address(LESSONS[0]))
    finding, reply = page.locator(".lesson-prose.finding"), page.locator(".lesson-prose.reply")
    for name in LESSONS:
        lesson = part(name).LESSON
        for number, step in enumerate(lesson.steps, 1):
            expect(page.locator("h2")).to_have_text(step.title)
            if step.question:
                page.get_by_role("button", name=step.question.answer, exact=True).click()
                expect(reply).to_contain_text("Right.")
            page.locator(f".st-key-{name}-{number}-0").get_by_role("slider").press("End")
            said = step.finding(step.sliders[0].most, *(slider.start for slider in step.sliders[1:]))
            expect(finding).to_have_text(re.sub(r"[][_]", "", said), use_inner_text=True)
            expect(page.locator(".main-svg").first).to_be_visible()
            expect(page.locator(".st-key-lesson-next button:visible")).to_be_in_viewport(ratio=1)
            page.keyboard.press("PageDown")  # a clicker must work while the slider has the focus
        for given, verdict in (lesson.exercise.answer + 3, "Not yet."), (lesson.exercise.answer, "Correct."):
            page.get_by_role("textbox").fill(f"{given:.2f}".replace(".", ",").replace("-", "−"))
            press("lesson-check")
            expect(reply).to_contain_text(verdict)
        press("lesson-onward")
    expect(page).to_have_url(re.compile("/algorithm1$"))


def test_a_small_phone_shows_the_slider_with_its_chart_and_the_formulas_cover_nothing(server, page):
    page.set_viewport_size({"width": 375, "height": 667})
    visit(page, server.address("lesson_two_priors") + "?step=4")
    sliders = page.locator(".st-key-lesson-sliders")
    sliders.evaluate("sliders => sliders.scrollIntoView({block: 'end'})")
    for together in sliders, page.locator(".main-svg").first:
        expect(together).to_be_in_viewport(ratio=0.99)

    page.set_viewport_size({"width": PROJECTOR[0], "height": PROJECTOR[1]})
    page.get_by_role("button", name="Exercise").click()
    expect(page.locator("h2")).to_have_text("Your turn")
    page.get_by_text("Formulas", exact=True).click()
    expect(page.locator(".katex-display").last).to_be_in_viewport(ratio=0.99)
    settle(page)
    parts = [page.locator(f".st-key-lesson-{key}").bounding_box() for key in ("check", "chart", "formulas")]
    assert all(left["x"] + left["width"] <= right["x"] for left, right in itertools.pairwise(parts))


def test_the_address_keeps_the_step_beside_the_scenario(server, page):
    linked = server.address("lesson_averse", EXAMPLES["ironing"].scenario)
    titles = [step.title for step in averse.LESSON.steps]
    visit(page, f"{linked}&step=2")
    expect(page.locator("h2")).to_have_text(titles[1])
    page.keyboard.press("PageDown")
    expect(page).to_have_url(f"{linked}&step=3")
    page.reload()
    expect(page.locator("h2")).to_have_text(titles[2])
    page.set_viewport_size({"width": PHONE[0], "height": PHONE[1]})
    for button, title in ("Back", titles[1]), ("Next", titles[2]):
        page.locator(f".st-key-lesson-{button.lower()} button:visible").click()
        expect(page.locator("h2")).to_have_text(title)
        expect(page.locator("h1")).to_be_in_viewport()
    page.locator("dfn").hover()
    expect(page.get_by_role("tooltip")).to_have_text(glossary.GLOSSARY["insurance"])
    page.get_by_role("button", name="Open this in Design").click()
    expect(guarantee(page)).to_have_text("$65.20")


def test_coming_back_to_a_lesson_resumes_it_but_the_next_lesson_starts_at_the_top():
    app = at_step("lesson_reserve", "3")
    for name, step in (("lesson_truth", 0), ("lesson_reserve", 2)):
        app.query_params.clear()
        go_to(app, name)
        assert app.header[0].value == text.plain(part(name).LESSON.steps[step].title)
    app.query_params["step"] = "exercise"
    click(go_to(app, "lesson_truth"), "lesson-onward")
    assert app.header[0].value == text.plain(part("lesson_reserve").LESSON.steps[0].title)
