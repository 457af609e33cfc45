"""The advice on Your data, and the lead that it gives Design and Compare."""

import numpy as np
import pytest

from robauction.history.advice.advising import standing_advice
from robauction.ui.data.history_tabs import PRIORS, TABS_KEY
from robauction.ui.data.upload import Upload
from tests.app import charts, go_to, open_page, rerun, words


def with_lots(lots, **choices):
    rows = [f"{lot},b{seat},{bid:.2f}" for lot, bids in enumerate(lots) for seat, bid in enumerate(bids)]
    content = "\n".join(["auction,bidder,bid", *rows]).encode()
    return open_page("data", upload=Upload("lots.csv", content, choices=choices, confirmed=True))


def test_the_example_leads_with_a_change_and_hands_it_over():
    app = open_page("data")
    advice = standing_advice(app.session_state.upload.history().auctions)
    assert advice.verdict == "change" and advice.later and advice.segments and not advice.warnings
    assert advice.headline in words(app) and "at least $85 wins" in words(app)
    assert [trace.name for trace in charts(app)[0].data[3:]] == ["Today: &#36;40", "Advised: &#36;85"]
    assert [button.label for button in app.get("download_button")] == ["One-page report", "Rule file"]
    assert "stay away" in words(app) and "What is an unsold lot worth to you?" in words(app)


def test_a_typed_or_uploaded_rule_is_replayed_and_a_bad_one_keeps_the_page():
    app = with_lots([[10, 4]] * 40)
    app.number_input("data-tried-rule-reserve").set_value(9.0)
    assert "would have earned 5.000 (125%) more" in words(rerun(app))
    app.number_input("data-tried-rule-low").set_value(9.0)
    app.number_input("data-tried-rule-high").set_value(2.0)
    assert "ends before it starts" in words(rerun(app))
    app.session_state["data-tried-rule-file"] = ("mine.json", b'{"reserve": 11}')
    assert "4.000 (100%) less" in words(rerun(app))
    app.session_state["data-tried-rule-file"] = ("mine.json", b'{"reserve": "*x*"}')
    assert "not a number" in words(rerun(app)) and app.number_input("data-tried-rule-reserve").value == 9


def test_first_price_bids_that_fail_the_check_show_it_and_get_no_advice():
    app = with_lots([[bid, 0.6 * bid] for bid in np.linspace(90, 110, 200)], kind="first-price")
    assert "No advice" in words(app) and "Average winning bid" in words(app) and not app.get("download_button")


@pytest.mark.parametrize("page", ["design", "compare"])
def test_other_pages_say_when_the_models_auction_would_have_lost(page):
    random = np.random.default_rng(0)
    app = with_lots(random.lognormal(5, 1, (120, 1)) * random.lognormal(0, 0.05, (120, 3)), kind="values")
    app.session_state[TABS_KEY] = PRIORS
    rerun(app).button("use-priors").click()
    shown = words(go_to(rerun(app), page))
    assert "Keep today's rule" in shown and "less than today's rule" in shown
    assert "untested on the real auctions" in words(open_page(page, app.session_state.scenario))
