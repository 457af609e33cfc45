"""The limits on files, and the choices that settle a file that could be read in more than one way."""

from collections.abc import Mapping
from dataclasses import dataclass

from robauction.errors import InputError, TooLargeError
from robauction.problem import fields

MEGABYTE = 2**20
# The dashboard's upload limit, in .streamlit/config.toml, is the same.
LARGEST_FILE = 25 * MEGABYTE
MOST_CELLS = 5_000_000
MOST_COLUMNS = 1000

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " ", "none": "\n"}
DECIMALS = ("point", "comma")
DATE_ORDERS = ("day-first", "month-first")
KEPT_ROWS = ("hidden", "totals", "all")
PERIODS = ("month", "quarter", "year")


@dataclass(frozen=True)
class ReadOptions:
    """None means "work it out from the file". `header_row` counts from 1, and 0 says that there is no header.

    `keep_rows` reads as data the rows that are otherwise left out: "hidden" ones, "totals", or "all" of these.
    """

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    dates: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    keep_rows: str | None = None

    def __post_init__(self) -> None:
        choices = {"separator": SEPARATORS, "decimal": DECIMALS, "dates": DATE_ORDERS, "keep_rows": KEPT_ROWS}
        for name, known in choices.items():
            if getattr(self, name) is not None:
                object.__setattr__(self, name, fields.choice(getattr(self, name), name, known))
        for name in ("encoding", "sheet"):
            if getattr(self, name) is not None:
                fields.text(getattr(self, name), name)
        if self.header_row is not None and not fields.number(self.header_row, "header row").is_integer():
            raise InputError(f"header row is {self.header_row}. Give a row's number, or 0 for no header.")


class AmbiguityError(InputError):
    """A file that reads in two ways. `choices` maps each setting of the option to what it would mean here."""

    def __init__(self, reason: str, option: str, choices: Mapping[str, str]) -> None:
        self.reason, self.option, self.choices = reason, option, choices
        super().__init__(self.worded('{option}="{setting}"'))

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.reason, self.option, self.choices)

    def worded(self, form: str) -> str:
        """The message, with each setting written as the caller's user would type it."""
        ways = (f"{form.format(option=self.option, setting=key)} for {means}" for key, means in self.choices.items())
        return f"{self.reason} Use {', or '.join(ways)}."


def is_workbook(content: bytes) -> bool:
    """Newer workbooks are ZIP archives, and older ones are compound documents."""
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def check_size(size: int) -> None:
    if size > LARGEST_FILE:
        raise TooLargeError(
            f"The file is larger than the limit of {LARGEST_FILE // MEGABYTE} MB. "
            "Remove the columns or rows that you do not need, and save it again."
        )


def check_columns(columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise TooLargeError(f"The sheet has over {MOST_COLUMNS:,} columns. Keep only those that you need.")


def check_cells(cells: int) -> None:
    if cells > MOST_CELLS:
        raise TooLargeError(
            f"The sheet spans more than the limit of {MOST_CELLS:,} cells. "
            "Copy the rows and columns that you need to a new file."
        )
