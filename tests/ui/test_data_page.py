"""The Your data page."""

import pytest
from playwright.sync_api import expect
from streamlit.testing.v1 import AppTest

from robauction.priors.gallery import EXAMPLES
from robauction.ui.data.history_tabs import PRIORS, ROWS, TABS_KEY
from robauction.ui.data.upload import Upload
from scripts.chromium import settle, visit
from tests.app import charts, go_to, open_page, rerun, words
from tests.confirming import confirm, give_roles, press, uploaded
from tests.support import ROOT

TABLE = (ROOT / "docs" / "examples" / "priors.csv").read_bytes()
TWO_ITEMS = "lot,item,bid\n" + "".join(
    f"{n // 2},{('pen', 'watch')[n // 2 % 2]},{(10, 1000)[n // 2 % 2] + n * 7 % 9 + 100 * (n % 4 == 3)}\n"
    for n in range(160)
)


def with_file(content, name="file.csv"):
    """Your data, once the suggested roles are confirmed if the file needs that and allows it."""
    app = uploaded(content, name)
    return confirm(app) if any(button.key == "data-confirm" for button in app.button) else app


def choose(app, **choices):
    for name, choice in choices.items():
        app.get_by_key(f"data-{name}").set_value(choice)
        rerun(app)
    return app


def on_tab(app, label):
    app.session_state[TABS_KEY] = label
    return rerun(app)


def use(app):
    app.button("use-priors").click()
    return rerun(app).session_state.scenario


def asked(question, app):
    """What another page is told, in the same session."""

    def script(question):
        import streamlit as st

        from robauction.ui.data import current_file

        st.session_state.answer = question(current_file)

    other = AppTest.from_function(script, args=(question,), default_timeout=120)
    for key in ("upload", "scenario"):
        other.session_state[key] = app.session_state[key]
    return rerun(other).session_state.answer


def test_it_opens_on_advice_from_invented_bids():
    app = open_page("data")
    assert "invented" in words(app) and "Change to a reserve" in words(app)
    assert "Today's reserve: “opening bid”" in words(app)
    app.session_state.upload.choose("today", "500")  # as if typed
    assert "Most amounts do not meet today's reserve ($500)" in words(rerun(app))


def test_the_priors_are_one_click_from_design_and_keep_their_history_at_hand():
    app = on_tab(open_page("data"), PRIORS)
    assert "3 priors from" in words(app) and "its own turnout" in words(app)
    names = tuple(bars.name for bars in charts(app)[0].data)
    scenario = use(choose(app, radius=True))
    assert (scenario.names, scenario.unit, scenario.model) == (names, "$", "dominant")
    assert scenario.turnouts is not None and scenario.radius > 0
    assert asked(lambda current_file: current_file.history_at_hand().fingerprint, app) == scenario.source.fingerprint


def test_the_rows_tab_accounts_for_every_row():
    app = on_tab(with_file("Report\nlot,bidder,bid\n1,a,5\n1,a,6\n1,b,soon\n2,a,4\n2,b,3\nTotal,,18\n"), ROWS)
    for said in (
        "3 of the file's 8",
        "A title",
        "The header",
        "A total",
        "such as “soon”",
        "highest bid in that auction",
    ):
        assert said in words(app)
    assert app.dataframe[0].value.fate.tolist().count("Used") == 3


def test_the_rows_tab_counts_unsold_lots_and_shows_whole_numbers_plainly():
    app = on_tab(with_file("lot,bid\n1,4927478.0\n1,10.05\n2,\n3,8.0\n"), ROWS)
    assert "We use 4 of" in words(app) and "we use hold 3 bids and 1 unsold lot." in words(app)
    assert app.dataframe[0].value.iloc[:, 2].tolist() == ["4927478", "10.05", "", "8"]


def test_priors_for_one_item_name_it():
    app = choose(on_tab(with_file(TWO_ITEMS), PRIORS), item="watch")
    assert "For “watch” alone: 6 priors from 80 bids" in words(app)


def test_choices_shape_the_priors_and_survive_another_page():
    app = give_roles(press(open_page("data"), "data-reopen"), {"date": "by"})
    choose(confirm(choose(app, period="quarter")), buyers=6, **{"filter-0": "market"})
    choose(app, **{"entries-0-market": ["Weekend"]})
    app.session_state.upload.choose("grid", "0:200:50")
    rerun(app.switch_page("pages/share.py"))
    scenario = use(on_tab(app.switch_page("pages/data.py"), PRIORS))
    assert (scenario.values, scenario.buyers, scenario.names[0][-2:]) == ((0, 50, 100, 150, 200), 6, "Q1")
    assert scenario.name.endswith("Weekend")


