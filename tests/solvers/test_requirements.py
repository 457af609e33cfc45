"""The exact optimum under requirements, against known optima and a program over ordered profiles."""

import itertools
import json
import re

import cvxpy as cp
import numpy as np
import pytest

import robauction
from robauction import InputError, Prior, Scenario, solve
from robauction.solvers import limits
from robauction.solvers.dispatch import listed_optimum
from robauction.solvers.kinds import Request
from scripts.benchmark_linear import Size, invented
from tests.support import CASES, random_scenario

EXPECTED = json.loads((CASES / "requirements" / "expected.json").read_text())


def case(name):
    return robauction.load(CASES / "requirements" / f"{name}.json")


def two_buyer_optimum(scenario):
    """Free payments and every incentive constraint, with no virtual values. Minus infinity if nothing is feasible."""
    values, required, m = scenario.grid / scenario.scale, scenario.requirements, len(scenario.values)
    a, p, worst = cp.Variable((m, m), nonneg=True), cp.Variable((m, m), bounds=[-2, 2]), cp.Variable()
    rows = [a + a.T <= 1]
    for belief in np.eye(m) if scenario.model == "dominant" else scenario.probabilities:
        payoff = cp.outer(values, a @ belief) - cp.outer(np.ones(m), p @ belief)
        rows += [cp.diag(payoff) >= 0, cp.outer(cp.diag(payoff), np.ones(m)) >= payoff]
    for f in scenario.probabilities:
        rows += [worst <= 2 * f @ (p - scenario.seller_value / scenario.scale * a) @ f]
        rows += [2 * f @ a @ f >= required.sale_chance]
    if required.highest_wins:
        rows += [a[own, rival] == 0 for own, rival in itertools.combinations(range(m), 2)]
    if required.budget is not None:
        rows += [p >= 0, p <= required.budget / scenario.scale * a]
    return cp.Problem(cp.Maximize(worst), rows).solve(solver=cp.SCIPY) * scenario.scale


@pytest.mark.parametrize("solver", [None, "CLARABEL"])
@pytest.mark.parametrize("name", EXPECTED)
def test_the_cases_are_proved_optimal(name, solver):
    solution = solve(case(name), solver=solver)
    assert solution.status == "optimal" and solution.verification.passed
    assert solution.worst_case_revenue == pytest.approx(EXPECTED[name]["optimum"], rel=1e-6)


@pytest.mark.parametrize("seed", range(24))
def test_a_program_from_first_principles_agrees(seed):
    rng, plain = (
        np.random.default_rng(seed),
        random_scenario(seed, 4, buyers=2, model=("neutral", "dominant")[seed % 2]),
    )
    wanted = {"sale_chance": rng.uniform(0.7, 1), "highest_wins": True, "budget": rng.uniform(0.3, 1) * plain.scale}
    scenario = plain.replace(requirements={key: each for key, each in wanted.items() if rng.random() < 0.6})
    best = two_buyer_optimum(scenario)
    if np.isinf(best):
        with pytest.raises(InputError, match="sale_chance"):
            solve(scenario)
        return
    solution = solve(scenario)
    assert solution.worst_case_revenue == pytest.approx(best, abs=2e-6 * scenario.scale)
    assert solution.upper_bound == pytest.approx(best, abs=2e-6 * scenario.scale)


@pytest.mark.parametrize(("name", "key", "sign"), [("sale-chance", "sale_chance", -1), ("budget", "budget", 1)])
def test_a_dual_price_is_what_a_little_more_costs(name, key, sign):
    scenario, step = case(name), 1e-4
    solution = solve(scenario)
    moved = solve(scenario.replace(requirements={key: getattr(scenario.requirements, key) - step}))
    slope = (solution.worst_case_revenue - moved.worst_case_revenue) / step
    assert sign * solution.details["requirement prices"][key] == pytest.approx(slope, rel=1e-2)


THIN = [Prior("thin", [1, 2, 1, 1], turnout=[1, 2, 2])]


@pytest.mark.parametrize(
    "scenario",
    [
        lambda: Scenario(
            [1, 2, 3, 4], {"f": [1] * 4}, requirements={"sale_chance": 1, "highest_wins": True, "budget": 1.5}
        ),
        lambda: Scenario([1, 2, 3, 4], THIN, model="dominant", requirements={"sale_chance": 0.9}),
        lambda: Scenario(
            range(90), [Prior("f", [1] * 90, turnout=[1] * 5)], 4, "dominant", requirements={"sale_chance": 0.9}
        ),
    ],
)
def test_impossible_requirements_name_a_chance_that_is_just_possible(scenario):
    scenario = scenario()
    with pytest.raises(InputError, match="impossible") as refusal:
        solve(scenario)
    chance = float(re.search(r"Lower sale_chance to ([\d.]+)", str(refusal.value))[1])
    loosened = scenario.requirements.to_dict() | {"sale_chance": chance}
    assert solve(scenario.replace(requirements=loosened)).verification.passed
    with pytest.raises(InputError):
        solve(scenario.replace(requirements=loosened | {"sale_chance": chance + 0.002}))


@pytest.mark.parametrize("required", [{"sale_chance": 0.999}, {"highest_wins": True}, {"budget": 7}])
def test_a_scenario_too_large_for_the_program_gets_an_auction_and_a_true_bound(required, monkeypatch):
    scenario = invented(Size(12, 3, 3), "two humps", tied=True, model="dominant").replace(requirements=required)
    best = solve(scenario)
    for name in ("PROVABLE_CELLS", "PROVABLE_BUDGET_CELLS", "QUICK_LP_SIZE"):
        monkeypatch.setattr(limits, name, 300)
    found = solve(scenario)
    assert best.status == "optimal" and found.method != "lp" and found.verification.passed
    assert 0.95 * best.worst_case_revenue < found.worst_case_revenue < best.worst_case_revenue + 1e-6
    assert found.upper_bound > best.worst_case_revenue - 1e-6


def test_theorem_7s_payments_can_be_kept_under_a_budget():
    # With free payments this earns 3.5: the value 2 wins half the time, and the value 10 pays 6. So does Theorem 7.
    scenario = Scenario([2, 10], {"even": [1, 1]}, 1, requirements={"budget": 6})
    assert listed_optimum(scenario, Request(), free_payments=False).worst_case_revenue == pytest.approx(3.5)
    scenario = case("budget")
    kept = listed_optimum(scenario, Request(), free_payments=False)
    assert kept.status == "optimal" and kept.worst_case_revenue <= EXPECTED["budget"]["optimum"] + 1e-6
    assert robauction.verify(scenario.replace(continuous=True), kept.mechanism).passed


def test_a_method_that_cannot_keep_requirements_says_which_can():
    with pytest.raises(InputError, match="auto, lp, lottery"):
        solve(case("budget"), "sifting")
