"""The main job in a real browser."""

import psutil
import pytest
from playwright.sync_api import expect

from robauction import Prior, solve
from robauction.priors.editing import with_prior_replaced
from robauction.priors.gallery import OPENING, PAPER_EXAMPLE
from robauction.words.formatting import brief
from scripts.chromium import (
    click_probability,
    guarantee,
    new_page,
    open_tab,
    point_of,
    settle,
    type_probability,
    unfold,
    visit,
)
from scripts.load_test import long_scenario
from scripts.server import Server
from tests.jobs.test_jobs import eventually


def revenue_with(weights):
    return brief(solve(with_prior_replaced(PAPER_EXAMPLE, 1, Prior("g", weights))).worst_case_revenue)


def enter(page, row, typed):
    type_probability(page, row, typed)
    page.keyboard.press("Enter")
    settle(page)


def choose(page, field, option):
    """A scroll closes an open menu, so the page must have stopped scrolling before the click."""
    menu = page.get_by_role("combobox", name=field)
    menu.evaluate("menu => menu.scrollIntoView({block: 'center'})")
    settle(page)
    menu.click()
    page.get_by_role("option", name=option).click()


def test_edits_in_a_row_each_change_the_revenue_and_survive_everything(page, server):
    visit(page, server.address("", PAPER_EXAMPLE))
    expect(guarantee(page)).to_have_text("3.010")
    weights = list(PAPER_EXAMPLE.priors[1].probabilities)
    for row, typed in ((0, "0.4"), (0, "0.7"), (3, "0.05")):
        weights[row] = float(typed)
        enter(page, row, typed)
        expect(guarantee(page)).to_have_text(revenue_with(weights))
    expect(page.get_by_text("they were normalised")).to_be_visible()

    enter(page, 1, "-1")
    expect(page.get_by_text("entry 2 is negative")).to_be_visible()
    expect(page.locator(".st-key-design-lead")).to_have_css("opacity", "0.4")
    expect(guarantee(page)).to_have_text(revenue_with(weights))
    for link in ("Compare", "Design"):
        page.get_by_test_id("stTopNavLink").filter(has_text=link).click()
        expect(page).to_have_title(f"{link} · robauction")
        settle(page)
    expect(page.get_by_text("entry 2 is negative")).to_be_visible()
    page.reload()
    expect(guarantee(page)).to_have_text(revenue_with(weights))


def test_a_column_of_probabilities_can_be_pasted(page, server):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visit(page, server.address("", PAPER_EXAMPLE))
    page.evaluate("navigator.clipboard.writeText('5\\n4\\n3\\n2\\n1')")
    click_probability(page, 0)
    settle(page)
    page.keyboard.press("ControlOrMeta+v")
    expect(guarantee(page)).to_have_text(revenue_with([5, 4, 3, 2, 1]))


def test_a_pages_address_works_on_a_fresh_server_and_after_a_restart(browser):
    page = new_page(browser)
    with Server() as first:
        visit(page, first.address("compare", PAPER_EXAMPLE))
        expect(page).to_have_title("Compare · robauction")
        page.get_by_test_id("stTopNavLink").filter(has_text="Design").click()
        page.get_by_role("spinbutton", name="Buyers").fill("3")
        page.keyboard.press("Enter")
        expected = brief(solve(PAPER_EXAMPLE.replace(buyers=3)).worst_case_revenue)
        expect(guarantee(page)).to_have_text(expected)
    with Server(first.port):
        page.reload()
        expect(guarantee(page)).to_have_text(expected)
        page.context.close()


def test_a_damaged_link_says_so(page, server):
    visit(page, server.address("", PAPER_EXAMPLE.replace(buyers=3))[:-9])
    expect(page.get_by_text("This link is damaged")).to_be_visible()
    expect(guarantee(page)).to_have_text(brief(solve(OPENING).worst_case_revenue, OPENING.unit))


