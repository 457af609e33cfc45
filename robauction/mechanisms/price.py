"""The price of a simple rule, for everything that runs one: its mechanism, a live auction and a replay of past bids.

Amounts are those of a sale. A band `[low, high)` includes its lower end but not its upper one.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from robauction.problem.arrays import Floats
from robauction.problem.continuous import SAME_AMOUNT
from robauction.problem.fields import LARGEST_NUMBER

Pools = tuple[tuple[float, float], ...]
# The upper end of a band that no bid can beat. JSON has no infinity, so this is the largest amount that we accept.
NO_UPPER_END = LARGEST_NUMBER


class Standings(NamedTuple):
    """For each bid: whether it meets the reserve, the lowest amount that ties with it, and how much more beats it.

    The last is 0 outside a band. For a bid under the reserve, `to_tie` is the reserve.
    """

    takes_part: NDArray[np.bool_]
    to_tie: Floats
    band_width: Floats


def reaches(amounts: Floats, level: float | Floats) -> NDArray[np.bool_]:
    """Whether each amount is at least `level`, apart from rounding in floating point."""
    return np.asarray(amounts >= level * (1 - SAME_AMOUNT * np.sign(level)))


def standings(amounts: Floats, reserve: float | Floats, pools: Pools) -> Standings:
    """`reserve` is one amount, or one for each bid. NaN is a bid that was not made."""
    takes_part, to_tie, band_width = reaches(amounts, reserve), np.fmax(amounts, reserve), np.zeros(amounts.shape)
    for low, high in pools:
        in_band = takes_part & reaches(amounts, low) & ~reaches(amounts, high)
        to_tie = np.where(in_band, np.maximum(low, reserve), to_tie)
        band_width[in_band] = high - to_tie[in_band]
    return Standings(takes_part, to_tie, band_width)


def winning_price(to_tie: Floats, band_width: Floats, is_ahead: NDArray[np.bool_], chance_in_tie: Floats) -> Floats:
    """What a winner pays, given the standing of the best losing bid.

    A winner who ties with that bid pays the lowest amount that ties. A winner who is ahead of it pays that amount for
    the chance that a tie would have given, and the band's upper end for the rest.
    """
    return to_tie + np.where(is_ahead, band_width, 0) * (1 - chance_in_tie)
