"""Doubt: every distribution that differs from a listed prior for at most a given share of the bidders.

That share, the radius, is a distance in total variation.
"""

import numpy as np

from robauction.mechanisms import radius_floor
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.prior_sets.base import PriorSet, WorstCase
from robauction.problem import continuous, sets
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.words.vocabulary import vocabulary

MOST_DESTINATIONS = 30


class Doubt(PriorSet):
    @staticmethod
    def describes(scenario: Scenario) -> bool:
        return scenario.radius > 0

    @property
    def coverage(self) -> str:
        return f"even if {vocabulary(self.scenario).doubt(self.scenario.radius)}"

    def starting_rows(self, market: Market) -> Market:
        return market.with_priors(sets.lowered(market.priors, self.scenario.radius))

    def worst_case(self, market: Market, sale: Mechanism, listed: Floats) -> WorstCase:
        listed_values = market.values
        if market.continuous:
            market, sale = sale.on_real_values(continuous.cut_for_doubt(market, self.scenario.radius))
        floors = np.minimum(self._floors(market, sale), listed)
        place = int(floors.argmin())
        floor, weights = float(floors[place]), np.eye(1, len(floors), place)[0]
        neighbour, revenue = self._worst_neighbour(market, sale, place, floor)
        if market.continuous:
            # A prior of the scenario cannot show what happens within a step, so this one only comes close.
            neighbour = continuous.spread(market.values, neighbour, listed_values, "sell")
        return WorstCase(floor, floors, self._member("Worst case covered", neighbour, weights), revenue, weights)

    def _floors(self, market: Market, sale: Mechanism) -> Floats:
        """A lower bound on revenue within the radius of each prior. It is exact if a higher bid never earns less."""
        radius = self.scenario.radius
        low, high = sets.lowered(market.priors, radius), sets.lifted(market.priors, radius)
        floors = sale.revenue_floor(low, high, market.seller_value, market.turnouts)
        is_loose = floors < sale.revenue(low, market.seller_value, market.turnouts) - 1e-12 * market.scale
        if is_loose.any() and radius_floor.can_play(market):
            played = radius_floor.play(market, radius, radius_floor.profile_revenues(market, sale))
            return np.maximum(floors, played.floors)
        return floors

    def _worst_neighbour(self, market: Market, sale: Mechanism, place: int, floor: float) -> tuple[Floats, float]:
        """The worst distribution that we can find within the radius of one prior, and its revenue.

        It is the shaded prior unless a higher bid can earn less. In that case we try moving the radius to other values.
        """
        prior, count, radius = market.priors[place], len(market.values), self.scenario.radius
        turnout = None if market.turnouts is None else market.turnouts[place]
        tried = sets.lowered(prior[None], radius)
        revenue = sale.revenue(tried, market.seller_value, turnout)
        if revenue[0] > floor + 1e-9 * market.scale:
            destinations = np.linspace(0, count - 1, min(count, MOST_DESTINATIONS)).round().astype(int)
            from_top = [sets.moved(prior, radius, to) for to in destinations]
            tried = np.array([*from_top, *(sets.moved(prior[::-1], radius, to)[::-1] for to in destinations)])
            revenue = sale.revenue(tried, market.seller_value, turnout)
        return tried[revenue.argmin()], float(revenue.min())
