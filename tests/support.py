"""Scenarios for tests, and answers computed without the product's own code."""

import itertools
import json
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.optimize import linprog
from scipy.special import comb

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


def wider_scenario(seed, most_values=4, most_buyers=3, **fixed):
    """`random_scenario` in a random market: units, turnouts (some with counts that never happen), and either side."""
    plain = random_scenario(seed, most_values, most_buyers=most_buyers, model="dominant")
    rng = np.random.default_rng([seed, 1])
    settings = {"quantity": int(rng.integers(1, 4))}
    if rng.random() < 0.5:
        settings |= {"side": "buy", "outside_price": rng.choice([0.6, 1, 1.5]) * plain.values[-1]}
    if rng.random() < 0.5:
        weights = rng.integers(0, 4, (len(plain.priors), plain.buyers + 1)) + np.eye(1, plain.buyers + 1, 1)
        settings["priors"] = [replace(prior, turnout=row) for prior, row in zip(plain.priors, weights, strict=True)]
    return plain.replace(**settings | fixed)


def turnouts_of(scenario):
    everybody = np.eye(scenario.buyers + 1)[-1]
    weights = np.array([everybody if prior.turnout is None else prior.turnout for prior in scenario.priors])
    return weights / weights.sum(axis=1, keepdims=True)


def literal_optimum(scenario):
    """The best revenue, regret or share under the listed priors, over ordered profiles of every turnout.

    Each bidder has an allocation and a free payment in each profile, in real amounts: no symmetry, mirror or
    virtual value.
    """
    values, sign = scenario.grid / scenario.scale, 1 if scenario.side == "sell" else -1
    own = (scenario.seller_value if sign == 1 else scenario.outside_price) / scenario.scale
    profiles = [bids for n in range(1, scenario.buyers + 1) for bids in itertools.product(range(len(values)), repeat=n)]
    seats = {seat: 2 * place for place, seat in enumerate((bids, i) for bids in profiles for i in range(len(bids)))}

    def row(*entries):
        made = np.zeros(2 * len(seats) + 1)
        for seat, allocation, payment in entries:
            made[seats[seat] : seats[seat] + 2] += allocation, payment
        return made

    rows = [row(*(((bids, i), 1, 0) for i in range(len(bids)))) for bids in profiles]
    for bids, i in seats:
        loss = ((bids, i), -sign * values[bids[i]], sign)
        lies = [((*bids[:i], lie, *bids[i + 1 :]), i) for lie in range(len(values))]
        rows += [row(loss), *(row(loss, (lie, sign * values[bids[i]], -sign)) for lie in lies)]
    limits = [scenario.quantity] * len(profiles) + [0] * (len(rows) - len(profiles))
    revenue = np.zeros((len(scenario.priors), 2 * len(seats) + 1))
    for (bids, _), place in seats.items():
        chance = turnouts_of(scenario)[:, len(bids)] * scenario.probabilities[:, bids].prod(axis=1)
        revenue[:, place : place + 2] = np.outer(chance, [-sign * own, sign])

    def best(earned, floors):
        worst = np.eye(1, earned.shape[1], earned.shape[1] - 1)
        bounds = [(0, 1), (None, None)] * len(seats) + [(None, None)]
        result = linprog(-worst[0], np.vstack([rows, worst - earned]), np.append(limits, -floors), bounds=bounds)
        assert result.status == 0
        return -result.fun

    if scenario.objective == "revenue":
        return best(revenue, np.zeros(len(revenue))) * scenario.scale
    ideal = np.array([best(each[None], np.zeros(1)) for each in revenue])
    if scenario.objective == "regret":
        return -best(revenue, ideal) * scenario.scale
    earns = ideal > 1e-7
    return best(revenue[earns] / ideal[earns, None], np.zeros(earns.sum())) if earns.any() else 1.0


def played_out(scenario, mechanism, priors, turnouts):
    """Revenue, units and surplus under each row, by running the auction on every pattern of bids and absences."""
    values, n, sign = scenario.grid, scenario.buyers, 1 if scenario.side == "sell" else -1
    bids = np.array(list(itertools.product(range(-1, len(values)), repeat=n)))
    came = (bids >= 0).sum(axis=1)
    chance = np.where(bids >= 0, priors[:, bids], 1).prod(axis=2) * turnouts[:, came] / comb(n, came)
    won, paid = mechanism.outcomes(bids)
    own = scenario.seller_value if sign == 1 else scenario.outside_price
    return [chance @ each.sum(axis=1) for each in (sign * (paid - own * won), won, sign * (values[bids] * won - paid))]
