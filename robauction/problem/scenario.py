"""The problem to solve: frozen, validated, and convertible to and from JSON."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from robauction.errors import CombinationError, InputError, TooLargeError, excerpt
from robauction.problem import fields
from robauction.problem.arrays import Floats, frozen
from robauction.problem.combinations import Conflict, conflicts, features_in_use
from robauction.problem.facts import Fact, checked_facts
from robauction.problem.fields import checked_values
from robauction.problem.groups import Group, checked_groups, weights_by_group
from robauction.problem.prior import SIDES, Family, Prior
from robauction.problem.requirements import NO_REQUIREMENTS, Requirements
from robauction.problem.source import Source
from robauction.words.cards import card
from robauction.words.formatting import capital, count, price
from robauction.words.vocabulary import vocabulary

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["SIDES", "Family", "Prior", "Scenario", "Source", "checked_values"]

FORMAT_VERSION = 1
MODELS = ("neutral", "dominant", "averse")
OBJECTIVES = ("revenue", "regret", "share")
FORMS = ("any", "simple", "reserve")
# These keys are written only when they differ from their defaults, so the files and links of plain sales stay short.
OPTIONAL_KEYS: dict[str, Any] = {
    "quantity": 1,
    "side": "sell",
    "outside_price": None,
    "objective": "revenue",
    "radius": 0.0,
    "mixtures": False,
    "todays_reserve": None,
    "source": None,
    "form": "any",
    "continuous": False,
    "requirements": NO_REQUIREMENTS,
    "facts": (),
    "groups": (),
}
LONGEST_UNIT = 200
# These are ten times what any solver accepts. They are checked before the priors are built, to save memory.
MOST_PRIORS, MOST_PROBABILITIES = 10_000, 1_000_000
LONGEST_FILE = 50_000_000  # characters or bytes
# Larger whole numbers are not held exactly in floating point.
MOST_UNITS = 10**15
# Weights whose sum is this close to 1 are rescaled without a note, because the difference is only rounding.
NOTEWORTHY_SUM_ERROR = 1e-5


@dataclass(frozen=True, init=False)
class Scenario:
    """What is known about one sale or tender. A scenario cannot be changed, but `replace` gives a changed copy.

    Args:
        values: What a buyer may value the item at, in increasing order. When buying, what it may cost a supplier.
        priors: A list of `Prior`, a list of `{"name", "probabilities"}`, or a mapping from name to probabilities.
            With facts, it may be left out.
        buyers: How many bidders there are: by default 2, or the sum of the groups. With a turnout, the most that may
            come.
        model: When truth-telling must be best: "neutral" (on average), "dominant" (always) or "averse".
        rebates: Whether the seller may pay averse buyers.
        seller_value: What an unsold unit is worth to the seller.
        name: A title.
        unit: The currency sign or code.
        quantity: How many identical units there are. Each bidder can win at most one.
        side: "sell", or "buy" for a tender, where the lowest bid wins and "revenue" is the saving.
        outside_price: When buying, what a unit costs elsewhere.
        objective: What to make best under the worst prior: the "revenue", the "regret" (the shortfall from the ideal
            revenue for that prior), or the "share" of that ideal revenue.
        radius: The share of each prior's probability that may move anywhere on the grid.
        mixtures: Whether the guarantee covers every mixture of the priors.
        todays_reserve: The reserve, or ceiling, that is in use today. Comparisons use it; solving does not.
        source: The history of bids that the priors came from.
        form: Which auctions to choose from: "any" (the exact optimum), "simple" (a second-price auction with a reserve
            and at most one band of bids that count as equal) or "reserve" (the same without a band). With groups,
            "simple" gives each group its own reserve.
        continuous: Whether values fall anywhere between the listed ones. Each probability is then spread evenly from
            its value up to the next, or in a tender from its cost down to the next.
        requirements: Rules that the auction must keep: any of `{"sale_chance": 0.9, "highest_wins": True,
            "budget": 500}`.
        facts: What is known about the values, such as `{"measure": "share", "reaching": 100, "at_least": 0.5}`. The
            guarantee covers every prior that meets all the facts, and any listed priors.
        groups: Two or three of `{"name": "Incumbent", "buyers": 1}`. Each prior's probabilities then map a group's
            name to its weights.

    Raises:
        InputError: If a field is wrong.
        CombinationError: If two settings cannot go together. Its `nearest` is a similar scenario that works.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
        >>> scenario
        <Scenario: 3 values from 1 to 3, 2 priors, 2 buyers, neutral>
    """

    values: tuple[float, ...]
    priors: tuple[Prior, ...]
    buyers: int
    model: str
    rebates: bool
    seller_value: float
    name: str
    unit: str
    quantity: int
    side: str
    outside_price: float | None
    objective: str
    radius: float
    mixtures: bool
    todays_reserve: float | None
    source: Source | None
    form: str
    continuous: bool
    requirements: Requirements
    facts: tuple[Fact, ...]
    groups: tuple[Group, ...]

    def __init__(
        self,
        values: Sequence[float] | Floats,
        priors: Sequence[Prior | Mapping[str, Any]] | Mapping[str, Any] = (),
        buyers: int | None = None,
        model: str = "neutral",
        rebates: bool = False,
        seller_value: float = 0.0,
        name: str = "",
        unit: str = "",
        *,
        quantity: int = 1,
        side: str = "sell",
        outside_price: float | None = None,
        objective: str = "revenue",
        radius: float = 0.0,
        mixtures: bool = False,
        todays_reserve: float | None = None,
        source: Source | Mapping[str, Any] | None = None,
        form: str = "any",
        continuous: bool = False,
        requirements: Requirements | Mapping[str, Any] | None = None,
        facts: Sequence[Fact | Mapping[str, Any]] | None = None,
        groups: Sequence[Group | Mapping[str, Any]] | None = None,
    ) -> None:
        grid = checked_values(values)
        model = fields.choice(model, "model", MODELS)
        if fields.flag(rebates, "rebates") and model != "averse":
            raise InputError('rebates applies only to the averse model. Set rebates to false, or model to "averse".')
        side, unit = fields.choice(side, "side", SIDES), fields.text(unit, "unit", LONGEST_UNIT)
        continuous = fields.flag(continuous, "continuous")
        known_facts, known_groups = checked_facts(facts, grid, side, unit, continuous), checked_groups(groups)
        buyers = _checked_buyers(buyers, known_groups)
        only_facts = bool(known_facts) and isinstance(priors, Sequence | Mapping) and not priors
        self.__dict__.update(
            values=grid,
            priors=() if only_facts else _checked_priors(priors, len(grid), buyers, known_groups),
            buyers=buyers,
            model=model,
            rebates=bool(rebates),
            seller_value=fields.number(seller_value, "seller_value"),
            name=fields.text(name, "name"),
            unit=unit,
            quantity=_checked_quantity(quantity),
            side=side,
            outside_price=None if outside_price is None else fields.number(outside_price, "outside_price"),
            objective=fields.choice(objective, "objective", OBJECTIVES),
            radius=_checked_radius(radius),
            mixtures=fields.flag(mixtures, "mixtures"),
            todays_reserve=None if todays_reserve is None else fields.number(todays_reserve, "todays_reserve"),
            source=source if source is None or isinstance(source, Source) else Source.from_dict(source),
            form=fields.choice(form, "form", FORMS),
            continuous=continuous,
            requirements=Requirements.of(requirements),
            facts=known_facts,
            groups=known_groups,
        )
        if found := conflicts(self._settings()):
            raise self._refusal(found)

    def _settings(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in self.__dataclass_fields__}

    def _refusal(self, found: list[Conflict]) -> CombinationError:
        changes = {key: value for each in found for key, value in each.changes.items()}
        nearest = type(self)(**self._settings() | changes)
        offer = capital(", and ".join(each.offer for each in found))
        return CombinationError(" ".join(each.message for each in found), nearest, offer)

    @cached_property
    def grid(self) -> Floats:
        """The values, shape (m,)."""
        return frozen(self.values)

    @cached_property
    def probabilities(self) -> Floats:
        """The probabilities, with a row for each prior. Shape (k, m). With groups, use `group_probabilities`."""
        if self.groups:
            raise InputError(
                "This needs bidders who are all alike, and the scenario has groups. Remove the groups, or use "
                "group_probabilities."
            )
        return self.group_probabilities[:, 0]

    @cached_property
    def group_probabilities(self) -> Floats:
        """The probabilities for each prior and group, shape (k, g, m). Bidders who are all alike are one group."""
        rows = [weights_by_group(prior, self.groups, len(self.values)) for prior in self.priors]
        return frozen(np.reshape(rows, (len(rows), len(self.group_sizes), len(self.values))))

    @property
    def group_sizes(self) -> tuple[int, ...]:
        """How many bidders each group has. Bidders who are all alike are one group."""
        return tuple(group.buyers for group in self.groups) or (self.buyers,)

    @cached_property
    def turnouts(self) -> Floats | None:
        """The chance that 0, 1, … n buyers come under each prior, shape (k, n + 1). None if no prior has a turnout."""
        if all(prior.turnout is None for prior in self.priors):
            return None
        weights = np.array([prior.turnout or np.arange(self.buyers + 1) == self.buyers for prior in self.priors], float)
        return frozen(weights / weights.sum(axis=1, keepdims=True))

    def turnout_of(self, index: int) -> Floats | None:
        """Give one prior's turnout.

        Args:
            index: The position of the prior in `priors`.

        Returns:
            The chance that 0, 1, … n buyers come, or None if no prior has a turnout.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
            >>> scenario.turnout_of(0) is None
            True
        """
        return None if self.turnouts is None else self.turnouts[index]

    @property
    def sign(self) -> int:
        """1 for a sale and −1 for a tender.

        Revenue is sign · (payment − own_value · allocation), and a bidder gains sign · (value · allocation − payment).
        """
        return 1 if self.side == "sell" else -1

    @property
    def own_value(self) -> float:
        """What revenue is counted from: the seller's value, or the outside price."""
        return self.seller_value if self.outside_price is None else self.outside_price

    @property
    def is_wider(self) -> bool:
        """Whether this goes beyond the paper, which sells one item to a fixed number of buyers under listed priors."""
        return bool(features_in_use(self._settings()))

    @property
    def names(self) -> tuple[str, ...]:
        """The priors' names, in order."""
        return tuple(prior.name for prior in self.priors)

    @property
    def scale(self) -> float:
        """The highest value or the outside price (1 if zero). Solvers divide by it; tolerances are relative to it."""
        return max(self.values[-1], self.outside_price or 0.0) or 1.0

    @property
    def notes(self) -> tuple[str, ...]:
        """Sentences for the user about anything in the input that was adjusted."""
        return tuple(
            f'The weights of "{prior.name}" sum to {prior.total:.6g}, so they were normalised to sum to 1.'
            for prior in self.priors
            if abs(prior.total - 1) > NOTEWORTHY_SUM_ERROR
        )

    def replace(self, **changes: Any) -> Self:
        """Make a validated copy with some fields changed.

        Some fields follow others. Leaving the averse model turns rebates off. Changing `side` resets the seller's
        value, the outside price and today's reserve. Changing `buyers` stretches each turnout, so that the same share
        of the buyers comes on average. Changing `groups` sets `buyers` to their sum.

        Args:
            **changes: New values for any of the arguments of `Scenario`.

        Returns:
            The changed copy.

        Raises:
            InputError: If a field is unknown or wrong, or two settings cannot go together.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
            >>> scenario.replace(buyers=5).buyers
            5
        """
        fields.record(changes, "The scenario", known=self.__dataclass_fields__, required=())
        if fields.choice(changes.get("model", "averse"), "model", MODELS) != "averse":
            changes.setdefault("rebates", False)
        if fields.choice(changes.get("side", self.side), "side", SIDES) != self.side:
            changes = {"seller_value": 0.0, "outside_price": None, "todays_reserve": None} | changes
        if checked_groups(changes.get("groups")):
            changes.setdefault("buyers", None)
        elif "buyers" in changes and "priors" not in changes:
            buyers = fields.whole_number(changes["buyers"], "buyers")
            changes["priors"] = [prior.for_buyers(buyers) for prior in self.priors]
        changed = type(self).__new__(type(self))
        try:
            changed.__init__(**self._settings() | changes)  # type: ignore[misc]
        except CombinationError:
            # The nearest scenario should keep what was just asked for, and give up an older setting.
            asked = set(features_in_use(changed._settings())) - set(features_in_use(self._settings()))
            raise changed._refusal(conflicts(changed._settings(), asked)) from None
        return changed

    def to_frame(self) -> "pd.DataFrame":
        """Give the priors as a table.

        Returns:
            A DataFrame of probabilities, with a row for each value and a column for each prior. With groups, there
            is a column for each prior and group.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
            >>> scenario.to_frame()["Weak"].tolist()
            [0.5, 0.3, 0.2]
        """
        import pandas as pd

        index = pd.Index(self.values, name=vocabulary(self).value)
        if not self.groups:
            return pd.DataFrame(self.probabilities.T.copy(), index, list(self.names))
        columns = pd.MultiIndex.from_product([self.names, [g.name for g in self.groups]], names=["prior", "group"])
        return pd.DataFrame(self.group_probabilities.reshape(len(columns), -1).T.copy(), index, columns)

    def __repr__(self) -> str:
        """A summary: `to_json` has everything."""
        name = f" {excerpt(self.name)!r}" if self.name else ""
        defaults = {"rebates": False, "seller_value": 0.0, **OPTIONAL_KEYS}
        parts = [
            f"{count(len(self.values), 'value')} from {self.values[0]:.7g} to {self.values[-1]:.7g}",
            count(len(self.priors), "prior"),
            ("" if self.turnouts is None else "up to ") + count(self.buyers, "buyer"),
            self.model,
            *(f"{key}={value!r}" for key, value in self._in_use(defaults).items() if key != "source"),
        ]
        return f"<Scenario{name}: {', '.join(parts)}>"

    def _in_use(self, defaults: Mapping[str, Any]) -> dict[str, Any]:
        """The keys that differ from their defaults, as a scenario file has them."""
        return {key: _plain(getattr(self, key)) for key, default in defaults.items() if getattr(self, key) != default}

    def _repr_html_(self) -> str:
        words = vocabulary(self)
        bidders = ("" if self.turnouts is None else "up to ") + count(self.buyers, words.bidder)
        sentences = [f"{count(self.quantity, 'unit')}, {bidders} and {count(len(self.priors), 'prior')}."]
        if self.own_value:
            sentences.append(f"The {words.fallback} is {price(self.own_value, self.unit)}.")
        sentences.append(f"The model is {self.model}, and the auction is judged by its {words.guarantee}.")
        if self.radius:
            sentences.append(f"{words.doubt(self.radius)}.")
        if self.mixtures:
            sentences.append("Every mixture of the priors is covered.")
        if self.facts:
            sentences.append(f"Every prior that meets the {count(len(self.facts), 'stated fact')} is covered.")
        if self.continuous:
            sentences.append(f"{capital(words.values)} fall anywhere between the listed ones.")
        sentences += [
            f"{capital(self.requirements.description(key, words))} is required." for key in self.requirements.in_use
        ]
        return card(self.name or "Scenario", sentences, self.to_frame().round(4))

    def to_dict(self) -> dict[str, Any]:
        """Give the content of the scenario file.

        Returns:
            A dictionary that is ready for `json.dumps`. Most optional keys appear only when they are in use.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
            >>> scenario.to_dict()["values"]
            [1, 2, 3]
        """
        return {
            "version": FORMAT_VERSION,
            "name": self.name,
            "unit": self.unit,
            "values": [int(value) if value.is_integer() and value < 1e15 else value for value in self.values],
            "buyers": self.buyers,
            "model": self.model,
            "rebates": self.rebates,
            "seller_value": self.seller_value,
            **self._in_use(OPTIONAL_KEYS),
            "priors": [prior.to_dict() for prior in self.priors],
        }

    def to_json(self) -> str:
        """Give the text of the scenario file.

        Returns:
            JSON with a line for each key and each prior. Equal scenarios give equal text.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]})
            >>> robauction.Scenario.from_json(scenario.to_json()) == scenario
            True
        """
        data = self.to_dict()
        priors = ",\n".join(f"    {json.dumps(prior, ensure_ascii=False)}" for prior in data.pop("priors"))
        lines = [f'  "{key}": {json.dumps(value, ensure_ascii=False)},\n' for key, value in data.items()]
        return "{\n" + "".join(lines) + (f'  "priors": [\n{priors}\n  ]' if priors else '  "priors": []') + "\n}\n"

    @classmethod
    def from_dict(cls, data: object) -> Self:
        """Make a scenario from a parsed scenario file.

        Args:
            data: What `to_dict` gives. Only "values" is required, with "priors" or "facts".

        Returns:
            The scenario.

        Raises:
            InputError: If a key is missing, unknown or wrong, or the file is from a newer release.

        Examples:
            >>> import robauction
            >>> robauction.Scenario.from_dict({"values": [1, 2], "priors": {"Even": [1, 1]}}).names
            ('Even',)
        """
        version = data.get("version") if isinstance(data, Mapping) else None
        if version is not None and excerpt(version).strip() not in (f"{FORMAT_VERSION}", f"{FORMAT_VERSION}.0"):
            raise InputError(
                f"version is {fields.shown(version)}, but this release reads version {FORMAT_VERSION}. "
                f"Upgrade robauction, or set version to {FORMAT_VERSION}."
            )
        known = ("version", *cls.__dataclass_fields__)
        has_facts = isinstance(data, Mapping) and data.get("facts") is not None
        required = ("values",) if has_facts else ("values", "priors")
        given = fields.record(data, "The scenario", known, required)
        given.pop("version", None)
        return cls(**fields.without_nulls(given, required))

    @classmethod
    def from_json(cls, content: str | bytes) -> Self:
        """Make a scenario from the text of a scenario file.

        Args:
            content: The text, or its bytes in UTF-8, UTF-16 or UTF-32.

        Returns:
            The scenario.

        Raises:
            InputError: If the content is not valid JSON, or does not describe a scenario.

        Examples:
            >>> import robauction
            >>> robauction.Scenario.from_json('{"values": [1, 2], "priors": {"Even": [1, 1]}}').values
            (1.0, 2.0)
        """
        if not isinstance(content, str | bytes | bytearray):
            raise InputError("from_json needs a scenario file's text. To open the file, use robauction.load(path).")
        if len(content) > LONGEST_FILE:
            raise TooLargeError(f"The scenario is over {LONGEST_FILE // 10**6} MB. Use fewer values or priors.")
        if isinstance(content, str):
            content = content.removeprefix("\ufeff")
        try:
            data = json.loads(content, object_pairs_hook=fields.without_repeats)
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
            raise InputError(
                "The JSON is nested too deeply, or holds a number with too many digits. Save it again."
            ) from None
        return cls.from_dict(data)


