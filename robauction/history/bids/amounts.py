"""The amounts in a sheet's rows, and the lots that have none because they did not sell."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from robauction.history.bids import headings
from robauction.history.bids.currencies import keep_one_currency, refuse_other_currency
from robauction.history.bids.grouping import is_estimate
from robauction.history.bids.line_items import LineItems
from robauction.history.bids.row_filter import RowFilter
from robauction.history.bids.selection import NEGATIVE, Selection
from robauction.history.remedies import Remedy
from robauction.problem import fields
from robauction.problem.arrays import Floats, Indices
from robauction.sheets.cells import as_text, tidy
from robauction.sheets.columns import NO_LABEL, Column
from robauction.sheets.numbers import is_number, read_number
from robauction.sheets.sheet import Sheet
from robauction.words.formatting import count, quoted

# Amounts outside these are typing errors, and would overflow the arithmetic on them.
SMALLEST_DIVISOR, LARGEST_AMOUNT = 1e-30, 1e30
# "Withdrawn" is not among these words, because a lot that was never offered says nothing about values.
UNSOLD = re.compile(
    r"\W*((lot )?(not|un|no)[ _-]?(sold|sale|bids?|offers?|awarded|award)|pass(ed)?( in)?|bought[ -]in|b/?i"
    r"|reserve not (met|reached)|rnm|did not (sell|bid)|unverkauft|nicht verkauft|rückgang"
    r"|invendu|non vendu|no vendido)\W*",
    re.IGNORECASE,
)
_YES, _NO = re.compile("1|x|y|yes|true", re.IGNORECASE), re.compile("0|n|no|false", re.IGNORECASE)
_NOT_UNSOLD = re.compile("sold|awarded|withdrawn|cancell?ed|pending|active", re.IGNORECASE)
# An empty cell or a dash says that there was no amount, whereas NA says that the amount is unknown.
_BLANKS = ("", "-", "--", "–", "—")
MOST_STATUSES = 12
FEW_ROWS, MOST_ENTRIES = 4, 8


class Unpriced(NamedTuple):
    """The rows that hold one `entry` in place of an amount. `first` is the position of the first in the sheet."""

    entry: str
    rows: int
    unsold: int
    first: int


class Amounts(NamedTuple):
    """Each array has one element for each entry.

    Attributes:
        values: The amounts, or NaN for an unsold lot.
        sizes: What the amounts were divided by, if anything.
        signs: The currency that each cell shows.
        assumed_unsold: The lots that count as unsold only because their amount is empty.
        unpriced: The commonest entries that are not amounts.
    """

    values: Floats
    sizes: Floats | None
    unit: str
    signs: np.ndarray
    assumed_unsold: np.ndarray
    unpriced: tuple[Unpriced, ...]


def roughly(column: Column) -> Floats:
    """The column's positive numbers, or NaN. It never asks about the decimal mark, so use it only for guesses."""
    readings = column.readings
    numbers = (readings.comma if readings.marks == {"comma"} else readings.point)[column.codes]
    return np.where((numbers > SMALLEST_DIVISOR) & (numbers < LARGEST_AMOUNT), numbers, np.nan)


def amount_or_column(sheet: Sheet, today: float | str) -> float | Column:
    """Today's reserve, which the user may give as a number, as a number in text, or as the name of a column."""
    if isinstance(today, str):
        point, comma, *_ = read_number(today.strip())
        if today in sheet.names or np.isnan(np.fmax(point, comma)):
            return sheet.column(today)
        today = comma if np.isnan(point) or sheet.options.decimal == "comma" else point
    return fields.number(today, "Today's reserve")


