"""Every page and tab, with every example and corner."""

import base64
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from robauction.course.contents import LESSONS
from robauction.priors.gallery import EXAMPLES, OPENING
from robauction.ui import display
from robauction.ui.design.board.components import MARKET
from robauction.ui.navigation import PAGES, file_of
from robauction.ui.tour.screen import STOPS
from scripts.chromium import settle, visit
from tests.app import charts, components, go_to, open_page, rerun, words
from tests.corners import AWKWARD_NAMES, CORNERS
from tests.support import ROOT

SCENARIOS = {key: example.as_opened for key, example in EXAMPLES.items()} | CORNERS
SCENARIOS["excavator, with a band"] = EXAMPLES["excavator"].scenario.replace(form="simple")
SCENARIOS |= {f"{key}, exact": EXAMPLES[key].scenario for key in ("guitar", "tender", "slots", "thin")}
# These never read the scenario, so one visit will do.
UNCHANGING = [*LESSONS, "course", "glossary", "race", "join"]


def test_every_page_is_in_the_menu():
    assert set((ROOT / "pages").glob("*.py")) == {file_of(name) for name in PAGES}


def numbers(trace):
    """What a trace plots. Plotly sends arrays as Base64."""
    plotted = trace.to_plotly_json()
    named_rows = isinstance(plotted.get("y"), list) and any(isinstance(entry, str) for entry in plotted["y"])
    sideways = named_rows or plotted.get("orientation") == "h"
    data = plotted.get("z", plotted.get("x" if sideways else "y", ()))
    if isinstance(data, dict):
        return np.frombuffer(base64.b64decode(data["bdata"]), data["dtype"])
    return np.array(
        [entry for entry in np.ravel(np.array(data, dtype=object)) if isinstance(entry, int | float)], float
    )


def assert_sound(app, where):
    assert not app.error, (where, app.error[0].value)
    assert not re.search(r"\b(nan|inf|None)\b(?! of)", words(app)), (where, words(app))
    for market in (data["charts"] for data in components(app, MARKET)):
        assert market["weights"] or market["handles"], where
        assert all(None not in line["y"] and len(line["y"]) == len(market["points"]) for line in market["weights"]), (
            where
        )
    for chart in charts(app):
        assert any(np.isfinite(numbers(trace)).any() for trace in chart.data), where
        assert not any(np.isinf(numbers(trace)).any() for trace in chart.data), where
        assert not re.search(r"\b(nan|inf)\b", chart.to_json()), where


@pytest.mark.parametrize("key", SCENARIOS)
def test_every_tab_of_every_page(key, monkeypatch):
    found, draw_tabs = {}, display.tabs

    def noting_tabs(labels, key):
        found[key] = list(labels)
        return draw_tabs(labels, key)

    monkeypatch.setattr(display, "tabs", noting_tabs)
    app = open_page("design", SCENARIOS[key])
    for name in [name for name in PAGES if name not in UNCHANGING or SCENARIOS[key] == OPENING]:
        found.clear()
        assert_sound(go_to(app, name), name)
        for tabs, labels in list(found.items()):
            for label in labels[1:]:
                app.session_state[tabs] = label
                assert_sound(rerun(app), (name, label))
        if name == "tour":
            for stop in STOPS[1:]:
                app.query_params["step"] = stop
                assert_sound(rerun(app), (name, stop))
    assert app.session_state["scenario"] == SCENARIOS[key]


def squeezed(text):
    return re.sub(r"[\s\u2060\u200b]", "", text)


@pytest.mark.parametrize(
    "name", ["design", "compare", "stress", "run", "share", "network", "border", "propositions", "tour"]
)
def test_names_show_as_typed_in_a_browser(page, server, name):
    visit(page, server.address("" if name == "design" else name, CORNERS["awkward names"]))
    main, seen = page.get_by_test_id("stMain"), ""
    for tab in [None, *page.get_by_role("tab").all()[1:]]:
        if tab:
            tab.click()
            settle(page)
        seen += squeezed(main.text_content() + "".join(main.locator(".market .legend").all_text_contents()))
        # Had a name been read as Markdown, HTML or LaTeX, these would exist.
        expect(main.locator("em:text-is('a'), b:text-is('x'), i:text('$1')")).to_have_count(0)
        # Every dollar sign in a name or an amount stands before a digit, and none of our own formulas starts with one.
        assert [each for each in main.locator(".katex annotation").all_text_contents() if each[0].isdigit()] == []
        assert not re.search(r"\\[$*<=]|&lt;|&#3|😄", seen)
    if name in ("design", "compare"):  # these list every prior
        assert [each for each in AWKWARD_NAMES if squeezed(each) not in seen] == []
