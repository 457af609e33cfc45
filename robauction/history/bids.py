"""From the rows of a bid history to the amounts that count, with a reason for every row that does not."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from robauction.errors import InputError
from robauction.problem import fields
from robauction.problem.arrays import Floats, Indices
from robauction.sheets.columns import NO_LABEL, Column, Labels, label_key, natural_order
from robauction.sheets.dates import periods
from robauction.sheets.options import PERIODS
from robauction.sheets.sheet import Sheet, nearest
from robauction.words.formatting import listing, quoted

# Amounts outside these are slips, and would overflow the arithmetic on them.
SMALLEST_DIVISOR, LARGEST_AMOUNT = 1e-30, 1e30


@dataclass(frozen=True)
class Selection:
    """Which columns play which part. `where` keeps the rows that hold one of the given texts in each given column."""

    value: str
    by: str | None = None
    period: str | None = None
    auction: str | None = None
    bidder: str | None = None
    relative_to: str | None = None
    where: tuple[tuple[str, tuple[str, ...]], ...] = ()
    closing_prices: bool = False


class Dropped(NamedTuple):
    """`faulty` is false for rows left out by design: by a filter, or as a bidder's lower bids."""

    reason: str
    rows: int
    first_row: int
    faulty: bool


@dataclass(frozen=True, eq=False)
class Bids:
    """One entry for each row used. `segments` index `segment_names`; with no auction column each row is an auction."""

    selection: Selection
    amounts: Floats
    segments: Indices
    segment_names: tuple[str, ...]
    auctions: Indices
    usual_buyers: int | None
    unit: str
    dropped: tuple[Dropped, ...]
    notes: tuple[str, ...]

    @property
    def noun(self) -> str:
        return "closing price" if self.selection.closing_prices else "bid"


class _Sieve:
    """The rows still in use. A row is counted under the first reason that drops it."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.used = np.ones(len(sheet.row_numbers), dtype=bool)
        self.dropped: list[Dropped] = []
        self.notes = list(sheet.notes)

    def drop(self, rows: np.ndarray, reason: str, faulty: bool = True, show: Column | None = None) -> None:
        rows = rows & self.used
        if rows.any():
            first = int(rows.argmax())
            example = f", such as {quoted(show.text(first)[:40])}" if show else ""
            self.dropped.append(Dropped(reason + example, int(rows.sum()), int(self.sheet.row_numbers[first]), faulty))
            self.used &= ~rows
        if not self.used.any():
            reasons = "; ".join(f"{each.reason} ({each.rows:,})" for each in self.dropped)
            raise InputError(f"No row is left to use. {reasons}. Check the columns and filters.")

    def amounts(self, name: str) -> tuple[Floats, str]:
        """A column's numbers and their currency. Rows with no usable number are dropped."""
        column = self.sheet.column(name)
        values, currencies, notes = self.sheet.numbers(column)
        self.notes += notes
        self.drop(column.missing, f"Nothing in {quoted(column.name)}")
        self.drop(~(np.abs(values) < LARGEST_AMOUNT), f"Not a number in {quoted(column.name)}", show=column)
        self.drop(values < 0, f"Negative in {quoted(column.name)}", show=column)
        return values, one_currency(currencies[self.used], column)

    def labels(self, labels: Labels, reason: str) -> Indices:
        self.notes += labels.notes
        self.drop(labels.codes == NO_LABEL, reason)
        return labels.codes

    def keep_highest(self, amounts: Floats, groups: Indices, reason: str) -> None:
        rows = np.flatnonzero(self.used)
        rows = rows[np.argsort(-amounts[rows], kind="stable")]
        lower = np.ones_like(self.used)
        lower[rows[np.unique(groups[rows], return_index=True)[1]]] = False
        self.drop(lower, reason, faulty=False)


def one_currency(currencies: np.ndarray, column: Column) -> str:
    found = [str(sign) for sign in np.unique(currencies) if sign]
    same = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£", "JPY": "¥"}
    if len({same.get(sign, sign).rstrip(".") for sign in found}) > 1:
        raise InputError(
            f"{quoted(column.name)} mixes currencies: {listing(found)}. Convert them to one, or filter the rows."
        )
    return found[0] if found else ""


