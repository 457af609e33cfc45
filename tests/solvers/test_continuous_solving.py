"""Solving and verifying when values fall between the listed ones."""

import json

import numpy as np
import pytest

import robauction
from robauction import Rule, Scenario, solve, verify
from robauction.analysis.real_values import band_note, band_on_real_values
from robauction.mechanisms.table import Table
from robauction.priors.gallery import EXAMPLES
from robauction.problem import continuous
from robauction.rules.mechanism import rule_mechanism
from robauction.rules.running import run_rule
from robauction.rules.statement import state_rule
from robauction.solvers.continuous.allowance import finer_and_finer
from robauction.solvers.simple import simple_solution
from scripts.benchmark_simple import dragged
from tests.continuous_markets import draw_values, random_market
from tests.rules.by_hand import follow
from tests.support import CASES

EXPECTED = json.loads((CASES / "continuous" / "expected.json").read_text())
GUITAR = EXAMPLES["guitar"].scenario.replace(continuous=True)
UNIFORM = Scenario([0, 1], {"Uniform": [1, 0]}, continuous=True)
_TENDER = {"model": "dominant", "side": "buy"}
CORNERS = {
    "one value": Scenario([5], {"Certain": [1]}),
    "worthless": Scenario([0], {"Certain": [1]}),
    "all on the top value": Scenario([1, 2], {"Top": [0, 1], "Bottom": [1, 0]}),
    "tiny probabilities": Scenario([1, 2, 3], {"Tiny": [1, 1e-170, 1e-300], "Even": [1, 1, 1]}),
    "close values": Scenario([1, 1 + 1e-10, 2], {"Even": [1, 1, 1]}),
    "steps of every size": Scenario([0.001, 1, 1e3, 1e9], {"Falling": [1, 1, 0.01, 1e-9]}),
    "tiny amounts": Scenario([1e-9, 3e-9], {"Even": [1, 1]}),
    "never worth selling": Scenario([1, 2], {"Even": [1, 1]}, seller_value=9),
    "a crowd": Scenario([0, 1, 2], {"Even": [1, 1, 0], "Low": [3, 1, 0]}, 300),
    "total doubt": Scenario([1, 2], {"Even": [1, 1]}, model="dominant", radius=1),
    "never worth buying": Scenario([0.1, 0.3, 0.7], {"Even": [1, 1, 1]}, outside_price=0.05, **_TENDER),
    "a tender in doubt": Scenario([0.1, 0.3, 0.7], {"Even": [1, 1, 1]}, outside_price=5, radius=0.2, **_TENDER),
}
SETTINGS = [{}, {"objective": "regret"}, {"objective": "share"}, {"radius": 0.1}, {"mixtures": True}, {}, {}]


@pytest.mark.parametrize("name", EXPECTED)
def test_cases_with_known_answers(name):
    scenario, expected = robauction.load(CASES / "continuous" / f"{name}.json"), EXPECTED[name]
    reserve, simple = (simple_solution(scenario.replace(form=form)).objective_value for form in ("reserve", "simple"))
    assert reserve >= expected["reserve"] - 1e-6
    assert simple >= expected["simple"] - 1e-6 or expected["simple"] < 1.01 * reserve
    best = solve(scenario)
    assert best.scenario == scenario and best.objective_value >= simple and best.gap < 0.01
    if "optimum_at_least" in expected:
        assert 0.99 * expected["optimum_at_least"] <= best.objective_value <= expected["optimum_at_most"] + 1e-6
        assert best.upper_bound >= expected["optimum_at_least"] - 1e-6


@pytest.mark.parametrize("form", ["reserve", "simple", "any"])
def test_two_uniform_buyers_get_a_reserve_of_a_half(form):
    solution = solve(UNIFORM.replace(form=form))
    assert solution.rule == Rule(0.5) and solution.status == "optimal"
    assert solution.worst_case_revenue == pytest.approx(5 / 12, abs=1e-12)


def test_the_guitar_has_the_figures_that_were_worked_out_separately():
    earned = [
        verify(GUITAR, rule_mechanism(rule, GUITAR)).guarantee.value for rule in (Rule(175), Rule(175, [(200, 575)]))
    ]
    assert earned == pytest.approx([205.88, 218.12], abs=0.005)
    assert finer_and_finer(GUITAR)[0].allowance == pytest.approx(237.20 - 216.70)
    best = solve(GUITAR)
    assert 219.9 < best.objective_value < 220.33 and 220.01 < best.upper_bound < 221 and best.status == "feasible"
    listed = solve(GUITAR.replace(objective="regret", continuous=False))
    real = verify(GUITAR.replace(objective="regret"), listed.mechanism).guarantee.value
    assert (listed.objective_value, real) == pytest.approx((16.98, 22.31), abs=0.02)


