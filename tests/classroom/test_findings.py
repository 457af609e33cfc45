"""What the projector says about a round."""

import numpy as np
import pytest

from robauction.classroom import charts, findings
from robauction.classroom.formats import COMMON_FIRST_PRICE, DUTCH, ENGLISH, FIRST_PRICE
from robauction.classroom.rounds import Result, Series, in_series, settle
from tests.classroom.support import Classroom, setup


def play(classroom, chosen, values, bids):
    number = classroom.start(chosen).number
    classroom.rooms.database.rows("UPDATE places SET value = 0 WHERE paid IS NULL")
    for seat, value, bid in zip(classroom.seats.values(), values, bids, strict=True):
        classroom.rooms.database.rows("UPDATE places SET value = ? WHERE seat = ? AND paid IS NULL", value, seat.id)
        classroom.game.bid(classroom.room, seat, number, bid)
    classroom.close()
    finding, details = findings.summary(in_series(classroom.game.results(classroom.room))[-1])
    return " ".join([finding, *details])


@pytest.mark.parametrize(
    ("value", "bid", "said"),
    [
        (100, 50, "Luck explains the gap: for the values that were drawn, theory predicts $50.00."),
        (66, 60, "The gap comes from how the class bid, not from luck"),
        (20, 40, "theory predicts $10.00. The way the class bid earned the seller $30.00 more than that."),
        (100, 42, "theory predicts $50.00. The way the class bid earned the seller $8.00 less than that."),
        (100, 33, "Luck and bidding pulled in opposite directions."),
        (90, 60, "Luck explains part of the gap"),
        (66, 33, "theory predicts $33.33. For the values that were drawn, theory predicts $33.00."),
    ],
)
def test_a_gap_is_put_down_to_luck_only_if_the_values_explain_it(tmp_path, value, bid, said):
    """With two bidders, the first-price equilibrium is to bid half, which earns 33.33 in the long run."""
    assert said in play(Classroom(tmp_path, ["Ada", "Bo"]), setup(FIRST_PRICE), [value, 0], [bid, 0])


@pytest.mark.parametrize(
    ("value", "cause"), [(49, "no value reached the reserve either"), (80, "would have earned $50.00 per auction")]
)
def test_a_round_without_a_sale_says_so_and_why(tmp_path, value, cause):
    said = play(Classroom(tmp_path, ["Ada", "Bo"]), setup(reserve=50), [value, 0], [40, 0])
    assert said.startswith("Nothing was sold, because no bid reached the reserve of $50.") and cause in said


def test_a_dutch_clock_that_runs_out_sells_nothing(tmp_path):
    classroom = Classroom(tmp_path, ["Ada", "Bo"])
    classroom.start(setup(DUTCH))
    while not classroom.game.latest(classroom.room).closed:
        for seat in classroom.seats.values():
            classroom.game.watch(classroom.room, seat, 1, 1000)
        classroom.wait(1)
    (series,) = in_series(classroom.game.results(classroom.room))
    assert findings.summary(series)[0] == "Nothing was sold, because the clock ran out."


def test_unsold_items_are_counted(tmp_path):
    classroom = Classroom(tmp_path, ["Ada", "Bo", "Cy", "Di"])
    said = play(classroom, setup(reserve=50), [80, 0, 0, 0], [80, 0, 0, 0])
    assert said.startswith("The seller sold 1 of 2 items, and earned $25.00 per auction.")


def test_a_bid_that_rightly_misses_the_reserve_is_not_called_close_to_its_value(tmp_path):
    classroom = Classroom(tmp_path, ["Ada", "Bo", "Cy", "Di"])
    said = play(classroom, setup(buyers=4, reserve=50), [80, 60, 70, 49], [80, 90, 1, 1])
    assert said.endswith(
        "1 came close to the bidder's value, 1 went above it, 1 went below it and 1 rightly stayed under the reserve."
    )


def test_repeated_rounds_are_shown_together_with_what_the_class_learned(tmp_path):
    classroom = Classroom(tmp_path, ["Ada", "Bo"])
    play(classroom, setup(FIRST_PRICE), [80, 40], [70, 30])
    said = play(classroom, setup(FIRST_PRICE), [80, 40], [44, 20])
    assert "The seller earned $57.00 per auction" in said
    assert "$20.00 away from the equilibrium bid in round 1, and $2.00 away in round 2" in said


@pytest.mark.parametrize(
    ("signals", "bid", "said"),
    [
        ([90, 10, 20], 70, "a winner paid $70.00 for an item worth $40.00. That is the winner's curse."),
        ([90, 10, 20], 70, "would have paid $50.00. That is also more than the item was worth, so bad luck"),
        ([90, 60, 30], 70, "would have paid $50.00. In all, 1 of 1 winner lost money."),
        ([90, 60, 30], 50, "so the class escaped the winner's curse."),
    ],
)
def test_the_curse_is_named_only_when_the_winners_overpaid(tmp_path, signals, bid, said):
    assert said in play(Classroom(tmp_path, ["Ada", "Bo", "Cy"]), setup(COMMON_FIRST_PRICE, 3), signals, [bid, 1, 2])


def settled(kind, values, bids, bots=None, number=1):
    chosen, bids = setup(kind, len(bids[0])), np.array(bids, float)
    automatic = np.array(bots, bool) if bots else np.zeros(bids.shape, bool)
    won, paid = settle(chosen, bids, np.random.default_rng(0))
    return Result(number, chosen, np.ones(bids.shape, int), np.array(values, float), bids, automatic, won, paid)


def details(*results):
    return " ".join(findings.summary(Series(results))[1])


def test_the_curse_says_which_auctions_it_leaves_out():
    signals, bids = [[90, 10], [90, 10]], [[70, 1], [70, 1]]
    assert "Bots won 1 of the 2 auctions" in details(settled(COMMON_FIRST_PRICE, signals, bids, [[0, 0], [1, 0]]))
    assert "Bots" not in details(settled(COMMON_FIRST_PRICE, signals, bids))


def test_a_student_who_lets_the_clock_run_too_far_is_counted():
    reckless = settled(ENGLISH, [[20, 70]], [[np.nan, 70]])
    assert "1 student never dropped out" in details(reckless) and "as much as $50" in details(reckless)
    assert [list(each.y) for each in charts.bids_chart(Series((reckless,))).data if each.name == "Never tapped"] == [
        [70]
    ]
    sound = settled(ENGLISH, [[90, 70]], [[np.nan, 70]], number=2)
    assert "never" not in details(sound)
    assert "$25.00 away from the bidder's value in round 1, and $0.00 away in round 2" in details(reckless, sound)
    assert "1 student never tapped" in details(settled(DUTCH, [[90, 20]], [[np.nan, 10]]))
    assert "never" not in details(settled(DUTCH, [[10, 80]], [[np.nan, 40]]))


@pytest.mark.parametrize(("rounds", "last"), [(7, "7. First price"), (16, "16. First price"), (30, "30")])
def test_the_labels_of_many_bars_are_slanted_and_take_one_line(rounds, last):
    played = [Series((settled(FIRST_PRICE, [[80, 40]], [[40, 20]], number=each + 1),)) for each in range(rounds)]
    chart = charts.rounds_chart(played)
    assert chart.data[0].x[-1] == last and chart.layout.xaxis.tickangle
    assert chart.data[0].customdata[-1] == f"{rounds}. First price"
