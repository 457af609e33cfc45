"""Simple rules under requirements."""

import itertools
import re

import numpy as np
import pytest

from robauction import InputError, Prior, Rule, Scenario, solve, verify
from robauction.priors.gallery import EXAMPLES
from robauction.rules.mechanism import rule_mechanism
from robauction.rules.requirements import form_obstacle
from robauction.rules.running import run_rule
from robauction.rules.statement import explain_price, rule_name, state_rule, worked_price
from robauction.rules.verifying import verified
from robauction.solvers.simple import simple_solution
from tests.continuous_markets import random_market

GUITAR = EXAMPLES["guitar"].scenario


def every_rule(scenario):
    budget = scenario.requirements.budget
    amounts = sorted({*scenario.values, *([budget] if budget else [])}, reverse=scenario.side == "buy")
    yield from (Rule(reserve, side=scenario.side) for reserve in amounts)
    if scenario.quantity > 1:
        return
    for reserve, low, high in itertools.combinations_with_replacement(range(len(amounts)), 3):
        if high >= low + 2:
            yield Rule(amounts[reserve], [sorted((amounts[low], amounts[high]))], scenario.side)
        if budget and high == low:
            yield Rule(amounts[reserve], [(amounts[low], 1e6)])


@pytest.mark.parametrize("seed", range(24))
def test_no_rule_that_keeps_the_requirements_does_better(seed):
    scenario = random_market(seed, continuous=False, form="simple")
    most = rule_mechanism(Rule(side=scenario.side), scenario).expected(scenario).units.min() / scenario.quantity
    required = {"sale_chance": most * (0.6, 0.9, 1)[seed // 2 % 3] * (1 - 1e-12)}
    if scenario.side == "sell" and scenario.quantity == 1 and scenario.turnouts is None:
        required["budget"] = 0.63 * scenario.values[-1]
    scenario = scenario.replace(requirements=required)
    checked = [verify(scenario, rule_mechanism(rule, scenario)) for rule in every_rule(scenario)]
    best = max(found.guarantee.value for found in checked if found.passed)
    assert simple_solution(scenario, least_band_gain=0).objective_value == pytest.approx(best)


@pytest.mark.parametrize("is_continuous", [False, True])
@pytest.mark.parametrize("budget", [60, 333, 500])
def test_a_budget_caps_every_price_and_rules_out_a_reserve_alone(budget, is_continuous):
    scenario = GUITAR.replace(continuous=is_continuous, buyers=3, form="simple", requirements={"budget": budget})
    bids = np.random.default_rng(0).uniform(100, 2_000, (2_000, 3))  # also far beyond the model's values
    rule = verified(Rule.from_json(simple_solution(scenario).rule.to_json()))
    highest = run_rule(rule, bids).prices.max()
    said = " ".join([rule_name(rule), *state_rule(rule), worked_price(rule), *explain_price(rule, [9_000, 900])])
    is_posted = rule.reserve == highest
    assert (f"the winner pays {highest:g}." if is_posted else f"never more than {highest:g}.") in said
    assert 0 < highest <= budget and not re.search(r"e\+|000,000", said)
    assert "budget" in form_obstacle(scenario, "reserve") and form_obstacle(scenario, "simple") is None
    with pytest.raises(InputError, match="Raise the budget"):
        solve(scenario.replace(form="reserve"))


def test_one_buyer_is_offered_the_budget_as_the_price():
    scenario = Scenario([0, 1], {"Uniform": [1, 0]}, 1, form="reserve", continuous=True, requirements={"budget": 0.33})
    assert form_obstacle(scenario, "reserve") is None and simple_solution(scenario).rule == Rule(0.33)


def test_a_budget_under_the_sellers_value_means_no_sale():
    scenario = GUITAR.replace(seller_value=400, form="simple", requirements={"budget": 300})
    assert simple_solution(scenario).mechanism.expected(scenario).units.tolist() == [0, 0]


def test_the_highest_bid_winning_rules_out_a_band():
    scenario = GUITAR.replace(form="simple", requirements={"highest_wins": True})
    assert "band" in form_obstacle(scenario, "simple") and not simple_solution(scenario).rule.pools


def test_a_chance_of_sale_that_the_turnout_cannot_give_is_named():
    thin = Scenario([1, 2], [Prior("Thin", [1, 1], turnout=[1, 2, 1])], 2, "dominant", form="reserve")
    with pytest.raises(InputError, match=r"75%.*Lower the required chance"):
        simple_solution(thin.replace(requirements={"sale_chance": 0.9}))


@pytest.mark.parametrize("required", [{"sale_chance": 0.95}, {"budget": 350}, {"budget": 350, "sale_chance": 1}])
@pytest.mark.parametrize("model", ["neutral", "dominant"])
def test_the_optimum_for_real_values_keeps_the_requirements(required, model):
    scenario = GUITAR.replace(continuous=True, model=model, requirements=required)
    best = solve(scenario)
    assert verify(scenario, best.mechanism).passed and bool(best.notes) == (best.gap > 0.01)
    # Only a budget leaves a gap: it allows few steps, and in the neutral model free payments give a loose bound.
    assert best.gap < (0.01 if "budget" not in required else 0.025 if model == "dominant" else 0.07)
    assert simple_solution(scenario.replace(form="simple")).objective_value <= best.objective_value < 220.33
