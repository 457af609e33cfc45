"""The errors that robauction raises. Each message names the cause and the remedy."""

import reprlib
from typing import Any


class RobauctionError(Exception):
    """Any error whose message is written for the user."""


class InputError(RobauctionError, ValueError):
    """A scenario, file or option that cannot be used as it is."""


class TooLargeError(InputError):
    """A problem past a stated limit, refused before any work on it."""


class SolverError(RobauctionError, RuntimeError):
    """A computation that failed on valid input."""


class CombinationError(InputError):
    """Settings that are each valid, but that no method here can honour together.

    `nearest` is the closest scenario that works, and `offer` says what it changes, in words fit for a button.
    """

    def __init__(self, message: str, nearest: Any = None, offer: str = "") -> None:
        super().__init__(message)
        self.nearest, self.offer = nearest, offer


def excerpt(given: object, most: int = 60) -> str:
    """The start of something refused, for a message: text without quotes, anything else as Python shows it."""
    try:
        shown = given if isinstance(given, str) else reprlib.repr(given)
    except ValueError:  # a whole number with thousands of digits
        shown = "an endless number"
    start = shown[:most].encode(errors="replace").decode().replace("\0", "\ufffd")
    return start if len(shown) <= most else start + "…"
