"""The program that researchers change, against the solvers and against cases worked by hand."""

import cvxpy as cp
import numpy as np
import pytest

import robauction
from robauction import InputError, Scenario, SolverError, solve, verify
from robauction.paper.program import program
from robauction.priors.gallery import EXAMPLES
from robauction.priors.grid import with_continuous
from tests.support import EXPECTED, case, case_names, literal_optimum, random_scenario, wider_scenario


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


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_has_a_program_whose_solution_is_verified(name):
    scenario = EXAMPLES[name].scenario
    scenario = scenario if name == "guitar" or scenario.facts else with_continuous(scenario, False)
    solution, default = program(scenario).solution(), solve(scenario)
    assert solution.verification.passed and solution.details["added constraints"] == 0
    assert solution.objective_value == pytest.approx(default.objective_value, rel=0.01 if scenario.facts else 1e-5)


@pytest.mark.parametrize("seed", range(9))
def test_it_agrees_with_the_literal_program_in_wider_markets(seed):
    scenario = wider_scenario(seed, objective=["revenue", "regret", "share"][seed % 3])
    paper = program(scenario)
    solution = paper.solution()
    close = pytest.approx(literal_optimum(scenario), abs=3e-6 * (1 if seed % 3 == 2 else scenario.scale))
    assert paper.problem.value == close and solution.objective_value == close and solution.status == "optimal"
    tables = solution.mechanism.columns(paper.rivals)
    assert paper.allocation.value == pytest.approx(tables.allocation, abs=1e-6)
    assert paper.payment.value == pytest.approx(tables.payment, abs=1e-6 * scenario.scale)


@pytest.mark.parametrize("model", ["neutral", "dominant", "averse"])
def test_max_and_abs_give_the_optimum_of_the_same_constraint_written_plainly(model):
    scenario = Scenario([1, 2, 4], {"f": [2, 1, 0], "g": [0, 1, 1], "h": [1, 1, 1]}, model=model)
    paper = program(scenario)
    paid, spread = paper.payment @ np.eye(3), paper.revenue - paper.revenue[0]
    pairs = [
        ([cp.max(3 - paper.revenue) <= 2.5], [paper.revenue >= 0.5]),
        ([cp.abs(spread) <= 0.1], [spread <= 0.1, spread >= -0.1]),
        ([cp.max(cp.abs(paid)) <= 0.6], [paid <= 0.6, paid >= -0.6]),
    ]
    for with_atoms, plainly in pairs:
        first, second = (paper.subject_to(*each).solution() for each in (with_atoms, plainly))
        assert first.worst_case_revenue == pytest.approx(second.worst_case_revenue, rel=1e-5)


def test_no_bound_cuts_off_very_large_payments():
    # All that is paid must be paid against a rival's bid that comes once in 10,000 sales.
    paper = program(Scenario([1, 2], {"f": [1 - 1e-4, 1e-4]}))
    assert paper.subject_to(paper.payment[:, 0] == 0).solution().worst_case_revenue == pytest.approx(1, abs=1e-3)


def test_a_constrained_solution_says_so_and_works_with_the_analyses():
    scenario = case("small-dominant")
    paper = program(scenario)
    cap = 0.5 * scenario.scale
    solution = paper.subject_to(paper.payment <= cap * paper.allocation, paper.payment >= 0).solution()
    same = solve(scenario.replace(requirements={"budget": cap}))
    assert solution.details["added constraints"] == 2 and "2 added constraints" in solution.notes[0]
    assert solution.status == "optimal" and solution.upper_bound == pytest.approx(same.worst_case_revenue)
    assert robauction.simulate(solution).exact in [pytest.approx(each) for each in solution.revenue_by_prior.values()]
    assert robauction.stress(solution).guarantee == pytest.approx(solution.worst_case_revenue)
    assert len(robauction.compare(solution).to_frame()) > 1 and robauction.plot.allocation(solution).data


def test_a_constraint_that_is_not_linear_names_a_solver_that_takes_it():
    paper = program(case("small-algorithm1"))
    smooth = paper.subject_to(cp.norm(paper.allocation, "fro") <= 2)
    with pytest.raises(SolverError, match="CLARABEL"):
        smooth.solution()
    assert smooth.solution("CLARABEL").worst_case_revenue < 3.01
    with pytest.raises(InputError, match="not convex"):
        paper.subject_to(cp.max(paper.payment) >= 1)


def test_a_constraint_that_forces_a_sale_at_a_loss_is_kept_on_continuous_values():
    paper = program(Scenario([0, 1], {"f": [1, 0]}, 1, "dominant", seller_value=0.25, continuous=True))
    assert paper.subject_to(paper.allocation >= 1).solution().worst_case_revenue == pytest.approx(-0.25)


@pytest.mark.parametrize("solver", ["HIGHS", "CLARABEL"])
@pytest.mark.parametrize("objective", ["revenue", "share"])
@pytest.mark.parametrize("unit", [1e-6, 4e-3, 3e2, 3e5, 1e10])
def test_any_unit_of_money_gives_the_same_auction_or_an_error(unit, objective, solver):
    def capped(unit, solver):
        priors = {"f": [3, 1, 2, 1], "g": [1, 3, 1, 3]}
        paper = program(Scenario(unit * np.array([1, 2, 2.3, 2.7]), priors, model="dominant", objective=objective))
        found = paper.subject_to(cp.max(cp.abs(paper.payment)) <= 1.8 * unit).solution(solver)
        return found.objective_value / (unit if objective == "revenue" else 1)

    try:
        assert capped(unit, solver) == pytest.approx(capped(1, "HIGHS"), rel=1e-5)
    except SolverError:
        assert solver == "CLARABEL" and not 1e-3 < unit < 1e4


def test_an_added_constraint_keeps_its_dual_price():
    # From the case worked by hand above: between budgets of 6 and 10, revenue rises by 3/8 for each unit.
    paper = program(Scenario([2, 10], {"even": [1, 1]}, buyers=1))
    cap = paper.payment[1, 0] <= 7
    paper.subject_to(cap).solve()
    assert cap.dual_value == pytest.approx(3 / 8)


@pytest.mark.parametrize("model", ["neutral", "dominant"])
def test_the_problem_can_be_handed_straight_to_a_solver_that_takes_bounds_as_constraints(model):
    scenario = case("small-algorithm1").replace(model=model)
    assert robauction.program(scenario).problem.solve(solver="SCS") == pytest.approx(3.010385, abs=1e-3)
