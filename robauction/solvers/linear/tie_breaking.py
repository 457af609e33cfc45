"""Choosing among mechanisms with the same guarantee: first the highest mean revenue, then the plainest."""

from functools import reduce

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.lottery import Lottery
from robauction.problem import virtual
from robauction.solvers.search import TIE_BREAK_FAILED, Search
from robauction.solvers.solution import OPTIMALITY_GAP, ROUNDING, proves_optimal

# The share of the guarantee, and of the mean revenue, that counts as rounding when two mechanisms are compared.
GUARANTEE_TOLERANCE = OPTIMALITY_GAP / 10
MEAN_TOLERANCE = OPTIMALITY_GAP

UNFINISHED_NOTE = (
    "The guarantee is the best possible, but another auction with the same guarantee may earn a little "
    "more on average over the priors."
)


def note_unfinished(search: Search) -> None:
    """Say that the tie-break ended early, unless a note already blames the solver."""
    if TIE_BREAK_FAILED not in search.notes:
        search.notes.append(UNFINISHED_NOTE)


def offer_if_better(search: Search, mechanism: Mechanism) -> None:
    """Offer a mechanism that is less plain than the one held. It must guarantee more, or as much and earn more."""
    held = search.mechanism
    if held is None or _beats(search, mechanism, held):
        search.offer(mechanism, give_up=np.inf)


def offer_unless_worse(search: Search, mechanism: Mechanism) -> None:
    """Offer a mechanism that is at least as plain as the one held."""
    held = search.mechanism
    if held is None or not _beats(search, held, mechanism):
        search.offer(mechanism, give_up=np.inf)


def plainest_of_the_best(search: Search, candidates: list[Lottery]) -> Lottery:
    """List the candidates plainest first. A later one is chosen only if it is better."""
    return reduce(lambda chosen, later: later if _beats(search, later, chosen) else chosen, candidates)


def _beats(search: Search, mechanism: Mechanism, rival: Mechanism) -> bool:
    """Whether one mechanism is better than another by more than rounding."""
    scale = search.scenario.scale
    merits, other = search.merits_of(mechanism), search.merits_of(rival)
    proved, other_proved = (proves_optimal(each.min(), search.bound, scale) for each in (merits, other))
    if proved != other_proved:
        return bool(proved)
    noise = ROUNDING / 10 * scale
    if abs(merits.min() - other.min()) > GUARANTEE_TOLERANCE * abs(other.min()) + noise:
        return bool(merits.min() > other.min())
    return bool(merits.mean() - other.mean() > MEAN_TOLERANCE * abs(other.mean()) + noise)


def is_settled(search: Search) -> bool:
    """Whether the mechanism held is proved optimal, and no other optimum can earn more on average.

    That is so if it earns the ideal revenue under every prior, or under one whose optimal auction is unique.
    """
    scenario, mechanism = search.scenario, search.mechanism
    if mechanism is None or not search.proved:
        return False
    if scenario.model == "averse" or scenario.mixtures:
        return True  # these have no tie-break
    ceilings, rows = search.ceilings, search.rows
    if proves_optimal(search.merits_of(mechanism)[: len(ceilings)].mean(), ceilings.mean(), scenario.scale):
        return True
    weakest = rows.priors[[ceilings.argmin()]]
    if (
        ceilings.min() - search.merit > ROUNDING * scenario.scale
        or not (weakest > 0).all()
        or rows.turnouts is not None
    ):
        return False
    scores = virtual.ironed_virtual_values(rows.values, weakest, rows.seller_value)[0]
    margin = 1e-9 * scenario.scale
    return bool((np.diff(scores[scores > -margin], prepend=0) > margin).all())
