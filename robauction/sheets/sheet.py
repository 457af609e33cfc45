"""A table read from a CSV, TSV or Excel file, however it was saved."""

import difflib
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice, pairwise, zip_longest
from typing import NamedTuple

import numpy as np

from robauction.errors import InputError, TooLargeError
from robauction.problem.arrays import Floats, Indices
from robauction.sheets import headers
from robauction.sheets.columns import Column, label_key
from robauction.sheets.decoding import decode
from robauction.sheets.delimited import delimited_rows
from robauction.sheets.headers import Row, as_text, tidy
from robauction.sheets.numbers import currency_in
from robauction.sheets.options import AmbiguityError, ReadOptions, check_cells, check_size, is_workbook
from robauction.words.formatting import count, listing, price, quoted

MOST_COLUMNS = 1000
_SUMMARY = re.compile(r"((grand |sub-?)?totals?|sum|summe|gesamt|toplam|average|mean|median):?", re.IGNORECASE)


class Numbers(NamedTuple):
    """One number a row, NaN where there is none, and each row's currency ("" for none)."""

    values: Floats
    currencies: np.ndarray
    notes: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Sheet:
    """`row_numbers` are those a spreadsheet would show. `overfull` marks rows with more cells than the header."""

    columns: tuple[Column, ...]
    row_numbers: Indices
    overfull: np.ndarray
    has_header: bool
    separator: str
    sheet_names: tuple[str, ...]
    options: ReadOptions
    notes: tuple[str, ...]

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def column(self, name: str) -> Column:
        """By name, whatever its letter case and spaces, or by position from 1."""
        for key in (str, _name_key):
            for column in self.columns:
                if key(column.name) == key(name):
                    return column
        if name.isdecimal() and 1 <= int(name[:9]) <= len(self.columns):
            return self.columns[int(name) - 1]
        raise InputError(f'The file has no column "{name}". {nearest(name, self.names)}')

    def numbers(self, column: Column) -> Numbers:
        """Raises `AmbiguityError` if the file does not show whether 1,234 is about one or about a thousand."""
        point, comma, currencies = readings = column.readings
        notes: list[str] = []
        two_ways = np.flatnonzero((point < comma) | (point > comma))
        mark = self.options.decimal
        if mark is None and two_ways.size:
            mark, notes = self._decimal_mark(column, int(two_ways[0]))
        elif mark is None and len(readings.marks) > 1:
            notes = [f"{quoted(column.name)} mixes decimal points and decimal commas. Both were read as decimals."]
        values = {"point": point, "comma": comma, None: np.where(np.isnan(point), comma, point)}[mark]
        each = np.where(currencies == "", currency_in(column.name), currencies)[column.codes]
        return Numbers(np.where(np.isfinite(values), values, np.nan)[column.codes], each, tuple(notes))

    def _decimal_mark(self, column: Column, example: int) -> tuple[str, list[str]]:
        point, comma, _ = readings = column.readings
        if len(readings.marks) == 1:
            return readings.marks.pop(), []
        cell, row = as_text(column.distinct[example]), self.row_numbers[np.argmax(column.codes == example)]
        meanings = {"point": price(point[example]).replace(",", ""), "comma": price(comma[example]).replace(",", "")}
        marks = set().union(*(other.readings.marks for other in self.columns if other.is_numeric))
        why = "like the file's other numbers"
        # Programs that separate with commas write decimal points. But 980 beside 1.250 suggests thousands.
        if not marks and self.separator == "," and ("," in cell or not (point[point == comma] >= 100).any()):
            marks, why = {"point"}, "as is usual where commas separate the cells"
        if len(marks) == 1:
            mark = marks.pop()
            read = f"In {quoted(column.name)}, {cell} was read as {meanings[mark]}, {why}."
            return mark, [f"{read} If that is wrong, choose the decimal mark."]
        raise AmbiguityError(
            f"In row {row} of {quoted(column.name)}, {cell} could mean {' or '.join(meanings.values())}, "
            "and the file does not show which.",
            "decimal",
            meanings,
        )


def nearest(given: str, known: Sequence[str]) -> str:
    """The sentence that follows "no such X": the nearest of the user's own names, or a list of them."""
    by_key = {name.casefold(): name for name in known[:5000]}
    close = difflib.get_close_matches(given.strip().casefold(), by_key, n=1)
    if close:
        return f'Did you mean "{by_key[close[0]]}"?'
    return f"It has {listing([quoted(name) for name in known], most=15) or 'only empty cells'}. Use one of those."


def read_sheet(content: bytes, options: ReadOptions | None = None) -> Sheet:
    """The kind of file is told from its bytes, not from its name."""
    check_size(len(content))
    options = options or ReadOptions()
    rows: Sequence[Row]
    if is_workbook(content):
        from robauction.sheets.workbooks import worksheet

        rows, name, names = worksheet(content, options.sheet)
        guessed = len(names) > 1 and options.sheet is None
        notes = [f"Of {len(names)} sheets, {quoted(name)} was read. If that is wrong, choose the sheet."] * guessed
        return _tabled(rows, "", names, options, notes)
    text, notes = decode(content, options.encoding)
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError("The file is a web page or XML, whatever its name. Open it in Excel and save it as .xlsx.")
    rows, separator = delimited_rows(text, options.separator)
    return _tabled(rows, separator, (), options, notes)


