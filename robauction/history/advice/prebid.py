"""Reserves as price floors for Prebid.js, the open-source tool that runs auctions for advertisements.

Prebid compares a floor's key, in lower case, with text that it works out for each bid (`fieldMatchingFunctions` in its
price floors module). A key in any other form is accepted in silence and never matches, so each is rewritten or refused.
"""

import json
import re
from collections.abc import Callable
from typing import NamedTuple
from urllib.parse import urlsplit

from robauction.errors import InputError, excerpt
from robauction.history.advice.advising import Advice
from robauction.words.formatting import quoted

_CURRENCIES = {"": "USD", "$": "USD", "US$": "USD", "€": "EUR", "£": "GBP"}


def _ad_unit_code(name: str) -> str | None:
    """A bar separates the fields of a key, and a star alone matches everything."""
    return None if "|" in name or name == "*" else name


def _gpt_slot(name: str) -> str | None:
    """Prebid sees the slot's whole path in Google Ad Manager, which starts with the network's number."""
    return name if re.fullmatch(r"/?\d+(,\d+)?(/[^|]*)?", name) and "/" in name else None


def _media_type(name: str) -> str | None:
    """Prebid.js does not tell instream video from outstream video."""
    if re.fullmatch(r"video[ _-]?(in|out)stream|(in|out)stream([ _-]?video)?", name, re.IGNORECASE):
        return "video"
    return name.lower() if name.lower() in ("banner", "video", "native", "audio") else None


def _size(name: str) -> str | None:
    sides = re.fullmatch(r"\[?0*(\d+) ?[x×*,] ?0*(\d+)(\]| ?px)?", name, re.IGNORECASE | re.ASCII)
    return f"{sides[1]}x{sides[2]}" if sides else None


def _domain(name: str) -> str | None:
    """Prebid sees the page's host name alone, as the browser spells it."""
    try:
        host = (urlsplit(name if "//" in name else f"//{name}").hostname or "").encode("idna").decode()
    except ValueError:
        return None
    return host if re.fullmatch(r"[a-z0-9_-]+(\.[a-z0-9_-]+)+", host) else None


class PrebidKeyError(InputError):
    """The segments are of a kind that Prebid knows, but one of them cannot be written as its key."""


class PrebidField(NamedTuple):
    """`headings` are the names of columns that hold this field. `key` gives None for text that cannot match."""

    headings: tuple[str, ...]
    key: Callable[[str], str | None]
    example: str


FIELDS = {
    "adUnitCode": PrebidField(("adunitcode", "adunit"), _ad_unit_code, "top-banner"),
    "gptSlot": PrebidField(("gptslot", "adslot", "slot"), _gpt_slot, "/1234/news/top"),
    "mediaType": PrebidField(("mediatype",), _media_type, "banner"),
    "size": PrebidField(("size", "adsize", "creativesize"), _size, "300x250"),
    "domain": PrebidField(("domain", "sitedomain"), _domain, "www.example.com"),
}


def prebid_floors(advice: Advice) -> str:
    """The `data` object of Prebid's price floors, as JSON. It replaces today's floors, so none is set below them."""
    rule, unit = advice.rule, advice.setting.unit
    heading = re.sub(r"[^a-z]", "", (rule.each or "").casefold())
    field = next((name for name, known in FIELDS.items() if heading in known.headings), None)
    if not field or rule.side == "buy":
        raise InputError(
            f"Prebid floors need a sale with a rule for each value of one of these columns: {', '.join(FIELDS)}. "
            "Ask for a rule for each segment of such a column."
        )
    if rule.has_pools:
        raise InputError("Prebid floors cannot express a band, and the reserves alone earn less. Use the rule file.")
    currency = _CURRENCIES.get(unit, unit.upper())
    if rule.relative_to or not re.fullmatch("[A-Z]{3}", currency):
        raise InputError("Prebid floors must be amounts in a currency such as USD. Do not divide the bids by a column.")
    rules = zip(advice.floors.items(), rule.for_segments(tuple(advice.floors)), strict=True)
    floors = keyed_floors(field, {name: max(own.reserve or 0.0, today) for (name, today), own in rules})
    floors["*"] = max(rule.reserve or 0.0, min(advice.floors.values(), default=0.0))
    content = {"currency": currency, "schema": {"fields": [field]}, "values": floors}
    return json.dumps(content, indent=2, ensure_ascii=False) + "\n"


def keyed_floors(field: str, floors: dict[str, float]) -> dict[str, float]:
    """From floors by segment to floors by Prebid's key. Segments that share a key must share their floor."""
    keyed: dict[str, float] = {}
    first_named: dict[str, str] = {}
    for name, floor in floors.items():
        if not (key := FIELDS[field].key(name)):
            raise PrebidKeyError(
                f"Prebid would never match {quoted(excerpt(name))} as a {field}, which looks like "
                f"{quoted(FIELDS[field].example)}. Correct it in the file of bids, or use the rule file."
            )
        first = first_named.setdefault(key.lower(), name)
        if floors[first] != floor:
            raise PrebidKeyError(
                f"To Prebid, {quoted(excerpt(first))} and {quoted(excerpt(name))} are the same {field}, so they cannot "
                f"have different floors. Write both as {quoted(excerpt(key))} in the file of bids, and ask again."
            )
        keyed[key] = floor
    return keyed
