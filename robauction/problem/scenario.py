"""The problem to solve: frozen, validated, and convertible to and from JSON."""

import json
import math
import reprlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, Self

from robauction.errors import InputError
from robauction.problem import fields
from robauction.problem.arrays import Floats, frozen

FORMAT_VERSION = 1
MODELS = ("neutral", "dominant", "averse")
# Weights this close to summing to 1 are kept digit for digit, so saving and opening changes nothing.
SUM_TOLERANCE = 1e-12
# Weights this close are rescaled without comment: the difference is rounding in whatever printed them.
NOTEWORTHY_SUM_ERROR = 1e-5
# Solvers divide every amount by the highest value, and the result must stay finite.
SMALLEST_SCALE = 1 / fields.LARGEST_NUMBER


@dataclass(frozen=True)
class Family:
    """The sliders that shaped a prior. They are a record only: the probabilities are what is solved."""

    kind: str
    parameters: tuple[tuple[str, float], ...]

    def to_dict(self) -> dict[str, Any]:
        return {"kind": self.kind, "parameters": dict(self.parameters)}

    @classmethod
    def from_dict(cls, data: object, where: str = "family") -> Self:
        given = fields.record(data, where, known=("kind", "parameters"), required=("kind", "parameters"))
        if not isinstance(given["parameters"], Mapping):
            raise InputError(f'{where}: parameters must be an object. Write it like {{"mean": 3, "spread": 1}}.')
        settings = ((key, fields.number(value, f"{where}: {key}")) for key, value in given["parameters"].items())
        return cls(fields.text(given["kind"], f"{where}: kind"), tuple(settings))


@dataclass(frozen=True)
class Prior:
    """One plausible distribution of a buyer's value.

    Any non-negative weights will do: `probabilities` holds them rescaled to sum to 1, and `total` their sum as given.
    """

    name: str
    probabilities: Sequence[float]
    family: Family | None = None
    total: float = 1.0

    def __post_init__(self) -> None:
        if not fields.text(self.name, "priors: name").strip():
            raise InputError("priors: a name is empty. Give every prior a name.")
        field = f'probabilities of prior "{self.name}"'
        weights = fields.numbers(self.probabilities, field, "[0.5, 0.3, 0.2]")
        total = math.fsum(weights)
        if total == 0:
            raise InputError(f"{field} are all zero. Give at least one value a positive probability.")
        if abs(total - 1) > SUM_TOLERANCE:
            weights = tuple(weight / total for weight in weights)
        else:
            total = fields.number(self.total, f'total of prior "{self.name}"') or 1.0
        object.__setattr__(self, "probabilities", weights)
        object.__setattr__(self, "total", total)

    @property
    def weights(self) -> tuple[float, ...]:
        """The numbers as they were entered, before rescaling."""
        if self.total == 1:
            return tuple(self.probabilities)
        return tuple(float(f"{probability * self.total:.13g}") for probability in self.probabilities)

    def to_dict(self) -> dict[str, Any]:
        data: dict[str, Any] = {"name": self.name, "probabilities": list(self.probabilities)}
        if self.total != 1:
            data["total"] = self.total
        if self.family:
            data["family"] = self.family.to_dict()
        return data

    @classmethod
    def from_dict(cls, data: object, where: str = "A prior") -> Self:
        required = ("name", "probabilities")
        given = fields.record(data, where, known=(*required, "family", "total"), required=required)
        if given.get("family") is not None:
            given["family"] = Family.from_dict(given["family"], f"{where}: family")
        return cls(**given)


