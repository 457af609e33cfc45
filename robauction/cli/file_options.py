"""The flags that say how to read a file, for when the file itself does not."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from robauction.errors import InputError
from robauction.files.loading import load
from robauction.problem.scenario import Scenario
from robauction.sheets.options import DECIMALS, KEPT_ROWS, SEPARATORS, AmbiguityError


def add_file_arguments(parser: argparse.ArgumentParser) -> Any:
    """Returns the group, for a command that has more of the kind."""
    group = parser.add_argument_group("reading the file", "Each is worked out from the file unless it is given.")
    group.add_argument("--encoding", metavar="NAME", help="such as utf-8 or cp1252")
    group.add_argument("--separator", choices=SEPARATORS, help="what stands between cells")
    group.add_argument("--decimal", choices=DECIMALS, help="the decimal mark")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument("--header-row", type=int, metavar="N", help="the row that names the columns, or 0 for none")
    group.add_argument("--keep-rows", choices=KEPT_ROWS, help="read hidden rows or totals as data too")
    return group


def file_keywords(arguments: argparse.Namespace) -> dict[str, Any]:
    names = ("encoding", "separator", "decimal", "sheet", "header_row", "keep_rows")
    return {name: getattr(arguments, name) for name in names}


def load_from(arguments: argparse.Namespace) -> Scenario:
    """The scenario in `arguments.file`, with notes on standard error."""
    with questions_as_flags():
        return load(arguments.file, **file_keywords(arguments), on_note=print_note)


def print_note(note: str) -> None:
    print(f"Note: {note}", file=sys.stderr)


@contextmanager
def questions_as_flags() -> Iterator[None]:
    try:
        yield
    except AmbiguityError as question:
        raise InputError(question.worded("--{option} {setting}")) from None