def select_bids(sheet: Sheet, selection: Selection) -> Bids:
    _check(selection)
    sieve = _Sieve(sheet)
    sieve.drop(sheet.overfull, "More cells than the header has names")
    for name, texts in selection.where:
        column = sheet.column(name)
        wanted = " or ".join(map(quoted, texts)) if len(texts) <= 3 else "among those chosen"
        sieve.drop(~_matching(column, texts), f"{quoted(column.name)} is not {wanted}", faulty=False)
    amounts, unit = sieve.amounts(selection.value)
    if selection.relative_to:
        divisors, _ = sieve.amounts(selection.relative_to)
        sieve.drop(divisors < SMALLEST_DIVISOR, f"Zero in {quoted(sheet.column(selection.relative_to).name)}")
        amounts, unit = np.divide(amounts, divisors, out=np.zeros_like(amounts), where=sieve.used), ""

    segments: Indices = np.zeros(len(amounts), dtype=np.int64)
    names = [""]
    if selection.by:
        column = sheet.column(selection.by)
        labels = periods(column, selection.period, sheet.options.dates) if selection.period else column.labels
        segments = sieve.labels(labels, f"{'No date' if selection.period else 'Nothing'} in {quoted(column.name)}")
        # A prior named "3" would say nothing.
        bare = column.is_numeric and not selection.period
        names = [f"{column.name} {name}" if bare else name for name in labels.names]

    auctions, usual_buyers = _one_each(sieve, selection, amounts)
    present = sorted(np.unique(segments[sieve.used]).tolist(), key=lambda code: natural_order(names[code]))
    position = np.zeros(len(names), dtype=np.int64)
    position[present] = np.arange(len(present))
    return Bids(
        selection=selection,
        amounts=amounts[sieve.used],
        segments=position[segments[sieve.used]],
        segment_names=tuple(names[code] for code in present),
        auctions=auctions[sieve.used],
        usual_buyers=usual_buyers,
        unit=unit,
        dropped=tuple(sieve.dropped),
        notes=tuple(dict.fromkeys(sieve.notes)),
    )


def _check(selection: Selection) -> None:
    if selection.bidder and not selection.auction:
        raise InputError("A bidder column needs an auction column too. Choose one, or leave both out.")
    if selection.period and selection.period not in PERIODS:
        raise InputError(f'period: "{selection.period}" is unknown. {fields.suggestion(selection.period, PERIODS)}')
    if selection.period and not selection.by:
        raise InputError("A period needs a column of dates to make segments by. Choose one, or leave the period out.")


def _matching(column: Column, texts: tuple[str, ...]) -> np.ndarray:
    codes, names, _ = column.labels
    code_of = {label_key(name): code for code, name in enumerate(names)} | {"": NO_LABEL}
    for text in texts:
        if label_key(text) not in code_of:
            raise InputError(f'No row has "{text}" in {quoted(column.name)}. {nearest(text, names)}')
    return np.isin(codes, [code_of[label_key(text)] for text in texts])


def _one_each(sieve: _Sieve, selection: Selection, amounts: Floats) -> tuple[Indices, int | None]:
    """Keeps one bid a bidder, or one price an auction. Returns each row's auction and the usual number of buyers."""
    if not selection.auction:
        return np.arange(len(amounts)), None
    auctions = sieve.labels(sieve.sheet.column(selection.auction).labels, "No auction")
    if selection.bidder:
        bidders = sieve.labels(sieve.sheet.column(selection.bidder).labels, "No bidder")
        pairs = auctions * (bidders.max() + 1) + bidders
        sieve.keep_highest(amounts, pairs, "Not the bidder's highest bid in that auction")
    entrants = np.unique(auctions[sieve.used], return_counts=True)[1]
    if selection.closing_prices:
        sieve.keep_highest(amounts, auctions, "Another row gives that auction's closing price")
    # One row an auction, with no bidders named, says nothing about how many took part.
    telling = entrants.max() > 1 and (selection.bidder or not selection.closing_prices)
    return auctions, int(np.quantile(entrants, 0.5, method="lower")) if telling else None
