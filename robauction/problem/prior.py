"""One plausible description of a market: how bidders value the item and, if that is uncertain, how many come."""

import math
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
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
    """The slider settings that shaped a prior. They are kept for the page; solvers use only the probabilities."""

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


@dataclass(frozen=True, repr=False)
class ProbabilitiesByGroup(Mapping[str, tuple[float, ...]]):
    """A mapping from each group's name to its probabilities, which cannot be changed.

    Each group's curve is held as a plain prior named for the group, so it keeps its sliders and its weights as entered.
    """

    curves: tuple["Prior", ...]

    def __getitem__(self, group: str) -> tuple[float, ...]:
        return tuple({curve.name: curve for curve in self.curves}[group].probabilities)

    def __iter__(self) -> Iterator[str]:
        return (curve.name for curve in self.curves)

    def __len__(self) -> int:
        return len(self.curves)

    def __repr__(self) -> str:
        return repr(dict(self))


@dataclass(frozen=True)
class Prior:
    """One plausible distribution of a buyer's value.

    Attributes:
        name: Any text, different for each prior of a scenario.
        probabilities: One for each value. Any non-negative weights will do, and are rescaled to sum to 1. In a
            scenario with groups, a mapping from each group's name to such weights.
        family: The sliders that shaped it, if any did.
        total: The sum of the weights as they were given.
        turnout: How likely it is that 0, 1, … `Scenario.buyers` buyers come, as weights. By default they all come.

    Raises:
        InputError: If the name is empty, or the weights are negative or all zero.

    Examples:
        >>> import robauction
        >>> robauction.Prior("Weak market", [5, 3, 2]).probabilities
        (0.5, 0.3, 0.2)
        >>> robauction.Prior("Usual", {"Incumbent": [1, 3], "Entrants": [1, 1]}).probabilities["Incumbent"]
        (0.25, 0.75)
    """

    name: str
    # A tuple of floats, or `ProbabilitiesByGroup`. A union would make every caller without groups test which it has.
    probabilities: Any
    family: Family | None = None
    total: float = 1.0
    turnout: Sequence[float] | None = None

    def __post_init__(self) -> None:
        if not fields.text(self.name, "priors: name").strip():
            raise InputError("priors: a name is empty. Give every prior a name.")
        if self.family is not None and not isinstance(self.family, Family):
            raise InputError("A prior's third argument is its family. Give a turnout by name, like turnout=[0, 1, 3].")
        whose = f'of prior "{excerpt(self.name)}"'
        if isinstance(self.probabilities, Mapping):
            self._set_curves(whose)
        else:
            self._set_weights(whose)
        if self.turnout is not None:
            turnout = fields.numbers(self.turnout, f"turnout {whose}", "[0, 1, 3]")
            if not any(turnout):
                raise InputError(f"turnout {whose} is all zero. Give some number of buyers a positive weight.")
            object.__setattr__(self, "turnout", turnout)

    def _set_weights(self, whose: str) -> None:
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

    def _set_curves(self, whose: str) -> None:
        # Each curve has its own total and sliders.
        object.__setattr__(self, "total", 1.0)
        object.__setattr__(self, "family", None)
        if isinstance(self.probabilities, ProbabilitiesByGroup):
            return
        if not self.probabilities:
            raise InputError(
                f'probabilities {whose} are empty. Give a list for each group, like {{"Entrants": [1, 3]}}.'
            )
        curves = []
        for group, given in self.probabilities.items():
            if not fields.text(group, f"probabilities {whose}: a group's name").strip():
                raise InputError(f"probabilities {whose}: a group's name is empty. Use the name of a group.")
            curve = given if isinstance(given, Prior) else Prior(group, _checked_curve(given, group, whose))
            curves.append(replace(curve, name=group, turnout=None))
        object.__setattr__(self, "probabilities", ProbabilitiesByGroup(tuple(curves)))

    @property
    def curves(self) -> tuple["Prior", ...]:
        """With groups, each group's distribution as a plain prior that is named for the group. Otherwise empty."""
        return self.probabilities.curves if isinstance(self.probabilities, ProbabilitiesByGroup) else ()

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
        """Make a prior from a `scipy.stats` distribution.

        Values are rounded down to the grid, and costs are rounded up, so a guarantee holds for the distribution itself.
        Probability below the lowest value, or above the highest cost, has to be rounded the other way. There is
        a warning if that is more than 1%.

        Args:
            name: The prior's name.
            distribution: A frozen distribution, continuous or discrete.
            values: The grid, in increasing order.
            side: "sell" if the grid holds values, or "buy" if it holds costs.
            turnout: Weights for the number of bidders who come, as in `Prior`.

        Returns:
            The prior.

        Raises:
            InputError: If the distribution gives no probabilities, or the grid is not increasing.

        Examples:
            >>> import robauction
            >>> from scipy import stats
            >>> robauction.Prior.from_distribution("Flat", stats.uniform(0, 4), [0, 1, 2]).probabilities
            (0.25, 0.25, 0.5)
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
        under_grid = below[0] if grid[0] > 0 else 0.0
        stray = under_grid if selling else 1 - below[-1]
        if stray > MOST_OFF_GRID:
            where = "under the lowest value" if selling else "over the highest cost"
            message = (
                f'{stray:.0%} of "{excerpt(name)}" lies {where}, so the guarantee will be too high. Widen the grid.'
            )
            warnings.warn(message, stacklevel=2)
        weights = np.diff(below[1:] if selling else below[:-1], prepend=0, append=1)
        return cls(name, np.maximum(weights, 0).tolist(), turnout=turnout)

    def for_buyers(self, buyers: int) -> Self:
        """Stretch the turnout to another number of buyers, so that the same share of them comes on average.

        Args:
            buyers: The most buyers who may come.

        Returns:
            The prior with its new turnout. A prior without a turnout is returned unchanged.

        Raises:
            TooLargeError: If there are too many buyers for a turnout.

        Examples:
            >>> import robauction
            >>> robauction.Prior("Thin", [1, 1], turnout=[1, 3]).for_buyers(2).turnout
            (1.0, 0.0, 3.0)
        """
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
        """Give the prior's entry in a scenario file.

        Returns:
            A dictionary that is ready for `json.dumps`.

        Examples:
            >>> import robauction
            >>> robauction.Prior("Even", [0.5, 0.5]).to_dict()
            {'name': 'Even', 'probabilities': [0.5, 0.5]}
        """
        data: dict[str, Any] = {"name": self.name, "probabilities": {} if self.curves else list(self.probabilities)}
        for curve in self.curves:
            for key, value in curve.to_dict().items():
                if key != "name":
                    data.setdefault(key, {})[curve.name] = value
        if self.total != 1:
            data["total"] = self.total
        if self.turnout is not None:
            data["turnout"] = list(self.turnout)
        if self.family:
            data["family"] = self.family.to_dict()
        return data

    @classmethod
    def from_dict(cls, data: object, where: str = "A prior") -> Self:
        """Make a prior from its entry in a scenario file.

        Args:
            data: What `to_dict` gives.
            where: What to call the entry in an error message.

        Returns:
            The prior.

        Raises:
            InputError: If a key is missing, unknown or wrong.

        Examples:
            >>> import robauction
            >>> robauction.Prior.from_dict({"name": "Even", "probabilities": [1, 1]}).probabilities
            (0.5, 0.5)
        """
        required = ("name", "probabilities")
        given = fields.record(data, where, known=(*required, "family", "total", "turnout"), required=required)
        given = fields.without_nulls(given, required)
        if isinstance(given["probabilities"], Mapping):
            return cls._from_groups(given, where)
        if "family" in given:
            given["family"] = Family.from_dict(given["family"], f"{where}: family")
        return cls(**given)

    @classmethod
    def _from_groups(cls, given: dict[str, Any], where: str) -> Self:
        """With groups, "total" and "family" also map a group's name to its own."""
        plain = cls(given["name"], given["probabilities"], turnout=given.get("turnout"))
        extras = {
            key: fields.record(given[key], f"{where}: {key}", known=list(plain.probabilities), required=())
            for key in ("total", "family")
            if key in given
        }
        curves = {}
        for curve in plain.curves:
            own = {key: by_group[curve.name] for key, by_group in extras.items() if curve.name in by_group}
            curves[curve.name] = cls.from_dict(curve.to_dict() | own, where)
        return replace(plain, probabilities=curves)


def curve_of(prior: Prior, group: str) -> Prior:
    """One group's distribution, as a plain prior. A prior without groups is its own curve, whatever the name."""
    return next((curve for curve in prior.curves if curve.name == group), prior)


def with_curve(prior: Prior, group: str, curve: Prior) -> Prior:
    """The prior with another distribution for one group or, without groups, for everyone. Its name and turnout stay."""
    if prior.curves:
        return replace(prior, probabilities={each.name: each for each in prior.curves} | {group: curve})
    return replace(curve, name=prior.name, turnout=prior.turnout)


def with_each_curve(prior: Prior, change: Callable[[Prior], Prior]) -> Prior:
    """Apply a change that is written for a plain prior to the prior itself, or to the curve of each of its groups."""
    if prior.curves:
        return replace(prior, probabilities={curve.name: change(curve) for curve in prior.curves})
    return change(prior)


def _checked_curve(given: object, group: str, whose: str) -> tuple[float, ...]:
    field = f'probabilities {whose} for group "{excerpt(group)}"'
    weights = fields.numbers(given, field, "[0.5, 0.3, 0.2]")
    if not any(weights):
        raise InputError(f"{field} are all zero. Give at least one value a positive probability.")
    return weights
