import itertools

import numpy as np
import pytest

from robauction import InputError, Scenario, verify
from robauction.mechanisms.base import Terms, theorem7_payments
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.second_price import SecondPrice
from robauction.mechanisms.table import Table
from robauction.mechanisms.verification import gain_from_lying
from robauction.problem.profiles import multisets, profiles_for
from tests.support import enumerated_revenue, random_scenario


def random_lottery(scenario, seed):
    rng = np.random.default_rng(seed)
    ranks = np.sort(rng.integers(-1, 4, (3, len(scenario.values))), axis=1)
    return Lottery(scenario.grid, scenario.buyers, ranks, rng.dirichlet(np.ones(3)))


@pytest.mark.parametrize(("m", "n"), [(1, 1), (1, 4), (4, 1), (4, 2), (3, 5), (6, 3), (3, 40)])
def test_profiles_list_each_multiset_once_with_its_probability(m, n):
    profiles = profiles_for(m, n)
    assert sorted(map(tuple, profiles.rivals.tolist())) == list(
        itertools.combinations_with_replacement(range(m), n - 1)
    )
    assert profiles.column_of(profiles.rivals[:, ::-1]).tolist() == list(range(profiles.columns))
    whole = multisets(m, n).tolist()
    for own, (column, rivals) in itertools.product(range(m), enumerate(profiles.rivals.tolist())):
        assert whole[profiles.profile_of[own, column]] == sorted([own, *rivals])
    assert profiles.chance(np.random.default_rng(0).dirichlet(np.ones(m), 2)).sum(axis=1) == pytest.approx([1, 1])


@pytest.mark.parametrize("seed", range(40))
def test_a_lottery_and_its_table_are_the_same_mechanism(seed):
    scenario = random_scenario(seed, most_buyers=5, model="dominant")
    lottery, priors, close = random_lottery(scenario, seed), scenario.probabilities, 1e-6 * scenario.scale
    table = Table(scenario.grid, scenario.buyers, Table.of(lottery).allocation)
    bids = np.random.default_rng(seed).integers(0, len(scenario.values), (50, scenario.buyers))
    for ask in (lambda x: x.interim(priors), lambda x: x.outcomes(bids), lambda x: x.against_top_rival(priors[0])):
        assert ask(lottery).allocation == pytest.approx(ask(table).allocation, abs=1e-6)
        assert ask(lottery).payment == pytest.approx(ask(table).payment, abs=close)
    assert lottery.most_sold() == pytest.approx(table.most_sold())
    of_lottery, of_table = verify(scenario, lottery), verify(scenario, table)
    assert of_lottery.passed and of_table.passed
    assert of_lottery.highest_bidder_wins == of_table.highest_bidder_wins
    assert of_lottery.revenue == pytest.approx(enumerated_revenue(scenario, lottery), abs=close)


def test_a_lottery_refuses_falling_ranks():
    with pytest.raises(InputError, match="ranks fall"):
        Lottery.single(np.array([1.0, 2.0]), 2, np.array([1, 0]))


COIN = Scenario([1, 2], {"fair": [0.5, 0.5]})
HIGHEST_WINS = [[0.5, 0], [1, 0.5]]


def checked(allocation, payment=None, **changes):
    return verify(COIN.replace(**changes), Table(COIN.grid, 2, np.array(allocation), payment and np.array(payment)))


@pytest.mark.parametrize(
    ("allocation", "payment", "changes", "failure"),
    [
        ([[0.5, 0.1], [1, 0.5]], None, {}, "Supply"),
        ([[0.5, -0.1], [1, 0.5]], None, {}, "Supply"),
        (HIGHEST_WINS, [[0.6, 0], [1.5, 1]], {}, "Participation"),
        (HIGHEST_WINS, [[0.5, 0], [2, 1]], {}, "Truthfulness"),
        (HIGHEST_WINS, [[0.5, 0], [2, 0.5]], {"model": "dominant"}, "Truthfulness"),
        (HIGHEST_WINS, [[1, -0.5], [1.5, 1]], {"model": "averse"}, "No rebates"),
    ],
)
def test_the_verifier_names_the_broken_requirement(allocation, payment, changes, failure):
    assert checked(allocation, payment, **changes).failures == (failure,)