@pytest.mark.parametrize("ending", ["stop", "kill", "close"])
def test_a_long_solve_shows_progress_and_leaves_no_process(page, server, ending):
    visit_address = server.address("", long_scenario(seed=len(ending) + ord(ending[0])))
    page.goto(visit_address)
    expect(page.get_by_text("Best so far")).to_be_visible()
    workers = psutil.Process(server.process.pid).children()
    busy = max(workers, key=lambda worker: worker.cpu_percent(interval=0.3))
    if ending == "close":
        page.close()
    else:
        page.get_by_role("button", name="Stop").last.click() if ending == "stop" else busy.kill()
        said = "This is the result so far" if ending == "stop" else "reached before the failure"
        expect(page.get_by_text(said)).to_be_visible()
        expect(page.get_by_text("not proved optimal").first).to_be_visible()
        expect(page.get_by_text("50 values")).to_be_visible()
    eventually(lambda: not busy.is_running())


def test_the_open_tabs_survive_a_change_of_model_and_of_page(page, server):
    visit(page, server.address("", PAPER_EXAMPLE))
    open_tab(page, "Proof")
    unfold(page, "More settings")
    open_tab(page, "Requirements")
    choose(page, "Model", "Ambiguity-averse")
    expect(page.get_by_text("Allow rebates")).to_be_visible()
    unfold(page, "Edit the priors")
    open_tab(page, "Shape")
    expect(page.get_by_role("tab", selected=True)).to_have_text(["Shape", "Proof"])
    for link in ("Share", "Design"):
        page.get_by_test_id("stTopNavLink").filter(has_text=link).click()
        expect(page).to_have_title(f"{link} · robauction")
        settle(page)
    expect(page.get_by_role("tab", selected=True)).to_have_text(["Shape", "Proof"])
    expect(page.get_by_text("Required, and checked")).to_be_visible()


def test_buying_and_then_a_third_supplier_shows_no_error(page, server):
    visit(page, server.address())
    unfold(page, "More settings")
    choose(page, "You are", "Buying")
    page.get_by_role("spinbutton", name="Suppliers").fill("3")
    page.keyboard.press("Enter")
    expect(page.get_by_text("3 suppliers")).to_be_visible()
    settle(page)
    expect(page.get_by_test_id("stAlertContentError")).to_have_count(0)


def test_all_four_charts_fit_the_first_screen_in_every_form_and_beside_the_table(page, server):
    visit(page, server.address(""))
    for step in (".st-key-card-reserve", ".st-key-card-any", ".st-key-card-simple", ".st-key-open-edit-priors"):
        page.locator(step).click()
        settle(page)
        expect(page.locator(".drawing")).to_have_count(3)  # the priors and the virtual values are one drawing
        for chart in page.locator(".drawing").all():
            expect(chart).to_be_in_viewport(ratio=1)


def test_pointing_at_a_prior_or_a_value_marks_it_in_the_other_charts(page, server):
    visit(page, server.address(""))
    page.mouse.move(*point_of(page, 1, 6))
    expect(page.locator(".pair .dim:has(.bar)")).to_have_attribute("data-key", OPENING.names[0])
    expect(page.locator(".pair .pointer")).to_have_count(1)
    box = page.locator(".bar").first.bounding_box()
    page.mouse.move(box["x"] + 5, box["y"] + 5)
    expect(page.locator(".market g.dim")).to_have_count(3)  # the other prior, and its ironed and raw virtual values
    expect(page.locator(".pointer")).to_have_count(0)


def test_the_charts_look_out_of_date_while_a_slow_optimum_is_sought(page, server):
    visit(page, server.address("", long_scenario(seed=1).replace(buyers=1)))
    page.get_by_role("spinbutton", name="Buyers").fill(str(long_scenario(seed=1).buyers))
    page.keyboard.press("Enter")
    expect(page.get_by_text("Out of date")).to_be_visible()
    expect(page.locator(".st-key-outcome")).to_have_css("opacity", "0.3")
