import os

import pytest
from playwright.sync_api import Error, sync_playwright

from scripts.chromium import launch, new_page, watch
from scripts.server import Server


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)


@pytest.fixture(scope="session", autouse=True)
def data_folder(tmp_path_factory):
    """No test may touch the user's own class rooms."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ROBAUCTION_DATA", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        try:
            chromium = launch(playwright)
        except Error:
            if os.environ.get("CI"):
                raise
            pytest.skip("No Chromium. Install it, or run: playwright install chromium")
        yield chromium
        chromium.close()


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


@pytest.fixture
def page(browser):
    """A visitor whose console must stay free of errors, and who must contact no other host."""
    visitor = new_page(browser)
    problems = watch(visitor)
    yield visitor
    visitor.context.close()
    assert problems == []
