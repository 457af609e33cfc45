"""Seeded continuous scenarios of every kind of market."""

import numpy as np

from robauction.problem.continuous import draw_within
from robauction.problem.scenario import Prior, Scenario


def random_market(seed, empty_steps=True, **settings):
    """Seeds take turns at sales and tenders, with and without a turnout and several units."""
    generator = np.random.default_rng(seed)
    values = 10.0 * np.cumsum(generator.integers(1, 5, generator.integers(3, 7)))
    buyers = int(generator.integers(1, 5))
    priors = []
    for place in range(generator.integers(1, 4)):
        weights = generator.dirichlet(np.ones(len(values))) + 0.03
        if empty_steps:
            weights[generator.integers(len(values))] *= generator.integers(2)
        turnout = generator.random(buyers + 1).tolist() if seed % 3 == 1 else None
        priors.append(Prior(f"Prior {place + 1}", weights.tolist(), turnout=turnout))
    own_value = float(generator.choice([0, 0.37, 0.6]) * values[-1])
    side = {"side": "buy", "outside_price": 1.2 * values[-1] - own_value} if seed % 2 else {"seller_value": own_value}
    quantity = 2 if seed % 5 == 2 else 1
    return Scenario(values, priors, buyers, "dominant", quantity=quantity, continuous=True, **side).replace(**settings)


def draw_values(values, probabilities, side, generator, size):
    """Real values drawn from one row of probabilities, in an array of shape `size`."""
    return draw_within(values, generator.choice(len(values), size, p=probabilities), side, generator)
