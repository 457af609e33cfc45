"""The one policy for wild bids: amounts so far above the rest that they are probably typing errors."""

import numpy as np

from robauction.history.bids.auctions import Auctions
from robauction.history.remedies import Remedy
from robauction.problem.arrays import Floats, Indices
from robauction.words.formatting import count

WILD_MULTIPLE = 10


def wild_auctions(auctions: Auctions) -> np.ndarray:
    """Whether each auction holds a wild bid, shape (a,). None does if the user chose to keep them.

    A bid is wild if it is over ten times both the next bid in its auction and the usual highest bid. Where amounts
    are multiples of an appraisal, the lots are comparable, so over ten times the usual multiple is enough. It must
    then also lie beyond Tukey's outer fence for the logarithms, because widely spread amounts have a long real tail.
    """
    amounts, auction = auctions.amounts, auctions.auction
    if auctions.keep_wild or not amounts.any():
        return np.zeros(len(auctions), dtype=bool)
    highest, next_highest = np.zeros((2, len(auctions)))
    np.maximum.at(highest, auction, amounts)
    if auctions.sizes is not None:
        lower, usual, upper = np.quantile(amounts[amounts > 0], [0.25, 0.5, 0.75])
        return highest > max(WILD_MULTIPLE * usual, upper * (upper / lower) ** 3)
    np.maximum.at(next_highest, auction, np.where(amounts < highest[auction], amounts, 0))
    far_ahead = (next_highest > 0) & (highest > WILD_MULTIPLE * next_highest)
    if not far_ahead.any():
        return far_ahead
    segment = auctions.each.codes if auctions.each else np.zeros(len(auctions), dtype=np.int64)
    return far_ahead & (highest > WILD_MULTIPLE * _usual_by_segment(highest, segment))


def _usual_by_segment(highest: Floats, segment: Indices) -> Floats:
    """For each auction, the median highest bid in its segment, among the auctions that drew a bid."""
    with_bids = np.flatnonzero(highest > 0)
    ordered = highest[with_bids[np.lexsort((highest[with_bids], segment[with_bids]))]]
    sizes = np.bincount(segment[with_bids], minlength=segment.max() + 1)
    middle = np.cumsum(sizes) - sizes + (sizes - 1) // 2
    return ordered[middle][segment]


def wild_note(left_out: int) -> str:
    """Says how many auctions the policy left out, and how to undo it."""
    return (
        f"We left out {count(left_out, 'auction')} with a wild bid. Such a bid is over {WILD_MULTIPLE} times the usual "
        f"amount, so it is probably a typing error. To use every auction, {Remedy.KEEP_WILD}."
    )
