"""One column of a sheet. Each distinct cell is kept, and read, once."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from robauction.problem.arrays import Floats, Indices
from robauction.sheets.headers import as_text, tidy
from robauction.sheets.numbers import Cell, is_missing, is_number, read_number
from robauction.words.formatting import quoted

NO_LABEL = -1
_SAMPLE_CELLS = 200
_SHORTENED = re.compile(r"\d[.,]\d{1,5}E\+\d\d")


class Readings(NamedTuple):
    """Each distinct cell as a number, with a decimal point and with a decimal comma, and its currency."""

    point: Floats
    comma: Floats
    currencies: np.ndarray

    @property
    def marks(self) -> set[str]:
        """The decimal marks that some cell cannot be read without."""
        point, comma = ~np.isnan(self.point), ~np.isnan(self.comma)
        return {mark for mark, only in (("point", point & ~comma), ("comma", comma & ~point)) if only.any()}


class Labels(NamedTuple):
    """`codes` gives each row's position in `names`, or `NO_LABEL`."""

    codes: Indices
    names: tuple[str, ...]
    notes: tuple[str, ...] = ()


def label_key(text: str) -> str:
    """What two spellings of one label share: letter case, spacing, a last full stop and 12.0 for 12 do not count."""
    key = (text if text.isascii() else unicodedata.normalize("NFKC", text)).casefold()
    return re.sub(r"(?<=\d)[.,]00?$|(?<=\w)\.$", "", " ".join(key.split()))


def natural_order(name: str) -> list[tuple[float, str]]:
    """A sort key that puts "3 days" before "10 days"."""
    parts = re.split(r"([0-9]+(?:\.[0-9]+)?)", name.casefold())
    return [(float(part), "") if place % 2 else (0.0, part) for place, part in enumerate(parts)]


class Column:
    def __init__(self, name: str, cells: Sequence[Cell]) -> None:
        self.name = name
        positions: dict[Cell, int] = {}
        self.codes = np.array([positions.setdefault(cell, len(positions)) for cell in cells], dtype=np.int32)
        self.distinct = [tidy(cell) for cell in positions]

    def text(self, row: int) -> str:
        return as_text(self.distinct[self.codes[row]])

    @cached_property
    def missing(self) -> np.ndarray:
        """Whether each row's cell is empty or says NA."""
        return np.array([is_missing(cell) for cell in self.distinct])[self.codes]

    @cached_property
    def sample(self) -> list[Cell]:
        """Filled cells from all the way down."""
        cells = (self.distinct[code] for code in self.codes[:: max(1, len(self.codes) // _SAMPLE_CELLS)])
        return [cell for cell in cells if not is_missing(cell)]

    @cached_property
    def is_numeric(self) -> bool:
        return 2 * sum(map(is_number, self.sample)) >= max(len(self.sample), 1)

    @cached_property
    def readings(self) -> Readings:
        point, comma, currencies = zip(*map(read_number, self.distinct), strict=True)
        return Readings(np.array(point), np.array(comma), np.array(currencies))

    @cached_property
    def labels(self) -> Labels:
        """Labels in order of first appearance, each under its most frequent spelling."""
        texts, uses = [as_text(cell) for cell in self.distinct], np.bincount(self.codes)
        # Among codes such as EU and APAC, NA is a place.
        coded = len(texts) > 1 and all(re.fullmatch("[A-Z]{2,5}|", text) for text in texts)
        spellings: dict[str, list[int]] = {}
        for place, text in enumerate(texts):
            if not is_missing(text) or (coded and text == "NA"):
                spellings.setdefault(label_key(text), []).append(place)
        label_of = np.full(len(texts), NO_LABEL)
        names: list[str] = []
        notes: list[str] = []
        for label, places in enumerate(spellings.values()):
            for place in places:
                label_of[place] = label
            names.append(texts[max(places, key=uses.__getitem__)])
            other = next((texts[place] for place in places if texts[place] != names[-1]), None)
            if other and not notes and not is_number(other):
                notes.append(
                    f"In {quoted(self.name)}, spellings such as {quoted(other)} and {quoted(names[-1])} count as one."
                )
        if shortened := next((name for name in names[:_SAMPLE_CELLS] if _SHORTENED.fullmatch(name)), None):
            notes.append(
                f"In {quoted(self.name)}, a spreadsheet has shortened long numbers to forms such as {shortened}, "
                "so different ones may now look alike. Export that column as text."
            )
        return Labels(label_of[self.codes], tuple(names), tuple(notes))
