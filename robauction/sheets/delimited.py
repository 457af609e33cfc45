"""From the text of a CSV or TSV file to its rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from robauction.errors import InputError, excerpt
from robauction.sheets.cells import is_missing
from robauction.sheets.grid import Grid, grid_of_rows
from robauction.sheets.numbers import is_number
from robauction.sheets.options import SEPARATORS, AmbiguityError, check_cells

_DECLARED = re.compile(r'\s*"?sep=(.)"?[^\S\r\n]*(?=[\r\n])', re.IGNORECASE)
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 200_000, 300


def delimited_grid(text: str, separator: str | None) -> tuple[Grid, str]:
    """The cells, and the character that separates them."""
    text = text.replace("\x00", "").rstrip("\x1a")
    declared = _DECLARED.match(text)  # a first line that tells Excel the separator
    if declared:
        text = text[declared.end() :]
    if not text.strip(",;|\t\r\n "):
        return grid_of_rows([]), "\n"
    mark = SEPARATORS[separator] if separator else declared[1] if declared else _likely_separator(text)
    lines = text.count("\n") + text.count("\r") - text.count("\r\n")
    check_cells(lines + (0 if mark == "\n" else text.count(mark)))
    try:
        return grid_of_rows(_reader(text, mark, strict=True)), mark
    except csv.Error:
        return grid_of_rows(_forgiving(text, mark)), mark


def _reader(text: str, mark: str, strict: bool = False) -> Iterator[list[str]]:
    unused = "\x00"  # with no separator, each line is one cell
    delimiter = unused if mark in '\r\n"' else mark
    # A StringIO would take four bytes a character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), encoding="utf-8")
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _forgiving(text: str, mark: str) -> Iterator[list[str]]:
    """Stray quotation marks do no harm, unless one is left open and swallows the lines after it."""
    done = 0
    try:
        for row in _reader(text, mark):
            if any("\n" in cell for cell in row):
                break
            done += 1
            yield row
        else:
            return
    except csv.Error:
        if '"' not in text:
            raise InputError(f"Row {done + 1} has a cell too long for a table. Check the separator.") from None
    raise InputError(f"A quotation mark in row {done + 1} is not closed properly. Close it or remove it.")


def _sample(text: str, mark: str) -> list[list[str]]:
    try:
        rows = islice(_reader(text[:_SAMPLE_CHARACTERS], mark), _SAMPLE_ROWS)
        return [row for row in rows if "".join(row).strip() and not row[0].startswith("# ")]
    except csv.Error:
        return []


def _likely_separator(text: str) -> str:
    """The one that splits the most rows into the same number of cells. A comma loses ties: it may be a decimal mark."""
    agreeing = {}
    for mark in "\t;|,":
        rows = _sample(text, mark)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        # Splitting in the wrong place, at commas inside text say, leaves no cell that is a number.
        with_numbers = any(len(row) > 1 and any(is_number(cell.strip()) for cell in row) for row in rows)
        agreeing[mark] = max(widths.values(), default=0) * (1 if with_numbers else 0.1)
    best = max(agreeing, key=lambda mark: agreeing[mark] * (0.7 if mark == "," else 1))
    return "\n" if not agreeing[best] or (best == "," and _is_one_column(text)) else best


def _is_one_column(text: str) -> bool:
    """Whether the commas are all inside numbers, as in a list of prices such as 12,50."""
    lines = [row[0].strip() for row in _sample(text, "\n")]
    first = next((place for place, line in enumerate(lines) if is_number(line)), len(lines))
    body = [line for line in lines[first:] if not is_missing(line)]
    if not body or sum(map(is_number, body)) < 0.8 * len(body):
        return False
    if first:
        return "," not in lines[first - 1]
    if all(line.count(",") == 1 for line in body) and '"' not in text[:_SAMPLE_CHARACTERS]:
        if any("." in line for line in body):
            return all(map(is_number, body))
        raise AmbiguityError(
            f"The file has no header, and a row such as {excerpt(body[0])} could be one number or two.",
            "separator",
            {"comma": "two columns", "none": "one column of numbers"},
        )
    return all(map(is_number, body))
