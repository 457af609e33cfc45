"""The guided tour. tests/ui/test_every_page.py takes its steps through every example and corner."""

import html
import re

import pytest
from playwright.sync_api import expect

from robauction import solve
from robauction.course.unlike import lesson as unlike
from robauction.priors.gallery import EXAMPLES, OPENING
from robauction.rules.statement import state_rule
from robauction.ui.tour.screen import STOPS
from scripts.chromium import PROJECTOR, settle, visit
from tests.app import charts, open_page, rerun, words

LISTED = OPENING.replace(continuous=False)
FACTS = OPENING.replace(priors=[], facts=[{"measure": "mean", "at_least": 300}])
# A scenario, and something that one screen must say. 64.58 is 100 × 31/48.
KINDS = {
    "continuous": (OPENING.replace(form="any"), 2, "$220"),
    "a sale every time": (OPENING.replace(requirements={"sale_chance": 1}), 1, "selling every time"),
    "a budget": (OPENING.replace(requirements={"budget": 400}), 2, "would fail our requirement of never charging"),
    "facts": (FACTS.replace(form="reserve"), 0, "we know only 1 fact"),
    "a random reserve": (FACTS.replace(form="any", buyers=3), 1, "at random"),
    "groups": (unlike.market(), 2, "$64.58"),
    "a table for groups": (unlike.market_in_doubt().replace(form="any", continuous=False), 3, "a buyer in “Buyer"),
}


def screens(app):
    """What each screen says, with its speaker's notes."""
    said = []
    app.toggle(key="tour-notes").set_value(True)
    for stop in STOPS:
        app.button(key=f"stop-{stop}").click()
        said.append(html.unescape(words(rerun(app))))
    return said


def test_the_tour_goes_from_the_doubt_to_the_risks_with_the_scenarios_own_figures():
    doubt, rule, earnings, honesty, risks = screens(open_page("tour", LISTED))
    assert "2 buyers will bid" in doubt and "could earn as little as $59" in doubt
    assert all(sentence in rule for sentence in state_rule(solve(LISTED).rule, "$", two_bidders=True))
    # With no reserve, two buyers pay the lower value: $156.70 on average from the online crowd, and $245 from locals.
    assert "$215" in earnings and "$58 more than a second-price auction with no reserve ($157)" in earnings
    assert "exact for the listed values" in earnings
    assert "whatever the others bid" in honesty
    assert "If “Local players” is true, this auction earns $28 less than" in risks
    assert f"Up to {0.41**2:.0%} of auctions end with no sale, because no bid meets the reserve." in risks


def test_the_opening_tour_has_designs_gain_and_no_caveat_about_steps():
    said = screens(open_page("tour"))
    gain = re.search(r"reserve alone by (\$\d+)", said[2])[1]
    assert f"{gain} more" in words(open_page("design"))
    assert not re.search(r"\bsteps\b|listed values|grid", " ".join(re.findall("<p.*?</p>", " ".join(said))))


@pytest.mark.parametrize("kind", KINDS)
def test_each_screen_has_one_sentence_and_one_picture_whatever_the_kind(kind):
    scenario, screen, expected = KINDS[kind]
    app = open_page("tour", scenario)
    for stop in STOPS:
        app.button(key=f"stop-{stop}").click()
        (sentence,) = re.findall(r'<p(?: class="sentence")?>(.*?)</p>', words(rerun(app)))
        assert len(re.findall(r"\.(?: |$)", sentence)) == 1 and len(charts(app)) == 1 and not app.error
    assert expected in screens(app)[screen]


def test_the_last_screen_leads_with_the_larger_risk():
    def lead(scenario):
        return re.search('class="sentence">(.*?)</p>', screens(open_page("tour", scenario))[4])[1]

    assert lead(OPENING).startswith("If “Local players” is true")
    assert lead(OPENING.replace(form="reserve")).startswith("If we are wrong, and")
    # With one buyer of each kind, one reserve for all earns the same whichever of them is strong.
    loss = solve(unlike.market().replace(form="reserve")).worst_case_revenue - unlike.outcome(50, right=False).revenue
    assert f"${loss:.2f} less than one reserve for all" in lead(unlike.market())


def test_the_tour_admits_when_an_ordinary_auction_does_as_well():
    app = open_page("tour", LISTED.replace(form="reserve", todays_reserve=200))
    assert "with today's reserve of $200 does just as well" in screens(app)[2]


def test_the_tour_does_not_promise_more_honesty_than_was_verified():
    honesty = screens(open_page("tour", EXAMPLES["averse"].scenario))[3]
    assert "if they plan for the worst prior" in honesty and "whatever the others bid" not in honesty


def test_a_tender_is_toured_in_its_own_words():
    said = " ".join(screens(open_page("tour", OPENING.replace(side="buy", outside_price=900, objective="share"))))
    assert "suppliers" in said and "of the ideal saving" in said
    assert not any(word in said for word in ("revenue", "buyers", "reserve", "selling"))


def test_another_example_can_be_toured():
    app = open_page("tour")
    app.selectbox(key="example").set_value("excavator")
    assert EXAMPLES["excavator"].shows in screens(rerun(app))[0]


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
    page.get_by_text("Autoplay").click()
    settle(page)
    for number in (5, 1):
        page.clock.fast_forward(60_000)
        expect_step(number)