def _tabled(
    rows: Sequence[Row], separator: str, sheet_names: tuple[str, ...], options: ReadOptions, notes: list[str]
) -> Sheet:
    kept = [place for place, row in enumerate(rows) if any(cell != "" and tidy(cell) != "" for cell in row)]
    if not kept:
        raise InputError("The sheet has only empty cells. Choose another sheet, or save the file again.")
    width = max(len(rows[place]) for place in kept)
    if width > MOST_COLUMNS:
        raise TooLargeError(f"The sheet has over {MOST_COLUMNS:,} columns. Keep only those that you need.")
    check_cells(width * len(kept))
    header, body = _split(rows, kept, options.header_row, notes)
    if not body:
        raise InputError("The file has a header but no rows under it. Export it again with its rows.")
    data = [rows[place] for place in body]
    cells = list(zip_longest(*data, fillvalue=""))
    overfull = _overfull(data, header) if separator else np.zeros(len(data), dtype=bool)
    if 2 * overfull.sum() > len(data):
        raise InputError(
            f"Row {body[int(overfull.argmax())] + 1} and most others have more cells than the header has names. "
            "Name every column, and put quotation marks round any number that holds the separator."
        )
    if overfull.any():
        cells = cells[: len(header) or Counter(map(len, data)).most_common(1)[0][0]]
    cells += [("",) * len(data)] * (len(header) - len(cells))
    named = {place for place, name in enumerate(header) if name != ""}
    places = [place for place, column in enumerate(cells) if place in named or any(tidy(c) != "" for c in column)]
    names = headers.column_names(header, places)
    columns = tuple(Column(name, cells[place]) for name, place in zip(names, places, strict=True))
    return Sheet(columns, np.array(body) + 1, overfull, bool(header), separator, sheet_names, options, tuple(notes))


def _split(rows: Sequence[Row], kept: list[int], header_row: int | None, notes: list[str]) -> tuple[Row, list[int]]:
    """The header (empty if there is none) and the positions of the data rows. What is left out goes in `notes`."""
    top = [[tidy(cell) for cell in rows[place]] for place in kept[: headers.SAMPLE_ROWS]]
    if header_row and header_row - 1 not in kept:
        raise InputError(f"The header row is set to {header_row}, but that row is empty. Choose another row.")
    at = headers.find_header(top) if header_row is None else kept.index(header_row - 1) if header_row else None
    header = [] if at is None else [tidy(cell) for cell in rows[kept[at]]]
    start = 0 if at is None else at + 1
    left_out = kept[: at or 0] if header_row is None else []
    # Titles above data with no header, or units under a header.
    width = 0 if header else sum(cell != "" for cell in top[-1])
    preamble = next((n for n, row in enumerate(islice(top, start, None)) if not headers.is_preamble(row, width)), 0)
    if not header or preamble == 1:
        left_out += kept[start : start + preamble]
        start += preamble
    subtotals = {place for place in kept[start:] if _is_subtotal(rows[place])}
    left_out += sorted(subtotals)
    body = [place for place in kept[start:] if place not in subtotals]
    while len(body) > 1 and _SUMMARY.fullmatch(_first_text(rows[body[-1]])):
        left_out.append(body.pop())
    if left_out:
        numbers = listing([str(place + 1) for place in sorted(left_out)])
        notes.append(
            f"Left out {count(len(left_out), 'row')} of titles, units or totals ({numbers}), "
            f"such as {quoted(_first_text(rows[left_out[0]])[:60])}."
        )
    if not header and header_row is None:
        notes.append("No header was found, so the columns are numbered. If there is one, choose the header row.")
    return header, body


def _is_subtotal(row: Row) -> bool:
    """A spreadsheet's "North Total" row: a label and a sum, and nothing else."""
    labelled = isinstance(row[0], str) and row[0].rstrip(": ").lower().endswith("total")
    return labelled and sum(cell != "" for cell in row) <= 2 < len(row)


def _first_text(row: Row) -> str:
    return next(text for cell in row if (text := as_text(tidy(cell))))


def _overfull(data: Sequence[Row], header: Row) -> np.ndarray:
    """A separator inside an unquoted cell, as in 1,250, shifts every later cell to the wrong column."""
    usual = Counter(map(len, data)).most_common(1)[0][0]
    width = len(header) or usual

    def shifted(row: Row) -> bool:
        split = (re.fullmatch(r"\D?\d{1,3},\d{3}(\.\d+)?", f"{left},{right}") for left, right in pairwise(row))
        return any(tidy(cell) != "" for cell in row[width:]) or (len(row) > usual and any(split))

    return np.array([len(row) > width and shifted(row) for row in data])


def _name_key(name: str) -> str:
    return re.sub(r"[\s_]", "", label_key(name))
