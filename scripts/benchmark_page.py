"""How quickly Design's four charts follow a drag in Chromium, beside a rerun that changes nothing.

python -m scripts.benchmark_page
"""

import os
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple
from unittest import mock

import psutil
from playwright.sync_api import Browser, Page, sync_playwright

from robauction.priors.gallery import EXAMPLES, OPENING
from robauction.ui import hooks
from scripts.chromium import drag_point, launch, new_page, settle, visit
from scripts.measuring import print_table
from scripts.server import Server

TRIES = 9
# For each market, a line and one of its points. The points differ, so that no market finds another's result cached.
DRAGS = {
    "The opening example": (OPENING, 1, 6),
    "The same, with the exact optimum chosen": (OPENING.replace(form="any"), 1, 5),
    "Two groups": (next(each.as_opened for each in EXAMPLES.values() if each.scenario.groups), 0, 3),
}

# The clock runs in the browser, from the release or the key press. The revenue is the last of the four charts to be
# drawn, and it rewrites its label each time. The page is done when the run ends, which waits for the exact optimum.
_START_CLOCK = """(revenue, event) => {
    const clock = window.clock = {};
    addEventListener(event, () => { clock.start = performance.now(); }, {once: true, capture: true});
    window.observers?.forEach(each => each.disconnect());
    const watch = (name, element, what) => {
        const observer = new MutationObserver(() => requestAnimationFrame(() => { clock[name] = performance.now(); }));
        observer.observe(element, what);
        return observer;
    };
    const app = document.querySelector('[data-testid=stApp]');
    window.observers = [
        watch('charts', revenue, {attributeFilter: ['aria-label']}),
        watch('page', app, {attributeFilter: ['data-test-script-state']}),
        watch('page', app.querySelector('.st-key-forms'), {subtree: true, childList: true, characterData: true}),
    ];
}"""


class Timing(NamedTuple):
    """In seconds. The server and the browser work side by side, so their shares can add up to more than the wait."""

    charts: float
    page: float
    server: float
    browser: float


class Stopwatch:
    def __init__(self, page: Page, server: Server) -> None:
        self.page, self.server = page, psutil.Process(server.process.pid)
        self.revenue = page.locator(".pair .drawing").last
        self.devtools = page.context.new_cdp_session(page)
        self.devtools.send("Performance.enable", {"timeDomain": "threadTicks"})

    def time(self, event: str, act: Callable[[], None]) -> Timing:
        """From the `event` that `act` causes."""
        self.revenue.evaluate(_START_CLOCK, event)
        server, browser = self._processor_seconds()
        act()
        self.page.wait_for_timeout(800)  # asking the page whether it has settled would slow it
        server_after, browser_after = self._processor_seconds()
        settle(self.page)
        clock = self.page.evaluate("clock")
        charts, page = (max(clock.get(name, 0) - clock["start"], 0) / 1000 for name in ("charts", "page"))
        return Timing(charts, max(page, charts), server_after - server, browser_after - browser)

    def _processor_seconds(self) -> tuple[float, float]:
        metrics = {each["name"]: each["value"] for each in self.devtools.send("Performance.getMetrics")["metrics"]}
        return sum(self.server.cpu_times()[:2]), metrics["TaskDuration"]


def time_drags(watch: Stopwatch, line: int, point: int) -> list[Timing]:
    """Every drag makes a scenario that the server has not seen, and must change the revenue."""
    timings = []
    for count in range(TRIES):
        before, up = watch.revenue.get_attribute("aria-label"), (24 + count) * (-1) ** count
        timings.append(watch.time("pointerup", partial(drag_point, watch.page, line, point, up)))
        assert watch.revenue.get_attribute("aria-label") != before
    return timings


def rows(browser: Browser, with_batching: bool) -> Iterator[list[str]]:
    active = [hook for hook in hooks.HOOKS if with_batching or hook != "batching"]

    def row(name: str, timings: list[Timing]) -> list[str]:
        charts, *others = (statistics.median(column) for column in zip(*timings, strict=True))
        figures = [f"{seconds:.2f}" if seconds else "–" for seconds in (charts, max(timings).charts, *others)]
        return [name, "on" if with_batching else "off", *figures]

    with mock.patch.dict(os.environ, {hooks.VARIABLE: ",".join(active)}), Server() as server:
        page = new_page(browser)
        for name, (scenario, line, point) in DRAGS.items():
            visit(page, server.address("", scenario))
            watch = Stopwatch(page, server)
            if scenario == OPENING:
                reruns = [watch.time("keydown", lambda: page.keyboard.press("r")) for _ in range(3)]
                yield row("Baseline: a rerun that changes nothing", reruns)
            yield row(name, time_drags(watch, line, point))
        page.context.close()


def start(browser: Browser) -> list[float]:
    """Seconds from starting the command to a listening server, the priors' chart and the revenue, with no cache."""
    page, started = new_page(browser), time.perf_counter()
    with Server() as server:
        marks = [time.perf_counter() - started]
        page.goto(server.address(), wait_until="commit")
        for chart in ("[data-point]", ".bar"):
            page.wait_for_selector(chart, state="attached")
            marks.append(time.perf_counter() - started)
    page.context.close()
    return marks


def main() -> None:
    with sync_playwright() as playwright:
        browser = launch(playwright)
        headings = ["Drag", "`batching`", "Four charts (s)", "At worst (s)", "Whole page (s)"]
        print_table(
            f"From letting go of a point (median of {TRIES})",
            [*headings, "Server's processor (s)", "Browser's main thread (s)"],
            (row for with_batching in (True, False) for row in rows(browser, with_batching)),
        )
        print_table(
            "From starting the command",
            ["Server listens (s)", "First chart (s)", "All four charts (s)"],
            [[f"{seconds:.1f}" for seconds in start(browser)]],
        )


if __name__ == "__main__":
    main()
