"""The linear program, stated once in CVXPY for every market, aim and requirement.

It has two forms. With payments as variables it is the paper's (1)–(6). With Theorem 7's payments put in their place it
is (9)–(13), which is half the size and has the same optimum, unless a budget or a user's constraint rules those out.
"""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self

import cvxpy as cp
import numpy as np
from scipy import sparse

from robauction.mechanisms.base import Mechanism
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.solvers.linear.cells import Cells, most_worth, rise_matrix
from robauction.solvers.unbounded import UnboundedVariable


@dataclass(frozen=True, eq=False)
class Coefficients:
    """The numbers of one program, for a sale. The table has a row for each value, and cells are numbered row after row.

    Attributes:
        values: Shape (m,).
        scale: The amount of money that tolerances are relative to.
        supply: The units that each profile hands out, given the allocation. Each cell is in exactly one profile.
        quantity: The units on offer.
        weights: The revenue from a sure win in each cell, with Theorem 7's payments. Shape (k, cells).
        bidders: How many bidders are in each cell on average. Shape (k, cells).
        seller_value: What an unsold unit is worth.
        slopes: With `offsets`, these turn each prior's revenue into its merit. Shapes (k,).
        offsets: See `slopes`.
        beliefs: The chance of each column under each prior, if truth need only be best on average. Shape (k, columns).
        may_win: False in the cells that a requirement forbids to win. Shape (m, columns).
        least_units: How many units must be sold on average under each prior.
        budget: The most that a winner pays.
        payment_limits: The least and the most of each payment, if the payments are variables.
        keeps_theorem7: Whether those variables must nevertheless equal Theorem 7's payments.
    """

    values: Floats
    scale: float
    supply: sparse.csr_array
    quantity: int
    weights: Floats
    bidders: Floats
    seller_value: float
    slopes: Floats
    offsets: Floats
    beliefs: Floats | None = None
    may_win: np.ndarray | None = None
    least_units: float = 0.0
    budget: float | None = None
    payment_limits: tuple[float, float] | None = None
    keeps_theorem7: bool = False

    @classmethod
    def of(cls, scenario: Scenario, cells: Cells, rows: Market, aim: Aim) -> Self:
        """For the priors in `rows`, with the model and the requirements of the scenario."""
        required, facing, count = scenario.requirements, cells.facing(rows), len(rows.priors)
        return cls(
            values=rows.values,
            scale=rows.scale,
            supply=cells.supply @ sparse.diags_array(cells.sharers),
            quantity=rows.quantity,
            weights=cells.revenue(rows) * cells.sharers,
            bidders=(rows.priors[:, :, None] * facing[:, None]).reshape(count, -1),
            seller_value=rows.seller_value,
            slopes=np.broadcast_to(aim.slopes, count),
            offsets=aim.merits(np.zeros(count)),
            beliefs=None if scenario.model == "dominant" else facing / rows.buyers,
            may_win=np.arange(len(rows.values))[:, None] >= cells.bid_to_beat if required.highest_wins else None,
            least_units=required.sale_chance * scenario.quantity,
            budget=required.budget,
            # The upper limit is never reached, so the dual price of the budget is all on its own constraint.
            payment_limits=None if required.budget is None else (0.0, required.budget + rows.scale),
        )

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.values), self.weights.shape[1] // len(self.values)

    def with_rows(self, weights: Floats) -> Self:
        """With more rows of revenue to guarantee. Only for the dominant model without requirements."""
        more = len(weights)
        return replace(
            self,
            weights=np.vstack([self.weights, weights]),
            slopes=np.append(self.slopes, np.ones(more)),
            offsets=np.append(self.offsets, np.zeros(more)),
        )

    def numbers(self, unit: float) -> dict[str, Any]:
        """What may change between two solves of one CVXPY problem, with money counted in `unit`."""
        slopes, has_payments = self.slopes[:, None], self.payment_limits is not None
        numbers = {
            "offsets": self.offsets / unit,
            "per_win": slopes * (-self.seller_value * self.bidders if has_payments else self.weights) / unit,
            "per_payment": slopes * self.bidders if has_payments else None,
            "beliefs": self.beliefs,
            "bidders": self.bidders if self.least_units else None,
            "least_units": self.least_units or None,
            "budget": None if self.budget is None else self.budget / self.scale,
        }
        return {name: number for name, number in numbers.items() if number is not None}

    def structure(self, unit: float) -> Hashable:
        """Programs with the same structure differ only in their `numbers`."""
        fixed = [self.supply.indptr, self.supply.indices, self.supply.data, self.may_win]
        if self.payment_limits is not None:
            fixed += [self.values, self.scale, unit, *self.payment_limits]
        shapes = tuple((name, np.shape(number)) for name, number in self.numbers(unit).items())
        arrays = tuple(None if each is None else np.asarray(each).tobytes() for each in fixed)
        return self.shape, self.quantity, self.keeps_theorem7, shapes, arrays


