"""The scenario file and the link. Neither needs a solution, so both work while a solve runs or after one fails."""

import re
from urllib.parse import urlencode, urlsplit

import streamlit as st

from robauction.errors import InputError, TooLargeError, excerpt
from robauction.files import share
from robauction.files.loading import read_scenario
from robauction.problem.scenario import Scenario
from robauction.sheets.options import AmbiguityError
from robauction.ui import state, text, uploads
from robauction.ui.copying import copy_button
from robauction.ui.stress import doubt
from robauction.words.formatting import quoted

LONGEST_FILE_STEM = 60
# Some mail programs and proxies cut longer addresses.
LONGEST_SAFE_LINK = 8_000


def file_name(scenario: Scenario, ending: str) -> str:
    stem = "-".join(re.findall(r"[^\W_]+", scenario.name.lower()))[:LONGEST_FILE_STEM].rstrip("-")
    return f"{stem or 'scenario'}{ending}"


def link_card(scenario: Scenario) -> None:
    try:
        query = "?" + urlencode({share.QUERY_KEY: share.to_token(scenario), **doubt.query(scenario)})
    except TooLargeError as problem:
        text.note(str(problem))
        return
    address = urlsplit(st.context.url or "")
    root = address._replace(path=address.path.rstrip("/").removesuffix("/share") + "/", query="", fragment="")
    link = root.geturl() + query
    with st.container(key="link"):
        st.code(link, language=None)
    copy_button("Copy the link", link, "copy-link")
    sentences = ["The link holds the whole scenario. It never includes a file of bids that you uploaded."]
    if address.hostname in ("localhost", "127.0.0.1", "::1"):
        sentences.append("This link opens only on this computer. To share your work, send the scenario file.")
    if len(query) > LONGEST_SAFE_LINK:
        sentences.append("Some mail programs cut a link this long, so it is safer to send the scenario file.")
    text.caption(" ".join(sentences))


def file_card(scenario: Scenario) -> None:
    text.say("This file holds all your priors and settings. Open it here, in Python, or with the robauction command.")
    st.download_button(
        "Save the scenario",
        scenario.to_json,
        file_name(scenario, ".json"),
        "application/json",
        key="save-scenario",
        on_click="ignore",
        icon=":material/save:",
    )
    uploads.file_uploader("Open a saved scenario", "open-scenario", _open)
    if "opening_outcome" in st.session_state:
        show, message = st.session_state.pop("opening_outcome")
        show(message)


def _open(name: str, content: bytes) -> None:
    try:
        scenario, notes = read_scenario(content, name)
        state.set_scenario(scenario)
        opened = f"Opened {quoted(excerpt(name))}. To go back, press Undo on the Design page."
        st.session_state.opening_outcome = text.note, " ".join([opened, *notes])
    except InputError as problem:
        advice = (
            f"{problem.reason} Open it on the Your data page to choose."
            if isinstance(problem, AmbiguityError)
            else problem
        )
        st.session_state.opening_outcome = text.error, f"{advice} Your scenario is unchanged."
