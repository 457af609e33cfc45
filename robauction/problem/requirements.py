"""Rules that the seller must keep, whatever they cost."""

from dataclasses import dataclass, replace
from typing import Any, Self

from robauction.errors import InputError
from robauction.problem import fields
from robauction.words.formatting import percent, price
from robauction.words.vocabulary import Vocabulary

KEYS = ("sale_chance", "highest_wins", "budget")


@dataclass(frozen=True)
class Requirements:
    """What every auction that we consider must do. It is false when nothing is required.

    Attributes:
        sale_chance: The least chance of a sale under every prior. With several units, the least share that is sold.
        highest_wins: Whether a lower bid is forbidden to beat a higher one. In a tender, the lowest bid must win.
        budget: The most that a winner can pay, or None for no limit.
    """

    sale_chance: float = 0.0
    highest_wins: bool = False
    budget: float | None = None

    def __post_init__(self) -> None:
        chance = fields.number(self.sale_chance, "requirements: sale_chance")
        if chance > 1:
            raise InputError(
                f"requirements: sale_chance is {chance:g}, but it is a chance. "
                "Enter a number from 0 to 1, such as 0.9 for 90%."
            )
        object.__setattr__(self, "sale_chance", chance)
        object.__setattr__(self, "highest_wins", fields.flag(self.highest_wins, "requirements: highest_wins"))
        if self.budget is not None:
            object.__setattr__(self, "budget", fields.number(self.budget, "requirements: budget"))

    @classmethod
    def of(cls, given: object) -> Self:
        """From the scenario key `requirements`, which may be None."""
        if isinstance(given, cls):
            return given
        if given is None:
            return cls()
        return cls(**fields.without_nulls(fields.record(given, "requirements", KEYS, required=()), required=()))

    @property
    def in_use(self) -> tuple[str, ...]:
        """The keys of the requirements that are set."""
        is_set = (self.sale_chance > 0, self.highest_wins, self.budget is not None)
        return tuple(key for key, used in zip(KEYS, is_set, strict=True) if used)

    def __bool__(self) -> bool:
        return bool(self.in_use)

    def without(self, key: str) -> Self:
        return replace(self, **{key: getattr(type(self), key)})

    def to_dict(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in self.in_use}

    def description(self, key: str, words: Vocabulary) -> str:
        """One requirement as the subject of a sentence, such as "selling at least 90% of the time"."""
        if key == "highest_wins":
            return f"always letting the {words.best} bid win"
        if key == "budget":
            return f"never charging more than {price(self.budget or 0.0, words.unit)}"
        share = percent(self.sale_chance)
        if words.quantity > 1:
            everything = "every contract" if words.buying else "every unit"
            some = f"at least {share} of the {'contracts' if words.buying else 'units'} on average"
            return f"{words.selling} {everything if self.sale_chance == 1 else some}"
        return f"{words.selling} {'every time' if self.sale_chance == 1 else f'at least {share} of the time'}"


NO_REQUIREMENTS = Requirements()
