"""Solving with groups, against answers that list every profile of bids."""

import itertools
import json
import pickle

import numpy as np
import pytest

import robauction
from robauction import Rule, Scenario, solve, verify
from robauction.errors import InputError, TooLargeError
from robauction.mechanisms.groups.reserves import reserves_revenue
from robauction.mechanisms.groups.table import GroupTable
from robauction.priors.grouping import with_groups as split_into_groups
from robauction.problem import continuous
from robauction.problem.aims import Aim
from robauction.problem.market import Market, ideal_revenue
from robauction.rules.groups.search import ReserveSearch
from robauction.rules.mechanism import rule_mechanism
from robauction.solvers.groups.ranking import GroupRankings
from robauction.solvers.groups.statement import statement
from tests.continuous_markets import draw_values
from tests.group_markets import all_profiles, literal_optimum, random_groups, seat_groups, with_groups
from tests.support import CASES, random_scenario

EXPECTED = json.loads((CASES / "groups" / "expected.json").read_text())
UNIFORM = with_groups([0, 1, 2], [[[1, 0, 0], [1, 1, 0]]], (1, 1), continuous=True)


def bells(values, means, spread):
    return np.exp(-(((np.asarray(values) - np.asarray(means)[..., None]) / spread) ** 2) / 2)


@pytest.mark.parametrize("name", EXPECTED)
def test_the_cases_are_met_in_all_three_forms(name):
    scenario = robauction.load(CASES / "groups" / f"{name}.json")
    for form, key in (("reserve", "reserve"), ("simple", "simple"), ("any", "optimum")):
        solution = solve(scenario.replace(form=form))
        assert solution.worst_case_revenue == pytest.approx(EXPECTED[name][key], abs=2e-6)
        assert solution.upper_bound == pytest.approx(EXPECTED[name]["optimum"], abs=2e-6)
        assert solution.verification.passed
    assert solution.status == "optimal"


@pytest.mark.parametrize("form", ["simple", "any"])
def test_two_uniform_buyers_give_31_48ths(form):
    solution = solve(UNIFORM.replace(form=form))
    assert solution.rule == Rule(group_reserves={"A": 0.5, "B": 1}) and solution.rule.reserve == 1
    assert solution.worst_case_revenue == pytest.approx(31 / 48) and solution.status == "optimal"


@pytest.mark.parametrize("seed", range(5))
def test_identical_groups_are_the_same_as_no_groups(seed):
    alike = random_scenario(seed, model="dominant", buyers=3)
    grouped = split_into_groups(alike)
    for form in ("any", "reserve"):
        expected = solve(alike.replace(form=form)).worst_case_revenue
        assert solve(grouped.replace(form=form)).worst_case_revenue == pytest.approx(expected, rel=1e-6, abs=1e-9)
    for is_continuous in (False, True):
        ideals = [ideal_revenue(each.replace(continuous=is_continuous)) for each in (alike, grouped)]
        assert ideals[0] == pytest.approx(ideals[1])


@pytest.mark.parametrize("seed", range(10))
def test_the_optimum_matches_the_program_without_shortcuts(seed):
    scenario = random_groups(seed, most_values=3)
    ideal = np.array([literal_optimum(scenario.replace(priors=[prior])) for prior in scenario.priors])
    assert ideal_revenue(scenario) == pytest.approx(ideal, abs=1e-8)
    answers = {"revenue": literal_optimum(scenario), "regret": -literal_optimum(scenario, offsets=-ideal)}
    if ideal.min() > 1e-6:
        answers["share"] = literal_optimum(scenario, slopes=1 / ideal)
    for (objective, expected), method in itertools.product(answers.items(), ("auto", "lp")):
        solution = solve(scenario.replace(objective=objective), method)
        assert solution.status == "optimal" and solution.objective_value == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_averages_match_playing_every_profile(seed):
    scenario = random_groups(seed)
    profiles, chances = all_profiles(scenario)
    reserves = dict(zip("ABC", np.random.default_rng(seed).integers(0, 25, 3) / 20, strict=True))
    auctions = [solve(scenario, method).mechanism for method in ("lp", "lottery")]
    for auction in (*auctions, rule_mechanism(Rule(side=scenario.side, group_reserves=reserves), scenario)):
        wins, pays = auction.outcomes(profiles)
        played = [
            scenario.sign * (pays - scenario.own_value * wins),
            wins,
            scenario.sign * (scenario.grid[profiles] * wins - pays),
        ]
        assert np.array(auction.expected(scenario)) == pytest.approx(np.sum(played, axis=-1) @ chances.T)
        by_group = wins @ (seat_groups(scenario)[:, None] == np.arange(len(scenario.groups)))
        assert auction.averages(scenario).wins == pytest.approx(chances @ by_group)
        interim = auction.interim(scenario.group_probabilities)
        paid = (interim.payment * scenario.group_probabilities).sum(axis=-1) @ scenario.group_sizes
        assert paid == pytest.approx(chances @ pays.sum(axis=1))
        assert verify(scenario, auction).passed


