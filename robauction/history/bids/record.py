"""Checking the auctions, as they were read, against the file's own record of who won and what was paid.

Shapes use e for entries and a for auctions. A tender's amounts are negated here, so that the highest always wins.
"""

import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from robauction.errors import InputError
from robauction.history.bids import headings
from robauction.history.bids.amounts import says
from robauction.history.bids.auctions import FIRST_PRICE, OPEN, VALUES, Auctions
from robauction.history.bids.grouping import combined
from robauction.history.bids.open_auctions import looks_open
from robauction.history.bids.row_filter import RowFilter
from robauction.history.bids.selection import NO_COLUMN, Selection
from robauction.problem.arrays import Floats, Indices
from robauction.sheets.columns import NO_LABEL, Column
from robauction.words.formatting import quoted
from robauction.words.labels import label_key

# Real records have exceptions, such as a disqualified bid or a hidden reserve, so this share is a clear agreement.
CLEAR_SHARE = 0.8
# Prices this close, as a share, are equal. A second-price auction may also add one bidding step.
ROUNDING, BIDDING_STEP = 0.002, 0.1
# A recorded price may include a buyer's premium or a tax of up to this factor, if it is the same in most auctions.
LARGEST_PREMIUM, FEWEST_FOR_PREMIUM = 1.5, 10

_WON = re.compile("1|x|y|yes|true|won|win|winner|winning|awarded|selected", re.IGNORECASE)
_WON_IN_WORDS = re.compile("won|winner|winning|awarded", re.IGNORECASE)
MOST_RANKS = 1000


class RecordCheck(NamedTuple):
    """One column of the record, compared with today's rule.

    Attributes:
        recorded: The recorded winner's bid, or the recorded price, and NaN where there is none. Shape (a,).
        checked: The auctions in which the record and the rule could differ. Shape (a,).
        agrees: Those of them in which they agree. Shape (a,).
        certain: False if the column may not be a record at all, like one that is only headed "price".
        kind: For prices, the kind of auction that they were compared with.
        own_bid_paid: For prices, whether they nearly always equal the best bid.
        premium: For prices, the factor by which they exceed the rule's prices.
        shared: For winners, how many auctions have more than one.
    """

    column: str
    recorded: Floats
    checked: np.ndarray
    agrees: np.ndarray
    certain: bool
    kind: str = ""
    own_bid_paid: bool = False
    premium: float = 1.0
    shared: int = 0

    @property
    def share(self) -> float:
        return float(self.agrees.sum() / self.checked.sum())

    @property
    def fails(self) -> bool:
        return self.share < 0.5


class Record(NamedTuple):
    """The best-fitting columns, if the file has any."""

    winner: RecordCheck | None = None
    price: RecordCheck | None = None

    @property
    def checks(self) -> list[RecordCheck]:
        return [check for check in (self.winner, self.price) if check]

    @property
    def failure(self) -> RecordCheck | None:
        """The check that rules out advice."""
        return next((check for check in self.checks if check.fails and check.certain), None)


@dataclass(frozen=True, eq=False)
class EntryPlaces:
    """Where each entry of the sheet belongs.

    Attributes:
        auction: Each entry's auction, even if the entry was outbid, or `NO_LABEL`. Shape (e,).
        bidder: Each entry's bidder, or None if the file does not say. Shape (e,).
        counted: Whether the entry is one of the amounts in `Auctions`, which are in the same order. Shape (e,).
    """

    auction: Indices
    bidder: Indices | None
    counted: np.ndarray


