"""The visitor's file and their choices about it. Both live in their session alone: no shared cache, and no disk."""

from collections.abc import Collection
from dataclasses import dataclass, field, fields, replace
from typing import Any

import streamlit as st

from robauction.errors import InputError
from robauction.files.loading import is_scenario_file
from robauction.files.prior_tables import looks_like_prior_table
from robauction.history.bids import Bids, Selection, select_bids
from robauction.history.example import EXAMPLE_NAME, example_history
from robauction.history.guessing import Guess, guess_selection
from robauction.sheets.options import ReadOptions
from robauction.sheets.sheet import Sheet, read_sheet
from robauction.ui import text
from robauction.words.formatting import quoted

HISTORY, TABLE, SCENARIO = "Bid history", "Prior table", "Scenario file"
ENDINGS = ("csv", "tsv", "txt", "xlsx", "xlsm", "xlsb", "xls", "ods", "json")
# Values typed for one column would be on the wrong scale for another.
_RESCALING = ("value", "relative_to")


@dataclass
class Upload:
    """`choices` holds only what the user has set. Everything else follows the guesses, and so follows the file."""

    name: str
    content: bytes
    invented: bool = False
    choices: dict[str, Any] = field(default_factory=dict)
    _sheet: Sheet | None = None
    _guess: Guess | None = None
    _bids: Bids | None = None

    def choose(self, name: str, choice: Any) -> None:
        self.choices[name] = choice
        if name in _RESCALING:
            self.choices.pop("grid", None)

    def kept(self, name: str, default: Any, among: Collection[Any] | None = None) -> dict[str, Any]:
        """The arguments for a widget that shows the user's choice, or else `default`, on every visit to the page."""
        key, shown = f"data-{name}", self.choices.get(name, default)
        if among is not None and isinstance(shown, list):
            shown = [each for each in shown if each in among]
        elif among is not None and shown not in among:
            shown = default
        if key not in st.session_state or st.session_state[key] != shown:
            st.session_state[key] = shown
        return {"key": key, "on_change": lambda: self.choose(name, st.session_state[key])}

    @property
    def options(self) -> ReadOptions:
        chosen = {each.name: self.choices.get(each.name, "") for each in fields(ReadOptions)}
        return ReadOptions(**{name: choice for name, choice in chosen.items() if choice != ""})

    def sheet(self) -> Sheet:
        options = self.options
        if self._sheet and self._sheet.options == options:
            return self._sheet
        # These two only say what cells mean, so the file need not be split again.
        if self._sheet and replace(self._sheet.options, decimal=options.decimal, dates=options.dates) == options:
            self._sheet, self._bids = replace(self._sheet, options=options), None
        else:
            with st.spinner("Reading the file…"):
                self._sheet, self._guess, self._bids = read_sheet(self.content, options), None, None
        return self._sheet

    def readable_sheet(self) -> Sheet | None:
        """For the parts of the page that are drawn even when the file cannot be read."""
        return self._sheet if self._sheet and self._sheet.options == self.options else None

    @property
    def sheet_names(self) -> tuple[str, ...]:
        return self._sheet.sheet_names if self._sheet else ()

    def guess(self) -> Guess:
        sheet = self.sheet()
        self._guess = self._guess or guess_selection(sheet)
        return self._guess

    def bids(self, selection: Selection) -> Bids:
        sheet = self.sheet()
        if self._bids is None or self._bids.selection != selection:
            self._bids = select_bids(sheet, selection)
        return self._bids

    def likely_kind(self) -> str:
        if is_scenario_file(self.content, self.name):
            return SCENARIO
        try:
            return TABLE if looks_like_prior_table(self.sheet()) else HISTORY
        except InputError:  # met again, and shown, when the file is read in earnest
            return HISTORY


def current_upload() -> Upload:
    if "upload" not in st.session_state:
        st.session_state.upload = Upload(EXAMPLE_NAME, example_history(), invented=True)
    upload: Upload = st.session_state.upload
    return upload


def drop_zone() -> None:
    """The widget forgets its file on a change of page, so the file is kept apart from it."""
    key = f"data-file-{st.session_state.get('uploads_forgotten', 0)}"

    def take() -> None:
        if file := st.session_state[key]:
            st.session_state.upload = Upload(file.name, file.getvalue())
        else:  # removed, or about to be replaced
            st.session_state.pop("upload", None)

    label = "A bid history or a prior table (CSV, TSV or Excel), or a scenario file"
    st.file_uploader(label, ENDINGS, key=key, on_change=take, label_visibility="collapsed")


def source_line(upload: Upload) -> None:
    if upload.invented:
        text.caption("These bids are invented. Upload your own as CSV or Excel, a table of priors, or a scenario file.")
        return
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        text.caption(f"{quoted(upload.name)} stays in memory, for you alone.")
        st.button("Forget it", key="forget-upload", type="tertiary", on_click=_forget)


def _forget() -> None:
    st.session_state.pop("upload", None)
    st.session_state.uploads_forgotten = st.session_state.get("uploads_forgotten", 0) + 1
