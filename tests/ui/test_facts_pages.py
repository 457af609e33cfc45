"""Starting a new market, and editing facts on Design."""

import json

import pytest
from playwright.sync_api import expect

import robauction
from robauction import Fact
from robauction.analysis.explain.board.facts import FactsView
from robauction.analysis.explain.fact_worth import band_risk
from robauction.analysis.stress.wrong_facts import wrong_facts
from robauction.errors import InputError
from robauction.priors.new_market import Basics, market_from_facts, sketched_market
from robauction.ui.design.fact_sentences import Blanks
from scripts.chromium import drag_point, guarantee, settle, visit
from tests.app import open_page, rerun, words
from tests.support import ROOT

HALF, TENTH = Fact("share", 0.5, reaching=100), Fact("share", 0.1, reaching=200)
VAN = market_from_facts(Basics("A van", "sell", "$", 2, 40, 300), [HALF, TENTH])


def test_one_sentence_goes_from_the_opening_page_to_a_report(server, page, tmp_path):
    def fill(**blanks):
        for name, typed in blanks.items():
            page.locator(f".st-key-new-{name} input").fill(str(typed))
            page.keyboard.press("Tab")
        page.get_by_role("button", name="Design the auction").click()

    visit(page, server.address())
    page.get_by_role("button", name="New market").click()
    settle(page)
    fill(name="A van", low=40, high=300, **{"0-first": 50, "0-at": 100, "1-first": 10, "1-at": 2000})
    expect(page.get_by_role("dialog")).to_contain_text("cannot be true")
    fill(**{"1-at": 200})
    expect(guarantee(page)).to_have_text("$76.00")
    settle(page)
    assert page.get_by_test_id("stDataFrame").count() == 0

    drag_point(page, 0, 0, up=20)
    expect(guarantee(page)).not_to_have_text("$76.00")
    settle(page)
    page.get_by_role("button", name="Undo").click()
    expect(guarantee(page)).to_have_text("$76.00")

    page.get_by_role("link", name="Save or send it").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the report").click()
    assert page.get_by_test_id("stDataFrame").count() == 0
    download.value.save_as(tmp_path / "report.html")
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert all(text in report for text in ("A van", "$76.00", "50% of buyers would pay $100"))


def test_a_blank_changes_its_fact_and_a_contradiction_changes_nothing():
    app = open_page("design", VAN, **{"edit-priors": True})
    rerun(app.number_input(key="fact-0-first").set_value(60).run())
    assert app.session_state.scenario.facts == (Fact("share", 0.6, reaching=100), TENTH)
    rerun(app.selectbox(key="fact-1-limit").set_value("between").run())
    assert app.session_state.scenario.facts[1] == Fact("share", 0.1, 1, reaching=200)
    rerun(app.number_input(key="range-high").set_value(150).run())
    assert "cannot be true" in words(app)
    assert app.session_state.scenario.values[-1] == 300


@pytest.mark.parametrize("measure", ["share", "mean", "spread"])
def test_a_new_fact_rules_nothing_out(measure):
    app = open_page("design", VAN, **{"edit-priors": True})
    added = rerun(app.button(key=f"add-{measure}").click().run()).session_state.scenario
    assert added.facts[-1].measure == measure
    assert robauction.solve(added).worst_case_revenue == pytest.approx(76)


@pytest.mark.parametrize(
    "fact", [HALF, Fact("share", 0.07, 0.07, reaching=9), Fact("mean", 90, 120), Fact("spread", None, 50, around=110)]
)
def test_a_fact_survives_being_written_as_blanks(fact):
    assert Blanks.of(fact).fact() == fact


@pytest.mark.parametrize("side", ["sell", "buy"])
@pytest.mark.parametrize("has_groups", [False, True])
def test_a_sketched_market_is_continuous_and_can_be_solved(side, has_groups):
    market = sketched_market(Basics("", side, "€", 3, 35, 287), has_groups)
    assert (market.continuous, bool(market.groups), market.buyers) == (True, has_groups, 3)
    assert (market.values[0], market.values[-1]) == (35, 287)
    assert robauction.solve(market).worst_case_revenue > 0


def test_dragging_moves_a_fact_and_carries_its_other_bound():
    market = VAN.replace(facts=[Fact("share", 0.4, 0.5, reaching=100), Fact("spread", None, 150, around=110)])
    view = FactsView()
    assert view.moved(market, {"handle": "0-at_least", "x": 120, "y": 0.6}).facts[0] == Fact("share", 0.6, 0.6, 120)
    assert view.moved(market, {"handle": "1-at_most", "x": 170, "y": 0}).facts[1].at_most == 60
    with pytest.raises(InputError, match="Drag it again"):
        view.moved(market, {"handle": "2-at_least", "x": 120, "y": 0.6})


def test_the_risks_of_a_wrong_fact_and_of_a_band():
    reserve, banded = robauction.solve(VAN), robauction.solve(VAN.replace(form="simple"))
    # Without the first fact, only a tenth reach the reserve: 100 × 0.19, and 100 more when both do.
    assert "as little as $20.00" in wrong_facts(reserve).verdict
    # Nine in ten just short of 200 pay almost that, or with the band 100, 150 or 200 with chances 0.81, 0.18, 0.01.
    assert "earns $200 and this rule $110" in band_risk(banded, reserve)


def test_the_saved_scenario_with_facts_opens_whole():
    saved = ROOT / "tests" / "saved" / "format1-facts.json"
    assert robauction.load(saved).to_dict() == json.loads(saved.read_text(encoding="utf-8"))
