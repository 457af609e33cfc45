"""Keeping the file's name and the choices about it in the page's address, so that they survive a reload.

The file itself lives only in the session, and a reload loses it. The address never holds its rows.
"""

import json
import math
import zlib
from typing import Any, NamedTuple

import streamlit as st

from robauction.ui import page, state, text
from robauction.ui.data.upload import HISTORY, MOST_FILTERS, SCENARIO, TABLE, own_upload
from robauction.ui.trial.files import Results
from robauction.words.formatting import quoted, shortened

QUERY_KEY, TRIAL_QUERY_KEY = "file", "trial"
LONGEST_ADDRESS, LONGEST_NAME = 4000, 200
_LOST, _LOST_RESULTS = "lost_file", "lost_results"

_TEXTS = (
    *("value", "auction", "bidder", "today", "by", "period", "each", "date", "relative_to", "winner", "paid"),
    *("kind", "side", "currency", "empty", "repeats", "grid", "item"),
    *("encoding", "separator", "decimal", "dates", "sheet", "keep_rows"),
)
_SWITCHES = ("keep_wild", "ignore_record")
_WHOLE_NUMBERS = {
    "buyers": range(1, 10**6 + 1),
    "header_row": range(101),
    "filters": range(1, MOST_FILTERS + 1),
    "checksum": range(2**32),
}


class LostFile(NamedTuple):
    name: str
    choices: dict[str, Any]


def follow() -> LostFile | None:
    """Bring the address up to date. Returns the file that a reload lost, until the visitor uploads or moves on."""
    upload = own_upload()
    if _LOST not in st.session_state:
        st.session_state[_LOST] = None if upload else _parsed(st.query_params.get(QUERY_KEY, ""))
    lost: LostFile | None = st.session_state[_LOST]
    if lost and upload:
        checksum = zlib.crc32(upload.content)  # another file may have the same name
        if lost.name == upload.name[:LONGEST_NAME] and lost.choices.pop("checksum", checksum) == checksum:
            for name, choice in lost.choices.items():
                upload.choose(name, choice)
        lost = st.session_state[_LOST] = None
    kept = (upload.name, upload.choices | {"checksum": zlib.crc32(upload.content)}) if upload else lost
    state.write_to_address(QUERY_KEY, _written(*kept) if kept else None)
    _follow_results()
    return lost


def _follow_results() -> None:
    lost = st.session_state.setdefault(_LOST_RESULTS, st.query_params.get(TRIAL_QUERY_KEY, "")[:LONGEST_NAME])
    if results := st.session_state.get(Results.key):
        st.session_state[_LOST_RESULTS] = ""
    state.write_to_address(TRIAL_QUERY_KEY, results.name[:LONGEST_NAME] if results else lost)


def show_lost_results() -> None:
    """Say so if a reload removed the results of a trial. Call `follow` first."""
    if name := st.session_state[_LOST_RESULTS]:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            text.warning(
                f"Reloading the page removed your trial's results, {quoted(shortened(name, 60))}, because we do not "
                "store files. Upload them again to see their verdict."
            )
            st.button("Dismiss", "dismiss-lost-results", on_click=st.session_state.update, args=({_LOST_RESULTS: ""},))


def show_lost(lost: LostFile) -> None:
    details = ["We do not store your file, so reloading the page or leaving it for a while removes the file."]
    details.append("Upload it again, and any choices that you made about it will come back.")
    text.verdict(f"{quoted(shortened(lost.name, 60))} is no longer here.", details)
    st.button(
        "Show the invented example instead", "dismiss-lost", on_click=st.session_state.update, args=({_LOST: None},)
    )


def reload_notice() -> None:
    """Keep the file's name in the address, so that after a reload the page can say that the file is gone."""
    if lost := follow():
        with st.container(border=True, horizontal=True, vertical_alignment="center", key="upload-notice"):
            message = f"Reloading the page removed {quoted(shortened(lost.name, 60))}, because we do not store files."
            st.markdown(text.plain(message), width="stretch")
            page.link("data", "Upload it again")


def _written(name: str, choices: dict[str, Any]) -> str:
    kept = {key: choice for key, choice in choices.items() if _is_choice(key, choice)}
    written = json.dumps([name[:LONGEST_NAME], kept], ensure_ascii=False, separators=(",", ":"))
    return written if len(written) <= LONGEST_ADDRESS else json.dumps([name[:LONGEST_NAME], {}])


def _parsed(written: str) -> LostFile | None:
    """An address can be edited or cut short, so anything that is not a valid choice is ignored."""
    try:
        content = json.loads(written[:LONGEST_ADDRESS])
    except (ValueError, RecursionError):
        return None
    match content:
        case [str(name), dict(choices)] if name.isprintable():
            return LostFile(name, {key: choice for key, choice in choices.items() if _is_choice(key, choice)})
    return None


def _is_choice(name: str, choice: object) -> bool:
    if name in _TEXTS or name.startswith("filter-"):
        return isinstance(choice, str) and choice.isprintable()
    if name in ("more_values", "more_auctions") or name.startswith("entries-"):
        return isinstance(choice, list) and all(isinstance(each, str) for each in choice)
    if name in ("roles", "entries"):
        kind = str if name == "roles" else bool
        return isinstance(choice, dict) and all(isinstance(each, kind) for each in choice.values())
    if name in _WHOLE_NUMBERS:
        return type(choice) is int and choice in _WHOLE_NUMBERS[name]
    if name in ("seller_value", "outside_price"):
        return isinstance(choice, float) and 0 <= choice < math.inf
    return (name == "file" and choice in (HISTORY, TABLE, SCENARIO)) or (name in _SWITCHES and choice is True)
