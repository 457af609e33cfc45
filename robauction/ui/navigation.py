"""The pages, their order and their addresses. A page's name is its address, which must not change."""

import itertools
import json
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from robauction.course.contents import LESSONS
from robauction.files import share
from robauction.ui import saving, state
from robauction.ui.locations import app_folder
from robauction.ui.stress import doubt


class MenuEntry(NamedTuple):
    title: str
    icon: str
    section: str = ""
    # A bare page, such as a student's phone, is not in the menu and gets no styles, notices or scenario.
    bare: bool = False


HOME = "design"
LEARN, INSIDE = "Learn", "Inside the method"
PAGES = {
    "design": MenuEntry("Design", "tune"),
    "data": MenuEntry("Your data", "upload_file"),
    "compare": MenuEntry("Compare", "leaderboard"),
    "stress": MenuEntry("Stress test", "crisis_alert"),
    "run": MenuEntry("Run it", "gavel"),
    "share": MenuEntry("Share", "ios_share"),
    "tour": MenuEntry("Guided tour", "slideshow", LEARN),
    "course": MenuEntry("A first course in auctions", "school", LEARN),
    **{name: MenuEntry(entry.title, "school", LEARN) for name, entry in LESSONS.items()},
    "class": MenuEntry("Run a class auction", "groups", LEARN),
    "join": MenuEntry("Join the auction", "login", LEARN, bare=True),
    "glossary": MenuEntry("Glossary", "dictionary", LEARN),
    "algorithm1": MenuEntry("Balancing two priors, step by step", "stairs", INSIDE),
    "network": MenuEntry("Where payments come from", "conversion_path", INSIDE),
    "border": MenuEntry("Which chances of winning are possible", "crop_free", INSIDE),
    "propositions": MenuEntry("When the highest bid wins", "fact_check", INSIDE),
    "race": MenuEntry("Solving for buyers who fear ambiguity", "sprint", INSIDE),
}

_FOLDER = Path(__file__).parent
_STYLE = "".join(
    f"<style>{(_FOLDER / name).read_text(encoding='utf-8')}</style>"
    for name in ("style.css", "design/design.css", "design/fact_sentences.css", "shell.css")
)
# The parts of the address that belong to every page, so that a link opened in a new tab must carry them.
_CARRIED_KEYS = [share.QUERY_KEY, state.PIN_KEY, doubt.QUERY_KEY]
_LINKS = f"<script>({(_FOLDER / 'links.js').read_text(encoding='utf-8')})({json.dumps(_CARRIED_KEYS)})</script>"
# Under plain `streamlit run`, the very first visit is looked up among the files in pages/. A lesson has no file of
# its own, so it opens behind a dialog that says it was not found. This script closes the dialog.
_CLOSE_DIALOG = "<script>setTimeout(() => document.querySelector('[role=dialog] button')?.click(), 100)</script>"
_runs = itertools.count()
# The name of the page being drawn, or "" outside `run`.
current = ContextVar("current", default="")


def file_of(name: str) -> Path:
    """The page's script. The lessons share one script, and every other script is named after its address."""
    return app_folder() / "pages" / f"{'lesson' if name in LESSONS else name}.py"


def destination(name: str) -> st.Page:
    """The page, for the menu, `st.page_link` or `st.switch_page`."""
    entry = PAGES[name]
    return st.Page(
        file_of(name),
        title=entry.title,
        icon=f":material/{entry.icon}:",
        url_path=name,
        default=name == HOME,
        # The lessons are listed on the course's page instead.
        visibility="hidden" if entry.bare or name in LESSONS else "visible",
    )


def run() -> None:
    """Draw the menu, then run the page that the address names."""
    st.set_page_config(layout="wide", page_icon=_FOLDER / "icon.svg")
    sections: dict[str, list[st.Page]] = {}
    for name, entry in PAGES.items():
        sections.setdefault(entry.section, []).append(destination(name))
    first_since_start = next(_runs) == 0
    chosen = st.navigation(sections, position="top")
    st.set_page_config(page_title=f"{chosen.title} · robauction")
    name = chosen.url_path or HOME
    if not PAGES[name].bare:
        st.logo(str(_FOLDER / "logo.svg"))
        st.html(_STYLE)
        with st.container(key="link-script"):
            st.html(_LINKS, unsafe_allow_javascript=True)
            saving.listen()
        state.keep_in_address()
        doubt.keep_in_address()
        if name != "class" and (code := st.session_state.get("class_code")):
            st.page_link(destination("class"), label=f"Back to the class in room {code}", icon=":material/groups:")
    if first_since_start and name in LESSONS:
        st.container(key="close-dialog").html(_CLOSE_DIALOG, unsafe_allow_javascript=True)
    token = current.set(name)
    try:
        chosen.run()
    finally:
        current.reset(token)
