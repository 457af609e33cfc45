import itertools

import numpy as np
import pytest
from scipy.stats import binom

from robauction import InputError, Prior, Scenario, solve, verify
from robauction.mechanisms.building import for_side, ranking_rule, second_price
from robauction.mechanisms.by_turnout import ByTurnout
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.table import Table
from robauction.problem import competition
from robauction.problem.market import Market
from tests.support import played_out, turnouts_of, wider_scenario


def each_kind(scenario, rng):
    market = Market.of(scenario)
    ranks = np.sort(rng.integers(-1, 3, (2, len(market.values))), axis=1)
    lottery = Lottery(market.values, scenario.buyers, ranks, np.array([0.3, 0.7]), scenario.quantity)
    tables = [Table.of(lottery.among(count)) for count in range(1, scenario.buyers + 1)]
    sales = [for_side(scenario, sale) for sale in (lottery, tables[-1], ByTurnout(tables))]
    return [*sales, second_price(scenario), second_price(scenario, rng.uniform(0, 1.2) * scenario.values[-1])]


@pytest.mark.parametrize("seed", range(30))
def test_expectations_agree_with_running_every_profile(seed):
    scenario = wider_scenario(seed, most_buyers=5)
    for mechanism in each_kind(scenario, np.random.default_rng(seed)):
        revenue, units, surplus = played_out(scenario, mechanism, scenario.probabilities, turnouts_of(scenario))
        checked, expected, slack = verify(scenario, mechanism), mechanism.expected(scenario), 1e-10 * scenario.scale
        assert checked.passed
        assert checked.revenue == pytest.approx(revenue, abs=slack)
        assert expected.revenue == pytest.approx(revenue, abs=slack)
        assert expected.units == pytest.approx(units, abs=1e-10)
        assert expected.surplus == pytest.approx(surplus, abs=slack)


@pytest.mark.parametrize("seed", range(15))
def test_terms_against_the_bid_to_beat_are_averages_over_the_other_rivals(seed):
    rng, scenario = np.random.default_rng(seed), wider_scenario(seed, most_buyers=6)
    prior, place = rng.dirichlet(np.ones(len(scenario.values))), scenario.quantity
    rivals = np.array(list(itertools.product(range(len(prior)), repeat=scenario.buyers - 1)), dtype=int)
    groups = np.ones((len(rivals), 1))
    if place < scenario.buyers:
        groups = np.eye(len(prior))[np.sort(rivals)[:, -place if scenario.side == "sell" else place - 1]]
    weights = groups * prior[rivals].prod(axis=1)[:, None]
    for mechanism in each_kind(scenario, rng):
        for averaged, cells in zip(mechanism.against_top_rival(prior), mechanism.columns(rivals), strict=True):
            assert averaged == pytest.approx(cells @ weights / weights.sum(axis=0), abs=1e-8 * max(scenario.scale, 1))


@pytest.mark.parametrize(("side", "own"), [("sell", {"seller_value": 12}), ("buy", {"outside_price": 70})])
def test_a_simulated_uniform_price_auction_with_many_bidders(side, own):
    rng, values, units, reserve = np.random.default_rng(0), np.arange(0, 100, 5.0), 7, 42.5
    prior = Prior("f", rng.dirichlet(np.ones(20)), turnout=rng.random(41))
    scenario = Scenario(values, [prior], 40, "dominant", quantity=units, side=side, **own)
    sign, earned = 1 if side == "sell" else -1, []
    for count in rng.choice(41, 20_000, p=turnouts_of(scenario)[0]):
        bids = sorted(bid for bid in sign * rng.choice(values, count, p=prior.probabilities) if bid >= sign * reserve)
        price = bids[-units - 1] if len(bids) > units else sign * reserve
        earned.append(min(len(bids), units) * (price - sign * next(iter(own.values()))))
    expected = second_price(scenario, reserve).expected(scenario).revenue[0]
    assert expected == pytest.approx(np.mean(earned), abs=4 * np.std(earned) / len(earned) ** 0.5)


@pytest.mark.parametrize(("buyers", "units"), [(2, 1), (200, 20), (1000, 500), (1000, 3), (1000, 999)])
def test_units_won_match_the_binomial_distribution(buyers, units):
    prior = np.random.default_rng(buyers).dirichlet(np.full(60, 0.3))
    chance = competition.chance_by_value(prior[None], competition.rival_counts(None, buyers), units)[0]
    reach, counts = np.minimum(np.cumsum(prior[::-1]), 1), np.arange(buyers + 1)
    won = binom.pmf(counts, buyers, reach[:, None]) @ np.minimum(counts, units)
    assert np.cumsum((buyers * prior * chance)[::-1]) == pytest.approx(won, abs=1e-8)


