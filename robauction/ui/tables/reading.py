"""How the file is read: the options for an ambiguous one, and a preview of the result."""

import re
from collections.abc import Callable, Mapping

import pandas as pd
import streamlit as st

from robauction.errors import InputError
from robauction.history.bids.row_filter import Account
from robauction.history.remedies import for_page
from robauction.sheets.columns import Column
from robauction.sheets.file_kinds import is_json_table, is_parquet, is_workbook
from robauction.sheets.options import SEPARATORS, AmbiguityError
from robauction.sheets.sheet import Sheet
from robauction.ui import text
from robauction.ui.tables.table_file import TableFile
from robauction.words.decoding import CODE_PAGES
from robauction.words.formatting import count

PREVIEW_ROWS, PREVIEW_COLUMNS = 100, 60
LOWEST_HEADER_ROW = 100
# Programs such as pandas write whole numbers with ".0", which a spreadsheet would not show.
_WHOLE_NUMBER = re.compile(r"^(-?[0-9]+)\.0$")

_SETTINGS: dict[str, tuple[str, dict[str | int, str]]] = {
    "encoding": ("Encoding", {"utf-8": "UTF-8", "utf-16": "UTF-16", **dict(CODE_PAGES.items())}),
    "separator": ("Separator", {name: name.capitalize() for name in SEPARATORS}),
    "decimal": ("Decimal mark", {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}),
    "dates": ("Dates", {"day-first": "Day first", "month-first": "Month first"}),
    "keep_rows": ("Also read", {"hidden": "Hidden rows", "totals": "Totals", "all": "Both"}),
    "header_row": ("Header row", {0: "No header", **{row: f"Row {row}" for row in range(1, LOWEST_HEADER_ROW + 1)}}),
}
_ANSWERS = {
    "decimal": "It means {}",
    "dates": "It means {}",
    "separator": "It means {}",
    "side": "It is {}",
    "currency": "Keep {}",
    "repeats": "They are {}",
}


def option_controls(file: TableFile, first: Callable[[], None] = lambda: None, is_table: bool = True) -> None:
    """The options that apply to this kind of file, after any that `first` draws."""
    settings = dict(_SETTINGS)
    if not is_table:
        settings = {"encoding": settings["encoding"]}
    elif is_parquet(file.content) or is_json_table(file.content):
        settings = {name: settings[name] for name in ("decimal", "dates")}
    elif is_workbook(file.content):
        del settings["encoding"], settings["separator"]
        settings = {"sheet": ("Sheet", {name: name for name in file.sheet_names}), **settings}
    elif file.sheet_names:  # z-Tree's output, which has several tables in one text file
        del settings["header_row"], settings["keep_rows"]
        settings = {"sheet": ("Table", {name: name for name in file.sheet_names}), **settings}
    with st.expander("How the file is read"), st.container(horizontal=True, gap="xsmall"):
        first()
        for name, (label, choices) in settings.items():
            shown = {"": "Nothing more" if name == "keep_rows" else "Automatic", **choices}
            st.selectbox(label, shown, format_func=shown.__getitem__, width=140, **file.kept(name, "", shown))


def show_problem(file: TableFile, problem: InputError) -> None:
    """An error or, if the file reads in two ways, a question that one click answers."""
    if not isinstance(problem, AmbiguityError):
        text.error(for_page(str(problem)))
        return
    text.verdict("We have a question about this file.", [problem.reason], f"{file.key}-question")
    with st.container(horizontal=True):
        for setting, meaning in problem.choices.items():
            answer = (problem.option, setting)
            label = text.plain(_ANSWERS.get(problem.option, "{}").format(meaning))
            st.button(label, f"{file.key}-answer-{setting}", type="primary", on_click=file.choose, args=answer)


def cell_text(column: Column, row: int) -> str:
    return _WHOLE_NUMBER.sub(r"\1", column.text(row))


def preview(sheet: Sheet, roles: Mapping[str, str], account: Account | None = None) -> None:
    """The first rows as they were read. Columns in use come first, with their part in the heading."""
    rows = range(min(len(sheet.row_numbers), PREVIEW_ROWS))
    columns = sorted(sheet.columns, key=lambda column: column.name not in roles)[:PREVIEW_COLUMNS]
    cells = {str(place): [cell_text(column, row) for row in rows] for place, column in enumerate(columns)}
    headings = {}
    for place, column in zip(cells, columns, strict=True):
        role = roles.get(column.name, column.name)
        heading = column.name if role.casefold() == column.name.casefold() else f"{column.name} ({role})"
        # Left alone, the table keeps the widths of the previous file.
        letters = min(max(map(len, [heading, *cells[place]])), 40)
        headings[place] = st.column_config.TextColumn(heading, width=28 + 7 * letters)
    if account:
        cells = {"fate": [account.reasons[fate].text for fate in account.fates[: len(rows)]], **cells}
        headings["fate"] = st.column_config.TextColumn(
            "What became of it", width=28 + 7 * max(17, *map(len, cells["fate"]))
        )
    with st.container(gap="xxsmall"):
        shown = f"the first {len(rows)} of " if len(rows) < len(sheet.row_numbers) else ""
        st.markdown(f"**The file as read**: {shown}{count(len(sheet.row_numbers), 'row')} of data")
        frame = pd.DataFrame(cells, index=pd.Index(sheet.row_numbers[: len(rows)], name="Row"))
        st.dataframe(frame, column_config=headings, row_height=28, height=38 + 28 * min(len(rows), 7))
