"""Running an auction on actual bids: rounding them to the values, drawing the winner and settling payments."""

from dataclasses import dataclass

import numpy as np

from robauction.errors import InputError
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.second_price import SAME_AMOUNT
from robauction.mechanisms.verification import TOLERANCE
from robauction.problem.arrays import Floats, Indices
from robauction.problem.scenario import Scenario
from robauction.problem.virtual import steps

NOBODY = -1  # as a winner: no sale; as a counted bid: none, or one below the lowest value


@dataclass(frozen=True, eq=False)
class Results:
    """One auction a row. Shapes are (r, n), but (r,) for `draws` and `winners`.

    `counted` holds indices into the values. A buyer owes `prices` on winning and `fees` win or lose; a negative fee is
    a rebate. The chances are laid end to end from 0, and the buyer on whose stretch the draw falls wins.
    """

    bids: Floats
    counted: Indices
    chances: Floats
    prices: Floats
    fees: Floats
    draws: Floats
    winners: Indices

    @property
    def sold(self) -> np.ndarray:
        return np.asarray(self.winners != NOBODY)

    @property
    def payments(self) -> Floats:
        return self.fees + self.prices * (self.winners[:, None] == np.arange(self.bids.shape[1]))

    def revenue(self, seller_value: float) -> Floats:
        return self.payments.sum(axis=1) - seller_value * self.sold


def generator(seed: int) -> np.random.Generator:
    if isinstance(seed, bool) or not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"The seed is {seed!r}. Enter a whole number, 0 or more.")
    return np.random.default_rng(seed)


def example_bids(scenario: Scenario, auctions: int, seed: int = 0) -> Floats:
    """Invented amounts, shape (auctions, n): values from the average prior, raised by part of a step."""
    random, shape = generator(seed), (auctions, scenario.buyers)
    drawn = random.choice(len(scenario.values), shape, p=scenario.probabilities.mean(axis=0))
    amounts = scenario.grid[drawn] + steps(scenario.grid)[drawn] * random.choice([0, 0.2, 0.5, 0.8], shape)
    return np.array([float(f"{amount:.12g}") for amount in amounts.flat]).reshape(shape)


def run_auctions(mechanism: Mechanism, bids: Floats, seed: int = 0) -> Results:
    """Run one auction for each row of amounts, shape (r, n). NaN is a buyer who did not bid.

    Amounts are rounded down to the values. A buyer with no bid, or one below the lowest value, neither wins nor pays.
    Rivals get the terms that they would get against the lowest value, so their reasons to be honest are unchanged.
    """
    bids = np.atleast_2d(np.asarray(bids, dtype=np.float64))
    if bids.shape[1] != mechanism.buyers:
        raise InputError(
            f"The number of bids is {bids.shape[1]}, but the number of buyers is {mechanism.buyers}. "
            "Give one bid for each buyer, or change the number of buyers."
        )
    if (bids < 0).any():
        raise InputError(f"A bid is {np.nanmin(bids):g}. Enter amounts of 0 or more.")
    counted = np.searchsorted(mechanism.values * (1 - SAME_AMOUNT), np.nan_to_num(bids, nan=-1), side="right") - 1
    return settle(mechanism, bids, counted, generator(seed).random(len(bids)))


def settle(mechanism: Mechanism, bids: Floats, counted: Indices, draws: Floats) -> Results:
    """The results for bids that are already rounded, and one draw from [0, 1) an auction."""
    allocation, payment = (part * (counted != NOBODY) for part in mechanism.outcomes(np.maximum(counted, 0)))
    slack = TOLERANCE * (mechanism.values[-1] or 1.0)
    payment[np.abs(payment) < 1e-6 * slack] = 0
    # A mechanism fixes only the expected payment. It is charged on winning wherever that makes an ordinary price.
    on_winning = (allocation > 0) & (payment >= 0) & (payment <= (mechanism.values[counted] + slack) * allocation)
    prices = np.divide(payment, allocation, out=np.zeros_like(payment), where=on_winning)
    reached = draws[:, None] < np.cumsum(allocation, axis=1)
    winners = np.where(reached[:, -1], reached.argmax(axis=1), NOBODY)
    return Results(bids, counted, allocation, prices, np.where(on_winning, 0.0, payment), draws, winners)
