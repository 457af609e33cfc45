"""The default method for averse buyers, against answers computed without it."""

import itertools
import json
import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy.optimize import linprog

import robauction
from robauction.errors import TooLargeError
from robauction.mechanisms.verification import verify
from robauction.problem import virtual
from robauction.solvers.averse import envelope, limits
from robauction.solvers.averse.linear_forms import Forms
from robauction.solvers.averse.market import ScaledMarket
from robauction.solvers.averse.profile_free_bound import averse_ceiling
from robauction.solvers.averse.starting_auction import opening_auction
from robauction.solvers.averse.warm_lp import LpResult, WarmLp
from robauction.solvers.search import Search, best_reserve_auction
from scripts.benchmark_averse import instance
from tests.support import EXPECTED, case, case_names, enumerated_revenue, random_scenario

BRANCHING_CASE = "table-7x10-falling"


def averse(seed, *most, **fixed):
    return random_scenario(seed, *most, model="averse", **fixed)


def optimum_by_trying_every_fear(scenario):
    """(22)–(27) for two buyers: one linear program for each way to choose a prior for every lie."""
    values, priors = scenario.grid / scenario.scale, scenario.probabilities
    m = len(values)

    def payoff(own, report, prior):
        row = np.zeros((2, m, m))
        row[0, report], row[1, report] = values[own] * prior, -prior
        return np.append(row.ravel(), 0)

    shared = [-payoff(i, i, f) for i in range(m) for f in priors]
    for f in priors:
        mass = 2 * np.outer(f, f).ravel()
        shared.append(np.concatenate([scenario.seller_value / scenario.scale * mass, -mass, [1]]))
    supply = np.zeros((m * m, 2 * m * m + 1))
    for i, j in np.ndindex(m, m):
        np.add.at(supply[i * m + j], [i * m + j, j * m + i], 1)
    bounds = [(0, 1)] * m * m + [(None if scenario.rebates else 0, None)] * m * m + [(None, None)]
    lies, best = list(itertools.permutations(range(m), 2)), 0
    for fears in itertools.product(priors, repeat=len(lies)):
        honest = [payoff(i, j, g) - payoff(i, i, f) for (i, j), g in zip(lies, fears, strict=True) for f in priors]
        rows = np.array([*supply, *shared, *honest])
        result = linprog(-np.eye(rows.shape[1])[-1], rows, np.arange(len(rows)) < m * m, bounds=bounds)
        best = max(best, -result.fun)
    return best * scenario.scale


@pytest.mark.parametrize("name", case_names("averse-", "table-"))
def test_cases_are_proved_optimal(name):
    scenario = case(name)
    solution = robauction.solve(scenario)
    assert (solution.method, solution.status, solution.ended) == ("envelope", "optimal", "finished")
    assert solution.worst_case_revenue == pytest.approx(EXPECTED[name]["worst_case_revenue"], rel=1e-6)
    assert enumerated_revenue(scenario, solution.mechanism).min() == pytest.approx(solution.worst_case_revenue)
    json.dumps(solution.to_dict(), allow_nan=False)


