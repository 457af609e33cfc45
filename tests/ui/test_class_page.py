"""The teacher's page, without a browser."""

import html
from functools import partial

import pytest
import streamlit as st

from robauction import Scenario
from robauction.classroom import address
from robauction.classroom.database import default_path
from robauction.classroom.game import Game
from robauction.classroom.market import ValueDistribution
from robauction.classroom.plan import PLANS, textbook_market
from robauction.classroom.rooms import Rooms
from robauction.priors.gallery import EXAMPLES, OPENING
from robauction.ui import navigation
from robauction.ui.classroom import live
from robauction.ui.classroom.room_view import BY_LOT
from tests.app import charts, components, open_page, rerun, words
from tests.classroom.support import Clock, token


@pytest.fixture(autouse=True)
def own_rooms(tmp_path, monkeypatch):
    """The draws are seeded and time stands still, so that neither luck nor a busy machine can fail a test."""
    monkeypatch.setenv("ROBAUCTION_DATA", str(tmp_path))
    monkeypatch.setattr(live, "Game", partial(Game, seed=0, keeps_time=False))
    monkeypatch.setattr(live, "Rooms", partial(Rooms, clock=Clock()))
    monkeypatch.setattr(type(st.context), "ip_address", None)  # the teacher sits at the server


def press(app, label):
    next(button for button in app.button if button.label.startswith(label)).click()
    return rerun(app)


def room_with(*names, scenario=None, **choices):
    rooms = live.game().rooms
    key = rooms.open(textbook_market())
    room = rooms.of_teacher(key)
    rooms.choose(room, seconds=0, **choices)
    for name in names:
        rooms.join(room.code, name, token(name))
    return open_page("class", scenario, class_key=key), room


def play(app):
    press(app, "Start round")
    game = live.game()
    running = game.latest(game.rooms.of_teacher(app.session_state.class_key))
    if not game.setup(running).clock:
        return press(app, "Close the round")
    ended = game.rooms.clock() - 60
    game.rooms.database.rows("UPDATE rounds SET deadline = ?, held = -60 WHERE id = ?", ended, running.id)
    game.close(running)
    return rerun(app)


def choose_format(app, chosen):
    next(box for box in app.selectbox if box.label == "Format").set_value(chosen)
    return rerun(app)


def tab(app, label):
    app.session_state["class-tabs"] = label
    return rerun(app)


def stage(app):
    """What is projected while no menu is open."""
    return html.unescape(words(app)) + "".join(chart.to_json() for chart in charts(app))


def radio(app, label):
    return next(each for each in app.radio if each.label.startswith(label))


def rehearse(app, plan):
    press(app, "Rehearse")
    for step in plan.steps:
        if step.format == "simple-rule":
            assert "Designed from our bids" in words(press(app, "Design from our bids"))
        for _ in range(step.times):
            assert step.question in html.unescape(words(play(app)))
            assert not app.error and len(charts(app)) == 2
    return app


@pytest.mark.slow
@pytest.mark.parametrize("key", PLANS)
def test_one_person_can_rehearse_the_plan_that_a_lesson_links_to(key):
    app, plan = open_page("class", class_key=""), PLANS[key]
    app.query_params["plan"] = key
    rehearse(rerun(app), plan)
    game = live.game()
    results = game.results(game.rooms.of_teacher(app.session_state.class_key))
    assert [each.setup.rule.format for each in results] == [
        step.format for step in plan.steps for _ in range(step.times)
    ]
    assert results[0].setup.rule.buyers == (plan.buyers or 2) and plan.lesson in navigation.PAGES


@pytest.mark.slow
def test_a_rehearsal_can_use_the_scenario_on_design_and_leaves_nothing_behind():
    scenario = EXAMPLES["excavator"].scenario
    app = open_page("class", scenario, class_key="")
    values = radio(app, "Students' values")
    values.set_value(f"The scenario on Design, “{scenario.name}”")
    assert "beyond the item's cost of $25,000" in words(rehearse(app, PLANS["design"]))
    for label in ("Efficiency", "The prior"):
        assert len(charts(tab(app, label))) == 2
    press(press(app, "Yes, leave"), "Open a room")
    assert app.session_state.scenario == scenario
    assert live.game().rooms.of_teacher(app.session_state.class_key).scenario == textbook_market()


def test_a_lessons_link_asks_before_it_changes_a_rooms_plan():
    app, _ = room_with("Ada")
    play(app).query_params["plan"] = "curse"
    assert "All pay" in words(rerun(app))
    assert "Common value, first price, 3 times" in words(press(app, "Switch this room"))
    assert "You face 4 rivals" in words(press(app, "Start round 2"))


def test_one_student_and_one_round_are_enough_for_the_finale():
    app, _ = room_with("Ada")
    press(play(choose_format(app, "second-price")), "Design from our bids")
    assert "the 2 bids of round 1 (2 by bots)" in words(app)
    assert "a plain second-price auction, which earns $33.33" in words(play(app))