@pytest.mark.parametrize("seed", range(6))
def test_on_real_values_each_form_earns_what_it_states_and_stays_under_the_bound(seed):
    scenario, random = random_groups(seed, continuous=True), np.random.default_rng(seed)
    solutions = [solve(scenario.replace(form=form)) for form in ("reserve", "simple", "any")]
    guarantees = [each.worst_case_revenue for each in solutions]
    assert (np.diff(guarantees) >= -1e-9).all()
    finer = solve(continuous.split(scenario, continuous.round_amounts(scenario.grid, 60)), "lottery")
    assert finer.worst_case_revenue <= solutions[-1].upper_bound + 1e-9
    rows = scenario.group_probabilities[0, seat_groups(scenario)]
    bids = np.column_stack([draw_values(scenario.grid, row, scenario.side, random, 40_000) for row in rows])
    for solution in solutions:
        wins, pays = solution.mechanism.on_amounts(bids)
        played = np.sum(
            [scenario.sign * (pays - scenario.own_value * wins), wins, scenario.sign * (bids * wins - pays)], axis=-1
        )
        stated = np.array(solution.mechanism.expected(scenario))[:, 0]
        assert (np.abs(played.mean(axis=1) - stated) <= 4.5 * played.std(axis=1) / 200 + 1e-4).all()


@pytest.mark.parametrize("seed", range(10))
def test_the_best_path_is_the_ideal_auction_for_one_prior(seed):
    market = Market.of(random_groups(seed, most_values=9))
    rankings = GroupRankings(market, Aim("revenue", market))
    for prior, weights in enumerate(np.eye(len(market.priors))):
        assert rankings.merits(rankings.best(weights))[prior] == pytest.approx(market.ideal_revenue[prior], abs=1e-12)


def test_narrowing_down_finds_reserves_as_good_as_trying_them_all(monkeypatch):
    monkeypatch.setattr("robauction.rules.groups.search.LATTICE_WORK", 60_000)
    values = np.arange(1.0, 31)
    for seed in range(5):
        means = np.random.default_rng(seed).normal([18, 10], 2, (3, 2))
        market = Market.of(with_groups(values, bells(values, means, 4), (1, 3)))
        search = ReserveSearch(market, Aim("revenue", market), values)
        every = reserves_revenue(market, np.array(list(itertools.product(values, repeat=2)))).min(axis=0)
        assert not search.tries_all
        assert search.best_for_each(search.best_for_all(), lambda: False).merit == pytest.approx(every.max(), rel=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_the_stated_program_gives_the_figure_of_the_auction_that_it_holds(seed):
    objective = ("revenue", "regret", "share")[seed % 3]
    scenario = random_groups(seed + 3, objective=objective, continuous=seed in (0, 5))
    stated = statement(scenario)
    optimum = stated.problem.solve(solver="HIGHS")
    found = verify(scenario, stated.read())
    assert found.passed and stated.revenue.value == pytest.approx(found.revenue, abs=1e-6)
    assert optimum == pytest.approx(found.guarantee.value, abs=1e-6)
    assert abs(optimum - solve(scenario).objective_value) <= stated.allowance + 1e-6


def test_a_large_market_gets_a_lottery_close_to_its_bound():
    values = np.arange(1.0, 41)
    scenario = with_groups(values, bells(values, [[24, 14], [22, 16], [25, 13]], 5), (3, 12))
    solution = solve(scenario)
    assert solution.method == "lottery" and solution.gap < 0.01
    written = json.loads(json.dumps(solution.to_dict()))["mechanism"]["rules"]
    assert sum(rule["probability"] for rule in written) == pytest.approx(1) and set(written[0]["ranks"]) == {"A", "B"}
    with pytest.raises(TooLargeError):
        solve(scenario, "lp")


def test_the_result_has_a_pair_of_tables_for_each_group():
    scenario = with_groups([1, 3], [[[1, 1], [3, 1]]], (1, 2))
    solution = pickle.loads(pickle.dumps(solve(scenario)))
    tables = solution.to_dict()["mechanism"]["groups"]
    assert tables["A"]["rivals"] == [[0, 0], [0, 1], [1, 1]] and len(tables["B"]["rivals"]) == 4
    column = tables["B"]["rivals"].index([0, 1])
    assert tables["B"]["allocation"][1][column] == solution.mechanism.outcomes([[0, 1, 1]]).allocation[0, 1]


def test_the_verifier_checks_every_group():
    scenario = with_groups([1, 2], [[[1, 1], [1, 1]]], (1, 1))
    truthful = np.array([[0, 0, 0, 0], [1, 0, 1, 1.0]])
    assert verify(scenario, GroupTable(scenario, truthful)).passed
    assert verify(scenario, GroupTable(scenario, np.array([[0, 0, 0, 0], [1, 1, 1, 1.0]]))).failures == ("Supply",)
    for column in (0, 3):  # one of each group
        payment = 2 * truthful
        payment[1, column] = 0.5
        assert verify(scenario, GroupTable(scenario, truthful, payment)).failures == ("Truthfulness",)


def test_a_mechanism_is_refused_for_other_groups():
    scenario = with_groups([1, 2], [[[1, 1], [1, 1]]], (1, 2), form="reserve")
    alike = Scenario([1, 2], {"Even": [1, 1]}, 3, "dominant", form="reserve")
    pairs = [(scenario, alike), (alike, scenario), (scenario, with_groups([1, 2], [[[1, 1], [1, 1]]], (2, 1)))]
    for made_for, other in pairs:
        with pytest.raises(InputError, match="Solve this scenario first"):
            verify(other, solve(made_for).mechanism)


def test_nothing_is_sold_at_a_loss():
    scenario = with_groups([1, 2], [[[1, 1], [1, 3]]], (1, 1), seller_value=5)
    for form, is_continuous in itertools.product(("reserve", "simple", "any"), (False, True)):
        solution = solve(scenario.replace(form=form, continuous=is_continuous))
        assert solution.worst_case_revenue == 0 and solution.status == "optimal"


def test_a_stopped_solve_returns_a_verified_auction():
    for is_continuous in (False, True):
        solution = solve(random_groups(1, continuous=is_continuous), should_stop=lambda: True)
        assert solution.verification.passed and solution.worst_case_revenue <= solution.upper_bound
