import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from robauction import Scenario, solve, verify
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.table import Table
from robauction.problem import virtual
from robauction.problem.market import Market
from robauction.solvers.linear.ranking import RankingRules
from tests.support import case, enumerated_revenue, random_scenario


def every_rule(value_count):
    for reserve in range(value_count):
        for rises in itertools.product((0, 1), repeat=value_count - reserve - 1):
            yield np.array([-1] * reserve + np.cumsum([0, *rises]).tolist())
    yield np.full(value_count, -1)


def revenue_of_every_rule(scenario):
    rules = (Lottery.single(scenario.grid, scenario.buyers, ranks) for ranks in every_rule(len(scenario.values)))
    return np.array([enumerated_revenue(scenario, rule) for rule in rules])


@pytest.mark.parametrize("model", ["neutral", "dominant"])
@pytest.mark.parametrize("seed", range(25))
def test_revenue_and_bound_enclose_the_lps_optimum(seed, model):
    scenario = random_scenario(seed, most_values=6, most_priors=4, most_buyers=4, model=model)
    solution, optimum = solve(scenario, "lottery"), solve(scenario, "lp").worst_case_revenue
    close = 1e-7 * scenario.scale
    assert solution.worst_case_revenue - close <= optimum <= solution.upper_bound + close
    assert sum(solution.prior_weights.values()) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(25))
def test_written_out_it_passes_the_tables_checks(seed):
    scenario = random_scenario(seed, most_values=7, most_priors=5, most_buyers=5, model="dominant")
    solution = solve(scenario, "lottery")
    verification = verify(scenario, Table.of(solution.mechanism))
    assert verification.passed and verification.only_winner_pays and verification.nobody_is_paid
    assert verification.revenue == pytest.approx(solution.verification.revenue, abs=1e-9 * scenario.scale)


@pytest.mark.parametrize("seed", range(25))
def test_it_is_the_best_of_all_lotteries_in_guarantee_and_then_in_mean(seed):
    scenario = random_scenario(seed, most_values=5, most_priors=4)
    revenue = revenue_of_every_rule(scenario) / scenario.scale
    rules, priors = revenue.shape
    rows = np.block([[-revenue.T, np.ones((priors, 1))], [np.ones((1, rules)), np.zeros((1, 1))]])
    limits = [0] * priors + [1]
    guarantee = -linprog([0] * rules + [-1], rows, limits).fun
    mean = -linprog([*-revenue.mean(axis=1), 0], rows, limits, bounds=[(0, 1)] * rules + [(guarantee, 1)]).fun
    solution = solve(scenario, "lottery")
    assert solution.worst_case_revenue / scenario.scale == pytest.approx(guarantee, abs=1e-6)
    assert solution.mean_revenue / scenario.scale == pytest.approx(mean, abs=1e-4)


@pytest.mark.parametrize("seed", range(15))
def test_the_longest_path_finds_the_best_rule(seed):
    scenario = random_scenario(seed, most_values=5, most_priors=4)
    weights = np.random.default_rng(seed).random(len(scenario.priors))
    rules = RankingRules(Market.of(scenario))
    best = (revenue_of_every_rule(scenario) @ weights).max()
    assert rules.revenue(rules.best(weights)) @ weights == pytest.approx(best, abs=1e-9 * scenario.scale)


def test_many_buyers_get_a_plain_rule_with_the_weak_priors_reserve():
    values = np.arange(1.0, 101)
    priors = {f"mean {mean}": np.exp(-0.5 * ((values - mean) / 20) ** 2) for mean in range(40, 60, 2)}
    scenario = Scenario(values, priors, buyers=50)
    solution = solve(scenario)
    assert (solution.method, solution.status) == ("lottery", "optimal")
    reserve = virtual.thresholds(values, scenario.probabilities)[0]
    assert solution.mechanism.ranks.tolist() == [[-1] * reserve + list(range(100 - reserve))]
    assert "rules" in solution.to_dict()["mechanism"]


@pytest.mark.parametrize(("values", "priors", "buyers"), [(100, 10, 50), (200, 100, 100), (3, 4, 1000)])
def test_real_sizes_come_within_a_thousandth(values, priors, buyers):
    weights = np.random.default_rng(0).uniform(0.5, 1.5, (priors, values))
    solution = solve(Scenario(np.arange(1, values + 1), {str(f): row for f, row in enumerate(weights)}, buyers))
    assert solution.gap < 1e-3 and solution.verification.passed
    assert "rules" in solution.to_dict()["mechanism"]


def test_a_gap_is_reported_with_weights_on_the_priors_that_bind():
    solution = solve(case("large-20x5-5-buyers-rough"), "lottery")
    assert solution.status == "feasible" and solution.ended == "finished" and 1e-3 < solution.gap < 1e-2
    assert {name for name, weight in solution.prior_weights.items() if weight > 0} == set(solution.binding_priors)
