"""The Your data page."""

import pytest
from playwright.sync_api import expect

from robauction.priors.gallery import EXAMPLES
from robauction.ui.data.upload import Upload
from scripts.chromium import settle, visit
from tests.app import charts, open_page, rerun, words
from tests.support import ROOT

TABLE = (ROOT / "docs" / "examples" / "priors.csv").read_bytes()


def with_file(content, name="file.csv"):
    return open_page("data", upload=Upload(name, content.encode() if isinstance(content, str) else content))


def choose(app, **choices):
    for name, choice in choices.items():
        app.get_by_key(f"data-{name}").set_value(choice)
        rerun(app)
    return app


def use(app):
    app.button("use-priors").click()
    return rerun(app).session_state.scenario


def test_it_opens_on_invented_bids_and_one_click_uses_them():
    app = open_page("data")
    assert "invented" in words(app) and "3 priors from" in words(app) and "No bidder" in words(app)
    assert [bars.name for bars in charts(app)[0].data] == ["Clearance", "Weekday", "Weekend"]
    scenario = use(app)
    assert (scenario.names, scenario.unit) == (("Clearance", "Weekday", "Weekend"), "$")
    assert "Proved Optimal" in words(app)


def test_choices_shape_the_priors_and_survive_another_page():
    app = choose(open_page("data"), by="date", period="quarter", grid="0:200:50", buyers=6, **{"filter-0": "market"})
    choose(app, **{"entries-0-market": ["Weekend"]})
    rerun(app.switch_page("pages/share.py"))
    scenario = use(rerun(app.switch_page("pages/data.py")))
    assert (scenario.values, scenario.buyers, scenario.names[0]) == ((0, 50, 100, 150, 200), 6, "2023 Q1")
    assert scenario.name.endswith("Weekend")


def test_a_bad_choice_is_explained_and_kept():
    app = choose(open_page("data"), grid="0:10")
    assert "FIRST:LAST:STEP" in app.error[0].value.replace("\\", "").replace("\u2060", "")
    assert app.text_input("data-grid").value == "0:10" and app.dataframe
    assert not choose(app, grid="").error and app.text_input("data-grid").value
    assert "No row is left" in words(choose(app, value="market"))
    assert not choose(app, value="bid", by="", closing_prices=True).error
    assert len(charts(app)[0].data) == 7


def test_an_ambiguous_file_asks_one_question():
    app = with_file("lot;bid\n1;1.250\n2;2.500\n")
    assert "could mean 1.25 or 1250" in words(app)
    app.button("answer-comma").click()
    assert 1000 <= use(rerun(app)).values[0] <= 1250


def test_each_kind_of_file_is_recognised_and_can_be_corrected():
    scenario = EXAMPLES["excavator"].scenario
    assert use(with_file(scenario.to_json().encode("utf-16"), "saved")) == scenario
    assert use(choose(with_file(TABLE), buyers=4)).values == (40, 60, 80, 100, 120)
    app = with_file(TABLE)
    assert "from 5 bids" in words(choose(app, kind="Bid history"))
    assert "not valid JSON" in words(choose(app, kind="Scenario file"))


@pytest.mark.parametrize("content", [b"", b"a,b\n", b"a,b\nx,y\n", b"PK\x03\x04", b"{}"])
def test_unreadable_files_get_one_message(content):
    assert len(with_file(content).error) == 1


def test_one_visitors_file_never_reaches_another():
    with_file("bid,market\n1,Secret\n2,Hidden\n")
    assert "Secret" not in words(open_page("data"))


def test_names_show_as_typed():
    app = with_file("bid,market\n1,$5 or $10\n2,<b>x</b>\n3,*a*\n")
    assert "“$5 or $10” (1)" in words(app) and "&lt;b&gt;x&lt;/b&gt;" in words(app)
    assert set(use(app).names) == {"$5 or $10", "<b>x</b>", "*a*"}


def test_from_upload_to_auction_in_a_browser(page, server):
    rows = ["Los;Gebot;Markt", *(f"{n // 3};{20 + n % 17},50 €;{('Köln', 'Bonn')[n // 3 % 2]}" for n in range(90))]
    file = {"name": "gebote.csv", "mimeType": "text/csv", "buffer": "\r\n".join(rows).encode("cp1252")}
    visit(page, server.address("data"))
    page.locator("input[type=file]").set_input_files(file | {"name": "first.csv", "buffer": TABLE})
    expect(page.get_by_text("3 priors over 5 values")).to_be_visible()
    settle(page)
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_text("2 priors from 90 bids")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Design the auction").click()
    expect(page.locator(".st-key-verdict-main")).to_contain_text("Whichever prior is true")
    expect(page.locator(".st-key-verdict-main")).to_contain_text("€")
    page.get_by_role("link", name="Your data").first.click()
    expect(page.get_by_text("2 priors from 90 bids")).to_be_visible()
    page.get_by_role("button", name="Forget it").click()
    expect(page.get_by_text("These bids are invented")).to_be_visible()
