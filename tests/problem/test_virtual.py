import itertools

import numpy as np
import pytest
from scipy.optimize import isotonic_regression

from robauction.problem import virtual
from tests.support import case, random_scenario


def test_uniform_virtual_values_are_the_textbook_ones():
    values, uniform = np.arange(1.0, 6), np.full((1, 5), 0.2)
    assert virtual.virtual_values(values, uniform)[0] == pytest.approx(2 * values - 5)
    assert virtual.thresholds(values, uniform).tolist() == [2]
    assert virtual.thresholds(values, uniform, seller_value=3).tolist() == [3]  # a zero virtual value sells
    assert virtual.thresholds(values, uniform, seller_value=6).tolist() == [5]


def test_ironing_pools_the_dip():
    scenario = case("small-ironing")
    assert virtual.virtual_values(scenario.grid, scenario.probabilities)[0] == pytest.approx([1, -1, 5])
    assert virtual.ironed_virtual_values(scenario.grid, scenario.probabilities)[0] == pytest.approx([0.5, 0.5, 5])


@pytest.mark.parametrize("seed", range(20))
def test_ironing_is_weighted_isotonic_regression(seed):
    rng = np.random.default_rng(seed)
    values, prior = np.cumsum(rng.uniform(0.1, 3, 12)), rng.dirichlet(np.ones(12), 1)
    expected = isotonic_regression(virtual.virtual_values(values, prior)[0], weights=prior[0]).x
    assert virtual.ironed_virtual_values(values, prior)[0] == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(40))
def test_the_threshold_is_a_best_posted_price(seed):
    scenario = random_scenario(seed, most_values=9)
    thresholds = virtual.thresholds(scenario.grid, scenario.probabilities, scenario.seller_value)
    for prior, threshold in zip(scenario.probabilities, thresholds, strict=True):
        profits = [(value - scenario.seller_value) * prior[i:].sum() for i, value in enumerate(scenario.values)] + [0]
        assert profits[threshold] == pytest.approx(max(profits), abs=1e-9 * scenario.scale)


def test_full_surplus_is_the_expected_gain_from_trade():
    values, prior = np.array([1.0, 2, 5]), np.array([0.5, 0.3, 0.2])
    gains = [prior[list(t)].prod() * max(values[max(t)] - 1.5, 0) for t in itertools.product(range(3), repeat=3)]
    assert virtual.full_surplus(values, prior[None], 3, 1.5) == pytest.approx([sum(gains)])
