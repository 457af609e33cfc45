"""The Share page."""

import html

import numpy as np
import pytest
from playwright.sync_api import expect

import robauction
from robauction.errors import SolverError, TooLargeError
from robauction.files import share
from robauction.priors.gallery import EXAMPLES, OPENING
from robauction.reports import building
from robauction.reports.exports import mechanism_csv
from robauction.ui import solving
from robauction.ui.data.history_tabs import PRIORS, TABS_KEY
from robauction.ui.share import downloads
from robauction.words.formatting import brief
from scripts.chromium import guarantee, settle, visit
from tests.app import go_to, open_page, rerun, words

EXCAVATOR = EXAMPLES["excavator"].scenario
TODAY = EXCAVATOR.replace(todays_reserve=30_000)


def test_the_link_and_the_snippet_repeat_the_screen():
    app = open_page("share", TODAY, method="lottery", time_limit=7, stress_choice=(0.0, 0.2))
    link, snippet = (block.value for block in app.code)
    assert share.from_token(link.partition("/?s=")[2]) == TODAY
    names = {}
    exec(snippet, names)
    assert names["solution"].method == "lottery" and "time_limit=7" in snippet
    assert brief(names["solution"].worst_case_revenue, "$") in words(app)
    assert "today's reserve of $30,000" in words(app) and "20% of buyers may not fit the priors" in words(app)


def test_a_simple_rule_is_offered_in_words_and_as_a_file(monkeypatch):
    files = {}
    monkeypatch.setattr(downloads, "_button", lambda label, build, *_, **__: files.update({label: build}))
    app = open_page("share", EXAMPLES["guitar"].scenario.replace(form="simple"))
    assert any(block.value.startswith("The highest bid of at least $175 wins") for block in app.code)
    assert robauction.Rule.from_json(files["Rule file"]()) == robauction.Rule(175, [(210, 600)])
    assert list(files) == ["Download the report", "Rule file", "Excel"]


def test_todays_reserve_survives_new_values_but_not_another_sale():
    app = open_page("design", TODAY, more=True, settings_part="Priors")
    app.session_state["more"] = True
    app.text_input(key="values").set_value("20000:80000:10000")
    assert "today's reserve of $30,000" in words(rerun(rerun(app).switch_page("pages/share.py")))
    rerun(app.switch_page("pages/design.py")).selectbox(key="example").set_value("ironing")
    assert "compares with the best second-price" in words(rerun(rerun(app).switch_page("pages/share.py")))


def test_saving_works_when_the_solve_fails(monkeypatch):
    def fail(*_):
        raise SolverError("It broke.")

    monkeypatch.setattr(solving, "solve_briefly", fail)
    app = open_page("share", OPENING.replace(name="Not yet in any cache"))
    assert "It broke." in words(app)
    assert [button.label for button in app.get("download_button")] == ["Save the scenario"]
    assert "/?s=" in app.code[0].value


def test_a_scenario_too_large_for_a_link_can_still_be_saved():
    draw = np.random.default_rng(0)
    app = open_page("share", robauction.Scenario([1, 2], {draw.bytes(1_000).hex(): [1, 1] for _ in range(40)}))
    assert "too large for a link" in words(app)
    assert "Save the scenario" in [button.label for button in app.get("download_button")]


def test_opening_a_file():
    app = open_page("share")
    app.file_uploader[0].set_value(("bad.json", b'{"values": [1]}', "application/json"))
    assert 'no "priors"' in words(rerun(app)) and app.session_state.scenario == OPENING
    app.file_uploader[0].set_value(("good.json", EXCAVATOR.to_json().encode(), "application/json"))
    assert rerun(app).session_state.scenario == EXCAVATOR


def test_a_worker_builds_the_same_file(monkeypatch):
    monkeypatch.setattr(building, "MOST_CELLS_BUILT_HERE", 0)
    solution = robauction.solve(EXAMPLES["guitar"].scenario)
    assert building.mechanism_file(solution, "csv") == mechanism_csv(solution)


def test_a_report_past_its_limit_costs_one_message(monkeypatch):
    monkeypatch.setattr(building, "MOST_MEGABYTES", 1)
    with pytest.raises(TooLargeError, match="Building the report needs more than the limit of 1 MB"):
        building.report_file(robauction.solve(OPENING))


def test_downloads_and_the_link_in_a_browser(page, server, tmp_path):
    scenario = EXAMPLES["advert"].scenario
    visit(page, server.address("share", scenario))
    files = {}
    for label in ("Save the scenario", "Download the report", "Excel", "CSV"):
        with page.expect_download() as download:
            page.get_by_role("button", name=label).click()
        files[label] = tmp_path / download.value.suggested_filename
        download.value.save_as(files[label])
    assert robauction.load(files["Save the scenario"]) == scenario
    assert robauction.load(files["Excel"], sheet="Priors").names == scenario.names
    assert files["CSV"].read_text().startswith("Rule,")
    assert "Holiday season" in files["Download the report"].read_text(encoding="utf-8")

    link = page.locator(".st-key-link code").inner_text()
    assert link == server.address("", scenario)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.get_by_role("button", name="Copy the link").click()
    expect(page.get_by_role("button", name="Copied")).to_be_visible()
    assert page.evaluate("navigator.clipboard.readText()") == link
    # Over plain HTTP, a visitor on another computer has no clipboard object.
    page.evaluate("window.hidden = navigator.clipboard; Object.defineProperty(navigator, 'clipboard', {value: null})")
    page.get_by_role("button", name="Copy the script").click()
    assert page.evaluate("window.hidden.readText()").startswith("import robauction")
    page.goto(link)
    settle(page)
    expect(guarantee(page)).to_contain_text("€")


def test_the_report_leads_with_the_history_at_hand(monkeypatch):
    files = {}
    monkeypatch.setattr(downloads, "_button", lambda label, build, *_, **__: files.update({label: build}))
    app = open_page("data", **{TABS_KEY: PRIORS})
    app.button("use-priors").click()
    shown = words(go_to(rerun(app), "share"))
    advice = robauction.advise(app.session_state.upload.history())
    assert (
        advice.headline in shown
        and "This auction comes from a model" in shown
        and advice.headline in html.unescape(files["Advice report"]())
    )
    report = html.unescape(files["Full report"]().decode())
    assert report.index(advice.headline) < report.index("Rows used") < report.index("The rule.")