class _Incentives(NamedTuple):
    """The rows `on_wins @ a + on_payments @ p ≥ 0`, in each column of the table or else averaged by each belief."""

    on_wins: sparse.csr_array
    on_payments: sparse.csr_array | None
    is_averaged: bool


class LinearProgram:
    """Variables and constraints, to which the caller adds an objective, usually to maximise `worst`.

    Money is counted in `unit`, which is best chosen to make the optimum about 1. If the program `is_reusable`, its
    numbers are CVXPY parameters, so `load` can change them without another compilation.
    """

    def __init__(
        self,
        coefficients: Coefficients,
        unit: float = 1.0,
        is_reusable: bool = False,
        worst: cp.Expression | None = None,
    ) -> None:
        numbers = coefficients.numbers(unit)
        self._parameters = {name: cp.Parameter(np.shape(each), name) for name, each in numbers.items() if is_reusable}
        given = self._parameters or numbers
        self.load(coefficients, unit)
        shape, limits, may_win = coefficients.shape, coefficients.payment_limits, coefficients.may_win

        self.allocation = cp.Variable(shape, "allocation", bounds=[0, 1 if may_win is None else may_win * 1.0])
        self.payment = (
            None if limits is None else UnboundedVariable(shape, "payment", bounds=[each / unit for each in limits])
        )
        self.worst = cp.Variable(name="worst") if worst is None else worst
        self.merits = given["offsets"] + self.total(given["per_win"], given.get("per_payment"))

        self.guarantee = self.worst <= self.merits  # (1) or (10)
        self.supply = self.total(coefficients.supply) <= coefficients.quantity  # (5) or (12)
        self._incentives = _incentives(coefficients, unit)
        self.truthfulness = [self._rows(each, given.get("beliefs")) >= 0 for each in self._incentives]
        self.requirements: dict[str, cp.Constraint] = {}
        if "least_units" in given:
            self.requirements["sale_chance"] = self.total(given["bidders"]) >= given["least_units"]
        if "budget" in given and self.payment is not None:
            self.requirements["budget"] = (
                self.payment * (unit / coefficients.scale) <= given["budget"] * self.allocation
            )

    @property
    def constraints(self) -> list[cp.Constraint]:
        return [self.guarantee, self.supply, *self.truthfulness, *self.requirements.values()]

    def load(self, coefficients: Coefficients, unit: float) -> None:
        """Take the numbers of another program with the same structure."""
        self.coefficients, self.unit, self.numbers = coefficients, unit, coefficients.numbers(unit)
        for name, parameter in self._parameters.items():
            parameter.value = self.numbers[name]

    def total(self, per_win: Any, per_payment: Any = None) -> cp.Expression:
        """A sum over the cells, with one coefficient for each chance of winning and one for each payment."""
        total = per_win @ cp.vec(self.allocation, order="C")
        return (
            total
            if self.payment is None or per_payment is None
            else total + per_payment @ cp.vec(self.payment, order="C")
        )

    def revenue(self, priors: Coefficients | None = None) -> cp.Expression:
        """The revenue under each prior of this program, or of another for the same cells, counted in `unit`."""
        priors = priors or self.coefficients
        if self.payment is None:
            return self.total(priors.weights / self.unit)
        return self.total(-priors.seller_value * priors.bidders / self.unit, priors.bidders)

    def mechanism(self, cells: Cells, may_sell_at_a_loss: bool = False) -> Mechanism:
        """The table that the variables hold."""
        shares = self.allocation.value.ravel() * cells.sharers
        if self.payment is not None:
            return cells.mechanism(shares, self.payment.value.ravel() * self.unit)
        return cells.mechanism(shares if may_sell_at_a_loss or self.requirements else cells.without_losses(shares))

    def prior_weights(self) -> Floats:
        """The dual prices of the guarantee after a solve, which sum to 1."""
        weights = np.atleast_1d(_prices(self.guarantee))
        return np.asarray(weights / weights.sum())

    def bound(self, prior_weights: Floats) -> float:
        """A ceiling on the weighted merit, in money. Constraints that were left out of the solve get no price.

        We price the rows that link profiles, and then give each profile to its best cells or to nobody. By weak
        duality that is an upper bound for any prices, so it does not rest on the solver being right.
        """
        coefficients, numbers = self.coefficients, self.numbers
        worth, constant = prior_weights @ numbers["per_win"], float(prior_weights @ numbers["offsets"])
        payment_worth = prior_weights @ numbers["per_payment"] if self.payment is not None else 0.0
        for rows, constraint in zip(self._incentives, self.truthfulness, strict=True):
            prices = _prices(constraint) @ numbers["beliefs"] if rows.is_averaged else _prices(constraint)
            worth = worth + (rows.on_wins.T @ prices).ravel()
            if rows.on_payments is not None:
                payment_worth = payment_worth + (rows.on_payments.T @ prices).ravel()
        if "sale_chance" in self.requirements:
            prices = _prices(self.requirements["sale_chance"])
            worth, constant = worth + prices @ numbers["bidders"], constant - coefficients.least_units * prices.sum()
        if self.payment is not None:  # a winner pays the whole budget if a payment is worth anything, or else nothing
            assert coefficients.budget is not None
            worth = worth + np.maximum(payment_worth, 0) * coefficients.budget / self.unit
        if coefficients.may_win is not None:
            worth = worth * coefficients.may_win.ravel()
        by_cell = coefficients.supply.tocsc()
        most = most_worth(worth / by_cell.data, by_cell.indices, by_cell.data, coefficients.quantity)
        return float(most.sum() + constant) * self.unit

    def requirement_prices(self) -> dict[str, float]:
        """After a solve: the merit that one more unit sold on average would cost, and one more of budget would add."""
        prices = {}
        if "sale_chance" in self.requirements:
            prices["sale_chance"] = float(_prices(self.requirements["sale_chance"]).sum()) * self.unit
        if "budget" in self.requirements:
            worth = (_prices(self.requirements["budget"]) * self.allocation.value).sum()
            prices["budget"] = float(worth) * self.unit / self.coefficients.scale
        return prices

    def _rows(self, rows: _Incentives, beliefs: Any) -> cp.Expression:
        total = rows.on_wins @ self.allocation
        if rows.on_payments is not None:
            total = total + rows.on_payments @ self.payment
        return total @ beliefs.T if rows.is_averaged else total


