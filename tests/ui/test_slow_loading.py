"""A visitor who clicks before the browser has loaded the scripts that draw the widgets."""

import pytest
from playwright.sync_api import expect
from streamlit.proto.WidgetStates_pb2 import WidgetStates

from robauction.priors.gallery import EXAMPLES
from robauction.ui import display
from robauction.ui.navigation import PAGES
from scripts.chromium import guarantee, settle, visit
from tests.app import go_to, open_page, rerun

SCENARIO = EXAMPLES["excavator"].as_opened
KINDS = ("number_input", "text_input", "text_area", "slider", "checkbox", "toggle", "radio", "selectbox")
KINDS += ("multiselect", "button_group")


def set_by_us(app):
    """The widgets to which this run sent a value other than their default."""
    widgets = [widget for kind in KINDS for widget in app.get(kind)]
    return {widget.id: widget.key for widget in widgets if widget.proto.set_value and not is_at_default(widget)}


def is_at_default(widget):
    if widget.type in ("selectbox", "radio"):
        return widget.index == (widget.proto.default if widget.proto.HasField("default") else None)
    if widget.type in ("multiselect", "button_group"):
        return widget.indices == list(widget.proto.default)
    return widget.proto.value == widget.proto.default


def forgotten(app):
    """The keys of the widgets that would start at the wrong value, if they were drawn only after the next run.

    The cure for each is `persist_state`, as in `editing.bound`.
    """
    sent = set_by_us(app)
    app._run(WidgetStates())  # a browser reports only the widgets that it has drawn
    return [key for name, key in sent.items() if name not in set_by_us(app)]


@pytest.mark.parametrize("name", PAGES)
def test_a_widget_is_told_its_value_until_the_browser_has_drawn_it(name, monkeypatch):
    found, draw_tabs = {}, display.tabs

    def noting_tabs(labels, key, **options):
        found[key] = list(labels)
        return draw_tabs(labels, key, **options)

    monkeypatch.setattr(display, "tabs", noting_tabs)
    app = open_page(name, SCENARIO, **{"more": True, "edit-priors": True})
    assert forgotten(app) == []
    for tabs, labels in list(found.items()):
        for label in labels[1:]:
            app.session_state[tabs] = label
            assert forgotten(rerun(app)) == [], label
    assert go_to(app, name).session_state["scenario"] == SCENARIO


def test_an_early_click_leaves_the_scenario_alone(page, server):
    visit(page, server.address("", SCENARIO))
    expected, address, held = guarantee(page).inner_text(), page.url, []
    page.route("**/static/js/{NumberInput,TextInput,Slider,Checkbox}.*.js", lambda route: held.append(route))
    page.reload()
    page.get_by_text("More settings").click()
    expect(page.get_by_role("tab", name="Requirements")).to_be_visible()
    assert held
    for route in held:
        route.continue_()
    page.unroute_all()
    settle(page)
    page.get_by_role("tab", name="Proof").click()
    settle(page)
    expect(page.get_by_role("spinbutton", name="Buyers")).to_have_value(str(SCENARIO.buyers))
    assert (guarantee(page).inner_text(), page.url) == (expected, address)
