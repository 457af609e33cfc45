"""The Compare and Stress test pages."""

from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect
from streamlit.testing.v1 import AppTest

from robauction import Scenario, solve
from robauction.files import share
from robauction.priors.gallery import EXAMPLES, PAPER_EXAMPLE
from robauction.problem.scenario import Source
from robauction.ui import computing
from robauction.what_if import sweeps
from robauction.what_if.dials import DIALS, Dial
from scripts.chromium import open_tab, settle, visit
from tests.analysis.compare.markets import FACTS, GROUPS, wider_scenario
from tests.app import charts, go_to, open_page, rerun, words
from tests.support import ROOT, case

ODD_NAMES = Scenario(
    [0, 2, 5], {"$5 or $10": [1, 0, 1], "<b>x</b> *a*": [0, 2, 1], "Ç" * 200: [1, 1, 1]}, buyers=1, unit="$"
)
GUITAR = EXAMPLES["guitar"].as_opened
SCENARIOS = {
    "one value": case("small-one-type"),
    "never sell": PAPER_EXAMPLE.replace(seller_value=9),
    "odd names, one buyer": ODD_NAMES,
    "a simple rule": GUITAR,
    "a simple rule that never sells": PAPER_EXAMPLE.replace(form="simple", seller_value=9),
    "requirements": GUITAR.replace(form="any", requirements={"budget": 400, "sale_chance": 0.9}, todays_reserve=333),
    "groups": GROUPS,
    "rebates": case("averse-rebates"),
    "fifty buyers": EXAMPLES["advert"].scenario.replace(buyers=50, continuous=False),
    "a tender for two, with a turnout, by share": wider_scenario(39),
    "never buy, with a radius": PAPER_EXAMPLE.replace(model="dominant", side="buy", outside_price=0.5, radius=0.8),
}
VIEWS = [
    ("compare", "Side by side"),
    ("compare", "Trade-offs"),
    ("stress", ""),
]


@pytest.mark.parametrize("name", SCENARIOS)
def test_every_view_answers_for_every_kind_of_scenario(name):
    app = open_page("stress", SCENARIOS[name])
    for page, label in VIEWS:
        app.session_state[f"{page}_view"] = label
        rerun(app.switch_page(f"pages/{page}.py"))
        assert not app.error
        assert "nan" not in words(app).lower().split()
        assert "ε" not in words(app)
        assert charts(app)
        assert all(chart.data for chart in charts(app))


@pytest.mark.parametrize("name", SCENARIOS)
def test_what_if_answers_for_every_setting_that_it_offers(name, monkeypatch):
    monkeypatch.setattr(Dial, "settings", property(lambda dial: (1,)))
    monkeypatch.setattr(sweeps, "is_quick", lambda dial, forms: True)
    app = open_page("compare", SCENARIOS[name], compare_view="What if")
    for key, kind in DIALS.items():
        if not kind(SCENARIOS[name]).obstacle:
            app.radio("what_if").set_value(key)
            rerun(app)
            assert not app.error and "nan" not in words(app).lower().split()
            assert charts(app)[0].data


def test_with_facts_only_the_views_that_can_answer_are_offered():
    assert "guarantees 4.00 (5.3%) more" in words(open_page("compare", FACTS))
    offered = open_page("compare", FACTS, compare_view="Trade-offs").tabs
    assert [tab.label for tab in offered] == ["Side by side", "What if"]
    app = open_page("stress", FACTS)
    assert charts(app) and not app.slider


def test_names_show_as_typed():
    shown = words(open_page("compare", ODD_NAMES, compare_more=True))
    assert "“$5 or $10”" in shown
    assert "“&lt;b&gt;x&lt;/b&gt; *a*”" in shown


def test_a_reserve_that_was_a_column_is_not_asked_for_as_one_amount():
    source = Source("bids.csv", 90, 30, "each auction's opening bid")
    app = open_page("compare", PAPER_EXAMPLE.replace(model="dominant", source=source))
    assert not app.number_input
    assert "Today's reserve was each auction's opening bid" in words(app)


def test_the_stress_test_starts_from_the_scenarios_own_radius():
    app = open_page("stress", PAPER_EXAMPLE)
    assert "If 20% of buyers" in words(rerun(app.slider[0].set_value(0.2).run()))
    app.session_state.scenario = PAPER_EXAMPLE.replace(model="dominant", radius=0.1)
    assert "proved to hold if 10% of buyers" in words(rerun(app))
    assert app.slider[0].value == 0.1


def test_compare_in_a_browser(server, page):
    visit(page, server.address("compare", PAPER_EXAMPLE))
    expect(page.get_by_text("(5.5%) more")).to_be_visible()
    page.get_by_label("that you use today").fill("2.5")
    page.keyboard.press("Enter")
    expect(page.get_by_text("more than today's auction (reserve 2.5)")).to_be_visible()
    settle(page)
    page.reload()
    expect(page.get_by_text("more than today's auction (reserve 2.5)")).to_be_visible()
    expect(page.get_by_label("that you use today")).to_have_value("2.5")
    page.get_by_label("that you use today").fill("")
    page.keyboard.press("Enter")
    expect(page.get_by_text("more than the best second-price auction")).to_be_visible()
    settle(page)


