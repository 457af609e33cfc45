"""Bids to run an auction on: a typed list for one auction, or a table with a row for each auction."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from robauction.errors import InputError, TooLargeError
from robauction.history.bids.amounts import UNSOLD
from robauction.history.bids.column_checks import is_serial
from robauction.problem.arrays import Floats
from robauction.sheets.cells import as_text, is_missing
from robauction.sheets.columns import Column
from robauction.sheets.file_kinds import is_workbook
from robauction.sheets.numbers import is_number, read_number
from robauction.sheets.options import AmbiguityError, ReadOptions
from robauction.sheets.sheet import Sheet, read_sheet
from robauction.words.formatting import capital, count, listing, quoted

MOST_BIDS = 1_000_000

_NO_BID = re.compile(rf"{UNSOLD.pattern}|declined|absent|none|nb|x", re.IGNORECASE)
# A heading that has only words of these kinds is no bidder's name. "Total" is not a bidder, but "Total Music" is.
_NAMING = {"auction", "lot", "item", "sale", "round", "tender", "contract", "project", "job", "letting", "rfq"}
_NAMING |= {"id", "index", "row", "no", "nr", "number", "ref", "code", "name", "#"}
_DESCRIBING = {"date", "time", "year", "price", "winner", "reserve", "ceiling", "revenue", "saving", "total", "draw"}
_DESCRIBING |= {"estimate", "appraisal", "budget", "value", "quantity", "qty", "chance", "winning", "opening", "start"}
_DESCRIBING |= {"starting", "low", "lowest", "high", "highest", "min", "max", "average", "engineer", "s", "grand"}


@dataclass(frozen=True, eq=False)
class BidTable:
    """`bids` has shape (auctions, buyers), with NaN for no bid. `auctions` and `buyers` name its rows and columns."""

    bids: Floats
    auctions: tuple[str, ...]
    buyers: tuple[str, ...]
    notes: tuple[str, ...]


def parse_bids(text: str, buyers: int, bidder: str = "buyer") -> Floats:
    """Amounts such as "3 4.5", "3, 4.5" or "3,4.5". Shape (buyers,), ending in NaN if some buyers are left out."""
    spaced = re.search(r"[;\s]", text.strip())
    words = [word for word in re.split(r",?[;\s]+|,$" if spaced or buyers == 1 else ",", text.strip()) if word]
    if len(words) > buyers:
        raise InputError(f"There are {len(words)} bids for {count(buyers, bidder)}. {_remedy(len(words), bidder)}")
    bids = np.full(buyers, np.nan)
    for place, word in enumerate(words):
        bids[place] = read_number(word).point
        if not (0 <= bids[place] < math.inf or is_missing(word)):
            raise InputError(
                f"Bid {place + 1} is {quoted(word[:40])}. Enter amounts of 0 or more, like 4.5, separated by spaces."
            )
    return bids


def read_bid_table(content: bytes, buyers: int, bidder: str = "buyer", any_number: bool = False) -> BidTable:
    """`bid_table` with the suggested roles, for a table that we wrote ourselves. A user's roles must be confirmed."""
    sheet = bid_sheet(content, buyers, ReadOptions())
    return bid_table(sheet, *suggest_roles(sheet), buyers, bidder, any_number)


