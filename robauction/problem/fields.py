"""Checks on single fields of a scenario. Each returns the clean value or raises an error that names the field."""

import difflib
import math
import reprlib
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

from robauction.errors import InputError

# Far beyond any price, and far enough from the ends of floating point that squares and sums stay finite.
LARGEST_NUMBER = 1e100


def number(given: object, field: str) -> float:
    """A finite number that is not negative."""
    if isinstance(given, bool) or not isinstance(given, Real | Decimal):
        found = "is empty" if given is None else f"is {reprlib.repr(given)}"
        raise InputError(f"{field} {found}, not a number. Enter a plain number such as 0.25, without quotes.")
    try:
        result = float(given)
    except OverflowError:
        result = math.inf
    if math.isnan(result):
        raise InputError(f"{field} is not a number (NaN). Enter 0 or a positive number.")
    if result < 0:
        raise InputError(f"{field} is negative ({result:g}). Enter 0 or a positive number.")
    if result > LARGEST_NUMBER:
        raise InputError(f"{field} is infinite or too large. Enter a number below {LARGEST_NUMBER:g}.")
    return result + 0.0  # turns -0.0 into 0.0


def entries(given: Any, field: str, example: str) -> list[Any]:
    """A list, or anything ordered like one, with something in it."""
    if isinstance(given, str | bytes | Mapping | set) or not isinstance(given, Iterable):
        raise InputError(f"{field} must be a list. Write it like {example}.")
    listed = list(given)
    if not listed:
        raise InputError(f"{field} is empty. Give at least one entry, like {example}.")
    return listed


def numbers(given: object, field: str, example: str) -> tuple[float, ...]:
    listed = entries(given, field, example)
    return tuple(number(entry, f"{field}: entry {place}") for place, entry in enumerate(listed, 1))


def text(given: object, field: str) -> str:
    if not isinstance(given, str):
        raise InputError(f"{field} is {reprlib.repr(given)}, not text. Put it in double quotes.")
    try:
        given.encode()
    except UnicodeEncodeError:
        raise InputError(f"{field} holds half of a character. Type it again.") from None
    return given


def suggestion(given: object, known: Collection[str]) -> str:
    """The sentence that follows "unknown X": the nearest known word, or all of them."""
    close = difflib.get_close_matches(str(given).strip().lower(), known, n=1)
    return f'Did you mean "{close[0]}"?' if close else f"Use one of: {', '.join(known)}."


def record(given: object, where: str, known: Collection[str], required: Collection[str]) -> dict[str, Any]:
    """A JSON object with all the required keys and no unknown one."""
    if not isinstance(given, Mapping):
        keys = " and ".join(f'"{key}"' for key in required)
        raise InputError(f"{where} must be an object. Write it in braces, with the keys {keys}.")
    for key in given:
        if key not in known:
            raise InputError(f'{where} has an unknown key "{key}". {suggestion(key, known)}')
    for key in required:
        if key not in given:
            raise InputError(f'{where} has no "{key}". Add that key.')
    return dict(given)
