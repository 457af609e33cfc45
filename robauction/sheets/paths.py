"""From a file's path to its bytes and its title."""

import os
from pathlib import Path

from robauction.errors import InputError, excerpt
from robauction.sheets.options import LARGEST_FILE, check_size

LONGEST_SHOWN_PATH = 200


def read_file(path: str | os.PathLike[str]) -> bytes:
    """The file's bytes. Nothing past the size limit is read."""
    try:
        name = os.fsdecode(path)
    except TypeError:
        raise InputError(f"A file's path is needed, not {type(path).__name__}. Give one such as bids.csv.") from None
    try:
        with open(name, "rb") as file:
            content = file.read(LARGEST_FILE + 1)
    except (OSError, ValueError) as error:  # a NUL, or half a character, is a ValueError
        cause = getattr(error, "strerror", None) or "no file can have that name"
        shown = excerpt(name, LONGEST_SHOWN_PATH)
        raise InputError(f"Cannot read {shown}: {cause}. Check the file's name and folder.") from None
    check_size(len(content))
    return content


def title_of(file_name: str) -> str:
    """A scenario's name from its file's. Bytes that the system could not decode are replaced."""
    stem = Path(file_name).stem[:LONGEST_SHOWN_PATH]
    return "".join("\ufffd" if "\ud800" <= letter <= "\udfff" else letter for letter in stem).replace("_", " ").strip()