def program_for(scenario: Scenario, rows: Market | None = None) -> tuple[LinearProgram, Cells]:
    """The program for the scenario's listed priors, or for other `rows`, with money counted in its `scale`."""
    market = Market.of(scenario)
    cells = Cells(market)
    coefficients = Coefficients.of(scenario, cells, rows or market, Aim(scenario.objective, market))
    return LinearProgram(coefficients, scenario.scale), cells


def _incentives(coefficients: Coefficients, unit: float) -> list[_Incentives]:
    """Lies of one step up or down are enough: together they rule out all the others."""
    count, is_averaged = len(coefficients.values), coefficients.beliefs is not None
    rise = rise_matrix(count)
    if coefficients.payment_limits is None:
        return [_Incentives(rise, None, is_averaged)] if count > 1 else []  # (11)
    # Payoffs are divided by the scale, so that the solver's tolerances are relative to it.
    values, money = coefficients.values[:, None] / coefficients.scale, unit / coefficients.scale
    bids = sparse.eye_array(count, format="csr")
    # Each row is what honesty gains over staying away (3), over bidding one step lower, or one step higher (2).
    on_bids = sparse.vstack([bids, rise, -rise], "csr")
    on_wins = sparse.csr_array(on_bids.multiply(np.vstack([values, values[1:], values[:-1]])))
    incentives = [_Incentives(on_wins, -money * on_bids, is_averaged)]
    if coefficients.keeps_theorem7:  # the lowest value gains nothing, and no other gains over bidding one step lower
        tight = [0, *range(count, 2 * count - 1)]
        incentives += [_Incentives(sign * on_wins[tight], -sign * money * on_bids[tight], False) for sign in (1, -1)]
    return incentives


def _prices(constraint: cp.Constraint) -> Floats:
    return np.zeros(constraint.shape) if constraint.dual_value is None else np.maximum(constraint.dual_value, 0)
