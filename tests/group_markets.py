"""Seeded markets with groups, and answers for them that are worked out profile by profile."""

import itertools

import numpy as np
from scipy.optimize import linprog

from robauction import Scenario

NAMES = ("A", "B", "C")


def with_groups(values, priors, sizes, **settings):
    """`priors` has a list of rows for each prior, one row a group."""
    groups = [{"name": name, "buyers": size} for name, size in zip(NAMES, sizes, strict=False)]
    named = {f"P{place}": dict(zip(NAMES, map(list, rows), strict=False)) for place, rows in enumerate(priors)}
    return Scenario(values, named, model="dominant", groups=groups, **settings)


def random_groups(seed, most_values=4, **settings):
    """Uneven values, some of them impossible, on either side, with priors that disagree about who is strong."""
    random = np.random.default_rng(seed)
    sizes = [(1, 1), (1, 2), (2, 1), (1, 1, 1), (2, 2)][seed % 5]
    values = np.sort(random.choice(np.arange(1, 13), random.integers(2, most_values + 1), replace=False)) / 10
    priors = random.random((random.integers(1, 4), len(sizes), len(values))) ** 2
    priors *= (random.random(priors.shape) > 0.15) | (priors == priors.max(axis=-1, keepdims=True))
    side = {"side": "buy", "outside_price": 1.15} if seed % 3 == 0 else {"seller_value": 0.25 * (seed % 2)}
    return with_groups(values, priors, sizes, **side | settings)


def seat_groups(scenario):
    return np.repeat(np.arange(len(scenario.groups)), scenario.group_sizes)


def all_profiles(scenario):
    """Every row of bids, as positions, and its chance under each prior."""
    profiles = np.array(list(itertools.product(range(len(scenario.values)), repeat=scenario.buyers)))
    return profiles, scenario.group_probabilities[:, seat_groups(scenario), profiles].prod(axis=-1)


def by_hand(reserves, bids, sign):
    """The stated rule: each seat's chance of winning, and its price on winning."""
    margins = [round(sign * (bid - reserve), 9) for bid, reserve in zip(bids, reserves, strict=True)]
    eligible = sorted((margin for margin in margins if margin >= 0), reverse=True)
    leaders = [seat for seat, margin in enumerate(margins) if eligible and margin == eligible[0]]
    runner_up = eligible[1] if len(eligible) > 1 else 0
    chances = [1 / len(leaders) if seat in leaders else 0 for seat in range(len(bids))]
    return chances, [reserves[seat] + sign * runner_up if seat in leaders else 0 for seat in range(len(bids))]


def literal_optimum(scenario, slopes=1.0, offsets=0.0):
    """The best worst case of offset + slope × revenue, with free payments, every lie, and no use of symmetry."""
    profiles, chances = all_profiles(scenario)
    sign, values, cells = scenario.sign, scenario.grid, profiles.size
    place = {tuple(bids): row for row, bids in enumerate(profiles.tolist())}
    rows, limits = [], []

    def gain(bids, seat, value):
        line, cell = np.zeros(2 * cells + 1), place[tuple(bids)] * scenario.buyers + seat
        line[cell], line[cells + cell] = sign * value, -sign
        return line

    for row, bids in enumerate(profiles.tolist()):
        rows.append(np.arange(2 * cells + 1) // scenario.buyers == row)
        limits.append(1)
        for seat, own in enumerate(bids):
            honest = gain(bids, seat, values[own])
            lies = [gain([*bids[:seat], lie, *bids[seat + 1 :]], seat, values[own]) for lie in range(len(values))]
            rows += [-honest, *(lie - honest for lie in lies)]
            limits += [0] * (len(lies) + 1)
    for chance, slope, offset in np.broadcast(np.arange(len(chances)), slopes, offsets):
        each = sign * slope * np.repeat(chances[chance], scenario.buyers)
        rows.append(np.concatenate([scenario.own_value * each, -each, [1]]))
        limits.append(offset)
    bounds = [(0, 1)] * cells + [(None, None)] * (cells + 1)
    return -linprog(-np.eye(1, 2 * cells + 1, 2 * cells)[0], np.array(rows, float), limits, bounds=bounds).fun
