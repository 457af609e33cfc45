"""Time from an edit to redrawn charts on the opening example, in Chromium, beside a rerun that changes nothing.

python -m scripts.benchmark_page
"""

import statistics

from playwright.sync_api import Page, sync_playwright

from scripts.chromium import launch, new_page, settle, type_probability, visit
from scripts.server import Server

EDITS = 20

# The clock runs in the browser: from the key press to the last frame in which the page changed.
_START_CLOCK = """() => {
    window.clock = {};
    addEventListener('keydown', () => { clock.start = performance.now(); }, {once: true, capture: true});
    window.observer?.disconnect();
    window.observer = new MutationObserver(() => requestAnimationFrame(() => { clock.end = performance.now(); }));
    observer.observe(document.querySelector('.st-key-answer-first'), {subtree: true, childList: true});
    observer.observe(document.querySelector('[data-testid=stApp]'), {attributeFilter: ['data-test-script-state']});
}"""


def timed(page: Page, key: str) -> float:
    page.evaluate(_START_CLOCK)
    page.keyboard.press(key)
    page.wait_for_timeout(1500)  # asking the page whether it has settled would slow it
    settle(page)
    return float(page.evaluate("clock.end - clock.start")) / 1000


def main() -> None:
    edits, reruns = [], []
    with Server() as server, sync_playwright() as playwright:
        page = new_page(launch(playwright))
        visit(page, server.address())
        for count in range(EDITS):
            before = page.get_by_test_id("stMetricValue").nth(1).inner_text()
            type_probability(page, 2 * (count % 2), f"{0.11 + count / 100:.2f}")
            edits.append(timed(page, "Enter"))
            assert page.get_by_test_id("stMetricValue").nth(1).inner_text() != before
            page.locator("h1").click()
            reruns.append(timed(page, "r"))
    for name, seconds in (("Edit to redrawn charts", edits), ("Rerun with no change", reruns)):
        print(f"{name}: median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s, {EDITS} tries")


if __name__ == "__main__":
    main()
