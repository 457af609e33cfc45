"""Comparisons, sweeps and stress tests with requirements, facts, groups and a user's own constraints."""

import numpy as np
import plotly.graph_objects as go
import pytest

import robauction
from robauction import InputError, Scenario, compare, plot, solve, stress, sweep
from robauction.analysis.compare import tables
from robauction.analysis.compare.charts import charted_rows
from robauction.analysis.compare.frontier import frontier
from robauction.analysis.stress.remedies import remedies
from robauction.solvers.simple import simple_solution
from tests.analysis.compare.markets import FACTS, GROUPS
from tests.support import case

UNIFORM = Scenario([0, 1], {"Uniform": [1, 0]}, 2, "dominant", continuous=True, form="reserve")
CHARTS = [
    "priors",
    "virtual_values",
    "rule",
    "allocation",
    "payments",
    "revenue",
    "wrong_prior",
    "fears",
    "worst_prior",
]
LISTED = case("small-algorithm1").replace(model="dominant")


def test_a_rival_that_sells_too_seldom_is_marked():
    """A reserve r sells with chance 1 − r², and earns 1/3 + r² − 4r³/3. A posted price r earns r(1 − r²)."""
    comparison = compare(simple_solution(UNIFORM.replace(requirements={"sale_chance": 0.91})), todays_reserve=0.5)
    assert {entry.kind: entry.breaks for entry in comparison.entries if entry.breaks} == {
        "today": ("sale_chance",),
        "myerson": ("sale_chance",),
    }
    assert comparison.gain == pytest.approx(1 / 3 + 0.09 - 0.036 - 5 / 12)
    assert comparison["posted"].score == pytest.approx(0.3 * 0.91)
    assert "less than today's" in comparison.verdict and "breaks your requirement" in comparison.details[1]
    assert comparison.to_frame()["breaks"].tolist()[:2] == ["", "sale_chance"]
    assert "Breaks your requirement" in plot.comparison(comparison).to_json()
    assert {row[-1] for row in tables.table(comparison)[1]} == {"Yes", "No"}


def test_no_second_price_auction_keeps_a_budget():
    comparison = compare(solve(LISTED.replace(requirements={"budget": 3, "highest_wins": False})))
    assert comparison.baseline.breaks == ("budget",)
    assert comparison.baseline.score == pytest.approx(2.8525)
    assert (comparison["posted"].at, comparison["posted"].breaks) == (3, ())
    assert all(len({entry.breaks for entry in row}) == 1 for row in charted_rows(comparison))
    assert sum(gain.amount for gain in comparison.gains) == comparison.gain


def test_a_sweep_over_a_requirement_leaves_gaps_where_it_cannot_be_met():
    frame = sweep(UNIFORM, "sale_chance", [0, 0.75, 0.91, 1]).to_frame()
    assert frame["best_reserve"].tolist() == pytest.approx([0.5, 0.5, 0.3, 0])
    assert frame["reserve"].tolist() == pytest.approx([5 / 12, 5 / 12, 1 / 3 + 0.054, 1 / 3])
    found = sweep(LISTED, "budget", [1, 3, 5])
    assert found.to_frame()["reserve"].isna().tolist() == [True, True, False]
    assert found.to_frame()["any"].tolist()[::2] == pytest.approx([1, solve(LISTED).objective_value])
    assert "cannot meet" in " ".join(found.details) and plot.sweep(found).data
    impossible = sweep(LISTED.replace(requirements={"highest_wins": True, "sale_chance": 1}), "budget", [0.5])
    assert "No auction" in impossible.verdict and plot.sweep(impossible).data


def test_the_frontier_keeps_the_requirements():
    required = LISTED.replace(requirements={"sale_chance": 1})
    free, kept = frontier(solve(LISTED)), frontier(solve(required))
    assert kept.complete and kept.points[-1, 0] == pytest.approx(solve(required).objective_value)
    assert kept.points[0, 1] < free.points[0, 1] - 0.1


def test_the_frontier_on_continuous_values_stays_under_the_true_optimum():
    found = frontier(solve(UNIFORM.replace(form="any")))
    assert found.complete and found.points.max() == pytest.approx(5 / 12)


def test_a_stress_test_never_offers_to_drop_a_requirement():
    result = stress(simple_solution(UNIFORM.replace(requirements={"sale_chance": 0.91})), 0.1)
    assert result.breaks(result.nearby) and remedies(result) == []
    assert "the 10% of buyers with the highest values would pay only 0" in result.details[0]
    assert "miss your requirement" in result.details[2] and "84%" in result.details[2]  # 1 − (0.3 + 0.1)²


