"""Rooms, seats, their limits, and what the file keeps."""

import json
import sqlite3
from contextlib import closing

import pytest

from robauction.classroom import limits
from robauction.classroom.database import SCHEMA_VERSION, default_path
from robauction.classroom.game import Game
from robauction.classroom.rooms import Rooms, tidy_nickname
from robauction.errors import InputError
from tests.classroom.support import SCENARIO, Classroom, Clock, token
from tests.support import ROOT


def stored_bytes(folder):
    return b"".join(path.read_bytes() for path in folder.iterdir())


def test_tests_use_a_temporary_folder(tmp_path_factory):
    assert default_path().is_relative_to(tmp_path_factory.getbasetemp())


def test_only_the_key_runs_a_room_and_no_secret_is_stored(tmp_path):
    classroom = Classroom(tmp_path, ["Ada"])
    room = classroom.room
    for guess in (room.code, room.invitation, token("Ada"), "", classroom.key[:-1]):
        assert classroom.rooms.of_teacher(guess) is None
    assert classroom.key.encode() not in stored_bytes(tmp_path)
    assert token("Ada").encode() not in stored_bytes(tmp_path)


def test_a_phone_keeps_its_seat_and_nobody_else_takes_it(tmp_path):
    classroom = Classroom(tmp_path, ["Ada"])
    rooms, code = classroom.rooms, classroom.room.code
    assert rooms.join(f" {code.lower()} ", "Another name", token("Ada"))[1] == classroom.seats["Ada"]
    with pytest.raises(InputError, match="taken"):
        rooms.join(code, "ADA", token("Bo"))
    assert rooms.of_phone(code, token("Bo")) is None
    rooms.release(classroom.room, classroom.seats["Ada"].id)
    rooms.lock(classroom.room, True)
    assert rooms.join(code, "ada", token("new phone"))[1] == classroom.seats["Ada"]
    assert rooms.of_phone(code, token("Ada")) is None
    with pytest.raises(InputError, match="locked"):
        classroom.join("Cy")


def test_a_teacher_cannot_touch_another_rooms_seats(tmp_path):
    classroom = Classroom(tmp_path, ["Ada"])
    other = classroom.rooms.of_teacher(classroom.rooms.open(SCENARIO))
    classroom.rooms.remove(other, classroom.seats["Ada"].id)
    classroom.rooms.release(other, classroom.seats["Ada"].id)
    assert classroom.rooms.of_phone(classroom.room.code, token("Ada"))[1] == classroom.seats["Ada"]


def test_a_whole_class_behind_one_address_gets_in_despite_typos(tmp_path):
    classroom = Classroom(tmp_path)
    rooms, code = classroom.rooms, classroom.room.code
    for number in range(limits.MOST_SEATS):
        if number:
            with pytest.raises(InputError, match="No room has that code"):
                rooms.join("AAAA", "x", token(number), "school")
        rooms.join(code, f"Student {number}", token(number), "school")
    with pytest.raises(InputError, match="seats are taken"):
        rooms.join(code, "One more", token("more"), "home")