def test_a_bad_choice_is_explained_and_kept():
    app = choose(on_tab(open_page("data"), PRIORS), grid="0:10")
    assert "FIRST:LAST:STEP" in app.error[0].value.replace("\\", "").replace("\u2060", "")
    assert app.text_input("data-grid").value == "0:10"
    assert not choose(app, grid="").error and app.text_input("data-grid").value
    give_roles(press(app, "data-reopen"), {"market": "value"})
    assert "No row is left" in words(app) and "data-confirm" not in [button.key for button in app.button]
    assert not confirm(choose(give_roles(app, {"bid": "value"}), kind="closing-prices")).error
    assert len(charts(on_tab(app, PRIORS))[0].data) == 7


def test_new_values_read_the_history_again_so_that_both_pages_agree():
    app = with_file(TWO_ITEMS)
    assert asked(lambda current_file: current_file.waiting_upload(), app) == "file.csv"
    scenario = use(choose(on_tab(app, PRIORS), item="watch"))
    assert scenario.name == "file: watch" and asked(lambda current_file: current_file.waiting_upload(), app) is None
    again = asked(lambda current_file: current_file.read_again(scenario, [1000, 1100, 1200]), app)
    assert again.probabilities[0].tolist() == [0.5, 0.5, 0]
    assert app.session_state.upload.priors().scenario.replace(form="simple") == again
    edited = scenario.replace(priors={"Mine": [1] * len(scenario.values)})
    assert asked(lambda current_file: current_file.read_again(edited, [1000, 1100]), app) is None


def test_forgetting_the_file_forgets_its_history():
    app = with_file(TWO_ITEMS)
    use(on_tab(app, PRIORS))
    rerun(app.switch_page("pages/data.py")).button("forget-upload").click()
    assert "invented" in words(rerun(app)) and asked(lambda current_file: current_file.history_at_hand(), app) is None


def test_a_guess_that_would_discard_most_rows_is_a_question():
    app = with_file("auction,bidder,bid\n" + "".join(f"{n // 30},b{n % 3},{n * 37 % 50}\n" for n in range(60)))
    assert "What are those rows?" in words(app)
    app.button("data-answer-separate").click()
    assert "60 bids" in words(rerun(app))


def test_it_asks_whether_winners_paid_their_own_bids_until_told():
    app = with_file(TWO_ITEMS)
    assert "Did winners pay their own bid" in words(app)
    app.button("data-answer-first-price").click()
    assert "Did winners pay" not in words(rerun(app)) and app.session_state.upload.selection().kind == "first-price"


def test_a_file_that_may_be_of_tenders_gets_no_advice_until_the_side_is_known():
    app = with_file(TWO_ITEMS.replace("lot,", "contract,"))
    assert "Is this a tender?" in words(app) and "wins and pays" not in words(app)
    app.button("data-answer-buy").click()
    assert "Tender 0: the bids were 10 and 17. The lowest bidder wins and is paid 10." in words(rerun(app))
    assert "What does a failed tender cost you?" in words(confirm(app))


def reloaded(address, page="data"):
    app = AppTest.from_file(ROOT / "streamlit_app.py", default_timeout=120)
    app.query_params["file"] = address
    return go_to(app, page)


@pytest.mark.slow
@pytest.mark.parametrize("page", ["design", "compare"])
def test_a_reload_on_another_page_says_that_the_file_is_gone(page):
    before = go_to(with_file(TWO_ITEMS, "lots.csv"), page)
    assert "Reloading" not in words(before)
    assert "Reloading the page removed “lots.csv”" in words(reloaded(before.query_params["file"], page))


def test_a_reload_says_that_the_file_is_gone_and_keeps_the_choices():
    before = choose(give_roles(uploaded(TWO_ITEMS, "lots.csv"), {"item": ""}), kind="open")
    choose(confirm(before), seller_value=3.0)
    app = reloaded(before.query_params["file"])
    assert "“lots.csv” is no longer here" in words(app) and "invented" not in words(app) and not app.tabs
    app.session_state.upload = Upload("lots.csv", TWO_ITEMS.encode())
    assert rerun(app).session_state.upload.selection() == before.session_state.upload.selection()
    app.button("forget-upload").click()
    assert "uses invented bids" in words(rerun(app)) and "file" not in app.query_params


def test_another_file_or_a_damaged_address_brings_no_choices():
    app = reloaded('["lots.csv",{"kind":"open","buyers":"x","file":"y","more_values":7}]')
    assert app.session_state.lost_file.choices == {"kind": "open"}
    app.session_state.upload = Upload("other.csv", TWO_ITEMS.encode())
    assert not rerun(app).session_state.upload.choices
    assert "uses invented bids" in words(reloaded('["lots.csv",{"ki'))


def test_an_address_from_an_earlier_release_brings_back_its_columns_but_a_namesake_gets_nothing():
    app = reloaded('["lots.csv",{"each":"","by":"item","today":"5"}]')
    app.session_state.upload = Upload("lots.csv", TWO_ITEMS.encode())
    selection = rerun(app).session_state.upload.selection()
    assert (selection.each, selection.by, selection.today) == (None, "item", "5")
    again = reloaded(app.query_params["file"])
    again.session_state.upload = Upload("lots.csv", (TWO_ITEMS + "99,pen,4\n").encode())
    assert not rerun(again).session_state.upload.choices