def check_record(row_filter: RowFilter, selection: Selection, auctions: Auctions, entries: EntryPlaces) -> Record:
    """Compare the columns that the user named, or else those that are headed like a record."""
    sheet = row_filter.sheet
    taken = [sheet.column(name) for name in selection.columns]
    taken += [column for column in sheet.columns if column.name == selection.today]

    def candidates(named: str | None, heading: str) -> list[Column]:
        if named is None:
            return [column for column in sheet.columns if column not in taken and headings.named(column, heading)]
        return [] if named == NO_COLUMN and named not in sheet.names else [sheet.column(named)]

    winner_columns = candidates(selection.winner, f"{headings.WINNER}|{headings.STATUS}")
    price_columns = candidates(selection.paid, f"{headings.PAID}|{headings.PLAIN_PRICE}")
    if not winner_columns and not price_columns:
        return Record()
    outcomes = _Outcomes(row_filter, selection, auctions, entries)
    winners = [check for column in winner_columns for check in outcomes.winner_checks(column)]
    prices = [check for column in price_columns if (check := outcomes.price_check(column))]
    for named, columns, checks in (
        (selection.winner, winner_columns, winners),
        (selection.paid, price_columns, prices),
    ):
        if named and columns and not checks:
            row_filter.warnings.append(
                f"We could not check any auction against {quoted(columns[0].name)}. A winner column should mark the "
                "winning row or name its bidder, and a price column should hold amounts."
            )
    return Record(_best(winners), _best(prices))


def _best(checks: list[RecordCheck]) -> RecordCheck | None:
    """If two columns fit, one that only repeats the best bid says less about the price than the other does."""

    def merit(check: RecordCheck) -> tuple[bool, bool, bool, int]:
        if check.fails:
            return False, check.own_bid_paid, check.certain, int(check.agrees.sum())
        return True, not check.own_bid_paid, check.certain, int(check.agrees.sum())

    return max(checks, key=merit, default=None)


def assumed_kind(auctions: Auctions) -> str:
    """The kind of auction that the user stated, or else "open" if the bids look like those of open auctions."""
    return OPEN if not auctions.kind_stated and looks_open(auctions) else auctions.kind


def _best_two(auctions: Auctions) -> tuple[Floats, Floats]:
    """Each auction's best and second-best bid, negated in a tender, and minus infinity where there is none."""
    merits = auctions.amounts if auctions.side == "sell" else -auctions.amounts
    best, second = np.full(len(auctions), -np.inf), np.full(len(auctions), -np.inf)
    np.maximum.at(best, auctions.auction, merits)
    is_best = merits == best[auctions.auction]
    np.maximum.at(second, auctions.auction[~is_best], merits[~is_best])
    tied = np.bincount(auctions.auction[is_best], minlength=len(auctions)) > 1
    return best, np.where(tied, best, second)


