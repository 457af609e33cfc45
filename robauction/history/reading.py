"""Past auctions from a file or a DataFrame. The library, the command and the page all use this module."""

import hashlib
import os
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from robauction.errors import InputError, excerpt
from robauction.history import messages, read_back
from robauction.history.bids import headings
from robauction.history.bids.auctions import FIRST_PRICE, Auctions
from robauction.history.bids.extraction import Bids, select_bids
from robauction.history.bids.selection import NO_COLUMN, Filters, Selection, filters, unsold_entries
from robauction.history.estimation.first_price import Recovered, recover_values
from robauction.history.estimation.priors import Priors, Settings, make_priors
from robauction.history.remedies import for_report
from robauction.problem import fields
from robauction.problem.fields import one_or_several
from robauction.problem.scenario import Scenario, Source
from robauction.sheets.cells import as_text
from robauction.sheets.columns import Column
from robauction.sheets.excluded_rows import USED
from robauction.sheets.numbers import is_number
from robauction.sheets.options import ReadOptions, Wanted
from robauction.sheets.paths import title_of
from robauction.sheets.sheet import Sheet, frame_sheet, open_sheet
from robauction.words.cards import card
from robauction.words.formatting import listing, quoted

if TYPE_CHECKING:
    import pandas as pd

LONGEST_NAME, LONGEST_WARNING, LONGEST_CURRENCY = 200, 1000, 200


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """Past auctions, as read by `read_history`. Pass a history to `advise` or `replay`, or call its `scenario`."""

    sheet: Sheet
    bids: Bids
    name: str = ""

    @classmethod
    def of(cls, sheet: Sheet, selection: Selection, name: str = "") -> Self:
        return cls(sheet, select_bids(sheet, selection), name)

    @property
    def selection(self) -> Selection:
        return self.bids.selection

    @property
    def auctions(self) -> Auctions:
        return self.bids.auctions

    @property
    def knows_auctions(self) -> bool:
        """Whether the file says which auction each row belongs to. If not, `auctions` has one for each row."""
        return self.bids.grouped or self.selection.closing_prices

    @property
    def unit(self) -> str:
        """The currency, or what the amounts are multiples of."""
        return self.bids.unit

    @property
    def notes(self) -> tuple[str, ...]:
        """What was checked or assumed in reading the rows."""
        return (*read_back.agreement(self.bids), *self.bids.notes, *read_back.unpriced_rows(self.sheet, self.bids))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to doubt that the rows were read as meant."""
        return (*read_back.doubts(self.bids), *messages.doubts(self.bids))

    @property
    def objection(self) -> str:
        """Why no advice can be given, if most auctions disagree with the file's own record. Otherwise empty."""
        return read_back.objection(self.bids)

    @cached_property
    def examples(self) -> tuple[str, ...]:
        """One or two auctions as they were understood: who bid what, who won, and at what price."""
        return tuple(read_back.sample_auctions(self.sheet, self.bids)) if self.knows_auctions else ()

    @property
    def agreement(self) -> float | None:
        """The share of auctions that agree with the file's record of winners or prices, or None if it has none.

        If the file records both, this is the lower of the two shares.
        """
        return min((check.share for check in self.bids.record.checks), default=None)

    @property
    def fingerprint(self) -> str:
        """A short hash that tells histories apart without revealing their rows."""
        return hashlib.sha256(self.auctions.fingerprint.encode() + self.bids.segments.tobytes()).hexdigest()[:16]

    def only(self, segment: str) -> "History":
        """Keep only the auctions of one kind of lot.

        Args:
            segment: One entry of the `each` column, such as the name of an item.

        Returns:
            A history of those auctions.

        Raises:
            InputError: If the history was read without `each`, or has no such segment.

        Examples:
            >>> import pandas as pd, robauction
            >>> bids = pd.DataFrame({"item": ["bike", "bike", "boat"], "bid": [90, 110, 800]})
            >>> robauction.read_history(bids, value="bid", each="item").only("bike")
            <History '': 2 bids. The mean is 100.00.>
        """
        if not self.auctions.each:
            raise InputError('This history is not divided into kinds of lot. Read it with each="COLUMN".')
        where = (*self.selection.where, (self.auctions.each.column, (fields.text(segment, "segment"),)))
        return History.of(self.sheet, replace(self.selection, each=None, where=where), self.name)

    def scenario(
        self,
        *,
        model: str = "dominant",
        buyers: int | None = None,
        values: Sequence[float] | None = None,
        bins: int | None = None,
        resamples: int | None = None,
        seed: int = 0,
        radius: float | str = 0.0,
    ) -> Scenario:
        """Make a scenario whose priors come from these auctions.

        Each segment of `by` gives one prior. Without `by`, the priors are the data and some resamples of it or, if the
        lots differ widely, five tiers of lots. The scenario's `source` holds the warnings, but no rows.

        Args:
            model: As in `Scenario`. Under "dominant", each prior has the turnout that its auctions had.
            buyers: A fixed number of buyers, to use in place of the file's turnout.
            values: The values that buyers may have. By default, round numbers that fit the amounts.
            bins: A number of evenly spaced values, to use instead of `values`.
            resamples: How many resamples of whole auctions to add: by default 5, or 0 with a radius. Giving a number
                turns tiers off.
            seed: The seed for the resamples.
            radius: The share of each prior's probability that may move, or "sampling" to allow for sampling error.

        Returns:
            A scenario that is ready for `solve`.

        Raises:
            InputError: If a setting is invalid, or the history has several kinds of lot. Use `only` to keep one.

        Examples:
            >>> import pandas as pd, robauction
            >>> past = robauction.read_history(pd.DataFrame({"bid": [10, 20, 20, 30]}), value="bid")
            >>> past.scenario(values=[10, 20, 30], buyers=2, resamples=0).probabilities.tolist()
            [[0.25, 0.5, 0.25]]
        """
        return self.priors(Settings(model, buyers, values, bins, resamples, seed, radius)).scenario

    def priors(self, settings: Settings) -> Priors:
        """The scenario, with the counts behind it."""
        if each := self.auctions.each:
            if len(each.names) == 1:
                return self.only(each.names[0]).priors(settings)
            raise InputError(
                f"Priors describe one kind of lot, and {quoted(each.column)} has "
                f"{listing([quoted(name) for name in each.names])}. Keep one, with only(name) or a filter."
            )
        priors = make_priors(self.bids, settings, self._recovered)
        kept = dict.fromkeys(text.strip() for _, texts in self.selection.where if len(texts) == 1 for text in texts)
        doubts = (self.objection, *self.warnings, *messages.on_priors(priors)[1])
        source = Source(
            name=self.name[:LONGEST_NAME],
            rows=self.bids.account.used,
            auctions=len(self.auctions) if self.knows_auctions else 0,
            todays_reserve=messages.todays_reserve(self.bids),
            warnings=[for_report([each])[:LONGEST_WARNING] for each in doubts if each],
            fingerprint=self.fingerprint,
        )
        title = ": ".join(filter(None, [title_of(self.name), ", ".join(kept)]))
        return replace(priors, scenario=priors.scenario.replace(name=title[:LONGEST_NAME], source=source))

    @cached_property
    def _recovered(self) -> Recovered | None:
        return recover_values(self.auctions) if self.selection.kind == FIRST_PRICE else None

    def to_frame(self) -> "pd.DataFrame":
        """List the amounts that were used.

        Returns:
            A DataFrame with a row for each amount, and a row with no amount for each unsold lot. Its columns are
            `auction` (from 0), `amount`, `row` (in the file) and `today`, and also `segment` (of `by`) and `each` if
            those were chosen.

        Examples:
            >>> import pandas as pd, robauction
            >>> bids = pd.DataFrame({"lot": [7, 7, 7], "who": ["Ann", "Ann", "Bo"], "bid": [10, 30, 20]})
            >>> past = robauction.read_history(bids, value="bid", auction="lot", bidder="who")
            >>> past.to_frame().amount.tolist()
            [30.0, 20.0]
        """
        import pandas as pd

        bids, unsold = self.bids, np.flatnonzero(self.bids.unsold)
        auction, nothing = np.append(self.auctions.auction, unsold), np.full(len(unsold), np.nan)
        columns: dict[str, Any] = {
            "auction": auction,
            "amount": np.append(bids.amounts, nothing),
            "row": pd.array(np.append(bids.rows, nothing), dtype="Int64"),
            "today": self.auctions.today[auction],
        }
        if self.selection.by:
            codes = np.append(bids.segments, bids.lot_segments[unsold])
            columns["segment"] = np.array(bids.segment_names, dtype=object)[codes]
        if each := self.auctions.each:
            columns["each"] = np.array(each.names, dtype=object)[each.codes[auction]]
        return pd.DataFrame(columns)

    def account(self) -> "pd.DataFrame":
        """Say what became of every row of the file.

        Returns:
            A DataFrame with each `fate`, how many `rows` had that fate, and the number of the `first` such row.

        Examples:
            >>> import pandas as pd, robauction
            >>> past = robauction.read_history(pd.DataFrame({"bid": [10, 20, "soon"]}), value="bid", warn=False)
            >>> past.account().fate.tolist()
            ['Used', 'Not a number in “bid”, such as “soon”']
        """
        import pandas as pd

        return pd.DataFrame(self.fates(), columns=["fate", "rows", "first"])

    def fates(self) -> list[tuple[str, int, int]]:
        """The rows of `account`, without pandas."""
        account = self.bids.account
        used = ("Used", account.used, int(self.sheet.row_numbers[np.argmax(account.fates == USED)]))
        dropped = [(str(each.reason), each.rows, each.first_row) for each in account.dropped]
        apart = [(each.reason, len(each.rows), int(each.rows[0])) for each in self.sheet.left_out]
        return [used, *dropped, *apart]

    def __repr__(self) -> str:
        return f"<History {self.name!r}: {messages.summary(self.bids)}>"

    def _repr_html_(self) -> str:
        lines = [*self.examples, *filter(None, [self.objection]), *self.warnings, *self.notes]
        return card(messages.summary(self.bids), lines, self.account().set_index("fate"))


