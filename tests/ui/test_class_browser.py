"""A class in real browsers: a whole plan, clock and common-value rounds, and a server that is killed in mid-round."""

import contextlib
import re
import sqlite3
import sys

import pandas as pd
import pytest
from playwright.sync_api import expect

from robauction.classroom.plan import PLANS, textbook_market
from robauction.classroom.rooms import Rooms
from scripts.chromium import LAPTOP, new_page, settle, visit, watch
from scripts.server import Server, free_port
from tests.support import ROOT

PLAN = PLANS["design"].steps
SMALL_PHONE = (360, 560)  # what a browser's bars leave of a small screen
AWKWARD = "<i>$a$</i> *b* :x:"
PLAIN_STREAMLIT = (
    sys.executable,
    "-c",
    "import sys; from streamlit.web.cli import main; main(['run', 'streamlit_app.py', '--server.port', sys.argv[-1], "
    "'--server.address=127.0.0.1', '--server.headless=true', '--server.fileWatcherType=none'])",
)
CUTTABLE_SOCKET = """window.WebSocket = class extends WebSocket {
    constructor(...details) { super(...details); window.socket = this; if (window.away) this.close(); }
}"""

SLOW_TAPS = """const send = WebSocket.prototype.send;
WebSocket.prototype.send = function (data) { setTimeout(() => send.call(this, data), window.delay ?? 0); };"""
# Taps once the price reaches $20, with a connection that takes 1.5 s, or ten steps. Returns the price on the button.
TAP_FROM_20 = """button => new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error("The clock never reached $20.")), 60000);
    const waiting = setInterval(() => {
        const seen = button.textContent.split(" at ")[1];
        if (!seen || seen.slice(1) < 20) return;
        clearInterval(waiting);
        window.delay = 1500;
        button.dispatchEvent(new PointerEvent("pointerdown"));
        resolve(seen);
    }, 10);
})"""


@pytest.fixture
def visitor(browser):
    """Makes visitors, each with their own storage. A page's `problems` are its errors and requests to other hosts."""
    with contextlib.ExitStack() as opened:

        def make(size=SMALL_PHONE):
            made = new_page(browser, size)
            made.problems = watch(made)
            opened.callback(made.context.close)
            return made

        yield make


def press(page, label):
    page.get_by_role("button", name=label).click()


def choose(teacher, field, option):
    press(teacher, "Next round")
    teacher.get_by_role("combobox", name=field).click()
    teacher.get_by_role("option", name=option).click()
    settle(teacher)
    teacher.get_by_role("heading", level=1).first.click()


def open_room(teacher, server, plan="design", timing=("Timer", "No timer")):
    """Returns the code. By default rounds have no timer, so that a slow machine cannot miss one."""
    teacher.goto(server.address("class") + f"?plan={plan}")
    press(teacher, "Open a room")
    expect(teacher.get_by_text(f"robauction --host 0.0.0.0 --port {server.port}")).to_be_visible()
    choose(teacher, *timing)
    return teacher.get_by_role("heading", level=1).inner_text().split()[-1]


def join(phone, server, code, nickname, typing_the_code=False):
    phone.goto(server.address("join") + ("" if typing_the_code else f"?code={code}"))
    if typing_the_code:
        phone.get_by_label("Room code").fill(code.lower())
    phone.get_by_label("Nickname").fill(nickname)
    press(phone, "Join")
    expect(phone.get_by_role("heading", name="You are in")).to_be_visible()
    return phone


def see_round(phone, number):
    expect(phone.get_by_role("heading", name=f"Round {number} ·")).to_be_visible()
    return phone.locator("#value").inner_text()


def bid(phone, amount):
    phone.get_by_label("Your bid").fill(str(amount))
    phone.locator("#send").dblclick()
    expect(phone.locator("#bid .status")).to_contain_text(f"Your bid of ${amount} is in")


def assert_fits(phone):
    for part in (phone.get_by_test_id("stMain"), phone.locator(".screen:visible")):
        assert part.evaluate(
            "part => [part.scrollHeight - part.clientHeight, part.scrollWidth - part.clientWidth]"
        ) == [0, 0]


