"""Numbers and lists as people read them. The results are plain text: escape them where they are shown."""

import math
from collections.abc import Sequence


def with_unit(digits: str, unit: str) -> str:
    """Signs go before the number ($5) and codes after it (5 EUR)."""
    prefix, suffix = unit_affixes(unit)
    sign = "−" if digits.startswith("-") else ""
    return f"{sign}{prefix}{digits.removeprefix('-')}{suffix}"


def unit_affixes(unit: str) -> tuple[str, str]:
    """The text before and after an amount."""
    unit = unit.strip()
    if not unit:
        return "", ""
    is_sign = len(unit) <= 3 and not unit[-1].isalnum()
    return (unit, "") if is_sign else ("", f" {unit}")


def decimals_for(size: float, unit: str = "") -> int:
    """How many decimals suit amounts of about this size: cents for money, about five digits otherwise."""
    size = abs(size)
    if size >= 10_000:
        return 0
    if size >= 100 or size == 0 or (unit and size >= 1):
        return 2
    return min(12, max(3, 3 - math.floor(math.log10(size)))) if size < 1 or size >= 10 else 4


def money(amount: float, unit: str = "", like: float | None = None) -> str:
    """A computed amount. Pass `like` to show it as precisely as another amount, such as the one it is taken from."""
    decimals = decimals_for(amount if like is None else like, unit)
    return with_unit(f"{round(amount, decimals) + 0.0:,.{decimals}f}", unit)


def price(value: float, unit: str = "") -> str:
    """A value or bid, with no needless zeros: 3, $2.50, 1,200 EUR."""
    digits = f"{value:,.10g}" if abs(value) < 1e10 else f"{value:,.0f}"
    if unit and "e" not in digits and len(digits.partition(".")[2]) == 1:
        digits += "0"
    return with_unit(digits, unit)


def percent(share: float) -> str:
    """A share, with enough digits that a small one does not read as nothing, nor a large one as everything."""
    distance = min(abs(share), abs(1 - share))
    if distance < 1e-9:
        return f"{abs(share):.0%}"
    decimals = 1 if distance >= 0.01 else min(7, 1 - math.floor(math.log10(100 * distance)))
    return f"{100 * share:,.{decimals}f}".rstrip("0").rstrip(".").replace("-", "−") + "%"


def listing(words: Sequence[str], most: int = 4) -> str:
    """ "a", "a and b", "a, b and c", or the first few and a count of the rest."""
    shown = list(words) if len(words) <= most else [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def quoted(name: str) -> str:
    """A name that the user chose, set apart from the sentence around it."""
    return f"“{name}”"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
