"""A visitor's table and their choices about it. Both live in their session alone: no shared cache, and no disk."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar, NamedTuple

import streamlit as st

from robauction.sheets.options import ReadOptions
from robauction.sheets.sheet import Sheet, read_sheet

NONE = ""


class Role(NamedTuple):
    """What a column can be used for. `fills` names the arguments that the column is then given as.

    A column that takes a role displaces any other column that fills the same argument, unless the role is `shared`.
    """

    label: str
    fills: tuple[str, ...]
    shared: bool = False


@dataclass
class TableFile:
    """`choices` holds only what the user has set, so a new file starts with nothing from an earlier one.

    Until the file is `confirmed`, its roles are only a suggestion, and no result may be made from it.
    """

    key: ClassVar[str]  # starts the keys of the file's widgets
    name: str
    content: bytes
    choices: dict[str, Any] = field(default_factory=dict)
    confirmed: bool = False
    _sheet: Sheet | None = None
    _suggested: dict[str, str] | None = None

    def roles(self) -> Mapping[str, Role]:
        """The roles that this kind of table offers, by name."""
        raise NotImplementedError

    def suggest(self) -> dict[str, str]:
        """The likely role of each column that seems to have one."""
        raise NotImplementedError

    def assigned(self) -> dict[str, str]:
        """The role of each column that has one, in the order of the file."""
        names = self.sheet().names
        if self._suggested is None:
            self._suggested = self.suggest()
        chosen, roles = self.choices.get("roles", {}), self.roles()
        # Another separator or header row gives other columns, to which the user's roles do not apply.
        given = chosen if "roles" in self.choices and chosen.keys() <= set(names) else self._suggested
        return {name: given[name] for name in names if given.get(name) in roles}

    def assign(self, column: str, role: str) -> None:
        self.choose("roles", self.with_role(self.assigned(), column, role))

    def with_role(self, assigned: Mapping[str, str], column: str, role: str) -> dict[str, str]:
        roles = self.roles()
        taken = set() if role == NONE or roles[role].shared else set(roles[role].fills)
        kept = {name: old for name, old in assigned.items() if name != column and taken.isdisjoint(roles[old].fills)}
        return kept if role == NONE else kept | {column: role}

    def columns(self, argument: str) -> tuple[str, ...]:
        roles = self.roles()
        return tuple(name for name, role in self.assigned().items() if argument in roles[role].fills)

    def column(self, argument: str) -> str | None:
        return next(iter(self.columns(argument)), None)

    def choose(self, name: str, choice: Any) -> None:
        self.choices[name] = choice

    def kept(self, name: str, default: Any, among: Collection[Any] | None = None) -> dict[str, Any]:
        """The arguments for a widget that shows the user's choice, or else `default`, on every visit to the page."""
        return self.bound(name, self.chosen(name, default, among), lambda choice: self.choose(name, choice))

    def bound(self, name: str, shown: Any, on_change: Callable[[Any], None]) -> dict[str, Any]:
        """The arguments for a widget that shows `shown`, and passes any new setting to `on_change`."""
        key = f"{self.key}-{name}"
        if key not in st.session_state or st.session_state[key] != shown:
            st.session_state[key] = shown
        return {"key": key, "on_change": lambda: on_change(st.session_state[key]), "persist_state": "page"}

    def chosen(self, name: str, default: Any, among: Collection[Any] | None = None) -> Any:
        choice = self.choices.get(name, default)
        if among is None:
            return choice
        if isinstance(choice, list):
            return [each for each in choice if each in among]
        return choice if choice in among else default

    @property
    def options(self) -> ReadOptions:
        chosen = {each.name: self.choices.get(each.name, NONE) for each in fields(ReadOptions)}
        return ReadOptions(**{name: choice for name, choice in chosen.items() if choice != NONE})

    def sheet(self) -> Sheet:
        options = self.options
        if self._sheet and self._sheet.options == options:
            return self._sheet
        # These two only say what cells mean, so the file need not be split again.
        if self._sheet and replace(self._sheet.options, decimal=options.decimal, dates=options.dates) == options:
            self._sheet = replace(self._sheet, options=options)
        else:
            with st.spinner("Reading the file…"):
                self._sheet, self._suggested = self.read(options), None
        return self._sheet

    def read(self, options: ReadOptions) -> Sheet:
        return read_sheet(self.content, options)

    def readable_sheet(self) -> Sheet | None:
        """For the parts of the page that are drawn even when the file cannot be read."""
        return self._sheet if self._sheet and self._sheet.options == self.options else None

    @property
    def sheet_names(self) -> tuple[str, ...]:
        return self._sheet.sheet_names if self._sheet else ()
