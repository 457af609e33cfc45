"""The lesson “Strong and weak buyers”, against the known values and against running the auction on many bids."""

import numpy as np
import pytest

from robauction import solve
from robauction.course.unlike import lesson as unlike
from tests.course.reading import amounts, findings, quotes


def played(handicap, reserve=50, tops=(100, 200)):
    """The average revenue, and each buyer's gain, over a fine grid of values. The second buyer has the handicap."""
    first, second = np.meshgrid(np.arange(0.25, tops[0], 0.5), np.arange(0.25, tops[1], 0.5))
    lead = first - (second - handicap)
    first_share = (1 + np.sign(lead)) / 2
    first_wins, second_wins = first_share * (first > reserve), (1 - first_share) * (second - handicap > reserve)
    first_price, second_price = np.maximum(second - handicap, reserve), np.maximum(first, reserve) + handicap
    revenue = first_wins * first_price + second_wins * second_price
    gains = first_wins * (first - first_price), second_wins * (second - second_price)
    return np.array([each.mean() for each in (revenue, *gains)])


def test_the_known_values():
    assert unlike.outcome(unlike.BEST_HANDICAP).revenue == pytest.approx(100 * 31 / 48)
    assert quotes(unlike.LESSON.steps[1].aside, 100 * 5 / 12)
    assert played(0, reserve=0)[0] == pytest.approx(100 * 5 / 12, abs=0.01)


def test_the_higher_virtual_value_wins():
    def marginal_revenue(price, top):
        """The extra revenue from a small price cut, for each extra sale."""
        cut = 1e-6
        return ((price - cut) * (top - price + cut) - price * (top - price)) / cut

    for bid, said in findings(unlike, 1):
        weak, strong = round(marginal_revenue(80, 100)), round(marginal_revenue(bid, 200))
        assert amounts(said) == [80, weak, bid, strong]
        assert ("weak buyer should win" in said, "strong buyer should win" in said) == (weak > strong, strong > weak)


def test_the_advice_leads_to_the_handicap_that_earns_most():
    earned = {handicap: played(handicap)[0] for handicap in unlike.HANDICAP.stops}
    best = max(earned, key=earned.get)
    for handicap, said in findings(unlike, 2):
        assert amounts(said) == pytest.approx([handicap, earned[handicap]], abs=0.01)
        advice = "larger" in said, "Myerson" in said, "smaller" in said
        assert advice == (handicap < best, handicap == best, handicap > best)


def test_what_the_strong_buyer_loses_is_shared_out_to_the_cent():
    (_, without), *others = findings(unlike, 3)
    assert amounts(without) == pytest.approx(played(0), abs=0.01)
    for handicap, said in others:
        seller, weak, strong = played(handicap) - played(0)
        lost, *shares = amounts(said)
        assert [lost, *shares[:2]] == pytest.approx([-strong, seller, weak], abs=0.01)
        assert sum(shares) == pytest.approx(lost) and min(shares) > 0


def test_every_handicap_lowers_the_guarantee_if_either_buyer_may_be_strong():
    equal = played(0)[0]
    (_, without), *others = findings(unlike, 4)
    assert amounts(without) == pytest.approx([equal], abs=0.01)
    for handicap, said in others:
        right, wrong = played(handicap)[0], played(handicap, tops=(200, 100))[0]
        assert amounts(said) == pytest.approx([right, wrong, equal], abs=0.01) and wrong < equal < right


def test_design_finds_the_lessons_auction():
    known, exercise, unsure = map(solve, (unlike.market(), unlike.LESSON.exercise.scenario, unlike.market_in_doubt()))
    assert known.rule.group_reserves == {"Weak buyer": 50, "Strong buyer": 50 + unlike.BEST_HANDICAP}
    assert known.worst_case_revenue == pytest.approx(100 * 31 / 48)
    assert exercise.rule.group_reserves == {"Weak buyer": 50, "Strong buyer": 80}
    assert not unsure.rule.group_reserves
    assert unsure.worst_case_revenue == pytest.approx(played(0, unsure.rule.reserve)[0], abs=0.01)
    assert unsure.worst_case_revenue > played(0)[0]


def test_the_exercise():
    lowest_winning_bid = next(bid for bid in range(161) if bid - (160 - bid) >= 90 - (100 - 90))
    assert unlike.LESSON.exercise.answer == lowest_winning_bid < unlike.EXERCISE_STRONG_BID
