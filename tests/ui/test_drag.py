"""Dragging a prior's points: by mouse, keyboard and touch in a real browser, and what the server makes of it."""

from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
from playwright.sync_api import expect

from robauction import InputError, solve
from robauction.analysis.explain.board.view import View
from robauction.files.share import QUERY_KEY, from_token
from robauction.priors.gallery import EXAMPLES, OPENING, PAPER_EXAMPLE
from scripts.chromium import PHONE, drag_point, guarantee, new_page, point_of, settle, visit
from tests.corners import CORNERS


def dragged(scenario, name, probabilities):
    return View().moved(scenario, {"prior": name, "probabilities": probabilities})


def linked(page):
    return from_token(parse_qs(urlsplit(page.url).query)[QUERY_KEY][0])


def shown_guarantee(page):
    return float(guarantee(page).inner_text().strip("$€£ EUR").replace(",", ""))


def after(page, gesture):
    """The scenario that a gesture leads to. The page must show its guarantee."""
    address = page.url
    gesture()
    expect(page).not_to_have_url(address)
    settle(page)
    assert shown_guarantee(page) == pytest.approx(solve(linked(page)).worst_case_revenue, rel=3e-3)
    return linked(page)


def test_the_revenue_follows_the_mouse_and_the_keyboard_and_undo_takes_back_a_whole_drag(page, server):
    visit(page, server.address("", PAPER_EXAMPLE))
    before, first = shown_guarantee(page), PAPER_EXAMPLE.probabilities
    x, y = point_of(page, 0, 0)
    page.mouse.move(x, y)
    page.mouse.down()
    halfway = after(page, lambda: page.mouse.move(x, y - 25, steps=3))  # a pause is enough
    moved = after(page, lambda: (page.mouse.move(x, y - 50, steps=3), page.mouse.up()))
    assert first[0, 0] < halfway.probabilities[0, 0] < moved.probabilities[0, 0]
    assert shown_guarantee(page) < before - 0.1
    room = (1 - moved.probabilities[0, 0]) / (1 - first[0, 0])
    assert moved.probabilities[0, 1:] == pytest.approx(first[0, 1:] * room, abs=1e-5)
    assert moved.priors[1] == PAPER_EXAMPLE.priors[1] and moved.name == f"{PAPER_EXAMPLE.name} (edited)"

    page.get_by_role("button", name="Undo").click()
    slider = page.get_by_role("slider", name="Split market: chance at 1")
    expect(slider).to_have_attribute("aria-valuenow", "25.00")
    expect(page.get_by_role("button", name="Undo")).to_be_disabled()
    assert shown_guarantee(page) == before

    slider.focus()
    for key in ("Enter", "End", "ArrowLeft"):
        page.keyboard.press(key)
    typed = after(page, lambda: page.keyboard.press("Shift+ArrowDown"))
    assert typed.probabilities[1, 3] == pytest.approx(0.15) and shown_guarantee(page) != before


def test_on_a_phone_a_finger_drags_a_point_in_sight_of_the_answer(browser, server):
    page = new_page(browser, PHONE, touch=True)
    visit(page, server.address())
    menu = page.get_by_test_id("stExpandSidebarButton")
    assert menu.evaluate("button => getComputedStyle(button, '::after').content") == '"Menu"'
    expect(menu).to_have_accessible_name("Menu")
    for part in (guarantee(page), page.locator("[data-point='1-6']"), menu, page.get_by_test_id("stMainMenuButton")):
        expect(part).to_be_in_viewport(ratio=1)
    before, (x, y), screen = shown_guarantee(page), point_of(page, 1, 6), page.context.new_cdp_session(page)

    def swipe():
        for kind, down in (("Start", 0), ("Move", -20), ("Move", -45), ("End", None)):
            points = [] if down is None else [{"x": x, "y": y + down}]
            screen.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})

    assert after(page, swipe).probabilities[1, 6] > OPENING.probabilities[1, 6] + 0.02
    assert shown_guarantee(page) != before
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollTop") == 0
    page.context.close()


def test_with_many_values_a_point_takes_its_neighbours_along(page, server):
    fine = CORNERS["100 values"].replace(model="dominant", buyers=8)
    visit(page, server.address("", fine))
    rise = after(page, lambda: drag_point(page, 0, 80, 60)).probabilities[0] - fine.probabilities[0]
    assert rise.argmax() == 80 and (rise[76:85] > 0).all() and (rise[:70] <= 1e-6).all()


def test_a_dragged_prior_keeps_its_name_and_place_and_loses_its_family():
    fine = CORNERS["100 values"]
    changed = dragged(fine, "lognormal", [2] * 100)
    assert changed.names == fine.names and changed.priors[0] == fine.priors[0] and changed.priors[1].family is None
    assert np.allclose(changed.probabilities[1], 0.01) and not changed.notes


@pytest.mark.parametrize(
    ("name", "probabilities"),
    [("Gone", [1] * 5), (None, [1] * 5), ("Even market", [1] * 4), ("Even market", [None] * 5), ("Even market", None)],
)
def test_a_drag_that_no_longer_fits_the_scenario_is_refused(name, probabilities):
    with pytest.raises(InputError):
        dragged(PAPER_EXAMPLE, name, probabilities)


@pytest.mark.parametrize("key", ["groups", "facts"])
def test_a_drag_changes_a_groups_prior_or_a_fact(page, server, key):
    before = EXAMPLES[key].as_opened.replace(form="reserve")
    visit(page, server.address("", before))
    changed = after(page, lambda: drag_point(page, *{"groups": (1, 3), "facts": (0, 0)}[key], 25))
    if key == "facts":
        assert changed.facts[0] != before.facts[0] and changed.facts[1:] == before.facts[1:]
    else:
        rise = changed.group_probabilities - before.group_probabilities
        assert np.unravel_index(rise.argmax(), rise.shape) == (0, 1, 3) and not rise[:, 0].any()
