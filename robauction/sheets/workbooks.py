"""From an Excel or OpenDocument workbook to the rows of one sheet."""

import io
import re
import zipfile
import zlib
from typing import NamedTuple

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from robauction.errors import InputError, TooLargeError
from robauction.problem import fields
from robauction.sheets.numbers import Cell
from robauction.sheets.options import LARGEST_FILE, MEGABYTE, check_cells

LARGEST_UNPACKED = 8 * LARGEST_FILE
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>')


class Worksheet(NamedTuple):
    rows: list[list[Cell]]
    name: str
    all_names: tuple[str, ...]


def worksheet(content: bytes, name: str | None) -> Worksheet:
    """The named sheet, or else the visible one with the most numbers near its top."""
    try:
        if content.startswith(b"PK"):
            _check_unpacked(content)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        listed = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
        names = tuple(each.name for each in listed)
        if name is None:
            visible = [each.name for each in listed if each.visible == SheetVisibleEnum.Visible] or names
            sheet = max(map(book.get_sheet_by_name, visible), key=_promise)
        else:
            matching = [each for each in names if each.strip().casefold() == name.strip().casefold()]
            if not matching:
                raise InputError(f'The workbook has no sheet "{name}". {fields.suggestion(name, names)}')
            sheet = book.get_sheet_by_name(matching[0])
        return Worksheet(_rows(sheet), sheet.name, names)
    except InputError:
        raise
    except (CalamineError, zipfile.BadZipFile, zlib.error, ValueError, RuntimeError, EOFError):
        raise InputError(
            "The workbook cannot be opened: it is damaged, has a password, or is not a spreadsheet. "
            "Save it again as .xlsx or CSV, with no password."
        ) from None


def _check_unpacked(content: bytes) -> None:
    """The reader allocates the whole rectangle that a sheet spans, so one far-off cell could exhaust the memory."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > LARGEST_UNPACKED:
            raise TooLargeError(
                f"The workbook unpacks to more than the limit of {LARGEST_UNPACKED // MEGABYTE} MB. "
                "Save the sheet that you need as CSV."
            )
        for part in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.xml", part):
                columns, last_row = set(), b"0"
                for cell in _FILLED_CELL.finditer(archive.read(part)):
                    columns.add(cell[1])
                    last_row = cell[2]
                check_cells(int(last_row) * max(map(_column_number, columns), default=0))


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _promise(sheet: CalamineSheet) -> tuple[int, int]:
    rows = sheet.to_python(nrows=200)
    return sum(isinstance(cell, int | float) for row in rows for cell in row) // 4, sheet.height


def _rows(sheet: CalamineSheet) -> list[list[Cell]]:
    last_row, last_column = sheet.end or (0, 0)
    check_cells((last_row + 1) * (last_column + 1))
    rows: list[list[Cell]] = [
        [float(cell) if isinstance(cell, int | float) and not isinstance(cell, bool) else str(cell) for cell in row]
        for row in sheet.to_python(skip_empty_area=False)
    ]
    # A cell merged down several rows, such as an auction's number beside its bids, belongs to each of them.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]
    return rows
