"""Pinning a scenario, and saving charts and tables."""

import io
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from PIL import Image
from playwright.sync_api import expect

from robauction import solve
from robauction.priors.gallery import OPENING, PAPER_EXAMPLE
from robauction.ui.design.board.components import MARKET, OUTCOME
from scripts.chromium import drag_point, guarantee, open_tab, settle, visit
from tests.app import components, open_page, rerun, words
from tests.corners import AWKWARD_NAMES, CORNERS
from tests.ui.test_design_page import current, reloaded


def changes(app):
    return [each.delta.replace("\\", "") for each in app.metric]


def test_a_pin_shows_each_change_survives_a_reload_and_swaps():
    app = open_page("design")
    app.button(key="pin").click()
    assert changes(rerun(app)) == ["same as pinned"] * 3
    app.number_input(key="buyers").set_value(3)
    two, three = (round(solve(OPENING.replace(buyers=count)).worst_case_revenue) for count in (2, 3))
    assert changes(rerun(app))[1] == f"+${three - two} vs pinned"
    app = reloaded(app)
    assert round(components(app, OUTCOME)[0]["pinned"]["revenue"]["guarantee"]) == two
    app.button(key="swap").click()
    assert current(rerun(app)) == OPENING and changes(app)[1] == f"−${three - two} vs pinned"
    app.button(key="unpin").click()
    assert changes(rerun(app)) == [""] * 3 and "pin" not in app.query_params


def test_a_pinned_scenario_in_another_currency_is_not_compared():
    app = open_page("design", PAPER_EXAMPLE, pinned=OPENING.replace(form="any"))
    assert changes(app) == [""] * 3 and components(app, MARKET)[0]["pinned"] is None
    assert "cannot be compared" in words(app)


def test_a_damaged_pin_leaves_the_scenario_standing():
    app = open_page("design", PAPER_EXAMPLE)
    app.query_params["pin"] = "1.cut-short"
    app = reloaded(app)
    assert current(app) == PAPER_EXAMPLE and "nothing is pinned" in words(app)


def test_a_saved_link_with_a_pin_opens_whole():
    app = open_page("design")
    query = (Path(__file__).parents[1] / "saved/pin1-link.txt").read_text().strip().partition("?")[2]
    app.query_params.update(part.split("=") for part in query.split("&"))
    app = reloaded(app)
    assert (current(app).buyers, app.session_state["pinned"].buyers) == (3, 2)


def saved(page, owner, label):
    owner.hover()
    with page.expect_download() as started:
        owner.get_by_role("button", name=f"as {label}").click()
    return Path(started.value.path()).read_bytes()


def texts(svg):
    return ["".join(each.itertext()) for each in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_pin_drag_sweep_and_save_in_the_dark_theme(page, server):
    page.emulate_media(color_scheme="dark")
    visit(page, server.address())
    before = guarantee(page).inner_text()
    page.get_by_role("button", name="Pin").click()
    expect(page.get_by_role("button", name="Swap")).to_be_visible()
    settle(page)
    drag_point(page, 1, 6, 40)
    expect(guarantee(page)).not_to_have_text(before)
    settle(page)
    page.reload()
    settle(page)
    expect(page.locator(".market .line.pinned")).to_have_count(4)

    market = page.locator("figure.market")
    assert {"What buyers might pay", "Local players", "Online crowd"} <= set(texts(saved(page, market, "SVG")))
    for chart in (market, page.locator(".st-key-savable-prices")):
        pixels = np.array(Image.open(io.BytesIO(saved(page, chart, "PNG"))).convert("RGBA"))
        below_the_title = pixels[len(pixels) // 3 :, :, :3]
        assert (pixels[0, 0] == 255).all() and pixels.shape[1] > 1500 and (below_the_title.max(axis=2) < 90).any()

    page.get_by_role("button", name="Swap").click()
    expect(guarantee(page)).to_have_text(before)

    page.get_by_test_id("stTopNavLink").filter(has_text="Compare").click()
    expect(page).to_have_title("Compare · robauction")
    settle(page)
    open_tab(page, "What if")
    swept = texts(saved(page, page.locator("[class*=st-key-savable-]:visible").first, "SVG"))
    assert "Reserve alone" in " ".join(swept) and "pin=" in page.url


def test_saved_files_keep_awkward_names_as_text(page, server):
    visit(page, server.address("", CORNERS["awkward names"]))
    assert set(AWKWARD_NAMES) <= set(texts(saved(page, page.locator("figure.market"), "SVG")))
    open_tab(page, "Proof")
    table = page.locator(".savable-table").filter(has_text="Ideal revenue")
    latex, sheet = saved(page, table, "LaTeX").decode(), saved(page, table, "CSV").decode("utf-8-sig")
    assert "$" not in latex.replace("\\$", "") and "\n=" not in sheet and "\n'=" in sheet
