"""The month, quarter or year of each date in a column."""

import calendar
import datetime
import re
import unicodedata

import numpy as np

from robauction.errors import InputError
from robauction.sheets.columns import NO_LABEL, Column, Labels
from robauction.sheets.headers import as_text
from robauction.sheets.numbers import Cell
from robauction.sheets.options import AmbiguityError
from robauction.words.formatting import quoted

Month = tuple[int, int]  # year and month

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?)(?: ?[-/.月] ?(\d\d?))?(?:\D|$)|(\d{4})(\d\d)(\d\d)(?:t|$)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?:[ ,t]|$)")
_MONTH_NAME = re.compile(rf"(?<![a-z])({'|'.join(_MONTHS)})[a-z]*")
_SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)
_SERIAL_DAYS = range(20_000, 80_000)  # 1954 to 2119


def holds_dates(column: Column) -> bool:
    """Plain numbers count as a spreadsheet's day numbers only where the user or the column's name says so."""
    if column.is_numeric and not re.search("date|datum|day", column.name, re.IGNORECASE):
        return False
    return 2 * sum(any(_months(cell)) for cell in column.sample) > len(column.sample)


def periods(column: Column, period: str, order: str | None) -> Labels:
    """Labels such as 2024-03, 2024 Q1 or 2024. Raises `AmbiguityError` if 01/02/2024 could fall in either of two."""
    both = [[_label(month, period) for month in _months(cell)] for cell in column.distinct]
    notes = []
    two_ways = next((place for place, (day, month) in enumerate(both) if day and month and day != month), None)
    if order is None and two_ways is not None:
        example = as_text(column.distinct[two_ways])
        shown = {"day-first" if day else "month-first" for day, month in both if bool(day) != bool(month)}
        if not shown and "." in example[:3]:
            shown = {"day-first"}
            notes.append(f"Dates such as {example} were read with the day first, as is usual with dots.")
        if len(shown) != 1:
            meanings = (calendar.month_name[month[1]] for month in _months(column.distinct[two_ways]) if month)
            raise AmbiguityError(
                f"In {quoted(column.name)}, the dates do not show whether {example} has the day or the month first.",
                "dates",
                dict(zip(("day-first", "month-first"), meanings, strict=True)),
            )
        order = shown.pop()
    found = [{"day-first": day, "month-first": month, None: day or month}[order] for day, month in both]
    names = sorted(set(filter(None, found)))
    if not names:
        raise InputError(f"{quoted(column.name)} holds no dates. Choose another column, or write them as 2024-01-31.")
    position = {name: place for place, name in enumerate(names)}
    codes = np.array([position.get(name, NO_LABEL) for name in found])
    return Labels(codes[column.codes], tuple(names), tuple(notes))


def _label(month: Month | None, period: str) -> str:
    if month is None:
        return ""
    year, number = month
    return (
        f"{year}-{number:02}"
        if period == "month"
        else f"{year} Q{(number + 2) // 3}"
        if period == "quarter"
        else str(year)
    )


def _months(cell: Cell) -> tuple[Month | None, Month | None]:
    """The cell's month if days come first, and if months do."""
    text = unicodedata.normalize("NFKC", as_text(cell)).lower()
    if parts := _YEAR_LAST.match(text):
        first, second, year = int(parts[1]), int(parts[3]), _full_year(parts[4])
        return _valid(year, second, first), _valid(year, first, second)
    month = None
    if re.fullmatch(r"\d{5}([.,]\d+)?", text) and int(text[:5]) in _SERIAL_DAYS:
        day = _SPREADSHEET_EPOCH + datetime.timedelta(int(text[:5]))
        month = day.year, day.month
    elif parts := _YEAR_FIRST.match(text):
        month = _valid(*(int(part) for part in parts.groups() if part))
    elif (name := _MONTH_NAME.search(text)) and (
        parts := re.search(r"(?<![\d+:])((?:19|20)\d\d)(?!\d)|^\d\d?[-/ ][a-z]+[-/ ](\d\d)(?![\d:])", text)
    ):
        month = _full_year(parts[1] or parts[2]), _MONTHS.index(name[1]) + 1
    return month, month


def _full_year(digits: str) -> int:
    """Two digits run from 1969 to 2068, as in POSIX."""
    year = int(digits)
    return year if len(digits) == 4 else year + (1900 if year >= 69 else 2000)


def _valid(year: int, month: int, day: int = 1) -> Month | None:
    try:
        datetime.date(year, month, day)
    except ValueError:
        return None
    return year, month
