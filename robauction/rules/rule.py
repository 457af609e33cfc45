"""A rule on real amounts, and its file."""

import json
import os
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any, Self

from robauction.errors import InputError, TooLargeError
from robauction.problem import fields
from robauction.problem.groups import FEWEST_GROUPS, MOST_GROUPS
from robauction.words.decoding import decode
from robauction.words.labels import label_key

VERSION = 1
MOST_POOLS = 20
MOST_SEGMENTS = 10_000
LARGEST_RULE_FILE = 5_000_000  # bytes
_EXAMPLE = '{"version": 1, "reserve": 45, "pools": [[45, 190]]}'
_KEYS = ("version", "side", "reserve", "pools", "relative_to", "each", "segments", "group_reserves")


@dataclass(frozen=True)
class Rule:
    """A simple rule: a second-price auction on real amounts, with a reserve and bands of bids that count as equal.

    When past auctions are replayed, each keeps the reserve that it really had if that is stricter. So `Rule()` stands
    for today's rule.

    Attributes:
        reserve: The lowest bid that can win. In a tender it is the ceiling, or None for no ceiling.
        pools: The bands, as pairs `(low, high)`. In a sale a band includes `low` but not `high`. In a tender it
            includes `high` but not `low`.
        side: "sell", or "buy" for a tender.
        each: The column of a history whose entries (segments) have rules of their own.
        segments: Those rules, by the segment's name. Any other segment gets `reserve` and `pools`.
        relative_to: The column that the amounts are multiples of, such as an appraisal.
        group_reserves: A reserve for each group of bidders, by the group's name. The bid that is furthest above its
            own group's reserve wins, and pays that reserve plus the amount by which the runner-up was above theirs.
            `reserve` is then the strictest of them, and the rule has no band and no segments.

    Raises:
        InputError: If an amount is negative, two bands overlap, or the segments do not fit the rule.

    Examples:
        >>> import robauction
        >>> robauction.Rule(reserve=200, pools=[(200, 600)]).pools
        ((200.0, 600.0),)
    """

    reserve: float | None = None
    pools: tuple[tuple[float, float], ...] = ()
    side: str = "sell"
    each: str | None = None
    segments: Mapping[str, "Rule"] = field(default_factory=dict, hash=False)
    relative_to: str | None = None
    group_reserves: Mapping[str, float] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        side = fields.text(self.side, "side").strip().lower()
        if side not in ("sell", "buy"):
            raise InputError(f'side is {reprlib.repr(self.side)}. Write "sell", or "buy" for a tender.')
        unset = 0.0 if side == "sell" else None
        object.__setattr__(self, "side", side)
        object.__setattr__(self, "reserve", unset if self.reserve is None else fields.number(self.reserve, "reserve"))
        object.__setattr__(self, "pools", _checked_pools(self.pools))
        for name in ("each", "relative_to"):
            if getattr(self, name) is not None:
                fields.text(getattr(self, name), name)
        object.__setattr__(self, "segments", self._checked_segments())
        object.__setattr__(self, "group_reserves", self._checked_group_reserves())
        if self.group_reserves:
            object.__setattr__(self, "reserve", (max if side == "sell" else min)(self.group_reserves.values()))

    def _checked_group_reserves(self) -> dict[str, float]:
        given = self.group_reserves
        if not isinstance(given, Mapping) or (given and not FEWEST_GROUPS <= len(given) <= MOST_GROUPS):
            raise InputError(
                'group_reserves must name two or three groups. Write it like {"Incumbent": 120, "Entrants": 80}.'
            )
        if given and (self.pools or self.each or self.relative_to):
            raise InputError(
                'A rule with group_reserves cannot also have pools, segments or "relative_to". Remove one or the other.'
            )
        return {
            fields.text(name, "group_reserves: a group's name"): fields.number(
                reserve, f"group_reserves: {reprlib.repr(name)}"
            )
            for name, reserve in given.items()
        }

    def _checked_segments(self) -> dict[str, "Rule"]:
        if not isinstance(self.segments, Mapping):
            raise InputError('segments must be an object. Write it like {"Road bike": {"reserve": 45}}.')
        if self.segments and not self.each:
            raise InputError('The rule has segments but no "each". Add "each", with the name of their column.')
        if len(self.segments) > MOST_SEGMENTS:
            raise TooLargeError(f"The rule has {len(self.segments):,} segments. Use at most {MOST_SEGMENTS:,}.")
        checked: dict[str, Rule] = {}
        seen = set()
        for name, given in self.segments.items():
            where = f"Segment {reprlib.repr(name)}"
            if (key := label_key(fields.text(name, "A segment's name"))) in seen:
                raise InputError(f"{where} is listed twice (capitals and spaces are ignored). Remove one of the two.")
            seen.add(key)
            if isinstance(given, Rule):
                if given.side != self.side or given.each or given.group_reserves:
                    raise InputError(
                        f"{where} has another side, or segments or groups of its own. Give it a plain rule."
                    )
                checked[name] = given
                continue
            terms = fields.record(given, where, ("reserve", "pools"), ("reserve",))
            try:
                checked[name] = Rule(**terms, side=self.side)
            except InputError as problem:
                raise type(problem)(f"{where}: {problem}") from None
        return checked

    @property
    def common(self) -> "Rule":
        """The rule for an auction that is in none of the segments."""
        return Rule(self.reserve, self.pools, self.side)

    @property
    def changes_nothing(self) -> bool:
        """Whether the rule has no reserve and no band, and so leaves today's rule as it is."""
        return self.common == Rule(side=self.side) and all(rule.changes_nothing for rule in self.segments.values())

    @property
    def has_pools(self) -> bool:
        """Whether this rule, or any segment's rule, has a band."""
        return any(rule.pools for rule in (self, *self.segments.values()))

    def for_segments(self, names: tuple[str, ...]) -> list["Rule"]:
        """Look up the rule for each of some segments.

        Args:
            names: Entries of the column `each`. Capitals and extra spaces do not matter.

        Returns:
            A rule for each name. A name that is not among `segments` gets the common rule.

        Examples:
            >>> import robauction
            >>> rule = robauction.Rule(10, each="item", segments={"Bike": robauction.Rule(45)})
            >>> [each.reserve for each in rule.for_segments(("bike", "Lamp"))]
            [45.0, 10.0]
        """
        own, common = {label_key(name): rule for name, rule in self.segments.items()}, self.common
        return [own.get(label_key(name), common) for name in names]

    def to_dict(self) -> dict[str, Any]:
        """Give the content of the rule file.

        Returns:
            A dictionary that is ready for `json.dumps`.

        Examples:
            >>> import robauction
            >>> robauction.Rule(45).to_dict()
            {'version': 1, 'reserve': 45.0, 'pools': []}
        """
        content: dict[str, Any] = {"version": VERSION, **self._terms()}
        if self.side == "buy":
            content["side"] = self.side
        if self.relative_to:
            content["relative_to"] = self.relative_to
        if self.group_reserves:
            content["group_reserves"] = dict(self.group_reserves)
        if self.each:
            content |= {"each": self.each, "segments": {name: rule._terms() for name, rule in self.segments.items()}}
        return content

    def _terms(self) -> dict[str, Any]:
        return {"reserve": self.reserve, "pools": [list(pool) for pool in self.pools]}

    def to_json(self) -> str:
        """Give the text of the rule file.

        Returns:
            JSON that `from_json` and `load` can read.

        Examples:
            >>> import robauction
            >>> robauction.Rule(45).to_json().strip()
            '{"version": 1, "reserve": 45.0, "pools": []}'
        """
        return json.dumps(self.to_dict(), indent=2 if self.each else None, ensure_ascii=False) + "\n"

    @classmethod
    def from_dict(cls, content: object) -> Self:
        """Make a rule from a parsed rule file.

        Args:
            content: What `to_dict` gives, or the parsed output of `advise --json` or `solve --json`.

        Returns:
            The rule.

        Raises:
            InputError: If a key is missing, unknown or wrong, or the file is from a newer release.

        Examples:
            >>> import robauction
            >>> robauction.Rule.from_dict({"reserve": 45}).reserve
            45.0
        """
        if isinstance(content, Mapping):
            if "priors" in content:
                raise InputError(f"This is a scenario file, not a rule file. A rule file looks like {_EXAMPLE}.")
            if "mechanism" in content and content.get("rule") is None:
                raise InputError('This result is an exact optimum, not a simple rule. Solve with the form "simple".')
            # The output of `advise --json` or `solve --json` holds a rule file.
            if ("verdict" in content or "mechanism" in content) and isinstance(content.get("rule"), Mapping):
                content = content["rule"]
            if (version := content.get("version", VERSION)) not in (VERSION, str(VERSION)) or version is True:
                raise InputError(
                    f"The rule file has version {reprlib.repr(version)}, and this program reads version {VERSION}. "
                    "Update robauction, or correct the version."
                )
        has_groups = isinstance(content, Mapping) and content.get("group_reserves")
        given = fields.record(content, "The rule file", _KEYS, () if has_groups else ("reserve",))
        return cls(**{key: entry for key, entry in given.items() if key != "version" and entry is not None})

    @classmethod
    def from_json(cls, content: str | bytes) -> Self:
        """Make a rule from the text of a rule file.

        Args:
            content: The text, or its bytes in any Unicode encoding.

        Returns:
            The rule.

        Raises:
            InputError: If the content is not valid JSON, or does not describe a rule.

        Examples:
            >>> import robauction
            >>> robauction.Rule.from_json('{"reserve": 45, "pools": [[45, 190]]}').pools
            ((45.0, 190.0),)
        """
        if not isinstance(content, str | bytes):
            raise InputError("from_json needs a rule file's text. To open the file, use Rule.load(path).")
        if len(content) > LARGEST_RULE_FILE:
            raise TooLargeError(f"A rule file has at most {LARGEST_RULE_FILE // 10**6} MB. Check that this is one.")
        text = content if isinstance(content, str) else _decoded(content)
        try:
            parsed = json.loads(text.removeprefix("\ufeff"), object_pairs_hook=fields.without_repeats)
        except InputError:
            raise
        except (RecursionError, ValueError) as error:
            place = f" at line {error.lineno}, column {error.colno}" if isinstance(error, json.JSONDecodeError) else ""
            raise InputError(f"The rule file is not valid JSON{place}. Write it like {_EXAMPLE}.") from None
        return cls.from_dict(parsed)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a rule file.

        Args:
            path: Where the file is.

        Returns:
            The rule.

        Raises:
            InputError: If the file cannot be read, or does not describe a rule.

        Examples:
            >>> import robauction
            >>> import pathlib, tempfile
            >>> with tempfile.TemporaryDirectory() as folder:
            ...     path = pathlib.Path(folder, "rule.json")
            ...     _ = path.write_text(robauction.Rule(45).to_json())
            ...     robauction.Rule.load(path).reserve
            45.0
        """
        try:
            with Path(path).open("rb") as file:
                content = file.read(LARGEST_RULE_FILE + 1)
        except (OSError, ValueError, TypeError) as error:
            cause = getattr(error, "strerror", None) or "it is not a path"
            raise InputError(f"Cannot read the rule file {str(path)[:200]!r}: {cause}. Check its name.") from None
        return cls.from_json(content)


def _decoded(content: bytes) -> str:
    """Refuse to guess an encoding: a wrong guess could garble a segment's name, which would then never match."""
    text, guesses = decode(content, None)
    if guesses:
        raise InputError("The rule file is not Unicode text. Save it as UTF-8.")
    return text


def _checked_pools(given: object) -> tuple[tuple[float, float], ...]:
    if given is None or (isinstance(given, list | tuple) and not given):
        return ()
    listed = fields.entries(given, "pools", "[[45, 190]]")
    if len(listed) > MOST_POOLS:
        raise TooLargeError(f"The rule has {len(listed):,} bands. Use at most {MOST_POOLS}.")
    pools = []
    for place, entry in enumerate(listed, 1):
        ends = fields.numbers(entry, f"pools: band {place}", "[45, 190], inside the list of pools")
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise InputError(f"pools: band {place} is {reprlib.repr(entry)}. Give its low end, then a higher one.")
        pools.append((ends[0], ends[1]))
    pools.sort()
    for first, second in pairwise(pools):
        if second[0] < first[1]:
            raise InputError(f"pools: {list(first)} and {list(second)} overlap. Merge them, or move an end.")
    return tuple(pools)
