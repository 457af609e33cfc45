"""The familiar auctions that might be run instead of the robust one, each tuned to the scenario's priors and aim.

Positions count from the worst bid to the best, as in `Market`: when buying, from the highest cost down.
"""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from robauction.analysis.compare.standings import Kind
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.building import ranking_rule, second_price
from robauction.mechanisms.guarantee import guarantee_of
from robauction.mechanisms.lottery import NEVER_WINS, ranks_from_scores
from robauction.mechanisms.second_price import SAME_AMOUNT
from robauction.problem import sets, virtual
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats, Indices
from robauction.problem.competition import mean_turnout
from robauction.problem.fields import LARGEST_NUMBER
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import ROUNDING


class Rival(NamedTuple):
    """Rivals with equal `rule`s are one auction. `at` is its reserve or price, and `prior` what it was made for."""

    kind: Kind
    auction: Mechanism
    rule: Hashable
    at: float | None = None
    prior: str = ""


def rivals(scenario: Scenario) -> list[Rival]:
    """Today's auction, if there is one, comes first."""
    reserves, listed = Reserves(scenario), []
    if scenario.todays_reserve is not None:
        listed.append(plain_auction(scenario, "today", scenario.todays_reserve))
    # In a history, today's reserve hid the bids that would have missed it, so nothing is known of having none.
    if not scenario.source:
        listed.append(plain_auction(scenario, "no reserve", scenario.outside_price or 0.0))
    listed.append(reserves.second_price())
    listed += [reserves.posted_price()] if scenario.source else [reserves.grid_prices(), reserves.posted_price()]
    for name, prior in zip(scenario.names, scenario.probabilities, strict=True):
        listed.append(myerson_auction(scenario, prior)._replace(prior=name))
    return [*listed, average_auction(scenario)] if len(scenario.priors) > 1 else listed


def plain_auction(scenario: Scenario, kind: Kind, reserve: float) -> Rival:
    """Second-price, or uniform-price for several units.

    Behind a scenario with a source lie real amounts. A real second-price auction collects what rounding takes off
    the next bid, so on the grid it gets grid prices too. Otherwise it would seem to lose money that it does not.
    """
    if scenario.source:
        return _ranked(
            scenario, kind, ranks_from_scores(np.arange(len(scenario.values), dtype=float), missing(scenario, reserve))
        )
    # A ceiling over every cost is paid only if too few suppliers come. Otherwise a huge one would just cost digits.
    is_idle = scenario.side == "buy" and scenario.turnouts is None and scenario.buyers > scenario.quantity
    in_force = min(reserve, scenario.values[-1]) if is_idle else reserve
    return Rival(kind, second_price(scenario, in_force), in_force, reserve)


def missing(scenario: Scenario, reserve: float) -> int:
    """How many of the values fail to meet a reserve or a ceiling."""
    return int((scenario.sign * (scenario.grid - reserve) < -SAME_AMOUNT * reserve).sum())


def myerson_auction(scenario: Scenario, prior: Floats) -> Rival:
    """The best auction if `prior` is true: the highest ironed virtual values win, at Theorem 7's prices."""
    market, row = Market.of(scenario), prior[None, :: scenario.sign]
    ironed = virtual.ironed_virtual_values(market.values, row, market.seller_value)[0]
    threshold = int(virtual.thresholds(market.values, row, market.seller_value)[0])
    return _ranked(scenario, "myerson", ranks_from_scores(ironed, threshold))


def average_auction(scenario: Scenario) -> Rival:
    return myerson_auction(scenario, scenario.probabilities.mean(axis=0))._replace(kind="myerson average")


