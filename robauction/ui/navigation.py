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


LEARN, INSIDE = "Learn", "Inside the method"
PAGES = {
    "design": Entry("Design", "tune"),
    "data": Entry("Your data", "upload_file"),
    "compare": Entry("Compare", "leaderboard"),
    "stress": Entry("Stress test", "crisis_alert"),
    "run": Entry("Run it", "gavel"),
    "share": Entry("Share", "ios_share"),
    "lesson_truth": Entry("Why truth pays", "counter_1", LEARN),
    "lesson_reserve": Entry("Reserves and virtual values", "counter_2", LEARN),
    "lesson_ironing": Entry("Ironing", "counter_3", LEARN),
    "lesson_wrong_prior": Entry("The wrong prior", "counter_4", LEARN),
    "lesson_two_priors": Entry("Two priors", "counter_5", LEARN),
    "lesson_averse": Entry("Buyers who fear ambiguity", "counter_6", LEARN),
    "glossary": Entry("Glossary", "dictionary", LEARN),
    "algorithm1": Entry("Algorithm 1, step by step", "stairs", INSIDE),
    "network": Entry("Payments as shortest paths", "conversion_path", INSIDE),
    "border": Entry("Border's inequalities", "crop_free", INSIDE),
    "propositions": Entry("Propositions 1 to 3", "fact_check", INSIDE),
    "race": Entry("Algorithm 2 and a race", "sprint", INSIDE),
}

_FOLDER = Path(__file__).parent
_STYLE = f"<style>{(_FOLDER / 'style.css').read_text(encoding='utf-8')}</style>"
navigated = ContextVar("navigated", default=False)


def script(name: str) -> Path:
    return app_folder() / "pages" / f"{name}.py"


def run() -> None:
    """Draw the menu, then run the page that the address names."""
    st.set_page_config(layout="wide", page_icon=_FOLDER / "icon.svg")
    st.logo(str(_FOLDER / "logo.svg"))
    st.html(_STYLE)
    sections: dict[str, list[st.Page]] = {}
    for name, (title, icon, section) in PAGES.items():
        page = st.Page(script(name), title=title, icon=f":material/{icon}:", default=name == "design")
        sections.setdefault(section, []).append(page)
    chosen = st.navigation(sections, position="top")
    st.set_page_config(page_title=f"{chosen.title} · robauction")
    state.keep_in_address()
    token = navigated.set(True)
    try:
        chosen.run()
    finally:
        navigated.reset(token)
