import itertools

import numpy as np
import plotly.graph_objects as go
import pytest

from robauction import solve
from robauction.analysis.stress.charts import finding_chart, stress_chart
from robauction.analysis.stress.findings import stress_test
from robauction.analysis.stress.words import repair_verdict
from robauction.errors import InputError
from robauction.mechanisms.verification import verify
from robauction.priors.editing import with_prior_added
from robauction.priors.gallery import EXAMPLES
from tests.support import case, enumerated_revenue, random_scenario


def with_finding(scenario, finding):
    return with_prior_added(scenario, finding.as_prior("Found"))


def test_a_mixture_earns_less_than_the_guarantee():
    result = stress_test(solve(case("small-algorithm1")), epsilon=0)
    assert result.worst is result.mixture
    assert 2.98 < result.mixture.revenue <= 2.989784
    assert "not a proof" in result.verdict
    assert "from 3.0104 to 2.9898" in result.verdict
    assert result.shortfall(result.nearby) == 0


def test_adding_the_worst_prior_moves_the_guarantee_and_covers_it():
    scenario = case("small-algorithm1")
    result = stress_test(solve(scenario))
    assert result.worst.description == "“f” with 5% of its probability moved from 5 to 2"
    after = solve(with_finding(scenario, result.worst))
    assert result.worst.revenue < after.worst_case_revenue < result.guarantee
    assert "moved from 3.0104 to 2.8575" in repair_verdict(result, result.worst, after)


@pytest.mark.parametrize("seed", range(30))
def test_findings_are_real_and_no_simple_guess_is_worse(seed):
    scenario = random_scenario(seed, most_values=4, model=("neutral", "dominant", "averse")[seed % 3])
    solution, epsilon = solve(scenario), (0.02, 0.1)[seed % 2]
    result, priors, slack = stress_test(solution, epsilon), scenario.probabilities, 1e-7 * scenario.scale
    for finding in (result.mixture, result.nearby):
        earned = enumerated_revenue(with_finding(scenario, finding), solution.mechanism)[-1]
        assert finding.revenue == pytest.approx(earned, abs=slack)
        assert go.Figure(finding_chart(result, finding).to_dict()).data
    assert go.Figure(stress_chart(result).to_dict()).data
    assert result.mixture.probabilities == pytest.approx(result.mixture.weights @ priors)
    assert abs(result.nearby.probabilities - result.nearby.weights @ priors).sum() / 2 <= epsilon + 1e-9

    def least(guesses):
        return solution.mechanism.revenue(np.array(guesses), scenario.seller_value).min() + 1e-4 * scenario.scale

    assert result.mixture.revenue <= least(np.random.default_rng(seed).dirichlet(np.ones(len(priors)), 300) @ priors)
    corners = np.eye(len(scenario.values))
    moves = itertools.product(priors, corners, corners)
    assert result.nearby.revenue <= least([f + min(epsilon, f @ out) * (into - out) for f, out, into in moves])
    if scenario.model == "dominant":
        assert result.always_truthful
    if result.lie:
        assert not verify(with_finding(scenario, result.lie.finding), solution.mechanism).passed


@pytest.mark.parametrize("scenario", [case("small-neutral-beats-dominant"), EXAMPLES["averse"].scenario])
def test_a_reason_to_lie_is_found_and_the_verifier_agrees(scenario):
    solution = solve(scenario)
    result = stress_test(solution)
    checked = verify(with_finding(scenario, result.lie.finding), solution.mechanism)
    assert result.lie.gain == pytest.approx(max(check.violation for check in checked.checks), abs=1e-7)
    assert "a reason not to bid honestly" in result.verdict


def test_finding_nothing_is_not_called_a_proof():
    result = stress_test(solve(case("small-one-type")))
    assert result.verdict.startswith("A search (not a proof) found no unlisted prior")


@pytest.mark.parametrize("epsilon", [-0.1, 1.5, float("nan")])
def test_a_bad_epsilon_is_refused(epsilon):
    with pytest.raises(InputError, match="ε"):
        stress_test(solve(case("small-one-type")), epsilon)
