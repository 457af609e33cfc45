"""The figures: who wins, how often the best bid loses, and what a mistake about the groups would cost."""

from typing import NamedTuple

import numpy as np

from robauction.mechanisms.groups.base import GroupMechanism
from robauction.problem import continuous
from robauction.problem.arrays import Floats, Indices
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution

# How often the best bid loses is counted in this many drawn auctions, which is right to within a percentage point.
DRAWN_AUCTIONS, MOST_DRAWN_BIDS = 20_000, 2_000_000
# The steps from the priors as they are to the priors with two groups exchanged.
MISTAKE_STEPS = 10
# The bids that `winning_groups` draws in all, and the most auctions that it draws for one pair of best bids.
MOST_MAP_BIDS, MOST_MAP_DRAWS = 200_000, 24


def _mechanism(solution: Solution) -> GroupMechanism:
    assert isinstance(solution.mechanism, GroupMechanism)
    return solution.mechanism


def win_chances(solution: Solution) -> Floats:
    """The chance that each group wins under each prior. Shape (k, g)."""
    return _mechanism(solution).averages(solution.scenario).wins


def worst_prior(solution: Solution) -> int:
    return int(solution.guarantee.worst_weights.argmax())


def best_bid_loses(solution: Solution, prior: int) -> float:
    """The share of auctions that go to a worse bid than the best one, under one prior. It is estimated by drawing."""
    scenario, mechanism, random = solution.scenario, _mechanism(solution), np.random.default_rng(0)
    auctions = min(DRAWN_AUCTIONS, MOST_DRAWN_BIDS // scenario.buyers)
    each = zip(scenario.group_probabilities[prior], scenario.group_sizes, strict=True)
    drawn = np.hstack([random.choice(len(row), (auctions, size), p=row) for row, size in each])
    bids = (
        continuous.draw_within(scenario.grid, drawn, scenario.side, random)
        if scenario.continuous
        else scenario.grid[drawn]
    )
    is_beaten = scenario.sign * bids < (scenario.sign * bids).max(axis=1, keepdims=True)
    return float((mechanism.on_amounts(bids).allocation * is_beaten).sum() / auctions)


def most_unlike_groups(scenario: Scenario) -> tuple[int, int]:
    """The groups with the highest and the lowest mean value over all the priors, in the scenario's order."""
    by_mean = np.argsort(scenario.group_probabilities.mean(axis=0) @ scenario.grid).tolist()
    return min(by_mean[0], by_mean[-1]), max(by_mean[0], by_mean[-1])


def exchanged_priors(scenario: Scenario) -> Floats:
    """The priors if the two most unlike groups had each other's distributions. Shape (k, g, m)."""
    pair, priors = list(most_unlike_groups(scenario)), scenario.group_probabilities.copy()
    priors[:, pair] = priors[:, pair[::-1]]
    return priors


class Mistakes(NamedTuple):
    """What an auction gains over one reserve for all, as two groups' distributions move towards each other's.

    With a share of a half, the two groups are alike. With a share of one, each has the other's distributions. A gain is
    the difference between the two auctions' least revenues under any prior.
    """

    shares: Floats
    gains: Floats


def mistakes(chosen: Solution, reserve: Solution) -> Mistakes:
    scenario, shares = chosen.scenario, np.linspace(0, 1, MISTAKE_STEPS + 1)
    believed, exchanged = scenario.group_probabilities, exchanged_priors(scenario)
    priors = np.concatenate([(1 - share) * believed + share * exchanged for share in shares])
    ours, usual = (
        each.mechanism.expected(scenario, priors).revenue.reshape(len(shares), -1) for each in (chosen, reserve)
    )
    return Mistakes(shares, ours.min(axis=1) - usual.min(axis=1))


def winning_groups(solution: Solution, groups: tuple[int, int], places: Indices) -> Floats:
    """Each group's chance of winning, for the best bid of one group against the best bid of another.

    `places` are positions among the mechanism's values. The other bids in those two groups are drawn from the average
    prior, and a third group makes the worst bid. The shape is (g, first group's bid, second group's bid).
    """
    scenario, mechanism = solution.scenario, _mechanism(solution)
    values, seats, in_order = mechanism.values, mechanism.group_of_seat, np.s_[..., :: scenario.sign]
    rows = scenario.group_probabilities.mean(axis=0)
    if scenario.continuous:
        rows = continuous.spread(scenario.grid, rows, values, scenario.side)
    # From here to the bids, positions run from the worst bid to the best.
    reached, ranks = np.cumsum(rows[in_order], axis=1), np.arange(len(values))[in_order][places]
    draws = int(np.clip(MOST_MAP_BIDS / len(places) ** 2 / len(seats), 1, MOST_MAP_DRAWS)) if len(seats) > 2 else 1
    drawn = np.zeros((len(places), len(places), draws, len(seats)), dtype=np.intp)
    for group, across in zip(groups, (np.s_[:, None], np.s_[None, :]), strict=True):
        quantiles = np.random.default_rng(group).random((draws, mechanism.sizes[group]))
        others = np.searchsorted(reached[group], reached[group, ranks, None, None] * quantiles)
        others[..., 0] = ranks[:, None]
        drawn[..., seats == group] = others[across]
    chances = mechanism.on_amounts(values[in_order][drawn].reshape(-1, len(seats))).allocation
    by_group = chances @ (seats[:, None] == np.arange(len(mechanism.sizes)))
    return np.moveaxis(by_group.reshape(len(places), len(places), draws, -1).mean(axis=2), -1, 0)