def read_history(
    source: "pd.DataFrame | str | os.PathLike[str]",
    *,
    value: str | Sequence[str],
    auction: str | Sequence[str] | None = None,
    bidder: str | None = None,
    today: float | str | None = None,
    by: str | None = None,
    period: str | None = None,
    each: str | None = None,
    date: str | None = None,
    relative_to: str | None = None,
    where: Mapping[str, object] | None = None,
    kind: str | None = None,
    side: str | None = None,
    currency: str | None = None,
    empty: str | None = None,
    buyers: int | None = None,
    seller_value: float | None = None,
    outside_price: float | None = None,
    name: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    sheet: str | None = None,
    header_row: int | None = None,
    keep_rows: str | None = None,
    warn: bool = True,
    keep_wild: bool = False,
    line: str | None = None,
    repeats: str | None = None,
    winner: str | None = None,
    paid: str | None = None,
    unsold: str | Sequence[str] | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> History:
    """Read past auctions from a DataFrame, or from a CSV, Excel, JSON or Parquet file.

    Give each column by its name, in any letter case, or by its number from 1. Look at the result's `examples` to check
    that the file was understood.

    Args:
        source: A DataFrame or a path.
        value: The column of bids or prices. Give several if each bidder has a column or, with `bidder`, each round.
        auction: The column, or the columns, that name the auction.
        bidder: The column that names the bidder. Each bidder then counts once in each auction.
        today: The reserve that was in force, or in a tender the ceiling. Give an amount or a column.
        by: A column of segments that you cannot know in advance. Each gives a prior, and one rule must serve them all.
        period: "month", "quarter" or "year", if `by` holds dates.
        each: A column of segments that you know in advance, such as the item. Each gets its own rule.
        date: The column of dates, or of any numbers that put the auctions in order.
        relative_to: A column to divide the amounts by, such as an appraisal.
        where: Keeps only the rows that match, as in `{"item": "Bike", "region": ["North", "East"]}`.
        kind: "values" (which includes second-price bids), "open", "first-price" or "closing-prices". By default the
            amounts are values, unless they look like bids in open auctions.
        side: "sell", or "buy" for tenders. The default is "sell", but a file that looks like tenders needs an answer.
        currency: The currency to keep, in a file that mixes several.
        empty: Whether a lot with no amount was "unsold" or the amount is "missing". By default, only NA is missing.
        buyers: The usual number of buyers, which closing prices do not show.
        seller_value: What an unsold lot is worth to the seller. The default is 0.
        outside_price: What it costs the buyer if a tender fails.
        name: What to call the history. The default is the file's name.
        encoding: As in `load`.
        separator: As in `load`.
        decimal: As in `load`.
        dates: "day-first" or "month-first", if the file does not show which.
        sheet: As in `load`.
        header_row: As in `load`.
        keep_rows: As in `load`.
        warn: Whether to also raise the history's `warnings` and `objection` as Python warnings.
        keep_wild: Whether advice should use auctions with a bid that looks like a typing error.
        line: The column that names line items. A bidder's rows in one auction are then added up into one bid.
        repeats: What to do with a bidder's several rows in one auction: keep the "best", "add" them up, or read them
            as bids on "separate" lots. By default this is worked out from the rows.
        winner: The column that marks or names the winner, to check the reading against. By default, any column whose
            heading says so is used. Give "none" to skip the check.
        paid: The column of prices that were paid, which is used in the same way as `winner`.
        unsold: The entry, or entries, in the column of amounts that mean "not sold", such as "---". The word
            "negative" stands for every negative amount.
        on_progress: A function that is called with the share read so far, from 0 to 1, if the file is large.

    Returns:
        The history, for `advise`, `replay` or its own `scenario` method.

    Raises:
        InputError: If the file or an argument cannot be used, or the file could be understood in two ways.

    Examples:
        >>> import pandas as pd, robauction
        >>> bids = pd.DataFrame({"lot": [1, 1], "who": ["Ann", "Bo"], "bid": [30, 20], "won": ["yes", "no"]})
        >>> past = robauction.read_history(bids, value="bid", auction="lot", bidder="who")
        >>> print(past.examples[0])
        Auction 1: “Ann” bid 30 and “Bo” bid 20. “Ann” wins and pays the second-highest bid, 20.
        >>> past.agreement
        1.0
    """
    options = ReadOptions(
        encoding=encoding,
        separator=separator,
        decimal=decimal,
        dates=dates,
        sheet=sheet,
        header_row=header_row,
        keep_rows=keep_rows,
    )
    selection = Selection(
        value=_columns(value, "value"),
        auction=_columns(auction, "auction"),
        bidder=_optional_column(bidder, "bidder"),
        by=_optional_column(by, "by"),
        each=_optional_column(each, "each"),
        date=_optional_column(date, "date"),
        relative_to=_optional_column(relative_to, "relative_to"),
        today=today,
        period=period,
        where=_conditions(where),
        kind=kind,
        side=side,
        currency=None if currency is None else fields.text(currency, "currency", LONGEST_CURRENCY),
        empty=empty,
        buyers=buyers,
        seller_value=0.0 if seller_value is None else seller_value,
        seller_value_stated=seller_value is not None,
        outside_price=outside_price,
        keep_wild=bool(keep_wild),
        line=_optional_column(line, "line"),
        repeats=repeats,
        winner=_optional_column(winner, "winner"),
        paid=_optional_column(paid, "paid"),
        unsold=unsold_entries(unsold),
    )
    if isinstance(source, str | os.PathLike):
        table, called = open_sheet(source, options, _wanted(selection), on_progress), Path(source).name
    else:
        table, called = frame_sheet(source, options), ""
    called = called.encode(errors="surrogateescape").decode(errors="replace")
    history = History.of(table, selection, called if name is None else fields.text(name, "name"))
    if warn:
        for warning in filter(None, (history.objection, *history.warnings)):
            warnings.warn(warning, stacklevel=2)
    return history


def _wanted(selection: Selection) -> Wanted:
    """The columns to keep from a file that is too large to read whole."""

    def is_consulted(column: Column) -> bool:
        # A column with few different cells may name the line items or the slots within an auction.
        may_separate = bool(selection.bidder) and 1 < len(column.distinct) <= len(column.codes) / 4
        return headings.named(column, headings.CONSULTED) or (may_separate and not column.is_numeric)

    named = [selection.winner, selection.paid, *(name for name, _ in selection.where)]
    if isinstance(selection.today, str) and not is_number(selection.today):
        named.append(selection.today)
    return Wanted((*selection.columns, *(name for name in named if name and name != NO_COLUMN)), is_consulted)


def _optional_column(given: object, role: str) -> str | None:
    return None if given is None else _column(given, role)


def _column(given: object, role: str) -> str:
    if isinstance(given, bool) or not isinstance(given, str | int | np.integer):
        raise InputError(f"{role} is {excerpt(repr(given))}. Give the name of a column.")
    return str(given)


def _columns(given: Any, role: str) -> tuple[str, ...]:
    return tuple(_column(each, role) for each in one_or_several(given))


def _conditions(where: object) -> Filters:
    if where is None:
        return ()
    if not isinstance(where, Mapping):
        raise InputError('where must map columns to what they should hold. Write it like {"item": "Bike"}.')
    conditions = []
    for column, wanted in where.items():
        listed = list(wanted) if isinstance(wanted, set | frozenset) else np.atleast_1d(np.array(wanted, dtype=object))
        if not len(listed):
            raise InputError(f"where lists nothing for {quoted(excerpt(column))}. Give at least one entry.")
        conditions += [(_column(column, "where"), as_text(x) if isinstance(x, float) else str(x)) for x in listed]
    return filters(conditions)
