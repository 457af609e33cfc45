"""The linear program for groups. It is the program for identical bidders, with a table for each group."""

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.groups.table import GroupTable
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats, Indices
from robauction.problem.group_profiles import group_profiles
from robauction.problem.market import GroupMarket
from robauction.problem.scenario import Scenario
from robauction.solvers.linear.cells import Cells
from robauction.solvers.linear.lp import WholeProgram
from robauction.solvers.linear.master import money_unit
from robauction.solvers.linear.program import Coefficients
from robauction.solvers.search import Search


class GroupCells(Cells):
    """The cells of the groups' tables, which stand side by side."""

    def __init__(self, on_steps: Scenario) -> None:
        self._scenario, self.profiles = on_steps, group_profiles(len(on_steps.values), on_steps.group_sizes)
        self.market: GroupMarket = GroupMarket.of(on_steps)
        self.shape, self.profile_count = (len(on_steps.values), self.profiles.columns), self.profiles.count
        self.profile_of, self.sharers = self.profiles.profile_of.ravel(), self.profiles.sharers.ravel().astype(float)

    @property
    def rivals(self) -> Indices:
        return self.profiles.rivals

    def coefficients(self, aim: Aim) -> Coefficients:
        market, profiles, count = self.market, self.profiles, len(self.market.priors)
        return Coefficients(
            values=market.values,
            scale=market.scale,
            supply=profiles.supply_rows(),
            quantity=1,
            weights=profiles.revenue_coefficients(market.weights, market.priors).reshape(count, -1),
            bidders=profiles.cell_chances(market.priors).reshape(count, -1),
            seller_value=market.seller_value,
            slopes=np.broadcast_to(aim.slopes, count),
            offsets=aim.merits(np.zeros(count)),
        )

    def mechanism(self, shares: Floats, payment: Floats | None = None) -> Mechanism:
        allocation = (shares / self.sharers).reshape(self.shape)
        if payment is None:
            return GroupTable.from_solver(self._scenario, allocation)
        return GroupTable(self._scenario, np.clip(allocation, 0, 1), payment.reshape(self.shape))


class GroupProgram(WholeProgram):
    def __init__(self, search: Search, on_steps: Scenario) -> None:
        self._search, self._unit, self._found, self.proves_bounds = search, money_unit(search), [], True
        self.cells: GroupCells = GroupCells(on_steps)
        self._coefficients = self.cells.coefficients(search.aim)

    def _plain_wins(self, shares: Floats) -> Floats:
        """Where revenue leaves a cell free, it goes to the highest virtual value under the priors that bind."""
        market, profiles = self.cells.market, self.cells.profiles
        scores = np.tensordot(self._found[-1][0].prior_prices, np.maximum(market.ironed, -market.scale), axes=1)
        own = scores[profiles.group_of_column].T
        best = np.zeros(profiles.count)
        np.maximum.at(best, profiles.profile_of, own)
        return np.where(own >= best[profiles.profile_of], 1.0, -1.0).ravel() * self.cells.sharers
