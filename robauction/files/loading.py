"""Open a scenario from a scenario file or a prior table."""

import os
import sys
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING

from robauction.errors import InputError
from robauction.problem.scenario import Scenario
from robauction.sheets.file_kinds import is_scenario_file
from robauction.sheets.options import ReadOptions, check_size
from robauction.sheets.paths import read_file, title_of
from robauction.words.command import command_line
from robauction.words.decoding import decode

if TYPE_CHECKING:
    import pandas as pd

    from robauction.sheets.sheet import Sheet


def load(
    path: "str | os.PathLike[str] | pd.DataFrame",
    *,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    keep_rows: str | None = None,
    on_note: Callable[[str], None] | None = None,
) -> Scenario:
    """Read a scenario from a scenario file (JSON) or from a table of priors.

    A table has the values in its first column, and then a column for each prior. The options for reading it are worked
    out from the file unless you give them.

    Args:
        path: The file's path, or a pandas DataFrame. A DataFrame's index holds the values if it is named, or if
            it is in increasing order and is not 0, 1, 2….
        encoding: The text encoding, such as "cp1252".
        separator: "comma", "semicolon", "tab", "bar", "space" or "none".
        decimal: The decimal mark: "point" or "comma".
        sheet: The name of a workbook's sheet.
        header_row: The row that holds the headings, counted from 1, or 0 if there are no headings.
        keep_rows: Rows to keep that would be left out: "hidden", "totals" or "all".
        on_note: A function that receives a note of each thing that had to be assumed. Without it, notes become
            warnings.

    Returns:
        The scenario.

    Raises:
        InputError: If the file cannot be read, or does not describe a scenario.

    Examples:
        >>> import robauction
        >>> import pandas as pd
        >>> robauction.load(pd.DataFrame({"Value": [10, 20], "Weak": [0.7, 0.3]})).names
        ('Weak',)
    """
    options = ReadOptions(encoding, separator, decimal, sheet=sheet, header_row=header_row, keep_rows=keep_rows)
    if on_note is not None and not callable(on_note):
        raise InputError("on_note must be a function that takes a note, such as print.")
    if isinstance(path, str | os.PathLike):
        scenario, notes = read_scenario(read_file(path), os.path.basename(os.fsdecode(path)), options)
    elif "pandas" in sys.modules and isinstance(path, sys.modules["pandas"].DataFrame):
        scenario, notes = _read_frame(path, options)
    else:
        raise InputError(
            "load needs the path of a file, or a DataFrame. For text already read, use Scenario.from_json(text)."
        )
    for note in notes:
        if on_note:
            on_note(note)
        else:
            warnings.warn(note, stacklevel=2)
    return scenario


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
    from robauction.sheets.sheet import read_sheet  # kept out of `import robauction`; most uses need only JSON

    return _read_table(read_sheet(content, options), title_of(file_name))


def _read_frame(frame: "pd.DataFrame", options: ReadOptions) -> tuple[Scenario, list[str]]:
    from robauction.sheets.sheet import frame_sheet

    index, notes = frame.index, []
    has_values = any(str(label).strip().lower().startswith("val") for label in frame.columns)
    # An unnamed index that is out of order, or counts from 0, holds row numbers.
    in_order = index.names == [None] and index.dtype.kind in "iuf" and index.is_monotonic_increasing
    if in_order and not has_values and list(index) != list(range(len(index))):
        frame = frame.rename_axis("Value")
        notes = ['The values were taken from the index. If they are in a column, call it "Value".']
    scenario, more_notes = _read_table(frame_sheet(frame, options), "")
    return scenario, notes + more_notes


def _read_table(table: "Sheet", name: str) -> tuple[Scenario, list[str]]:
    from robauction.files.prior_tables import names_records, read_prior_table

    if names_records(table):
        raise InputError(
            "This looks like a history of bids, not a table of values and priors. "
            f"Make priors from it first, on the Your data page or with “{command_line('priors')}”. "
            "For a report, add --value."
        )
    return read_prior_table(table, name)
