"""Compare in wider markets, over sets of priors, by other aims, and on real amounts."""

import re

import numpy as np
import plotly.graph_objects as go
import pytest

from robauction import Scenario, solve
from robauction.analysis.amounts import direction
from robauction.analysis.compare import aim_words, frontier_words, tables, words
from robauction.analysis.compare import frontier as frontiers
from robauction.analysis.compare.aim_chart import aims_chart
from robauction.analysis.compare.aims import compare_aims
from robauction.analysis.compare.charts import charted_rows, comparison_chart, comparison_note, gains_chart
from robauction.analysis.compare.comparison import compare
from robauction.analysis.compare.frontier import frontier
from robauction.analysis.compare.frontier_chart import frontier_chart
from robauction.analysis.stress.charts import finding_chart, stress_chart
from robauction.analysis.stress.findings import stress
from robauction.errors import InputError
from robauction.priors.gallery import EXAMPLES
from robauction.problem.scenario import Source
from robauction.problem.sets import shaded
from robauction.what_if import words as sweep_words
from robauction.what_if.charts import lead_chart, sweep_chart
from robauction.what_if.sweeps import sweep
from tests.analysis.compare.markets import uniform_price, wider_scenario
from tests.support import case, first_principles_optimum


def score_by_hand(scenario, reserve, ideals):
    """With mixtures it is only an upper bound, from the listed priors."""
    revenue = uniform_price(scenario, reserve, shaded(scenario))
    if scenario.objective == "regret":
        return (ideals - revenue).max()
    if scenario.objective == "share":
        return np.where(ideals > 1e-12 * scenario.scale, revenue / np.maximum(ideals, 1e-300), 1).min()
    return revenue.min()


@pytest.mark.parametrize("seed", range(40))
def test_rivals_are_judged_like_the_robust_auction(seed):
    scenario = wider_scenario(seed)
    today = 0.45 * scenario.scale
    comparison, sign = compare(solve(scenario), today), direction(scenario)
    slack = 5e-6 * (1 if scenario.objective == "share" else scenario.scale)
    assert comparison["today"].revenue == pytest.approx(
        uniform_price(scenario, today, scenario.probabilities), abs=1e-9 * scenario.scale
    )
    reserves = [*scenario.values, *np.linspace(0, 1.4 * scenario.scale, 8)]
    best = max(sign * score_by_hand(scenario, reserve, comparison.ceilings) for reserve in reserves)
    if scenario.mixtures:
        assert sign * comparison["best reserve"].score <= best + slack
    else:
        assert sign * comparison["best reserve"].score == pytest.approx(best, abs=slack)
    closeness = slack + 1e-4 * comparison.size * scenario.mixtures
    assert all(sign * each.score <= sign * comparison["robust"].score + closeness for each in comparison.entries)
    assert sum(gain.amount for gain in comparison.gains) == pytest.approx(comparison.gain, abs=slack)
    assert all(go.Figure(chart(comparison).to_dict()).data for chart in (comparison_chart, gains_chart))


def test_the_best_reserve_for_mixtures_is_best_over_a_fine_mesh_of_them():
    scenario = EXAMPLES["guitar"].scenario.replace(continuous=False, mixtures=True, buyers=3)
    mesh = np.linspace([0, 1], [1, 0], 201) @ scenario.probabilities
    best = max(uniform_price(scenario, reserve, mesh).min() for reserve in scenario.values)
    assert compare(solve(scenario))["best reserve"].score == pytest.approx(best, rel=1e-4)


@pytest.mark.parametrize("seed", range(0, 40, 3))
@pytest.mark.parametrize("largest_table", [0, 10_000])
def test_the_frontier_runs_from_the_robust_auction_past_every_rival(seed, largest_table, monkeypatch):
    monkeypatch.setattr(frontiers, "LARGEST_TABLE_SEARCH", largest_table)
    scenario = wider_scenario(seed)
    solution, sign = solve(scenario), direction(scenario)
    found, entries = frontier(solution), compare(solution).entries
    assert found.complete
    assert (np.diff(found.points, axis=0) * [sign, -1] > 0).all()
    assert sign * found.points[-1, 0] <= sign * solution.objective_bound + 1e-5 * max(scenario.scale, 1)
    assert found.points[0, 1] >= max(entry.revenue.mean() for entry in entries) - 1e-4 * scenario.scale
    assert go.Figure(frontier_chart(found, entries).to_dict()).data


def test_each_aim_is_served_best_by_its_own_auction():
    scenario = EXAMPLES["guitar"].scenario.replace(continuous=False)
    aims = compare_aims(solve(scenario))
    alone = [first_principles_optimum(scenario.replace(priors=[prior])) for prior in scenario.priors]
    assert aims.ideals == pytest.approx(alone)
    assert aims.tied() == [["revenue"], ["regret"], ["share"]]
    for measure, best in {"revenue": max, "regret": min, "share": max}.items():
        assert best(aims.solutions, key=lambda aim: aims.score(aim, measure)) == measure
        assert aims.score(measure, measure) == pytest.approx(aims.solutions[measure].objective_value)


@pytest.mark.parametrize(
    ("changes", "said"),
    [({"model": "averse"}, "always truthful"), ({"model": "dominant", "radius": 0.1}, "only the listed priors count")],
)
def test_aims_use_the_nearest_sound_scenario_and_say_so(changes, said):
    aims = compare_aims(solve(case("small-algorithm1").replace(**changes)))
    assert aims.judged == case("small-algorithm1").replace(model="dominant")
    assert said in " ".join(aim_words.details(aims))


