import plotly.graph_objects as go
import pytest

from robauction import solve
from robauction.analysis.compare import sweeps
from robauction.analysis.compare.sweep_charts import guarantees_chart, lead_chart
from robauction.analysis.compare.sweep_words import details, verdict
from robauction.analysis.compare.sweeps import spread_out, sweep_ambiguity, sweep_buyers
from tests.support import case, first_principles_optimum


@pytest.fixture(autouse=True)
def no_hurry(monkeypatch):
    monkeypatch.setattr(sweeps, "SECONDS_PER_SOLVE", 120)


def test_each_number_of_buyers_gets_its_own_optimum():
    scenario, reports = case("small-algorithm1"), []
    sweep = sweep_buyers(solve(scenario), on_progress=reports.append)
    for step in sweep.steps[:3]:
        assert step.robust == pytest.approx(first_principles_optimum(scenario.replace(buyers=step.setting)))
    assert sweep.steps[1][:4] == pytest.approx((2, 3.010385, 2.8525, 2.92), abs=1e-6)
    assert all(step.robust + 1e-6 >= step.grid_prices >= step.second_price - 1e-9 for step in sweep.steps)
    assert [len(report.partial.steps) for report in reports] == list(range(1, len(sweep.steps) + 1))
    assert verdict(reports[0].partial).startswith("The guarantee is 1.8857 with 1 buyer;")


def test_ambiguity_runs_from_the_average_prior_through_the_listed_ones():
    scenario = case("small-algorithm1")
    sweep = sweep_ambiguity(solve(scenario))
    steps = {step.setting: step for step in sweep.steps}
    average = scenario.replace(priors={"average": scenario.probabilities.mean(axis=0)})
    assert steps[0].robust == pytest.approx(first_principles_optimum(average))
    assert steps[0].myerson_average == pytest.approx(steps[0].robust)
    assert steps[1].robust == pytest.approx(3.010385, abs=1e-6)
    assert spread_out(scenario, 0.5).probabilities[0] == pytest.approx([0.75, 0.25] @ scenario.probabilities)
    for chart in (guarantees_chart, lead_chart):
        assert go.Figure(chart(sweep).to_dict()).data


def test_spreading_never_makes_a_probability_negative():
    spread = spread_out(case("small-empty-bins"), 1.5)
    assert spread.probabilities.min() == 0
    assert spread.notes == ()


def test_a_lone_prior_gets_invented_neighbours():
    sweep = sweep_ambiguity(solve(case("small-ironing")))
    assert len(sweep.scenario.priors) == 5
    assert "invented priors" in details(sweep)[-1]


def test_a_nil_gain_is_called_nil():
    assert "nil throughout" in verdict(sweep_buyers(solve(case("small-one-type"))))


def test_a_step_that_is_not_proved_is_marked(monkeypatch):
    monkeypatch.setattr(sweeps, "solve", lambda scenario, **options: solve(scenario, "lottery", **options))
    sweep = sweep_buyers(solve(case("small-algorithm1")))
    assert [step.proved for step in sweep.steps[1:3]] == [True, False]
    assert "not proved optimal" in details(sweep)[-1]
    assert guarantees_chart(sweep).data[-1].marker.symbol[2] == "circle-open"
