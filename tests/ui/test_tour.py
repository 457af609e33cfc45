"""The guided tour. tests/ui/test_every_page.py takes its steps through every example and corner."""

import html

from playwright.sync_api import expect

from robauction import solve
from robauction.priors.gallery import EXAMPLES, OPENING
from robauction.ui.tour.screen import STOPS
from robauction.words.formatting import brief
from scripts.chromium import PROJECTOR, settle, visit
from tests.app import open_page, rerun, words


def screens(app):
    said = []
    for stop in STOPS:
        app.button(key=f"stop-{stop}").click()
        said.append(html.unescape(words(rerun(app))))
    return said


def test_the_tour_goes_from_doubt_to_proof_with_the_scenarios_own_figures():
    market, gamble, _, promise, proof = screens(open_page("tour", OPENING.replace(buyers=3)))
    assert "3 buyers will bid" in market and all(name in market for name in OPENING.names)
    assert "be wrong" in gamble and "Proved optimal" in proof and "✗" not in proof
    assert brief(solve(OPENING.replace(buyers=3)).worst_case_revenue, OPENING.unit) in promise


def test_a_tender_is_toured_in_its_own_words():
    said = " ".join(screens(open_page("tour", OPENING.replace(side="buy", outside_price=900, objective="share"))))
    assert "suppliers" in said and "of the ideal saving" in said
    assert not any(word in said for word in ("revenue", "buyers", "reserve", "selling"))


def test_another_example_can_be_toured():
    app = open_page("tour")
    app.selectbox(key="example").set_value("excavator")
    assert EXAMPLES["excavator"].shows in html.unescape(words(rerun(app)))


def test_a_clicker_turns_screens_that_fit_a_projector_and_the_tour_can_play_itself(page, server):
    page.set_viewport_size(dict(zip(("width", "height"), PROJECTOR, strict=True)))
    page.clock.install()
    visit(page, server.address("tour"))

    def expect_step(number):
        expect(page.locator(f".st-key-stop-{number} button")).to_have_attribute("kind", "primary")
        settle(page)

    for number, key in [(2, "PageDown"), (3, "ArrowRight"), (4, "PageDown"), (5, "PageDown"), (4, "PageUp")]:
        page.keyboard.press(key)
        expect_step(number)
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollHeight <= main.clientHeight")
    page.get_by_text("Play by itself").click()
    settle(page)
    for number in (5, 1):
        page.clock.fast_forward(60_000)
        expect_step(number)
