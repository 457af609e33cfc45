"""The data behind Design's four charts, against the auctions that they picture."""

import json
import re

import numpy as np
import pytest

from robauction import Scenario, solve
from robauction.analysis.explain.board import winners
from robauction.analysis.explain.board.kinds import view_of
from robauction.analysis.explain.board.shapes import as_json
from robauction.analysis.explain.interim import interim_rule
from robauction.priors.gallery import EXAMPLES, OPENING, PAPER_EXAMPLE
from robauction.rules.running import run_rule
from tests.analysis.explain.markets import random_market

UNIFORM = Scenario([0, 1], {"Uniform": [1, 0]}, model="dominant", continuous=True, form="reserve")


def is_inside(x, y, corners):
    sides = zip(corners, [corners[-1], *corners], strict=False)
    return sum((y1 > y) != (y2 > y) and x < x1 + (x2 - x1) * (y - y1) / (y2 - y1) for (x1, y1), (x2, y2) in sides) % 2


@pytest.mark.parametrize("side", ["sell", "buy"])
@pytest.mark.parametrize("seed", range(6))
def test_every_pair_of_bids_lies_in_one_area_whose_label_is_what_the_rule_does(seed, side):
    rng = np.random.default_rng(seed)
    priors = OPENING.probabilities * rng.uniform(0.6, 1.4, OPENING.probabilities.shape)
    scenario = OPENING.replace(priors=dict(zip("fg", priors, strict=True)), continuous=bool(seed % 2))
    if side == "buy":
        scenario = scenario.replace(side="buy", outside_price=900, priors=dict(zip("fg", priors[:, ::-1], strict=True)))
    solution = solve(scenario)
    chart = winners.heatmap(solution)
    bids = rng.uniform(*chart.x_range, (200, 2))
    for (own, rival), chances, prices in zip(bids, *run_rule(solution.rule, bids), strict=True):
        (area,) = (each for each in chart.areas if is_inside(own, rival, each.corners))
        unsold = "No sale" if side == "sell" else "No purchase"
        assert area.label[0] == {1: "Wins", 0.5: "Random draw", 0: "A rival wins" if chances[1] else unsold}[chances[0]]
        if chances[0]:
            amount = re.search(r"[\d.]+", area.label[1])
            assert (float(amount[0]) if amount else rival) == pytest.approx(prices[0])


def test_a_tables_cells_are_its_chances_with_the_own_bid_across():
    solution = solve(PAPER_EXAMPLE)
    (layer,) = winners.heatmap(solution).cells.layers
    pairs = [[own, rival] for own in range(5) for rival in range(5)]
    assert layer.chances.ravel() == pytest.approx(solution.mechanism.outcomes(pairs).allocation[:, 0], abs=1e-4)


def test_a_uniform_prior_has_the_textbook_virtual_values_and_threshold():
    charts = view_of(UNIFORM).market(UNIFORM, None)
    (line,), (threshold,) = charts.virtual.lines, charts.thresholds
    drawn = np.isfinite(line.y)
    assert line.y[drawn] == pytest.approx(2 * line.x[drawn] - 1) and threshold.at == 0.5
    assert [point.label for point in charts.points] == ["from 0 to 1", "at 1"]


def test_the_interim_rule_of_a_reserve_is_that_of_real_values():
    bids, (allocation,), (payment,) = interim_rule(solve(UNIFORM))
    assert allocation == pytest.approx(np.where(bids >= 0.5, bids, 0), abs=0.004)
    assert payment == pytest.approx(np.where(bids >= 0.5, bids**2 / 2 + 1 / 8, 0), abs=0.004)


def test_a_threshold_just_short_of_a_fact_is_given_as_the_facts_amount():
    scenario = EXAMPLES["facts"].scenario.replace(form="reserve")
    (threshold,) = view_of(scenario).market(scenario, solve(scenario)).thresholds
    assert threshold.label == "€8,000"


def test_the_stricter_of_two_thresholds_is_x_f_on_either_side():
    def named(scenario):
        return [(each.at, *each.subscripts) for each in view_of(scenario).market(scenario, None).thresholds]

    assert named(PAPER_EXAMPLE) == [(3, "g"), (4, "f")]
    mirrored = dict(zip("ab", PAPER_EXAMPLE.probabilities[:, ::-1], strict=True))
    assert named(Scenario(range(1, 6), mirrored, model="dominant", side="buy", outside_price=6)) == [(2, "f"), (3, "g")]


@pytest.mark.parametrize("given", [*range(8), *EXAMPLES])
def test_the_charts_are_plain_json_and_no_bar_is_under_the_guarantee(given):
    scenario = (EXAMPLES[given].scenario if given in EXAMPLES else random_market(given)).replace(form="simple")
    solution, view = solve(scenario), view_of(scenario)
    outcome = view.outcome(solution)
    json.dumps([as_json(view.market(scenario, solution)), as_json(outcome)], allow_nan=False)
    if not scenario.facts:
        assert min(bar.amount for bar in outcome.revenue.bars) >= solution.worst_case_revenue - 1e-9 * scenario.scale
