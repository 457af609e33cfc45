"""A table, read from a text file, a workbook, JSON, Parquet or a DataFrame."""

import contextlib
import difflib
import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from robauction.errors import InputError, excerpt
from robauction.problem import fields
from robauction.problem.arrays import Floats, Indices
from robauction.sheets import isolation, parquet
from robauction.sheets.cells import as_text, quoted_start
from robauction.sheets.columns import Column
from robauction.sheets.delimited import DelimitedText
from robauction.sheets.file_kinds import is_json_object, is_json_table, is_parquet, is_workbook
from robauction.sheets.frames import frame_columns
from robauction.sheets.grid import Grid
from robauction.sheets.json_tables import json_columns
from robauction.sheets.layout import find_table
from robauction.sheets.left_out import LeftOut, left_out_note
from robauction.sheets.names import name_key
from robauction.sheets.numbers import currency_in, is_number, split_unit
from robauction.sheets.options import (
    LARGEST_FILE,
    LARGEST_FILE_FROM_DISK,
    AmbiguityError,
    OnProgress,
    ReadOptions,
    TooManyCellsError,
    Wanted,
    check_size,
)
from robauction.sheets.paths import read_file
from robauction.sheets.ztree import is_ztree, ztree_table
from robauction.words.decoding import CHOOSE_ENCODING, decode
from robauction.words.formatting import listing, price

if TYPE_CHECKING:
    import pandas as pd

# How much of a large file is read with all its columns, to find the header.
SAMPLE_ROWS, SAMPLE_CELLS = 1000, 1_000_000


class Numbers(NamedTuple):
    """One number for each row (NaN where there is none), and each row's currency ("" for none)."""

    values: Floats
    currencies: np.ndarray
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Sheet:
    """`row_numbers` are those a spreadsheet would show. `overfull` marks rows with more cells than the header.

    Each of the file's other rows is in `left_out`. `notes` say what was assumed, and mention the rows left out.
    """

    columns: tuple[Column, ...]
    row_numbers: Indices
    overfull: np.ndarray
    has_header: bool
    separator: str
    sheet_names: tuple[str, ...]
    options: ReadOptions
    notes: tuple[str, ...]
    left_out: tuple[LeftOut, ...] = ()

    @property
    def rows_in_file(self) -> int:
        return len(self.row_numbers) + sum(len(entry.rows) for entry in self.left_out)

    @property
    def other_notes(self) -> tuple[str, ...]:
        """The notes without the one on rows left out, for a caller that shows `left_out` itself."""
        shown = left_out_note(self.left_out)
        return tuple(note for note in self.notes if note != shown)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def column(self, name: str) -> Column:
        """Find a column by its name (ignoring letter case and spaces), by an alias, or by its number from 1."""
        name = fields.text(name, "A column's name")
        for key in (str, name_key):
            wanted = key(name)
            for column in self.columns:
                if key(column.name) == wanted:
                    return column
        for column in self.columns:
            if wanted in map(name_key, column.aliases):
                return column
        for column in self.columns:
            if name.isdecimal() and len(name) < 9 and int(name) == column.number:
                return column
        # Headings that were decoded wrongly match nothing, so the note on the encoding may be the real cause.
        decoding = [note for note in self.notes if note.endswith(CHOOSE_ENCODING) and not name.isascii()]
        raise InputError(" ".join([f'The file has no column "{excerpt(name)}".', nearest(name, self.names), *decoding]))

    def numbers(self, column: Column) -> Numbers:
        """Raises `AmbiguityError` if the file does not show whether 1,234 is about one or about a thousand."""
        column, notes = _without_unit(column)
        point, comma, currencies = readings = column.readings
        two_ways = np.flatnonzero((point < comma) | (point > comma))
        mark = self.options.decimal
        if mark is None and two_ways.size:
            mark, assumed = self._decimal_mark(column, int(two_ways[0]))
            notes += assumed
        elif mark is None and len(readings.marks) > 1:
            notes.append(
                f"{quoted_start(column.name)} mixes decimal points and decimal commas. Both were read as decimals."
            )
        values = {"point": point, "comma": comma, None: np.where(np.isnan(point), comma, point)}[mark]
        if (example := column.first_annotated) is not None and np.isfinite(values[example]):
            cell = quoted_start(column.distinct[example])
            notes.append(
                f"In {quoted_start(column.name)}, {cell} was read as {price(values[example])}. "
                "Similar cells were read in the same way."
            )
        headed = next(filter(None, map(currency_in, (column.name, *column.aliases[::-1]))), "")
        each = np.where(currencies == "", headed, currencies)[column.codes]
        return Numbers(np.where(np.isfinite(values), values, np.nan)[column.codes], each, tuple(notes))

    def _decimal_mark(self, column: Column, example: int) -> tuple[str, list[str]]:
        point, comma, _ = readings = column.readings
        if len(readings.marks) == 1:
            return readings.marks.pop(), []
        cell, row = (
            excerpt(as_text(column.distinct[example])),
            self.row_numbers[np.argmax(column.codes == example)],
        )
        meanings = {"point": price(point[example]).replace(",", ""), "comma": price(comma[example]).replace(",", "")}
        marks = set().union(*(other.readings.marks for other in self.columns if other.is_numeric))
        why = "like the file's other numbers"
        # A file with commas between its cells usually has decimal points. The exception is a column that has both 980
        # and 1.250, where the point probably marks thousands.
        if not marks and self.separator == "," and ("," in cell or not (point[point == comma] >= 100).any()):
            marks, why = {"point"}, "as is usual where commas separate the cells"
        if len(marks) == 1:
            mark = marks.pop()
            read = f"In {quoted_start(column.name)}, {cell} was read as {meanings[mark]}, {why}."
            return mark, [f"{read} If that is wrong, choose the decimal mark."]
        raise AmbiguityError(
            f"In row {row} of {quoted_start(column.name)}, {cell} could mean {' or '.join(meanings.values())}, "
            "and the file does not show which.",
            "decimal",
            meanings,
        )