def bid_table(
    sheet: Sheet, columns: Sequence[Column], label: Column | None, buyers: int, bidder: str, any_number: bool
) -> BidTable:
    """Each of the `columns` is a buyer, and `label` names the auctions. Buyers without a column make no bid.

    With `any_number`, the table decides how many buyers there are, as a simple rule allows.
    """
    if sheet.overfull.any():
        raise InputError(
            f"Row {sheet.row_numbers[sheet.overfull.argmax()]} has more cells than the table has columns. "
            "Name every column, and put quotation marks round a number that holds the separator."
        )
    if not columns:
        raise InputError(f"No column holds bids. Use one row for each auction and one column for each {bidder}.")
    if any_number:
        buyers = len(columns)
    if len(columns) > buyers:
        names = listing([quoted(column.name) for column in columns], most=6)
        raise InputError(
            f"{len(columns)} columns hold amounts ({names}), but the scenario has {count(buyers, bidder)}. "
            + _remedy(len(columns), bidder)
        )
    rows = len(sheet.row_numbers)
    if rows * buyers > MOST_BIDS:
        raise TooLargeError(f"The table holds over {MOST_BIDS:,} bids. Run it {MOST_BIDS // buyers:,} rows at a time.")

    notes, bids, currencies = list(sheet.notes), np.full((rows, buyers), np.nan), set()
    for place, column in enumerate(columns):
        numbers = sheet.numbers(column)
        if is_serial(column):
            raise InputError(
                f"{quoted(column.name)} holds serial numbers, so it cannot be a {bidder}'s bids. Give it another role. "
                "If these really are bids, put “bid” in the column's heading."
            )
        if (wrong := ~_no_bid(column) & ~(numbers.values >= 0)).any():
            row = int(wrong.argmax())
            raise InputError(
                f"Row {sheet.row_numbers[row]} of {quoted(column.name)} holds {quoted(column.text(row)[:40])}. "
                "Enter an amount of 0 or more, or leave the cell empty for no bid."
            )
        bids[:, place] = numbers.values
        notes += numbers.notes
        currencies |= set(numbers.currencies.tolist()) - {""}
    if len(currencies) > 1:
        notes.append(
            f"The bids are marked {listing(sorted(currencies))}. We read them as one currency, without converting."
        )
    if unused := [quoted(column.name) for column in sheet.columns if column not in columns and column is not label]:
        notes.append(f"These columns were not read as bids: {listing(unused)}.")
    if len(columns) < buyers:
        notes.append(f"Only {len(columns)} of the scenario's {buyers} {bidder}s have a column. The rest make no bid.")
    auctions = [(label and label.text(row)) or str(row + 1) for row in range(rows)]
    if len(columns) == 1 and len(set(auctions)) < rows:
        notes.append(
            "Some auctions appear in several rows, but each row is run alone. Put an auction's bids in one row."
        )
    # Where auctions have names, a row with neither a name nor a bid is a spacer or a row of units.
    kept = np.flatnonzero(~(label.missing & np.isnan(bids).all(axis=1))) if label else np.arange(rows)
    if 0 < len(kept) < rows:
        notes.append(f"Left out {count(rows - len(kept), 'row')} with no name and no bid.")
        bids, auctions = bids[kept], [auctions[row] for row in kept.tolist()]
    named = [column.name for column in columns] if sheet.has_header else []
    named += [f"{capital(bidder)} {place + 1}" for place in range(len(named), buyers)]
    return BidTable(bids, tuple(auctions), tuple(named), tuple(notes))


def bid_sheet(content: bytes, buyers: int, options: ReadOptions) -> Sheet:
    """With several buyers, a row such as 3,4 or 100 200 is two bids and not one number."""
    if buyers == 1 or options.separator or is_workbook(content):
        return read_sheet(content, options)
    try:
        sheet = read_sheet(content, options)
    except AmbiguityError as doubt:
        if doubt.option != "separator":
            raise
        return _split_at("comma", content, options)
    rows = (str(cell).split() for cell in sheet.columns[0].sample)
    spaced = len(sheet.columns) == 1 and any(sum(map(is_number, row)) > 1 for row in rows)
    return _split_at("space", content, options) if spaced else sheet


def _split_at(separator: str, content: bytes, options: ReadOptions) -> Sheet:
    sheet = read_sheet(content, replace(options, separator=separator))
    note = f"Each {separator} was taken to separate two bids. If that is wrong, choose the separator."
    return replace(sheet, options=options, notes=(*sheet.notes, note))


def _no_bid(column: Column) -> np.ndarray:
    """Whether each cell is empty, or says in words that there was no bid."""
    said: np.ndarray = np.array([bool(_NO_BID.fullmatch(as_text(cell))) for cell in column.distinct])[column.codes]
    return said | column.missing


def suggest_roles(sheet: Sheet) -> tuple[list[Column], Column | None]:
    """The columns that seem to hold bids, and the one that seems to name the auctions, if any."""
    bids, labels = [], []
    for place, column in enumerate(sheet.columns):
        spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[a-z]{3})(?=id$)(?<!b)", " ", column.name)
        words = set(re.findall(r"[^\W_]+|#", spaced.lower()))
        row_names = place == 0 and sheet.has_header and column.name == "Column 1"
        cells = [cell for cell in column.sample if not _NO_BID.fullmatch(as_text(cell))]
        if (words and words <= _NAMING) or row_names or is_serial(column):
            labels.append(column)
        elif "pays" in words or (words - {"bid"} and words - {"bid"} <= _NAMING | _DESCRIBING):
            continue
        elif any(map(is_number, cells)) or (not cells and (column.sample or words & {"bid", "buyer", "supplier"})):
            bids.append(column)
        elif place == 0:
            labels.append(column)
    named = [column for column in labels if column.name != "Column 1"]
    return bids, next(iter(named or labels), None)


def _remedy(bids: int, bidder: str) -> str:
    return f"Leave out the extra bids, or set {capital(bidder)}s to {bids} on the Design page."
