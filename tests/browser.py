"""A real server and a real Chromium, for tests and for taking screenshots."""

import contextlib
import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from urllib.parse import urlsplit

from playwright.sync_api import expect

from robauction.files.share import to_token

LAPTOP, PHONE, PROJECTOR = (1366, 768), (390, 844), (1280, 720)
PATIENCE = 60_000  # milliseconds; long, so that a busy machine cannot fail a test
expect.set_options(timeout=PATIENCE)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


class Server:
    """The `robauction` command on loopback. Use it in a `with` block."""

    def __init__(self, port=None, command=(sys.executable, "-m", "robauction"), **popen):
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        arguments = [*command, "--no-browser", "--port", str(self.port)]
        self.process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, **popen)

    def __enter__(self):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        deadline = time.monotonic() + PATIENCE / 1000
        while self.process.poll() is None and time.monotonic() < deadline:
            with contextlib.suppress(OSError), direct.open(f"{self.url}/_stcore/health", timeout=2):
                return self
            time.sleep(0.1)
        self.__exit__()
        raise RuntimeError("The server did not start.")

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    def address(self, page="", scenario=None):
        return f"{self.url}/{page}" + (f"?s={to_token(scenario)}" if scenario else "")


def launch(playwright):
    """The Chromium named by CHROMIUM or found on PATH, or else Playwright's own."""
    found = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    return playwright.chromium.launch(executable_path=found, args=["--disable-gpu", "--disable-quic"])


def new_page(browser, size=LAPTOP, theme="light"):
    """A fresh visitor. `page.problems` collects console errors and requests to other hosts, which are blocked."""
    context = browser.new_context(viewport={"width": size[0], "height": size[1]}, color_scheme=theme)
    context.set_default_timeout(PATIENCE)
    page = context.new_page()
    page.problems = []

    def refuse(route):
        page.problems.append(f"request to {route.request.url}")
        route.abort()

    def on_console(message):
        # On a page's own address, Streamlit looks for its server under that path before trying the root.
        if message.type == "error" and "/_stcore/" not in message.location.get("url", ""):
            page.problems.append(f"console: {message.text}")

    context.route(lambda url: url.startswith("http") and urlsplit(url).hostname != "127.0.0.1", refuse)
    page.on("console", on_console)
    page.on("pageerror", lambda error: page.problems.append(f"script: {error}"))
    return page


def settle(page):
    """Wait until the script has finished and everything it sent is drawn."""
    quiet = """() => {
        const app = document.querySelector('[data-testid=stApp]');
        const busy = !app || app.dataset.testScriptState !== 'notRunning' || !document.querySelector('h1')
            || document.querySelector('[data-testid=stSkeleton], [data-stale=true]')
            || [...document.querySelectorAll('[data-testid=stPlotlyChart]')]
                .some(chart => chart.checkVisibility() && !chart.querySelector('.main-svg'));
        if (busy || !window.quietSince) window.quietSince = performance.now();
        return performance.now() - window.quietSince > 350;
    }"""
    page.evaluate("window.quietSince = 0")
    page.wait_for_function(quiet, polling=50)
    assert page.get_by_test_id("stException").all_inner_texts() == []


def visit(page, address):
    page.goto(address)
    settle(page)


def screenshot(page, path, whole=False):
    """With `whole`, the window is stretched to the content: Streamlit scrolls inside the page."""
    size = page.viewport_size
    if whole:
        height = page.get_by_test_id("stMain").evaluate("main => main.scrollHeight")
        page.set_viewport_size({"width": size["width"], "height": height})
        settle(page)
    page.screenshot(path=path)
    page.set_viewport_size(size)
