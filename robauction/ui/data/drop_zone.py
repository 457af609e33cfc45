"""Taking a file, saying which one is in use, and forgetting it."""

import streamlit as st

from robauction.ui import navigation, text
from robauction.ui.data.history_tabs import TABS_KEY
from robauction.ui.data.upload import Upload
from robauction.ui.uploads import TABLE_ENDINGS, file_uploader, privacy_statement
from robauction.words.formatting import quoted


def drop_zone() -> None:
    label = "Past bids or a prior table (CSV, Excel, JSON or Parquet), or a scenario file"
    file_uploader(label, "data-upload", _take, TABLE_ENDINGS, label_visibility="collapsed")


def start_from_file(label: str, key: str) -> None:
    """An upload box for another page. A file that is dropped in it opens on Your data, ready to be confirmed."""

    def take(name: str, content: bytes) -> None:
        _take(name, content)
        st.session_state[f"{key}-taken"] = True

    file_uploader(label, key, take, TABLE_ENDINGS, help=text.plain(privacy_statement()))
    if st.session_state.pop(f"{key}-taken", False):
        st.switch_page(navigation.destination("data"))


def source_line(upload: Upload) -> None:
    if upload.invented:
        text.caption("This example uses invented bids. Upload your own past auctions to get advice.")
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.caption(text.plain(f"Only you can see {quoted(upload.name)}."), help=text.plain(privacy_statement()))
        st.button("Remove file", key="forget-upload", type="tertiary", on_click=_forget)


def _take(name: str, content: bytes) -> None:
    _forget()
    st.session_state.upload = Upload(name, content)


def _forget() -> None:
    """Clear the controls too, because they hold names from the file. The next file opens on its first tab."""
    for key in ("upload", *(key for key in map(str, st.session_state) if key.startswith("data-"))):
        if not key.startswith("data-upload"):
            st.session_state.pop(key, None)
    st.session_state.get("open_tabs", {}).pop(TABS_KEY, None)