def read_amounts(
    row_filter: RowFilter, selection: Selection, auctions: Indices | None, bidders: Indices | None
) -> Amounts:
    """Drop the entries with no usable amount, but keep one entry for each unsold lot."""
    columns = [row_filter.sheet.column(name) for name in selection.value]
    title = quoted(columns[0].name) if len(columns) == 1 else "a column of amounts"
    numbers = [row_filter.sheet.numbers(column) for column in columns]
    row_filter.notes += [note for each in numbers for note in each.notes]
    values = row_filter.gather([each.values for each in numbers])
    signs = row_filter.gather([each.currencies for each in numbers])
    # A ratio is the same in any currency.
    if not selection.relative_to or selection.currency:
        unit = keep_one_currency(row_filter, columns, signs, values > 0, selection.currency)
    lines = None
    if selection.adds_lines and auctions is not None and bidders is not None:
        lines = LineItems(row_filter, selection, values, auctions, bidders)
        values = lines.totals(values)
    empty = row_filter.gather([column.missing for column in columns])
    said = row_filter.gather([_says_unsold(column) for column in columns])
    marked_sold, marked_unsold = map(row_filter.spread, sold_marks(row_filter.sheet))
    said |= row_filter.gather([holds_entry(column, selection.unsold) for column in columns]) & ~marked_sold
    if selection.closing_prices:
        said |= marked_unsold
    # A closing price of 0, or a tender bid of 0, stands for no price at all.
    nil = (values == 0) & (selection.closing_prices or selection.buying)
    empty = empty | nil
    blank = empty if selection.empty else nil | row_filter.gather([holds_entry(column, _BLANKS) for column in columns])
    is_lot = auctions is not None or (selection.closing_prices and not selection.is_wide)
    silent = said | (blank & ~marked_sold) if is_lot and selection.empty != "missing" else said
    unsold = _one_an_auction(silent, said, row_filter.used, auctions)
    unusable = row_filter.used & (empty | ~(values >= 0))
    unpriced = _unpriced(columns[0], values, unusable, unsold) if is_lot and not selection.is_wide else ()

    unknown = int((unusable & ~blank & ~said & ~marked_sold).sum())
    if unpriced and not selection.empty and unknown > (0 if selection.closing_prices else FEW_ROWS):
        row_filter.warnings.append(
            f"We left out {count(unknown, 'row')} whose amount is negative or not a number. Leaving out unsold lots "
            f"overstates values, so if such an entry means that the lot did not sell, {Remedy.UNSOLD}."
        )
    row_filter.drop(said & ~unsold, f"No bid in {title}", faulty=False)
    row_filter.drop(empty & ~unsold, f"Nothing in {title}", faulty=not (selection.is_wide or selection.empty))
    row_filter.drop(~(np.abs(values) < LARGEST_AMOUNT) & ~unsold, f"Not a number in {title}", show=columns)
    row_filter.drop((values < 0) & ~unsold, f"Negative in {title}", show=columns)
    values = np.where(unsold, np.nan, np.where(values < SMALLEST_DIVISOR, 0.0, values))
    if not selection.relative_to:
        return Amounts(values, None, unit, signs, unsold & ~said, unpriced)
    divisor = row_filter.sheet.column(selection.relative_to)
    sizes = _divisors(row_filter, divisor, signs, lines)
    called = "estimate" if is_estimate(divisor) else divisor.name[:60]
    if headings.named(divisor, headings.CALLED_APPRAISAL):
        called = "appraisal"
    return Amounts(values / sizes, sizes, f"× {called}", signs, unsold & ~said, unpriced)


def holds_entry(column: Column, entries: Sequence[str]) -> np.ndarray:
    """Whether each row holds one of the entries, in any letter case. `NEGATIVE` matches every negative amount."""
    wanted = {as_text(tidy(entry)).casefold() for entry in entries}
    numbers = np.fmax(column.readings.point, column.readings.comma)
    found = np.isnan(numbers) | any(map(is_number, wanted))  # for speed, only cells that could match are compared
    found[found] = [as_text(column.distinct[place]).casefold() in wanted for place in np.flatnonzero(found)]
    return (found | (numbers < 0) if NEGATIVE in wanted else found)[column.codes]


def _unpriced(column: Column, values: Floats, unusable: np.ndarray, unsold: np.ndarray) -> tuple[Unpriced, ...]:
    rows = np.flatnonzero(unusable)
    kinds = np.where(values[rows] < 0, -1, column.codes[rows])
    codes, first, sizes = np.unique(kinds, return_index=True, return_counts=True)
    return tuple(
        Unpriced(
            NEGATIVE if codes[at] < 0 else column.text(rows[first[at]]),
            int(sizes[at]),
            int(unsold[rows[kinds == codes[at]]].sum()),
            int(rows[first[at]]),
        )
        for at in np.argsort(-sizes, kind="stable")[:MOST_ENTRIES]
    )


