"""The Trial tab of Your data, and the notice that other pages show after an upload."""

import pytest
from streamlit.testing.v1 import AppTest

from robauction.ui.data.history_tabs import TABS_KEY
from robauction.ui.data.upload import Upload
from robauction.ui.trial.files import ComingLots, Results
from tests.app import go_to, open_page, rerun, words
from tests.confirming import confirm, press, uploaded
from tests.support import ROOT

pytestmark = pytest.mark.slow
EXAMPLES = ROOT / "docs" / "examples"


def trial_tab(kind=None, content=b""):
    files = {kind.key: kind("file.csv", content, confirmed=True)} if kind else {}
    return open_page("data", **{TABS_KEY: "Trial"}, **files)


def downloads(app):
    return [button.proto.label for button in app.get("download_button")]


def test_the_tab_opens_on_a_plan_for_the_advised_rule():
    app = trial_tab()
    assert "A live trial of the advised rule needs about" in words(app) and "Plan (Excel)" in downloads(app)


def test_a_typed_reserve_is_planned_for_the_visitors_own_lots():
    app = trial_tab(ComingLots, (EXAMPLES / "coming-lots.csv").read_bytes())
    app.number_input("data-trial-reserve").set_value(10.0)
    said = words(rerun(app))
    assert "divides 400 lots" in said and "the same as today's" not in said and "advised rule needs" not in said


def test_results_lead_with_their_verdict():
    said = words(trial_tab(Results, (EXAMPLES / "trial-results.csv").read_bytes()))
    assert "Change to the new rule: in this trial it earned 15.88 (19%) more" in said


def test_a_reload_says_that_the_results_are_gone():
    before = confirm(uploaded((EXAMPLES / "trial-results.csv").read_bytes(), "week 3.csv"), Results.key)
    app = AppTest.from_file(ROOT / "streamlit_app.py", default_timeout=120)
    app.query_params.update(before.query_params)
    assert "removed your trial's results, “week 3.csv”" in words(go_to(app, "data"))
    assert "week 3" not in words(press(app, "dismiss-lost-results")) and not app.query_params.get("trial")


def test_a_rule_file_with_no_past_bids_is_planned():
    said = words(uploaded('{"reserve": 90, "side": "buy"}', "rule.json"))
    assert "divides 500 lots" in said and "ceiling" in said and "invented" not in said


def test_a_bad_cell_is_named_and_an_ambiguous_number_is_asked_about():
    assert "Row 3 has “<b>x</b>”" in words(trial_tab(Results, b"arm,price\nnew,5\ntoday,<b>x</b>\nnew,6\n"))
    app = trial_tab(Results, b"arm\tprice\nnew\t1.250\ntoday\t2.500\n")
    app.button(f"{Results.key}-answer-comma").click()
    assert "2,500" in words(rerun(app))


def test_share_says_that_it_is_not_about_the_uploaded_file_and_offers_the_report():
    app = open_page("share", upload=Upload("mine.csv", (EXAMPLES / "bids.csv").read_bytes(), confirmed=True))
    assert "not your file “mine.csv”" in words(app) and "Report on your file" in downloads(app)
    assert "not your file" not in words(open_page("share"))


def test_a_seller_whose_lots_mostly_fail_is_given_a_plan_with_a_lower_reserve():
    rows = "".join(f"{lot},{210 + lot if lot % 5 == 0 else ''},200\n" for lot in range(300))
    upload = Upload(
        "failing.csv",
        f"auction,bid,reserve\n{rows}".encode(),
        choices={"auction": "auction", "today": "reserve"},
        confirmed=True,
    )
    said = words(open_page("data", upload=upload, **{TABS_KEY: "Trial"}))
    assert "advised rule needs about" in said and "the same as today's" not in said
