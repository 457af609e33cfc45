"""The Compare, Stress test and Run it pages, which share the scenario and what the user typed."""

import io

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from robauction import Scenario
from robauction.priors.gallery import EXAMPLES, OPENING
from robauction.reports.workbook import results_workbook
from scripts.chromium import settle, visit
from tests.app import charts, open_page, rerun, words
from tests.support import case

ODD_NAMES = Scenario(
    [0, 2, 5], {"$5 or $10": [1, 0, 1], "<b>x</b> *a*": [0, 2, 1], "Ç" * 200: [1, 1, 1]}, buyers=1, unit="$"
)
SCENARIOS = {
    "one value": case("small-one-type"),
    "never sell": OPENING.replace(seller_value=9),
    "odd names, one buyer": ODD_NAMES,
    "rebates": case("averse-rebates"),
    "fifty buyers": EXAMPLES["advert"].scenario.replace(buyers=50),
}
VIEWS = [
    ("compare", "compare_view", ["Side by side", "Trade-offs", "Ambiguity"]),
    ("stress", "no_tabs", [None]),
    ("run", "run_view", ["One auction", "A table of bids", "Simulate", "Try to cheat"]),
]


@pytest.mark.parametrize("name", SCENARIOS)
def test_every_view_answers_for_every_kind_of_scenario(name):
    app = open_page("run", SCENARIOS[name])
    for page, key, labels in VIEWS:
        for label in labels:
            app.session_state[key] = label
            rerun(app.switch_page(f"pages/{page}.py"))
            assert not app.error
            assert "nan" not in words(app).lower().split()
            assert all(chart.data for chart in charts(app))
            assert charts(app) or len(app.dataframe[0].value) == 8


def test_names_show_as_typed():
    shown = words(open_page("compare", ODD_NAMES))
    assert "“$5 or $10”" in shown
    assert "“&lt;b&gt;x&lt;/b&gt; *a*”" in shown


def test_the_simulation_copes_with_its_prior_being_removed():
    app = open_page("run", run_view="Simulate", run_prior=" Even market")
    assert "under “Even market”" in words(app)
    app.session_state.scenario = OPENING.replace(priors=OPENING.priors[:1])
    app.session_state.run_view = "Simulate"
    assert "under “Split market”" in words(rerun(app))


def test_the_stress_tests_prior_can_be_simulated():
    assert "exact 2.7753" in words(open_page("run", run_view="Simulate", run_prior="The stress test's worst prior"))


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


def go_to(page, title):
    page.get_by_test_id("stTopNavLink").filter(has_text=title).first.click()
    settle(page)


def test_compare_in_a_browser(server, page):
    visit(page, server.address("compare"))
    expect(page.get_by_text("0.0904 of that is due to robustness")).to_be_visible()
    page.get_by_label("What we do today").fill("2.5")
    page.keyboard.press("Enter")
    expect(page.get_by_text("more than today's auction")).to_be_visible()
    page.get_by_role("tab", name="Buyers").click()
    expect(page.get_by_text("The guarantee is 1.8857 with 1 buyer")).to_be_visible()
    go_to(page, "Stress test")
    expect(page.get_by_text("A search (not a proof)")).to_be_visible()
    go_to(page, "Compare")
    page.get_by_role("tab", name="Side by side").click()
    expect(page.get_by_label("What we do today")).to_have_value("2.5")


def test_stress_in_a_browser(server, page):
    visit(page, server.address("stress"))
    page.get_by_role("slider").press("ArrowRight")
    expect(page.get_by_text("with 6% of its probability moved").first).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Add the worst prior").click()
    expect(page.get_by_text("The guarantee moved from 3.0104 to")).to_be_visible()
    expect(page.get_by_text("3 priors")).to_be_visible()
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_text("2 priors")).to_be_visible()
    settle(page)


def test_run_in_a_browser(server, page):
    visit(page, server.address("run"))
    page.get_by_label("Buyer 2 bids").fill("5.5")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Buyer 2 wins and pays 4.5.")).to_be_visible()
    page.get_by_role("tab", name="A table of bids").click()
    upload = {"name": "bids.csv", "mimeType": "text/csv", "buffer": b"Lot;Ann;Bo\nA;4,5;2\nB;1;1\n"}
    page.locator("input[type=file]").set_input_files(upload)
    expect(page.get_by_text("sold in 1 of 2 auctions, earning 3 in all")).to_be_visible()
    settle(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download the results").click()
    saved = pd.read_excel(io.BytesIO(download.value.path().read_bytes()), engine="openpyxl")
    assert saved["Winner"].tolist() == ["Ann", "No sale"]
    page.get_by_role("tab", name="One auction").click()
    expect(page.get_by_label("Buyer 2 bids")).to_have_value("5.5")
