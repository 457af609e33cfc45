"""The Run it page."""

import io
import re

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from robauction import Scenario
from robauction.priors.gallery import EXAMPLES, PAPER_EXAMPLE
from robauction.reports.workbook import results_workbook
from scripts.chromium import settle, visit
from tests.analysis.explain.markets import SELLING_WORDS
from tests.analysis.run.test_every_kind import KINDS
from tests.app import charts, open_page, rerun, words
from tests.support import case

SCENARIOS = {
    "simple rule": EXAMPLES["guitar"].scenario.replace(form="simple", buyers=3),
    "simple tender": EXAMPLES["tender"].scenario.replace(form="simple"),
    **{
        f"{kind}, {form}": KINDS[kind].replace(form=form) for kind in ("a mean", "groups") for form in ("simple", "any")
    },
    "one value": case("small-one-type"),
    "never sell": PAPER_EXAMPLE.replace(seller_value=9),
    "odd names, one buyer": Scenario(
        [0, 2, 5], {"$5 or $10": [1, 0, 1], "<b>x</b> *a*": [0, 2, 1], "Ç" * 200: [1, 1, 1]}, buyers=1, unit="$"
    ),
    "rebates": case("averse-rebates"),
    "fifty buyers": EXAMPLES["advert"].scenario.replace(buyers=50),
    "tender": EXAMPLES["thin"].scenario.replace(side="buy", outside_price=9000, quantity=2, radius=0.1, name=""),
}


@pytest.mark.parametrize("name", SCENARIOS)
def test_every_view_answers_for_every_kind_of_scenario(name):
    app = open_page("run", SCENARIOS[name])
    for label in ("One auction", "A table of bids", "Simulate", "Try to cheat"):
        app.session_state.run_view = label
        assert not rerun(app).error
        assert "nan" not in words(app).lower().split()
        assert all(chart.data for chart in charts(app))
        assert charts(app) or len(app.dataframe[0].value) == 8
        assert "tender" not in name or not re.search(SELLING_WORDS, words(app))


def test_the_simulation_copes_with_its_prior_being_removed():
    app = open_page("run", PAPER_EXAMPLE, run_view="Simulate", run_prior=" Even market")
    assert "under “Even market”" in words(app)
    app.session_state.scenario = PAPER_EXAMPLE.replace(priors=PAPER_EXAMPLE.priors[:1])
    app.session_state.run_view = "Simulate"
    assert "under “Split market”" in words(rerun(app))


def test_every_auction_gets_a_fresh_seed_and_a_typed_seed_repeats_the_draw():
    app, winners = open_page("run", PAPER_EXAMPLE.replace(form="reserve")), {}
    for box in app.number_input[:2]:
        box.set_value(5.0)
    while len(set(winners.values())) < 2:
        assert len(winners) < 30, "The same bidder won every tie."
        next(button for button in app.button if button.label == "Run it again").click().run()
        winners[app.number_input(key="auction_seed").value] = re.search("Buyer . wins the draw", words(app))[0]
    for seed, winner in winners.items():
        assert winner in words(app.number_input(key="auction_seed").set_value(seed).run())


def test_bad_bids_stay_in_their_box():
    app = open_page("run", SCENARIOS["fifty buyers"])
    app.text_area[0].set_value("900 lots").run()
    assert "Bid 2 is “lots”" in words(app)
    assert app.text_area[0].value == "900 lots"
    assert "Buyer 1 wins" in words(app.text_area[0].set_value("1900 800").run())


def test_downloaded_names_stay_text():
    frame = pd.DataFrame({"Auction": ["=1+1", "{=2}", ""], "=A1 pays": [1.5, None, 2]})
    sheet = openpyxl.load_workbook(io.BytesIO(results_workbook(frame))).active
    assert list(sheet.values) == [("Auction", "=A1 pays"), ("=1+1", 1.5), ("{=2}", None), (None, 2)]
    assert "f" not in {cell.data_type for row in sheet.rows for cell in row}


def test_run_in_a_browser(server, page):
    visit(page, server.address("run", PAPER_EXAMPLE))
    for buyer, bid in (("Buyer 1", "4.2"), ("Buyer 2", "5.5")):
        page.get_by_label(f"{buyer} bids").fill(bid)
        page.keyboard.press("Enter")
        settle(page)
    expect(page.get_by_text("Buyer 2 wins and pays 4.5.")).to_be_visible()
    page.get_by_role("tab", name="A table of bids").click()
    upload = {"name": "bids.csv", "mimeType": "text/csv", "buffer": b"Lot;Ann;Bo\nA;4,5;2\nB;1;1\n"}
    page.locator("input[type=file]").set_input_files(upload)
    page.get_by_role("button", name="Yes, use these roles").click()
    expect(page.get_by_text("sold in 1 of 2 auctions, earning 3 in all")).to_be_visible()
    settle(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the results").click()
    saved = pd.read_excel(io.BytesIO(download.value.path().read_bytes()), engine="openpyxl")
    assert saved["Winner"].tolist() == ["Ann", "No sale"]
    page.get_by_role("tab", name="One auction").click()
    expect(page.get_by_label("Buyer 2 bids")).to_have_value("5.5")


def test_only_a_rounded_bid_is_said_to_count_as_another_amount():
    guitar = EXAMPLES["guitar"].as_opened
    assert "Counts as" not in words(open_page("run", guitar))
    assert "Counts as" in words(open_page("run", guitar.replace(form="any")))


def test_the_auction_is_played_unless_the_visitor_asks_for_less_motion(server, page):
    visit(page, server.address("run"))
    page.evaluate("document.addEventListener('animationstart', e => (window.played ??= []).push(e.animationName))")
    page.get_by_role("button", name="Run it again").click()
    page.wait_for_function("window.played?.includes('bid-arrives') && window.played.includes('appears')")
    page.emulate_media(reduced_motion="reduce")
    page.evaluate("window.played = []")
    page.get_by_role("button", name="Run it again").click()
    settle(page)
    assert "bid-arrives" not in page.evaluate("window.played")


def test_the_simulation_opens_on_the_prior_that_sets_the_guarantee():
    app = open_page("run", EXAMPLES["guitar"].as_opened, run_view="Simulate")
    assert "under “Online crowd”" in words(app) and "exact average is $219" in words(app)


@pytest.mark.parametrize(("name", "has_draws"), [("guitar", True), ("groups", False)])
def test_a_table_of_bids_has_a_seed_only_if_something_was_drawn(name, has_draws):
    app = open_page("run", EXAMPLES[name].as_opened, run_view="A table of bids")
    assert any(box.key == "table_seed" for box in app.number_input) == has_draws
