"""The familiar auctions that a seller might run instead of the robust one."""

import numpy as np

from robauction.mechanisms.lottery import NEVER_WINS, Lottery, ranks_from_scores
from robauction.mechanisms.second_price import SecondPrice
from robauction.problem import virtual
from robauction.problem.arrays import Floats
from robauction.problem.fields import LARGEST_NUMBER
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import ROUNDING


def best_second_price(scenario: Scenario) -> SecondPrice:
    """The textbook auction whose reserve has the best worst case.

    Raising a reserve to the next value loses no sale, so only the values need trying, and one reserve above them all.
    """
    reserves = [*scenario.values, min(2 * scenario.scale, LARGEST_NUMBER)]
    auctions = [SecondPrice(scenario.grid, scenario.buyers, reserve) for reserve in reserves]
    revenue = [auction.revenue(scenario.probabilities, scenario.seller_value) for auction in auctions]
    return auctions[_safest(np.array(revenue), scenario)]


def best_posted_price(scenario: Scenario) -> Lottery:
    """One price for all, with the best worst case. A draw decides among the buyers who accept it."""
    someone_accepts = virtual.chance_at_least(virtual.highest_value_chance(scenario.probabilities, scenario.buyers))
    revenue = np.pad(someone_accepts * (scenario.grid - scenario.seller_value), ((0, 0), (0, 1)))
    accepts = np.arange(len(scenario.values)) >= _safest(revenue.T, scenario)
    return Lottery.single(scenario.grid, scenario.buyers, np.where(accepts, 0, NEVER_WINS))


def myerson_auction(scenario: Scenario, prior: Floats) -> Lottery:
    """The best auction if `prior` is true: the highest ironed virtual value wins, at Theorem 7's price."""
    ironed = virtual.ironed_virtual_values(scenario.grid, prior[None], scenario.seller_value)[0]
    threshold = int(virtual.thresholds(scenario.grid, prior[None], scenario.seller_value)[0])
    return Lottery.single(scenario.grid, scenario.buyers, ranks_from_scores(ironed, threshold))


def _safest(revenue: Floats, scenario: Scenario) -> int:
    """The row with the best worst case, and among equals the best mean. Shape (auctions, k)."""
    worst = revenue.min(axis=1)
    tied = worst >= worst.max() - ROUNDING * scenario.scale
    return int(np.where(tied, revenue.mean(axis=1), -np.inf).argmax())
