"""The results of a table of auctions, as an Excel workbook."""

import io
from typing import Any

import pandas as pd
import streamlit as st


def download_button(frame: pd.DataFrame) -> None:
    st.download_button(
        "Download the results",
        lambda: results_workbook(frame),
        "auction-results.xlsx",
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        icon=":material/download:",
        on_click="ignore",
    )


def results_workbook(frame: pd.DataFrame) -> bytes:
    content = io.BytesIO()
    with pd.ExcelWriter(content, engine="xlsxwriter", engine_kwargs={"options": {"in_memory": True}}) as writer:
        book: Any = writer.book
        sheet = book.add_worksheet("Results")
        # Left to itself, the library would turn a name such as =1+1 into a formula. It skips empty text as usual.
        sheet.add_write_handler(str, lambda sheet, *cell: sheet.write_string(*cell) if cell[2] else None)
        sheet.set_column(0, len(frame.columns) - 1, 16)
        frame.to_excel(writer, sheet_name="Results", index=False, freeze_panes=(1, 0))
    return content.getvalue()
