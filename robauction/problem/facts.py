"""Facts about the bidders: bounds on a share, on the mean or on the spread. Each is linear in the prior."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

import numpy as np

from robauction.errors import InputError
from robauction.problem import fields
from robauction.problem.arrays import Floats
from robauction.words.formatting import listing, percent, price, quoted
from robauction.words.vocabulary import Vocabulary

# Each measure, and the key of the amount that it is taken at.
MEASURES = {"share": "reaching", "mean": None, "spread": "around"}
MOST_FACTS = 20
# Amounts that differ by less than this share of the highest value are the same amount.
SAME_AMOUNT = 1e-12
# A value that is just short of an amount is this share of the highest value away from it.
JUST_SHORT = 1e-9
# Facts that some prior misses by less than this, on a scale of 0 to 1, do not contradict each other.
ROUNDING = 1e-9

_EXAMPLE = '[{"measure": "share", "reaching": 100, "at_least": 0.5}]'


@dataclass(frozen=True)
class Fact:
    """One thing that is known about the bidders' values. Give `at_least`, `at_most` or both.

    Attributes:
        measure: "share" for the share of values at or above `reaching` (in a tender, of costs at or below it), "mean"
            for the average value, or "spread" for the root mean square distance of the values from `around`.
        at_least: The least that the measure may be.
        at_most: The most that the measure may be.
        reaching: The amount that a share is counted from.
        around: The amount that a spread is measured from.

    Raises:
        InputError: If a field is missing, wrong, or does not belong to the measure.

    Examples:
        >>> import robauction
        >>> robauction.Fact("share", at_least=0.5, reaching=100).to_dict()
        {'measure': 'share', 'reaching': 100.0, 'at_least': 0.5}
    """

    measure: str
    at_least: float | None = None
    at_most: float | None = None
    reaching: float | None = None
    around: float | None = None

    def __post_init__(self) -> None:
        measure = self.__dict__["measure"] = fields.choice(self.measure, "measure", MEASURES)
        for key in ("at_least", "at_most", "reaching", "around"):
            if getattr(self, key) is not None:
                self.__dict__[key] = fields.number(getattr(self, key), key)
        for key in ("reaching", "around"):
            if getattr(self, key) is None and key == MEASURES[measure]:
                raise InputError(f'A {measure} needs the amount that it is measured from. Add "{key}".')
            if getattr(self, key) is not None and key != MEASURES[measure]:
                raise InputError(f'"{key}" does not belong to a {measure}. Remove it, or change the measure.')
        bounds = [bound for bound in (self.at_least, self.at_most) if bound is not None]
        if not bounds:
            raise InputError(f'The {measure} has no bound. Add "at_least", "at_most" or both.')
        if measure == "share" and max(bounds) > 1:
            raise InputError(f"A share cannot be {max(bounds):g}. Enter a number from 0 to 1, such as 0.5 for half.")
        if bounds[0] > bounds[-1]:
            raise InputError(
                f"The {measure} cannot be at least {bounds[0]:g} and at most {bounds[1]:g}. Put the smaller one first."
            )

    @classmethod
    def from_dict(cls, data: object, where: str = "The fact") -> Self:
        """Make a fact from an entry of a scenario file.

        Args:
            data: What `to_dict` gives.
            where: What to call the entry in an error.

        Returns:
            The fact.

        Raises:
            InputError: If a key is missing, unknown or wrong.

        Examples:
            >>> import robauction
            >>> robauction.Fact.from_dict({"measure": "mean", "at_least": 90}).at_least
            90.0
        """
        given = fields.record(data, where, cls.__dataclass_fields__, required=("measure",))
        try:
            return cls(**given)
        except InputError as error:
            raise InputError(f"{where}: {error}") from None

    def to_dict(self) -> dict[str, Any]:
        """Give the fact as a scenario file holds it.

        Returns:
            A dictionary of the fields that are in use.

        Examples:
            >>> import robauction
            >>> robauction.Fact("mean", at_least=90).to_dict()
            {'measure': 'mean', 'at_least': 90.0}
        """
        keys = ("measure", "reaching", "around", "at_least", "at_most")
        return {key: getattr(self, key) for key in keys if getattr(self, key) is not None}


def description(fact: Fact, words: Vocabulary) -> str:
    """The fact as a clause: "at least 50% of buyers would pay $100"."""
    low, high = (
        None if bound is None else percent(bound) if fact.measure == "share" else price(bound, words.unit)
        for bound in (fact.at_least, fact.at_most)
    )
    if low is None or high is None:
        bounds = f"at most {high}" if low is None else f"at least {low}"
    else:
        bounds = f"exactly {low}" if low == high else f"between {low} and {high}"
    if fact.reaching is not None:
        verb = "would accept" if words.buying else "would pay"
        return f"{bounds} of {words.bidders} {verb} {price(fact.reaching, words.unit)}"
    if fact.around is not None:
        return f"the spread of {words.values} around {price(fact.around, words.unit)} is {bounds}"
    return f"the average {words.value} is {bounds}"


def checked_facts(given: Any, values: Sequence[float], side: str, unit: str, continuous: bool) -> tuple[Fact, ...]:
    """The facts of a scenario, provided that some prior on its values meets them all."""
    if given is None or (isinstance(given, Sequence) and not isinstance(given, str) and not given):
        return ()
    listed = fields.entries([given] if isinstance(given, Fact | Mapping) else given, "facts", _EXAMPLE, MOST_FACTS)
    facts = tuple(
        entry if isinstance(entry, Fact) else Fact.from_dict(entry, f"facts: entry {place}")
        for place, entry in enumerate(listed, 1)
    )
    if clashing := _clashing(facts, tuple(values), side, continuous):
        raise InputError(_contradiction(clashing, values, Vocabulary(side, unit=unit), continuous))
    return facts


def margins(facts: Sequence[Fact], amounts: Floats, side: str) -> Floats:
    """H, with a row for each bound and a column for each amount: a prior f on `amounts` meets the facts if H f ≥ 0.

    Each row is scaled so that its largest entry is at most 1 in size.
    """
    rows = []
    for fact in facts:
        if fact.reaching is not None:
            beyond = (amounts - fact.reaching) * (1 if side == "sell" else -1)
            measured, power = (beyond >= -SAME_AMOUNT * amounts.max()).astype(float), 1
        else:
            measured, power = (amounts, 1) if fact.around is None else ((amounts - fact.around) ** 2, 2)
        if fact.at_least is not None:
            rows.append(measured - fact.at_least**power)
        if fact.at_most is not None:
            rows.append(fact.at_most**power - measured)
    table = np.reshape(rows, (len(rows), len(amounts)))
    sizes = np.abs(table).max(axis=1, keepdims=True)
    return np.asarray(table / np.where(sizes > 0, sizes, 1))


def possible_amounts(facts: Sequence[Fact], values: Sequence[float], side: str, continuous: bool) -> Floats:
    """The values that a prior may use. For a continuous range, a fine grid with every amount that a fact names."""
    if not continuous:
        return np.array(values)
    low, high = values[0], values[-1]
    just_short = JUST_SHORT * high * (1 if side == "sell" else -1)
    named: list[float] = []
    for fact in facts:
        bounds = [bound for bound in (fact.at_least, fact.at_most) if bound is not None]
        if fact.reaching is not None:
            named += [fact.reaching, fact.reaching - just_short]
        elif fact.around is not None:
            named += [fact.around + way * bound for bound in bounds for way in (-1, 0, 1)]
        else:
            named += bounds
    return np.unique(np.clip(np.append(np.linspace(low, high, 401), named), low, high))


def meeting_prior(table: Floats) -> Floats | None:
    """Probabilities f with `table` f ≥ 0, or None if there are none."""
    from scipy.optimize import nnls

    bounds, amounts = table.shape
    system = np.block([[table, -np.eye(bounds)], [np.ones((1, amounts)), np.zeros((1, bounds))]])
    found, miss = nnls(system, np.eye(bounds + 1)[-1], maxiter=30 * (amounts + bounds))
    return found[:amounts] / math.fsum(found[:amounts]) if miss <= ROUNDING else None


@lru_cache(maxsize=256)
def _clashing(facts: tuple[Fact, ...], values: tuple[float, ...], side: str, continuous: bool) -> tuple[Fact, ...]:
    """Facts that no prior meets together, although it could meet any fewer of them. Empty if all can be met."""
    amounts = possible_amounts(facts, values, side, continuous)
    if meeting_prior(margins(facts, amounts, side)) is not None:
        return ()
    needed = list(dict.fromkeys(facts))
    for fact in list(needed):
        others = [other for other in needed if other != fact]
        if others and meeting_prior(margins(others, amounts, side)) is None:
            needed = others
    return tuple(needed)


def _contradiction(clashing: Sequence[Fact], values: Sequence[float], words: Vocabulary, continuous: bool) -> str:
    named = listing([quoted(description(fact, words)) for fact in clashing], MOST_FACTS)
    span = f"from {price(values[0], words.unit)} to {price(values[-1], words.unit)}"
    where = f"{words.values} run {span}" if continuous else f"every {words.value} is one of those listed, {span}"
    if len(clashing) == 1:
        return f"The fact {named} cannot be true if {where}. Change the fact, or the {words.values}."
    return f"These facts contradict each other: {named}. They cannot all be true if {where}. Loosen one of them."
