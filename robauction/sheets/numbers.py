"""Numbers as people write them: 1,234.50, 1.234,50, 1 234, $12, 12 EUR, 25% or (5)."""

import math
import re
import unicodedata
from typing import NamedTuple

Cell = str | float

_MISSING = {"", "na", "n/a", "n.a.", "nan", "nat", "null", "<na>", "-", "--", "–", "—", "?", ".", "\\n"}
_SPREADSHEET_ERROR = re.compile(r"#(n/a|div/0!|value!|ref!|name\?|num!|null!)")

_CODES = (
    "USD EUR GBP JPY CNY RMB CHF CAD AUD NZD SEK NOK DKK PLN CZK HUF RON TRY TL RUB UAH INR BRL MXN ARS CLP COP ZAR "
    "KRW SGD HKD TWD THB IDR MYR PHP VND ILS AED SAR EGP NGN KES"
)
_SIGN = r"[$¢-¥֏؋৳฿\u20a0-\u20c0]"
CURRENCY = rf"(?:[A-Z]{{0,2}} ?{_SIGN}|(?:{'|'.join(_CODES.split())}|kr|zł|Kč|Ft|Fr|Rs|lei|руб|元|円|원)\.?)"
_PLAIN = re.compile(r"-?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?")
_DRESSED = re.compile(
    rf"(?P<minus>-)?\+? ?(?P<before>{CURRENCY}|%)? ?(?P<inner_minus>-)?(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?)(?:[.,]-?)?"
    rf"(?:[eE](?P<power>[-+]?\d{{1,4}}))? ?(?P<after>{CURRENCY}|%)?"
)
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "’": "'"})


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    """Groups of three, or India's groups of two before the last three."""
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}' ]\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(rf"(\d*|{grouped})(?:[{decimal}](\d+))?")


_GRAMMARS = _grammar(".", ","), _grammar(",", ".")


class Reading(NamedTuple):
    """A cell's number if the decimal mark is a point, and if it is a comma. NaN where it would not be a number."""

    point: float
    comma: float
    currency: str = ""


_NOTHING = Reading(math.nan, math.nan)


def is_missing(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return False
    word = cell.lower()
    return word in _MISSING or (word[0] == "#" and bool(_SPREADSHEET_ERROR.fullmatch(word)))


def is_number(cell: Cell) -> bool:
    point, comma, _ = read_number(cell)
    return not (math.isnan(point) and math.isnan(comma))


def read_number(cell: Cell) -> Reading:
    if not isinstance(cell, str):
        return Reading(cell, cell)
    if (plain := _PLAIN.fullmatch(cell)) and len(plain[1] or "") != 4:  # the usual case, and the quick one
        number = float(cell)
        return Reading(number, math.nan if plain[1] else number)
    cell = unicodedata.normalize("NFKC", cell).translate(_LOOKALIKES)
    bracketed = cell.startswith("(") and cell.endswith(")")  # how accounts show a loss
    parts = _DRESSED.fullmatch(cell[1:-1] if bracketed else cell)
    if not parts:
        return _NOTHING
    marks = parts["before"] or "", parts["after"] or ""
    sign = "-" * bool(bracketed or parts["minus"] or parts["inner_minus"])
    power = int(parts["power"] or 0) - 2 * ("%" in marks)  # unlike a division, this keeps 35% exactly 0.35
    numbers = []
    for grammar in _GRAMMARS:
        found = grammar.fullmatch(parts["digits"])
        whole = found and re.sub(r"\D", "", found[1])
        numbers.append(float(f"{sign}0{whole}.{found[2] or 0}e{power}") if found else math.nan)
    return Reading(numbers[0], numbers[1], next((mark.replace(" ", "") for mark in marks if mark.strip("%")), ""))


def currency_in(heading: str) -> str:
    """The currency that a heading such as "Bid (€)" or "price_usd" names, if any."""
    found = re.search(rf"(?<![^\W_]){CURRENCY}(?![^\W_])|{_SIGN}", heading)
    common = re.search(r"(?<![a-z])(usd|eur|gbp|chf|jpy)(?![a-z])", heading.lower())
    return found[0].strip() if found else common[0].upper() if common else ""
