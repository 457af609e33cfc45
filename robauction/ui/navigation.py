"""The pages, their order and their addresses. A page's address is its file's name, and is a promise to users."""

from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

import streamlit as st

from robauction.ui import state
from robauction.ui.locations import app_folder


class Entry(NamedTuple):
    title: str
    icon: str
    section: str = ""
    # For someone who came for this page alone: it is not in the menu, and gets no styles, notices or scenario.
    bare: bool = False


LEARN, INSIDE = "Learn", "Inside the method"
PAGES = {
    "design": Entry("Design", "tune"),
    "data": Entry("Your data", "upload_file"),
    "compare": Entry("Compare", "leaderboard"),
    "stress": Entry("Stress test", "crisis_alert"),
    "run": Entry("Run it", "gavel"),
    "share": Entry("Share", "ios_share"),
    "tour": Entry("Guided tour", "slideshow", LEARN),
    "lesson_truth": Entry("Why truth pays", "counter_1", LEARN),
    "lesson_reserve": Entry("Reserves and virtual values", "counter_2", LEARN),
    "lesson_ironing": Entry("Ironing", "counter_3", LEARN),
    "lesson_wrong_prior": Entry("The wrong prior", "counter_4", LEARN),
    "lesson_two_priors": Entry("Two priors", "counter_5", LEARN),
    "lesson_averse": Entry("Buyers who fear ambiguity", "counter_6", LEARN),
    "class": Entry("Run a class auction", "groups", LEARN),
    "join": Entry("Join the auction", "login", LEARN, bare=True),
    "glossary": Entry("Glossary", "dictionary", LEARN),
    "algorithm1": Entry("Algorithm 1, step by step", "stairs", INSIDE),
    "network": Entry("Payments as shortest paths", "conversion_path", INSIDE),
    "border": Entry("Border's inequalities", "crop_free", INSIDE),
    "propositions": Entry("Propositions 1 to 3", "fact_check", INSIDE),
    "race": Entry("Algorithm 2 and a race", "sprint", INSIDE),
}

PAGES = {name: entry for name, entry in PAGES.items() if (app_folder() / "pages" / f"{name}.py").exists()}

_FOLDER = Path(__file__).parent
_STYLE = f"<style>{(_FOLDER / 'style.css').read_text(encoding='utf-8')}</style>"
navigated = ContextVar("navigated", default=False)


def script(name: str) -> Path:
    return app_folder() / "pages" / f"{name}.py"


def run() -> None:
    """Draw the menu, then run the page that the address names."""
    st.set_page_config(layout="wide", page_icon=_FOLDER / "icon.svg")
    sections: dict[str, list[st.Page]] = {}
    for name, entry in PAGES.items():
        page = st.Page(
            script(name),
            title=entry.title,
            icon=f":material/{entry.icon}:",
            url_path=name,
            default=name == "design",
            visibility="hidden" if entry.bare else "visible",
        )
        sections.setdefault(entry.section, []).append(page)
    chosen = st.navigation(sections, position="top")
    st.set_page_config(page_title=f"{chosen.title} · robauction")
    name = chosen.url_path or "design"
    if not PAGES[name].bare:
        st.logo(str(_FOLDER / "logo.svg"))
        st.html(_STYLE)
        state.keep_in_address()
        if name != "class" and (code := st.session_state.get("class_code")):
            st.page_link(script("class"), label=f"Back to the class in room {code}", icon=":material/groups:")
    token = navigated.set(True)
    try:
        chosen.run()
    finally:
        navigated.reset(token)
