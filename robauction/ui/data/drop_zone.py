"""Taking a file, sending it to the right part of the page, saying which one is in use, and forgetting it."""

import contextlib

import streamlit as st

from robauction.errors import InputError
from robauction.rules.rule import Rule
from robauction.sheets.file_kinds import is_json_object
from robauction.ui import navigation, text
from robauction.ui.data.history_tabs import ADVICE, TABS_KEY, TRIAL
from robauction.ui.data.upload import RULE_FILE_KEY, Upload, own_upload
from robauction.ui.trial.files import RULE_KEY, Results, is_plan, trial_files
from robauction.ui.uploads import TABLE_ENDINGS, file_uploader, privacy_statement
from robauction.words.formatting import quoted

_ARRIVED = "arrived-file"


def drop_zone() -> None:
    label = "Past bids or a prior table (CSV, Excel, JSON or Parquet), a scenario, a rule or a trial's results"
    file_uploader(label, "data-upload", _arrive, TABLE_ENDINGS, label_visibility="collapsed")


def start_from_file(label: str, key: str) -> None:
    """An upload box for another page. A file that is dropped in it opens on Your data, ready to be confirmed."""
    file_uploader(label, key, _arrive, TABLE_ENDINGS, help=text.plain(privacy_statement()))
    if _ARRIVED in st.session_state:
        st.switch_page(navigation.destination("data"))


def _arrive(name: str, content: bytes) -> None:
    st.session_state[_ARRIVED] = Upload(name, content)


def receive() -> None:
    """A new file replaces everything. Only a rule or a trial's results leave confirmed past bids in place."""
    if not (upload := st.session_state.get(_ARRIVED)):
        return
    is_rule, is_results = _is_rule(upload), False
    with contextlib.suppress(InputError):  # the confirmation step shows the problem
        is_results = not is_rule and is_plan(upload.sheet())
    past = own_upload()
    if not (has_history := (is_rule or is_results) and past and past.confirmed):
        _forget()
    if is_rule:
        st.session_state[RULE_FILE_KEY if has_history else RULE_KEY] = upload.name, upload.content
    elif is_results:
        st.session_state[Results.key] = Results(upload.name, upload.content)
    else:
        st.session_state.upload = upload
    if has_history:
        st.session_state[TABS_KEY] = ADVICE if is_rule else TRIAL
    del st.session_state[_ARRIVED]


def _is_rule(upload: Upload) -> bool:
    if not is_json_object(upload.content) or b'"priors"' in upload.content:
        return False
    try:
        Rule.from_json(upload.content)
    except InputError:
        return False
    return True


def source_line(upload: Upload) -> None:
    if upload.invented and not trial_files():
        text.caption("This example uses invented bids. Upload your own past auctions to get advice.")
        return
    name = "your trial" if upload.invented else quoted(upload.name)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.caption(text.plain(f"Only you can see {name}."), help=text.plain(privacy_statement()))
        st.button("Remove file", key="forget-upload", type="tertiary", on_click=_forget)


def _forget() -> None:
    """Clear the controls too, because they hold names and amounts from the file. The next opens on its first tab."""
    for key in ("upload", *(key for key in map(str, st.session_state) if key.startswith("data-"))):
        if not key.startswith("data-upload"):
            st.session_state.pop(key, None)
    st.session_state.get("open_tabs", {}).pop(TABS_KEY, None)
