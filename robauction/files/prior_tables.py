"""A prior table: values in the first column, and a prior's probabilities, percentages or counts in each other one."""

import numpy as np

from robauction.errors import InputError, TooLargeError
from robauction.history.bids import headings
from robauction.history.bids.amounts import roughly
from robauction.history.bids.currencies import one_currency
from robauction.history.bids.headings import named
from robauction.history.estimation.priors import MOST_VALUES
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Prior, Scenario
from robauction.sheets.columns import Column
from robauction.sheets.sheet import Sheet
from robauction.words.command import command_line
from robauction.words.formatting import count, listing, price, quoted

_VALUES = r"^(values?|valuations?|v|werte?|valeurs?|valor|değer)( ?[(\[].*| in \w+| \W+)?$"
_LIKE_VALUES = r"value|\bwtp\b|willing|amount|cost|^(type|level|x)$"
# A longer list of values in no order is more likely a list of observations.
MOST_UNSORTED_VALUES = 20
_WEIGHTS = r"count|freq|prob|share|weight|prior|percent|%"
FEWEST_PEOPLE = 15
_RECORDS = rf"{headings.AUCTION}|{headings.BIDDER}|^(id|row ?names?|index|date)$"


def names_records(sheet: Sheet) -> bool:
    """Whether the header mentions auctions, bidders or bids, which makes the file a history and not a prior table."""
    first = _value_column(sheet)
    if named(first, headings.LOT) or any(named(column, _RECORDS) for column in sheet.columns):
        return True
    amounts = rf"^({headings.BID}|(closing |final |sale )?price|amount)( ?[(\[].*)?$"
    return not named(first, _VALUES) and any(named(column, amounts) for column in sheet.columns if column is not first)


def looks_like_prior_table(sheet: Sheet) -> bool:
    values = _value_column(sheet)
    numeric = [column for column in sheet.columns if column.is_numeric]
    if values not in numeric or len(numeric) < 2 or len(sheet.row_numbers) > MOST_VALUES or names_records(sheet):
        return False
    steps = np.diff(np.fmax(values.readings.point, values.readings.comma)[values.codes])
    in_order = not ((steps <= 0).any() and (steps >= 0).any())
    if named(values, _VALUES):
        return in_order or (len(numeric) == len(sheet.columns) and len(steps) < MOST_UNSORTED_VALUES)
    return in_order and len(numeric) == len(sheet.columns)


def one_row_a_person(sheet: Sheet) -> str:
    """A sentence saying why the table looks like a survey and not a prior table. Empty if it does not."""
    first = _value_column(sheet)
    others = [column for column in sheet.columns if column is not first and column.is_numeric]
    if named(first, rf"{_VALUES}|{headings.PRICE}|{headings.BID}|{_LIKE_VALUES}") or not others:
        return ""
    numbering = roughly(first)
    counts_up = len(numbering) >= FEWEST_PEOPLE and bool((np.diff(np.nan_to_num(numbering)) == 1).all())
    if named(first, headings.PERSON) or (counts_up and all(map(_like_answers, others))):
        return f"This table seems to have one row for each person: {quoted(first.name)} identifies people, not values."
    return ""


def _like_answers(column: Column) -> bool:
    """Whether a column looks like survey answers. A prior would sum to 1 or 100, be named as counts, or be smooth."""
    numbers = np.nan_to_num(roughly(column))
    if any(abs(numbers.sum() / whole - 1) < 0.02 for whole in (1, 100)) or named(column, _WEIGHTS):
        return False
    apart = numbers - numbers.mean()
    return bool(numbers.max() > 1 and apart[1:] @ apart[:-1] < 0.4 * (apart @ apart))


