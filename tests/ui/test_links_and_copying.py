"""What leaves a page: a link opened in a new tab, copied text and a saved chart."""

import pytest
from playwright.sync_api import expect

from robauction.files.share import to_token
from robauction.priors.gallery import PAPER_EXAMPLE
from scripts.chromium import click_probability, settle, visit


@pytest.mark.parametrize("how", [{"button": "middle"}, {"modifiers": ["ControlOrMeta"]}], ids=["middle", "ctrl"])
def test_a_link_opened_in_a_new_tab_keeps_the_scenario(page, server, how):
    visit(page, server.address("share", PAPER_EXAMPLE))
    with page.context.expect_page() as opened:
        page.get_by_test_id("stTopNavLink").filter(has_text="Run it").click(**how)
    expect(opened.value.get_by_text(PAPER_EXAMPLE.name).first).to_be_visible()
    assert opened.value.url == server.address("run", PAPER_EXAMPLE)
    expect(page).to_have_title("Share · robauction")


def test_cells_can_be_copied_but_the_unguarded_download_is_hidden(page, server):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    visit(page, server.address("", PAPER_EXAMPLE))
    link = page.get_by_test_id("stPageLink-NavLink").first
    link.hover()
    assert to_token(PAPER_EXAMPLE) in link.get_attribute("href")
    click_probability(page, 0)
    settle(page)
    page.keyboard.press("ControlOrMeta+c")
    expected = PAPER_EXAMPLE.priors[1].probabilities[0]
    assert float(page.evaluate("navigator.clipboard.readText()")) == expected
    expect(page.get_by_role("button", name="Search")).to_be_visible()
    expect(page.get_by_role("button", name="Download as CSV")).to_have_count(0)


def test_a_copy_button_that_fails_shows_its_text(page, server):
    page.add_init_script("document.execCommand = () => false; delete Navigator.prototype.clipboard")
    visit(page, server.address("share", PAPER_EXAMPLE))
    page.get_by_role("button", name="Copy the link").click()
    box = page.get_by_role("textbox", name="The text to copy")
    assert to_token(PAPER_EXAMPLE) in box.input_value()
    page.get_by_role("heading").first.click()
    expect(box).to_have_count(0)


def test_a_lessons_chart_can_be_saved(page, server):
    visit(page, server.address("lesson_unlike"))
    page.locator(".st-key-savable-lesson").hover()
    with page.expect_download() as download:
        page.get_by_role("button", name="SVG").click()
    title = page.locator(".st-key-savable-lesson strong").first.inner_text()
    assert title.split()[-1] in download.value.path().read_text(encoding="utf-8")