@dataclass(frozen=True, init=False)
class Scenario:
    """What is known about one sale.

    `priors` is a list of `Prior`, a list of `{"name", "probabilities"}`, or a mapping from name to probabilities.
    """

    values: tuple[float, ...]
    priors: tuple[Prior, ...]
    buyers: int
    model: str
    rebates: bool
    seller_value: float
    name: str
    unit: str

    def __init__(
        self,
        values: Sequence[float] | Floats,
        priors: Sequence[Prior | Mapping[str, Any]] | Mapping[str, Any],
        buyers: int = 2,
        model: str = "neutral",
        rebates: bool = False,
        seller_value: float = 0.0,
        name: str = "",
        unit: str = "",
    ) -> None:
        grid = checked_values(values)
        if model not in MODELS:
            raise InputError(f'model: "{model}" is unknown. {fields.suggestion(model, MODELS)}')
        if not isinstance(rebates, bool):
            raise InputError("rebates is neither true nor false. Write true or false, without quotes.")
        if rebates and model != "averse":
            raise InputError('rebates applies only to the averse model. Set rebates to false, or model to "averse".')
        self.__dict__.update(
            values=grid,
            priors=_checked_priors(priors, len(grid)),
            buyers=_checked_buyers(buyers),
            model=model,
            rebates=rebates,
            seller_value=fields.number(seller_value, "seller_value"),
            name=fields.text(name, "name"),
            unit=fields.text(unit, "unit"),
        )

    @cached_property
    def grid(self) -> Floats:
        """The values, shape (m,)."""
        return frozen(self.values)

    @cached_property
    def probabilities(self) -> Floats:
        """One prior a row, shape (k, m)."""
        return frozen([prior.probabilities for prior in self.priors])

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(prior.name for prior in self.priors)

    @property
    def scale(self) -> float:
        """The highest value (1 if that is zero). Solvers divide by it, and tolerances are relative to it."""
        return self.values[-1] or 1.0

    @property
    def notes(self) -> tuple[str, ...]:
        """What was adjusted in the input, for the user to read."""
        return tuple(
            f'The weights of "{prior.name}" sum to {prior.total:.6g}, so they were normalised to sum to 1.'
            for prior in self.priors
            if abs(prior.total - 1) > NOTEWORTHY_SUM_ERROR
        )

    def replace(self, **changes: Any) -> Self:
        """A validated copy with some fields changed. Leaving the averse model turns rebates off."""
        fields.record(changes, "The scenario", known=self.__dataclass_fields__, required=())
        if changes.get("model", "averse") != "averse":
            changes.setdefault("rebates", False)
        return replace(self, **changes)

    def to_dict(self) -> dict[str, Any]:
        return {
            "version": FORMAT_VERSION,
            "name": self.name,
            "unit": self.unit,
            "values": [int(value) if value.is_integer() and value < 1e15 else value for value in self.values],
            "buyers": self.buyers,
            "model": self.model,
            "rebates": self.rebates,
            "seller_value": self.seller_value,
            "priors": [prior.to_dict() for prior in self.priors],
        }

    def to_json(self) -> str:
        """The scenario file, one key or prior a line. Equal scenarios give equal text."""
        data = self.to_dict()
        priors = ",\n".join(f"    {json.dumps(prior, ensure_ascii=False)}" for prior in data.pop("priors"))
        lines = [f'  "{key}": {json.dumps(value, ensure_ascii=False)},\n' for key, value in data.items()]
        return "{\n" + "".join(lines) + f'  "priors": [\n{priors}\n  ]\n}}\n'

    @classmethod
    def from_dict(cls, data: object) -> Self:
        version = data.get("version", FORMAT_VERSION) if isinstance(data, Mapping) else FORMAT_VERSION
        if version != FORMAT_VERSION or isinstance(version, bool):
            raise InputError(
                f"version is {version!r}, but this release reads version {FORMAT_VERSION}. "
                f"Upgrade robauction, or set version to {FORMAT_VERSION}."
            )
        known = ("version", *cls.__dataclass_fields__)
        given = fields.record(data, "The scenario", known, required=("values", "priors"))
        given.pop("version", None)
        return cls(**given)

    @classmethod
    def from_json(cls, content: str | bytes) -> Self:
        """Read a scenario file's text, or its bytes in UTF-8, UTF-16 or UTF-32."""
        if not isinstance(content, str | bytes | bytearray):
            raise InputError("from_json needs a scenario file's text. To open the file, use robauction.load(path).")
        if isinstance(content, str):
            content = content.removeprefix("\ufeff")
        try:
            data = json.loads(content, object_pairs_hook=_without_repeats)
        except json.JSONDecodeError as error:
            raise InputError(
                f"The scenario is not valid JSON: {error.msg.lower()} at line {error.lineno}, column {error.colno}. "
                "Check the commas, straight double quotes and brackets there."
            ) from None
        except UnicodeDecodeError:
            raise InputError("The scenario is not Unicode text. Save the file as UTF-8.") from None
        except InputError:
            raise
        except (RecursionError, ValueError):
            raise InputError("The JSON is nested too deeply or holds an endless number. Save it again.") from None
        return cls.from_dict(data)


def checked_values(given: object) -> tuple[float, ...]:
    values = fields.numbers(given, "values", "[1, 2, 3]")
    for lower, higher in pairwise(values):
        if higher == lower:
            raise InputError(f"values: {lower:.12g} is repeated. List each value once.")
        if higher < lower:
            raise InputError(f"values: {higher:.12g} comes after {lower:.12g}. List them in increasing order.")
    if 0 < values[-1] < SMALLEST_SCALE:
        raise InputError(f"values are all below {SMALLEST_SCALE:g}, too small to compute with. Use a smaller unit.")
    return values


def _checked_priors(given: Any, value_count: int) -> tuple[Prior, ...]:
    if isinstance(given, Mapping):
        single = isinstance(given.get("name"), str)  # one prior, without the list around it
        given = [given] if single else [Prior(name, weights) for name, weights in given.items()]
    listed = fields.entries(given, "priors", '[{"name": "Weak market", "probabilities": [0.5, 0.3, 0.2]}]')
    priors = tuple(
        entry if isinstance(entry, Prior) else Prior.from_dict(entry, f"priors: entry {place}")
        for place, entry in enumerate(listed, 1)
    )
    seen = set()
    for prior in priors:
        if prior.name in seen:
            raise InputError(f'priors: the name "{prior.name}" is repeated. Give each prior its own name.')
        seen.add(prior.name)
        if len(prior.probabilities) != value_count:
            raise InputError(
                f'probabilities of prior "{prior.name}": there are {len(prior.probabilities)}, '
                f"but there are {value_count} values. Give one probability for each value."
            )
    return priors


def _checked_buyers(given: object) -> int:
    try:
        count = fields.number(given, "buyers")
    except InputError:
        count = 0.0
    if count < 1 or not count.is_integer():
        raise InputError(f"buyers is {reprlib.repr(given)}. Enter a whole number, 1 or more, without quotes.")
    return int(count)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Left alone, `json` keeps the last of two equal keys and says nothing."""
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise InputError(f'The key "{key}" appears twice in one object. Remove one of them.')
        data[key] = value
    return data
