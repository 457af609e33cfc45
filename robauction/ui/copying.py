"""A button that copies text to the clipboard.

Streamlit's own copy button needs the text on the page, and does nothing on plain http, which classrooms use.
"""

from pathlib import Path

import streamlit as st

_CSS = """
button {
  min-height: 2.5rem; padding: 0 0.75rem; font: inherit; font-size: 0.875rem; color: inherit; background: none;
  border: 1px solid var(--st-border-color); border-radius: var(--st-button-radius); cursor: pointer;
}
button:hover { border-color: var(--st-primary-color); }
textarea {
  display: block; box-sizing: border-box; width: min(32rem, 80vw); margin-top: 0.4rem; padding: 0.4rem;
  font: 0.8rem var(--st-code-font); color: inherit; background: var(--st-secondary-background-color);
  border: 1px solid var(--st-border-color); border-radius: var(--st-button-radius);
}
"""
_button = st.components.v2.component(
    "robauction_copy",
    html='<button type="button" aria-live="polite"></button>',
    css=_CSS,
    js=Path(__file__).with_suffix(".js").read_text(encoding="utf-8"),
)


def copy_button(label: str, content: str, key: str, done: str = "Copied") -> None:
    _button(key=key, data={"label": label, "content": content, "done": done}, width="content")
