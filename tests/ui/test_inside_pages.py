"""The five “Inside the method” pages, without a browser and then in one."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect

from robauction import Scenario
from robauction.paper.examples import LONGER_RUN, MONOTONICITY_BINDS, STOPS_SHORT
from robauction.paper.race import RUNNERS, instance, race
from robauction.priors.gallery import EXAMPLES, PAPER_EXAMPLE
from scripts.chromium import PROJECTOR, settle, visit
from tests.app import charts, open_page, rerun, words

VIEWS = [
    ("algorithm1", {}),
    ("network", {}),
    ("border", {}),
    ("border", {"border-view": "Two priors at once"}),
    ("propositions", {"proposition": "Remark 1"}),
    ("propositions", {"proposition": "Proposition 3"}),
    ("race", {}),
]
ODD_NAMES = ["$5 or $10 <b>x</b> *a*", "=1+1 Çağıl " + "long " * 38]
TWO_GROUPS = {
    "groups": [{"name": "A", "buyers": 1}, {"name": "B", "buyers": 1}],
    "priors": [{"name": "f", "probabilities": {"A": [1, 1, 1, 1, 1], "B": [5, 4, 3, 2, 1]}}],
}
WIDE = np.arange(1.0, 101.0)
SCENARIOS = {
    "one value, one buyer": Scenario([0], {"Sure": [1]}, buyers=1),
    "never sell": PAPER_EXAMPLE.replace(seller_value=9),
    "zero probabilities": Scenario([0, 2, 5], {"a": [0.5, 0, 0.5], "b": [0, 1, 0]}, model="dominant"),
    "odd names": PAPER_EXAMPLE.replace(priors=dict(zip(ODD_NAMES, PAPER_EXAMPLE.probabilities, strict=True)), unit="$"),
    "large": Scenario(WIDE, {f"p{k}": WIDE + 30 * k for k in range(20)}, buyers=50),
    "a tender": PAPER_EXAMPLE.replace(model="dominant", side="buy", outside_price=5, buyers=3, quantity=2),
    "averse": Scenario([1, 2], {"a": [0.7, 0.3], "b": [0.2, 0.8]}, model="averse", rebates=True),
}


def press(app, label):
    next(button for button in app.button if button.label == label).click()
    return words(rerun(app))


@pytest.mark.parametrize("kind", SCENARIOS)
def test_every_page_shows_something_for_every_kind_of_scenario(kind):
    for name, session in VIEWS:
        app = open_page(name, SCENARIOS[kind], **session)
        assert not app.error and not re.search(r"\bnan\b", words(app), re.IGNORECASE)
        assert (drawn := charts(app)) and all(chart.data for chart in drawn)
        assert app.session_state["scenario"] == SCENARIOS[kind]
        if kind == "odd names" and name == "algorithm1":
            assert ODD_NAMES[0] in words(app)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "session"), VIEWS)
def test_the_pages_use_the_exact_optimum_whatever_the_form(name, session):
    exact, simple = (open_page(name, PAPER_EXAMPLE.replace(form=form), **session) for form in ("any", "reserve"))
    assert words(simple) == words(exact) and simple.session_state["scenario"].form == "reserve"
    assert not re.search("obj_|obj<|f·ν|Γ", words(exact) + str(charts(exact)))


@pytest.mark.parametrize(("name", "session"), VIEWS)
def test_every_page_shows_its_formula(name, session):
    assert words(open_page(name, PAPER_EXAMPLE, **session)).count("displaystyle") == 1


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"continuous": True}, "leaves out the values between them"),
        ({"requirements": {"budget": 3}}, "has a budget, which the paper does not cover"),
        ({"facts": [{"measure": "mean", "at_least": 2}], "priors": []}, "has facts, which"),
        (TWO_GROUPS, "has groups of bidders, which"),
    ],
)
def test_the_pages_say_what_they_leave_out_of_a_scenario(changes, said):
    for name in ("network", "border", "propositions"):
        app = open_page(name, Scenario.from_dict(PAPER_EXAMPLE.to_dict() | {"model": "dominant"} | changes))
        assert said in words(app) and charts(app) and not app.error


def test_a_scenario_that_does_not_qualify_gets_a_reason_and_an_example_to_open():
    app = open_page("algorithm1", EXAMPLES["theorem5"].scenario)
    assert "already optimal (Theorem 5)" in words(app) and "revenues meet" in words(app)
    press(app, "Open in Design")
    assert app.session_state["scenario"] == LONGER_RUN


def test_algorithm_1_steps_back_and_forth_and_follows_the_scenario():
    app = open_page("algorithm1", PAPER_EXAMPLE)
    assert "meet at 3.0104. No auction can guarantee more" in words(app)
    assert "Step 2: sell when the bids are 3 and 2" in press(app, "Back") and "winning so far" in words(app)
    assert charts(app)[0].layout.shapes[-1].path.startswith("M0.53,1.53")  # rival bid 2, own bid 3
    assert "the finished auction" in press(app, "Next")
    press(app, "Play")
    press(app, "Pause")
    app.slider[0].set_value(0)
    assert "Start from the best auction for “Split market”" in words(rerun(app))
    app.session_state["scenario"] = LONGER_RUN
    assert "After 10 steps" in words(rerun(app))


def test_play_goes_on_when_a_slow_browser_reports_an_earlier_step():
    app = open_page("algorithm1", LONGER_RUN)
    press(app, "Play")
    states = app._tree.get_widget_states()
    (slider,) = (state for state in states.widgets if state.id == app.slider[0].id)
    slider.double_array_value.data[:] = [10]
    app._run(states)
    assert "Pause" in [button.label for button in app.button] and app.slider[0].value < 10


def test_breaking_monotonicity_shows_the_swap_and_reset_mends_it():
    app = open_page("network", PAPER_EXAMPLE)
    assert "A bid of 4 pays 2.376" in words(app)  # 3 × 0.224 + 4 × (0.65 − 0.224)
    assert "a bid of 3 wins more often than a bid of 4" in press(app, "Break monotonicity")
    assert "pays 2.376" in press(app, "Reset")
    app.session_state["scenario"] = Scenario([10, 20], {"Only": [0.5, 0.5]})
    assert "A bid of 10 pays" in words(rerun(app))


def test_border_names_the_broken_set_and_admits_when_priors_agree():
    app = open_page("border", PAPER_EXAMPLE)
    assert "An auction can give these chances" in words(app)
    # 2 × (0.3 × 1 + 0.2 × 0.9) against 1 − 0.5²
    assert "bids of 4 and 5 would win 96% of auctions, but take part in only 75%" in press(app, "Promise 100%")
    pair = {"border-view": "Two priors at once"}
    assert "No single auction is the best for both" in words(open_page("border", **pair))
    assert "These two priors agree" in words(open_page("border", EXAMPLES["theorem3"].scenario, **pair))


def test_propositions_point_at_the_cell_that_breaks_them():
    app = open_page("propositions", MONOTONICITY_BINDS, proposition="Proposition 2")
    assert "fails here" in words(app) and "raising a bid from 3 to 4" in words(app)
    assert charts(app)[0].layout.shapes[-1].type == "path"


def test_algorithm_2_is_not_called_optimal_when_it_stops_short():
    said = words(open_page("race", STOPS_SHORT))
    assert "Our solver finds" in said and "result is optimal" not in said


def test_the_race_reports_each_method_in_turn():
    reports = []
    laps = race(instance(3, 2, 1), 120, reports.append)
    assert [lap.method for lap in laps] == list(RUNNERS) and reports[-1].partial == laps
    assert all(len(report.partial) in (report.done, report.done + 1) for report in reports)
    ours, hybrid, printed = (lap.best for lap in laps)
    assert ours.status == printed.status == "optimal"
    assert printed.worst_case_revenue == pytest.approx(ours.worst_case_revenue, rel=2e-6)
    assert hybrid.worst_case_revenue <= ours.upper_bound + 1e-6


def test_the_race_waits_for_its_button():
    app = open_page("race", **{"race-view": "The race"})
    assert "Press “Start the race”" in words(app) and "computations" not in app.session_state


def test_coming_back_to_the_race_does_not_start_it_again():
    left_running = {"open_tabs": {"race-view": "The race"}, "race-entered": (instance(3, 8, 1), 10)}
    assert "Press “Start the race”" in words(open_page("race", **left_running))


def test_a_lecturer_walks_the_five_pages(server, page):
    def follow(link):
        page.get_by_role("link", name=link).click()
        settle(page)

    def click(role, name, then):
        page.get_by_role(role, name=name).click()
        expect(page.get_by_text(then).first).to_be_visible()
        settle(page)

    page.set_viewport_size(dict(zip(("width", "height"), PROJECTOR, strict=True)))
    visit(page, server.address("algorithm1", PAPER_EXAMPLE))
    click("button", "Back", "Step 2: sell")
    click("button", "Play", "two revenues meet")
    expect(page.get_by_role("button", name="Play")).to_be_visible()
    follow("Where do the payments come from?")
    click("button", "Break monotonicity", "A negative cycle")
    follow("Which chances of winning are possible?")
    click("button", "Promise 100%", "No auction can give these chances")
    click("tab", "Two priors at once", "No single auction is the best for both")
    follow("When does the highest bid win?")
    click("radio", "Monotonicity costs nothing", "(Proposition 3) holds")
    follow("What if the buyers fear ambiguity too?")
    expect(page.get_by_text("Algorithm 2 stops after")).to_be_visible()
    click("tab", "The race", "Race three methods")
    page.get_by_role("slider", name="Priors").press("Home")
    expect(page.get_by_text("3 values and 2 priors")).to_be_visible()
    click("button", "Start the race", "Our solver proved the optimum")
