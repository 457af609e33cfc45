"""The visitor's main file: usually past bids, but perhaps a prior table or a scenario."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import streamlit as st

from robauction.errors import InputError
from robauction.files.prior_tables import looks_like_prior_table
from robauction.history.bids.auctions import FIRST_PRICE
from robauction.history.bids.selection import NO_COLUMN, Selection
from robauction.history.bids.tender_detection import MAY_BE_A_TENDER, SIDE_CHOICES
from robauction.history.estimation.priors import SAMPLING, Priors, Settings
from robauction.history.guessing import guess_selection, seems_first_price
from robauction.history.reading import History
from robauction.priors.grid import parse_grid
from robauction.sheets.dates import holds_dates
from robauction.sheets.file_kinds import is_scenario_file
from robauction.sheets.options import AmbiguityError
from robauction.ui.data.example import EXAMPLE_NAME, example_history
from robauction.ui.tables.table_file import NONE, Role, TableFile
from robauction.words.vocabulary import Vocabulary

HISTORY, TABLE, SCENARIO = "Bid history", "Prior table", "Scenario file"
MOST_FILTERS = 4
# Where the session keeps a rule file to replay on the past auctions.
RULE_FILE_KEY = "data-tried-rule-file"
# Values typed for one column would be on the wrong scale for another.
_RESCALING = ("roles", "item", "currency", "side")
# Undo on Design can go back to a scenario from an earlier reading.
MOST_REMEMBERED = 4
# An address from an earlier release names the columns under these keys, each of which is now a role.
COLUMN_KEYS = ("value", "more_values", "auction", "more_auctions", "bidder", "by", "each", "date", "relative_to")


@dataclass
class Upload(TableFile):
    """`opened` maps a fingerprint to the history and settings from which a scenario was made."""

    key = "data"
    invented: bool = False
    opened: dict[str, tuple[History, Settings]] = field(default_factory=dict)
    suggested_kind: str = NONE
    _selection: Selection | None = None
    _history: History | None = None
    _item: tuple[History, str, History] | None = None
    _priors: Priors | None = None

    @property
    def words(self) -> Vocabulary:
        return Vocabulary(side="buy" if self.choices.get("side") == "buy" else "sell")

    def roles(self) -> dict[str, Role]:
        return {
            "value": Role("Amount", ("value",)),
            "more_values": Role("More amounts", ("value",), shared=True),
            "auction": Role("Auction", ("auction",)),
            "more_auctions": Role("Part of auction", ("auction",), shared=True),
            "bidder": Role("Bidder", ("bidder",)),
            "today": Role(f"Today's {self.words.reserve}", ("today",)),
            "relative_to": Role("Appraisal", ("relative_to",)),
            "both": Role(f"Appraisal, {self.words.reserve}", ("relative_to", "today")),
            "each": Role("Kind of lot", ("each",)),
            "by": Role("Market segment", ("by",)),
            "date": Role("Date", ("date",)),
            "line": Role("Line item", ("line",)),
            "winner": Role("Winner", ("winner",)),
            "paid": Role("Price paid", ("paid",)),
        }

    def suggest(self) -> dict[str, str]:
        guess = guess_selection(self.sheet())
        self.suggested_kind = guess.kind or NONE
        found = {name: "more_values" if place else "value" for place, name in enumerate(guess.value)}
        found |= {name: "more_auctions" if place else "auction" for place, name in enumerate(guess.auction)}
        for role in ("bidder", "today", "relative_to", "each", "by", "date"):
            if name := getattr(guess, role):
                found[name] = "both" if guess.today == guess.relative_to == name else role
        for role in filter(self.choices.__contains__, COLUMN_KEYS):
            found = {name: old for name, old in found.items() if old != role}
            for name in filter(None, np.atleast_1d(self.choices[role]).tolist()):
                found = self.with_role(found, name, role)
        return found

    def assign(self, column: str, role: str) -> None:
        super().assign(column, role)
        if role in ("today", "both"):
            self.choices.pop("today", None)
        if role == "value":  # the entries were those of another column
            self.choices.pop("entries", None)

    def choose(self, name: str, choice: Any) -> None:
        super().choose(name, choice)
        if name in _RESCALING:
            self.choices.pop("grid", None)
        if name in COLUMN_KEYS:
            self._suggested = None

    def file_kind(self) -> str:
        if "file" in self.choices:
            return str(self.choices["file"])
        if is_scenario_file(self.content, self.name):
            return SCENARIO
        try:
            return TABLE if looks_like_prior_table(self.sheet()) else HISTORY
        except InputError:  # the page meets this error again, and shows it, when it reads the history
            return HISTORY

    def filters(self) -> list[tuple[str, list[str]]]:
        """A column and its entries for each row of filters, in use or not."""
        sheet = self.sheet()
        names = [self.chosen(f"filter-{place}", NONE, sheet.names) for place in range(self.choices.get("filters", 1))]
        return [
            (name, self.chosen(f"entries-{place}-{name}", [], sheet.column(name).labels.names) if name else [])
            for place, name in enumerate(names)
        ]

    def selection(self) -> Selection:
        said, buying, by = self.choices.get, self.words.buying, self.column("by")
        by_date = by is not None and holds_dates(self.sheet().column(by))
        unless_ignored = NO_COLUMN if said("ignore_record") else None
        entries: dict[str, bool] = said("entries", {})
        return Selection(
            value=self.columns("value"),
            auction=self.columns("auction"),
            bidder=self.column("bidder"),
            today=said("today", NONE).strip() or self.column("today"),
            by=by,
            period=said("period", "year") if by_date else None,
            each=self.column("each"),
            date=self.column("date") or (by if by_date else None),
            relative_to=self.column("relative_to"),
            line=self.column("line"),
            winner=unless_ignored or self.column("winner") or said("winner") or None,
            paid=unless_ignored or self.column("paid") or said("paid") or None,
            where=tuple((name, tuple(wanted)) for name, wanted in self.filters() if wanted),
            kind=said("kind", self.suggested_kind) or None,
            side=said("side"),
            currency=said("currency", NONE).strip() or None,
            empty="missing" if entries else said("empty") or None,
            unsold=tuple(entry for entry, is_unsold in entries.items() if is_unsold),
            buyers=said("buyers"),
            seller_value=0.0 if buying else said("seller_value") or 0.0,
            seller_value_stated=not buying and said("seller_value") is not None,
            repeats=said("repeats") or None,
            keep_wild=bool(said("keep_wild")),
            outside_price=said("outside_price") if buying else None,
        )

    def reading(self) -> History:
        """The file as read with the present choices, confirmed or not. Raises `AmbiguityError` for a question."""
        sheet, selection = self.sheet(), self.selection()
        if self._history is None or self._history.sheet is not sheet or self._selection != selection:
            history = History.of(sheet, selection, self.name)
            if "kind" not in self.choices and seems_first_price(history.bids):
                history = History.of(sheet, replace(selection, kind=FIRST_PRICE), self.name)
            self._history, self._selection = history, selection
        if MAY_BE_A_TENDER in self._history.warnings:
            raise AmbiguityError("Is this a tender? The headings suggest that you are buying.", "side", SIDE_CHOICES)
        return self._history

    def history(self) -> History:
        """The only way from the file to a result, on any page."""
        if not self.confirmed:
            raise InputError("The file's columns have not been confirmed. Confirm them on Your data.")
        return self.reading()

    def item(self) -> str:
        """The segment of `each` that priors are made for: the commonest, unless another is chosen."""
        each = self.history().auctions.each
        return self.chosen("item", each.names[np.bincount(each.codes).argmax()], each.names) if each else NONE

    def one_item(self) -> History:
        history, item = self.history(), self.item()
        if item and (self._item is None or self._item[:2] != (history, item)):
            self._item = history, item, history.only(item)
        return self._item[2] if item and self._item else history

    def priors(self) -> Priors:
        history, typed = self.one_item(), self.choices.get("grid", "").strip()
        settings = Settings(
            values=parse_grid(typed, "Values") if typed else None,
            radius=SAMPLING if self.choices.get("radius") else 0.0,
        )
        if self._priors is None or self._priors.bids is not history.bids or self._priors.settings != settings:
            self._priors = history.priors(settings)
        return self._priors

    def remember(self, history: History, settings: Settings) -> None:
        self.opened.pop(history.fingerprint, None)
        self.opened = dict([*self.opened.items(), (history.fingerprint, (history, settings))][-MOST_REMEMBERED:])


def own_upload() -> Upload | None:
    """The visitor's own file, and never the invented example."""
    upload: Upload | None = st.session_state.get("upload")
    return upload if upload and not upload.invented else None


def current_upload() -> Upload:
    if "upload" not in st.session_state:
        st.session_state.upload = Upload(EXAMPLE_NAME, example_history(), confirmed=True, invented=True)
    upload: Upload = st.session_state.upload
    return upload
