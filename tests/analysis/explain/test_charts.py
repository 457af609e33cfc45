import html
import re

import numpy as np
import plotly.graph_objects as go
import pytest

from robauction import Scenario, solve
from robauction.analysis.explain import charts, heatmaps
from robauction.charts.priors import best_reserves, priors_chart, virtual_values_chart
from robauction.priors.gallery import EXAMPLES
from tests.analysis.explain.markets import SELLING_WORDS, random_market

OF_A_SOLUTION = [
    heatmaps.allocation_chart,
    heatmaps.payment_chart,
    charts.revenue_chart,
    charts.wrong_prior_chart,
    charts.worst_member_chart,
    charts.interim_allocation_chart,
    charts.interim_payment_chart,
]


@pytest.mark.parametrize("seed", range(10))
def test_every_chart_is_valid_and_speaks_its_markets_words(seed):
    solution = solve(scenario := random_market(seed))
    for figure in (priors_chart(scenario), virtual_values_chart(scenario), *(of(solution) for of in OF_A_SOLUTION)):
        drawn = go.Figure(figure.to_dict()).to_json()
        assert scenario.side == "sell" or not re.search(SELLING_WORDS, drawn)


@pytest.mark.parametrize("name", ["guitar", "tender", "theorem4", "theorem5", "slots"])
def test_no_trusted_prior_is_drawn_as_beating_the_proved_optimum(name):
    solution = solve(scenario := EXAMPLES[name].scenario)
    robust, *trusting = np.array(charts.wrong_prior_chart(solution).data[-1].x)
    better = -1 if scenario.objective == "regret" else 1
    assert max(better * (each - robust) for each in trusting) <= 1e-6 * scenario.scale


def test_thresholds_are_named_in_a_legend_or_marked_with_the_papers_symbols():
    solution = solve(EXAMPLES["guitar"].scenario.replace(continuous=False))
    names = [line.name for line in heatmaps.allocation_chart(solution).layout.shapes if line.showlegend]
    assert names == ["Best reserve for “Local players”", "Best reserve for “Online crowd”"]
    marks = [line.label.text.strip() for line in heatmaps.payment_chart(solution, legend=False).layout.shapes]
    assert marks == ["x<sub>g</sub>", "x<sub>f</sub>"]


def test_a_tenders_threshold_is_the_highest_cost_worth_paying():
    # Buying at cost c adds 60 − c − (c − 10), which is not negative up to 35.
    tender = Scenario([10, 20, 30, 40, 50], {"f": [1] * 5}, model="dominant", side="buy", outside_price=60)
    assert [each.amount for each in best_reserves(tender)] == [30]
    assert best_reserves(tender.replace(outside_price=5)) == []


def test_facts_without_priors_have_no_threshold_to_explain():
    assert "dashed line" not in heatmaps.reading_note(EXAMPLES["facts"].scenario.replace(continuous=False))


def test_a_large_price_heatmap_still_has_numbers_and_they_are_its_prices():
    solution = solve(Scenario(range(10, 330, 10), {"f": np.ones(32)}, 6, unit="$"))
    cells, numbers = heatmaps.payment_chart(solution).data
    assert 20 < len(numbers.text) < 100
    for x, y, text in zip(numbers.x, numbers.y, numbers.text, strict=True):
        shown = cells.z[cells.y.index(y)][cells.x.index(x)]
        assert float(text.removeprefix("&#36;")) == pytest.approx(shown, abs=0.5)


def test_a_thin_markets_heatmap_shows_what_a_lone_bidder_gets():
    solution = solve(EXAMPLES["thin"].scenario.replace(continuous=False))
    cells = heatmaps.allocation_chart(solution).data[0]
    alone = solution.mechanism.outcomes([[own, -1, -1, -1] for own in range(8)]).allocation[:, 0]
    assert cells.x[0] == "none" and cells.z[:, 0] == pytest.approx(alone)


def test_prices_in_money_have_two_decimals_or_none():
    solution = solve(Scenario([4.5, 46.1], {"Sure": [1, 0]}, buyers=2, model="dominant", unit="$"))
    cells = heatmaps.payment_chart(solution).data[0].text
    assert {"$4.50", "$46"} <= {html.unescape(cell) for row in cells for cell in row}


@pytest.mark.parametrize("count", [12, 32, 100])
def test_no_dashed_line_crosses_a_number(count):
    rng = np.random.default_rng(count)
    priors = {name: rng.dirichlet(np.ones(count)) for name in "ABC"}
    figure = heatmaps.allocation_chart(solve(Scenario(range(1, count + 1), priors, 2, "dominant"), "lottery"), 290)
    cells, numbers = figure.data
    pixels_a_row = 220 / np.ptp(figure.layout.yaxis.range)
    rows = np.array([cells.y.index(row) for row in numbers.y])
    assert min(np.abs(rows - line.y0).min() for line in figure.layout.shapes) * pixels_a_row >= 6
