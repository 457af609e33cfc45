"""Choosing among mechanisms with the same guarantee: first the highest mean revenue, then the plainest."""

from collections.abc import Iterable

import numpy as np

from robauction import virtual
from robauction.mechanisms.base import Mechanism
from robauction.solvers.search import Search
from robauction.solvers.solution import OPTIMALITY_GAP, ROUNDING, proves_optimal

# The share of the guarantee, and of the mean revenue, that counts as rounding when two mechanisms are compared.
GUARANTEE_TOLERANCE = OPTIMALITY_GAP / 10
MEAN_TOLERANCE = OPTIMALITY_GAP


def offer_plainest(search: Search, candidates: Iterable[Mechanism]) -> None:
    """Leave the search holding the first candidate that none beats, in guarantee or else in mean revenue.

    List the candidates plainest first. The mechanism that the search already holds comes last.
    """
    scenario, held = search.scenario, search.mechanism
    noise = ROUNDING / 10 * scenario.scale
    mechanisms = [*candidates, *([held] if held else [])]
    earnings = [(each, each.revenue(scenario.probabilities, scenario.seller_value)) for each in mechanisms]
    while earnings:
        best = max(float(revenue.min()) for _, revenue in earnings)
        least = best - GUARANTEE_TOLERANCE * abs(best) - noise
        proved = proves_optimal(best, search.bound, scenario.scale)
        tied = [
            (mechanism, revenue.mean())
            for mechanism, revenue in earnings
            if revenue.min() >= least and (not proved or proves_optimal(revenue.min(), search.bound, scenario.scale))
        ]
        best_mean = max(mean for _, mean in tied)
        chosen = next(each for each, mean in tied if mean >= best_mean - MEAN_TOLERANCE * abs(best_mean) - noise)
        if chosen is held or search.offer(chosen, give_up=np.inf):
            return
        earnings = [pair for pair in earnings if pair[0] is not chosen]  # the verifier turned it down


def is_settled(search: Search) -> bool:
    """Whether the mechanism held is proved optimal, and no other optimum can earn more on average.

    That is so if it earns Myerson's revenue under every prior, or under one whose optimal auction is unique.
    """
    scenario, mechanism = search.scenario, search.mechanism
    if mechanism is None or not search.proved:
        return False
    values, priors, seller_value = scenario.grid, scenario.probabilities, scenario.seller_value
    ceilings = virtual.myerson_revenue(values, priors, scenario.buyers, seller_value)
    if proves_optimal(mechanism.revenue(priors, seller_value).mean(), ceilings.mean(), scenario.scale):
        return True
    weakest = priors[[ceilings.argmin()]]
    if ceilings.min() - search.revenue > ROUNDING * scenario.scale or not (weakest > 0).all():
        return False
    scores = virtual.ironed_virtual_values(values, weakest, seller_value)[0]
    margin = 1e-9 * scenario.scale
    return bool((np.diff(scores[scores > -margin], prepend=0) > margin).all())