@pytest.mark.slow
def test_a_round_is_repeated_with_one_setting_and_a_cancelled_one_is_played_again():
    app, room = room_with("Ada")
    choose_format(app, "first-price").number_input("class-reserve-1").set_value(35.0)
    next(box for box in app.number_input if box.label == "Times to play").set_value(3)
    press(play(play(app)), "Yes, cancel it")
    assert "Round 2 was cancelled" in words(app)
    assert "Rounds 1, 3 and 4 · First price, reserve $35" in words(play(play(app)))
    assert "Round 5 · First price**" in words(play(app))
    assert [result.setup.reserve for result in live.game().results(room)] == [35, 35, 35, 0]


def test_a_plan_shows_its_larger_groups_and_ends_only_after_its_last_repeat():
    def offers_lesson():
        return any("theory in the lesson" in link.proto.label for link in app.get("page_link"))

    app, _ = room_with("Ada", plan="competition")
    assert "raises the group size" not in words(app)
    assert "raises the group size to 3" in words(play(play(app)))
    play(app)
    assert not offers_lesson()
    play(app)
    assert offers_lesson()


def test_a_round_outside_the_plan_leaves_the_plans_repeats_to_be_played():
    app, room = room_with("Ada", plan="competition")
    assert 'class="done"' not in words(play(choose_format(play(app), "all-pay")))
    play(play(app))
    assert [each.step for each in live.game().rounds(room)] == [0, None, 0, 1]


def test_settings_that_arrive_with_the_click_are_the_ones_played():
    app, room = room_with("Ada")
    choose_format(app, "first-price").number_input("class-reserve-1").set_value(35.0)
    app.number_input("class-buyers").set_value(4)
    assert "Round 1 · First price, reserve $35" in words(play(app))
    assert live.game().results(room)[0].bids.shape == (1, 4)


def test_a_round_with_nobody_in_it_says_so():
    assert "Nobody has joined yet" in words(press(room_with()[0], "Start round"))


def test_a_design_left_unplayed_does_not_hide_later_results():
    app, _ = room_with("Ada")
    press(play(choose_format(app, "second-price")), "Design from our bids")
    assert "Designed from our bids" in words(app)
    assert "Round 2 · All pay" in words(play(choose_format(app, "all-pay")))


def test_the_rule_on_design_can_be_played():
    app, room = room_with("Ada", scenario=OPENING.replace(unit="$", form="any"))
    assert "No value reaches that reserve" in words(choose_format(app, "from-design"))
    app, room = room_with("Ada", scenario=textbook_market().replace(priors=textbook_market().priors[:1]))
    play(choose_format(app, "from-design"))
    assert live.game().results(room)[0].setup.reserve == 50


@pytest.mark.parametrize("lot", range(3))
def test_a_secret_prior_shows_nowhere_until_it_is_revealed(lot, monkeypatch):
    monkeypatch.setattr("secrets.randbits", lambda bits: lot)
    app, room = room_with("Ada", prior=BY_LOT)
    # A chart may shorten the name, so look for its start. One word is too few: "All" also begins "All pay".
    name = " ".join(room.scenario.names[lot].split()[:2])
    assert name not in stage(press(app, "Start round"))
    assert name not in stage(tab(press(app, "Close the round"), "The prior"))
    assert name in stage(press(app, "Reveal the prior"))
    assert name in stage(press(app, "Start round"))


def test_names_can_be_hidden_and_stay_text():
    app, _ = room_with("<img src=x>")
    assert "&lt;img src=x&gt;" in words(app) and "<img src=x>" not in words(app)
    assert "&lt;img src=x&gt;" in words(tab(play(app), "Leaderboard"))
    app.toggle("class-hide_names").set_value(True)
    assert "src=x" not in words(rerun(app)) + words(press(app, "Start round"))


def test_the_qr_code_shows_only_with_an_address_that_can_work(monkeypatch):
    options = {"server.address": "127.0.0.1"}
    real_option = st.get_option
    monkeypatch.setattr(st, "get_option", lambda name: options.get(name) or real_option(name))
    monkeypatch.setattr(type(st.context), "url", "http://localhost:8501/class")
    monkeypatch.setattr(address, "network_addresses", lambda: ["192.0.2.20"])
    app, room = room_with()
    assert "<img" not in words(app) and "robauction --host 0.0.0.0" in app.code[0].value

    def shows(site):
        link = f"{site}/join?code={room.code}&pass={room.invitation}"
        return address.qr_image(link) in html.unescape("".join(each.proto.body for each in rerun(app).get("html")))

    options["server.address"] = "0.0.0.0"
    assert shows("http://192.0.2.20:8501")
    app.text_input("class-site").set_value("laptop.example:8501")
    assert shows("http://laptop.example:8501")
    app.text_input("class-site").set_value("not an address")
    assert shows("http://laptop.example:8501") and "not a web address" in words(app)