def drawn_bids(scenario, index, auctions, generator):
    """Real values, with NaN for those who stay away."""
    size = (auctions, scenario.buyers)
    bids = draw_values(scenario.grid, scenario.probabilities[index], scenario.side, generator, size)
    if scenario.turnouts is not None:
        come = generator.choice(scenario.buyers + 1, (auctions, 1), p=scenario.turnouts[index])
        bids[np.arange(scenario.buyers) >= come] = np.nan
    return bids


def assert_earns_what_is_stated(scenario, mechanism, bids, chances, payments):
    played = (
        scenario.sign * (payments - scenario.own_value * chances).sum(axis=1),
        chances.sum(axis=1),
        scenario.sign * (np.nan_to_num(bids) * chances - payments).sum(axis=1),
    )
    for stated, each in zip(mechanism.expected(scenario), played, strict=True):
        assert stated[0] == pytest.approx(each.mean(), abs=4.5 * each.std() / len(each) ** 0.5 + 1e-4)


@pytest.mark.parametrize("seed", range(30))
def test_a_rule_played_on_real_values_earns_the_stated_figures(seed):
    scenario, generator = random_market(seed, form="simple"), np.random.default_rng(seed)
    reserve, *band = np.sort(generator.uniform(scenario.values[0], scenario.values[-1], 3))[:: scenario.sign].round(1)
    arbitrary = Rule(reserve, [sorted(band)] if scenario.quantity == 1 else [], scenario.side)
    bids = drawn_bids(scenario, 0, 60_000, generator)
    for rule in (simple_solution(scenario).rule, arbitrary):
        chances, prices = run_rule(rule, bids, scenario.quantity)
        assert_earns_what_is_stated(scenario, rule_mechanism(rule, scenario), bids, chances, chances * prices)
        assert verify(scenario, rule_mechanism(rule, scenario)).passed
        for row in range(20):  # and what was played is what the announcement says
            made = [None if np.isnan(bid) else bid for bid in bids[row]]
            by_hand, price = follow(state_rule(rule, "$", scenario.quantity), made)
            assert by_hand == pytest.approx(chances[row]) and (price or 0) == pytest.approx(prices[row].max())


@pytest.mark.parametrize("seed", range(14))
def test_the_optimum_is_real_is_never_below_a_simple_rule_and_bounds_finer_tables(seed):
    scenario = random_market(seed, **SETTINGS[seed % 7])
    scenario = scenario.replace(buyers=min(scenario.buyers, 2))
    best, simple = solve(scenario), simple_solution(scenario.replace(form="simple"))
    assert best.verification.passed and best.guarantee.merits[-1] >= simple.guarantee.merits[-1]
    finer = solve(continuous.split(scenario, continuous.round_amounts(scenario.grid, 30)), "lottery").mechanism
    rival = verify(scenario, finer).guarantee.value
    assert (-1 if scenario.objective == "regret" else 1) * (best.objective_bound - rival) >= -1e-6
    bids = drawn_bids(scenario, 0, 20_000, np.random.default_rng(seed))
    places = np.where(np.isnan(bids), -1, continuous.positions(finer.values, bids, scenario.side))
    assert_earns_what_is_stated(scenario, finer, bids, *finer.outcomes(places))


def test_doubt_may_put_buyers_on_exactly_the_lowest_value():
    # The top tenth moves to 0, so a price of p sells with chance 0.9 − p.
    alone = UNIFORM.replace(model="dominant", buyers=1, radius=0.1, form="reserve")
    assert solve(alone).rule == Rule(0.45) and solve(alone).worst_case_revenue == pytest.approx(0.45**2)
    # With no reserve, two buyers pay the lower value, whose mean is the integral of (0.9 − x)².
    two = alone.replace(buyers=2)
    assert verify(two, rule_mechanism(Rule(0), two)).guarantee.value == pytest.approx(0.9**3 / 3)


def test_no_mixture_earns_less_than_the_guarantee_and_one_earns_as_little():
    scenario = GUITAR.replace(mixtures=True, form="simple")
    solution, weights = simple_solution(scenario), np.linspace([0, 1], [1, 0], 401)
    earned = solution.mechanism.expected(scenario, weights @ scenario.probabilities).revenue
    assert solution.worst_case_revenue <= earned.min() <= solution.worst_case_revenue + 1e-3


