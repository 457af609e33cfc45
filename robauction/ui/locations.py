"""Where the dashboard's scripts are."""

from functools import cache
from pathlib import Path


@cache
def app_folder() -> Path:
    """A wheel carries the dashboard inside the package; a checkout has it beside the package."""
    package = Path(__file__).resolve().parents[1]
    return package / "_app" if (package / "_app" / "streamlit_app.py").exists() else package.parent