def note_assumed_unsold(row_filter: RowFilter, selection: Selection, amounts: Amounts) -> None:
    """Call this after every filter, so that the count is of the lots that are still in use."""
    if assumed := int((amounts.assumed_unsold & row_filter.used).sum()):
        (row_filter.warnings if selection.closing_prices else row_filter.notes).append(
            f"We counted {count(assumed, 'lot')} with no amount as unsold. "
            f"If those amounts were just not recorded, {Remedy.EMPTY_IS_MISSING}."
        )


def _says_unsold(column: Column) -> np.ndarray:
    worded = np.isnan(column.readings.point) & np.isnan(column.readings.comma)
    worded[worded] = [bool(UNSOLD.fullmatch(str(column.distinct[place]))) for place in np.flatnonzero(worded)]
    return worded[column.codes]


def says(column: Column, words: re.Pattern[str], most: int | None = MOST_STATUSES) -> np.ndarray:
    """Whether each row's cell matches `words`. A column with over `most` different cells holds no statuses."""
    if most and len(column.distinct) > most:
        return np.zeros(len(column.codes), dtype=bool)
    return np.array([bool(words.fullmatch(as_text(cell))) for cell in column.distinct])[column.codes]


def is_yes(column: Column) -> np.ndarray:
    return says(column, _YES)


def sold_marks(sheet: Sheet) -> tuple[np.ndarray, np.ndarray]:
    """The rows that another column calls sold or never offered, and those that it calls unsold.

    An unsold lot's amount, if it has one, is a bid that missed the reserve.
    """
    sold, unsold = np.zeros((2, len(sheet.row_numbers)), dtype=bool)
    for column in sheet.columns:
        if headings.named(column, r"^(is |was )?(sold|reserve met|met reserve)\??$"):
            sold, unsold = sold | is_yes(column), unsold | says(column, _NO)
        if headings.named(column, r"^(is |was )?(unsold|not sold|bought in|passed)\??$"):
            sold, unsold = sold | says(column, _NO), unsold | is_yes(column)
        elif headings.named(column, headings.STATUS):
            sold, unsold = sold | says(column, _NOT_UNSOLD), unsold | says(column, UNSOLD)
    return sold, unsold


def _one_an_auction(silent: np.ndarray, said: np.ndarray, used: np.ndarray, auctions: Indices | None) -> np.ndarray:
    """Pick one entry to stand for each auction with no amount at all, preferring an entry that says "unsold"."""
    if auctions is None:
        return silent & used
    entries = np.flatnonzero(silent & used & (auctions != NO_LABEL))
    entries = entries[~np.isin(auctions[entries], auctions[used & ~silent])] if len(entries) else entries
    entries = entries[np.argsort(~said[entries], kind="stable")]
    unsold = np.zeros_like(used)
    unsold[entries[np.unique(auctions[entries], return_index=True)[1]]] = True
    return unsold


def _divisors(row_filter: RowFilter, column: Column, signs: np.ndarray, lines: LineItems | None) -> Floats:
    numbers, title = row_filter.sheet.numbers(column), quoted(column.name)
    row_filter.notes += numbers.notes
    sizes = row_filter.spread(numbers.values)
    if lines:
        sizes = lines.estimates(sizes)
    row_filter.drop(row_filter.spread(column.missing), f"Nothing in {title}")
    row_filter.drop(~(np.abs(sizes) < LARGEST_AMOUNT), f"Not a number in {title}", show=[column])
    row_filter.drop(sizes < 0, f"Negative in {title}", show=[column])
    row_filter.drop(sizes < SMALLEST_DIVISOR, f"Zero in {title}")
    refuse_other_currency(signs[row_filter.used], row_filter.spread(numbers.currencies)[row_filter.used], column)
    return np.where(row_filter.used, sizes, 1.0)
