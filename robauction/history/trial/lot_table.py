"""Reading a table with one row a lot. A trial never skips a row that it cannot read, since that could bias an arm."""

import os
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from robauction.errors import InputError
from robauction.history.bids.amounts import LARGEST_AMOUNT
from robauction.history.bids.currencies import one_currency
from robauction.problem.arrays import Floats
from robauction.sheets.cells import quoted_start
from robauction.sheets.columns import Column
from robauction.sheets.options import ReadOptions
from robauction.sheets.paths import read_file
from robauction.sheets.sheet import Sheet, frame_sheet, read_sheet

if TYPE_CHECKING:
    import pandas as pd

TODAY, NEW = "today", "new"
# The columns that a plan adds.
ARM, RESERVE = "arm", "reserve"
# A tender's plan also has this column, which says "buy" in every row.
SIDE = "side"


class ColumnAmounts(NamedTuple):
    """One amount a row, NaN where there is none, with the column's currency and what was assumed in reading it."""

    values: Floats
    unit: str
    notes: tuple[str, ...]


def sheet_from(source: "pd.DataFrame | str | os.PathLike[str]", **options: object) -> Sheet:
    """`options` are the fields of `ReadOptions`."""
    if unknown := options.keys() - ReadOptions.__dataclass_fields__.keys():
        known = ", ".join(ReadOptions.__dataclass_fields__)
        raise InputError(f"There is no argument called {min(unknown)}. The options for reading a file are {known}.")
    chosen = ReadOptions(**options)  # type: ignore[arg-type]
    if isinstance(source, str | os.PathLike):
        return read_sheet(read_file(source), chosen)
    return frame_sheet(source, chosen)


def stated_side(sheet: Sheet) -> str | None:
    """ "buy" if the sheet is a tender's plan, and otherwise None."""
    marks = (each for each in sheet.columns if each.name.casefold() == SIDE)
    return "buy" if any([name.casefold() for name in each.labels.names] == ["buy"] for each in marks) else None


def refuse_rows(sheet: Sheet, column: Column, faulty: np.ndarray, remedy: str) -> None:
    """Raises an error that quotes the first faulty cell, if there is one."""
    if not faulty.any():
        return
    row = int(faulty.argmax())
    found = quoted_start(column.cell(row)) if column.text(row) else "nothing"
    raise InputError(f"Row {sheet.row_numbers[row]} has {found} in {quoted_start(column.name)}. {remedy}")


def read_column(sheet: Sheet, column: Column, required: np.ndarray, remedy: str) -> ColumnAmounts:
    """Every row that is `required` must hold an amount of 0 or more."""
    numbers = sheet.numbers(column)
    usable = (numbers.values >= 0) & (numbers.values < LARGEST_AMOUNT)
    refuse_rows(sheet, column, required & ~usable, remedy)
    unit = one_currency(numbers.currencies[required], column)
    return ColumnAmounts(np.where(required, numbers.values, np.nan), unit, numbers.notes)


def refuse_overfull_rows(sheet: Sheet) -> None:
    if sheet.overfull.any():
        raise InputError(
            f"Row {sheet.row_numbers[sheet.overfull.argmax()]} has more cells than there are headings. "
            "Give every column a heading, and put quotes around any cell that contains the separator."
        )
