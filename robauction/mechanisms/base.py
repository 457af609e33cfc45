"""What every mechanism can answer. Pages and analyses use this interface and need not know which kind they hold.

Bids are indices into `values`. A payment is an expectation: the price on winning is payment / allocation.
When buying, values are costs and a payment is what the supplier receives.

In a continuous scenario a bid may be any amount. Most mechanisms round it down to one of their values, or a cost up.
A second-price auction does not, so its values are only samples, and `expected` counts what happens between them.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import replace
from numbers import Real
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from robauction.errors import InputError, TooLargeError
from robauction.mechanisms.rows import ABSENT, checked_bids, checked_priors, checked_turnouts
from robauction.problem import fields
from robauction.problem.arrays import Floats, Indices
from robauction.problem.competition import mean_turnout, rival_counts
from robauction.problem.continuous import SAME_AMOUNT, market_on
from robauction.problem.market import Market
from robauction.problem.profiles import is_listable, profiles_for
from robauction.problem.scenario import Scenario
from robauction.problem.virtual import steps

__all__ = ["ABSENT", "LEAST_CONDITIONING_CHANCE", "Expected", "Mechanism", "Terms", "theorem7_payments"]

# Averaging "given this highest rival bid" needs every bid to be possible, so each gets at least this probability.
LEAST_CONDITIONING_CHANCE = 1e-8


class Terms(NamedTuple):
    """Chances of winning and expected payments, in arrays of one shape."""

    allocation: Floats
    payment: Floats


class Expected(NamedTuple):
    """For each prior: the revenue (or saving), the units traded, and the gain of all bidders together."""

    revenue: Floats
    units: Floats
    surplus: Floats


def theorem7_payments(values: Floats, allocation: Floats) -> Floats:
    """p(i, ·) = v_i a(i, ·) − Σ_{j<i} Δ_j a(j, ·), with the own bid along the first of two axes."""
    rent = np.zeros_like(allocation)
    rent[1:] = np.cumsum(steps(values)[:-1, None] * allocation[:-1], axis=0)
    return values[:, None] * allocation - rent


class Mechanism(ABC):
    """A symmetric rule that says, for any bids, who wins and who pays what.

    Attributes:
        values: The bids that can be made, in increasing order. Methods take positions in this list, not amounts.
            In a continuous scenario they are usually finer than the scenario's own values.
        buyers: How many bidders it is for. With a turnout, the most that may come.
        quantity: How many units it may hand out. Each bidder wins at most one.
        side: "sell", or "buy" if the values are costs and the payments go to the bidders.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]}, form="reserve")
        >>> mechanism = robauction.solve(scenario).mechanism
        >>> mechanism.values.tolist(), mechanism.buyers
        ([10.0, 20.0], 2)
    """

    values: Floats
    buyers: int
    quantity: int = 1
    side: str = "sell"

    @abstractmethod
    def terms(self, own: Indices, rivals: Indices) -> Terms:
        """What a buyer gets for bidding `own`, shape (r,) or (m, 1), against each row of `rivals`, shape (r, n − 1)."""

    @abstractmethod
    def _interim(self, priors: Floats) -> Terms:
        """`interim`, for priors that have been checked."""

    @abstractmethod
    def against_top_rival(self, prior: Floats) -> Terms:
        """The terms of each own bid against each rival bid to beat, averaged over the other rivals under `prior`.

        The bid to beat is the best rival bid or, with u units, the u-th best. The shapes are (m, m), or (m, 1)
        if there are enough units for everyone.
        """

    @abstractmethod
    def telling_rivals(self) -> Indices:
        """The rows of rival bids that the verifier must try, chosen so that any violation shows. Shape (r, n − 1)."""

    @abstractmethod
    def most_sold(self) -> float:
        """The largest number of items handed out in any one profile."""

    @property
    def sale(self) -> "Mechanism":
        """The mechanism itself or, when buying, the sale that it mirrors, in which index i is m − 1 − i."""
        return self

    def among(self, count: int) -> "Mechanism":
        """The mechanism that runs when exactly `count` bidders come."""
        if self._checked_count(count) < self.buyers:
            raise InputError("This mechanism needs every bidder to come. Remove the turnout.")
        return self

    def _checked_count(self, count: int) -> int:
        if fields.whole_number(count, "The number of bidders") > self.buyers:
            raise InputError(f"This mechanism is for at most {self.buyers} bidders. Give that many or fewer.")
        return int(count)

    def viewpoints(self) -> list["Mechanism"]:
        """The mechanism as each kind of bidder faces it. The verifier checks them all."""
        return [self]

    def telling_turnouts(self) -> list[int]:
        """The numbers of bidders that the verifier must try, chosen so that any violation shows."""
        return sorted({1, min(self.quantity + 1, self.buyers), self.buyers})

    def columns(self, rivals: Indices) -> Terms:
        """The terms of every own bid against each row of `rivals`, which may hold `ABSENT`. Shapes (m, r)."""
        own = np.arange(len(self.values))[:, None]
        if rivals.min(initial=0) > ABSENT:
            return self.terms(own, rivals)
        allocation, payment = np.zeros((2, len(own), len(rivals)))
        for rows, present in _by_turnout(rivals):
            allocation[:, rows], payment[:, rows] = self.among(present.shape[1] + 1).terms(own, present)
        return Terms(allocation, payment)

    def interim(self, priors: ArrayLike, turnouts: ArrayLike | None = None) -> Terms:
        """Average each bid's chance of winning and payment over the rivals' bids. These are A_f(i) and P_f(i).

        Args:
            priors: Probabilities of the values, with a row for each prior. Shape (k, m).
            turnouts: Weights for 0 to n bidders coming: one row, or a row for each prior. By default all come.

        Returns:
            The chances and the expected payments of a bidder who came, each of shape (k, m).

        Raises:
            InputError: If a row is not a distribution, or has the wrong length.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]}, form="reserve")
            >>> mechanism = robauction.solve(scenario).mechanism
            >>> mechanism.interim([[0.5, 0.5]]).allocation.tolist()
            [[0.0, 0.75]]
        """
        rows = checked_priors(priors, len(self.values))
        if turnouts is None:
            return self._interim(rows)
        return self._interim_with_turnout(rows, checked_turnouts(turnouts, self.buyers, len(rows)))

    def _interim_with_turnout(self, priors: Floats, turnouts: Floats) -> Terms:
        total = np.zeros((2, *priors.shape))
        for count, chance in enumerate(rival_counts(turnouts, self.buyers).T, 1):
            if chance.any():
                total += chance[:, None] * np.array(self.among(count)._interim(priors))
        return Terms(*total)

    def outcomes(self, bids: ArrayLike) -> Terms:
        """Run the auction on rows of bids, without drawing the winners.

        Args:
            bids: Positions in `values`, not amounts, with −1 for a bidder who did not come. Shape (auctions, n).

        Returns:
            Each bidder's chance of winning and expected payment, each of shape (auctions, n).

        Raises:
            InputError: If a row has the wrong length, or a bid is not a position in `values`.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]}, form="reserve")
            >>> mechanism = robauction.solve(scenario).mechanism
            >>> chances, payments = mechanism.outcomes([[1, 0]])
            >>> chances.tolist(), payments.tolist()
            ([[1.0, 0.0]], [[20.0, 0.0]])
        """
        checked = checked_bids(bids, len(self.values), self.buyers)
        if checked.min(initial=0) > ABSENT:
            return self._outcomes(checked)
        allocation, payment = np.zeros((2, *checked.shape))
        for rows, present in _by_turnout(checked):
            if present.size:
                auctions, seats = np.nonzero(checked[rows] != ABSENT)
                won, paid = self.among(present.shape[1])._outcomes(present)
                allocation[rows[auctions], seats], payment[rows[auctions], seats] = won.ravel(), paid.ravel()
        return Terms(allocation, payment)

    def _outcomes(self, bids: Indices) -> Terms:
        each = [self.terms(bids[:, buyer], np.delete(bids, buyer, axis=1)) for buyer in range(self.buyers)]
        return Terms(np.column_stack([t.allocation for t in each]), np.column_stack([t.payment for t in each]))

    def expected(
        self, scenario: Scenario, priors: ArrayLike | None = None, turnouts: ArrayLike | None = None
    ) -> Expected:
        """Compute what the auction achieves on average in a scenario's market.

        Args:
            scenario: The market. It supplies the seller's value or the outside price, and says whether values fall
                between the listed ones.
            priors: Other priors on the scenario's values, to use in place of its own. Shape (k, m).
            turnouts: Weights for 0 to n bidders coming. By default, the scenario's own priors keep their turnouts,
                and under other priors all come.

        Returns:
            The revenue, the units traded and the bidders' surplus, each of shape (k,).

        Raises:
            InputError: If the scenario has other values, another number of buyers or the other side.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]}, form="reserve")
            >>> mechanism = robauction.solve(scenario).mechanism
            >>> mechanism.expected(scenario).revenue.tolist()
            [15.0]
        """
        if not isinstance(scenario, Scenario):
            raise InputError("expected needs a Scenario. Call it like mechanism.expected(solution.scenario).")
        self.check_fits(scenario)
        if priors is None:
            priors, turnouts = scenario.probabilities, scenario.turnouts if turnouts is None else turnouts
        if not scenario.continuous:
            return self._expected(priors, scenario.own_value, turnouts)
        rows = checked_priors(priors, len(scenario.values))[:, :: scenario.sign]
        chances = None if turnouts is None else checked_turnouts(turnouts, self.buyers, len(rows))
        return self.sale.expected_on_real_values(replace(self.market_in(scenario), priors=rows, turnouts=chances))

    def market_in(self, scenario: Scenario) -> Market:
        """The scenario as the market that `sale` was made for."""
        return Market.of(scenario, pivot=self.sale.values[0] + scenario.values[-1])

    def on_real_values(self, market: Market) -> tuple[Market, "Mechanism"]:
        """For a sale: a continuous market written on other values, and a mechanism that takes priors on those values.

        That mechanism's revenue and units are what this one achieves on the real values.
        """
        return market_on(market, self.values), self

    def expected_on_real_values(self, market: Market) -> Expected:
        """`expected` for a sale in a continuous market."""
        rounded = market_on(market, self.values)
        revenue, units, surplus = self._expected(rounded.priors, market.seller_value, market.turnouts)
        winners = rounded.mean_turnout * rounded.priors * self.interim(rounded.priors, market.turnouts).allocation
        return Expected(revenue, units, surplus + winners @ steps(self.values) / 2)

    @property
    def unrounded_steps(self) -> NDArray[np.bool_]:
        """For a sale: whether two real bids in the step from each value are told apart. Shape (m,)."""
        return np.zeros(len(self.values), dtype=bool)

    def check_fits(self, scenario: Scenario) -> None:
        """Raise `InputError` unless the mechanism takes this scenario's bids."""
        if scenario.continuous:
            values_fit = np.allclose(self.values[[0, -1]], scenario.grid[[0, -1]], rtol=SAME_AMOUNT, atol=0)
        else:
            values_fit = np.array_equal(self.values, scenario.grid)
        if scenario.groups:
            raise InputError(
                "The mechanism is for bidders who are all alike, not for groups. Solve this scenario first."
            )
        if self.buyers != scenario.buyers or not values_fit:
            raise InputError(
                "The mechanism is for other values or another number of buyers. Solve this scenario first."
            )
        if self.side != scenario.side:
            raise InputError(
                f"The mechanism is made to {self.side}, not to {scenario.side}. Solve this scenario first."
            )

    def revenue(self, priors: ArrayLike, seller_value: float = 0.0, turnouts: ArrayLike | None = None) -> Floats:
        """Compute the expected payments of all buyers, less the seller's value of the units sold.

        Args:
            priors: Probabilities of the values, with a row for each prior. Shape (k, m).
            seller_value: What an unsold unit is worth. When buying, give the outside price, and the result is the
                saving.
            turnouts: Weights for 0 to n bidders coming: one row, or a row for each prior. By default all come.

        Returns:
            The revenue under each prior. Shape (k,).

        Raises:
            InputError: If a row is not a distribution, or has the wrong length.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]}, form="reserve")
            >>> mechanism = robauction.solve(scenario).mechanism
            >>> mechanism.revenue([[0.5, 0.5], [0, 1]]).tolist()
            [15.0, 20.0]
        """
        if isinstance(seller_value, bool) or not isinstance(seller_value, Real) or not math.isfinite(seller_value):
            raise InputError(f"seller_value is {fields.shown(seller_value)}, not a number. Give an amount.")
        return self._expected(priors, seller_value, turnouts).revenue

    def sale_chance(self, priors: ArrayLike, turnouts: ArrayLike | None = None) -> Floats:
        """Compute the chance that the item is traded or, with several units, the expected share that is traded.

        Args:
            priors: Probabilities of the values, with a row for each prior. Shape (k, m).
            turnouts: Weights for 0 to n bidders coming: one row, or a row for each prior. By default all come.

        Returns:
            The chance under each prior. Shape (k,).

        Raises:
            InputError: If a row is not a distribution, or has the wrong length.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]}, form="reserve")
            >>> mechanism = robauction.solve(scenario).mechanism
            >>> mechanism.sale_chance([[0.5, 0.5]]).tolist()
            [0.75]
        """
        return self._expected(priors, 0.0, turnouts).units / self.quantity

    def buyer_surplus(self, priors: ArrayLike, turnouts: ArrayLike | None = None) -> Floats:
        """Compute the expected gain of all bidders together.

        Args:
            priors: Probabilities of the values, with a row for each prior. Shape (k, m).
            turnouts: Weights for 0 to n bidders coming: one row, or a row for each prior. By default all come.

        Returns:
            The gain under each prior. Shape (k,).

        Raises:
            InputError: If a row is not a distribution, or has the wrong length.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]}, form="reserve")
            >>> mechanism = robauction.solve(scenario).mechanism
            >>> mechanism.buyer_surplus([[0.5, 0.5]]).tolist()
            [0.0]
        """
        return self._expected(priors, 0.0, turnouts).surplus

    def _expected(self, priors: ArrayLike, own_value: float, turnouts: ArrayLike | None) -> Expected:
        allocation, payment = self.interim(priors, turnouts)
        chances = None if turnouts is None else checked_turnouts(turnouts, self.buyers, len(allocation))
        come, rows = mean_turnout(chances, self.buyers), np.asarray(priors)
        by_bid = (self._sign * (payment - own_value * allocation), allocation)
        surplus = self._sign * (self.values * allocation - payment)
        return Expected(*(come * (rows * each).sum(axis=1) for each in (*by_bid, surplus)))

    @property
    def _sign(self) -> int:
        return 1 if self.side == "sell" else -1

    def payoffs(self, priors: Floats, turnouts: ArrayLike | None = None) -> Floats:
        """Compute what a bidder with each true value expects to gain from each bid, against honest rivals.

        Args:
            priors: Probabilities of the values, with a row for each prior. Shape (k, m).
            turnouts: Weights for 0 to n bidders coming: one row, or a row for each prior. By default all come.

        Returns:
            U_f(i, j) = v_i A_f(j) − P_f(j), or its negative for a supplier. Shape (k, true value, bid).

        Raises:
            InputError: If a row is not a distribution, or has the wrong length.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]}, form="reserve")
            >>> mechanism = robauction.solve(scenario).mechanism
            >>> mechanism.payoffs([[0.5, 0.5]]).tolist()
            [[[0.0, -7.5], [0.0, 0.0]]]
        """
        allocation, payment = self.interim(priors, turnouts)
        return self._sign * (self.values[None, :, None] * allocation[:, None, :] - payment[:, None, :])

    def revenue_floor(self, low: Floats, high: Floats, seller_value: float, turnouts: Floats | None) -> Floats:
        """A lower bound on a sale's revenue under any distribution between each row of `low` and of `high`.

        We credit each profile of bids with the least that it or any higher profile earns. That amount never falls
        as a bid rises, so `low` is its worst case. The bound is exact if revenue itself never falls.
        """
        if turnouts is not None:
            counts = (np.flatnonzero(turnouts[:, 1:].any(axis=0)) + 1).tolist()
            floors = [self.among(count).revenue_floor(low, high, seller_value, None) for count in counts]
            return np.asarray((turnouts[:, counts] * np.reshape(floors, (len(counts), len(low))).T).sum(axis=1))
        if not is_listable(len(self.values), self.buyers):
            raise TooLargeError(
                "This mechanism has too many bid profiles to prove a floor. Use fewer values or buyers."
            )
        profiles = profiles_for(len(self.values), self.buyers)
        allocation, payment = self.columns(profiles.rivals)
        least = profiles.sold(payment - seller_value * allocation)
        for _ in range(self.buyers):  # each round lets one more bid rise
            raised = np.minimum.accumulate(least[profiles.profile_of][::-1], axis=0)[::-1]
            if (raised == least[profiles.profile_of]).all():
                break
            np.minimum.at(least, profiles.profile_of.ravel(), raised.ravel())
        return np.asarray((low @ least[profiles.profile_of] * profiles.chance(low)).sum(axis=1))


def _by_turnout(bids: Indices) -> Iterator[tuple[Indices, Indices]]:
    """For each number of bidders present: the rows that have it, and their bids without the gaps."""
    came = (bids != ABSENT).sum(axis=1)
    for count in np.unique(came).tolist():
        rows = np.flatnonzero(came == count)
        yield rows, bids[rows][bids[rows] != ABSENT].reshape(len(rows), count)