def test_wrong_codes_are_limited_but_the_qr_code_and_seats_still_work(tmp_path):
    classroom = Classroom(tmp_path, ["Ada"])
    rooms, room = classroom.rooms, classroom.room
    for attempt in range(limits.WRONG_CODES_BY_ADDRESS):
        with pytest.raises(InputError, match="No room"):
            rooms.join("AAAA", "x", token(attempt // limits.WRONG_CODES_BY_PHONE), "school")
    for phone, address in ((0, "home"), ("Bo", "school")):
        with pytest.raises(InputError, match="Too many wrong codes"):
            rooms.join(room.code, "Bo", token(phone), address, "not the invitation")
    assert rooms.join(room.code, "Ada", token("Ada"), "school")[1].nickname == "Ada"
    assert rooms.join(room.code, "Bo", token("Bo"), "school", room.invitation)[1].nickname == "Bo"
    classroom.clock.now += 60 * limits.WINDOW_MINUTES + 1
    assert rooms.join(room.code, "Cy", token(0), "school")[1].nickname == "Cy"


def test_rooms_are_limited(tmp_path):
    rooms = Rooms(tmp_path / "rooms.sqlite")
    keys = [rooms.open(SCENARIO, f"address {n // limits.ROOMS_BY_ADDRESS}") for n in range(limits.MOST_ROOMS)]
    assert len({rooms.of_teacher(key).code for key in keys}) == limits.MOST_ROOMS
    with pytest.raises(InputError, match="limit of 200 rooms"):
        rooms.open(SCENARIO, "elsewhere")
    rooms.delete(rooms.of_teacher(keys[0]))
    with pytest.raises(InputError, match="Too many rooms"):
        rooms.open(SCENARIO, "address 0")
    assert rooms.open(SCENARIO, "elsewhere")


@pytest.mark.parametrize("how", ["deleted", "expired"])
def test_a_room_that_is_gone_leaves_no_name_on_disk(tmp_path, how):
    classroom = Classroom(tmp_path, ["Ada Unmistakable"])
    classroom.clock.now += 86_400 * (limits.KEPT_DAYS - 1)
    classroom.play()
    classroom.clock.now += 86_400 * (limits.KEPT_DAYS - 1)
    assert classroom.room and b"Unmistakable" in stored_bytes(tmp_path)
    if how == "deleted":
        classroom.rooms.delete(classroom.room)
    else:
        classroom.clock.now += 2 * 86_400
        Rooms(classroom.path, clock=classroom.clock)
    assert classroom.room is None and b"Unmistakable" not in stored_bytes(tmp_path)
    assert classroom.rooms.database.rows("SELECT * FROM places") == []


@pytest.mark.parametrize(
    ("typed", "kept"),
    [("  Ada \n L ", "Ada L"), ("<b>$x$</b>", "<b>$x$</b>"), ("a\u202eb\x00\ud800", "ab"), ("👩‍🔬", "👩‍🔬")],
)
def test_nicknames_are_one_visible_line(typed, kept):
    assert tidy_nickname(typed) == kept


@pytest.mark.parametrize("typed", ["", " \u200b\u200d ", "x" * 21, "x" * 10**6])
def test_empty_and_long_nicknames_are_refused(typed):
    with pytest.raises(InputError, match="nickname"):
        tidy_nickname(typed)


def test_a_file_that_cannot_be_used_is_explained_and_left_alone(tmp_path):
    (tmp_path / "junk").write_bytes(b"not a database" * 100)
    with closing(sqlite3.connect(tmp_path / "newer")) as connection:
        connection.execute(f"PRAGMA user_version = {SCHEMA_VERSION + 1}")
    for path, reason in (("junk", "cannot be stored"), ("junk/rooms", "cannot be stored"), ("newer", "newer")):
        with pytest.raises(InputError, match=f"{reason}.*ROBAUCTION_DATA"):
            Rooms(tmp_path / path)
    assert (tmp_path / "junk").read_bytes() == b"not a database" * 100


def test_the_saved_room_opens_whole_and_plays_on(tmp_path):
    with closing(sqlite3.connect(tmp_path / "rooms.sqlite")) as connection:
        connection.executescript((ROOT / "tests" / "saved" / "room1.sql").read_text(encoding="utf-8"))
        revenues = connection.execute("SELECT total(paid) / 2 FROM places WHERE round < 4 GROUP BY round").fetchall()
        formats = [json.loads(text)["rule"]["format"] for (text,) in connection.execute("SELECT setup FROM rounds")]
    game = Game(Rooms(tmp_path / "rooms.sqlite", clock=Clock()))
    room = game.rooms.of_teacher("the sample's key")
    assert [seat.nickname for seat in game.rooms.seats(room)] == ["Ada", "Bo", "Cy"]
    assert [result.achieved.revenue for result in game.results(room)] == pytest.approx([row[0] for row in revenues])
    assert formats == ["first-price", "designed", "designed", "second-price"]
    ada, running = game.rooms.of_phone(room.code, token("Ada"))[1], game.latest(room)
    assert game.hand(running, ada).bid == 42
    game.close(running)
    assert 42 in game.results(room)[-1].bids