def test_no_page_makes_anything_of_a_file_that_is_not_confirmed():
    app = go_to(uploaded(TWO_ITEMS), "share")
    assert "not your file" in words(app) and "Report on your file" not in [
        each.label for each in app.get("download_button")
    ]
    press(go_to(app, "design"), "open-upload")
    assert "Check the columns" in words(app) and app.session_state.scenario.source is None


def test_a_new_file_takes_nothing_from_the_last_and_a_rule_file_is_replayed():
    app = choose(confirm(choose(uploaded(TWO_ITEMS), kind="values")), today="5", **{"tried-rule-reserve": 12.0})
    app.session_state["arrived-file"] = Upload("rule.json", b'{"reserve": 14}')
    assert "a reserve of 14 would have earned" in words(rerun(app))
    app.session_state["arrived-file"] = Upload("file.csv", TWO_ITEMS.encode())
    confirm(rerun(app))
    assert not app.session_state.upload.choices and "would have earned" not in words(app)


def test_the_headline_follows_the_kind_of_lot_that_is_shown():
    app = choose(with_file(TWO_ITEMS), **{"advice-segment": "pen"})
    assert "For “pen”, " in words(app) and "For “watch”, " in words(choose(app, **{"advice-segment": "watch"}))


def test_an_ambiguous_file_asks_one_question():
    app = with_file("lot;bid\n1;1.250\n2;2.500\n")
    assert "could mean 1.25 or 1250" in words(app)
    app.button("data-answer-comma").click()
    assert 1000 <= use(confirm(rerun(app))).values[0] <= 1250


def test_each_kind_of_file_is_recognised_and_can_be_corrected():
    scenario = EXAMPLES["excavator"].scenario
    assert use(with_file(scenario.to_json().encode("utf-16"), "saved")) == scenario
    assert use(choose(with_file(TABLE), **{"table-buyers": 4})).values == (40, 60, 80, 100, 120)
    app = with_file(TABLE)
    assert "from 5 bids" in words(confirm(choose(app, file="Bid history")))
    press(app, "data-reopen")
    assert "not valid JSON" in words(choose(app, file="Scenario file"))


@pytest.mark.parametrize("content", [b"", b"a,b\n", b"a,b\nx,y\n", b"PK\x03\x04", b"{}"])
def test_unreadable_files_get_one_message(content):
    assert len(with_file(content).error) == 1


def test_one_visitors_file_never_reaches_another():
    with_file("bid,market\n1,Secret\n2,Hidden\n")
    assert "Secret" not in words(open_page("data"))


def test_names_show_as_typed():
    assert "&lt;b&gt;x" in words(uploaded("bid,market\n1,<b>x</b>\n2,y\n"))
    app = with_file("bid,market\n1,$5 or $10\n2,<b>x</b>\n3,*a*\n")
    assert "“$5 or $10” (1)" in words(app) and "“<b>x</b>” (1)" in words(app)
    assert set(use(app).names) == {"$5 or $10", "<b>x</b>", "*a*"}


def test_from_upload_to_auction_in_a_browser(page, server):
    rows = ["Los;Gebot;Markt", *(f"{n // 3};{20 + n % 17},50 €;{('Köln', 'Bonn')[n // 3 % 2]}" for n in range(90))]
    file = {"name": "gebote.csv", "mimeType": "text/csv", "buffer": "\r\n".join(rows).encode("cp1252")}
    visit(page, server.address("data"))
    page.locator("input[type=file]").first.set_input_files(file | {"name": "first.csv", "buffer": TABLE})
    expect(page.get_by_text("3 priors over 5 values")).to_be_visible()
    settle(page)
    page.locator("input[type=file]").first.set_input_files(file)
    expect(page.get_by_text("90 bids in 30 auctions").first).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Yes, use these roles").click()
    page.get_by_role("tab", name=PRIORS).click()
    expect(page.get_by_text("2 priors from 90 bids")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Explore these priors").click()
    expect(page.get_by_role("tab", name=PRIORS)).to_have_count(0)
    expect(page.get_by_test_id("stMain")).to_contain_text("gebote")
    settle(page)
    page.get_by_role("link", name="Your data").first.click()
    expect(page.get_by_text("2 priors from 90 bids")).to_be_visible()
    page.reload()
    expect(page.get_by_text("is no longer here")).to_be_visible()
    settle(page)
    page.locator("input[type=file]").first.set_input_files(file)
    page.get_by_role("button", name="Remove file").click()
    expect(page.get_by_text("uses invented bids")).to_be_visible()


def test_a_saved_address_brings_back_its_roles():
    app = reloaded((ROOT / "tests" / "saved" / "file-address2.txt").read_text().strip())
    app.session_state.upload = Upload("lots.csv", TWO_ITEMS.encode())
    selection = rerun(app).session_state.upload.selection()
    assert (selection.by, selection.each, selection.unsold, selection.paid) == ("item", None, ("---",), "none")