def test_rows_that_tie_are_merged():
    solution = solve(EXAMPLES["theorem3"].scenario)
    assert [len(row) for row in charted_rows(compare(solution))] == [4, 1, 1, 1]
    assert len(tables.table(compare(solution))[1]) == 4
    assert [row[0] for row in aim_words.table(compare_aims(solution))[1]] == ["Any of the three aims"]


@pytest.mark.parametrize("side", [{}, {"side": "buy", "outside_price": 6}])
def test_real_amounts_gain_nothing_from_the_grid(side):
    scenario = EXAMPLES["theorem3"].scenario.replace(model="dominant", **side)
    assert compare(solve(scenario)).gain_from("grid") > 0.05
    real = compare(solve(scenario.replace(source=Source("bids.csv", todays_reserve="each auction's opening bid"))))
    assert real.gain == 0
    assert real.verdict.startswith("In the model")
    assert real.baseline.kind == "best reserve"
    assert "was each auction's opening bid. No single amount" in real.reserve_note
    assert "no reserve" not in [entry.kind for entry in real.entries]
    assert "Grid" not in comparison_chart(real).to_json()
    today = compare(solve(real.scenario), 1)
    assert today.gain == pytest.approx(today.gain_from("reserve"))


def everything_said(scenario):
    """Every sentence, table and chart of both pages."""
    solution = solve(scenario)
    comparison, aims, tested, found = (ask(solution) for ask in (compare, compare_aims, stress, frontier))
    said = [comparison.verdict, *comparison.details, comparison.reserve_note or "", comparison_note(comparison)]
    said += [*words.meanings(comparison).values(), tables.table_note(comparison)]
    said += [
        str(tables.table(comparison)),
        str(aim_words.table(aims)),
        aim_words.verdict(aims),
        *aim_words.details(aims),
    ]
    said += [frontier_words.verdict(found), *frontier_words.details(found), tested.verdict, *tested.details]
    charts = [comparison_chart(comparison), gains_chart(comparison), aims_chart(aims), stress_chart(tested)]
    charts += [frontier_chart(found, comparison.entries), finding_chart(tested)]
    for over in ("buyers", "seller_value", "prior", "doubt"):
        swept = sweep(solution, over, [1, 2] if over == "buyers" else [0, 0.5])
        said += [swept.verdict, *swept.details, sweep_words.note(swept), str(sweep_words.table(swept))]
        charts += [sweep_chart(swept), lead_chart(swept)]
    return " ".join(filter(None, said)), " ".join(go.Figure(chart.to_dict()).to_json() for chart in charts)


@pytest.mark.parametrize("changes", [{"radius": 0.1}, {"objective": "share", "quantity": 2, "buyers": 3}])
def test_a_tender_never_speaks_of_selling(changes):
    priors = {"Busy": [1, 2, 5], "Idle": [4, 1, 2]}
    tender = Scenario([10, 20, 40], priors, 2, "dominant", side="buy", outside_price=45, todays_reserve=30)
    sentences, charts = everything_said(tender.replace(**changes))
    charts = charts.replace('"reserve"]', "")  # the key of a form, which is never shown
    selling = r"\b(buyers?|values?|revenues?|reserves?|earn\w*|sales?|sell\w*|sold|highest)\b"
    assert re.findall(selling, sentences + charts, re.IGNORECASE) == []


@pytest.mark.parametrize("name", ["algorithm1", "tender"])
def test_no_figure_is_fussy(name):
    sentences, _ = everything_said(EXAMPLES[name].scenario)
    assert re.findall(r"ε|[<>]\d|0\.00\d+ \(|0\.0\d+%|\bnan\b|\.\.| {2}", sentences) == []


def test_the_frame_has_a_row_an_auction():
    comparison = compare(solve(case("small-algorithm1")))
    frame = comparison.to_frame()
    assert frame.loc["Second-price, best reserve (4)", "worst_case_revenue"] == pytest.approx(2.8525)
    assert frame.loc["Made for “f”", "revenue: f"] == pytest.approx(3.1)
    assert len(frame) == len(comparison.entries)


def test_names_stay_text_in_a_notebook():
    solution = solve(Scenario([1, 2], {"<script>": [1, 1], "b": [1, 3]}))
    for result in (compare(solution), stress(solution)):
        assert "&lt;script&gt;" in result._repr_html_()
        assert "<script>" not in result._repr_html_()


def test_bad_arguments_are_refused():
    with pytest.raises(InputError, match="needs a Solution"):
        compare(case("small-one-type"))
    with pytest.raises(InputError, match="todays_reserve"):
        compare(solve(case("small-one-type")), "3")
    with pytest.raises(InputError, match="view"):
        frontier(solve(case("small-one-type")), "sideways")


@pytest.mark.parametrize("ceiling", [1e15, 1e20])
def test_a_ceiling_that_is_never_paid_changes_nothing(ceiling):
    tender = Scenario([100.1, 110.3, 120.7], {"a": [1, 1, 1]}, 2, "dominant", side="buy", outside_price=130.1)
    assert compare(solve(tender), ceiling).baseline.score == pytest.approx(130.1 - (100.1 + 3 * 110.3 + 5 * 120.7) / 9)
