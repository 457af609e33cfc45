"""A fact as a sentence with blanks to fill, in a seller's words or a purchaser's."""

from collections.abc import Callable
from typing import Any, NamedTuple, Self

import streamlit as st

from robauction.errors import InputError
from robauction.problem.facts import Fact
from robauction.ui import text
from robauction.words.formatting import unit_affixes
from robauction.words.vocabulary import Vocabulary

LIMITS = ("at least", "at most", "between", "exactly")
# What the buttons that add a sentence are called.
MEASURE_LABELS = {"share": "A share", "mean": "An average", "spread": "A spread"}
LIMIT_WIDTH, PERCENT_WIDTH, AMOUNT_WIDTH = 104, 56, 88  # pixels

# Gives the arguments that tie a widget to one field of the blanks.
Binding = Callable[[str], dict[str, Any]]


class Blanks(NamedTuple):
    """What has been filled in. `first` and `second` are the bounds, in percent for a share. `at` is its amount."""

    measure: str
    limit: str = "at least"
    first: float | None = None
    second: float | None = None
    at: float | None = None

    @classmethod
    def of(cls, fact: Fact) -> Self:
        scale = 100 if fact.measure == "share" else 1
        low, high = (
            None if bound is None else float(f"{scale * bound:.12g}") for bound in (fact.at_least, fact.at_most)
        )
        at = fact.reaching if fact.around is None else fact.around
        if low is None or high is None:
            return (
                cls(fact.measure, "at most", high, None, at)
                if low is None
                else cls(fact.measure, "at least", low, None, at)
            )
        return cls(fact.measure, "exactly" if low == high else "between", low, high, at)

    @property
    def is_empty(self) -> bool:
        return self.first is None and self.second is None and self.at is None

    def fact(self) -> Fact:
        if (
            self.first is None
            or (self.at is None and self.measure != "mean")
            or (self.limit, self.second) == ("between", None)
        ):
            raise InputError("A sentence has an empty blank. Fill it in, or remove the sentence.")
        bounds = {
            "at least": (self.first, None),
            "at most": (None, self.first),
            "between": (self.first, self.second),
            "exactly": (self.first, self.first),
        }[self.limit]
        if min(number for number in (*bounds, self.at) if number is not None) < 0:
            raise InputError("A blank holds a negative number. Enter 0 or more.")
        if self.measure != "share":
            return Fact(self.measure, *bounds, around=self.at)
        if max(bound or 0 for bound in bounds) > 100:
            raise InputError("A share cannot be more than 100%. Enter a percentage from 0 to 100.")
        low, high = (None if bound is None else round(bound / 100, 12) for bound in bounds)
        return Fact("share", low, high, reaching=self.at)


def sentence(blanks: Blanks, words: Vocabulary, bind: Binding) -> Blanks:
    """Draws the sentence into the current row, and returns what its blanks hold now."""
    at, is_share = None, blanks.measure == "share"
    if blanks.measure == "mean":
        _words(f"The average {words.value} is")
    elif blanks.measure == "spread":
        _words(f"The spread of {words.values} around")
        at = amount_blank("Amount that the spread is measured from", words.unit, bind("at"))
        _words("is")
    limit = st.selectbox(
        "Kind of limit",
        LIMITS,
        format_func=str.capitalize if is_share else str,
        label_visibility="collapsed",
        filter_mode=None,
        width=LIMIT_WIDTH,
        **bind("limit"),
    )

    def bound_blank(field: str, label: str) -> float | None:
        if is_share:
            return _number(f"{label} share, in percent", PERCENT_WIDTH, bind(field))
        return amount_blank(f"{label} limit", words.unit, bind(field))

    first, second = bound_blank("first", "First"), None
    if limit == "between":
        _words("and")
        second = bound_blank("second", "Second")
    if is_share:
        _words(f"% of {words.bidders}")
        _words("would accept" if words.buying else "would pay")
        at = amount_blank("Amount", words.unit, bind("at"))
    return Blanks(blanks.measure, limit, first, second, at)


def range_sentence(words: Vocabulary, bind: Binding) -> tuple[float | None, float | None]:
    _words("Any supplier's cost is between" if words.buying else "To any buyer, it is worth between")
    low = amount_blank(f"Lowest {words.value}", words.unit, bind("low"))
    _words("and")
    return low, amount_blank(f"Highest {words.value}", words.unit, bind("high"))


def sentence_row(key: str) -> Any:
    """A row in which words and blanks run on as a sentence does."""
    return st.container(key=f"sentence-{key}", horizontal=True, vertical_alignment="center", gap="xsmall")


def measure_help(measure: str, words: Vocabulary) -> str:
    verb = "accept" if words.buying else "pay"
    return {
        "share": f"How many of the {words.bidders} would {verb} some amount.",
        "mean": f"What the {words.value} is on average, over all the {words.bidders} who might come.",
        "spread": f"How far {words.values} typically lie from some amount: the root mean square distance. Around the "
        "average, this is the standard deviation.",
    }[measure]


def amount_blank(label: str, unit: str, binding: dict[str, Any]) -> float | None:
    prefix, suffix = unit_affixes(unit)
    with st.container(horizontal=True, wrap=False, vertical_alignment="center", gap=None, width="content"):
        if prefix:
            _words(prefix)
        amount = _number(label, AMOUNT_WIDTH, binding)
        if suffix:
            _words(suffix)
    return amount


def _number(label: str, width: int, binding: dict[str, Any]) -> float | None:
    return st.number_input(
        label, value=None, step=1.0, format="%.10g", label_visibility="collapsed", width=width, **binding
    )


def _words(words: str) -> None:
    st.markdown(text.plain(words), width="content")
