"""The one file uploader. A file never touches the disk, and the caller holds the only copy of it."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st
from starlette.formparsers import MultiPartParser
from streamlit.runtime.scriptrunner import get_script_run_ctx

TABLE_ENDINGS = ("csv", "tsv", "txt", "xlsx", "xlsm", "xlsb", "xls", "ods")

# Starlette moves an upload to a temporary file once it passes this size; Streamlit refuses an oversized one itself.
# It is set here, not where the server starts, so that it holds under plain `streamlit run` too.
MultiPartParser.spool_max_size = 2**62


def file_uploader(
    label: str, key: str, on_file: Callable[[str, bytes], None], endings: Sequence[str] | None = None, **look: Any
) -> None:
    """Calls `on_file(name, content)` once for each file, before the page is drawn again.

    Streamlit's own copy is removed at once and the widget is emptied, so the page should show the name of the file
    that it keeps. Dropping `content` is then all that it takes to forget the file. `look` goes to `st.file_uploader`.
    """
    counter = f"{key}-files-taken"
    taken = st.session_state.get(counter, 0)
    widget = f"{key}-{taken}" if taken else key  # only a new key empties an uploader

    def take() -> None:
        if (file := st.session_state.get(widget)) is None:
            return
        content = file.getvalue()
        st.session_state[counter] = taken + 1
        if context := get_script_run_ctx():
            context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)  # type: ignore[attr-defined]
        on_file(file.name, content)

    st.file_uploader(label, endings, key=widget, on_change=take, **look)
