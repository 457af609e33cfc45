"""Priors that are spread over each step: splitting, drawing, ironing and the ideal revenue."""

import numpy as np
import pytest

from robauction.problem import continuous, sets, virtual
from robauction.problem.market import Market, ideal_revenue
from robauction.problem.scenario import Scenario
from tests.continuous_markets import draw_values, random_market

UNIFORM = Scenario([0, 1], {"Uniform": [1, 0]}, continuous=True)


def finely_split(scenario, parts=150):
    grid = scenario.grid
    return continuous.split(scenario, np.unique(np.linspace(grid[:-1], grid[1:], parts + 1)))


def test_the_uniform_distribution_has_the_textbook_answers():
    assert ideal_revenue(UNIFORM) == pytest.approx([5 / 12], abs=1e-12)
    assert ideal_revenue(UNIFORM.replace(buyers=1)) == pytest.approx([1 / 4], abs=1e-12)
    assert ideal_revenue(UNIFORM.replace(buyers=500)) == pytest.approx([499 / 501], abs=1e-12)
    assert Market.of(UNIFORM).full_surplus == pytest.approx([2 / 3])
    assert continuous.thresholds(UNIFORM.replace(seller_value=0.2)) == pytest.approx([0.6])
    (curve,) = continuous.virtual_curves(UNIFORM)
    assert curve.ironed[:4] == pytest.approx(2 * curve.amounts[:4] - 1)


def test_a_uniform_tender_is_the_mirror_image():
    tender = Scenario([0, 1], {"Uniform": [0, 1]}, 2, "dominant", side="buy", outside_price=1, continuous=True)
    assert ideal_revenue(tender) == pytest.approx([5 / 12])
    assert continuous.thresholds(tender) == pytest.approx([0.5])


@pytest.mark.parametrize("seed", range(30))
def test_ever_finer_steps_approach_the_ideal_the_surplus_and_the_threshold(seed):
    scenario = random_market(seed)
    exact, fine = Market.of(scenario), Market.of(finely_split(scenario))
    assert (exact.ideal_revenue >= fine.ideal_revenue - 1e-9).all()
    assert exact.ideal_revenue == pytest.approx(fine.ideal_revenue, abs=2e-4 * scenario.scale)
    assert exact.full_surplus == pytest.approx(fine.full_surplus, abs=4e-3 * scenario.scale)
    places = virtual.thresholds(fine.values, fine.priors, fine.seller_value)
    amounts = np.append(finely_split(scenario).grid[:: scenario.sign], np.nan)[places]
    assert continuous.thresholds(scenario) == pytest.approx(amounts, abs=0.01 * scenario.scale, nan_ok=True)


@pytest.mark.parametrize("seed", range(6))
def test_ironed_virtual_values_never_fall_and_keep_the_mean_of_the_raw_ones(seed):
    scenario = random_market(seed, empty_steps=False)
    for row, curve in zip(
        scenario.probabilities[:, :: scenario.sign], continuous.virtual_curves(scenario), strict=True
    ):
        assert (np.diff(curve.ironed) > -1e-9).all()
        amounts, raw, ironed = (each.reshape(-1, 4)[:-1] for each in curve)
        chance = np.diff(amounts) / (amounts[:, 3:] - amounts[:, :1]) * row[:-1, None]
        raw_mean, ironed_mean = (
            (chance * (each[:, 1:] + each[:, :-1]) / 2).sum() + row[-1] * whole[-1]
            for each, whole in ((raw, curve.raw), (ironed, curve.ironed))
        )
        assert ironed_mean == pytest.approx(raw_mean, abs=1e-6 * scenario.scale)


@pytest.mark.parametrize("side", ["sell", "buy"])
def test_drawn_values_fall_in_each_split_step_as_often_as_it_says(side):
    values, row = np.array([10.0, 20, 50]), np.array([0.5, 0.3, 0.2])
    finer = continuous.round_amounts(values, 6)
    drawn = draw_values(values, row, side, np.random.default_rng(1), 100_000)
    seen = np.bincount(continuous.positions(finer, drawn, side), minlength=len(finer)) / len(drawn)
    assert seen == pytest.approx(continuous.spread(values, row, finer, side), abs=0.005)


def test_round_amounts_are_round_and_keep_the_listed_values():
    assert continuous.round_amounts(np.arange(100.0, 801, 100)).tolist() == list(range(100, 801, 25))
    assert continuous.round_amounts(np.array([0.13, 0.5]), 3).tolist() == [0.13, 0.2, 0.3, 0.4, 0.5]


def test_doubt_moves_the_very_top_of_a_prior_to_exactly_the_lowest_value():
    ready = continuous.cut_for_doubt(Market.of(UNIFORM), 0.1)
    assert ready.values == pytest.approx([0, 0, 0.9, 1], abs=1e-10)
    assert sets.lowered(ready.priors, 0.1)[0] == pytest.approx([0.1, 0.9, 0, 0], abs=1e-10)
