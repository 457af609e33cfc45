"""The dates in a column: as days, or by month, quarter or year."""

import calendar
import datetime
import re
import unicodedata
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from robauction.errors import InputError
from robauction.problem.arrays import Floats
from robauction.sheets.cells import Cell, as_text, quoted_start
from robauction.sheets.columns import NO_LABEL, Column, Labels
from robauction.sheets.options import AmbiguityError

Key = TypeVar("Key")

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?)(?: ?[-/.月] ?(\d\d?))?(?:\D|$)|(\d{4})(\d\d)(\d\d)(?:t|$)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?:[ ,t]|$)")
# Month names may end as in English or a related language. Other endings would make "Market 2024" a date.
_ENDINGS = "uary?|vier|ruary?|ch|s|zo|il|ile|e|i|io|y|ust|t|tember|tembre|ober|obre|ember|embre"
_MONTH_NAME = re.compile(rf"(?<![a-z])(?:{'|'.join(_MONTHS)})(?:{_ENDINGS})?(?![a-z])")
_CLOCK = re.compile(r"(?<![\d+-])([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d))?(?: ?([ap])\.?m)?")
_SERIAL = re.compile(r"\d{5}(?:[.,](\d+))?")
_UNIX_MILLISECONDS = re.compile(r"\d{9}000|1\d{12}")  # as pandas writes dates to JSON
_LONGEST_DATE = 80  # characters
_DAY = 86_400_000  # milliseconds
_UNIX_EPOCH = datetime.date(1970, 1, 1).toordinal()
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)
_SERIAL_DAYS = range(20_000, 80_000)  # 1954 to 2119


def holds_dates(column: Column) -> bool:
    """Whether most cells are dates. Plain numbers count only under a date heading, or as times in milliseconds."""
    if column.is_numeric and not re.search("date|datum|day", column.name, re.IGNORECASE):
        stamps = [int(text) for text in map(as_text, column.sample) if _UNIX_MILLISECONDS.fullmatch(text)]
        timed = re.search("time|_at$|^end|^when", column.name, re.IGNORECASE)
        return len(stamps) == len(column.sample) and (bool(timed) or not any(stamp % 1000 for stamp in stamps))
    return 2 * sum(map(is_date, column.sample)) > len(column.sample)


def is_date(cell: Cell) -> bool:
    return any(_dates(cell))


def periods(column: Column, period: str, order: str | None) -> Labels:
    """Labels such as 2024-03, 2024 Q1 or 2024. Raises `AmbiguityError` if 01/02/2024 could be in two periods."""
    found, notes = _settled(column, order, lambda day: _label(day, period))
    names = sorted({name for name in found if name})
    position: dict[str | None, int] = {name: place for place, name in enumerate(names)}
    codes = np.array([position.get(name, NO_LABEL) for name in found])
    return Labels(codes[column.codes], tuple(names), notes)


def days(column: Column, order: str | None) -> Floats:
    """Days since 1970, with the time of day as written; NaN for no date. May raise `AmbiguityError`."""
    found, _ = _settled(column, order, datetime.date.toordinal)
    each = [
        np.nan if day is None else day - _UNIX_EPOCH + _part_of_day(cell)
        for day, cell in zip(found, column.distinct, strict=True)
    ]
    return np.array(each)[column.codes]


def _settled(
    column: Column, order: str | None, key: Callable[[datetime.date], Key]
) -> tuple[list[Key | None], tuple[str, ...]]:
    """Apply `key` to each distinct cell's date. Asks whether day or month comes first only if a key depends on it."""
    both = [[key(day) if day else None for day in _dates(cell)] for cell in column.distinct]
    notes = []
    two_ways = next((place for place, (day, month) in enumerate(both) if day and month and day != month), None)
    if order is None and two_ways is not None:
        example = as_text(column.distinct[two_ways])
        shown = {"day-first" if day else "month-first" for day, month in both if bool(day) != bool(month)}
        if not shown and "." in example[:3]:
            shown = {"day-first"}
            notes.append(f"Dates such as {example} were read with the day first, as is usual with dots.")
        if len(shown) != 1:
            meanings = (calendar.month_name[day.month] for day in _dates(column.distinct[two_ways]) if day)
            raise AmbiguityError(
                f"In {quoted_start(column.name)}, the dates do not show whether {example} has the day or the "
                "month first.",
                "dates",
                dict(zip(("day-first", "month-first"), meanings, strict=True)),
            )
        order = shown.pop()
    found = [day if order == "day-first" else month if order else day or month for day, month in both]
    if not any(found):
        raise InputError(
            f"{quoted_start(column.name)} holds no dates. Choose another column, or write them as 2024-01-31."
        )
    return found, tuple(notes)


def _label(day: datetime.date, period: str) -> str:
    if period == "month":
        return f"{day.year}-{day.month:02}"
    return f"{day.year} Q{(day.month + 2) // 3}" if period == "quarter" else str(day.year)


def _dates(cell: Cell) -> tuple[datetime.date | None, datetime.date | None]:
    """The cell's date read with the day first, and with the month first. A month alone means its first day."""
    if len(text := as_text(cell)) > _LONGEST_DATE:
        return None, None
    text = unicodedata.normalize("NFKC", text).lower()
    if parts := _YEAR_LAST.match(text):
        first, second, year = int(parts[1]), int(parts[3]), _full_year(parts[4])
        return _valid(year, second, first), _valid(year, first, second)
    day = None
    if _SERIAL.fullmatch(text) and int(text[:5]) in _SERIAL_DAYS:
        day = _SPREADSHEET_EPOCH + datetime.timedelta(int(text[:5]))
    elif _UNIX_MILLISECONDS.fullmatch(text):
        day = datetime.date.fromordinal(_UNIX_EPOCH + int(text) // _DAY)
    elif parts := _YEAR_FIRST.match(text):
        day = _valid(*(int(part) for part in parts.groups() if part))
    elif (name := _MONTH_NAME.search(text)) and (
        parts := re.search(r"(?<![\d+:])((?:19|20)\d\d)(?!\d)|^\d\d?[-/ ][a-z]+[-/ ](\d\d)(?![\d:])", text)
    ):
        year, month = _full_year(parts[1] or parts[2]), _MONTHS.index(name[0][:3]) + 1
        number = re.search(r"(?<![\d+:])\d\d?(?![\d:])", text)
        day = (number and _valid(year, month, int(number[0]))) or _valid(year, month)
    return day, day


def _part_of_day(cell: Cell) -> float:
    text = as_text(cell).lower()
    if serial := _SERIAL.fullmatch(text):
        return float(f"0.{serial[1] or 0}")
    if _UNIX_MILLISECONDS.fullmatch(text):
        return int(text) % _DAY / _DAY
    if not (clock := _CLOCK.search(text)):
        return 0.0
    hours = int(clock[1]) % 12 + 12 * (clock[4] == "p") if clock[4] else int(clock[1])
    return (3600 * hours + 60 * int(clock[2]) + int(clock[3] or 0)) / 86400


def _full_year(digits: str) -> int:
    """A year of two digits lies between 1969 and 2068, as in POSIX."""
    year = int(digits)
    return year if len(digits) == 4 else year + (1900 if year >= 69 else 2000)


def _valid(year: int, month: int, day: int = 1) -> datetime.date | None:
    try:
        return datetime.date(year, month, day)
    except ValueError:
        return None