@pytest.mark.parametrize("priors", [{}, {"Listed": [1, 3, 3, 1]}])
def test_facts_are_compared_over_every_prior_that_meets_them(priors):
    scenario = FACTS.replace(priors=priors)
    solution = solve(scenario)
    comparison = compare(solution)
    assert (comparison["robust"].score, comparison.baseline.score) == pytest.approx((80, 76))
    # Under the lowest prior, both buyers reach 100 with chance 1/4, and 200 with chance 1/100.
    assert comparison["no reserve"].score == pytest.approx(40 + 60 / 4 + 100 / 100)
    assert ("mean_revenue" in comparison.to_frame()) == bool(priors) and "<table" in comparison._repr_html_()
    assert all(go.Figure(draw(comparison)).data for draw in (plot.comparison, plot.gains))
    assert sweep(scenario, "buyers", [1, 2]).to_frame()["reserve"].tolist() == pytest.approx([50, 76])
    for refused in (stress, plot.frontier, plot.objectives, plot.doubt):
        with pytest.raises(InputError, match="facts"):
            refused(solution)


def test_groups_are_compared_with_one_reserve_for_all():
    solution = simple_solution(GROUPS)
    comparison = compare(solution)
    assert comparison["robust"].score == pytest.approx(31 / 48)
    assert comparison["no reserve"].score == pytest.approx(5 / 12)  # the mean of the lower value
    assert "each group" in comparison.details[1] and "earns the same" not in comparison.details[-1]
    found = sweep(solution, "buyers", [1, 2], group="Strong")
    assert found.scenario_at(2).group_sizes == (1, 2)
    assert found.to_frame().loc[1, ["threshold: Weak, Uniform", "threshold: Strong, Uniform"]].tolist() == [0.5, 1]
    assert plot.sweep(found).data and plot.comparison(comparison).data
    for refused in (stress, plot.frontier, plot.doubt):
        with pytest.raises(InputError, match="groups"):
            refused(solution)


def test_a_prior_with_groups_moves_group_by_group():
    priors = {"A": {"Weak": [1, 0, 0], "Strong": [0, 1, 0]}, "B": {"Weak": [0, 1, 0], "Strong": [0, 0, 1]}}
    moved = sweep(GROUPS.replace(priors=priors, continuous=False), "prior", [0.5]).scenario_at(0.5)
    assert moved.group_probabilities[0] == pytest.approx(np.array([[0.5, 0.5, 0], [0, 0.5, 0.5]]))


@pytest.mark.parametrize(
    "scenario",
    [
        UNIFORM,
        FACTS,
        FACTS.replace(form="simple", continuous=True, priors={"Listed": [1, 3, 3, 1]}),
        GROUPS,
        GROUPS.replace(form="any", continuous=False),
    ],
)
def test_every_chart_of_a_solution_is_drawn_or_names_the_reason_why_not(scenario):
    solution, refusals = solve(scenario), {}
    for name in CHARTS:
        try:
            assert getattr(plot, name)(solution).data
        except InputError as refusal:
            refusals[name] = str(refusal)
    if solution.rule is None:
        assert "not a simple rule" in refusals.pop("rule")
    assert all(scenario.groups and "group" in refusal for refusal in refusals.values())


def test_one_groups_priors_are_drawn_by_name():
    figure, alone = plot.priors(GROUPS, "Strong"), Scenario([0, 1, 2], {"Uniform": [1, 1, 0]}, continuous=True)
    assert figure.data == plot.priors(alone).data and "Strong" in figure.layout.title.text
    with pytest.raises(InputError, match="no groups"):
        plot.priors(UNIFORM, "Strong")


@pytest.fixture(scope="module")
def constrained():
    """The lowest four values never win, which leaves a posted price of 5."""
    program = robauction.program(LISTED)
    return program.subject_to(program.allocation[:4] == 0).solution()


def test_added_constraints_are_never_shown_as_the_optimum(constrained):
    comparison = compare(constrained)
    assert comparison.gain == pytest.approx(5 * (1 - 0.8**2) - 2.8525)
    assert "added constraints" in comparison.verdict and "added constraints" in comparison["robust"].name
    assert "added constraints" in plot.frontier(constrained).data[-1].text
    assert stress(constrained).guarantee == constrained.objective_value


@pytest.mark.parametrize("draw", [plot.buyers, plot.doubt, plot.objectives, plot.frontier])
def test_whatever_solves_again_says_that_added_constraints_are_left_out(constrained, draw):
    assert "without the constraints" in draw(constrained).layout.title.text


def test_a_sweep_does_not_mix_a_constrained_auction_with_free_ones(constrained):
    found = sweep(constrained, "buyers", [2])
    assert found.line("any")[2].guarantee == pytest.approx(solve(LISTED).objective_value)
    assert "without the constraints" in found.details[-1]
