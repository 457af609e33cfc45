"""Open a scenario from a file."""

from pathlib import Path

from robauction.errors import InputError
from robauction.scenario import Scenario


def load(path: str | Path) -> Scenario:
    """Read a scenario file."""
    try:
        content = Path(path).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the file's name and folder.") from None
    return Scenario.from_json(content)
