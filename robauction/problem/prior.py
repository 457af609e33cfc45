"""One plausible description of a market: how bidders value the item and, if that is uncertain, how many come."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from robauction.errors import InputError, TooLargeError, excerpt
from robauction.problem import fields
from robauction.problem.arrays import Floats

# Weights this close to summing to 1 are kept digit for digit, so saving and opening changes nothing.
SUM_TOLERANCE = 1e-12
MOST_PARAMETERS = 100
MOST_OFF_GRID = 0.01
SIDES = ("sell", "buy")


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
        if len(given["parameters"]) > MOST_PARAMETERS:
            raise TooLargeError(f"{where} has over {MOST_PARAMETERS} parameters. Remove the family.")
        settings = (
            (fields.text(key, f"{where}: a parameter's name"), fields.number(value, f"{where}: {excerpt(key)}"))
            for key, value in given["parameters"].items()
        )
        return cls(fields.text(given["kind"], f"{where}: kind"), tuple(settings))


@dataclass(frozen=True)
class Prior:
    """One plausible distribution of a buyer's value.

    Attributes:
        name: Any text, different for each prior of a scenario.
        probabilities: One for each value. Any non-negative weights will do, and are rescaled to sum to 1.
        family: The sliders that shaped it, if any did.
        total: The sum of the weights as they were given.
        turnout: Weights for 0, 1, … `Scenario.buyers` buyers coming, kept as given. By default all come.
    """

    name: str
    probabilities: Sequence[float]
    family: Family | None = None
    total: float = 1.0
    turnout: Sequence[float] | None = None

    def __post_init__(self) -> None:
        if not fields.text(self.name, "priors: name").strip():
            raise InputError("priors: a name is empty. Give every prior a name.")
        if self.family is not None and not isinstance(self.family, Family):
            raise InputError("A prior's third argument is its family. Give a turnout by name, like turnout=[0, 1, 3].")
        whose = f'of prior "{excerpt(self.name)}"'
        field = f"probabilities {whose}"
        weights = fields.numbers(self.probabilities, field, "[0.5, 0.3, 0.2]")
        total = math.fsum(weights)
        if total == 0:
            raise InputError(f"{field} are all zero. Give at least one value a positive probability.")
        given_total = fields.number(self.total, f"total {whose}")
        if abs(total - 1) > SUM_TOLERANCE:
            weights = tuple(weight / total for weight in weights)
        else:
            total = given_total or 1.0
        object.__setattr__(self, "probabilities", weights)
        object.__setattr__(self, "total", total)
        if self.turnout is not None:
            turnout = fields.numbers(self.turnout, f"turnout {whose}", "[0, 1, 3]")
            if not any(turnout):
                raise InputError(f"turnout {whose} is all zero. Give some number of buyers a positive weight.")
            object.__setattr__(self, "turnout", turnout)

    @classmethod
    def from_distribution(
        cls,
        name: str,
        distribution: Any,
        values: Sequence[float] | Floats,
        *,
        side: str = "sell",
        turnout: Sequence[float] | None = None,
    ) -> Self:
        """A prior from a frozen `scipy.stats` distribution, continuous or discrete, on a grid of values.

        Values are rounded down to the grid, and costs (`side="buy"`) up, so a guarantee holds for the distribution
        itself. What lies under the lowest value, or over the highest cost, can only be rounded the other way. If that
        is over 1% of it, there is a warning.
        """
        grid, selling = np.array(fields.checked_values(values)), fields.choice(side, "side", SIDES) == "sell"
        try:
            below = np.asarray(distribution.cdf(grid), dtype=float)
            if selling and hasattr(distribution, "pmf"):
                below = below - distribution.pmf(grid)
        except (AttributeError, TypeError, ValueError):
            below = np.array(np.nan)
        if below.shape != grid.shape or not np.isfinite(below).all():
            raise InputError(
                f"distribution is {fields.shown(distribution)}, which gives no probabilities. "
                "Pass one distribution with valid parameters, like scipy.stats.lognorm(0.5, scale=100)."
            )
        stray = below[0] * (grid[0] > 0) if selling else 1 - below[-1]
        if stray > MOST_OFF_GRID:
            where = "under the lowest value" if selling else "over the highest cost"
            message = (
                f'{stray:.0%} of "{excerpt(name)}" lies {where}, so the guarantee will be too high. Widen the grid.'
            )
            warnings.warn(message, stacklevel=2)
        weights = np.diff(below[1:] if selling else below[:-1], prepend=0, append=1)
        return cls(name, np.maximum(weights, 0).tolist(), turnout=turnout)

    def for_buyers(self, buyers: int) -> Self:
        """With the turnout stretched to end at `buyers`, so that the same share of them comes on average."""
        if self.turnout is None or len(self.turnout) in (1, buyers + 1):
            return self
        if buyers >= fields.LONGEST_LIST:
            raise TooLargeError(f"buyers: with a turnout there must be under {fields.LONGEST_LIST:,}. Enter fewer.")
        lower, remainder = np.divmod(np.arange(len(self.turnout)) * buyers, len(self.turnout) - 1)
        moved_up = remainder / (len(self.turnout) - 1) * np.array(self.turnout)
        weights = np.bincount(np.append(lower, lower + 1), np.append(self.turnout - moved_up, moved_up))
        return replace(self, turnout=[float(f"{weight:.9g}") for weight in weights[: buyers + 1]])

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
        if self.turnout is not None:
            data["turnout"] = list(self.turnout)
        if self.family:
            data["family"] = self.family.to_dict()
        return data

    @classmethod
    def from_dict(cls, data: object, where: str = "A prior") -> Self:
        required = ("name", "probabilities")
        given = fields.record(data, where, known=(*required, "family", "total", "turnout"), required=required)
        given = fields.without_nulls(given, required)
        if "family" in given:
            given["family"] = Family.from_dict(given["family"], f"{where}: family")
        return cls(**given)