class Reserves:
    """The best reserve for each format.

    Raising a reserve to the next value loses no sale, so only the values need trying, and one reserve beyond them all.
    """

    def __init__(self, scenario: Scenario) -> None:
        self._scenario, self._market = scenario, Market.of(scenario)
        # These auctions never earn less from a better bid, so within a radius the shaded priors are their worst.
        self._worst = self._market.with_priors(sets.lowered(self._market.priors, scenario.radius))
        self._positions = np.arange(len(scenario.values), dtype=float)

    def second_price(self) -> Rival:
        scenario = self._scenario
        if scenario.source:
            return self.grid_prices()._replace(kind="best reserve")
        beyond = 0.0 if scenario.side == "buy" else min(2 * scenario.scale, LARGEST_NUMBER)
        reserves = (*scenario.values[:: scenario.sign], beyond)

        def build(first: int) -> Rival:
            rival = plain_auction(scenario, "best reserve", reserves[first])
            return rival._replace(at=None) if missing(scenario, reserves[first]) == len(scenario.values) else rival

        revenue = _second_price_revenues(self._worst)
        if build(-1).at is not None:  # no ceiling keeps out a cost of 0
            revenue[-1] = revenue[-2]
        return self._best(revenue, build)

    def grid_prices(self) -> Rival:
        """The best bids win, at Theorem 7's prices."""
        revenue = _from_each_up(self._worst.weights * self._worst.chance_by_value)
        return self._best(
            revenue, lambda first: _ranked(self._scenario, "grid prices", ranks_from_scores(self._positions, first))
        )

    def posted_price(self) -> Rival:
        """One price for all. A draw decides among those who accept it."""
        market = self._worst
        margins = np.append(market.values - market.seller_value, 0)[:, None]
        revenue = margins * _units_sold(market)
        return self._best(
            revenue, lambda first: _ranked(self._scenario, "posted", np.where(self._positions >= first, 0, NEVER_WINS))
        )

    def _best(self, revenue: Floats, build: Callable[[int], Rival]) -> Rival:
        """The row of `revenue`, shape (reserves, k), that serves the aim best, and among equals earns the best mean."""
        scenario, noise = self._scenario, ROUNDING * self._scenario.scale
        merits = Aim(scenario.objective, self._market).merits(revenue).min(axis=1)
        if scenario.mixtures:
            # An average can only do worse than the listed priors, so only rows that could still lead are judged.
            best = -np.inf
            for row in np.argsort(-merits, kind="stable").tolist():
                if merits[row] >= best - noise:
                    merits[row] = guarantee_of(scenario, self._market, build(row).auction.sale, revenue[row]).revenue
                    best = max(best, merits[row])
        return build(int(np.where(merits >= merits.max() - noise, revenue.mean(axis=1), -np.inf).argmax()))


def _units_sold(market: Market) -> Floats:
    """On average, when the best bids win from each position up. Shape (m + 1, k)."""
    come = mean_turnout(market.turnouts, market.buyers)[:, None]
    return _from_each_up(come * market.priors * market.chance_by_value)


def _second_price_revenues(market: Market) -> Floats:
    """At each reserve: the reserve on every unit sold, and each step beyond it that a losing bid reaches."""
    sold, values = _units_sold(market), market.values
    revenue = np.append(values - market.seller_value, 0)[:, None] * sold
    if market.quantity < market.buyers:
        # One more unit would find a winner exactly when a losing bid reaches that position.
        reached = _units_sold(replace(market, quantity=market.quantity + 1)) - sold
        revenue[:-1] += market.quantity * _from_each_up(np.diff(values) * reached[1:-1].T)
    return revenue


def _from_each_up(by_value: Floats) -> Floats:
    """Sums from each position to the top, and then nothing. Shape (k, m) to (m + 1, k)."""
    return np.pad(virtual.chance_at_least(by_value), ((0, 0), (0, 1))).T


def _ranked(scenario: Scenario, kind: Kind, ranks: Indices) -> Rival:
    winners = scenario.grid[:: scenario.sign][ranks > NEVER_WINS]
    return Rival(kind, ranking_rule(scenario, ranks), ranks.tobytes(), float(winners[0]) if len(winners) else None)
