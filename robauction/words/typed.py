"""Reading one amount as a person types it, on any keyboard."""

import math
import re

_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)")
_PLAIN_SIGNS = str.maketrans({"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "\N{ARABIC DECIMAL SEPARATOR}": "."})


def typed_amount(typed: str, unit: str = "", most: float = math.inf) -> float | None:
    """None if the text is not an amount. It may include the currency `unit`.

    Some keypads offer only a comma. So a comma is a decimal mark, unless it can be separating the thousands of an
    amount up to `most`.
    """
    digits = "".join(typed.replace(unit, "").translate(_PLAIN_SIGNS).split())
    if _THOUSANDS.fullmatch(digits) and float(digits.replace(",", "")) <= most:
        digits = digits.replace(",", "")
    digits = digits.replace(",", ".")
    return float(digits) if _NUMBER.fullmatch(digits) else None
