"""A second-price auction whose reserve is drawn at random."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from robauction.mechanisms.base import Expected, Mechanism, Terms
from robauction.mechanisms.second_price import SecondPrice
from robauction.mechanisms.tender import Tender
from robauction.problem.arrays import Floats, Indices, frozen
from robauction.problem.continuous import round_amounts, with_amounts
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario


class RandomReserve(Mechanism):
    """A sale that uses `reserves[r]` with probability `chances[r]`, whatever the bids."""

    def __init__(self, values: Floats, buyers: int, reserves: Floats, chances: Floats) -> None:
        self.values, self.buyers = frozen(values), buyers
        self.reserves, self.chances = frozen(reserves), frozen(chances)
        self.auctions = [SecondPrice(self.values, buyers, reserve) for reserve in self.reserves.tolist()]

    def among(self, count: int) -> "RandomReserve":
        return RandomReserve(self.values, self._checked_count(count), self.reserves, self.chances)

    def terms(self, own: Indices, rivals: Indices) -> Terms:
        return Terms(*self._averaged(lambda auction: auction.terms(own, rivals)))

    def _outcomes(self, bids: Indices) -> Terms:
        return Terms(*self._averaged(lambda auction: auction._outcomes(bids)))

    def _interim(self, priors: Floats) -> Terms:
        return Terms(*self._averaged(lambda auction: auction._interim(priors)))

    def against_top_rival(self, prior: Floats) -> Terms:
        return Terms(*self._averaged(lambda auction: auction.against_top_rival(prior)))

    def expected_on_real_values(self, market: Market) -> Expected:
        return Expected(*self._averaged(lambda auction: auction.expected_on_real_values(market)))

    def revenue_floor(self, low: Floats, high: Floats, seller_value: float, turnouts: Floats | None) -> Floats:
        return self._averaged(lambda auction: [auction.revenue_floor(low, high, seller_value, turnouts)])[0]

    @property
    def unrounded_steps(self) -> NDArray[np.bool_]:
        return self.auctions[int(self.reserves.argmin())].unrounded_steps

    def telling_rivals(self) -> Indices:
        return self.auctions[0].telling_rivals()

    def most_sold(self) -> float:
        return float(self.chances @ [auction.most_sold() for auction in self.auctions])

    def _averaged(self, figures: Callable[[SecondPrice], Sequence[Floats]]) -> Floats:
        each = zip(self.chances, self.auctions, strict=True)
        return np.asarray(sum(chance * np.array(figures(auction)) for chance, auction in each))


def random_reserve(scenario: Scenario, reserves: Floats, chances: Floats) -> Mechanism:
    """The auction for a scenario's market. When buying, `reserves` are ceilings, none above the highest cost."""
    values = scenario.grid
    if scenario.continuous:
        values = with_amounts(round_amounts(np.unique(values[[0, -1]])), reserves.tolist())
    if scenario.side == "sell":
        return RandomReserve(values, scenario.buyers, reserves, chances)
    return Tender(values, RandomReserve(values[-1] - values[::-1], scenario.buyers, values[-1] - reserves, chances))


def drawn_reserves(mechanism: Mechanism) -> list[tuple[float, float]]:
    """Each chance with its reserve or ceiling, from the lowest amount up. Empty unless the reserve is random."""
    sale = mechanism.sale
    if not isinstance(sale, RandomReserve):
        return []
    amounts = sale.reserves
    if isinstance(mechanism, Tender):  # mirroring twice leaves a rounding error, so take the cost that was meant
        amounts = mechanism.values[np.abs(mechanism.pivot - amounts[:, None] - mechanism.values).argmin(axis=1)]
    return [(float(sale.chances[place]), float(amounts[place])) for place in np.argsort(amounts)]
