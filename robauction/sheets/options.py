"""The limits on files, and the choices that settle a file that could be read in more than one way."""

from collections.abc import Mapping
from dataclasses import dataclass

from robauction.errors import InputError, TooLargeError
from robauction.problem import fields

MEGABYTE = 2**20
# The dashboard's upload limit, in .streamlit/config.toml, is the same.
LARGEST_FILE = 25 * MEGABYTE
MOST_CELLS = 5_000_000

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "space": " ", "none": "\n"}
DECIMALS = ("point", "comma")
DATE_ORDERS = ("day-first", "month-first")
PERIODS = ("month", "quarter", "year")


@dataclass(frozen=True)
class ReadOptions:
    """None means "work it out from the file". `header_row` counts from 1, and 0 says that there is no header."""

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    dates: str | None = None
    sheet: str | None = None
    header_row: int | None = None

    def __post_init__(self) -> None:
        for name, known in (("separator", SEPARATORS), ("decimal", DECIMALS), ("dates", DATE_ORDERS)):
            given = getattr(self, name)
            if given is not None and given not in known:
                raise InputError(f'{name}: "{given}" is unknown. {fields.suggestion(given, known)}')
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


def check_cells(cells: int) -> None:
    if cells > MOST_CELLS:
        raise TooLargeError(
            f"The sheet spans more than the limit of {MOST_CELLS:,} cells. "
            "Copy the rows and columns that you need to a new file."
        )
