"""Algorithm 1, corrected, for two buyers and two priors f and g with thresholds x_f > x_g.

Start from "the highest bid wins from x_f up". Each cell (i, j) with x_g ≤ i < x_f and j ≤ i costs revenue under f and
earns it under g, at the rates c_h = w_h(i) h_j. Open the cells in order of Γ = c_g / c_f, most negative first, until
the two revenues meet. Revenues here are totals over both buyers: twice the paper's obj_f and obj_g.
"""

from dataclasses import dataclass

import numpy as np

from robauction import virtual
from robauction.arrays import Floats, frozen
from robauction.scenario import Scenario


@dataclass(frozen=True)
class Cell:
    """A member of the set Γ. `cost` and `gain` are the changes in revenue under f and g for a whole item."""

    own: int
    rival: int
    cost: float
    gain: float

    @property
    def gamma(self) -> float:
        return self.gain / self.cost

    @property
    def capacity(self) -> float:
        return 0.5 if self.own == self.rival else 1.0


@dataclass(frozen=True, eq=False)
class Step:
    """The state after `cell` was filled. The first step is the starting point and has no cell."""

    cell: Cell | None
    allocation: Floats
    revenue_f: float
    revenue_g: float


@dataclass(frozen=True)
class Run:
    ranking: tuple[Cell, ...]
    steps: tuple[Step, ...]


def highest_bid_allocation(value_count: int, reserve: int) -> Floats:
    """The two-buyer table of Theorems 3 to 5."""
    own, rival = np.indices((value_count, value_count))
    return (own >= reserve) * ((own > rival) + 0.5 * (own == rival))


def run_algorithm1(scenario: Scenario, f: int, g: int) -> Run:
    """`f` and `g` are indices of priors that are regular, with f's threshold the higher."""
    values, priors = scenario.grid, scenario.probabilities[[f, g]]
    x_f, x_g = virtual.thresholds(values, priors, scenario.seller_value).tolist()
    rates = 2 * virtual.weights(values, priors, scenario.seller_value)[:, :, None] * priors[:, None, :]
    cells = [Cell(i, j, *rates[:, i, j].tolist()) for i in range(x_g, x_f) for j in range(i + 1)]
    # Among equal ratios the higher bid goes first, which keeps the allocation monotone.
    ranking = sorted(cells, key=lambda cell: (float(f"{cell.gamma:.12g}"), -cell.own, cell.rival))

    allocation = highest_bid_allocation(len(values), x_f)
    revenue_f, revenue_g = (rates * allocation).sum(axis=(1, 2)).tolist()
    steps = [Step(None, frozen(allocation), revenue_f, revenue_g)]
    for cell in ranking:
        if revenue_f - revenue_g <= virtual.ZERO_TOLERANCE * scenario.scale:
            break
        share = min(cell.capacity, (revenue_f - revenue_g) / (cell.gain - cell.cost))
        allocation[cell.own, cell.rival] = share
        revenue_f += share * cell.cost
        revenue_g += share * cell.gain
        steps.append(Step(cell, frozen(allocation), revenue_f, revenue_g))
    return Run(tuple(ranking), tuple(steps))
