"""The lesson on aims, at every stop of every slider, against prices worked out by hand."""

import itertools
import re

import numpy as np
import pytest

import robauction
from robauction.course.aim import lesson as aim
from tests.course.reading import amounts, findings, quotes

PRICES = np.arange(10, 101, 10)
WEAK = {10: 0.1, 20: 0.2, 30: 0.25, 40: 0.25, 50: 0.15, 60: 0.05}


def earned(lead):
    """Each price times the chance that the buyer pays it: a row for the weak market, and one for the strong."""
    return np.array([[p * sum(f for v, f in WEAK.items() if v + up >= p) for p in PRICES] for up in (0, lead)])


def best_mix(revenue, merit):
    """The revenues of the best random price. With two markets, two prices are enough, mixed where the merits cross."""
    mixes = list(revenue.T)
    for one, other in itertools.combinations(revenue.T, 2):
        before, after = np.diff(merit(one))[0], np.diff(merit(other))[0]
        if before * after < 0:
            mixes.append(one + (other - one) * before / (before - after))
    return max(mixes, key=lambda mix: merit(mix).min())


def best_by_aim(revenue):
    ideal = revenue.max(axis=1)
    return [best_mix(revenue, merit) for merit in (lambda r: r, lambda r: r - ideal, lambda r: r / ideal)]


def test_max_min_takes_the_weak_markets_price_however_strong_the_other():
    for lead, said in findings(aim, 1):
        weak, strong = earned(lead)
        price = np.minimum(weak, strong).argmax()
        assert price == weak.argmax() and PRICES[price] == 30
        missed = [strong[price], PRICES[strong.argmax()], strong.max()] if lead else []
        assert amounts(said) == pytest.approx([30, weak[price], *missed])
        assert not lead or strong.max() > strong[price]
    assert aim.LESSON.steps[0].question.answer == "It stays the same"


def test_the_regret_at_each_price():
    regret = earned(40).max(axis=1, keepdims=True) - earned(40)
    assert PRICES[regret.max(axis=0).argmin()] == 50
    for (price, said), both in zip(findings(aim, 2), regret.T, strict=False):
        assert amounts(said) == pytest.approx([price, *both, both.max()])
        assert ("higher" in said, "the least of any" in said, "lower" in said) == (price < 50, price == 50, price > 50)


def test_the_share_at_each_price():
    share = 100 * earned(40) / earned(40).max(axis=1, keepdims=True)
    assert PRICES[share.min(axis=0).argmax()] == 40
    for (price, said), both in zip(findings(aim, 3), share.T, strict=False):
        assert [int(each) for each in re.findall(r"(\d+)%", said)] == pytest.approx([*both, both.min()], abs=0.5)
        assert ("higher" in said, "the most of any" in said, "lower" in said) == (price < 40, price == 40, price > 40)


def test_what_each_aims_best_auction_gives_up_and_gains():
    for lead, said in findings(aim, 4):
        safest, *bolder = expected = best_by_aim(earned(lead))
        assert aim.revenue_by_aim(lead) == pytest.approx(np.array(expected), abs=1e-6)
        trades = [amount for weak, strong in bolder for amount in (safest[0] - weak, strong - safest[1])]
        assert amounts(said) == pytest.approx(trades if lead else [21], abs=0.00501)


def test_a_random_price_does_better_still_as_the_note_on_design_says():
    assert robauction.solve(aim.LESSON.steps[1].scenario(50)).objective_value < 11 - 1
    assert robauction.solve(aim.LESSON.steps[2].scenario(40)).objective_value > 40 / 54 + 0.01
    assert robauction.solve(aim.EXERCISE).objective_value < aim.LESSON.exercise.answer - 0.1


def test_the_exercise():
    quiet, busy = (10 * 1, 20 * 0.7, 30 * 0.25, 40 * 0.1), (10 * 1, 20 * 0.95, 30 * 0.9, 40 * 0.8)
    largest = [max(14 - q, 32 - b) for q, b in zip(quiet, busy, strict=True)]
    exercise = aim.LESSON.exercise
    assert exercise.answer == pytest.approx(min(largest)) and quotes(exercise.working, 30, 14, 7.5, 6.5, 32, 27, 5)
    assert list(exercise.slips) == pytest.approx([largest[1], largest[3], 32 - 27, 14, 30])