def _without_unit(column: Column) -> tuple[Column, list[str]]:
    """Remove a unit, such as "bushels", from after the numbers, provided that most of the column has that unit."""
    units = [parts[1] for cell in column.sample if not is_number(cell) and (parts := split_unit(cell))]
    unit = next((each for each, _ in Counter(units).most_common(1)), "")

    def is_unit(words: str) -> bool:
        return words.casefold().rstrip("s") == unit.casefold().rstrip("s")

    if 2 * sum(map(is_unit, units)) <= len(column.sample):
        return column, []
    cells = [parts[0] if (parts := split_unit(cell)) and is_unit(parts[1]) else cell for cell in column.distinct]
    note = f"In {quoted_start(column.name)}, {quoted_start(unit)} after the numbers was taken for their unit."
    return Column.coded(column.codes, cells, column.name), [note]


def nearest(given: str, known: Sequence[str]) -> str:
    """A sentence for a name that was not found. It suggests the closest known name, or else lists them."""
    by_key = {excerpt(name).casefold(): excerpt(name) for name in known[:5000]}
    close = difflib.get_close_matches(excerpt(given.strip()).casefold(), by_key, n=1)
    if close:
        return f'Did you mean "{by_key[close[0]]}"?'
    return f"It has {listing([quoted_start(name) for name in known], most=15) or 'only empty cells'}. Use one of those."


def read_sheet(content: bytes, options: ReadOptions | None = None) -> Sheet:
    """The whole table in a file's bytes, under the limits for uploads."""
    check_size(len(content))
    options = options or ReadOptions()
    if _is_delimited(content):
        text, notes = _delimited_text(content, options)
        return _grid_sheet(text.grid(), text.mark, options, notes)
    return _structured_sheet(content, options, Wanted())


def open_sheet(
    path: str | os.PathLike[str], options: ReadOptions, wanted: Wanted, on_progress: OnProgress | None = None
) -> Sheet:
    """The table in a file on the user's own disk, where CSV and Parquet files may be much larger than an upload.

    A table with more cells than an upload may have is read only in the `wanted` columns, and reports its progress.
    """
    content = read_file(path, LARGEST_FILE_FROM_DISK)
    if is_parquet(content):
        if len(content) <= LARGEST_FILE:
            with contextlib.suppress(TooManyCellsError):
                return _structured_sheet(content, options, wanted)
        return _large_parquet_sheet(content, options, wanted, on_progress)
    if not _is_delimited(content):
        check_size(len(content))
        return _structured_sheet(content, options, wanted)
    text, notes = _delimited_text(content, options)
    del content  # hundreds of megabytes, perhaps
    with contextlib.suppress(TooManyCellsError):
        return _grid_sheet(text.grid(), text.mark, options, notes, wanted.names)
    return _large_text_sheet(text, options, notes, wanted, on_progress)


def frame_sheet(frame: "pd.DataFrame", options: ReadOptions | None = None) -> Sheet:
    """Every row is data, and is numbered by its position from 1. Named levels of the index count as columns."""
    return _records_sheet(*frame_columns(frame), options or ReadOptions())


def _is_delimited(content: bytes) -> bool:
    return not (is_workbook(content) or is_parquet(content) or is_json_table(content))


def _delimited_text(content: bytes, options: ReadOptions) -> tuple[DelimitedText, list[str]]:
    text, notes = decode(content, options.encoding)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError("The file is a web page or XML, whatever its name. Open it in Excel and save it as .xlsx.")
    if is_json_object(content):
        raise InputError(
            "The file is JSON, but it holds no list of records. It may be a scenario or a rule. "
            "Choose a file that has one record for each bid or sale."
        )
    return DelimitedText(text, options.separator), notes


