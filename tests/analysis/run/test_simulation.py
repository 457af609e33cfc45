import re

import numpy as np
import plotly.graph_objects as go
import pytest

from robauction import solve
from robauction.analysis.run.charts import running_mean_chart, spread_chart
from robauction.analysis.run.simulation import simulate
from robauction.errors import InputError
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.table import Table
from robauction.problem.scenario import Prior, Scenario
from robauction.solvers.search import Search
from tests.analysis.explain.markets import random_market
from tests.support import case, enumerated_revenue


def solved_as(kind, scenario):
    """A lottery is truthful in every model, so it can stand as the solution of any."""
    if kind is Table:
        mechanism = Table.of(solve(scenario).mechanism)
    else:
        mechanism = solve(scenario.replace(model="dominant"), "lottery").mechanism
    search = Search(scenario, "test")
    assert search.offer(mechanism)
    assert isinstance(mechanism, kind)
    return search.result()


@pytest.mark.parametrize("kind", [Table, Lottery])
@pytest.mark.parametrize(
    "scenario",
    [
        case("small-neutral-beats-dominant"),
        case("small-seller-value"),
        case("small-dominant-three-buyers"),
        case("averse-small"),
        case("averse-rebates"),
    ],
)
def test_simulated_means_match_exact_revenue(kind, scenario):
    solution = solved_as(kind, scenario)
    for name, exact in zip(scenario.names, enumerated_revenue(scenario, solution.mechanism), strict=True):
        simulation = simulate(solution, name, 60_000, seed=3)
        assert simulation.exact == pytest.approx(exact)
        assert abs(simulation.mean - exact) <= 2 * simulation.margin < 0.02 * exact


@pytest.mark.parametrize("seed", range(30))
def test_simulation_agrees_with_expected_revenue_for_units_turnout_and_buying(seed):
    solution = solve(random_market(seed), "lottery" if seed % 2 else "auto")
    scenario, name = solution.scenario, solution.scenario.names[-1]
    simulation = simulate(solution, name, 20_000, seed)
    assert simulation.exact == pytest.approx(solution.revenue_by_prior[name])
    assert abs(simulation.mean - simulation.exact) <= 2 * simulation.margin + 1e-9
    assert simulation.units.mean() == pytest.approx(solution.mechanism.expected(scenario).units[-1], abs=0.03)


def test_by_default_the_worst_covered_prior_is_simulated_and_comes_as_a_frame():
    solution = solve(case("small-dominant").replace(radius=0.1))
    simulation = simulate(solution)
    assert simulation.exact == pytest.approx(solution.guarantee.worst_revenue)
    assert simulation.exact < min(solution.revenue_by_prior.values())
    frame = simulation.to_frame()
    assert list(frame) == ["bidders", "units", "revenue"] and frame["revenue"].mean() == pytest.approx(simulation.mean)
    assert "&lt;b&gt;" in simulate(solution, Prior("<b>", solution.worst_prior.probabilities), 10)._repr_html_()


def test_the_margin_holds_about_nineteen_runs_in_twenty():
    solution = solve(case("small-algorithm1").replace(buyers=12))
    verdicts = [simulate(solution, auctions=1000, seed=seed).verdict for seed in range(200)]
    assert 2 <= sum("outside the sampling error" in verdict for verdict in verdicts) <= 22


def test_a_seed_repeats_and_any_prior_will_do():
    solution = solve(case("small-algorithm1"))
    average = Prior("Average", solution.scenario.probabilities.mean(axis=0).tolist())
    first, again, other = (simulate(solution, average, 500, seed) for seed in (1, 1, 2))
    assert first.exact == pytest.approx(2.989784, abs=1e-6)
    assert np.array_equal(first.revenues, again.revenues)
    assert not np.array_equal(first.revenues, other.revenues)
    assert first.running_mean[-1] == pytest.approx(first.mean)
    assert go.Figure(running_mean_chart(first).to_dict()).data
    assert sum(spread_chart(first).data[0].y) == pytest.approx(1)


def test_a_run_with_no_spread_claims_no_margin_it_lacks():
    rare = Scenario([0, 100], {"rare": [1 - 1e-6, 1e-6]}, buyers=1)
    assert "too rare" in simulate(solve(rare), auctions=100).verdict


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"prior": "ff"}, "not listed"),
        ({"prior": Prior("short", [1])}, "5 values"),
        ({"auctions": 0}, "number of auctions"),
        ({"auctions": 2.5}, "number of auctions"),
        ({"auctions": 10**7}, "number of auctions"),
        ({"prior": 3}, "neither a name nor a Prior"),
        ({"seed": -1}, "seed"),
    ],
)
def test_bad_input_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        simulate(solve(case("small-algorithm1")), **given)


def test_the_printed_figures_agree_with_the_word_within_or_outside():
    solution = solve(Scenario([100, 150], {"Mostly keen": [1, 4]}, unit="$", form="reserve"))
    for seed in range(60):
        verdict = simulate(solution, seed=seed).verdict
        mean, exact, margin = map(float, re.findall(r"\$(\d+(?:\.\d+)?)", verdict))
        assert abs(abs(mean - exact) - margin) < 0.02 or (abs(mean - exact) <= margin) == ("within" in verdict)