def test_the_whole_plan_with_one_late_one_gone_and_one_reloading(visitor, server):
    teacher = visitor(LAPTOP)
    code = open_room(teacher, server)
    reloader, dropout = join(visitor(), server, code, AWKWARD), join(visitor(), server, code, "Dropout", True)
    expect(teacher.locator(".class-roster li")).to_have_text([AWKWARD, "Dropout"])
    present, sent = {AWKWARD: reloader, "Dropout": dropout}, set()

    for number in range(1, len(PLAN) + 1):
        if number == len(PLAN):
            press(teacher, "Design from our bids")
            expect(teacher.get_by_text("bids of rounds 2 and 4")).to_be_visible()
            rule = teacher.locator(".class-announcement .statement").inner_text()
        teacher.get_by_role("button", name=f"Start round {number}").dblclick()
        values = {name: see_round(phone, number) for name, phone in present.items()}
        if number == 1:
            reloader.get_by_label("Your bid").press_sequentially("4")
            late = join(visitor(), server, code, "Late")
            expect(late.get_by_text("began without you")).to_be_visible()
        if number == 2:
            reloader.get_by_label("Your bid").press_sequentially("3")
            reloader.reload()
            assert see_round(reloader, 2) == values[AWKWARD]
            expect(reloader.get_by_label("Your bid")).to_have_value("3")
        if number == 3:
            present.pop("Dropout").close()
        if number == len(PLAN):
            expect(reloader.locator("#rule")).to_have_text(rule)
        for place, (name, phone) in enumerate(present.items()):
            bid(phone, amount := 20 + 25 * place + 3 * number)
            sent.add((number, name, amount))
            assert_fits(phone)
        tally = "Everyone has bid" if number < 3 else "2 of 3 have bid"
        expect(teacher.get_by_role("heading", name=tally)).to_be_visible()
        press(teacher, "Close the round")
        for phone in present.values():
            expect(phone.locator("#instead")).to_contain_text(re.compile("The equilibrium bid of .* would have"))
            assert_fits(phone)
        expect(teacher.get_by_text(PLAN[number - 1].question)).to_be_visible()
        present["Late"] = late

    expect(teacher.get_by_text("In the long run, this rule earns")).to_be_visible()
    teacher.get_by_role("tab", name="Leaderboard").click()
    expect(teacher.locator(".class-leaders li").filter(has_text=AWKWARD)).to_have_count(1)
    teacher.get_by_role("button", name=re.compile(r"\bRoom\b")).click()
    with teacher.expect_download() as download:
        press(teacher, "Bids as CSV")
    bids = pd.read_csv(download.value.path())
    assert set(bids[bids.bid_by == "student"][["round", "bidder", "bid"]].itertuples(index=False, name=None)) == sent
    assert bids[bids.bid_by == "stand-in"]["round"].tolist() == [3, 4, 5, 6]

    # The secret link runs the room from another browser, and its key shows nowhere.
    teacher.context.grant_permissions(["clipboard-read"])
    press(teacher, "Copy the teacher's secret link")
    link = teacher.evaluate("navigator.clipboard.readText()")
    late.goto(link)
    expect(late.get_by_role("heading", name=f"Room {code}")).to_be_visible()
    key = link.partition("#key=")[2]
    assert len(key) > 20 and key not in teacher.url + late.url + teacher.content() + reloader.content()
    assert teacher.problems + reloader.problems + late.problems == []


def test_a_clock_round_and_a_common_value_round_with_one_student_dropping_off(visitor, monkeypatch, tmp_path):
    """With the hooks off the server cannot push, so the phones must poll. The other tests here cover the push."""
    monkeypatch.setenv("ROBAUCTION_HOOKS", "off")
    teacher = visitor(LAPTOP)
    with Server(data=tmp_path) as server:
        code = open_room(teacher, server, "formats", timing=("Length of the clock", "15 seconds"))
        (slow := visitor()).add_init_script(SLOW_TAPS)
        slow, patient, gone = (
            join(phone, server, code, name) for name, phone in zip("SPG", (slow, visitor(), visitor()), strict=True)
        )
        press(teacher, "Start round 1: English clock")
        for phone in (slow, patient, gone):
            expect(phone.get_by_role("button", name="Drop out")).to_be_visible()
        # With a value at the top of the clock, the bot that takes over would tie with the patient student.
        with contextlib.closing(sqlite3.connect(tmp_path / "rooms.sqlite")) as rooms, rooms:
            rooms.execute("UPDATE places SET value = 50")
        assert_fits(slow)
        gone.close()
        seen = slow.locator("#tap").evaluate(TAP_FROM_20)
        expect(slow.locator("tr.own")).to_contain_text(re.compile(rf"You.*{re.escape(seen)}$"))
        expect(patient.get_by_role("heading", name="You won")).to_be_visible()
        expect(patient.locator("#group")).to_contain_text("A bot")
        assert_fits(patient)

        choose(teacher, "Format", "Common value, first price")
        choose(teacher, "Timer", "No timer")
        press(teacher, "Start round 2: Common value")
        second_tab = slow.context.new_page()
        second_tab.goto(slow.url)
        bid(slow, 10)
        bid(second_tab, 101)
        expect(slow.locator("#bid .status")).to_contain_text("Your bid of $101 is in")
        bid(patient, 5)
        assert_fits(patient)
        press(teacher, "Close the round")
        expect(teacher.get_by_text(re.compile(r"a winner paid \$101.00 .* That is the winner's curse"))).to_be_visible()
        expect(slow.locator("#outcome.loss")).to_contain_text("the average of the signals")
        assert_fits(slow)

        # Without a code in the address, a student who returns is asked for one, and can still go back.
        patient.goto(server.address("join"))
        expect(patient.get_by_label("Room code")).to_have_value("")
        press(patient, f"Go back to room {code}")
        expect(patient.get_by_role("heading", name="You lost")).to_be_visible()
        # Streamlit itself first looks for its server under the page's path, and logs that it is not there.
        problems = teacher.problems + slow.problems + patient.problems
        assert [each for each in problems if "/_stcore/" not in each] == []


