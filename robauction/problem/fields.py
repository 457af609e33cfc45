"""Checks on single fields of a scenario. Each returns the clean value or raises an error that names the field."""

import difflib
import math
from collections.abc import Collection, Iterable, Mapping, Set
from decimal import Decimal
from itertools import islice, pairwise
from numbers import Real
from typing import Any

import numpy as np

from robauction.errors import InputError, TooLargeError, excerpt

# Far beyond any price, and far enough from the ends of floating point that squares and sums stay finite.
LARGEST_NUMBER = 1e100
# Solvers divide every amount by the highest value, and the result must stay finite.
SMALLEST_SCALE = 1 / LARGEST_NUMBER
# Far beyond what a person would write or a solver would take, and small enough to be harmless wherever it is repeated.
LONGEST_TEXT = 2_000
LONGEST_LIST = 100_000


def number(given: object, field: str) -> float:
    """A finite number that is not negative."""
    if isinstance(given, bool) or not isinstance(given, Real | Decimal):
        found = "is empty" if given is None else f"is {shown(given)}"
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


def whole_number(given: object, field: str, least: int = 1) -> int:
    try:
        count = number(given, field)
    except InputError:
        count = -1.0
    if count < least or not count.is_integer():
        raise InputError(f"{field} is {shown(given)}. Enter a whole number, {least} or more, without quotes.")
    return int(count)


def flag(given: object, field: str) -> bool:
    if not isinstance(given, bool | np.bool_):
        raise InputError(f"{field} is neither true nor false. Write true or false, without quotes.")
    return bool(given)


def choice(given: object, field: str, known: Collection[str]) -> str:
    """One of the `known` words, ignoring capitals."""
    word = given.strip().lower() if isinstance(given, str) else None
    if word is None or word not in known:
        raise InputError(f'{field}: "{excerpt(given)}" is unknown. {suggestion(given, known)}')
    return word


def entries(given: Any, field: str, example: str, most: int = LONGEST_LIST) -> list[Any]:
    """A list, or anything ordered like one, with something in it."""
    # An array of no dimensions claims to be iterable, and a table would give its headings.
    is_flat = getattr(given, "ndim", 1) == 1
    if isinstance(given, str | bytes | bytearray | Mapping | Set) or not isinstance(given, Iterable) or not is_flat:
        raise InputError(f"{field} must be a list. Write it like {example}.")
    listed = list(islice(given, most + 1))
    if not listed:
        raise InputError(f"{field} is empty. Give at least one entry, like {example}.")
    if len(listed) > most:
        raise TooLargeError(f"{field}: there are over {most:,} entries. Give fewer.")
    return listed


def numbers(given: object, field: str, example: str) -> tuple[float, ...]:
    return tuple(
        entry if type(entry) is float and 0 < entry <= LARGEST_NUMBER else number(entry, f"{field}: entry {place}")
        for place, entry in enumerate(entries(given, field, example), 1)
    )


def checked_values(given: object) -> tuple[float, ...]:
    values = numbers(given, "values", "[1, 2, 3]")
    for lower, higher in pairwise(values):
        if higher == lower:
            raise InputError(f"values: {lower:.12g} is repeated. List each value once.")
        if higher < lower:
            raise InputError(f"values: {higher:.12g} comes after {lower:.12g}. List them in increasing order.")
    if 0 < values[-1] < SMALLEST_SCALE:
        raise InputError(f"values are all below {SMALLEST_SCALE:g}, too small to compute with. Use a smaller unit.")
    return values


def text(given: object, field: str, most: int = LONGEST_TEXT) -> str:
    if not isinstance(given, str):
        raise InputError(f"{field} is {shown(given)}, not text. Put it in double quotes.")
    if len(given) > most:
        raise TooLargeError(
            f'{field} is {len(given):,} characters long ("{excerpt(given, 20)}"). Shorten it to {most:,} or fewer.'
        )
    try:
        given.encode()
    except UnicodeEncodeError:
        raise InputError(f"{field} holds a damaged character. Type it again.") from None
    return given


def shown(given: object) -> str:
    """The start of a refused value, in quotes if it is text."""
    return repr(excerpt(given)) if isinstance(given, str) else excerpt(given)


def suggestion(given: object, known: Collection[str]) -> str:
    """The sentence that follows "unknown X": the nearest known word, or all of them."""
    close = difflib.get_close_matches(excerpt(given).strip().lower(), known, n=1)
    return f'Did you mean "{close[0]}"?' if close else f"Use one of: {', '.join(known)}."


def record(given: object, where: str, known: Collection[str], required: Collection[str]) -> dict[str, Any]:
    """A JSON object with all the required keys and no unknown one."""
    if not isinstance(given, Mapping):
        keys = " and ".join(f'"{key}"' for key in required)
        raise InputError(f"{where} must be an object. Write it in braces{keys and ', with the keys '}{keys}.")
    for key in given:
        if key not in known:
            raise InputError(f'{where} has an unknown key "{excerpt(key)}". {suggestion(key, known)}')
    for key in required:
        if key not in given:
            raise InputError(f'{where} has no "{key}". Add that key.')
    return dict(given)


def without_nulls(given: Mapping[str, Any], required: Collection[str]) -> dict[str, Any]:
    """In a file, null for an optional key means the same as leaving the key out."""
    return {key: value for key, value in given.items() if value is not None or key in required}


def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Refuse a repeated key, which `json` would silently resolve by keeping the last value."""
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise InputError(f'The key "{excerpt(key)}" appears twice in one object. Remove one of them.')
        data[key] = value
    return data


def one_or_several(given: Any) -> list[Any]:
    """An argument that may be a list, a single entry or None, as a list."""
    if given is None:
        return []
    several = isinstance(given, Iterable) and not isinstance(given, str | bytes) and getattr(given, "ndim", 1) == 1
    return list(given) if several else [given]
