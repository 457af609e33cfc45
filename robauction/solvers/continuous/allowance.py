"""How much an auction for real values can earn beyond the best one that rounds bids, and steps that make this small.

Average any truthful auction over each step, and it becomes a truthful table. Within a step, the weight w is a line of
slope 2f/Δ, and the chance of winning never falls. So for each unit by which that chance rises inside the step, the
table loses at most fΔ/4 a bidder. See docs/methods/continuous.md.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from robauction.problem import continuous
from robauction.problem import continuous_ironing as ironing
from robauction.problem.aims import NO_REVENUE, Aim
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.problem.virtual import steps

# The numbers of values that are tried. There are few, so that dragging a prior seldom changes the program's shape.
VALUE_COUNTS = (12, 16, 20, 24, 31, 40, 48, 64)
# Steps are split until the allowance is under this share of the least ideal revenue.
WANTED_ALLOWANCE = 0.004


class SplitSteps(NamedTuple):
    """Values to solve on, and the most merit that rounding bids to them can cost. Merits are money, as `Aim` describes.

    `looseness` is that allowance as a share of the least merit of an ideal revenue.
    """

    values: Floats
    allowance: float
    looseness: float


@lru_cache(maxsize=8)
def finer_and_finer(scenario: Scenario) -> list[SplitSteps]:
    """From the scenario's own values to the first split whose allowance is small, or else the longest that is tried."""
    market, budget = Market.of(scenario), scenario.requirements.budget
    aim, lowest_winner = Aim(scenario.objective, market), _lowest_useful_winner(scenario, market)
    least_ideal = max(float(aim.merits(market.ideal_revenue).min()), NO_REVENUE * scenario.scale)
    if scenario.objective == "regret" and len(scenario.values) > 1:
        # Regret does not grow when every value is raised alike, so a narrow range of high values needs splitting too.
        least_ideal = min(least_ideal, float(np.ptp(scenario.grid)) * scenario.quantity)
    # A mixture can pair one prior's steps with another prior's turnout.
    bidders = market.mean_turnout.max() if scenario.mixtures else market.mean_turnout[:, 0]

    def may_win(values: Floats) -> Floats:
        return (values + steps(values) > lowest_winner).astype(float)

    def measured(values: Floats) -> SplitSteps:
        as_sale = values if scenario.side == "sell" else values[-1] - values[::-1]
        # Doubt may add its whole share to any one step.
        chances = continuous.market_on(market, as_sale).priors + scenario.radius
        stakes = (chances * steps(as_sale) * may_win(as_sale)).max(axis=1) / 4
        allowance = float((aim.slopes * bidders * stakes).max())
        return SplitSteps(values, allowance, allowance / least_ideal)

    listed = continuous.with_amounts(scenario.grid, [] if budget is None else [budget])
    that_matter = scenario.probabilities * may_win(market.values)[:: scenario.sign]
    rows = continuous.spread(scenario.grid, that_matter, listed, scenario.side)
    splits = [measured(listed)]
    for count in VALUE_COUNTS:
        if count > len(splits[-1].values) and splits[-1].looseness > WANTED_ALLOWANCE:
            splits.append(measured(continuous.halved(listed, rows, scenario.side, count, scenario.radius)))
    return splits


def _lowest_useful_winner(scenario: Scenario, market: Market) -> float:
    """Under this value, virtual values are negative for every prior covered, so the best auction sells nothing."""
    if scenario.requirements:
        return -np.inf
    if scenario.radius:
        return market.seller_value
    starts, ends = ironing.virtual_ends(market.values, market.priors)
    crossings = market.values + np.maximum(market.seller_value - starts, 0) / 2
    return float(crossings[ends >= market.seller_value].min(initial=np.inf))