class _Outcomes:
    """Who wins each auction under today's rule, and at what price."""

    def __init__(self, row_filter: RowFilter, selection: Selection, auctions: Auctions, entries: EntryPlaces) -> None:
        self.row_filter, self.selection, self.auctions, self.entries = row_filter, selection, auctions, entries
        self.sign = 1.0 if auctions.side == "sell" else -1.0
        self.best, self.second = _best_two(auctions)

    def winner_checks(self, column: Column) -> list[RecordCheck]:
        """The column may mark the winning row or name the winning bidder, so both readings are tried."""
        named = self.selection.winner is not None
        if not named and not headings.named(column, headings.WINNER):
            readings = [self.row_filter.spread(says(column, _WON_IN_WORDS))]
        else:
            readings = [self.row_filter.spread(says(column, _WON, MOST_RANKS)), self._names_the_bidder(column)]
        certain = named or not headings.named(column, "rank")
        checks = (self._winner_check(column, marked, certain) for marked in readings if marked.any())
        return [check for check in checks if check.checked.any()]

    def _names_the_bidder(self, column: Column) -> np.ndarray:
        sheet, selection = self.row_filter.sheet, self.selection
        if self.entries.bidder is None:
            return np.zeros_like(self.entries.counted)
        bidders = sheet.column(selection.bidder).labels.names if selection.bidder else selection.value
        code_of = {label_key(name): code for code, name in enumerate(bidders)}
        codes, names, _ = column.labels
        named = np.array([*(code_of.get(label_key(name), NO_LABEL) for name in names), NO_LABEL])[codes]
        named = self.row_filter.spread(named)
        return (named == self.entries.bidder) & (named != NO_LABEL)

    def _winner_check(self, column: Column, marked: np.ndarray, certain: bool) -> RecordCheck:
        auctions, entries = self.auctions, self.entries
        if entries.bidder is not None:  # the mark may be on one of the winner's earlier bids or later line items
            pairs = combined([entries.auction, entries.bidder])
            marked = np.isin(pairs, pairs[marked])
        won = marked[entries.counted]
        winners = np.bincount(auctions.auction[won], minlength=len(auctions))
        recorded = np.full(len(auctions), np.nan)
        recorded[auctions.auction[won]] = auctions.amounts[won]
        # A mark on every bid says that the lot was awarded, and not to whom.
        checked = (winners > 0) & (winners < auctions.turnout)
        agrees = checked & (winners == 1) & (self.sign * recorded == self.best)
        return RecordCheck(column.name, recorded, checked, agrees, certain, shared=int((checked & (winners > 1)).sum()))

    def price_check(self, column: Column) -> RecordCheck | None:
        named = self.selection.paid is not None
        if not named and headings.named(column, headings.NOT_PAID):
            return None
        try:
            lowest, recorded = self._price_range(column)
        except InputError:
            if named:
                raise
            return None
        # A column that differs from row to row is more likely each bidder's own price.
        one_each = (lowest < recorded).sum() <= (1 - CLEAR_SHARE) * (recorded > 0).sum()
        if not named and not one_each:
            return None
        known = (recorded > 0) & (self.auctions.turnout > 0)
        contested = known & (self.auctions.turnout > 1)
        premium = self._premium(recorded[contested], contested)
        prices, slack = self.sign * recorded / premium, ROUNDING * recorded
        is_own_bid = np.abs(prices - self.best) <= slack
        own_bid_paid = bool(contested.any() and np.mean(is_own_bid[contested]) >= CLEAR_SHARE)

        # An open auction is a kind of second-price auction, so "values" does not rule it out.
        kind = self.auctions.kind
        if kind == VALUES and (self.auctions.raised_bids or looks_open(self.auctions)):
            kind = OPEN
        lowest_price = np.maximum(self.second, self.sign * self.auctions.today)
        agrees = is_own_bid if kind == FIRST_PRICE else (lowest_price - slack <= prices) & (prices <= self.best + slack)
        if kind == VALUES:
            agrees &= prices <= lowest_price + (slack if own_bid_paid else BIDDING_STEP * recorded)
        # A lone bidder pays the reserve, which can be checked only if the reserve is known.
        checked = known if kind == FIRST_PRICE or self.auctions.today_stated else contested
        certain = named or own_bid_paid or headings.named(column, headings.PAID)
        if not named and headings.named(column, "winning bid"):  # in a second-price auction, that is not the price
            certain = certain and not own_bid_paid
        check = RecordCheck(column.name, recorded, checked, checked & agrees, certain, kind, own_bid_paid, premium)
        return check if checked.any() else None

    def _price_range(self, column: Column) -> tuple[Floats, Floats]:
        """The lowest and highest price on each auction's rows. Losers' rows often hold 0, which is ignored."""
        prices = self.row_filter.spread(self.row_filter.sheet.numbers(column).values)
        known = (self.entries.auction != NO_LABEL) & (prices > 0)
        lowest, highest = np.full((2, len(self.auctions)), np.nan)
        np.fmin.at(lowest, self.entries.auction[known], prices[known])
        np.fmax.at(highest, self.entries.auction[known], prices[known])
        sizes = 1.0 if self.auctions.sizes is None else self.auctions.sizes
        return lowest / sizes, highest / sizes

    def _premium(self, recorded: Floats, contested: np.ndarray) -> float:
        if len(recorded) < FEWEST_FOR_PREMIUM:
            return 1.0
        fits = []
        for bids in (self.best, self.second):
            factors = recorded / np.maximum(np.abs(bids[contested]), 1e-30)
            usual = float(np.median(factors))
            if np.mean(np.abs(factors - usual) <= ROUNDING * usual) >= CLEAR_SHARE:
                fits.append(usual)
        # If the prices equal either bid, the other bid's factor is only the usual gap between the two.
        return fits[0] if fits and all(1 + ROUNDING < usual <= LARGEST_PREMIUM for usual in fits) else 1.0
