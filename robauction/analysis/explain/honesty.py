"""What one bidder would gain from each possible bid, which shows that the honest bid is best."""

from typing import NamedTuple

import numpy as np

from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution


class GainByBid(NamedTuple):
    """The gains of a bidder with this `value`, who is in the named `group` if there are groups.

    `gains` has a column for each of the `market`'s values, and a row for each of its priors or a single row for the
    worst of them.
    """

    market: Scenario
    group: str
    value: float
    gains: Floats
    is_worst_case: bool


def gain_by_bid(solution: Solution) -> GainByBid:
    """For the bidder who has most to lose by bidding either too low or too high, which makes the clearest chart."""
    listed = solution.as_listed()
    market, shape = listed.scenario, listed.scenario.group_probabilities.shape
    priors = market.group_probabilities if market.groups else market.probabilities
    allocation, payment = (each.reshape(shape) for each in listed.mechanism.interim(priors, market.turnouts))
    # Shape (group, value, bid), averaged over the priors.
    by_value = market.sign * (market.grid[:, None] * allocation.mean(axis=0)[:, None] - payment.mean(axis=0)[:, None])
    honest = by_value.diagonal(axis1=1, axis2=2)
    to_lose = honest - by_value[..., [0, -1]].max(axis=-1)
    group, place = np.unravel_index((to_lose + 1e-3 * honest).argmax(), honest.shape)
    name, value = market.groups[group].name if market.groups else "", market.values[place]
    gains = market.sign * (value * allocation[:, group] - payment[:, group])
    # An auction for averse buyers may be truthful only when each bid is judged by its worst prior.
    if market.model == "averse" and not solution.verification.dominant_truthful:
        return GainByBid(market, name, value, gains.min(axis=0, keepdims=True), True)
    return GainByBid(market, name, value, gains, False)
