import itertools

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy.optimize import linprog

from robauction import solve
from robauction.analysis.compare import frontier as frontiers
from robauction.analysis.compare.comparison import compare
from robauction.analysis.compare.frontier import frontier
from robauction.analysis.compare.frontier_chart import frontier_chart
from robauction.analysis.compare.frontier_words import details, verdict
from robauction.errors import InputError
from robauction.mechanisms.lottery import Lottery
from robauction.priors.gallery import EXAMPLES
from tests.support import case, enumerated_revenue, random_scenario


def test_the_two_prior_frontier_runs_between_myersons_auctions_through_the_diagonal():
    found = frontier(solve(case("small-algorithm1")), "priors")
    assert found.reach == "all auctions"
    assert found.points[[0, -1]] == pytest.approx(np.array([[2.92, 3.0375], [3.1, 2.9025]]))
    assert np.interp(3.010385, *found.points.T) == pytest.approx(3.010385, abs=2e-6)
    assert (np.diff(np.diff(found.points[:, 1]) / np.diff(found.points[:, 0])) < 1e-6).all()
    assert "on the diagonal" in verdict(found)


def test_the_robust_auction_leaves_the_diagonal_when_one_prior_binds():
    assert "off the diagonal: “Weak market”" in verdict(frontier(solve(EXAMPLES["theorem5"].scenario), "priors"))


def test_the_best_average_is_the_best_mean_of_the_two_prior_frontier():
    solution = solve(case("small-algorithm1"))
    found = frontier(solution)
    assert found.points[0, 1] == pytest.approx(frontier(solution, "priors").points.mean(axis=1).max())
    assert found.points[-1] == pytest.approx([solution.worst_case_revenue, solution.mean_revenue])
    assert "0.1% more on average" in verdict(found)


@pytest.mark.parametrize("seed", range(10))
def test_lotteries_match_a_program_over_every_ranking_rule(seed, monkeypatch):
    monkeypatch.setattr(frontiers, "LARGEST_TABLE_SEARCH", 0)
    scenario = random_scenario(seed, most_priors=4)
    rules = (np.cumsum(opens) - 1 for opens in itertools.product([0, 1], repeat=len(scenario.values)))
    earned = [enumerated_revenue(scenario, Lottery.single(scenario.grid, scenario.buyers, each)) for each in rules]
    earned = np.array(earned) / scenario.scale
    found = frontier(solve(scenario, "lottery"))
    assert (found.reach, found.complete) == ("lotteries", True)
    assert found.points[0, 1] / scenario.scale == pytest.approx(earned.mean(axis=1).max(), abs=1e-5)
    for guarantee, mean in found.points / scenario.scale:
        floors = np.full(len(scenario.priors), 1e-10 - guarantee)
        best = linprog(-earned.mean(axis=1), -earned.T, floors, np.ones((1, len(earned))), [1])
        assert mean == pytest.approx(-best.fun, abs=1e-5)


@pytest.mark.parametrize("seed", range(18))
def test_no_benchmark_lies_beyond_the_frontier(seed):
    scenario = random_scenario(seed, most_values=4, model=("neutral", "dominant", "averse")[seed % 3])
    solution = solve(scenario)
    found, benchmarks = frontier(solution), compare(solution).entries
    slack = 1e-5 * scenario.scale
    assert found.complete
    assert (np.diff(found.points, axis=0) * [1, -1] > 0).all()
    assert found.points[-1, 0] == pytest.approx(solution.worst_case_revenue, abs=slack)
    for entry in benchmarks:
        assert entry.revenue.mean() <= np.interp(entry.worst_case, *found.points.T) + slack
    assert go.Figure(frontier_chart(found, benchmarks).to_dict()).data


def test_limits_are_stated():
    averse = frontier(solve(EXAMPLES["averse"].scenario))
    assert "attainable, but it is not proved best" in details(averse)[0]
    assert len(averse.points) > 1
    crowded = frontier(solve(EXAMPLES["advert"].scenario.replace(buyers=50, continuous=False)))
    assert "lotteries over ranking rules" in details(crowded)[0]
    assert "found" in verdict(crowded)


def test_progress_carries_a_usable_frontier():
    reports = []
    frontier(solve(case("small-neutral-beats-dominant")), on_progress=reports.append)
    assert "ended early" in details(reports[0].partial)[-1]


def test_the_two_prior_view_needs_two_priors():
    with pytest.raises(InputError, match="exactly two priors"):
        frontier(solve(case("small-ironing")), "priors")
