"""What a student may send, and what they are shown."""

import pytest

import robauction
from robauction.classroom.formats import ALL_PAY, FIRST_PRICE, SECOND_PRICE
from robauction.classroom.market import ValueDistribution
from robauction.classroom.phone import Phone, read_bid
from robauction.classroom.rounds import Setup
from robauction.classroom.simple_rule import SimpleRule
from robauction.errors import InputError
from robauction.priors.gallery import EXAMPLES
from tests.classroom.support import EVEN, Classroom, ask, setup, token


def test_a_phone_goes_from_joining_to_its_result(tmp_path):
    classroom = Classroom(tmp_path, ["Bo"])
    assert Phone(classroom.game).view()["screen"] == "hello"
    assert ask(classroom, "Ada")["screen"] == "join"
    assert ask(classroom, "Ada", "join", typed="Ada")["screen"] == "wait"
    classroom.start(setup(SECOND_PRICE, reserve=10))
    assert ask(classroom, "Ada", "bid", round=1, typed="150")["bid"] == "$150"
    assert "began without you" in ask(classroom, "Cy", "join", typed="Cy")["note"]
    ask(classroom, "Bo", "bid", round=1, typed="20,5")
    classroom.close()
    ada, bo = ask(classroom, "Ada"), ask(classroom, "Bo")
    assert (ada["headline"], bo["headline"]) == ("You won", "You lost")
    assert ada["why"].endswith("to you, and you paid the second-highest bid, $20.50.")
    assert bo["why"] == "A bid of $150 beat yours. You paid nothing."


def test_nothing_that_a_student_sees_depends_on_a_rivals_value_or_bid(tmp_path):
    classroom = Classroom(tmp_path, ["Ada", "Bo", "Cy"])
    classroom.start(setup(buyers=3))
    before = ask(classroom, "Ada")
    ask(classroom, "Bo", "bid", round=1, typed="77", seat=classroom.seats["Ada"].id, nickname="Ada")
    classroom.rooms.database.rows("UPDATE places SET value = 1 WHERE seat != ?", classroom.seats["Ada"].id)
    assert ask(classroom, "Ada") == before and before["bid"] is None
    stranger = ask(classroom, "Nobody", "bid", round=1, typed="5")
    assert stranger["screen"] == "join" and "did not count" in stranger["reply"]["error"]


def test_a_secret_prior_is_not_sent(tmp_path):
    classroom = Classroom(tmp_path, ["Ada"])
    classroom.start(secret=True)
    view = ask(classroom, "Ada")
    assert view["bars"] == [] and "has not revealed" in view["rivals"] and "Even" not in str(view)


@pytest.mark.parametrize("sent", [None, 3, [], {}, {"action": "bid"}, {"action": "join", "token": 5, "code": ["\0"]}])
def test_a_broken_request_changes_nothing(tmp_path, sent):
    classroom = Classroom(tmp_path)
    phone = Phone(classroom.game)
    phone.handle(sent)
    assert phone.view()["screen"] in ("hello", "join") and classroom.rooms.seats(classroom.room) == []


@pytest.mark.parametrize("typed", ["", "abc", "-1", "1e2", "nan", "inf", "1.2.3", "201", "9" * 999, "²"])
def test_a_bad_bid_is_refused_and_the_last_one_stands(tmp_path, typed):
    classroom = Classroom(tmp_path, ["Ada"])
    classroom.start()
    ask(classroom, "Ada", "bid", round=1, typed="7")
    view = ask(classroom, "Ada", "bid", round=1, typed=typed)
    assert view["reply"]["error"] and view["bid"] == "$7"


def test_bids_are_read_as_keypads_write_them():
    small, large = setup(), setup(market=ValueDistribution.of(EXAMPLES["excavator"].scenario, 0))
    typed = ("12.5", "12,5", "$ 12.50", "12,500", ".5", "7.", "١٢٫٥")
    assert [read_bid(each, small) for each in typed] == [12.5, 12.5, 12.5, 12.5, 0.5, 7, 12.5]
    assert [read_bid(each, large) for each in ("41,200", "41 200", "41,200.5")] == [41_200, 41_200, 41_200.5]
    with pytest.raises(InputError):
        read_bid("1,2,3", large)


