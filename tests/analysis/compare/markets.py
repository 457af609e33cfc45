"""Seeded scenarios of every wider kind, and what an auction earns in them by playing out every profile."""

import itertools
from dataclasses import replace

import numpy as np

from robauction import Scenario
from tests.support import random_scenario

COVERS = [{}, {"radius": 0.1}, {"mixtures": True}, {"objective": "regret"}, {"objective": "share"}]
FACTS = Scenario(
    [40, 100, 200, 300],
    facts=[
        {"measure": "share", "reaching": 100, "at_least": 0.5},
        {"measure": "share", "reaching": 200, "at_least": 0.1},
    ],
    model="dominant",
)
# One buyer is uniform on [0, 1], and the other on [0, 2].
GROUPS = Scenario(
    [0, 1, 2],
    {"Uniform": {"Weak": [1, 0, 0], "Strong": [1, 1, 0]}},
    model="dominant",
    groups=[{"name": "Weak", "buyers": 1}, {"name": "Strong", "buyers": 1}],
    continuous=True,
    form="simple",
)


def wider_scenario(seed):
    """Seeds 0 to 39 meet each market with each set or aim once."""
    scenario, rng = random_scenario(seed, most_values=4, model="dominant"), np.random.default_rng(seed)
    changes = dict(COVERS[seed % 5])
    if seed & 1:
        changes |= {"side": "buy", "outside_price": rng.choice([0.7, 1, 1.3]) * scenario.values[-1]}
    if seed & 2:
        changes["quantity"] = 2
    if seed & 4:
        changes["priors"] = [replace(each, turnout=rng.random(scenario.buyers + 1)) for each in scenario.priors]
    return scenario.replace(**changes)


def profiles(scenario, priors):
    """Every ordered profile of every turnout, with its chance under each of `priors`."""
    for came in range(1, scenario.buyers + 1):
        turnout = float(came == scenario.buyers) if scenario.turnouts is None else scenario.turnouts[:, came]
        if np.any(turnout):
            for bids in itertools.product(range(len(scenario.values)), repeat=came):
                yield bids, turnout * priors[:, bids].prod(axis=1)


def played_out(scenario, mechanism):
    bids, chances = zip(*profiles(scenario, scenario.probabilities), strict=True)
    won, paid = mechanism.outcomes([[*each, *[-1] * (scenario.buyers - len(each))] for each in bids])
    return scenario.sign * (paid - scenario.own_value * won).sum(axis=1) @ np.array(chances)


def uniform_price(scenario, reserve, priors):
    """The textbook auction's revenue or saving, with none of the product's mechanisms."""
    total, sign = np.zeros(len(priors)), scenario.sign
    for bids, chance in profiles(scenario, priors):
        ranked = sorted((sign * scenario.values[bid] for bid in bids), reverse=True)
        winners = min(scenario.quantity, sum(bid >= sign * reserve for bid in ranked))
        total += chance * winners * (max([sign * reserve, *ranked[scenario.quantity :]]) - sign * scenario.own_value)
    return total