def test_the_verifier_catches_a_lie_from_just_under_a_step():
    # The price of 1.5 is safe from a buyer of value 1, but not from one of value 1.9 who bids 2.
    listed = Scenario([1, 2], {"Even": [1, 1]}, 1, "dominant")
    table = Table(listed.grid, 1, np.array([[0.0], [1]]), np.array([[0], [1.5]]))
    assert verify(listed, table).passed
    for model in ("dominant", "neutral"):
        assert verify(listed.replace(continuous=True, model=model), table).failures == ("Truthfulness",)


def test_rounding_bids_is_not_letting_the_highest_bid_win():
    listed = GUITAR.replace(continuous=False, requirements={"highest_wins": True})
    table = solve(listed).mechanism
    assert not verify(listed.replace(continuous=True), table).passed
    assert solve(listed.replace(continuous=True)).rule == Rule(175)


def test_no_offered_band_is_worse_than_the_reserve_alone():
    offered = 0
    for seed in range(120):
        scenario = dragged(seed).replace(continuous=True, form="simple")
        if (simple := simple_solution(scenario)).rule.pools:
            offered += 1
            alone = simple_solution(scenario.replace(form="reserve"))
            assert simple.objective_value >= 1.01 * alone.objective_value
    assert offered > 12


def test_the_examples_in_money_are_continuous_and_only_the_guitar_opens_on_a_band():
    assert all(each.scenario.continuous != each.is_theory for each in EXAMPLES.values())
    opened = {key: simple_solution(each.as_opened) for key, each in EXAMPLES.items() if not each.is_theory}
    assert [key for key, solution in opened.items() if solution.rule.pools] == ["guitar"]
    assert opened["guitar"].rule == Rule(175, [(210, 600)]) and opened["guitar"].gap < 0.01


@pytest.mark.parametrize("form", ["simple", "any"])
@pytest.mark.parametrize("name", CORNERS)
def test_awkward_scenarios_are_solved_and_bounded(name, form):
    solution = solve(CORNERS[name].replace(form=form, continuous=True))
    assert solution.verification.passed and 0 <= solution.worst_case_revenue <= solution.upper_bound
    assert json.dumps(solution.to_dict(), allow_nan=False) and solution.as_listed().verification.passed


def test_a_band_for_listed_values_is_measured_on_real_values():
    listed = simple_solution(GUITAR.replace(continuous=False, form="simple"))
    before, after = band_on_real_values(listed)
    assert after - before == pytest.approx(13, abs=0.5) and "gain $13" in band_note(listed)
    assert band_note(simple_solution(GUITAR.replace(form="simple"))) is None


def test_the_result_names_the_split_values_that_its_tables_refer_to():
    solution = solve(GUITAR)
    written = solution.to_dict()["mechanism"]
    assert written["values"] == list(solution.as_listed().scenario.values)
    assert len(written["allocation"]) == len(written["values"]) > len(GUITAR.values)
    assert solution.as_listed().revenue_by_prior == pytest.approx(solution.revenue_by_prior)


def test_a_forced_loss_is_made_as_small_as_the_requirement_allows():
    scenario = Scenario([3], {"Certain": [1]}, seller_value=4, continuous=True, requirements={"sale_chance": 0.3})
    simple = solve(scenario.replace(form="simple"))
    assert (simple.worst_case_revenue, simple.gap) == pytest.approx((-1, 0.7))
    assert solve(scenario).worst_case_revenue == pytest.approx(-0.3)


def test_a_regret_that_is_small_beside_the_values_is_still_minimised():
    priors = {"Low": [8, 5, 0], "High": [5, 5, 2]}
    found = solve(Scenario([103, 103.1, 104.1], priors, model="dominant", continuous=True, objective="regret"))
    # A linear program over every profile of seven bids, with every lie as a constraint, gives 0.0089.
    assert found.objective_value < 0.0089


@pytest.mark.parametrize("objective", ["regret", "share"])
def test_a_reserve_alone_is_returned_when_the_highest_real_bid_must_win(objective):
    priors = {"Even": [3, 2, 1], "Low": [9, 4, 0], "High": [0, 5, 2]}
    required = {"sale_chance": 0.9, "highest_wins": True}
    settings = {"model": "dominant", "seller_value": 15, "continuous": True, "objective": objective}
    scenario = Scenario([15, 18, 28], priors, buyers=3, requirements=required, **settings)
    assert solve(scenario).rule == solve(scenario.replace(form="reserve")).rule


def test_the_saved_rule_for_a_budget_has_a_band_with_no_upper_end():
    rule = Rule.load(CASES.parent / "saved" / "rule1-budget.json")
    assert (rule.reserve, rule.pools) == (10, ((20, 1e100),))
    said = " ".join(state_rule(rule, "$", 1))
    assert "$20" in said and "e+" not in said and ",000" not in said
