"""Why a bidder has several rows in one auction: they are revised bids, line items of one bid, or separate lots."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from robauction.errors import InputError
from robauction.history.bids import headings
from robauction.history.bids.amounts import roughly
from robauction.history.bids.grouping import combined, count_distinct
from robauction.history.bids.selection import ADD, BEST, SEPARATE, Selection
from robauction.history.remedies import Remedy
from robauction.problem.arrays import Floats, Indices
from robauction.sheets import dates
from robauction.sheets.columns import NO_LABEL, Column
from robauction.sheets.options import AmbiguityError
from robauction.sheets.sheet import Sheet
from robauction.words.formatting import listing, quoted

AUCTIONS_EXAMINED = 2000
# Repeats that no column explains get a note from this share of the rows, and a question from the second.
MANY_REPEATS, MOST_ROWS = 0.25, 0.5
# Bids count as raised if this share of a bidder's changes go one way, and as improving throughout at the second.
MOSTLY, NEARLY_ALWAYS = 0.85, 0.95
FEWEST_CHANGES = 10
# Every bidder prices nearly every line of a tender. Bidders who price a smaller share are choosing among lots.
COMPLETE = 0.85


class RepeatsQuestionError(AmbiguityError):
    """`columns` maps an answer to the option and column that give the same answer more explicitly."""

    def __init__(self, reason: str, choices: Mapping[str, str], columns: Mapping[str, tuple[str, str]]) -> None:
        self.columns = columns
        super().__init__(reason, "repeats", choices)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (self.reason, self.choices, self.columns)

    def worded(self, form: str) -> str:
        ways = []
        for answer, meaning in self.choices.items():
            option, setting = self.columns.get(answer, (self.option, answer))
            if answer in self.columns and '"' not in form:
                setting = f'"{setting}"'
            ways.append(f"If they are {meaning}, use {form.format(option=option, setting=setting)}.")
        return " ".join([self.reason, *ways])


class Repeats(NamedTuple):
    """`selection` is the one to read the rows with. `question` must be asked unless the file's record answers it."""

    selection: Selection
    raised: bool = False
    note: str = ""
    question: RepeatsQuestionError | None = None
    doubtful: bool = False  # whether the note is a warning


class _Sample:
    """The rows of the first auctions that have an amount and a bidder. A pair is one bidder in one auction."""

    def __init__(self, sheet: Sheet, selection: Selection, auctions: Indices, used: np.ndarray) -> None:
        amounts = roughly(sheet.column(selection.value[0]))
        bidders = sheet.column(str(selection.bidder)).labels.codes
        usable = used & (auctions != NO_LABEL) & (bidders != NO_LABEL) & ~np.isnan(amounts)
        last = np.flatnonzero(np.bincount(auctions[usable]))[:AUCTIONS_EXAMINED].max(initial=NO_LABEL)
        self.sheet, self.rows = sheet, np.flatnonzero(usable & (auctions <= last))
        self.amounts, self.auctions = amounts[self.rows], auctions[self.rows]
        self.pairs = combined([self.auctions, bidders[self.rows]])
        self.repeats = len(self.rows) - count_distinct(self.pairs)

    def changes(self, times: Floats | None = None) -> Floats:
        """The changes from each of a bidder's amounts to their next, in the order of `times` or else of the file."""
        order = np.lexsort((self.rows if times is None else times, self.pairs))
        steps = np.diff(self.amounts[order])[np.diff(self.pairs[order]) == 0]
        return steps[steps != 0]

    def times(self, column: Column) -> Floats | None:
        """The column as numbers that could put the rows in order, or None if it holds other text."""
        column = column.take(self.rows)
        if not dates.holds_dates(column):
            return roughly(column) if column.is_numeric else None
        try:
            return dates.days(column, self.sheet.options.dates)
        except InputError:
            return None

    def separates(self, column: Column) -> bool:
        """Whether the column tells a bidder's rows apart, with entries that other bidders in the auction share."""
        codes = column.codes[self.rows]
        unexplained = len(self.rows) - count_distinct(self.pairs, codes)
        return unexplained <= 0.1 * self.repeats and count_distinct(self.auctions, codes) <= 0.8 * len(self.rows)

    def completeness(self, column: Column) -> float:
        """The share of an auction's entries in `column` for which a typical bidder has a row."""
        bidders, entries = (
            np.bincount(self.auctions[np.unique(parts, return_index=True)[1]])
            for parts in (self.pairs, combined([self.auctions, column.codes[self.rows]]))
        )
        return len(self.rows) / float(bidders @ entries)


