"""Ironing for values that are spread evenly over each step.

On the step from v_i, the chance S(x) of reaching x falls along a line, and the virtual value x − S(x) / f(x) rises
along a line of slope 2. Think of a seller who posts a price to one buyer, and whose own cost is t. The best price rises
with t, and the ironed virtual value of x is the cost at which the best price passes x. So ironing needs only the costs
at which the best price moves from one step to a later one. Here virtual values are not yet less the seller's value.

A step of width zero, such as the top value, is a single point. Priors have shape (k, m).
"""

from typing import NamedTuple

import numpy as np

from robauction.problem.arrays import Floats
from robauction.problem.virtual import chance_at_least, steps

# Ironed virtual values are cut off this many ranges under both the lowest value and the seller's value.
DEPTH = 100
MOST_ITERATIONS = 60


class _Step(NamedTuple):
    """A step's ends, and the chance of reaching each."""

    start: float
    end: float
    reach: float
    beyond: float

    def best_offer(self, cost: float) -> tuple[float, float]:
        """The price on this step that earns most over `cost`, and its chance of a sale."""
        width, fall = self.end - self.start, self.reach - self.beyond
        # The parabola's peak lies this share of the way along the step, once it is divided by `whole`.
        part, whole = self.reach * width + (cost - self.start) * fall, 2 * width * fall
        if part <= 0 or width == 0:
            return self.start, self.reach
        along = 1.0 if part >= whole else part / whole
        return self.start + along * width, self.reach - along * fall


def passing_costs(values: Floats, priors: Floats, seller_value: float) -> Floats:
    """The cost at which the best price reaches each value, and then the top value. Shape (k, m + 1).

    The ironed virtual value on step i is the virtual value, clipped to lie between entries i and i + 1.
    """
    top = float(values[-1])
    lowest = min(float(values[0]), seller_value) - DEPTH * (top - float(values[0]) or 1.0)
    ends = np.append(values[1:], top).tolist()
    costs = np.full((len(priors), len(values) + 1), top)
    for row, reach in zip(costs, np.pad(chance_at_least(priors), ((0, 0), (0, 1))).tolist(), strict=True):
        # The steps that hold the best price at some cost, each with the least such cost.
        useful: list[tuple[int, _Step, float]] = []
        for index, step in enumerate(map(_Step, values.tolist(), ends, reach, reach[1:])):
            if step.reach <= step.beyond:
                continue
            while useful and _lead(useful[-1][1], step, useful[-1][2])[0] >= 0:
                useful.pop()
            useful.append((index, step, _overtaking_cost(*useful[-1][1:], step) if useful else lowest))
        for index, _, cost in reversed(useful):
            row[: index + 1] = cost
    return costs


def _lead(earlier: _Step, later: _Step, cost: float) -> tuple[float, float]:
    """How much more the later step earns at this cost, and how fast that lead grows with the cost."""
    (low_price, low_chance), (high_price, high_chance) = earlier.best_offer(cost), later.best_offer(cost)
    return (high_price - cost) * high_chance - (low_price - cost) * low_chance, low_chance - high_chance


def _overtaking_cost(earlier: _Step, behind_at: float, later: _Step) -> float:
    """A cost at which the two steps earn the same: Newton's method, kept inside a bracket."""
    low, high, cost = behind_at, earlier.end, behind_at
    accuracy = 1e-14 * (abs(low) + abs(high))
    for _ in range(MOST_ITERATIONS):
        lead, growth = _lead(earlier, later, cost)
        if abs(lead) <= accuracy * earlier.reach or high - low <= accuracy:
            break
        low, high = (cost, high) if lead < 0 else (low, cost)
        guess = cost - lead / growth if growth > 0 else high
        cost = guess if low < guess < high else (low + high) / 2
    return cost


def virtual_ends(values: Floats, priors: Floats) -> tuple[Floats, Floats]:
    """The virtual value at the start and at the end of each step, or −∞ on a step with no probability."""
    widths = steps(values)
    with np.errstate(over="ignore"):
        rent = np.divide(chance_at_least(priors) * widths, priors, out=np.full(priors.shape, np.inf), where=priors > 0)
    return values - rent, values - rent + 2 * widths


def best_prices(values: Floats, priors: Floats, seller_value: float) -> Floats:
    """The lowest value whose ironed virtual value reaches the seller's value, or ∞ if none does. Shape (k,)."""
    costs, (starts, _) = passing_costs(values, priors, seller_value), virtual_ends(values, priors)
    rounding = 1e-12 * abs(values[-1])
    along = np.where(
        costs[:, :-1] >= seller_value - rounding, 0, np.clip((seller_value - starts) / 2, 0, steps(values))
    )
    reaches = (costs[:, 1:] >= seller_value - rounding) & (priors > 0)
    return np.asarray(np.where(reaches, values + along, np.inf).min(axis=1))
