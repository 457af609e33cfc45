"""Running a rule on real amounts: each bidder's chance of winning, and the price on winning."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from robauction.errors import InputError
from robauction.mechanisms.price import standings, winning_price
from robauction.problem.arrays import Floats
from robauction.rules.rule import Rule
from robauction.rules.sales import NO_BID, RuleTerms


class Awards(NamedTuple):
    """Shapes (auctions, n). A price is what the bidder pays, or is paid, on winning; it is 0 for a certain loser."""

    chances: Floats
    prices: Floats


def run_rule(rule: Rule, bids: ArrayLike, quantity: int = 1) -> Awards:
    """Run one auction for each row of `bids`, in which NaN is a bidder who did not bid. Bids are not rounded.

    In a tender with no ceiling, a supplier who has no rival to beat is paid their own bid.
    """
    if rule.pools and quantity > 1:
        raise InputError("A band works only when one item is traded. Remove the band, or set the quantity to 1.")
    # A tender is a sale of negated amounts.
    sign, reserve = (1, rule.reserve or 0.0) if rule.side == "sell" else (-1, RuleTerms.of(rule).reserve)
    amounts = sign * np.atleast_2d(np.asarray(bids, dtype=np.float64))
    takes_part, to_tie, band_width = standings(amounts, reserve, RuleTerms.of(rule).pools)
    counted = np.where(takes_part, to_tie, NO_BID)

    # The runner-up is the best bid that the units do not stretch to. Bids that tie with it share what is left.
    quantity = min(quantity, counted.shape[1])
    padded = np.pad(counted, ((0, 0), (0, 1)), constant_values=NO_BID)
    runner_up = np.sort(padded, axis=1)[:, -quantity - 1, None]
    is_ahead, is_tied = counted > runner_up, takes_part & (counted == runner_up)
    ahead, tied = is_ahead.sum(axis=1, keepdims=True), is_tied.sum(axis=1, keepdims=True)
    chances = is_ahead + is_tied * (quantity - ahead) / np.maximum(tied, 1)

    runner_up_band = (band_width * is_tied).max(axis=1, keepdims=True, initial=0)
    prices = winning_price(np.maximum(runner_up, reserve), runner_up_band, is_ahead, 1 / (tied + 1))
    prices = np.where(np.isfinite(prices), prices, amounts)
    return Awards(chances, np.where(chances > 0, sign * prices, 0.0) + 0.0)
