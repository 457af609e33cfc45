"""Open a scenario from a scenario file or a prior table."""

import os
import re
import warnings
from collections.abc import Callable
from pathlib import Path

from robauction.errors import InputError
from robauction.problem.scenario import Scenario
from robauction.sheets.decoding import decode
from robauction.sheets.options import LARGEST_FILE, ReadOptions, check_size, is_workbook


def load(
    path: str | Path,
    *,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    on_note: Callable[[str], None] | None = None,
) -> Scenario:
    """Read a scenario file (JSON), or a prior table (CSV, TSV or Excel): values, then one column a prior.

    The options are worked out from the file unless given: `encoding` such as "cp1252"; `separator` "comma",
    "semicolon", "tab", "bar", "space" or "none"; `decimal` "point" or "comma"; a workbook's `sheet`; and `header_row`,
    from 1, or 0 for none. What had to be assumed goes to `on_note`, or else becomes a warning.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError("load needs the path of a file. For text that is already read, use Scenario.from_json(text).")
    options = ReadOptions(encoding=encoding, separator=separator, decimal=decimal, sheet=sheet, header_row=header_row)
    scenario, notes = read_scenario(read_file(path), Path(path).name, options)
    for note in notes:
        if on_note:
            on_note(note)
        else:
            warnings.warn(note, stacklevel=2)
    return scenario


def read_file(path: str | Path) -> bytes:
    """The file's bytes. Nothing past the size limit is read."""
    try:
        with Path(path).open("rb") as file:
            content = file.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the file's name and folder.") from None
    check_size(len(content))
    return content


def title_of(file_name: str) -> str:
    """A scenario's name from its file's. Bytes that the system could not decode are replaced."""
    return Path(file_name).stem.encode(errors="surrogateescape").decode(errors="replace").replace("_", " ").strip()


def is_scenario_file(content: bytes, file_name: str) -> bool:
    """Told from its start, in any encoding, or failing that from its name."""
    start = content[:400].replace(b"\x00", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    opens_object = re.match(rb'\s*(```\w*\s*)?\{\s*("|\}|//)', start)
    return bool(opens_object) or (file_name.lower().endswith(".json") and not is_workbook(content))


def read_scenario_file(content: bytes, encoding: str | None = None) -> tuple[Scenario, list[str]]:
    check_size(len(content))
    text, notes = decode(content, encoding)
    try:
        return Scenario.from_json(text), notes
    except InputError as problem:  # a wrongly guessed encoding may be the cause
        raise type(problem)(" ".join([str(problem), *notes])) from None


def read_scenario(content: bytes, file_name: str, options: ReadOptions | None = None) -> tuple[Scenario, list[str]]:
    """The scenario in either kind of file, and notes on what was assumed in reading it."""
    options = options or ReadOptions()
    if is_scenario_file(content, file_name):
        return read_scenario_file(content, options.encoding)
    # Kept out of `import robauction`, which most uses need only for JSON.
    from robauction.files.prior_tables import names_records, read_prior_table
    from robauction.sheets.sheet import read_sheet

    table = read_sheet(content, options)
    if names_records(table):
        raise InputError(
            "This looks like a history of bids, not a table of values and priors. "
            'Make priors from it first, on the Your data page or with "robauction priors".'
        )
    return read_prior_table(table, title_of(file_name))
