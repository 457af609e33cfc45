import itertools

import numpy as np
import plotly.graph_objects as go
import pytest

from robauction import Scenario, solve
from robauction.analysis.stress.charts import finding_chart, stress_chart
from robauction.analysis.stress.findings import stress, worst_by_doubt
from robauction.analysis.stress.prior_search import PriorRegion
from robauction.analysis.stress.remedies import remedies
from robauction.analysis.stress.words import remedy_note
from robauction.errors import InputError
from robauction.mechanisms.verification import verify
from robauction.priors.editing import with_prior_added
from robauction.priors.gallery import EXAMPLES
from tests.analysis.compare.markets import played_out, wider_scenario
from tests.support import case, enumerated_revenue, random_scenario


def with_finding(scenario, finding):
    return with_prior_added(scenario, finding.as_prior("Found"))


def test_a_mixture_earns_less_than_the_guarantee():
    result = stress(solve(case("small-algorithm1")), radius=0)
    assert result.worst is result.mixture
    assert 2.98 < result.mixture.revenue <= 2.989784
    assert result.verdict == "Under a mixture of the priors, revenue can fall by 0.7%, from 3.010 to 2.990."
    assert result.shortfall(result.nearby) == 0


def test_the_worst_prior_is_described_and_has_a_floor_beside_it():
    result = stress(solve(case("small-algorithm1")))
    assert result.verdict == "If 5% of buyers may not fit the priors, revenue can fall by 7.8%, from 3.010 to 2.775."
    assert result.details[:2] == [
        "The worst prior that we found is “f” with 5% of buyers at a value of 2 instead of 5.",
        "A worse case may exist, but it is proved that revenue stays at 2.762 or more.",
    ]
    frame = result.to_frame()
    assert frame.loc["radius", "revenue"] == pytest.approx(result.guarantee - frame.loc["radius", "shortfall"])
    assert frame.loc["mixtures", "proved_floor"] == pytest.approx(frame.loc["mixtures", "revenue"], rel=1e-6)


@pytest.mark.parametrize("changes", [{}, {"model": "averse"}, {"model": "dominant", "objective": "share"}])
def test_one_click_covers_the_whole_radius_and_asks_for_no_other(changes):
    before = stress(solve(case("small-algorithm1").replace(**changes)), 0.1)
    remedy = remedies(before)[0]
    assert (remedy.scenario.radius, remedy.scenario.model, remedy.scenario.objective) == (0.1, "dominant", "revenue")
    assert "switches the" in remedy_note(before.scenario, remedy.scenario)
    solution = solve(remedy.scenario)
    after = stress(solution)
    assert remedies(after) == []
    assert after.verdict == "The guaranteed revenue of 2.535 is proved to hold if 10% of buyers may not fit the priors."


def test_a_guarantee_over_mixtures_holds_under_them():
    (remedy,) = remedies(stress(solve(case("small-algorithm1")), 0))
    after = stress(solve(remedy.scenario), 0)
    assert 2.99019 < after.guarantee < 2.99025
    assert "is proved to hold under mixtures of the priors" in after.verdict
    assert remedies(after) == []


@pytest.mark.parametrize("seed", range(30))
def test_findings_are_real_and_no_simple_guess_is_worse(seed):
    scenario = random_scenario(seed, most_values=4, model=("neutral", "dominant", "averse")[seed % 3])
    solution, radius = solve(scenario), (0.02, 0.1)[seed % 2]
    result, priors, slack = stress(solution, radius), scenario.probabilities, 1e-7 * scenario.scale
    for finding in (result.mixture, result.nearby):
        earned = enumerated_revenue(with_finding(scenario, finding), solution.mechanism)[-1]
        assert finding.revenue == pytest.approx(earned, abs=slack)
        assert go.Figure(finding_chart(result, finding).to_dict()).data
    assert go.Figure(stress_chart(result).to_dict()).data
    assert result.mixture.probabilities == pytest.approx(result.mixture.weights @ priors)
    assert abs(result.nearby.probabilities - result.nearby.weights @ priors).sum() / 2 <= radius + 1e-9

    def least(guesses):
        return solution.mechanism.revenue(np.array(guesses), scenario.seller_value).min() + 1e-4 * scenario.scale

    assert result.mixture.revenue <= least(np.random.default_rng(seed).dirichlet(np.ones(len(priors)), 300) @ priors)
    corners = np.eye(len(scenario.values))
    moves = itertools.product(priors, corners, corners)
    assert result.nearby.revenue <= least([f + min(radius, f @ out) * (into - out) for f, out, into in moves])
    if scenario.model == "dominant":
        assert result.always_truthful
    if result.lie:
        assert not verify(with_finding(scenario, result.lie.finding), solution.mechanism).passed