def examine_repeats(sheet: Sheet, selection: Selection, auctions: Indices | None, used: np.ndarray) -> Repeats:
    """Work out what the repeats are, unless the user has said. `auctions` and `used` have one element for each row."""
    if auctions is None or not selection.bidder or selection.is_wide or selection.closing_prices or selection.line:
        return Repeats(selection)
    sample = _Sample(sheet, selection, auctions, used)
    if not sample.repeats:
        return Repeats(selection)
    column = _separating_column(sample, selection)
    if selection.repeats == ADD:
        return Repeats(replace(selection, line=column.name if column else None))
    if selection.repeats == SEPARATE:
        auction, bidder = ((*selection.auction, column.name), selection.bidder) if column else ((), None)
        return Repeats(replace(selection, auction=auction, bidder=bidder))

    changes = _changes_over_time(sample)
    one_way = _one_way_share(changes) > MOSTLY
    revised = Repeats(selection, raised=one_way and len(changes) >= FEWEST_CHANGES)
    few = sample.repeats < MANY_REPEATS * len(sample.rows)
    if selection.repeats == BEST:
        return revised
    if column is None:
        if one_way or few:
            return revised
        if sample.repeats > MOST_ROWS * len(sample.rows):
            return Repeats(selection, question=_question(sample, selection, None))
        note = (
            "Many bidders have several rows in one auction, with amounts that go both up and down. We kept each "
            "bidder's best bid. Check that the auction column names one lot, and not a sale of several lots."
        )
        return Repeats(selection, note=note)
    times = sample.times(column)
    improving = _improve(changes := sample.changes(times), selection, column)
    if improving and times is not None:  # the column numbers the rounds
        return Repeats(selection, raised=len(changes) >= FEWEST_CHANGES)
    if few and (improving or sample.repeats < FEWEST_CHANGES):  # too little to stop for, or to split auctions by
        note = (
            f"Some bidders have several rows in one auction, with a different {quoted(column.name)} in each. We kept "
            f"each bidder's best bid. If those rows are bids on separate lots, {Remedy.SEPARATE_LOTS}."
        )
        return revised._replace(note=note, doubtful=True)
    if improving or selection.buying or sample.repeats < FEWEST_CHANGES or sample.completeness(column) >= COMPLETE:
        return Repeats(selection, question=_question(sample, selection, column))
    note = (
        f"One {_auction_names(sheet, selection)} covers several entries of {quoted(column.name)}, and bidders choose "
        "which of them to bid on. We therefore read each as a separate auction."
    )
    return Repeats(replace(selection, auction=(*selection.auction, column.name)), note=note)


def _separating_column(sample: _Sample, selection: Selection) -> Column | None:
    """Text is tried before numbers, because a line's description names it better than its quantity does."""
    chosen = [sample.sheet.column(name) for name in (*selection.value, *selection.auction, str(selection.bidder))]
    chosen += [each for each in sample.sheet.columns if headings.named(each, f"{headings.WINNER}|{headings.STATUS}")]
    others = sorted((each for each in sample.sheet.columns if each not in chosen), key=lambda each: each.is_numeric)
    return next(filter(sample.separates, others), None)


def _changes_over_time(sample: _Sample) -> Floats:
    """In the order of the file, or of a column of times if that shows a clearer direction."""
    clocks = [sample.times(column) for column in sample.sheet.columns if headings.named(column, headings.TIME)]
    return max((sample.changes(times) for times in (None, *clocks)), key=_one_way_share)


def _one_way_share(changes: Floats) -> float:
    """Either way counts, because some files list the newest bid first."""
    return float(max(np.mean(changes > 0), np.mean(changes < 0))) if len(changes) else 1.0


def _improve(changes: Floats, selection: Selection, column: Column) -> bool:
    """Whether bids get better along the column. Bids that fall from round to round may be in an undeclared tender."""
    if selection.side is None and headings.named(column, headings.ROUND):
        return _one_way_share(changes) >= NEARLY_ALWAYS
    return bool(np.sum(changes < 0 if selection.buying else changes > 0) >= NEARLY_ALWAYS * len(changes))


def _auction_names(sheet: Sheet, selection: Selection) -> str:
    return listing([quoted(sheet.column(name).name) for name in selection.auction])


def _question(sample: _Sample, selection: Selection, column: Column | None) -> RepeatsQuestionError:
    reason = f"Bidders have several rows with the same {_auction_names(sample.sheet, selection)}"
    if column:
        reason += f", one for each {quoted(column.name)}"
    return RepeatsQuestionError(
        f"{reason}. What are those rows?",
        {
            ADD: "line items that add up to one bid",
            SEPARATE: "bids on separate lots",
            BEST: "revisions of one bid",
        },
        {ADD: ("line", column.name)} if column else {},
    )
