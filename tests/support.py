"""Scenarios for tests, and answers computed without the product's own code."""

import itertools
import json
from pathlib import Path

import numpy as np
from scipy.optimize import linprog

import robauction

ROOT = Path(__file__).resolve().parents[1]
CASES = ROOT / "tests" / "cases"
EXPECTED = json.loads((CASES / "expected.json").read_text())


def case(name):
    return robauction.load(CASES / f"{name}.json")


def case_names(*prefixes):
    return sorted(name for name in EXPECTED if name.startswith(prefixes))


def random_scenario(seed, most_values=5, most_priors=3, most_buyers=3, **fixed):
    """An uneven grid on any scale from cents to billions, often with zero or tiny probabilities or a seller's value."""
    rng = np.random.default_rng(seed)
    m, k = rng.integers(2, most_values + 1), rng.integers(1, most_priors + 1)
    values = (np.cumsum(rng.integers(1, 5, m)) - rng.integers(0, 2)) * rng.choice([0.01, 1, 1, 250, 1e9])
    priors = rng.dirichlet(np.full(m, rng.choice([0.6, 3])), k)
    rare = (rng.random((k, m)) < rng.choice([0, 0.3])) & (priors < priors.max(axis=1, keepdims=True))
    priors[rare] = rng.choice([0, 0, 1e-11])
    settings = {"buyers": int(rng.integers(1, most_buyers + 1)), "seller_value": rng.choice([0, 0, 0.4]) * values[-1]}
    named = {f"f{index}": row / row.sum() for index, row in enumerate(priors)}
    return robauction.Scenario(values, named, **settings | fixed)


def first_principles_optimum(scenario):
    """Program (1)–(6) over ordered profiles: free payments, every incentive constraint, no virtual values."""
    values, priors, n = scenario.grid / scenario.scale, scenario.probabilities, scenario.buyers
    m = len(values)
    rivals = list(itertools.product(range(m), repeat=n - 1))
    size = m * len(rivals)
    chance = np.array([[np.prod(f[list(t)]) for t in rivals] for f in priors])

    def payoff(value, report, belief):
        row = np.zeros((2, m, len(rivals)))
        row[0, report], row[1, report] = value * belief, -belief
        return np.append(row.ravel(), 0)

    rows, limits = [], []
    for belief in np.eye(len(rivals)) if scenario.model == "dominant" else chance:
        for i, value in enumerate(values):
            rows += [-payoff(value, i, belief)] + [
                payoff(value, j, belief) - payoff(value, i, belief) for j in range(m)
            ]
    for f, belief in zip(priors, chance, strict=True):
        mass = n * np.outer(f, belief).ravel()
        rows.append(np.concatenate([scenario.seller_value / scenario.scale * mass, -mass, [1]]))
    limits = [0] * len(rows)
    for profile in itertools.product(range(m), repeat=n):
        row = np.zeros(2 * size + 1)
        for buyer, bid in enumerate(profile):
            row[bid * len(rivals) + rivals.index(profile[:buyer] + profile[buyer + 1 :])] += 1
        rows.append(row)
        limits.append(1)
    # Buyers are anonymous: the order of the rivals does not matter.
    for column, t in enumerate(rivals):
        for i in range(m if tuple(sorted(t)) != t else 0):
            row = np.zeros(2 * size + 1)
            row[i * len(rivals) + column], row[i * len(rivals) + rivals.index(tuple(sorted(t)))] = 1, -1
            rows += [row, -row]
            limits += [0, 0]
    bounds = [(0, 1)] * size + [(-2, 2)] * size + [(None, None)]
    result = linprog(np.append(np.zeros(2 * size), -1), A_ub=np.array(rows), b_ub=limits, bounds=bounds)
    assert result.status == 0
    return -result.fun * scenario.scale


def enumerated_revenue(scenario, mechanism):
    """Revenue under each prior, by running the auction on every ordered profile."""
    bids = np.array(list(itertools.product(range(len(scenario.values)), repeat=scenario.buyers)))
    allocation, payment = mechanism.outcomes(bids)
    return scenario.probabilities[:, bids].prod(axis=2) @ (payment - scenario.seller_value * allocation).sum(axis=1)
