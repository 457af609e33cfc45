"""Any installed solver gives the default's answer, and a kept program gives the answer of a fresh one."""

import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from robauction import InputError, Scenario, solve
from robauction.priors.gallery import EXAMPLES, OPENING
from robauction.priors.grid import with_continuous
from robauction.solvers import backends, dispatch
from robauction.solvers.linear import lp
from robauction.solvers.search import best_reserve_auction
from scripts.benchmark_linear import Size, invented
from tests.support import case, wider_scenario


@pytest.mark.parametrize("name", EXAMPLES)
def test_two_solvers_agree_with_the_default_on_every_example(name):
    scenario = EXAMPLES[name].scenario
    # Split steps are the same program again, but take seconds.
    if name != "guitar" and not scenario.facts:
        scenario = with_continuous(scenario, False)
    default = solve(scenario)
    for solver in ("HIGHS", "SCIPY" if scenario.model == "averse" else "CLARABEL"):
        found = solve(scenario, solver=solver.lower())
        assert found.verification.passed and found.objective_value == pytest.approx(default.objective_value, rel=1e-5)
        assert found.details.get("solver") == solver or (scenario.facts and found.status == "optimal")


@pytest.fixture
def cvxpy_calls(monkeypatch):
    calls, run = [], backends.run

    def counted(problem, *arguments, **options):
        calls.append(problem)
        return run(problem, *arguments, **options)

    monkeypatch.setattr(backends, "run", counted)
    return calls


def test_the_opening_example_is_solved_by_cvxpy_and_its_program_is_kept(cvxpy_calls):
    scenario = OPENING.replace(form="any")
    assert solve(scenario).method == "lp"
    first = cvxpy_calls[0]
    cvxpy_calls.clear()
    solve(scenario.replace(seller_value=1))
    assert cvxpy_calls[0] is first


@pytest.mark.parametrize(
    "change", [{"radius": 0.05}, {"mixtures": True}, {"quantity": 2, "buyers": 3}, {"objective": "share"}]
)
def test_lp_is_cvxpy_in_every_market(change, cvxpy_calls):
    scenario = case("small-algorithm1").replace(model="dominant", **change)
    solution = solve(scenario, "lp")
    assert cvxpy_calls and solution.objective_value == pytest.approx(
        solve(scenario, "sifting").objective_value, rel=1e-4
    )


def test_visitors_who_share_a_kept_program_each_get_their_own_answer(monkeypatch):
    shapes = ["rough", "two humps", "histogram", "smooth"] * 2
    scenarios = [
        invented(Size(8, 3, 2), shape, tied=True).replace(seller_value=place / 8) for place, shape in enumerate(shapes)
    ]
    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(solve, scenarios))
    monkeypatch.setattr(lp, "LARGEST_KEPT", 0)
    for scenario, solution in zip(scenarios, together, strict=True):
        assert solution.revenue_by_prior == pytest.approx(solve(scenario).revenue_by_prior, rel=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_the_program_over_lotteries_equals_the_search_over_them(seed):
    scenario = wider_scenario(seed, 6, 5, objective=["revenue", "regret"][seed % 2])
    stated, searched = solve(scenario, "lottery", solver=("HIGHS", "CLARABEL")[seed // 5]), solve(scenario, "lottery")
    assert stated.objective_value == pytest.approx(searched.objective_value, abs=1e-6 * scenario.scale)


@pytest.mark.parametrize(
    ("model", "method", "solver", "remedy"),
    [
        ("neutral", "auto", "clarabell", "CLARABEL"),
        ("neutral", "auto", 3, "HIGHS"),
        ("averse", "auto", "CLARABEL", "mixed-integer"),
        ("neutral", "sifting", "HIGHS", "Leave out"),
    ],
)
def test_a_solver_that_does_not_suit_is_refused_with_a_remedy(model, method, solver, remedy):
    with pytest.raises(InputError, match=remedy):
        solve(Scenario([1, 2], {"f": [1, 1]}, model=model), method, solver=solver)


def run(search):
    """A new method, written as the manual describes."""
    search.offer(best_reserve_auction(search))
    search.details["ran"] = True
    return search.result()


@pytest.mark.parametrize("change", [{}, {"radius": 0.1}, {"mixtures": True}, {"objective": "regret"}])
@pytest.mark.parametrize("seed", range(3))
def test_a_new_method_runs_on_every_scenario_that_it_accepts(seed, change, monkeypatch):
    monkeypatch.setitem(sys.modules, "robauction.solvers.new", sys.modules[__name__])
    monkeypatch.setitem(dispatch.METHODS, "new", dispatch.Method("new", ("dominant",), "A reserve", is_wider=True))
    solution = solve(wider_scenario(seed, **change), "new")
    assert solution.details == {"ran": True} and solution.method == "new" and solution.verification.passed
