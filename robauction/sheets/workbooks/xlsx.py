"""The parts of an .xlsx file, searched for what is not a value. A sheet's XML is too long to parse twice."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from xml.etree import ElementTree

from robauction.sheets.workbooks.book import Looks, Merge

_ADDRESS = rb"\$?([A-Z]{1,3})\$?(\d{1,9})"
_DIMENSION = re.compile(rb"dimension ref=.(?:\w+:)?" + _ADDRESS)
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c\s[^<>]*?\br=." + _ADDRESS + rb"[^<>]*(?<!/)>(?!</)")
_HIDDEN_ROW = re.compile(rb"<(?:\w+:)?row\s(?=[^<>]*\bhidden=.[1t])[^<>]*?\br=.(\d{1,9})")
_MERGE = re.compile(rb"mergeCell ref=." + _ADDRESS + b":" + _ADDRESS)


def sheet_links(workbook: bytes) -> dict[str, str]:
    """For each sheet's name, the id of the link to its part."""
    return {
        sheet.attrib["name"]: next(link for key, link in sheet.items() if key.endswith("}id"))
        for sheet in ElementTree.fromstring(workbook).iterfind("{*}sheets/{*}sheet")
    }


def number_formats(styles: bytes) -> tuple[dict[int, str], list[int]]:
    """The code of each custom format, and the format of each style."""
    root = ElementTree.fromstring(styles or b"<none/>")
    codes = {int(each.get("numFmtId", 0)): each.get("formatCode", "") for each in root.iterfind("{*}numFmts/*")}
    return codes, [int(each.get("numFmtId", 0)) for each in root.iterfind("{*}cellXfs/{*}xf")]


def declared_size(sheet: bytes) -> tuple[int, int] | None:
    """Rows and columns. Some programs declare A1 whatever the size."""
    found = _DIMENSION.search(sheet[:2000])
    return (int(found[2]), _place(found[1]) + 1) if found and found[2] != b"1" else None


def filled_cells(sheet: bytes) -> Iterator[tuple[int, int]]:
    return ((int(cell[2]) - 1, _place(cell[1])) for cell in _FILLED_CELL.finditer(sheet))


def looks(sheet: bytes, currencies: Mapping[int, str]) -> Looks:
    """`currencies` has the styles that show one."""
    found = Looks()
    if b"hidden=" in sheet:
        found.hidden = [int(row) - 1 for row in _HIDDEN_ROW.findall(sheet)]
    found.merges = [Merge(int(top) - 1, int(end) - 1, _place(left)) for left, top, _, end in _MERGE.findall(sheet)]
    if currencies:
        styles = "|".join(map(str, currencies)).encode()
        styled = rb"<(?:\w+:)?c(?=[^<>]*?\ss=.(" + styles + rb")\D)[^<>]*?\sr=." + _ADDRESS
        for cell in re.finditer(styled, sheet):
            found.currencies.setdefault(int(cell[3]) - 1, {})[_place(cell[2])] = currencies[int(cell[1])]
    return found


@cache
def _place(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters))) - 1
