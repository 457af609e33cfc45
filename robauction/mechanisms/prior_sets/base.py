"""What every set of priors can answer. The solvers, the verifier and the pages need not know which kind they hold.

A `market` here is the scenario as a sale, and a `sale` is a mechanism for that market. See `Market`.
"""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.guarantee import Guarantee
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats, frozen
from robauction.problem.market import Market
from robauction.problem.scenario import Prior, Scenario


class WorstCase(NamedTuple):
    """No member of the set earns less than `floor`, and the member `prior` earns `revenue`.

    `floors` has the same proof for the part of the set that each listed prior stands for. `weights` says how much each
    listed prior contributes to `prior`. `values` are the exact amounts of `prior`, if they are not the listed values.
    """

    floor: float
    floors: Floats
    prior: Prior
    revenue: float
    weights: Floats
    values: tuple[float, ...] | None = None


class PriorSet(ABC):
    """The priors that a scenario's guarantee covers."""

    # Whether the set has members that the scenario does not list. The worst case may then be one of them.
    has_unlisted_members = True

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario

    @staticmethod
    @abstractmethod
    def describes(scenario: Scenario) -> bool:
        """Whether the scenario asks for this kind of set."""

    @property
    @abstractmethod
    def coverage(self) -> str:
        """The end of a sentence that begins "The guarantee holds", without a full stop."""

    @abstractmethod
    def worst_case(self, market: Market, sale: Mechanism, listed: Floats) -> WorstCase:
        """`listed` is the revenue under each listed prior."""

    def starting_rows(self, market: Market) -> Market:
        """The members that a search starts from. A bound for these priors is also a bound for the whole set."""
        return market

    def guarantee(self, market: Market, sale: Mechanism, listed: Floats) -> Guarantee:
        """The worst case, measured by the scenario's aim."""
        worst, aim = self.worst_case(market, sale, listed), Aim(self.scenario.objective, market)
        merits = aim.merits(worst.floors)
        # Regret and share are allowed only with listed priors, so only revenue has a floor beyond them.
        merit = worst.floor if self.has_unlisted_members else float(merits.min())
        return Guarantee(
            value=aim.figure(merit),
            revenue=worst.floor,
            by_prior=frozen([aim.figure(each) for each in merits.tolist()]),
            worst=worst.prior,
            worst_revenue=worst.revenue,
            worst_weights=frozen(worst.weights),
            merits=frozen(np.append(merits, merit)),
            worst_values=worst.values,
        )

    def _member(self, name: str, probabilities: Floats, weights: Floats) -> Prior:
        """A distribution of the market as a prior of the scenario, with a name that no listed prior has."""
        scenario = self.scenario
        turnout = None if scenario.turnouts is None else (weights @ scenario.turnouts).tolist()
        while name in scenario.names:
            name += "′"
        return Prior(name, probabilities[:: scenario.sign].tolist(), turnout=turnout)