@pytest.mark.parametrize("scenario", [case("small-neutral-beats-dominant"), EXAMPLES["averse"].scenario])
def test_a_reason_to_lie_is_found_and_the_verifier_agrees(scenario):
    solution = solve(scenario)
    result = stress(solution)
    checked = verify(with_finding(scenario, result.lie.finding), solution.mechanism)
    assert result.lie.gain == pytest.approx(max(check.violation for check in checked.checks), abs=1e-7)
    assert result.details[-1].startswith("Honesty can fail")


@pytest.mark.parametrize("seed", range(24))
def test_wider_findings_are_real_and_no_member_is_under_the_floor(seed):
    scenario, radius = wider_scenario(seed), (0.03, 0.2)[seed % 2]
    solution, rng, slack = solve(scenario), np.random.default_rng(seed), 1e-7 * scenario.scale
    result, priors = stress(solution, radius), scenario.probabilities
    for finding in (result.mixture, result.nearby):
        alone = scenario.replace(priors=[finding.as_prior("Found")], radius=0, mixtures=False)
        assert finding.revenue == pytest.approx(played_out(alone, solution.mechanism)[0], abs=slack)
        assert finding.score == pytest.approx(verify(alone, solution.mechanism).guarantee.value, rel=1e-5, abs=slack)
        assert (finding.floor is None) == (scenario.objective != "revenue")
    assert abs(result.nearby.change(scenario)).sum() / 2 <= radius + 1e-9
    assert all(go.Figure(chart(result).to_dict()).data for chart in (stress_chart, finding_chart))
    if scenario.objective == "revenue":
        for k, prior in enumerate(priors):
            members = PriorRegion(np.eye(len(prior)), prior, radius).furthest(rng.normal(size=(60, len(prior))))
            earned = solution.mechanism.expected(scenario, members, scenario.turnout_of(k)).revenue
            assert earned.min() >= result.nearby.floor - slack


def test_only_a_proof_is_called_a_proof():
    assert "is proved to hold" in stress(solve(case("small-one-type"))).verdict
    result = stress(solve(case("small-one-type").replace(model="dominant", objective="regret")))
    assert result.verdict.startswith("A search found no case worse")
    assert "not a proof" in result.details[0]


@pytest.mark.parametrize("radius", [-0.1, 1.5, float("nan"), "5%", True])
def test_a_bad_radius_is_refused(radius):
    with pytest.raises(InputError, match="radius"):
        stress(solve(case("small-one-type")), radius)


def test_it_needs_a_solution():
    with pytest.raises(InputError, match="needs a Solution"):
        stress(case("small-one-type"))


def test_revenue_falls_with_doubt_as_the_textbook_says():
    """One buyer, uniform on [0, 1]: the price of 1/2 sells with chance 1/2 − r."""
    solution = solve(Scenario([0, 1], {"Uniform": [1, 0]}, 1, continuous=True, form="reserve"))
    assert worst_by_doubt(solution, [0, 0.1, 0.3]) == pytest.approx({0: 0.25, 0.1: 0.2, 0.3: 0.1})
    result = stress(solution, 0.17)
    assert (result.nearby.revenue, result.nearby.floor) == pytest.approx((0.165, 0.165))
    line = stress_chart(result).data[0]
    assert line.y == pytest.approx([(0.5 - radius) / 2 for radius in line.x]) and 0.17 in line.x


@pytest.mark.parametrize("changes", [{}, {"model": "dominant", "objective": "regret"}, {"continuous": True}])
def test_the_line_agrees_with_the_test_at_each_doubt(changes):
    solution = solve(case("small-algorithm1").replace(**changes))
    for radius, score in worst_by_doubt(solution, [0.02, 0.2]).items():
        assert score == pytest.approx(stress(solution, radius).nearby.score)
