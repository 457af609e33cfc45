"""A proved floor under a table's revenue within a radius, for tables whose revenue can fall as a bid rises.

Let an adversary draw the buyers one by one, each from any distribution within the radius, chosen after seeing the
bids so far. That includes drawing them all from one, so the least that the adversary can force is a floor. It is
found backwards from the last buyer, over multisets of bids, and is exact where revenue never falls.
"""

import numpy as np

from robauction.analysis.stress.prior_search import Region
from robauction.mechanisms.base import Mechanism
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.problem.profiles import profiles_for


def radius_floor(market: Market, sale: Mechanism, prior: int, radius: float) -> float:
    """For everything within `radius` of one listed prior. The bid profiles must be few enough to list."""
    ball = Region(np.eye(len(market.values)), market.priors[prior], radius)
    turnout = np.arange(market.buyers + 1) == market.buyers if market.turnouts is None else market.turnouts[prior]
    counts = (np.flatnonzero(turnout[1:]) + 1).tolist()
    return float(sum(turnout[count] * _least(market, sale.among(count), ball) for count in counts))


def _least(market: Market, sale: Mechanism, ball: Region) -> float:
    everyone = profiles_for(len(market.values), sale.buyers)
    allocation, payment = sale.columns(everyone.rivals)
    worth: Floats = everyone.sold(payment - market.seller_value * allocation)
    for drawn in range(sale.buyers, 0, -1):
        by_next_bid = worth[profiles_for(len(market.values), drawn).profile_of].T
        worth = (ball.furthest(-by_next_bid) * by_next_bid).sum(axis=1)
    return float(worth[0])
