"""The three objectives as one: each prior's revenue becomes a merit, and the least merit is maximised.

With R*_f the ideal revenue under prior f and T the largest of them, a merit is an amount of money:

    revenue   R_f
    regret    T − (R*_f − R_f)
    share     T · R_f / R*_f
"""

from functools import cached_property

import numpy as np

from robauction.problem.arrays import Floats
from robauction.problem.market import Market

# A revenue under this share of the highest value counts as zero.
NO_REVENUE = 1e-12


def share_of_ideal(revenue: Floats, ideal: Floats, scale: float) -> Floats:
    """Revenue divided by the ideal. If the ideal is zero, breaking even counts as 1 and a loss as 0."""
    breaks_even = revenue >= -NO_REVENUE * scale
    return np.divide(revenue, ideal, out=breaks_even.astype(float), where=ideal > NO_REVENUE * scale)


class Aim:
    def __init__(self, objective: str, market: Market) -> None:
        self.objective, self._market = objective, market

    @cached_property
    def top(self) -> float:
        top = float(self._market.ideal_revenue.max())
        return top if top > NO_REVENUE * self._market.scale else self._market.scale

    @cached_property
    def slopes(self) -> Floats:
        """The merit of a unit of revenue under each prior. Shape (k,), or (1,) if all are alike."""
        if self.objective != "share":
            return np.ones(1)
        ideal = self._market.ideal_revenue
        return np.divide(self.top, ideal, out=np.ones(len(ideal)), where=ideal > NO_REVENUE * self._market.scale)

    def merits(self, revenue: Floats) -> Floats:
        if self.objective == "revenue":
            return revenue
        if self.objective == "share":
            return self.top * share_of_ideal(revenue, self._market.ideal_revenue, self._market.scale)
        return self.top - (self._market.ideal_revenue - revenue)

    def figure(self, merit: float) -> float:
        """The revenue, regret or share that a merit stands for."""
        if self.objective == "revenue":
            return merit
        return max(self.top - merit, 0.0) if self.objective == "regret" else min(merit / self.top, 1.0)

    def merit_of(self, figure: float) -> float:
        """The reverse of `figure`."""
        if self.objective == "revenue":
            return figure
        return self.top - figure if self.objective == "regret" else self.top * figure