@pytest.mark.parametrize("rebates", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_matches_trying_every_fear(seed, rebates):
    rng = np.random.default_rng(seed)
    priors = rng.dirichlet(np.ones(3), 2)
    priors[0, seed % 3] *= seed % 2
    named = dict(zip("fg", priors, strict=True))
    scenario = robauction.Scenario(np.cumsum(rng.integers(1, 5, 3)), named, 2, "averse", rebates, 1.5 * (seed > 3))
    assert robauction.solve(scenario).worst_case_revenue == pytest.approx(optimum_by_trying_every_fear(scenario))


@pytest.mark.parametrize("seed", [*range(80), 1670])  # the last stalls HiGHS if it is left to scale the rows
def test_models_and_bounds_are_in_order(seed):
    scenario = averse(seed, 7, 6, 3)
    plain, insured = robauction.solve(scenario), robauction.solve(scenario.replace(rebates=True))
    dominant = robauction.solve(scenario.replace(model="dominant"), "sifting")
    surplus = virtual.full_surplus(scenario.grid, scenario.probabilities, scenario.buyers, scenario.seller_value).min()
    chain = [each.worst_case_revenue for each in (dominant, plain, insured)] + [averse_ceiling(scenario), surplus]
    assert np.diff(chain).min() >= -1e-6 * scenario.scale
    assert plain.status == insured.status == "optimal"
    assert plain.verification.nobody_is_paid


@pytest.mark.parametrize("seed", range(30))
def test_the_opening_auction_is_truthful_and_plain(seed):
    scenario = averse(seed, 8, 5, 4, rebates=seed % 3 == 0)
    checked = verify(scenario, opening_auction(ScaledMarket(scenario)))
    reserve = verify(scenario, best_reserve_auction(Search(scenario, "test")))
    assert checked.passed
    if scenario.rebates:  # the same allocations with the least possible rent
        assert checked.revenue.min() >= reserve.revenue.min() - 1e-9 * scenario.scale
    else:
        assert checked.only_winner_pays
        assert checked.never_above_bid


@pytest.mark.parametrize("seed", range(15))
def test_one_prior_earns_myerson_revenue_with_no_surprises(seed):
    scenario = averse(seed, 7, 1, 4)
    solution = robauction.solve(scenario)
    myerson = virtual.myerson_revenue(scenario.grid, scenario.probabilities, scenario.buyers, scenario.seller_value)
    assert solution.worst_case_revenue == pytest.approx(myerson[0], abs=1e-6 * scenario.scale)
    assert solution.verification.only_winner_pays
    assert solution.verification.never_above_bid


@pytest.mark.parametrize("method", ["envelope", "mip", "hybrid", "hybrid-bound"])
@pytest.mark.parametrize("rebates", [False, True])
@pytest.mark.parametrize(
    ("values", "priors", "settings", "revenue"),
    [
        ([5], {"f": [1], "g": [1]}, {"buyers": 3}, 5),
        ([0], {"f": [1]}, {}, 0),
        ([1, 2], {"f": [1, 1], "g": [1, 3]}, {"seller_value": 9}, 0),
        ([1, 3], {"f": [1, 1], "g": [1, 3]}, {"buyers": 1}, 1.5),
        ([1, 2, 4], {"f": [0, 1, 0], "g": [0, 0, 1]}, {}, 2),
    ],
)
def test_degenerate_scenarios(values, priors, settings, revenue, rebates, method):
    solution = robauction.solve(
        robauction.Scenario(values, priors, model="averse", rebates=rebates, **settings), method
    )
    assert solution.worst_case_revenue == pytest.approx(revenue)
    assert solution.status == "optimal" or method.startswith("hybrid")


def test_rebates_insure_the_buyer_fully():
    mechanism = robauction.solve(case("averse-rebates")).mechanism
    payoff = mechanism.values[:, None] * mechanism.allocation - mechanism.payment
    assert np.ptp(payoff, axis=1).max() < 1e-9
    assert payoff.max() > 0.1


@pytest.mark.parametrize("chance", [0, 1e-13, 1e-300])
def test_rare_bids_carry_no_wild_payments(chance):
    small = case("averse-small")
    priors = {prior.name: np.insert(prior.probabilities, 2, chance) for prior in small.priors}
    solution = robauction.solve(small.replace(values=[1, 2, 2.5, 3, 4], priors=priors))
    assert solution.status == "optimal"
    table = solution.mechanism
    assert (table.payment[:, 2] <= table.values * table.allocation[:, 2] + 1e-9).all()


def test_a_stop_at_any_moment_leaves_an_honest_bound():
    scenario, best = case(BRANCHING_CASE), EXPECTED[BRANCHING_CASE]["worst_case_revenue"]
    gaps = []
    for checks in range(0, 120, 3):
        asked = itertools.count()
        solution = robauction.solve(scenario, should_stop=lambda asked=asked, checks=checks: next(asked) >= checks)
        assert solution.worst_case_revenue - 1e-6 <= best <= solution.upper_bound + 1e-6
        gaps.append(solution.gap)
    assert gaps[0] > 0.01
    assert len(set(gaps)) > 5
    assert np.diff(gaps).max() < 1e-7


def test_a_time_limit_returns_the_opening_auction():
    scenario = instance(20, 10, "flat", seed=1)
    solution = robauction.solve(scenario, time_limit=1e-6)
    assert (solution.ended, solution.status) == ("time limit", "feasible")
    assert solution.worst_case_revenue > verify(scenario, best_reserve_auction(Search(scenario, "test"))).revenue.min()


@pytest.mark.parametrize("period", [1, 2, 3, 5, 7, 11])
def test_a_failed_linear_program_closes_no_region(monkeypatch, period):
    solve, calls = WarmLp.solve, itertools.count(1)

    def sometimes_failing(lp, *arguments, **options):
        if next(calls) % period:
            return solve(lp, *arguments, **options)
        return LpResult(math.inf, None, np.zeros(lp.column_count))

    monkeypatch.setattr(WarmLp, "solve", sometimes_failing)
    solution = robauction.solve(case(BRANCHING_CASE))
    assert solution.upper_bound >= EXPECTED[BRANCHING_CASE]["worst_case_revenue"] - 1e-7


@pytest.mark.parametrize("time_limit", [0, math.inf])
@pytest.mark.parametrize("seed", range(5))
def test_a_bound_holds_however_the_solve_ends(seed, time_limit):
    rng = np.random.default_rng(seed)
    gain, matrix = rng.normal(size=30), rng.normal(size=(20, 30))
    best = -linprog(-gain, -matrix, np.ones(20), bounds=(0, 1)).fun
    lp = WarmLp(Search(case("averse-small"), "envelope", time_limit))
    columns = lp.add_columns((30,), 0, 1)
    lp.add_rows(Forms.summing(20, (columns, matrix)), floor=-1)
    lp.maximise(Forms.summing(1, (columns, gain)))
    assert lp.solve(cutoff=best + 1).bound >= best - 1e-9
    bound = lp.solve().bound
    assert bound == pytest.approx(best) if time_limit else bound >= best - 1e-9


def test_threads_get_the_same_tables():
    def tables(name):
        mechanism = envelope.run(Search(case(name), "envelope")).mechanism
        return mechanism.allocation.tolist(), mechanism.payment.tolist()

    names = [BRANCHING_CASE, "table-6x20-falling"] * 3
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(tables, names)) == [tables(name) for name in names[:2]] * 3


