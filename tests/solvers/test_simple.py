"""Solving for a simple rule."""

import itertools
import json

import numpy as np
import pytest

import robauction
from robauction import Rule, Scenario, solve, verify
from robauction.cli.main import main
from robauction.files import share
from robauction.priors.gallery import EXAMPLES
from robauction.rules.mechanism import rule_mechanism
from robauction.solvers.dispatch import is_quick
from robauction.solvers.simple import LOOSE_BOUND, simple_solution
from scripts.benchmark_simple import best_by_brute_force, dragged
from tests.support import CASES, ROOT, played_out, random_scenario, turnouts_of, wider_scenario

EXPECTED = json.loads((CASES / "simple" / "expected.json").read_text())
GUITAR = EXAMPLES["guitar"].scenario.replace(continuous=False)


@pytest.mark.parametrize("name", EXPECTED)
def test_cases_with_known_answers(name):
    scenario, expected = robauction.load(CASES / "simple" / f"{name}.json"), EXPECTED[name]
    best = simple_solution(scenario, least_band_gain=0)
    assert best.objective_value == pytest.approx(expected["simple"], rel=1e-8)
    assert solve(scenario.replace(form="reserve")).objective_value == pytest.approx(expected["reserve"], rel=1e-8)
    worth_a_band = expected["simple"] >= 1.01 * expected["reserve"]
    assert solve(scenario).objective_value == pytest.approx(expected["simple" if worth_a_band else "reserve"], rel=1e-8)


def every_rule(scenario):
    """Each reserve that is worth trading at, alone and with each band of two or more values."""
    amounts = [
        value for value in scenario.values[:: scenario.sign] if scenario.sign * (value - scenario.own_value) >= 0
    ]
    yield from (Rule(reserve, side=scenario.side) for reserve in amounts or [scenario.own_value])
    for reserve, low, high in itertools.combinations_with_replacement(range(len(amounts)), 3):
        if high >= low + 2 and scenario.quantity == 1:
            yield Rule(amounts[reserve], [sorted((amounts[low], amounts[high]))], scenario.side)


SETTINGS = [{}, {"objective": "regret"}, {"objective": "share"}, {"radius": 0.1}, {"mixtures": True}]


@pytest.mark.parametrize("seed", range(60))
def test_no_simple_rule_does_better_in_any_market(seed):
    one_item = {"quantity": 1} if seed % 4 else {}
    scenario = wider_scenario(seed, most_values=6, form="simple", **SETTINGS[seed % 5], **one_item)
    solution = simple_solution(scenario, least_band_gain=0)
    merits = [verify(scenario, rule_mechanism(rule, scenario)).guarantee.merits[-1] for rule in every_rule(scenario)]
    assert solution.guarantee.merits[-1] == pytest.approx(max(merits), rel=2e-6, abs=1e-9 * scenario.scale)
    revenue, _, _ = played_out(scenario, solution.mechanism, scenario.probabilities, turnouts_of(scenario))
    assert solution.verification.revenue == pytest.approx(revenue, abs=1e-9 * scenario.scale)
    assert solution.verification.passed and solution.verification.dominant_truthful


def test_mixtures_can_change_the_rule():
    priors = {"Spread": [4, 3, 0, 0, 2, 2], "Middling": [1, 2, 5, 2, 0, 0]}
    listed = Scenario([1, 2, 3, 5, 8, 13], priors, model="dominant", form="simple")
    scenario = listed.replace(mixtures=True)
    for_listed, for_mixtures = (simple_solution(each, least_band_gain=0) for each in (listed, scenario))
    best = max(verify(scenario, rule_mechanism(rule, scenario)).guarantee.value for rule in every_rule(scenario))
    assert verify(scenario, for_listed.mechanism).guarantee.value < 0.999 * best
    assert for_mixtures.objective_value == pytest.approx(best, rel=2e-6)


@pytest.mark.parametrize("seed", range(12))
def test_pruning_loses_nothing(seed):
    scenario = random_scenario(seed, most_values=70, most_priors=8, most_buyers=6, seller_value=0, form="simple")
    assert simple_solution(scenario, least_band_gain=0).objective_value == pytest.approx(best_by_brute_force(scenario))


