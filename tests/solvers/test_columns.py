"""Column generation and sifting, which both improve a lottery profile by profile."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from robauction import Scenario, solve
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.table import Table
from robauction.solvers.linear import auto
from scripts.benchmark_linear import Size, invented
from tests.support import EXPECTED, case, case_names, first_principles_optimum, random_scenario

METHODS = [("columns", "neutral"), ("sifting", "neutral"), ("sifting", "dominant")]


def assert_matches_the_lp(scenario, method):
    solution, lp = solve(scenario, method), solve(scenario, "lp")
    assert solution.status == lp.status == "optimal" and not solution.notes
    assert solution.worst_case_revenue == pytest.approx(lp.worst_case_revenue, rel=1e-6, abs=1e-12 * scenario.scale)
    assert solution.mean_revenue >= lp.mean_revenue - 1e-5 * scenario.scale
    assert sum(solution.prior_weights.values()) == pytest.approx(1)


@pytest.mark.parametrize(("method", "model"), METHODS)
@pytest.mark.parametrize("seed", range(25))
def test_it_equals_the_lp(seed, method, model):
    assert_matches_the_lp(random_scenario(seed, most_values=7, most_priors=5, most_buyers=4, model=model), method)


@pytest.mark.parametrize(("method", "model"), METHODS)
@pytest.mark.parametrize("shape", ["rough", "two humps", "histogram"])
@pytest.mark.parametrize("size", [Size(16, 5, 2), Size(8, 3, 3)], ids=str)
def test_it_equals_the_lp_when_many_priors_bind(size, shape, method, model):
    assert_matches_the_lp(invented(size, shape, tied=True, model=model), method)


@pytest.mark.parametrize(("method", "model"), METHODS)
@pytest.mark.parametrize("seed", range(100, 110))
def test_it_equals_the_program_from_first_principles(seed, method, model):
    scenario = random_scenario(seed, most_values=4, model=model)
    optimum = first_principles_optimum(scenario)
    assert solve(scenario, method).worst_case_revenue == pytest.approx(optimum, abs=1e-6 * scenario.scale)


@pytest.mark.parametrize(
    ("name", "method"),
    [(name, "auto") for name in case_names("large-")]
    + [(name, "sifting") for name in case_names("small-")]
    + [(name, "columns") for name in case_names("small-", "large-50x", "large-100x") if case(name).model == "neutral"],
)
def test_cases_reach_their_known_optimum(name, method):
    solution, expected = solve(case(name), method), EXPECTED[name]
    assert solution.status == "optimal" and not solution.notes
    assert solution.worst_case_revenue == pytest.approx(expected["worst_case_revenue"], rel=1e-6)
    assert solution.mean_revenue == pytest.approx(expected.get("mean_revenue", solution.mean_revenue), rel=1e-6)


@pytest.mark.parametrize("method", ["lp", "columns", "sifting", "lottery"])
@pytest.mark.parametrize(
    ("scenario", "revenue"),
    [
        (Scenario([5], {"f": [1]}, 3), 5),
        (Scenario([0], {"f": [1]}), 0),
        (Scenario([1, 3], {"f": [1, 1], "g": [1, 1]}, 1), 1.5),
        (Scenario([1, 2], {"f": [1, 1], "g": [1, 3]}, seller_value=9), 0),
        (Scenario([1, 2], {"f": [1, 0], "g": [0, 1]}, 4), 1),
        (Scenario([0.01, 1e6], {"f": [1, 1e-9], "g": [1, 1e-7]}, 1), 0.01),
    ],
)
def test_edge_cases(scenario, revenue, method):
    solution = solve(scenario, method)
    assert solution.status == "optimal" and solution.worst_case_revenue == pytest.approx(revenue)


@pytest.mark.parametrize("method", ["columns", "sifting"])
def test_a_table_is_returned_only_if_it_earns_more(method):
    assert isinstance(solve(case("large-50x20-2-buyers-rough"), method).mechanism, Lottery)
    scenario = case("large-20x10-4-buyers-rough")
    table, lottery = solve(scenario, method), solve(scenario, "lottery")
    assert table.worst_case_revenue == pytest.approx(lottery.worst_case_revenue, rel=1e-7)
    assert table.mean_revenue > lottery.mean_revenue * (1 + 1e-4)


@pytest.mark.parametrize("method", ["columns", "sifting"])
def test_bids_that_cannot_happen_follow_the_plain_rule(method):
    known = case("small-algorithm1")
    top = known.values[-1]
    priors = {prior.name: [*prior.probabilities, 0, 0] for prior in known.priors}
    solution = solve(Scenario([*known.values, top + 1, top + 2], priors), method)
    assert solution.worst_case_revenue == pytest.approx(3.010385, abs=1e-6)
    assert Table.of(solution.mechanism).allocation[-1].tolist() == [1] * (len(known.values) + 1) + [0.5]


@pytest.mark.parametrize("method", ["columns", "sifting"])
def test_threads_at_once_give_the_same_table(method):
    scenario = invented(Size(25, 6, 2), "histogram", tied=True)
    with ThreadPoolExecutor(3) as pool:
        first, *others = pool.map(lambda _: solve(scenario, method).mechanism.allocation, range(3))
    assert all(np.array_equal(first, other) for other in others)


@pytest.mark.parametrize(("method", "model"), METHODS)
@pytest.mark.parametrize("questions", [0, 3, 12, 20, 30])
def test_a_stop_at_any_point_leaves_an_honest_answer(questions, method, model):
    scenario = invented(Size(16, 5, 2), "two humps", tied=True, model=model)
    asked = iter(range(questions))
    stopped, whole = solve(scenario, method, should_stop=lambda: next(asked, None) is None), solve(scenario, method)
    assert stopped.verification.passed and (stopped.ended == "stopped" or stopped.status == "optimal")
    assert stopped.worst_case_revenue <= whole.upper_bound + 1e-7
    assert stopped.upper_bound >= whole.worst_case_revenue - 1e-7


def test_an_impatient_dominant_solve_ends_with_the_neutral_bound(monkeypatch):
    scenario = invented(Size(34, 4, 2), "two humps", tied=True, model="dominant")
    monkeypatch.setattr(auto, "optimise", lambda *_: None)
    solution, neutral = solve(scenario), solve(scenario.replace(model="neutral"), "sifting")
    assert (solution.status, solution.ended) == ("feasible", "finished") and "stopped improving" in solution.notes[0]
    assert solution.upper_bound == pytest.approx(neutral.worst_case_revenue, rel=1e-5)


def test_a_neutral_solve_that_stalls_far_from_its_bound_starts_again(monkeypatch):
    scenario = invented(Size(34, 4, 2), "two humps", tied=True)
    assert solve(scenario, "lottery").gap > auto.WIDE_GAP
    monkeypatch.setattr(auto, "PATIENCE", 0)
    solution = solve(scenario)
    assert solution.status == "optimal"
    assert solution.worst_case_revenue == pytest.approx(solve(scenario, "columns").worst_case_revenue, rel=1e-6)