def _structured_sheet(content: bytes, options: ReadOptions, wanted: Wanted) -> Sheet:
    """Read a workbook, a Parquet file or JSON, in a process of its own."""
    if is_workbook(content):
        from robauction.sheets.workbooks.reading import read_worksheet

        grid, names, notes = read_worksheet(content, options.sheet)
        return _grid_sheet(grid, "", options, notes, wanted.names, worksheets=names)
    if is_parquet(content):
        columns, notes = isolation.read_isolated(parquet.parquet_columns, content, what="the Parquet file")
    else:
        columns, notes = isolation.read_isolated(json_columns, content, options.encoding, what="the JSON file")
    return _records_sheet(columns, notes, options)


def _grid_sheet(
    grid: Grid,
    separator: str,
    options: ReadOptions,
    notes: list[str],
    wanted_names: Sequence[str] = (),
    worksheets: tuple[str, ...] = (),
) -> Sheet:
    if is_ztree(grid):  # in a workbook, the option `sheet` has already chosen the worksheet
        table, tables = ztree_table(grid, None if worksheets else options.sheet, wanted_names)
    else:
        table, tables = find_table(grid, options, delimited=bool(separator)), ()
    columns, rows, overfull, has_header, left_out, more_notes = table
    all_notes = (*notes, *filter(None, [left_out_note(left_out)]), *more_notes)
    return Sheet(columns, rows, overfull, has_header, separator, worksheets or tables, options, all_notes, left_out)


def _records_sheet(columns: tuple[Column, ...], notes: list[str], options: ReadOptions) -> Sheet:
    """For a source that names its own columns, and in which every row is data."""
    rows = np.arange(1, len(columns[0].codes) + 1)
    return Sheet(columns, rows, np.zeros(len(rows), dtype=bool), True, "", (), options, tuple(notes))


def _large_text_sheet(
    text: DelimitedText, options: ReadOptions, notes: list[str], wanted: Wanted, on_progress: OnProgress | None
) -> Sheet:
    """Find the header from the first rows with all their columns, and then read only the wanted columns in full."""
    rows_in_sample = min(SAMPLE_ROWS, max(20, SAMPLE_CELLS * text.lines // text.cells)) + int(options.header_row or 0)
    top = text.first_rows(rows_in_sample)
    if is_ztree(top):  # a column of the file holds a different variable in each table, so none can be skipped
        return _grid_sheet(text.without_columns((), on_progress), text.mark, options, notes, wanted.names)
    sample = _grid_sheet(top, text.mark, options, [])
    # The first column is where titles and totals have their labels.
    kept = {column.place: column for column in (sample.columns[0], *_wanted_columns(sample, wanted))}
    skipped = {column.place: column.heading for column in sample.columns if column.place not in kept}
    grid = replace(text.without_columns(skipped, on_progress), unread=tuple(skipped.values()))
    if options.header_row is None:
        header = next((entry.rows for entry in sample.left_out if entry.kind == "header"), [0])
        sheet = _grid_sheet(grid, text.mark, replace(options, header_row=int(header[0])), notes)
    else:
        sheet = _grid_sheet(grid, text.mark, options, notes)
    columns = tuple(column for column in sheet.columns if column.place in kept)
    for column in columns:
        column.name_like(kept[column.place])
    return replace(sheet, columns=columns, options=options, notes=(*sheet.notes, *_unread_note(sample, columns)))


def _large_parquet_sheet(content: bytes, options: ReadOptions, wanted: Wanted, on_progress: OnProgress | None) -> Sheet:
    sample = _records_sheet(*parquet.first_rows(content, SAMPLE_ROWS), options)
    kept = _wanted_columns(sample, wanted) or [sample.columns[0]]
    columns = parquet.some_columns(content, [column.place for column in kept], on_progress)
    for column, original in zip(columns, kept, strict=True):
        column.name_like(original)
    return _records_sheet(columns, [*sample.notes, *_unread_note(sample, columns)], options)


def _wanted_columns(sample: Sheet, wanted: Wanted) -> list[Column]:
    """A misspelt name is refused here, before the long read. A name that is a number may be an amount instead."""
    named = set()
    for name in wanted.names:
        try:
            named.add(sample.column(name))
        except InputError:
            if not is_number(name.strip()):
                raise
    return [column for column in sample.columns if column in named or (wanted.also and wanted.also(column))]


def _unread_note(sample: Sheet, read: Sequence[Column]) -> list[str]:
    if len(read) == len(sample.columns):
        return []
    names = listing([quoted_start(column.name) for column in read], most=15)
    return [f"The file is large, so only {len(read):,} of its {len(sample.columns):,} columns were read: {names}."]
