"""Shortest paths against Theorem 7, and negative cycles against a feasibility program for (2)–(3)."""

import numpy as np
import pytest
from scipy.optimize import linprog

import robauction
from robauction.mechanisms.base import theorem7_payments
from robauction.paper.network import breaking_chance, network_of
from tests.support import random_scenario


def some_payments_work(values, chances):
    m = len(values)
    pairs = [(i, j) for i in range(m) for j in range(m)]
    rows = [np.eye(m)[i] - np.eye(m)[j] for i, j in pairs] + list(np.eye(m))
    limits = [values[i] * (chances[i] - chances[j]) for i, j in pairs] + list(values * chances)
    return linprog(np.zeros(m), A_ub=np.array(rows), b_ub=limits, bounds=(None, None)).status == 0


def test_shortest_paths_equal_theorem_7_on_monotone_rules():
    rng = np.random.default_rng(0)
    for _ in range(300):
        m = rng.integers(1, 13)
        values = (np.cumsum(rng.integers(1, 9, m)) - rng.integers(0, 2)) * rng.choice([1e-3, 0.1, 1, 1e9])
        # Repeated chances make edges and cycles of length zero, and a solver leaves noise on them.
        chances = np.sort(rng.choice([0, 0, 1, *rng.random(4)], m)) + rng.choice([0, 1e-16, 1e-10]) * rng.random(m)
        network = network_of(values, chances)
        assert network.swap is None
        expected = theorem7_payments(values, chances[:, None])[:, 0]
        assert network.payments == pytest.approx(expected, abs=1e-9 * values[-1] + 1e-15)


def test_shortest_paths_are_the_solved_auctions_payments():
    for scenario in map(random_scenario, range(15)):
        interim = robauction.solve(scenario).mechanism.interim(scenario.probabilities)
        for chances, payments in zip(*interim, strict=True):
            assert network_of(scenario.grid, chances).payments == pytest.approx(payments, abs=1e-6 * scenario.scale)


def test_a_negative_cycle_appears_exactly_when_no_payments_work():
    rng, cycles = np.random.default_rng(1), 0
    for _ in range(100):
        values = np.cumsum(rng.integers(1, 5, 5)) - 1.0
        chances = np.sort(rng.integers(0, 11, 5)) / 10
        chances[rng.integers(5)] = rng.integers(0, 11) / 10
        network = network_of(values, chances)
        assert (network.swap is None) == (network.payments is not None) == some_payments_work(values, chances)
        if network.swap:
            cycles, node = cycles + 1, network.swap.lower + 1
            round_trip = network.lengths[node, node + 1] + network.lengths[node + 1, node]
            assert round_trip == pytest.approx(network.swap.length) and round_trip < 0
    assert 20 < cycles < 80


@pytest.mark.parametrize("rule", [[0, 0, 0], [0, 0.3, 0.9], [1, 1, 1], [0, 1, 1]])
def test_the_breaking_chance_breaks_the_rule_wherever_any_could(rule):
    values = np.array([1.0, 2.0, 3.0])
    for bid in range(3):

        def breaks(chance, bid=bid):
            return network_of(values, np.where(np.arange(3) == bid, chance, rule)).swap is not None

        chance = breaking_chance(np.array(rule, dtype=float), bid)
        assert not (breaks(0.0) or breaks(1.0)) if chance is None else breaks(chance)
