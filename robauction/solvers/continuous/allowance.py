"""How much an auction for real values can earn beyond the best one that rounds bids, and steps that make this small.

Average any truthful auction over each step, and it becomes a truthful table. Within a step, the weight w is a line of
slope 2f/Δ, and the chance of winning never falls. So for each unit by which that chance rises inside the step, the
table loses at most fΔ/4 a bidder. See docs/methods/continuous.md.
"""

from robauction.problem import continuous
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.problem.virtual import steps

# The numbers of values that are tried. There are few, so that dragging a prior seldom changes the program's shape.
VALUE_COUNTS = (8, 12, 16, 20, 24, 31, 40, 48, 64)
# Steps are split until the allowance is under this share of the least ideal revenue.
WANTED_ALLOWANCE = 0.004


def allowance(scenario: Scenario, values: Floats) -> float:
    """The most merit that rounding bids to `values` can cost. Merits are money, as `Aim` describes."""
    market = Market.of(scenario)
    return _allowance(scenario, market, Aim(scenario.objective, market), values)


def _allowance(scenario: Scenario, market: Market, aim: Aim, values: Floats) -> float:
    as_sale = values if scenario.side == "sell" else values[-1] - values[::-1]
    # Doubt may add its whole share to any one step.
    chances = continuous.market_on(market, as_sale).priors + scenario.radius
    stakes = (chances * steps(as_sale)).max(axis=1) / 4
    # A mixture can pair one prior's steps with another prior's turnout.
    bidders = market.mean_turnout.max() if scenario.mixtures else market.mean_turnout[:, 0]
    return float((aim.slopes * bidders * stakes).max())


def finer_and_finer(scenario: Scenario) -> list[Floats]:
    """Lists of values, from the scenario's own to the first whose allowance is small, or else the longest tried."""
    market, budget = Market.of(scenario), scenario.requirements.budget
    aim = Aim(scenario.objective, market)
    wanted = WANTED_ALLOWANCE * float(aim.merits(market.ideal_revenue).min())
    lists = [continuous.with_amounts(scenario.grid, [] if budget is None else [budget])]
    rows = continuous.spread(scenario.grid, scenario.probabilities, lists[0], scenario.side)
    for count in VALUE_COUNTS:
        if count > len(lists[-1]) and _allowance(scenario, market, aim, lists[-1]) > wanted:
            lists.append(continuous.halved(lists[0], rows, scenario.side, count, scenario.radius))
    return lists
