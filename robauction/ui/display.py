"""Putting figures, charts and tables on a page."""

import html
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from robauction.analysis.explain.summary import Figure
from robauction.charts.style import CONFIG
from robauction.ui import in_place, saving, text

_redrawn_in_place = ContextVar("redrawn_in_place", default=False)


def figures(*shown: Figure) -> None:
    """A row of headline numbers that wraps on a phone."""
    with st.container(horizontal=True, gap="medium"):
        for label, value, term in shown:
            st.metric(text.plain(label), text.plain(value), help=term and text.tip(term), width="content")


def chart(figure: go.Figure, title: str, key: str, about: str = "", **options: Any) -> Any:
    """A chart under its heading, with a line on how to read it and buttons that save it.

    `options` go to `st.plotly_chart`.
    """
    selection = None
    with st.container(gap="xxsmall", key=f"savable-{key}"):
        if title:
            st.markdown(f"**{text.plain(title)}**")
        st.html(f'<div data-title="{html.escape(title)}">{saving.PICTURE_BUTTONS}</div>')
        if _redrawn_in_place.get() and in_place.LIBRARY and not options:
            in_place.chart(figure, title, key)
        else:
            selection = st.plotly_chart(figure, key=key, config=CONFIG, alt=title or None, **options)
        if about:
            text.caption(about)
    return selection


@contextmanager
def charts_redrawn_in_place() -> Iterator[None]:
    """For a part of a page whose charts change at every move of the hand."""
    token = _redrawn_in_place.set(True)
    try:
        yield
    finally:
        _redrawn_in_place.reset(token)


def table(
    header: Sequence[str], rows: Iterable[Sequence[str]], numeric_from: int = 1, highlight: int | None = None
) -> None:
    """A small table of plain text that wraps, and scrolls sideways on a phone. Numeric columns align right."""

    def line(tag: str, cells: Sequence[str]) -> str:
        kinds = ["number" if place >= numeric_from else "words" for place in range(len(cells))]
        return "".join(
            f'<{tag} class="{kind}">{html.escape(cell)}</{tag}>' for kind, cell in zip(kinds, cells, strict=True)
        )

    rows = [list(row) for row in rows]
    head = f"<thead>{line('th', header)}</thead>"
    body = "".join(
        f'<tr class="{"chosen" if place == highlight else ""}">{line("td", row)}</tr>' for place, row in enumerate(rows)
    )
    # It takes the focus so that the keyboard can scroll it.
    shown = f'<div class="plain-table" tabindex="0"><table>{head}<tbody>{body}</tbody></table></div>'
    st.html(f'<div class="savable-table">{shown}{saving.table_buttons(header, rows, numeric_from)}</div>')


def tabs(labels: Sequence[str], key: str) -> tuple[str, Any]:
    """The open tab's label and container. Only that tab should be drawn, so that hidden ones cost nothing."""
    # Streamlit forgets the open tab when the labels change, and when a run ends without them, as on another page.
    kept: dict[str, str] = st.session_state.setdefault("open_tabs", {})
    wanted = st.session_state.get(key, kept.get(key))
    kept[key] = st.session_state[key] = wanted if wanted in labels else labels[0]
    containers = st.tabs(labels, key=key, on_change="rerun")
    return kept[key], containers[labels.index(kept[key])]
