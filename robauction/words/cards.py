"""How a result shows itself in a notebook. Everything given is plain text, and is escaped here."""

import html
from collections.abc import Iterable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS, MOST_COLUMNS = 24, 12
# No colours but the accent, so that the card suits any theme. The classes keep MathJax away from dollar signs.
_OPENING = (
    '<div class="tex2jax_ignore mathjax_ignore" style="border-left:4px solid #7c6bdc;padding:0 1em;max-width:60em">'
)


def card(title: str, sentences: Iterable[str] = (), frame: "pd.DataFrame | None" = None) -> str:
    """HTML for `_repr_html_`: a bold first line, a paragraph, and a table."""
    parts = [f"<p><strong>{html.escape(title)}</strong></p>"]
    if paragraph := " ".join(sentences):
        parts.append(f"<p>{html.escape(paragraph)}</p>")
    if frame is not None:
        parts.append(frame.to_html(escape=True, border=0, max_rows=MOST_ROWS, max_cols=MOST_COLUMNS, na_rep=""))
    # Some notebooks look for mathematics before they look at classes, but never across two elements.
    return _OPENING + "".join(parts).replace("$", "<span>$</span>") + "</div>"