def read_prior_table(sheet: Sheet, name: str = "", trusted: bool = False) -> tuple[Scenario, list[str]]:
    """The scenario, with the default buyers and model, and notes on anything that was assumed.

    Unless the user has said that it is a prior table, one that looks like a survey is refused.
    """
    if not trusted and (doubt := one_row_a_person(sheet)):
        raise InputError(
            f'{doubt} Make priors from the answers, on the Your data page or with "{command_line("priors")}". '
            'If it is a prior table, head its first column "Value".'
        )
    if len(sheet.row_numbers) > MOST_VALUES:
        raise TooLargeError(
            f"A prior table has one row for each value, and at most {MOST_VALUES:,} rows. "
            f"This table has {len(sheet.row_numbers):,}. If the rows are past bids, read the file as a bid history."
        )
    if sheet.overfull.any():
        raise InputError(
            f"Row {sheet.row_numbers[sheet.overfull.argmax()]} has more cells than the header has names. "
            "Remove the extra cell, or put quotation marks round a number that holds the separator."
        )
    first, notes = _value_column(sheet), list(sheet.notes)
    if not first.is_numeric:
        raise InputError(
            f"The first column, {quoted(first.name)}, should hold the values, but it holds text. Put one value in each "
            "row of it, and one prior in each other column. If the values run along the top, transpose the table."
        )
    if first is not sheet.columns[0]:
        notes.append(f"The values were taken from {quoted(first.name)}, although it is not the first column.")
    values = _checked_numbers(sheet, first, notes, needed=np.ones(len(sheet.row_numbers), dtype=bool))
    order = np.argsort(values, kind="stable")
    unit = one_currency(sheet.numbers(first).currencies, first)
    if (repeats := np.flatnonzero(np.diff(values[order]) == 0)).size:
        rows = order[repeats[0] : repeats[0] + 2]
        raise InputError(
            f"Rows {' and '.join(map(str, sheet.row_numbers[rows]))} have the same value, {price(values[rows[0]])}. "
            "List each value once, in the first column. If the rows are past bids, read the file as a bid history."
        )

    priors = []
    for column in sheet.columns:
        if column is first:
            continue
        if not _is_prior(sheet, column):
            notes.append(f"The column {quoted(column.name)} is not a prior, and was left out.")
            continue
        weights = _checked_numbers(sheet, column, notes, needed=~column.missing)
        if column.missing.any():
            places = listing([str(row) for row in sheet.row_numbers[column.missing]])
            empty = count(int(column.missing.sum()), "empty cell")
            notes.append(f"In {quoted(column.name)}, {empty} counted as 0 (row {places}).")
        _check_percentages(sheet, column, weights)
        priors.append(Prior(column.name, np.nan_to_num(weights[order]).tolist()))
    if not priors:
        raise InputError(
            "A prior table needs values in its first column and a prior in each other one, but no other column holds "
            "numbers. Add one, or read the file as a bid history."
        )
    return Scenario(values[order], priors, name=name, unit=unit), notes


def _value_column(sheet: Sheet) -> Column:
    return next((column for column in sheet.columns if named(column, _VALUES)), sheet.columns[0])


def _is_prior(sheet: Sheet, column: Column) -> bool:
    """Whether a column is a prior. Text, totals and unnamed columns (usually row numbers) are not."""
    unnamed = sheet.has_header and len(sheet.columns) > 2 and named(column, r"^(column|unnamed:) \d+$")
    wordy = np.isnan(np.fmax(column.readings.point, column.readings.comma)).all()
    return not (unnamed or wordy or named(column, "^(total|sum)$"))


def _checked_numbers(sheet: Sheet, column: Column, notes: list[str], needed: np.ndarray) -> Floats:
    numbers = sheet.numbers(column)
    notes += numbers.notes
    if (wrong := needed & ~(numbers.values >= 0)).any():
        row = int(wrong.argmax())
        found = quoted(column.text(row)[:40]) if column.text(row) else "nothing"
        raise InputError(
            f"Row {sheet.row_numbers[row]} of {quoted(column.name)} holds {found}. Enter 0 or a positive number."
        )
    return numbers.values


def _check_percentages(sheet: Sheet, column: Column, weights: Floats) -> None:
    """Refuse a column that mixes 25% with a plain 30, which would count as 3,000%."""
    signed = np.array(["%" in column.text(row) for row in range(len(weights))])
    if signed.any() and (bare := ~signed & (weights >= 1)).any():
        row = int(bare.argmax())
        raise InputError(
            f"Row {sheet.row_numbers[row]} of {quoted(column.name)} holds {column.text(row)} among percentages. "
            "Write a % sign on all of them or on none."
        )
