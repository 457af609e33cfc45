"""A scenario as a short piece of text that fits in an address: "1." and its compressed JSON in URL-safe Base64."""

import base64
import binascii
import json
import zlib

from robauction.errors import InputError, TooLargeError
from robauction.problem.scenario import Scenario

QUERY_KEY = "s"
PREFIX = "1."
# Streamlit's server refuses a request whose first line passes 64 kB, and the address is also sent as the referrer.
LONGEST_TOKEN = 30_000
LARGEST_CONTENT = 8_000_000
# Each list or object costs twenty times its text once parsed. A prior takes three.
MOST_BRACKETS = 100_000


def to_token(scenario: Scenario) -> str:
    content = json.dumps(scenario.to_dict(), ensure_ascii=False, separators=(",", ":")).encode()
    token = PREFIX + base64.urlsafe_b64encode(zlib.compress(content)).decode().rstrip("=")
    if len(token) > LONGEST_TOKEN or _is_oversized(content):
        raise TooLargeError(
            f"This scenario is too large for a link ({len(token):,} characters; the limit is {LONGEST_TOKEN:,}). "
            "Save the scenario file instead."
        )
    return token


def from_token(token: str) -> Scenario:
    oversized = TooLargeError("This link holds more than a link may. Ask the sender for the scenario file instead.")
    damaged = InputError("This link is damaged or was cut short. Ask for the whole link again, or the scenario file.")
    if len(token) > LONGEST_TOKEN:
        raise oversized
    if not token.startswith(PREFIX):
        raise damaged
    unpacker = zlib.decompressobj()
    try:
        content = unpacker.decompress(base64.urlsafe_b64decode(token.removeprefix(PREFIX) + "=="), LARGEST_CONTENT + 1)
    except (binascii.Error, zlib.error, ValueError):
        raise damaged from None
    if _is_oversized(content):
        raise oversized
    if not unpacker.eof:  # the checksum comes last
        raise damaged
    return Scenario.from_json(content)


def _is_oversized(content: bytes) -> bool:
    return len(content) > LARGEST_CONTENT or content.count(b"[") + content.count(b"{") > MOST_BRACKETS