THIN = Scenario([1, 2], [Prior("f", [1, 1], turnout=[0, 1, 1, 1])], 3, "dominant", quantity=2)


@pytest.mark.parametrize(
    ("count", "allocation", "failure"),
    [(1, [[1], [0]], "Truthfulness"), (1, [[0], [1.5]], "Supply"), (3, np.ones((2, 3)), "Supply")],
)
def test_the_verifier_finds_a_fault_at_any_turnout(count, allocation, failure):
    tables = [Table.of(second_price(THIN).among(present)) for present in (1, 2, 3)]
    tables[count - 1] = Table(THIN.grid, count, np.array(allocation, dtype=float), quantity=2)
    assert failure in verify(THIN, ByTurnout(tables)).failures


def test_a_mechanism_for_more_units_or_the_other_side_does_not_pass():
    assert verify(THIN.replace(quantity=1), second_price(THIN)).failures == ("Supply",)
    with pytest.raises(InputError, match="made to sell"):
        verify(THIN.replace(side="buy", outside_price=3), second_price(THIN))


def test_a_tender_by_hand():
    tender = Scenario([10, 20, 30, 40], {"f": [1] * 4}, 3, "dominant", side="buy", outside_price=50)
    won, paid = second_price(tender, 35).outcomes([[2, 0, 3], [-1, 1, -1], [3, 3, -1], [-1, -1, -1]])
    assert won.tolist() == [[0, 1, 0], [0, 1, 0], [0, 0, 0], [0, 0, 0]]
    assert paid.sum(axis=1).tolist() == [30, 35, 0, 0]
    # A cost of 10 would also have won at 20, and half the time at 30.
    assert ranking_rule(tender, np.arange(4)).outcomes([2, 0, 3]).payment.tolist() == [[0, 25, 0]]


def test_a_tender_is_judged_at_any_outside_price():
    tender = Scenario([10, 20], {"f": [1, 1]}, 2, "dominant", side="buy", outside_price=100)
    solution = solve(tender)
    dearer = verify(tender.replace(outside_price=130), solution.mechanism)
    assert dearer.revenue[0] == pytest.approx(solution.worst_case_revenue + 30)


@pytest.mark.parametrize("turnouts", [[1, 1], [0, 0, 0, 0], [[1, 1, 1, 1]] * 2, [-1, 1, 1, 1], np.array(1.0), "all"])
def test_bad_turnouts_are_refused(turnouts):
    with pytest.raises(InputError, match="0 to 3 buyers"):
        second_price(THIN).revenue([0.5, 0.5], 0, turnouts)


@pytest.mark.parametrize("outside_price", [130, 1e9, 1e15])
def test_paying_suppliers_their_bids_fails_however_high_the_outside_price(outside_price):
    tender = Scenario([100, 110, 120], {"a": [1, 1, 1]}, 2, "dominant", side="buy", outside_price=outside_price)
    values = Market.of(tender).values
    won = Table.of(Lottery.highest_bid_wins(values, 2)).allocation
    assert verify(tender, for_side(tender, Table(values, 2, won))).passed
    assert verify(tender, for_side(tender, Table(values, 2, won, won * values[:, None]))).failures == ("Truthfulness",)


def test_a_table_priced_for_other_values_fails_at_its_turnout():
    scenario = Scenario([1, 2], [Prior("a", [1, 1], turnout=[0, 1, 1])], 2, "dominant")
    alone, both = Lottery.highest_bid_wins(10 * scenario.grid, 1), Lottery.highest_bid_wins(scenario.grid, 2)
    assert verify(scenario, ByTurnout([Table.of(alone), Table.of(both)])).failures == ("Participation",)


def test_a_loss_is_no_share_of_an_ideal_of_nothing():
    priors = {"Under the seller's value": [1, 1, 0], "Over it": [0, 0, 1]}
    scenario = Scenario([99, 99.5, 200], priors, 2, "dominant", seller_value=100, objective="share")
    assert verify(scenario, second_price(scenario)).guarantee.by_prior.tolist() == pytest.approx([0, 1])
    for method in ("auto", "lp"):
        assert solve(scenario, method).to_frame()["share"].tolist() == pytest.approx([1, 1])
