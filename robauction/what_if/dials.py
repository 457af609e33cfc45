"""The settings that a sweep can vary. A dial turns a number into a scenario, and says what that number means."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from robauction.analysis.compare.redesign import mixture, nearest
from robauction.analysis.stress.findings import RADII
from robauction.priors.editing import with_prior_replaced
from robauction.priors.grouping import with_group_changed
from robauction.problem import combinations
from robauction.problem.continuous import round_amounts
from robauction.problem.scenario import Scenario
from robauction.words.formatting import capital, count, percent, price, quoted, shortened
from robauction.words.vocabulary import Vocabulary, vocabulary

BUYER_COUNTS = (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 50, 75, 100)
SALE_CHANCES = (0.0, 0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1.0)
# A range of amounts is cut into this many round steps, or up to twice as many.
AMOUNT_STEPS = 8
LONGEST_NAME = 24


@dataclass(frozen=True)
class Dial(ABC):
    """One setting of `scenario`. `key` is its name in the library, and `measure` is the kind of number that it is."""

    key: ClassVar[str]
    measure: ClassVar[Literal["count", "amount", "share"]]
    moves_thresholds: ClassVar[bool] = False
    scenario: Scenario

    @property
    @abstractmethod
    def title(self) -> str:
        """What the setting is called on an axis or in a table."""

    @property
    def choice(self) -> str:
        """What the setting is called in a list of settings to vary."""
        return self.title

    @property
    @abstractmethod
    def current(self) -> float | None:
        """The scenario's own setting, if it has one."""

    @abstractmethod
    def at(self, setting: float) -> Scenario:
        """The scenario with that setting."""

    @abstractmethod
    def phrase(self, setting: float) -> str:
        """The setting as the end of a sentence, such as "with 3 buyers"."""

    @abstractmethod
    def _usual(self) -> Sequence[float]:
        """Settings that cover the range of interest."""

    @property
    def settings(self) -> tuple[float, ...]:
        """The settings that are tried unless others are asked for. The scenario's own is among them."""
        return tuple(sorted({*self._usual(), *([] if self.current is None else [self.current])}))

    @property
    def obstacle(self) -> str | None:
        """Why this setting cannot be varied for the scenario, or None if it can."""
        return None

    def written(self, setting: float) -> str:
        return percent(setting) if self.measure == "share" else price(setting, self.unit)

    @property
    def unit(self) -> str:
        return self.scenario.unit if self.measure == "amount" else ""

    @property
    def _words(self) -> Vocabulary:
        return vocabulary(self.scenario)


@dataclass(frozen=True)
class Buyers(Dial):
    """The number of bidders. With groups, it is the number in the group at position `group`."""

    key, measure = "buyers", "count"
    group: int = 0

    @property
    def choice(self) -> str:
        return f"Number of {self._words.bidders}"

    @property
    def title(self) -> str:
        bidders = self._words.bidders
        if self.scenario.groups:
            return f"{capital(bidders)} in {self._group_name}"
        return self.choice if self.scenario.turnouts is None else f"Most {bidders} who may come"

    @property
    def current(self) -> int:
        return self.scenario.group_sizes[self.group]

    def at(self, setting: float) -> Scenario:
        if self.scenario.groups:
            return with_group_changed(self.scenario, self.group, buyers=int(setting))
        return self.scenario.replace(buyers=setting)

    def phrase(self, setting: float) -> str:
        bidders = count(int(setting), self._words.bidder)
        if self.scenario.groups:
            return f"with {bidders} in {self._group_name}"
        return f"with {bidders}" if self.scenario.turnouts is None else f"with up to {bidders}"

    def _usual(self) -> Sequence[float]:
        return [each for each in BUYER_COUNTS if each <= max(10, 2 * self.current)]

    @property
    def _group_name(self) -> str:
        return _named(self.scenario.groups[self.group].name)


class OwnValue(Dial):
    """The seller's value or, in a tender, the outside price."""

    key, measure, moves_thresholds = "seller_value", "amount", True

    @property
    def title(self) -> str:
        return capital(self._words.fallback)

    @property
    def current(self) -> float:
        return self.scenario.own_value

    def at(self, setting: float) -> Scenario:
        return self.scenario.replace(**{"outside_price" if self._words.buying else "seller_value": setting})

    def phrase(self, setting: float) -> str:
        return f"if the {self._words.fallback} is {self.written(setting)}"

    def _usual(self) -> Sequence[float]:
        lowest, highest = self.scenario.values[0], self.scenario.values[-1]
        if self._words.buying:
            # Above the top cost, a ceiling can still rise for a while.
            return _amounts(lowest, 2 * highest - lowest)[:-1] or [highest]
        return _amounts(0.0, highest)[:-1]