def test_a_browser_keeps_every_room_that_its_tabs_open(visitor, server):
    def open_one(tab):
        press(tab, "Open a room")
        expect(tab.get_by_role("heading", level=1)).to_contain_text("Room ")
        settle(tab)
        return tab.get_by_role("heading", level=1).inner_text()

    def from_the_menu(tab, *labels):
        tab.get_by_role("button", name=re.compile(r"\bRoom\b")).click()
        for label in labels:
            press(tab, label)

    first = visitor(LAPTOP)
    visit(first, server.address("class"))
    first.get_by_role("link", name="See the lesson").click()
    second = first.context.new_page()
    second.goto(server.address("class"))
    older = open_one(second)
    first.go_back()
    expect(first.get_by_role("button", name=older)).to_be_visible()
    newer = open_one(first)
    for tab, room in ((second, older), (first, newer)):
        tab.reload()
        expect(tab.get_by_role("heading", name=room)).to_be_visible()
    from_the_menu(first, "Go to another room")
    press(first, older)
    expect(first.get_by_role("heading", name=older)).to_be_visible()
    settle(first)
    from_the_menu(second, "Leave the room", "Yes, leave")
    expect(second.locator(".st-key-class-earlier button:visible")).to_have_text([re.compile(newer)])
    assert len(second.evaluate("JSON.parse(localStorage['robauction.keys'])")) == 1


def test_reduced_motion_stills_the_page_but_keeps_the_guard_against_a_double_click(visitor, server):
    teacher = visitor(LAPTOP)
    teacher.emulate_media(reduced_motion="reduce")
    teacher.goto(server.address("class"))
    press(teacher, "Open a room")
    expect(teacher.get_by_role("button", name="Start round 1")).to_have_css("animation-duration", "0.7s")
    slow = "[...document.all].filter(each => parseFloat(getComputedStyle(each).transitionDuration) > 0.01)"
    assert teacher.evaluate(f"{slow}.length") == 0


def test_a_browser_that_kept_a_single_key_still_opens_its_room(visitor, tmp_path):
    rooms, teacher = Rooms(tmp_path / "rooms.sqlite"), visitor(LAPTOP)
    key = rooms.open(textbook_market())
    teacher.add_init_script(f"localStorage['robauction.key'] = '{key}'")
    with Server(data=tmp_path) as server:
        teacher.goto(server.address("class"))
        expect(teacher.get_by_role("heading", name=f"Room {rooms.of_teacher(key).code}")).to_be_visible()


def test_a_killed_server_loses_no_bid_and_the_game_goes_on(visitor, tmp_path):
    """It comes back under plain `streamlit run`, and no page is reloaded."""
    teacher, port = visitor(LAPTOP), free_port()
    with Server(port, data=tmp_path) as server:
        code = open_room(teacher, server)
        (early := visitor()).add_init_script(CUTTABLE_SOCKET)
        early, typing = join(early, server, code, "Early"), join(visitor(), server, code, "Typing")
        press(teacher, "Start round 1")
        values = [see_round(phone, 1) for phone in (early, typing)]
        typing.get_by_label("Your bid").press_sequentially("1")
        bid(early, 41)
    expect(typing.get_by_text("Reconnecting")).to_be_visible()
    expect(typing.get_by_test_id("stDialog")).to_be_attached()  # Streamlit's own, which must not stop the typing
    typing.keyboard.type("7")
    typing.keyboard.press("Enter")
    expect(typing.get_by_text("Sending…")).to_be_visible()
    with Server(port, PLAIN_STREAMLIT, ROOT, tmp_path):
        expect(typing.locator("#bid .status")).to_contain_text("Your bid of $17 is in")
        expect(teacher.get_by_role("heading", name="Everyone has bid")).to_be_visible()
        press(teacher, "Close the round")
        for phone in (early, typing):
            expect(phone.locator("tr.won")).to_contain_text(f"{values[0]}$41")
        expect(typing.locator("tr.own")).to_contain_text(f"{values[1]}$17")

        # A phone that is out of reach when a round starts catches up by itself.
        early.evaluate("() => { window.away = true; window.socket.close(); }")
        expect(early.get_by_text("Reconnecting")).to_be_visible()
        press(teacher, "Start round 2")
        see_round(typing, 2)
        early.evaluate("window.away = false")
        see_round(early, 2)
