"""Where a scenario's priors came from. It describes a history of bids, and never holds a row of it."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Self

from robauction.problem import fields

MOST_WARNINGS = 100


@dataclass(frozen=True)
class Source:
    """A history's name, how many of its rows and auctions were used, and what its reader warned of.

    `todays_reserve` is in words, such as "each auction's opening bid". `fingerprint` tells one history from another.
    """

    name: str = ""
    rows: int = 0
    auctions: int = 0
    todays_reserve: str = ""
    warnings: Sequence[str] = ()
    fingerprint: str = ""

    def __post_init__(self) -> None:
        for key in ("name", "todays_reserve", "fingerprint"):
            fields.text(getattr(self, key), f"source: {key}")
        for key in ("rows", "auctions"):
            object.__setattr__(self, key, fields.whole_number(getattr(self, key), f"source: {key}", least=0))
        has_none = isinstance(self.warnings, list | tuple) and not self.warnings
        listed = [] if has_none else fields.entries(self.warnings, "source: warnings", '["…"]', MOST_WARNINGS)
        object.__setattr__(self, "warnings", tuple(fields.text(each, "source: a warning") for each in listed))

    def to_dict(self) -> dict[str, Any]:
        return asdict(self) | {"warnings": list(self.warnings)}

    @classmethod
    def from_dict(cls, data: object) -> Self:
        given = fields.record(data, "source", known=cls.__dataclass_fields__, required=())
        return cls(**fields.without_nulls(given, ()))
