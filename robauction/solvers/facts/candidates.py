"""The best second-price rules under facts: a reserve alone, and rules with bands for the lowest prior."""

import itertools
import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from robauction.mechanisms.facts.ladder import Knowledge, Ladder, probabilities_of
from robauction.mechanisms.facts.revenue import Draw, Revenue, reserve_revenues
from robauction.mechanisms.facts.worst_case import worst_for_draws
from robauction.problem import virtual
from robauction.problem.arrays import Floats
from robauction.problem.continuous import round_amounts, with_amounts
from robauction.problem.scenario import Scenario
from robauction.rules.mechanism import rule_mechanism
from robauction.rules.rule import Rule

# A continuous range is searched in at least this many steps, and so is the stretch where the facts put the bidders.
RESERVE_STEPS, STEPS_NEAR_BIDDERS = 50, 20
# With a mean, those stretches are these multiples of its distance from the most lenient reserve.
MULTIPLES_OF_MARGIN = (2, 6, 20)
# With a mean or a spread, a stricter reserve must add this share. Floors are not proved more closely than that.
LEAST_GAIN = 0.001


class Candidate(NamedTuple):
    rule: Rule
    guarantee: float


@lru_cache(maxsize=64)
def reserve_choices(known: Knowledge) -> Floats:
    """The reserves worth trying, from the most lenient to the strictest. None of them trades at a loss."""
    amounts = np.array(known.values)
    if known.continuous:
        whole = np.unique(amounts)
        named = [known.own_value, *(fact.reaching for fact in known.facts if fact.reaching is not None)]
        amounts = with_amounts(round_amounts(whole, RESERVE_STEPS), named)
        for stretch in _crowded_stretches(known):
            low, high = np.clip(stretch, whole[0], whole[-1])
            if 0 < high - low < np.ptp(whole) / 3:
                amounts = with_amounts(amounts, round_amounts(np.array([low, high]), STEPS_NEAR_BIDDERS)[1:-1])
    amounts = amounts[:: known.sign]
    return amounts[known.gain(amounts) >= 0]


def _crowded_stretches(known: Knowledge) -> list[list[float]]:
    # A reserve is worth trying only from here on, so a mean that is barely beyond it needs close steps.
    start = max(known.values[0], known.own_value) if known.side == "sell" else min(known.values[-1], known.own_value)
    stretches = [[around - 3 * most, around + 3 * most] for around, most in known.spreads]
    for fact in known.facts:
        mean = fact.at_least if known.side == "sell" else fact.at_most
        if fact.measure == "mean" and mean is not None and known.gain(mean) > 0:
            stretches += [sorted([start, start + times * (mean - start)]) for times in MULTIPLES_OF_MARGIN]
    return stretches


def listed_revenues(scenario: Scenario, rules: Sequence[Rule]) -> Floats:
    """What each rule earns under each listed prior. Shape (rules, k)."""
    if not scenario.priors:
        return np.zeros((len(rules), 0))
    return np.array([rule_mechanism(rule, scenario).expected(scenario).revenue for rule in rules])


def best_reserve(scenario: Scenario, is_over: Callable[[], bool]) -> Candidate:
    """Each worst prior that is found caps what every other reserve can guarantee, which rules most of them out."""
    known = Knowledge.of(scenario)
    reserves = reserve_choices(known)
    if not len(reserves):  # no value is worth trading at
        return Candidate(Rule(known.own_value, side=known.side), 0.0)
    rules = [Rule(reserve, side=known.side) for reserve in reserves.tolist()]
    listed = listed_revenues(scenario, rules).min(axis=1, initial=math.inf)
    caps, place = listed.copy(), 0
    best, to_beat = Candidate(rules[0], -math.inf), -math.inf
    while True:
        worst = worst_for_draws(known, (Draw(1.0, float(reserves[place])),), to_beat)
        guarantee = min(worst.floor, float(listed[place]))
        if is_better := guarantee > to_beat:
            best = Candidate(rules[place], guarantee)
            to_beat = guarantee * (1 if known.only_shares else 1 + LEAST_GAIN) + 1e-9 * scenario.scale
        shares = virtual.chance_at_least(worst.probabilities)
        caps = np.minimum(caps, reserve_revenues(Ladder(known, worst.amounts), shares, reserves))
        caps[place] = -math.inf
        hopeful = np.flatnonzero(caps > to_beat)
        if not len(hopeful) or is_over():
            return best
        # A worst prior crowds just short of its reserve, so it rules out stricter reserves but not more lenient ones.
        # We therefore leap ahead while that pays, and otherwise go on from the most lenient reserve that is left.
        place = int(caps.argmax() if known.only_shares else hopeful[len(hopeful) // 2 if is_better else 0])


def lowest_prior(known: Knowledge) -> tuple[Ladder, Floats]:
    """The distribution that lies under every prior that meets the facts about shares: its amounts, and its shares."""
    ladder = known.ladder(even_steps=1)
    shares = ladder.share_bounds[0]
    is_used = probabilities_of(shares) > 0
    return Ladder(known, ladder.amounts[is_used]), shares[is_used]


def myerson_for_lowest_prior(scenario: Scenario) -> Candidate:
    """The best auction for the lowest prior is a reserve with bands. With shares alone, no auction guarantees more."""
    known = Knowledge.of(scenario)
    ladder, shares = lowest_prior(known)
    ranks = virtual.myerson_ranks(ladder.gains, probabilities_of(shares)[None])[0]
    ends = ladder.amounts[np.diff(ranks, prepend=virtual.NEVER_WINS) > 0].tolist() or [known.own_value]
    return _judged(scenario, Draw(1.0, ends[0], tuple(itertools.pairwise(ends)) if known.buyers > 1 else ()))


def best_with_one_band(scenario: Scenario) -> Candidate | None:
    """The reserve and band that do best under the lowest prior, or None if that prior leaves no room for a band."""
    ladder, shares = lowest_prior(Knowledge.of(scenario))
    amounts = ladder.amounts[ladder.gains >= 0].tolist()
    draws = [
        Draw(1.0, reserve, (band,))
        for place, reserve in enumerate(amounts)
        for band in itertools.combinations(amounts[place:], 2)
    ]
    if not draws:
        return None
    listed = listed_revenues(scenario, [_rule(draw, scenario.side) for draw in draws]).min(axis=1, initial=math.inf)
    earned = np.minimum([Revenue.of([draw], ladder)(shares) for draw in draws], listed)
    return _judged(scenario, draws[int(earned.argmax())])


def _judged(scenario: Scenario, draw: Draw) -> Candidate:
    rule, floor = _rule(draw, scenario.side), worst_for_draws(Knowledge.of(scenario), (draw,)).floor
    return Candidate(rule, float(listed_revenues(scenario, [rule]).min(initial=floor)))


def _rule(draw: Draw, side: str) -> Rule:
    return Rule(draw.reserve, tuple((min(band), max(band)) for band in draw.bands), side)


def as_draw(rule: Rule) -> Draw:
    """The rule must have a reserve."""
    assert rule.reserve is not None
    way = 1 if rule.side == "sell" else -1
    return Draw(1.0, rule.reserve, tuple((band[::way][0], band[::way][1]) for band in rule.pools[::way]))