def test_stress_in_a_browser(server, page):
    visit(page, server.address("stress", PAPER_EXAMPLE))
    page.get_by_role("slider").press("ArrowRight")
    expect(page.get_by_text("If 6% of buyers may not fit the priors, revenue can fall")).to_be_visible()
    settle(page)
    page.reload()
    expect(page.get_by_text("If 6% of buyers may not fit the priors, revenue can fall")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Redesign to cover this").click()
    expect(page.get_by_text("is proved to hold if 6% of buyers may not fit the priors")).to_be_visible()
    expect(page.get_by_role("button", name="Design for")).to_have_count(0)
    page.get_by_role("button", name="Undo the redesign").click()
    expect(page.get_by_text("If 6% of buyers may not fit the priors, revenue can fall")).to_be_visible()
    settle(page)


def test_a_sweep_is_drawn_and_a_click_opens_that_scenario(server, page):
    visit(page, server.address("compare", PAPER_EXAMPLE))
    open_tab(page, "What if")
    expect(page.get_by_text("1.886 with 1 buyer")).to_be_visible()
    page.get_by_text("Seller's value", exact=True).click()
    expect(page.get_by_text("0.180 if the seller's value is 4.5")).to_be_visible()
    settle(page)
    expect(page.locator(".js-plotly-plot").get_by_text("Theorem 3").first).to_be_visible()
    point = page.locator(".subplot.xy .scatterlayer .trace").last.locator(".point").nth(1).bounding_box()
    page.mouse.move(point["x"] + point["width"] / 2, point["y"] + point["height"] / 2, steps=3)
    page.mouse.down()
    page.mouse.up()
    page.wait_for_url(lambda url: "compare" not in url)
    settle(page)
    (token,) = parse_qs(urlsplit(page.url).query)[share.QUERY_KEY]
    assert share.from_token(token).replace(name="") == PAPER_EXAMPLE.replace(seller_value=0.5, name="")


def test_a_setting_that_cannot_be_varied_is_not_offered_and_the_page_says_why():
    app = open_page("compare", SCENARIOS["rebates"], compare_view="What if", what_if="budget")
    assert app.radio("what_if").value == "buyers"
    assert "Most that a winner can pay. Not available in this model" in words(app)


@pytest.mark.parametrize(("given", "radius"), [("0.2", 0.2), ("0", 0), ("20", 0.05), ("nan", 0.05), ("a", 0.05)])
def test_the_share_of_doubt_comes_from_the_address(given, radius):
    app = AppTest.from_file(ROOT / "streamlit_app.py", default_timeout=120)
    app.query_params["doubt"] = given
    assert go_to(app, "stress").slider[0].value == radius


def test_the_stress_test_says_what_a_redesign_would_keep_for_the_doubt_on_the_slider():
    best = solve(GUITAR.replace(radius=0.42)).objective_value
    app = rerun(open_page("stress", GUITAR).slider[0].set_value(0.42).run())
    assert f"would help. The best simple rule for this doubt guarantees ${best:.0f}," in words(app)
    redesigned, ours, _ = charts(app)[0].data
    assert redesigned.y[-1] == pytest.approx(best) and redesigned.x[-1] == ours.x[-1] == 0.42
    assert all(kept >= left - 0.5 for kept, left in zip(redesigned.y, ours.y, strict=True))
    assert "A redesign would add little" in words(open_page("stress", GUITAR))
    assert "A redesign would not help" in words(open_page("stress", GUITAR.replace(continuous=False)))


def test_the_table_highlights_your_auction_even_when_a_rival_beats_it():
    shown = words(open_page("compare", EXAMPLES["tender"].as_opened, compare_more=True))
    assert '<tr class="chosen"><td class="words">Simple rule: a ceiling' in shown


@pytest.mark.parametrize("solved", [0, 2])
def test_a_sweep_that_is_stopped_keeps_what_was_finished(solved, monkeypatch):
    def stopped(function, dial, settings, forms):
        reports = [None]
        function(dial, settings[:2], forms, on_progress=reports.append)
        return SimpleNamespace(state="stopped", progress=reports[solved], wait=lambda seconds: True)

    monkeypatch.setattr(computing.POOL, "submit", stopped)
    app = open_page("compare", PAPER_EXAMPLE.replace(name=f"Stopped after {solved}"), compare_view="What if")
    points = {line.name: sum(y is not None for y in line.y) for line in charts(app)[0].data}
    assert (points["Reserve alone"], points.get("Exact optimum", 0)) == (8, solved)
    assert "Stopped" in app.info[0].value and app.button("retry-sweep-optimum")
