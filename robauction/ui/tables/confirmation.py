"""The one step in which a visitor sees a table's first rows under their roles, corrects any role, and confirms."""

import html
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from robauction.errors import InputError
from robauction.history.remedies import CHECK_LABEL, for_page
from robauction.sheets.columns import Column
from robauction.sheets.options import AmbiguityError
from robauction.ui import text
from robauction.ui.tables import reading
from robauction.ui.tables.table_file import NONE, TableFile
from robauction.words.formatting import count, listing, quoted, shortened

ROWS_SHOWN, MOST_UNUSED_SHOWN, MOST_USED_SHOWN = 4, 16, 100
_STYLE = Path(__file__).with_suffix(".css")


class ReadBack(NamedTuple):
    """What the table says when it is read with the present roles. It holds no result."""

    summary: Sequence[str]
    warnings: Sequence[str] = ()
    notes: Sequence[str] = ()


def confirmation(
    file: TableFile,
    read_back: Callable[[], ReadBack],
    settings: Callable[[], None] = lambda: None,
    options: Callable[[], None] | None = None,
) -> None:
    """Draw the step. While `read_back` raises an error or a question, the table cannot be confirmed.

    `settings` draws any other choices about the table, and `options` replaces the usual options for reading it.
    """
    found = problem = None
    try:
        found = read_back()
    except InputError as error:
        problem = error
    st.html(_STYLE)
    sheet = file.readable_sheet()
    with st.container(gap="xsmall"):
        if found:
            _summary(file, found)
        elif problem:
            reading.show_problem(file, problem)
        if sheet:
            if not found:
                how = "Answer the question" if isinstance(problem, AmbiguityError) else "Correct this"
                text.caption(f"{how}, and then confirm the role above each column of {quoted(file.name)}.")
            _strips(file)
            settings()
        if found and found.notes:
            text.caption(for_page(*dict.fromkeys(found.notes)))
        (options or partial(reading.option_controls, file))()


def _summary(file: TableFile, found: ReadBack) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="small"):
        with st.container(width="stretch", key=f"confirm-summary-{file.key}"):
            headline = f"{CHECK_LABEL} of {quoted(shortened(file.name, 60))}: is the role above each one right?"
            text.verdict(headline, found.summary, f"{file.key}-confirm")
        confirm = partial(setattr, file, "confirmed", True)
        st.button(
            "Yes, use these roles", f"{file.key}-confirm", type="primary", icon=":material/check:", on_click=confirm
        )
    if found.warnings:
        text.warning(for_page(*found.warnings))


def _strips(file: TableFile) -> None:
    sheet, assigned = file.sheet(), file.assigned()
    unused = [name for name in sheet.names if name not in assigned]
    hidden = [*unused[MOST_UNUSED_SHOWN:], *list(assigned)[MOST_USED_SHOWN:]]
    shown = set(sheet.names) - set(hidden) | set(file.chosen("also-shown", [], hidden))
    with st.container(horizontal=True, key=f"strips-{file.key}"):
        for column in sheet.columns:
            if column.name in shown:
                _strip(file, column, assigned.get(column.name, NONE))
    if hidden:
        label = f"The file has {count(len(hidden), 'more column')}. Also show"
        st.multiselect(label, hidden, placeholder="Choose columns", **file.kept("also-shown", [], hidden))


def _strip(file: TableFile, column: Column, role: str) -> None:
    labels = {NONE: "No role"} | {name: each.label for name, each in file.roles().items()}
    cells = [column.name, *(reading.cell_text(column, row) for row in range(min(len(column.codes), ROWS_SHOWN)))]
    lines = "".join(f'<div title="{cell}">{cell}</div>' for cell in (html.escape(each[:200]) for each in cells))
    with st.container(key=f"strip-{file.key}-{column.number}"):
        st.selectbox(
            text.plain(f"Role of {column.name}"),
            labels,
            format_func=labels.__getitem__,
            label_visibility="collapsed",
            filter_mode=None,
            **file.bound(f"role-{column.name}", role, partial(file.assign, column.name)),
        )
        st.html(f'<div class="strip {"used" if role else ""}">{lines}</div>')


def confirmed_roles(file: TableFile) -> None:
    """The roles that were confirmed, in a line, and the way back to the step."""
    roles = file.roles()
    columns: dict[str, list[str]] = {}
    for name, role in file.assigned().items():
        columns.setdefault(roles[role].label, []).append(quoted(shortened(name, 30)))
    with st.container(gap="xxsmall"):
        text.caption(" ".join(f"{label}: {listing(names)}." for label, names in columns.items()))
        reopen = partial(setattr, file, "confirmed", False)
        st.button(CHECK_LABEL, f"{file.key}-reopen", icon=":material/view_column:", on_click=reopen)