@pytest.mark.parametrize(
    ("kind", "sentence"),
    [
        (FIRST_PRICE, "$40 would have won the auction, and earned you $20."),
        (SECOND_PRICE, "$40 would have won the auction, and earned you $30."),
        (SECOND_PRICE, "$30 would have gone to a draw, and earned you $15 on average."),
        (FIRST_PRICE, "$80 would have won the auction, and cost you $20."),
        (ALL_PAY, "$20 would have lost the auction, and cost you $20."),
    ],
)
def test_what_another_bid_would_have_earned(tmp_path, kind, sentence):
    classroom = Classroom(tmp_path, ["Ada", "Bo"])
    classroom.start(setup(kind))
    classroom.rooms.database.rows("UPDATE places SET value = 60")
    ask(classroom, "Ada", "bid", round=1, typed="10")
    ask(classroom, "Bo", "bid", round=1, typed="30")
    classroom.close()
    assert any(sentence in other for other in ask(classroom, "Ada")["others"])


BANDED = Setup(SimpleRule(robauction.Rule(20, [(40, 70)]), 3), EVEN)


def test_under_a_simple_rule_no_other_bid_beats_the_value(tmp_path):
    classroom = Classroom(tmp_path, [f"S{number}" for number in range(20)])
    classroom.play(BANDED, S0=45, S1=0, S2=90)
    for view in (ask(classroom, name) for name in classroom.seats):
        assert view["earnings"][view["start"]] == pytest.approx(max(view["earnings"]))


@pytest.mark.parametrize(
    ("bids", "headline", "reason"),
    [
        ((19.9, 5, 0), "Nobody won", "The highest bid, $19.90, is"),
        ((60.9, 10, 0), "You won", "so the price is the reserve"),
        ((80, 43, 0), "You won", "$70 − ($30 ÷ 2) = $55"),
        ((75, 80, 0), "You lost", "The price is the second-highest bid, $75."),
    ],
)
def test_a_simple_rule_fits_in_two_sentences_and_explains_each_price(tmp_path, bids, headline, reason):
    classroom = Classroom(tmp_path, ["Ada", "Bo", "Cy"])
    classroom.start(BANDED)
    assert ask(classroom, "Ada")["rule"].count(". ") == 1
    for name, bid in zip(classroom.seats, bids, strict=True):
        ask(classroom, name, "bid", round=1, typed=str(bid))
    classroom.close()
    view = ask(classroom, "Ada")
    assert view["headline"] == headline and reason in view["why"]


def test_a_common_value_is_hidden_until_the_close(tmp_path):
    classroom = Classroom(tmp_path, ["Ada", "Bo", "Cy"])
    classroom.start(setup("common-first-price", 3))
    classroom.set_values(Ada=90, Bo=10, Cy=20)
    view = ask(classroom, "Ada", "bid", round=1, typed="70")
    assert (view["known"], view["value"]) == ("Your signal is", "$90") and "$40" not in str(view)
    classroom.close()
    view = ask(classroom, "Ada")
    assert view["earned"] == "−$30" and classroom.earnings()["Ada"] == -30
    assert view["why"] == "The item was worth $40, the average of the signals. You paid your own bid, $70."


def test_a_student_who_returns_next_week_is_asked_about_the_code(tmp_path):
    classroom = Classroom(tmp_path, ["Ada"])
    classroom.play()
    assert not ask(classroom, "Ada")["notice"]
    classroom.clock.now += 7 * 86_400
    assert "idle for 7 days" in ask(classroom, "Ada")["notice"]
    classroom.start()
    assert not ask(classroom, "Ada")["notice"]


def test_phones_poll_often_only_where_the_server_cannot_push(tmp_path):
    classroom = Classroom(tmp_path, ["Ada"])
    phone = Phone(classroom.game)
    phone.handle({"token": token("Ada"), "code": classroom.room.code})
    assert phone.view()["poll"] == 2
    phone.has_push = True
    assert phone.view()["poll"] == 30


@pytest.mark.parametrize(("action", "said"), [("release", "handed"), ("remove", "removed"), ("delete", "deleted")])
def test_a_phone_is_told_why_it_lost_its_seat(tmp_path, action, said):
    classroom = Classroom(tmp_path, ["Ada"])
    phone, room = Phone(classroom.game), classroom.room
    phone.handle({"id": "1", "action": "look", "token": token("Ada"), "code": room.code})
    assert "lost" not in phone.view()
    getattr(classroom.rooms, action)(room, *([] if action == "delete" else [classroom.seats["Ada"].id]))
    assert said in phone.view()["lost"]
