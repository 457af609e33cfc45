"""Past auctions as arrays: what replay and advice work on. Shapes use b for bids and a for auctions."""

import dataclasses
import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from robauction.problem.arrays import Floats, Indices

VALUES, OPEN, FIRST_PRICE, CLOSING_PRICES = "values", "open", "first-price", "closing-prices"
_FINGERPRINTED = (
    "amounts auction today by each dates sizes kind side unit outside_price seller_value buyers today_stated"
)


class Segments(NamedTuple):
    """A column that sorts auctions into kinds. `codes`, shape (a,), index `names`."""

    column: str
    names: tuple[str, ...]
    codes: Indices


@dataclass(frozen=True, eq=False)
class Auctions:
    """Amounts are as they were bid: not rounded, not mirrored for a tender, and not yet turned into values.

    Bids under today's reserve, or above a tender's ceiling or outside price, are kept.

    Attributes:
        amounts: Each bidder's one amount (the highest, or in a tender the lowest), in any order. Shape (b,).
        auction: The auction of each amount, from 0 to a − 1. An auction with no amount is an unsold lot. Shape (b,).
        today: The reserve that was in force: 0 for none, or in a tender the ceiling, infinite for none. Shape (a,).
        by: Segments that cannot be known beforehand.
        each: Segments that are known beforehand.
        dates: Any numbers that put the auctions in order of time, NaN where unknown. Shape (a,).
        sizes: What each auction's amounts and reserve were divided by, such as its appraisal. Shape (a,).
        kind: "values", "open", "first-price" or "closing-prices" (one amount an auction).
        side: "sell" or "buy".
        outside_price: What a failed tender costs.
        seller_value: What an unsold item is worth to the seller.
        buyers: The usual number of buyers, which closing prices do not show.
        today_stated: Whether the seller said what `today` was, even if that was 0.
        kind_stated: Whether the seller said what `kind` is. If not, `kind` is "values" and may be wrong.
        bidders: Who made each bid, as a code that is the same in every auction. None if unknown. Shape (b,).
        calendar_dates: Whether `dates` are days since 1970-01-01. If not, they are years, rounds or the like.
        raised_bids: Whether bidders came back to improve their own bids, as they do in an open auction.
        seller_value_stated: Whether the seller said what `seller_value` is, even if that was 0.
        keep_wild: Whether to use auctions with a bid so far from the rest that it is probably a typing error.
        divisor: The heading of the column that `sizes` came from. A rule's file names that column.
        filtered: The conditions that the file's rows had to meet, in words, or nothing if there were none.
    """

    amounts: Floats
    auction: Indices
    today: Floats
    by: Segments | None = None
    each: Segments | None = None
    dates: Floats | None = None
    sizes: Floats | None = None
    kind: str = VALUES
    side: str = "sell"
    unit: str = ""
    outside_price: float | None = None
    seller_value: float = 0.0
    buyers: int | None = None
    today_stated: bool = False
    kind_stated: bool = False
    bidders: Indices | None = None
    calendar_dates: bool = False
    raised_bids: bool = False
    seller_value_stated: bool = False
    keep_wild: bool = False
    divisor: str = ""
    filtered: str = ""

    def __len__(self) -> int:
        return len(self.today)

    @cached_property
    def turnout(self) -> Indices:
        """How many bid in each auction. Shape (a,)."""
        return np.bincount(self.auction, minlength=len(self))

    @cached_property
    def contested(self) -> bool:
        """Whether any auction has two different amounts. Closing prices have not, even if each bid's row has one."""
        one_of_each = np.zeros(len(self))
        one_of_each[self.auction] = self.amounts
        return bool((self.amounts != one_of_each[self.auction]).any())

    @cached_property
    def fingerprint(self) -> str:
        """A hash of the auctions. Saved scenarios use it to recognise their file, so its fields must never change."""
        digest = hashlib.sha256()
        for name in _FINGERPRINTED.split():
            content = getattr(self, name)
            for part in content if isinstance(content, Segments) else [content]:
                digest.update(part.tobytes() if isinstance(part, np.ndarray) else repr(part).encode())
                digest.update(b"|")
        return digest.hexdigest()

    def only(self, wanted: np.ndarray) -> Self:
        """The auctions where `wanted`, shape (a,), is true."""
        kept = wanted[self.auction]
        return dataclasses.replace(
            self,
            amounts=self.amounts[kept],
            auction=(np.cumsum(wanted) - 1)[self.auction[kept]],
            bidders=None if self.bidders is None else self.bidders[kept],
            today=self.today[wanted],
            by=self.by and self.by._replace(codes=self.by.codes[wanted]),
            each=self.each and self.each._replace(codes=self.each.codes[wanted]),
            dates=None if self.dates is None else self.dates[wanted],
            sizes=None if self.sizes is None else self.sizes[wanted],
        )
