"""Using the dashboard in a real Chromium, for tests, measurements and pictures."""

import contextlib
import os
import re
import shutil
from pathlib import Path
from typing import Literal
from urllib.parse import urlsplit

from playwright.sync_api import Browser, ConsoleMessage, Locator, Page, Playwright, Route, expect

from robauction.ui import hooks
from robauction.ui.design.prior_table import ROW_HEIGHT

LAPTOP, PHONE, PROJECTOR = (1366, 768), (390, 844), (1280, 720)
PATIENCE = 60_000  # milliseconds; long, so that a busy machine cannot fail a test
expect.set_options(timeout=PATIENCE)

_SERVER_PROBE = r"/\w+/_stcore/(health|host-config)$"
_QUIET = """() => {
    const app = document.querySelector('[data-testid=stApp]');
    const busy = !app || app.dataset.testScriptState !== 'notRunning'
        || !document.querySelector('h1, [data-testid=stException]')
        || document.querySelector('[data-testid=stSkeleton], [data-stale=true]')
        || [...document.querySelectorAll('[data-testid=stPlotlyChart], .in-place')]
            .some(chart => chart.checkVisibility() && !chart.querySelector('.main-svg'));
    if (busy || !window.quietSince) window.quietSince = performance.now();
    return performance.now() - window.quietSince > 350;
}"""


def launch(playwright: Playwright) -> Browser:
    """The Chromium named by CHROMIUM or found on PATH, or else Playwright's own."""
    found = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    return playwright.chromium.launch(executable_path=found, args=["--disable-gpu", "--disable-quic"])


def new_page(
    browser: Browser, size: tuple[int, int] = LAPTOP, theme: Literal["light", "dark"] = "light", touch: bool = False
) -> Page:
    """A fresh visitor."""
    context = browser.new_context(viewport={"width": size[0], "height": size[1]}, color_scheme=theme, has_touch=touch)
    context.set_default_timeout(PATIENCE)
    return context.new_page()


def watch(page: Page) -> list[str]:
    """A list that collects the page's console errors and its requests to other hosts, which are blocked."""
    problems: list[str] = []

    def refuse(route: Route) -> None:
        problems.append(f"request to {route.request.url}")
        route.abort()

    def on_console(message: ConsoleMessage) -> None:
        # Without this hook, Streamlit first looks for its server under the page's own path. That does no harm.
        is_harmless = "server-address" not in hooks.ACTIVE and re.search(_SERVER_PROBE, message.location["url"])
        if message.type == "error" and not is_harmless:
            problems.append(f"console: {message.text} {message.location['url']}")

    page.context.route(lambda url: url.startswith("http") and urlsplit(url).hostname != "127.0.0.1", refuse)
    page.on("console", on_console)
    page.on("pageerror", lambda error: problems.append(f"script: {error}"))
    return problems


def settle(page: Page) -> None:
    """Wait until the script has finished and everything it sent is drawn."""
    page.evaluate("window.quietSince = 0")
    page.wait_for_function(_QUIET, polling=50)
    tracebacks = page.get_by_test_id("stException").all_inner_texts()
    assert not tracebacks, tracebacks


def visit(page: Page, address: str) -> None:
    page.goto(address)
    settle(page)


def guarantee(page: Page) -> Locator:
    """The guarantee of the chosen form on the Design page."""
    return page.locator("[class*=st-key-card-]:has(button[kind=primary])").get_by_test_id("stMetricValue")


def point_of(page: Page, prior: int, value: int) -> tuple[float, float]:
    """Where a prior's point is on the Design page. Both are counted from 0."""
    box = page.locator(f"[data-point='{prior}-{value}']").bounding_box()
    assert box
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def drag_point(page: Page, prior: int, value: int, up: float) -> None:
    """Drag a prior's point `up` pixels with the mouse, and let go."""
    x, y = point_of(page, prior, value)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y - up, steps=4)
    page.mouse.up()


def open_tab(page: Page, label: str) -> None:
    tab = page.get_by_role("tab", name=label, exact=True)
    if tab.get_attribute("aria-selected") != "true":
        tab.click()
        settle(page)


def unfold(page: Page, label: str) -> None:
    """Open the Design page's side panel with this label."""
    button = page.locator(".st-key-design-panels").get_by_role("button", name=label)
    if button.get_attribute("kind") != "primary":
        button.click()
        settle(page)


def click_probability(page: Page, row: int) -> None:
    """Select a cell of the last visible prior on the Design page. The table is a canvas, so this goes by position."""
    unfold(page, "Edit the priors")
    open_tab(page, "Table")
    page.get_by_test_id("stDataFrame").scroll_into_view_if_needed()
    box = page.get_by_test_id("stDataFrame").bounding_box()
    assert box
    x, y = box["x"] + box["width"] - 40, box["y"] + 35 + ROW_HEIGHT * (row + 0.5)
    selected = page.locator(f"[data-testid^=glide-cell-][data-testid$='-{row}'][aria-selected=true]")
    # The table can miss a click from a pointer that has only just arrived.
    for _ in range(10):
        page.mouse.move(x, y, steps=5)
        page.mouse.click(x, y, delay=50)
        with contextlib.suppress(AssertionError):
            expect(selected).to_be_attached(timeout=3000)
            return
    raise AssertionError(f"Row {row} could not be selected.")


def type_probability(page: Page, row: int, typed: str) -> None:
    """Leaves the cell open: Enter commits it."""
    click_probability(page, row)
    page.keyboard.press("Enter")
    page.locator(".gdg-clip-region input").fill(typed)


def screenshot(page: Page, path: str | Path, whole: bool = False) -> None:
    """With `whole`, the window is stretched to the content: Streamlit scrolls inside the page."""
    size = page.viewport_size
    assert size
    if whole:
        height = page.get_by_test_id("stMain").evaluate("main => main.scrollHeight")
        page.set_viewport_size({"width": size["width"], "height": height})
        settle(page)
    page.screenshot(path=path)
    page.set_viewport_size(size)
