"""The program that researchers change, against the solvers and against cases worked by hand."""

import cvxpy as cp
import pytest

from robauction import InputError, Scenario, SolverError, solve, verify
from robauction.paper.program import program
from tests.support import EXPECTED, case, case_names, random_scenario


@pytest.mark.parametrize("name", [*case_names("small-"), "averse-algorithm2-trap"])
def test_it_reaches_the_known_optima(name):
    revenue = verify(case(name), program(case(name)).solve()).revenue.min()
    assert revenue == pytest.approx(EXPECTED[name]["worst_case_revenue"], rel=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_it_agrees_with_solve_in_every_model(seed):
    model = ("neutral", "dominant", "averse")[seed % 3]
    scenario = random_scenario(seed, 3, 2, 3, model=model, rebates=seed % 6 == 5)
    paper = program(scenario)
    paper.solve()
    assert paper.problem.value == pytest.approx(solve(scenario).worst_case_revenue, abs=1e-6 * scenario.scale)


@pytest.mark.parametrize(("budget", "expected"), [(10, 5), (6, 3.5), (3, 2.375), (1, 1)])
def test_a_budget_caps_the_price_for_one_buyer(budget, expected):
    # A value of 10 pays the budget. A value of 2 wins with a chance q at a price of 2, where 8 q ≤ 10 − budget.
    scenario = Scenario([2, 10], {"even": [1, 1]}, buyers=1)
    paper = program(scenario)
    capped = paper.subject_to(paper.payment <= budget * paper.allocation)
    assert verify(scenario, capped.solve()).revenue[0] == pytest.approx(expected)


def test_the_problem_can_be_solved_by_hand_and_is_still_verified():
    paper = program(case("small-algorithm1"))
    assert set(paper.problem.var_dict) == {"allocation", "payment", "worst_revenue"}
    with pytest.raises(InputError, match="Solve the problem first"):
        paper.mechanism()
    paper.problem.solve(solver=cp.HIGHS)
    assert paper.mechanism().revenue(paper.scenario.probabilities).min() == pytest.approx(3.010385, abs=1e-6)
    paper.payment.value = paper.payment.value + 1
    with pytest.raises(SolverError, match="Participation"):
        paper.mechanism()


def test_what_cannot_be_done_is_named():
    scenario = case("small-dominant")
    paper = program(scenario)
    with pytest.raises(InputError, match="No truthful auction"):
        paper.subject_to(paper.revenue >= 1e3 * scenario.scale).solve()
    with pytest.raises(InputError, match="CVXPY constraints"):
        paper.subject_to(True)
    with pytest.raises(InputError, match="needs a Scenario"):
        program("scenario.json")
