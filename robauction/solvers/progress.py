"""How a long computation other than a single solve reports on itself."""

from collections.abc import Callable
from typing import Any, NamedTuple


class Progress(NamedTuple):
    """`partial` is a usable result so far, of the same type as the final one. It is kept if the user stops."""

    done: int
    total: int
    partial: Any = None


OnProgress = Callable[[Progress], None]
