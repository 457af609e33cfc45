"""Numbers and lists as people read them. The results are plain text: escape them where they are shown."""

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

# A difference smaller than this share of what it is measured against is too small to report.
NOTICEABLE = 0.001
# A difference smaller than this share is given only as a percentage, since its amount would be mostly zeros.
SMALL_CHANGE = 0.01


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
    """An amount in full, for a details panel. Pass `like` to show it as precisely as another amount."""
    decimals = decimals_for(amount if like is None else like, unit)
    return with_unit(f"{round(amount, decimals) + 0.0:,.{decimals}f}", unit)


def brief_decimals(size: float, unit: str = "") -> int:
    """The decimals that leave three or four significant digits; negative where whole digits are rounded away."""
    magnitude = math.floor(math.log10(float(f"{abs(size):.4g}"))) if size else 0
    if magnitude < 0:
        return min(12, 2 - magnitude)
    if magnitude < 2:
        return 2 if unit or magnitude or not size else 3
    return min(0, 3 - magnitude)


def brief(amount: float, unit: str = "", like: float | None = None) -> str:
    """An amount as a page shows it, to three or four digits: 3.010, $68.93, $225, $11,450. `like` is as in `money`."""
    decimals = brief_decimals(amount if like is None else like, unit)
    return with_unit(f"{round(amount, decimals) + 0.0:,.{max(decimals, 0)}f}", unit)


def brief_range(low: float, high: float, unit: str = "", like: float | None = None) -> str:
    """ "$12.50 to $14.00", or one amount if the two read alike."""
    like = max(abs(low), abs(high)) if like is None else like
    return " to ".join(dict.fromkeys(brief(end, unit, like) for end in (low, high)))


class Rounded:
    """Writes the amounts of one sentence or chart so that they add up as printed.

    All the amounts get the same number of decimals, and a difference is taken after rounding.

    Example:
        >>> written = Rounded([188.6, 215.4], "$")
        >>> written(215.4), written(188.6), written.gap(188.6, 215.4), written.gap_with_percent(188.6, 215.4)
        ('$215', '$189', '$26', '$26 (14%)')
    """

    def __init__(self, amounts: Iterable[float], unit: str = "") -> None:
        self._largest, self._unit = max(map(abs, amounts)), unit
        self._decimals = brief_decimals(self._largest, unit)

    def __call__(self, amount: float) -> str:
        return brief(amount, self._unit, self._largest)

    def number(self, amount: float) -> float:
        """The amount that the reader sees."""
        return round(amount, self._decimals)

    def gap(self, first: float, second: float) -> str:
        """The distance between two amounts, without a sign. A distance that rounding hides reads "under $1"."""
        distance = abs(self.number(second) - self.number(first))
        if not distance and not math.isclose(first, second, abs_tol=1e-9 * self._largest):
            return f"under {self(10.0**-self._decimals)}"
        return self(distance)

    def gap_with_percent(self, base: float, other: float) -> str:
        """The same distance, followed by its share of `base` where there is one."""
        start, end = self.number(base), self.number(other)
        if start <= 0 or start == end:
            return self.gap(base, other)
        return f"{self.gap(base, other)} ({short_percent(abs(end - start) / start)})"

    def parts(self, amounts: Sequence[float]) -> list[str]:
        """The parts of a whole, rounded so that they add up to the whole as it is written."""
        totals = [self.number(total) for total in accumulate(amounts, initial=0.0)]
        return [self(after - before) for before, after in pairwise(totals)]


def is_noticeable(change: float, base: float) -> bool:
    """Whether two figures differ by enough to be told apart on a page. Rows that do not should be merged."""
    return abs(change) > 0 and abs(change) >= NOTICEABLE * abs(base)


def difference(change: float, base: float, unit: str = "") -> str:
    """The size of a change from `base`, without its sign: "$28 (15%)", "0.4%", "under 0.1%" or "nothing".

    Where the two amounts are printed as well, use `Rounded`, so that the figures add up.
    """
    if not is_noticeable(change, base):
        return f"under {NOTICEABLE:.1%}" if change else "nothing"
    amount = brief(abs(change), unit, max(abs(base), abs(change)))
    if base <= 0:
        return amount if abs(change) >= SMALL_CHANGE * -base else brief(abs(change), unit)
    share = short_percent(abs(change) / base)
    return share if abs(change) < SMALL_CHANGE * base else f"{amount} ({share})"


def price(value: float, unit: str = "") -> str:
    """A value or bid, with no needless zeros: 3, $2.50, 1,200 EUR."""
    digits = f"{value:,.10g}" if abs(value) < 1e7 else f"{value:,.{2 if abs(value) < 1e13 else 0}f}".removesuffix(".00")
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


def short_percent(share: float) -> str:
    """A gain or a share as a page shows it: 23%, 3.5%, 96.4%, "under 0.1%", "over 99.9%"."""
    if 1e-9 < abs(share) < NOTICEABLE / 2:
        return f"under {NOTICEABLE:.1%}"
    if 1e-9 < 1 - share < NOTICEABLE / 2:
        return f"over {1 - NOTICEABLE:.1%}"
    decimals = 1 if abs(share) < 0.1 or 0.9 < share < 1 else 0
    return f"{round(100 * share, decimals) + 0.0:,.{decimals}f}".removesuffix(".0").replace("-", "−") + "%"


def chance(share: float) -> str:
    """A probability in whole percents, which is never rounded to 0% or 100% unless it is exactly that."""
    if 1e-9 < min(share, 1 - share) < 0.01:
        return "under 1%" if share < 0.5 else "over 99%"
    return f"{abs(share):.0%}"


def chance_range(low: float, high: float) -> str:
    """ "62% to 84%", "over 99%" or "at least 95%"."""
    first, last = chance(low), chance(high)
    if first == last or first == "over 99%":
        return first
    if first == "under 1%" or last == "under 1%":
        return last if last == "under 1%" else f"up to {chance(high if high <= 0.99 else 1)}"
    return f"at least {first}" if last == "over 99%" else f"{first} to {last}"


def capital(words: str) -> str:
    """With a capital first letter and, unlike `str.capitalize`, the rest left alone."""
    return words[:1].upper() + words[1:]


def listing(words: Sequence[str], most: int = 4) -> str:
    """ "a", "a and b", "a, b and c", or the first few and a count of the rest."""
    shown = list(words) if len(words) <= most else [*words[: most - 1], f"{len(words) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def quoted(name: str) -> str:
    """A name that the user chose, set apart from the sentence around it."""
    return f"“{name}”"


def shortened(name: str, most: int) -> str:
    """For a place where a long name cannot wrap."""
    return name if len(name) <= most else name[: most - 1].rstrip() + "…"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