def test_the_verifier_rejects_nan():
    assert not checked([[np.nan, 0], [1, 0.5]]).passed


@pytest.mark.parametrize(
    ("allocation", "payment", "lost"),
    [
        (HIGHEST_WINS, None, set()),
        (HIGHEST_WINS, [[0.5, 0], [2, 0.5]], {"dominant_truthful"}),
        (HIGHEST_WINS, [[0.25, 0.25], [1.25, 1.25]], {"only_winner_pays", "never_above_bid"}),
        (HIGHEST_WINS, [[1, -0.5], [2, 0.5]], {"nobody_is_paid", "never_above_bid"}),
        ([[0.5, 0.5], [0.5, 0.5]], None, {"highest_bidder_wins"}),
    ],
)
def test_the_verifier_reports_surprising_properties(allocation, payment, lost):
    verification = checked(allocation, payment)
    assert verification.passed
    assert {name for name, flag in vars(verification).items() if flag is False} == lost


@pytest.mark.parametrize("seed", range(30))
def test_the_gain_from_lying_is_that_of_the_best_lie(seed):
    rng = np.random.default_rng(seed)
    values = np.cumsum(rng.random(6))
    allocation = np.sort(rng.random((6, 4)), axis=0) if seed % 2 else rng.random((6, 4))
    payment = theorem7_payments(values, allocation) + rng.choice([0, 1e-6, 0.1]) * rng.random((6, 4))
    payoff = values[:, None, None] * allocation - payment
    best = (payoff - np.einsum("iif->if", payoff)[:, None]).max()
    assert gain_from_lying(values, Terms(allocation.T, payment.T), "neutral") == pytest.approx(best, abs=1e-11)


@pytest.mark.parametrize(
    "scenario",
    [Scenario([1, 2, 1e9], {"fair": [1, 1, 0]}), Scenario([1e9 + 1, 1e9 + 2], {"fair": [1, 1]}, seller_value=1e9)],
)
def test_a_lie_is_measured_against_what_is_at_stake(scenario):
    honest = Table.of(Lottery.highest_bid_wins(scenario.grid, 2))
    payment = honest.payment.copy()
    payment[1] = scenario.grid[1] * honest.allocation[1]  # the second value pays its whole bid, so gains by shading
    assert verify(scenario, honest).passed
    assert "Truthfulness" in verify(scenario, Table(scenario.grid, 2, honest.allocation, payment)).failures


PLAIN = Lottery.highest_bid_wins(COIN.grid, 2)
EACH_KIND = pytest.mark.parametrize("mechanism", [PLAIN, Table.of(PLAIN), SecondPrice(COIN.grid, 2)])


@EACH_KIND
def test_a_mechanism_takes_plain_lists(mechanism):
    assert mechanism.outcomes([[0, 1], [1, 1]]).allocation.tolist() == [[0, 1], [0.5, 0.5]]
    assert mechanism.outcomes([1.0, 0.0]).allocation.tolist() == [[1, 0]]
    assert mechanism.revenue([[0, 1], [1, 0]]) == pytest.approx([2, 1])
    assert mechanism.sale_chance([0.5, 0.5]) == pytest.approx([1])


@EACH_KIND
@pytest.mark.parametrize(
    ("question", "rows", "remedy"),
    [
        *(("outcomes", bids, "from 0 to 1") for bids in ([[1, 2]], [[-2, 0]], [[0.5, 1]], [[np.nan, 1]])),
        *(("outcomes", bids, "each buyer") for bids in ([[0, 1, 1]], [[0, 1], [1]], None)),
        *(("revenue", priors, "sum to 1") for priors in ([[1, 1]], [[-1, 2]], [[np.nan, 1]])),
        *(("interim", priors, "each value") for priors in ([[1]], COIN.priors)),
    ],
)
def test_a_mechanism_refuses_rows_that_it_would_misread(mechanism, question, rows, remedy):
    with pytest.raises(InputError, match=remedy):
        getattr(mechanism, question)(rows)