def test_twenty_values_by_ten_priors_is_proved():
    assert robauction.solve(instance(20, 10, "humped", seed=1), time_limit=math.inf).status == "optimal"


def test_the_ceiling_is_well_under_the_surplus_for_close_priors():
    scenario = case("table-5x20-hump")
    surplus = virtual.full_surplus(scenario.grid, scenario.probabilities, 2).min()
    assert EXPECTED[scenario.name]["worst_case_revenue"] < averse_ceiling(scenario) < 0.85 * surplus
    assert 0 < averse_ceiling(scenario.replace(buyers=1000)) <= 5


@pytest.mark.parametrize("method", limits.LIMITS)
def test_a_large_scenario_is_refused_with_a_remedy(method):
    scenario = case("table-6x20-flat")
    assert limits.refusal(scenario, method) is None
    assert limits.is_quick(scenario)
    assert not limits.is_quick(scenario.replace(buyers=50))
    with pytest.raises(TooLargeError, match=r"the buyers to \d+"):
        robauction.solve(scenario.replace(buyers=50), method)


@pytest.mark.parametrize("method", ["envelope", "mip"])
@pytest.mark.parametrize("top", [1e7, 1e9])
def test_an_impossible_huge_value_buys_no_revenue(method, top):
    trap = case("averse-algorithm2-trap")
    priors = {prior.name: [*prior.probabilities, 0] for prior in trap.priors}
    solution = robauction.solve(trap.replace(values=[*trap.values, top], priors=priors), method, time_limit=1)
    optimum = EXPECTED[trap.name]["worst_case_revenue"]
    assert solution.worst_case_revenue <= optimum * (1 + 1e-4) and optimum <= solution.upper_bound * (1 + 1e-4)