class _Requirement(Dial):
    @property
    def current(self) -> float | None:
        limit: float | None = getattr(self.scenario.requirements, self.key)
        return limit

    @property
    def obstacle(self) -> str | None:
        return combinations.obstacle(self.scenario, self.key)

    def at(self, setting: float) -> Scenario:
        return self.scenario.replace(requirements=self.scenario.requirements.to_dict() | {self.key: setting})


class SaleChance(_Requirement):
    key, measure = "sale_chance", "share"

    @property
    def title(self) -> str:
        w = self._words
        return f"Required chance of a {w.sale}" if w.quantity == 1 else f"Required share {w.sold}"

    def phrase(self, setting: float) -> str:
        if not setting:
            return f"if no {self._words.sale} is required"
        return f"if {self.at(setting).requirements.description(self.key, self._words)} is required"

    def _usual(self) -> Sequence[float]:
        return SALE_CHANCES


class Budget(_Requirement):
    key, measure = "budget", "amount"

    @property
    def title(self) -> str:
        return "Most that a winner can pay"

    def phrase(self, setting: float) -> str:
        return f"if a winner can pay at most {self.written(setting)}"

    def _usual(self) -> Sequence[float]:
        return _amounts(self.scenario.values[0], self.scenario.values[-1])


@dataclass(frozen=True)
class MovingPrior(Dial):
    """How far the prior at position `prior` has moved, in a straight line, towards the one at position `towards`."""

    key, measure, moves_thresholds = "prior", "share", True
    prior: int = 0
    towards: int = 1

    @property
    def choice(self) -> str:
        return "How alike two priors are"

    @property
    def title(self) -> str:
        moving, fixed = self._names
        return f"How far {moving} has moved towards {fixed}"

    @property
    def current(self) -> float:
        return 0.0

    @property
    def obstacle(self) -> str | None:
        return None if len(self.scenario.priors) > 1 else "Not available with fewer than two listed priors."

    def at(self, setting: float) -> Scenario:
        if not setting:
            return self.scenario
        alone = np.eye(len(self.scenario.priors))
        weights = (1 - setting) * alone[self.prior] + setting * alone[self.towards]
        moved = mixture(self.scenario, weights, self.scenario.names[self.prior])
        return with_prior_replaced(self.scenario, self.prior, moved)

    def phrase(self, setting: float) -> str:
        moving, fixed = self._names
        if not setting:
            return "with the priors as they are"
        if setting == 1:
            return f"if {moving} is the same as {fixed}"
        return f"if {moving} moves {percent(setting)} of the way to {fixed}"

    def _usual(self) -> Sequence[float]:
        return [tenths / 10 for tenths in range(11)]

    @property
    def _names(self) -> tuple[str, str]:
        return _named(self.scenario.names[self.prior]), _named(self.scenario.names[self.towards])


class Doubt(Dial):
    """The radius. The model, the aim and mixtures give way to it where they must; what the user requires never does."""

    key, measure = "doubt", "share"

    @property
    def choice(self) -> str:
        return "Doubt about the priors"

    @property
    def title(self) -> str:
        return f"Share of {self._words.bidders} who may not fit the priors"

    @property
    def current(self) -> float:
        return self.scenario.radius

    @property
    def obstacle(self) -> str | None:
        yielded = self.scenario.replace(model="dominant", objective="revenue", mixtures=False)
        return combinations.obstacle(yielded, "radius")

    def at(self, setting: float) -> Scenario:
        return nearest(self.scenario, radius=RADII[-1]).replace(radius=setting)

    def phrase(self, setting: float) -> str:
        return f"if {self._words.doubt(setting)}" if setting else "if the priors are exact"

    def _usual(self) -> Sequence[float]:
        return RADII


DIALS: dict[str, type[Dial]] = {dial.key: dial for dial in (Buyers, OwnValue, MovingPrior, SaleChance, Budget, Doubt)}


def _amounts(lowest: float, highest: float) -> list[float]:
    amounts: list[float] = round_amounts(np.unique([lowest, highest]), AMOUNT_STEPS).tolist()
    return amounts


def _named(name: str) -> str:
    return quoted(shortened(name, LONGEST_NAME))
