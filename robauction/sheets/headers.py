"""Finding where a table starts, under any titles, and what its columns are called."""

import re
import unicodedata
from collections.abc import Sequence
from statistics import median_high

from robauction.priors.editing import unused_name
from robauction.sheets.numbers import CURRENCY, Cell, is_missing, is_number

Row = Sequence[Cell]

SAMPLE_ROWS, MOST_TITLES = 200, 20
_UNIT = re.compile(rf"[(\[].*[)\]]|{CURRENCY}|%")
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1b\u200b\u200e\u200f\ufeff]")


def tidy(cell: Cell) -> Cell:
    """Text without stray spaces or invisible marks, and with accents in one form."""
    if not isinstance(cell, str):
        return cell
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    return " ".join(cell.split())


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(float(cell)).removesuffix(".0")


def find_header(rows: Sequence[Row]) -> int | None:
    """The position of the header among the first tidy, non-empty rows, or None if the data has no header.

    A header shows by having words in the columns that hold numbers further down.
    """
    body = rows[len(rows) // 2 :]
    width = median_high(len(_filled(row)) for row in body)
    numeric = [place for place in range(max(map(len, body))) if _holds_numbers(body, place)]
    if not numeric:
        return next((place for place, row in enumerate(rows) if len(_filled(row)) >= width), 0)
    # Above a row that names every column, short rows such as "Rows exported, 120" are titles and not data.
    named = (place for place, row in enumerate(rows[:MOST_TITLES]) if _names_all(row, width))
    titles_end = next(named, 0)
    best, best_score, certain = None, 0, False
    for place, row in enumerate(rows):
        filled = _filled(row)
        cells = _filled([row[column] for column in numeric if column < len(row)])
        words = [cell for cell in cells if not is_number(cell)]
        if place < titles_end and len(filled) < width and len(words) < len(cells) and best is None:
            continue
        wide = 2 * len(filled) > width or row[0] == ""
        if wide and len(words) < len(cells) and (certain or not (words or _names_years(row))):
            break
        score = len({cell for cell in filled if not _UNIT.fullmatch(as_text(cell))}) + len(words)
        if wide and score >= best_score and not as_text(row[0]).startswith("# "):
            best, best_score = place, score
            certain = len(words) == len(cells) and len(filled) >= width - (row[0] == "")
    return best


def is_preamble(row: Row, width: int) -> bool:
    """Whether a row above the first data is a title or a row of units."""
    return not any(map(is_number, row)) or 2 * len(_filled(row)) < width - 1


def column_names(header: Row, places: Sequence[int]) -> list[str]:
    names: list[str] = []
    for place in places:
        given = as_text(header[place]) if place < len(header) else ""
        names.append(unused_name(given or f"Column {place + 1}", names))
    return names


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row if not is_missing(cell)]


def _holds_numbers(rows: Sequence[Row], place: int) -> bool:
    cells = _filled([row[place] for row in rows if place < len(row)])
    return 2 * sum(map(is_number, cells)) >= max(len(cells), 1)


def _names_all(row: Row, width: int) -> bool:
    return len(_filled(row)) >= width and not any(map(is_number, row))


def _names_years(row: Row) -> bool:
    """A pivot table's header: an empty corner, then years."""
    years = [re.fullmatch(r"(19|20)\d\d", as_text(cell)) for cell in _filled(row)]
    return row[0] == "" and len(years) > 1 and all(years)
