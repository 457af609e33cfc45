"""The paper's own methods for averse buyers, and the benchmark that compares them with the default."""

import json

import numpy as np
import pytest

import robauction
from robauction.mechanisms.table import Table
from robauction.mechanisms.verification import verify
from robauction.solvers.averse.big_m import offer_repaired
from robauction.solvers.averse.market import Market
from robauction.solvers.search import Search, best_reserve_auction
from scripts import benchmark_averse
from tests.support import EXPECTED, case, case_names, random_scenario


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
    assert solution.worst_case_revenue >= verify(case(name), best_reserve_auction(case(name))).revenue.min()
    assert solution.worst_case_revenue - 1e-6 <= EXPECTED[name]["worst_case_revenue"] <= solution.upper_bound


def test_a_solution_spoilt_by_tolerances_is_repaired():
    scenario = case("averse-small")
    best = robauction.solve(scenario)
    spoilt = Table(scenario.grid, 2, best.mechanism.allocation, best.mechanism.payment * (1 + 1e-5))
    assert not verify(scenario, spoilt).passed
    search = Search(scenario, "mip")
    offer_repaired(search, Market(scenario), spoilt)
    assert search.revenue == pytest.approx(best.worst_case_revenue)


def test_the_benchmark_has_the_sizes_of_the_tables():
    assert len(benchmark_averse.SIZES) == 42
    priors = benchmark_averse.instance(7, 10, "humped", seed=3).probabilities
    assert priors.shape == (10, 7)
    assert 0.03 < np.abs(priors - priors[0]).max() <= benchmark_averse.EPSILON + 1e-12


def test_the_benchmark_counts_a_time_out_as_its_limit():
    runs = benchmark_averse.run_row(10, ["envelope"], 60) | benchmark_averse.run_row(10, ["mip", "hybrid"], 0.2)
    assert runs["envelope"].proved
    line = benchmark_averse.row_line(10, runs)
    assert line.count("*0.200*") == 2
    assert line.count("|") == benchmark_averse.heading(list(runs)).splitlines()[0].count("|")
    runs["envelope"] = runs["envelope"]._replace(seconds=0.002)
    assert "100× in total" in benchmark_averse.summary([runs])[-1]