def test_a_band_must_add_one_percent():
    outcomes = set()
    for scenario in (dragged(seed).replace(form="simple") for seed in range(40)):
        gain = best_by_brute_force(scenario) / simple_solution(scenario.replace(form="reserve")).objective_value - 1
        assert bool(simple_solution(scenario).rule.pools) == (gain >= 0.01)
        outcomes.add("enough" if gain >= 0.01 else "too little" if gain > 1e-9 else "none")
    assert outcomes == {"enough", "too little", "none"}


def test_among_equal_guarantees_the_best_mean_wins():
    scenario = Scenario([0, 10, 20], {"Nobody wants it": [1, 0, 0], "Keen": [0, 0, 1]}, buyers=1, form="reserve")
    assert solve(scenario).rule == Rule(20)


@pytest.mark.parametrize(
    "changes", [{}, {"model": "neutral"}, {"objective": "regret"}, {"objective": "share"}, {"radius": 0.05}], ids=str
)
def test_the_bound_is_over_all_truthful_auctions(changes):
    exact, simple = (solve(GUITAR.replace(form=form, **changes)) for form in ("any", "simple"))
    assert simple.objective_bound == pytest.approx(exact.objective_bound)
    assert simple.status == "feasible" and simple.gap > 0.001 and simple.ended == "finished"
    assert exact.rule is None and exact.to_dict()["rule"] is None


def test_the_guitar_on_its_listed_values():
    reserve, simple = (solve(GUITAR.replace(form=form)) for form in ("reserve", "simple"))
    assert (reserve.rule, round(reserve.objective_value, 2)) == (Rule(200), 188.24)
    assert (simple.rule, round(simple.objective_value, 2)) == (Rule(200, [(200, 600)]), 215.43)
    assert (
        Rule.from_dict(simple.to_dict()["rule"]) == Rule.from_dict(simple.to_dict()) == simple.rule and not simple.notes
    )


def test_averse_buyers_get_a_rule_that_is_always_truthful():
    scenario = EXAMPLES["averse"].scenario
    simple = solve(scenario.replace(form="simple"))
    assert simple.verification.dominant_truthful
    assert simple.objective_bound == pytest.approx(solve(scenario).objective_value, rel=1e-5)


def test_nothing_is_sold_below_the_sellers_value():
    solution = solve(GUITAR.replace(seller_value=950, form="simple"))
    assert (solution.rule, solution.objective_value, solution.status) == (Rule(950), 0, "optimal")


def test_a_slow_optimum_is_not_waited_for():
    weights = np.random.default_rng(0).dirichlet(np.ones(600), 3)
    scenario = Scenario(range(1, 601), dict(zip("abc", weights, strict=True)), 12, form="simple")
    solution = solve(scenario)
    assert is_quick(scenario) and not is_quick(scenario.replace(form="any")) and solution.notes == (LOOSE_BOUND,)
    assert solution.to_dict()["mechanism"] == {"rule": solution.rule.to_dict()}


def test_the_rule_is_reported_before_its_bound_is_sought():
    seen = []
    final = solve(GUITAR.replace(form="simple"), on_progress=seen.append)
    assert [(each.ended, each.rule) for each in seen] == [("running", final.rule)]


def test_the_form_is_saved_only_when_in_use():
    assert "form" not in GUITAR.to_dict()
    saved = ROOT / "tests" / "saved"
    scenario = robauction.load(saved / "format1-simple.json")
    assert scenario.form == "simple" and scenario.to_json() == (saved / "format1-simple.json").read_text()
    assert share.from_token((saved / "format1-simple-link.txt").read_text().strip().rpartition("s=")[2]) == scenario
    with pytest.raises(robauction.InputError, match='Did you mean "simple"'):
        GUITAR.replace(form="simpel")


def test_the_command_chooses_the_form_and_saves_the_rule(tmp_path, capsys):
    (path := tmp_path / "guitar.json").write_text(GUITAR.to_json())
    output = tmp_path / "rule.json"
    assert main(["solve", str(path), "-o", str(output)]) == 2
    assert "--form simple" in capsys.readouterr().err and not output.exists()
    assert main(["solve", str(path), "--form", "simple", "-o", str(path)]) == 2
    assert robauction.load(path) == GUITAR
    assert main(["solve", str(path), "--form", "simple", "-o", str(output)]) == 0
    assert Rule.load(output) == Rule(200, [(200, 600)]) and "(the band)" in " ".join(capsys.readouterr().out.split())
