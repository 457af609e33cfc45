"""Which entries belong to one auction, and which of them count: one bid a bidder, or one price a lot."""

import re

import numpy as np

from robauction.history import headings
from robauction.history.selection import Selection
from robauction.history.sieve import Sieve
from robauction.problem.arrays import Floats, Indices
from robauction.sheets.columns import NO_LABEL, Column
from robauction.words.formatting import listing, quoted

# In an open auction about half the bids are repeats.
MANY_REPEATS = 0.75


def combined(keys: list[Indices]) -> Indices:
    """One code for each combination of codes, or `NO_LABEL` where any is missing."""
    codes = keys[0].astype(np.int64)
    for key in keys[1:]:
        known = (codes != NO_LABEL) & (key != NO_LABEL)
        codes[known] = np.unique(codes[known] * (int(key.max()) + 1) + key[known], return_inverse=True)[1]
        codes[~known] = NO_LABEL
    return codes


def auction_codes(sieve: Sieve, selection: Selection) -> Indices | None:
    """Each entry's auction, or None if the file does not tell auctions apart."""
    if not selection.auction and (selection.closing_prices or not selection.is_wide):
        return None
    sheet, entries = sieve.sheet, np.arange(len(sieve.used))
    columns = [sheet.column(name) for name in selection.auction]
    keys = []
    if selection.is_wide and selection.bidder:  # a row is a bidder, so each column is a round
        keys.append(entries % sieve.width)
        if groups := _one_for_each_round(columns, [sheet.column(name) for name in selection.value]):
            keys.append(sieve.gather([column.labels.codes for column in groups]))
            columns = [column for column in columns if column not in groups]
    elif not columns:
        return entries // sieve.width
    # Lot 1 of one item is not lot 1 of another.
    columns += [sheet.column(selection.each)] if selection.each else []
    return combined([*keys, *(sieve.codes(column.labels) for column in columns)])


def _one_for_each_round(columns: list[Column], rounds: list[Column]) -> list[Column]:
    """Where groups are drawn anew, game.2.group goes with game.2.bid: the headings hold the same numbers."""
    numbered = {tuple(re.findall(r"\d+", column.name)): column for column in columns}
    found = [numbered.get(tuple(re.findall(r"\d+", each.name))) for each in rounds]
    groups = [column for column in found if column]
    return groups if len(set(groups)) == len(rounds) else []


def one_each(
    sieve: Sieve, selection: Selection, amounts: Floats, auctions: Indices | None
) -> tuple[Indices, Indices | None]:
    """Drops the repeats. Returns each entry's auction, and how many bid in each auction if the file shows that."""
    entries, priced = np.arange(len(amounts)), ~np.isnan(amounts)
    if auctions is None:
        return entries, None
    sieve.drop(auctions == NO_LABEL, "No auction")
    merits, best = (-amounts, "lowest") if selection.buying else (amounts, "highest")
    bidders: Indices | None = entries % sieve.width if selection.is_wide else None
    if selection.bidder:
        bidders = sieve.codes(sieve.sheet.column(selection.bidder).labels)
        sieve.drop((bidders == NO_LABEL) & priced, "No bidder")
    if bidders is not None:
        pairs = auctions * (int(bidders.max()) + 1) + bidders
        before = int(sieve.used.sum())
        sieve.keep_best(merits, pairs, f"Not the bidder's {best} bid in that auction", priced)
        if (repeats := before - int(sieve.used.sum())) > MANY_REPEATS * before and not selection.closing_prices:
            sieve.warnings.append(
                f"{repeats:,} of {before:,} bids are left out as a bidder's repeats. Check that the auction column "
                "names one auction, and not a sale of many lots."
            )
    entrants = np.bincount(auctions[sieve.used & priced], minlength=int(auctions.max()) + 1)
    if selection.closing_prices:
        sieve.keep_best(merits, auctions, "Another row gives that auction's closing price", priced)
    # One row an auction, with no bidders named, says nothing about how many took part.
    telling = entrants.max() > 1 and (bidders is not None or not selection.closing_prices)
    return auctions, entrants if telling else None


def names_sales(sieve: Sieve, selection: Selection, auctions: Indices) -> bool:
    """Whether closing prices differ within most "auctions", which are then sales of many lots. Says so if they do."""
    column = sieve.sheet.column(selection.value[0])
    if selection.is_wide or (headings.named(column, headings.BID) and not headings.named(column, headings.PRICE)):
        return False
    known = sieve.used & (auctions != NO_LABEL)
    rows = np.bincount(auctions[known])
    if not known.any():
        return False
    first_of_price = np.unique(combined([auctions[known], column.codes[known]]), return_index=True)[1]
    prices = np.bincount(auctions[known][first_of_price], minlength=len(rows))
    if 2 * (prices > 1).sum() <= (rows > 1).sum():
        return False
    sieve.notes.append(
        f"Rows with the same {listing([quoted(sieve.sheet.column(name).name) for name in selection.auction])} have "
        "different closing prices, so that names a sale of many lots, and each row is taken as a lot."
    )
    return True
