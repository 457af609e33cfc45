"""The parts of an .xlsb file, searched for what is not a value. Record numbers and layouts are from [MS-XLSB]."""

import struct
from collections.abc import Iterator, Mapping

from robauction.sheets.workbooks.book import Looks, Merge

_ROW, _FORMAT, _STYLE, _DIMENSION, _SHEET, _MERGE, _CELL_STYLES = 0, 44, 47, 148, 156, 176, 617
_FILLED_CELLS = range(2, 12)
_ZERO_HEIGHT = 0x10


def sheet_links(workbook: bytes) -> dict[str, str]:
    """For each sheet's name, the id of the link to its part."""
    links = {}
    for kind, record in _records(workbook):
        if kind == _SHEET and record[8:12] != b"\xff" * 4:
            link, end = _text(record, 8)
            links[_text(record, end)[0]] = link
    return links


def number_formats(styles: bytes) -> tuple[dict[int, str], list[int]]:
    """The code of each custom format, and the format of each style."""
    codes = {}
    formats: list[int] = []
    for kind, record in _records(styles):
        if kind == _FORMAT:
            codes[struct.unpack_from("<H", record)[0]] = _text(record, 2)[0]
        elif kind == _CELL_STYLES:  # the styles before this are named ones, which cells do not point to
            formats.clear()
        elif kind == _STYLE:
            formats.append(struct.unpack_from("<H", record, 2)[0])
    return codes, formats


def declared_size(sheet: bytes) -> tuple[int, int] | None:
    """Rows and columns."""
    for kind, record in _records(sheet[:2000]):
        if kind == _DIMENSION:
            _, last_row, _, last_place = struct.unpack_from("<4I", record)
            return (last_row + 1, last_place + 1) if last_row else None
    return None


def filled_cells(sheet: bytes) -> Iterator[tuple[int, int]]:
    row = 0
    for kind, record in _records(sheet):
        if kind == _ROW:
            row = struct.unpack_from("<I", record)[0]
        elif kind in _FILLED_CELLS:
            yield row, struct.unpack_from("<I", record)[0]


def looks(sheet: bytes, currencies: Mapping[int, str]) -> Looks:
    """`currencies` has the styles that show one."""
    found, row = Looks(), 0
    for kind, record in _records(sheet):
        if kind == _ROW:
            row = struct.unpack_from("<I", record)[0]
            found.hidden += [row] * bool(record[11] & _ZERO_HEIGHT)
        elif currencies and kind in _FILLED_CELLS:
            place, style = struct.unpack_from("<2I", record)
            if currency := currencies.get(style & 0xFFFFFF):
                found.currencies.setdefault(row, {})[place] = currency
        elif kind == _MERGE:
            found.merges.append(Merge(*struct.unpack_from("<3I", record)))
    return found


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(part) - 1:
        kind, at = _number(part, at)
        size, at = _number(part, at)
        yield kind, part[at : at + size]
        at += size


def _number(part: bytes, at: int) -> tuple[int, int]:
    """Seven bits a byte, lowest first; the eighth says that more follow. Returns where the number ends too."""
    number = 0
    for length, byte in enumerate(part[at : at + 4]):
        number |= (byte & 0x7F) << 7 * length
        if byte < 0x80:
            return number, at + length + 1
    return number, len(part)


def _text(record: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * struct.unpack_from("<I", record, at)[0]
    return record[at + 4 : end].decode("utf-16-le", "replace"), end
