"""The paper's own methods for averse buyers, and the benchmark that compares them with the default."""

import json

import numpy as np
import pytest

import robauction
from robauction.mechanisms.table import Table
from robauction.mechanisms.verification import verify
from robauction.solvers.averse.big_m import offer_repaired, spread
from robauction.solvers.averse.market import ScaledMarket
from robauction.solvers.search import Search, best_reserve_auction
from scripts import benchmark_averse
from tests.support import EXPECTED, ROOT, case, case_names, random_scenario


@pytest.mark.parametrize("name", case_names("averse-"))
def test_mip_proves_the_cases(name):
    solution = robauction.solve(case(name), "mip")
    assert solution.status == "optimal"
    assert solution.worst_case_revenue == pytest.approx(EXPECTED[name]["worst_case_revenue"], rel=1e-6)


@pytest.mark.parametrize("seed", range(24))
def test_the_default_equals_mip_and_lies_between_the_hybrids(seed):
    scenario = random_scenario(seed, 4, 3, 3, model="averse", rebates=seed % 3 == 0)
    best, rounding = robauction.solve(scenario).worst_case_revenue, 1e-6 * scenario.scale
    solutions = {method: robauction.solve(scenario, method) for method in ("mip", "hybrid", "hybrid-bound")}
    assert solutions["mip"].status == "optimal"
    assert solutions["mip"].worst_case_revenue == pytest.approx(best, abs=rounding)
    for solution in solutions.values():
        assert solution.worst_case_revenue - rounding <= best <= solution.upper_bound + rounding
    assert min(step["objective"] for step in solutions["hybrid-bound"].details["iterations"]) >= best - rounding


@pytest.mark.parametrize("name", ["averse-small", "averse-algorithm2-trap"])
def test_hybrid_records_its_iterations(name):
    scenario = case(name)
    solution = robauction.solve(scenario, "hybrid")
    steps = json.loads(json.dumps(solution.details["iterations"]))
    subset = [scenario.names[0]]
    for number, step in enumerate(steps, 1):
        assert (step["iteration"], step["subset_size"]) == (number, len(subset))
        assert bool(step["entered"]) == (number < len(steps))
        assert all(entrant["reason"] for entrant in step["entered"])
        subset += [entrant["prior"] for entrant in step["entered"]]
    assert len(set(subset)) == len(subset)
    alone = robauction.solve(scenario.replace(priors=scenario.priors[:1], model="neutral"))
    assert steps[0]["objective"] == pytest.approx(alone.worst_case_revenue)
    assert solution.worst_case_revenue >= steps[-1]["objective"] - 1e-6
    assert solution.upper_bound >= EXPECTED[name]["worst_case_revenue"] - 1e-6


@pytest.mark.parametrize("method", ["mip", "hybrid", "hybrid-bound"])
@pytest.mark.parametrize("ending", ["time limit", "stopped"])
def test_an_early_end_is_verified_and_honest(method, ending):
    name, asked = "table-6x20-flat", iter(range(3))
    how = {"time_limit": 0.3} if ending == "time limit" else {"should_stop": lambda: next(asked, None) is None}
    solution = robauction.solve(case(name), method, **how)
    assert solution.status == "feasible"
    assert solution.ended == ending or method == "hybrid-bound"  # that one is quick enough to finish
    assert (
        solution.worst_case_revenue
        >= verify(case(name), best_reserve_auction(Search(case(name), "test"))).revenue.min()
    )
    assert solution.worst_case_revenue - 1e-6 <= EXPECTED[name]["worst_case_revenue"] <= solution.upper_bound


def test_a_solution_spoilt_by_tolerances_is_repaired():
    scenario = case("averse-small")
    best = robauction.solve(scenario)
    spoilt = Table(scenario.grid, 2, best.mechanism.allocation, best.mechanism.payment * (1 + 1e-5))
    assert not verify(scenario, spoilt).passed
    search = Search(scenario, "mip")
    offer_repaired(search, ScaledMarket(scenario), spoilt)
    assert search.merit == pytest.approx(best.worst_case_revenue)


def test_the_benchmark_has_the_sizes_of_the_tables():
    assert sum(benchmark_averse.TABLE_SIZES.values()) == 42
    priors = benchmark_averse.instance(7, 10, "humped", seed=3).probabilities
    assert priors.shape == (10, 7)
    assert 0.03 < np.abs(priors - priors[0]).max() <= benchmark_averse.EPSILON + 1e-12


def test_the_benchmark_counts_a_time_out_as_its_limit():
    runs = benchmark_averse.measure((6, 20), 0, ["mip", "hybrid"], 0.2)
    assert [(run.timed_out, run.seconds) for run in runs.values()] == [(True, 0.2)] * 2


def test_the_ladder_tells_a_stop_short_from_a_time_out():
    def runs(mip_seconds, hybrid_seconds, revenue):
        best = benchmark_averse.Run(1.0, 0.01, True, False, 0, 1)
        hybrid = benchmark_averse.Run(revenue, hybrid_seconds, False, hybrid_seconds == 60, 3, 4)
        return {"envelope": best, "mip": best._replace(seconds=mip_seconds), "hybrid": hybrid}

    row = benchmark_averse.ladder_row([runs(8, 1, 1.0), runs(4, 2, 0.9), runs(30, 60, 0.5)])
    assert row == ["0.01 s", "8 s", "2 s (1 timed out)", "2 of 3", "2.00×", "3", "4", "1 of 2"]


def lopsided(seed):
    """Values and probabilities that span many orders of magnitude, where the solver's tolerances show."""
    rng = np.random.default_rng(seed)
    weights = rng.random((3, 4)) ** 12 * (rng.random((3, 4)) < 0.8) + np.eye(3, 4) * 1e-3
    values = np.sort(10 ** rng.uniform(0, 6, 4))
    return robauction.Scenario(values, dict(zip("abc", weights, strict=True)), model="averse", rebates=seed % 4 == 0)


@pytest.mark.parametrize("seed", [None, *range(12)])
def test_no_bound_from_highs_is_below_a_verified_auction(seed):
    scenario = robauction.load(ROOT / "tests/inputs/hybrid-bound-too-low.json") if seed is None else lopsided(seed)
    solutions = [robauction.solve(scenario, method) for method in ("envelope", "mip", "hybrid", "hybrid-bound")]
    earned = max(solution.worst_case_revenue for solution in solutions)
    for solution in solutions[1:]:
        assert solution.upper_bound >= earned * (1 - 1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_big_m_covers_every_payoff_of_the_optimum(seed):
    scenario = random_scenario(seed, 4, 3, 3, model="averse", rebates=seed % 3 == 0)
    payoffs = robauction.solve(scenario).mechanism.payoffs(scenario.probabilities) / scenario.scale
    everyone = list(range(len(payoffs)))
    for prior in everyone:
        assert (payoffs[prior] - payoffs.min(axis=0) <= spread(ScaledMarket(scenario), prior, everyone) + 1e-6).all()
