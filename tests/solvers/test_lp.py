import numpy as np
import pytest

from robauction import Scenario, solve
from robauction.mechanisms.table import Table
from robauction.problem import virtual
from tests.support import EXPECTED, case, case_names, enumerated_revenue, first_principles_optimum, random_scenario


@pytest.mark.parametrize("method", ["auto", "lp"])
@pytest.mark.parametrize("name", case_names("small-"))
def test_small_cases_reach_their_known_optimum(name, method):
    scenario, expected = case(name), EXPECTED[name]
    solution = solve(scenario, method)
    assert solution.status == "optimal"
    assert solution.worst_case_revenue == pytest.approx(expected["worst_case_revenue"], rel=1e-6)
    assert solution.mean_revenue == pytest.approx(expected.get("mean_revenue", solution.mean_revenue), rel=1e-6)
    assert enumerated_revenue(scenario, solution.mechanism) == pytest.approx(solution.verification.revenue)


@pytest.mark.parametrize("model", ["neutral", "dominant"])
@pytest.mark.parametrize("seed", range(40))
def test_lp_equals_the_program_from_first_principles(seed, model):
    scenario = random_scenario(seed, most_values=4, model=model)
    solution = solve(scenario, "lp")
    assert solution.status == "optimal"
    assert solution.worst_case_revenue == pytest.approx(first_principles_optimum(scenario), abs=1e-6 * scenario.scale)


@pytest.mark.parametrize("seed", range(30))
def test_one_prior_earns_myersons_revenue(seed):
    scenario = random_scenario(seed, most_values=7, most_priors=1)
    (myerson,) = virtual.myerson_revenue(scenario.grid, scenario.probabilities, scenario.buyers, scenario.seller_value)
    assert solve(scenario, "lp").worst_case_revenue == pytest.approx(myerson, abs=1e-7 * scenario.scale)


@pytest.mark.parametrize(("buyers", "limit", "points"), [(2, 5 / 12, 40), (3, 0.53125, 40)])
def test_uniform_buyers_approach_the_textbook_revenue(buyers, limit, points):
    def revenue(m):
        return solve(Scenario(np.arange(m) / m, {"uniform": np.ones(m)}, buyers)).worst_case_revenue

    coarse, fine = revenue(points // 2), revenue(points)
    assert coarse < fine < limit
    assert 2 * fine - coarse == pytest.approx(limit, abs=2e-3)  # the error halves with the step
    assert revenue(200) == pytest.approx(limit, abs=3e-3)


def test_the_same_input_gives_the_same_output():
    first, second = (Table.of(solve(case("small-empty-bins")).mechanism) for _ in range(2))
    assert np.array_equal(first.allocation, second.allocation)


def test_dual_weights_fall_on_the_binding_priors():
    assert solve(case("small-tied-optima"), "lp").prior_weights == pytest.approx({"f": 1, "g": 0})
    # The marginal cell is bid 3 against bid 2; at the optimum the priors' weights make it worth nothing.
    solution = solve(case("small-algorithm1"), "lp")
    allocation = Table.of(solution.mechanism).allocation
    ((own, rival),) = np.argwhere((allocation * 2) % 1 > 1e-6)
    priors = solution.scenario.probabilities
    worth = virtual.weights(solution.scenario.grid, priors)[:, own] * priors[:, rival]
    assert np.array(list(solution.prior_weights.values())) @ worth == pytest.approx(0, abs=1e-9)
    assert solution.binding_priors == ("f", "g")


def test_cells_that_revenue_leaves_free_follow_the_plain_rule():
    scenario = Scenario([1, 2, 3, 4, 5], {"f": [0.2, 0.2, 0.6, 0, 0], "g": [0.1, 0.2, 0.7, 0, 0]})
    solution = solve(scenario, "lp")
    assert solution.verification.highest_bidder_wins and solution.verification.dominant_truthful
    assert Table.of(solution.mechanism).allocation[4].tolist() == [1, 1, 1, 1, 0.5]


@pytest.mark.parametrize("model", ["neutral", "dominant"])
def test_a_revenue_far_below_the_highest_value_is_still_proved(model):
    values = np.geomspace(0.01, 1e6, 7)
    priors = np.random.default_rng(1).uniform(0.3, 1, (3, 7)) / values
    scenario = Scenario(values, dict(zip("fgh", priors, strict=True)), model=model)
    solution = solve(scenario, "lp")
    assert solution.status == "optimal"
    assert solution.worst_case_revenue == pytest.approx(solve(scenario, "sifting").worst_case_revenue, rel=1e-4)
