"""The quiet buttons that save a chart or a table. One script, saving.js, answers all of them in the browser."""

import base64
from collections.abc import Sequence
from pathlib import Path

import streamlit as st

from robauction.words.table_files import Rows, as_csv, as_latex

_script = st.components.v2.component(
    "robauction_saving", js=Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
)


def _button(label: str, ending: str, what: str, content: bytes = b"") -> str:
    file = f' data-file="{base64.b64encode(content).decode()}"' if content else ""
    about = f"Save this {what} as {label}"
    return f'<button type="button" data-save="{ending}" title="{about}" aria-label="{about}"{file}>{label}</button>'


def _row(*buttons: str) -> str:
    """The row stays hidden on a page that has neither our styles nor the script, such as a student's phone."""
    return f'<div class="save" style="display: none">{"".join(buttons)}</div>'


PICTURE_BUTTONS = _row(_button("SVG", "svg", "chart"), _button("PNG", "png", "chart"))


def table_buttons(header: Sequence[str], rows: Rows, numeric_from: int) -> str:
    latex = as_latex(header, rows, numeric_from)
    return _row(_button("CSV", "csv", "table", as_csv(header, rows)), _button("LaTeX", "tex", "table", latex))


def listen() -> None:
    """Call once on each page."""
    _script(key="saving-script")
