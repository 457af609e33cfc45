"""One screen of the tour: one sentence on the left and one picture on the right, with speaker's notes on request."""

import html
from pathlib import Path

import streamlit as st

from robauction.ui import display, navigation, page, slides, state, text
from robauction.ui.design.welcome import example_list
from robauction.ui.solving import current_solution
from robauction.ui.tour.steps import STEPS, Slide

STOPS = [str(number) for number in range(1, len(STEPS) + 1)]
_STYLE = f"<style>{Path(__file__).with_name('tour.css').read_text(encoding='utf-8')}</style>"
# When the tour plays by itself, a screen stays for a look at the chart and then for as long as it takes to read.
SECONDS_TO_LOOK, CHARACTERS_A_SECOND = 6, 20


def show() -> None:
    place = slides.place(STOPS)
    st.html(_STYLE)
    with st.container(key="tour"):
        top = st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="distribute")
        body = st.container(key="tour-body")
        with st.container(horizontal=True, vertical_alignment="center"):
            with st.container(width=300):
                example_list(state.scenario())
            with_notes = st.toggle("Speaker's notes", key="tour-notes", persist_state="session")
            playing = st.toggle("Autoplay", key="tour-playing")
            st.space("stretch")
            with st.container(horizontal=True, width="content"):
                if not slides.back_and_next("tour", STOPS):
                    _way_on(playing)
        with body:
            step = STEPS[place](current_solution())
            notes = [note for note in step.notes if note and with_notes]
            _draw(step, notes, place)
        with top:
            st.title(text.plain(step.title), anchor=False, width="content")
            slides.stop_buttons(STOPS)
        seconds = SECONDS_TO_LOOK + len("".join([step.sentence, *notes])) / CHARACTERS_A_SECOND
        slides.follow_clicker("tour", STOPS[place], seconds if playing else 0)


def _way_on(playing: bool) -> None:
    if playing:
        st.button("Start again", "tour-onward", on_click=slides.go, args=(STOPS[0],), **slides.ONWARD)
    elif st.button("Now try it yourself", "tour-onward", **slides.ONWARD):
        st.switch_page(navigation.destination("design"))


def _draw(step: Slide, notes: list[str], place: int) -> None:
    figure = f'<p class="figure">{html.escape(step.figure)}</p>' if step.figure else ""
    sentence = f'<p class="sentence">{html.escape(step.sentence)}</p>'
    paragraphs = "".join(f"<p>{html.escape(note)}</p>" for note in notes)
    aside = f"""<aside aria-label="Speaker's notes">{paragraphs}</aside>""" if notes else ""
    left, right = st.columns([5, 8], gap="large", vertical_alignment="center")
    with left:
        st.html(f'<div class="tour-slide {"with-notes" if notes else ""}">{figure}{sentence}{aside}</div>')
        if not place:
            page.source_notes(state.scenario())
    with right, display.charts_redrawn_in_place():
        display.chart(step.picture.figure, step.picture.title, f"tour-chart-{place}")