@pytest.mark.parametrize(("example", "reason"), [("tender", "is a tender"), ("slots", "several units")])
def test_a_design_that_cannot_be_played_says_why(example, reason):
    app, _ = room_with("Ada", scenario=EXAMPLES[example].scenario)
    assert reason in words(choose_format(app, "from-design"))
    assert next(button for button in app.button if button.label.startswith("Start round")).disabled


UNIFORM = Scenario([0, 100], {"Uniform": [1, 0]}, model="dominant", unit="$", continuous=True)
ONLY_FACTS = UNIFORM.replace(priors=[], facts=[{"measure": "mean", "at_least": 50}])
UNLIKE = UNIFORM.replace(
    groups=[{"name": "A", "buyers": 1}, {"name": "B", "buyers": 1}], priors={"f": {"A": [1, 0], "B": [1, 1]}}
)


@pytest.mark.parametrize(("scenario", "reason"), [(ONLY_FACTS, "only facts"), (UNLIKE, "has groups")])
def test_a_scenario_that_cannot_supply_values_says_why(scenario, reason):
    app = open_page("class", scenario, class_key="")
    assert reason in words(app) and len(radio(app, "Students' values").options) == 1


def test_continuous_values_are_dealt_over_their_own_range():
    market = ValueDistribution.of(UNIFORM, 0)
    assert (market.edges, market.shares) == ((0, 100), (1,))


@pytest.mark.parametrize(
    ("scenario", "reserve"), [(UNIFORM, 50), (UNIFORM.replace(requirements={"sale_chance": 0.84}), 40), (ONLY_FACTS, 0)]
)
def test_the_rule_for_each_kind_of_scenario_can_be_played(scenario, reserve):
    """Two uniform values both miss 40 with a chance of 0.16. With only a mean, no fixed reserve beats having none."""
    app, room = room_with("Ada", scenario=scenario.replace(form="reserve"))
    play(choose_format(app, "from-design"))
    assert live.game().results(room)[0].setup.reserve == pytest.approx(reserve)


def test_a_rule_for_groups_cannot_be_played():
    app, _ = room_with("Ada", scenario=UNLIKE)
    assert "has groups" in words(choose_format(app, "from-design"))


def test_a_deleted_room_is_gone_and_the_browser_forgets_its_key():
    app, _ = room_with("Ada")
    key = app.session_state.class_key
    (told,) = components(press(app, "Delete for good"), "class_keeper")
    assert (told["key"], told["forget"]) == ("", key)
    assert "That room is gone" in words(open_page("class", class_key=key))


def test_a_timer_that_ends_while_nothing_can_be_saved_gives_the_cause_and_loses_no_round():
    app, _ = room_with("Ada")
    app.selectbox("class-seconds").set_value(60)
    press(rerun(app), "Start round")
    database = live.game().rooms.database
    database.rows("PRAGMA query_only = ON")
    live.game().rooms.clock.now += 100
    assert "read-only" in words(rerun(app)) and str(default_path()) in words(app)
    database.rows("PRAGMA query_only = OFF")
    assert any(button.label == "Resume" for button in press(app, "Try again").button)


def test_a_damaged_file_can_be_set_aside(tmp_path):
    default_path().write_bytes(b"not a database" * 100)
    (view,) = components(open_page("join"), "class_phone")
    assert "tell your teacher" in view["note"] and str(tmp_path) not in str(view)
    app = open_page("class", class_key="an old key")
    assert f"is damaged: {default_path()}" in words(app)
    assert "The damaged file is now" in words(press(app, "Set the damaged file aside"))
    assert "Room " in words(press(app, "Open a room")) and len(list(tmp_path.glob("rooms-damaged-*.sqlite"))) == 1


@pytest.mark.parametrize(
    ("url", "visitor"),
    [
        ("http://192.0.2.20:8501/class", "192.0.2.7"),
        ("http://localhost:8501/class", "192.0.2.7"),
        ("https://auctions.example/class", None),  # through a proxy on the server
    ],
)
def test_a_visitor_from_elsewhere_neither_sees_the_file_nor_can_set_it_aside(url, visitor, monkeypatch, caplog):
    monkeypatch.setattr(type(st.context), "url", url)
    monkeypatch.setattr(type(st.context), "ip_address", visitor)
    default_path().write_bytes(b"not a database" * 100)
    app = open_page("class", class_key="an old key")
    assert "tell your teacher" in words(app) and "sqlite" not in words(app)
    assert [button.label for button in app.button] == ["Try again"]
    assert f"is damaged: {default_path()}. To set it aside" in caplog.text


def test_the_plan_marks_only_the_step_that_is_on_show():
    app, _ = room_with("Ada")
    assert 'class="now"' not in words(choose_format(app, "all-pay"))
    assert 'class="now"' not in words(play(app))
    assert '<li class="now">First price</li>' in words(play(app))