def _plain(setting: Any) -> Any:
    """A setting in the types of JSON."""
    if isinstance(setting, tuple):
        return [_plain(entry) for entry in setting]
    return setting.to_dict() if hasattr(setting, "to_dict") else setting


def _checked_buyers(given: object, groups: tuple[Group, ...]) -> int:
    in_groups = sum(group.buyers for group in groups)
    if given is None:
        return in_groups or 2
    buyers = fields.whole_number(given, "buyers")
    if groups and buyers != in_groups:
        raise InputError(
            f"buyers is {buyers:,}, but the groups have {in_groups:,} in all. "
            "Change the size of a group, and leave buyers out."
        )
    return buyers


def _checked_quantity(given: object) -> int:
    quantity = fields.whole_number(given, "quantity")
    if quantity > MOST_UNITS:
        raise TooLargeError(
            "quantity is too large. Each bidder can win only one unit, so enter at most the number of bidders."
        )
    return quantity


def _checked_priors(given: Any, value_count: int, buyers: int, groups: tuple[Group, ...]) -> tuple[Prior, ...]:
    if isinstance(given, Mapping):
        single = isinstance(given.get("name"), str)  # one prior, without the list around it
        given = [given] if single else ({"name": name, "probabilities": weights} for name, weights in given.items())
    example = '[{"name": "Weak market", "probabilities": [0.5, 0.3, 0.2]}]'
    listed = fields.entries(given, "priors", example, MOST_PRIORS)
    if len(listed) * value_count > MOST_PROBABILITIES:
        raise TooLargeError(f"{value_count:,} values with {len(listed):,} priors are too many. Use fewer of either.")
    priors: dict[str, Prior] = {}
    for place, entry in enumerate(listed, 1):
        prior = entry if isinstance(entry, Prior) else Prior.from_dict(entry, f"priors: entry {place}")
        name = excerpt(prior.name)
        if prior.name in priors:
            raise InputError(f'priors: the name "{name}" is repeated. Give each prior its own name.')
        weights_by_group(prior, groups, value_count)  # refuses weights that do not fit the groups or the values
        if prior.turnout is not None and len(prior.turnout) != buyers + 1:
            raise InputError(
                f'turnout of prior "{name}": there are {len(prior.turnout)} weights, but buyers is {buyers:,.15g}. '
                f"Give one weight for each number of buyers from 0 to {buyers:,.15g}."
            )
        if prior.turnout is not None and len(listed) * buyers > MOST_PROBABILITIES:
            raise TooLargeError(f"A turnout of up to {buyers:,} for {len(listed):,} priors is too large. Use fewer.")
        priors[prior.name] = prior
    return tuple(priors.values())


def _checked_radius(given: object) -> float:
    radius = fields.number(given, "radius")
    if radius > 1:
        raise InputError(f"radius is {radius:g}, but it is a share. Enter a number from 0 to 1, such as 0.1 for 10%.")
    return radius
