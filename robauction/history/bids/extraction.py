"""From the rows of a bid history to the amounts that count, with a reason for every row that does not."""

from dataclasses import dataclass, replace

import numpy as np

from robauction.errors import InputError
from robauction.history.bids import grouping
from robauction.history.bids.amounts import (
    LARGEST_AMOUNT,
    Amounts,
    Unpriced,
    amount_or_column,
    note_assumed_unsold,
    read_amounts,
)
from robauction.history.bids.auctions import VALUES, Auctions, Segments
from robauction.history.bids.column_checks import check_columns
from robauction.history.bids.currencies import refuse_other_currency
from robauction.history.bids.data_warnings import data_warnings, unused_reserve
from robauction.history.bids.record import CLEAR_SHARE, EntryPlaces, Record, check_record
from robauction.history.bids.repeats import Repeats, examine_repeats
from robauction.history.bids.row_filter import Account, RowFilter
from robauction.history.bids.selection import NO_COLUMN, Selection
from robauction.history.bids.several_winners import column_of_winnings
from robauction.history.bids.tender_detection import ask_if_tender
from robauction.history.remedies import Remedy
from robauction.problem.arrays import Floats, Indices
from robauction.sheets import dates
from robauction.sheets.columns import NO_LABEL, Column, natural_order
from robauction.sheets.sheet import Sheet, nearest
from robauction.words.formatting import count, listing, percent, price, quoted
from robauction.words.labels import label_key

# A column that changes within more than this share of the auctions does not describe whole auctions.
STRAY_SHARE = 0.05
# An opening bid shows when there are at least this many lone bids, and this share of them are the same amount.
FEWEST_LONE_BIDS, SAME_SHARE = 10, 0.9


@dataclass(frozen=True, eq=False)
class Bids:
    """The auctions in a sheet, with where they came from. Shapes use b for bids and a for auctions.

    Attributes:
        selection: The columns as they were read, including a column of lots or line items that the rows revealed.
        grouped: Whether the file tells auctions apart. If not, each row is an auction of its own.
        entries: Each bid's position among the sheet's entries (see `RowFilter`). Shape (b,).
        rows: Each bid's row number. Shape (b,).
        segments: Each bid's position in `segment_names`. Shape (b,).
        lot_segments: Each auction's position in `segment_names`. Shape (a,).
        turnout: How many bid in each auction, or None if the file does not show that. Shape (a,).
        today: Today's reserve, as an amount or else in words.
        record: How well the auctions fit the file's own record of winners and prices.
        winnings: The column that shows several winners in most auctions, if there is one.
        unpriced: What the rows with no amount hold.
    """

    selection: Selection
    auctions: Auctions
    grouped: bool
    entries: Indices
    rows: Indices
    segments: Indices
    lot_segments: Indices
    segment_names: tuple[str, ...]
    turnout: Indices | None
    today: float | str | None
    record: Record
    winnings: str
    unpriced: tuple[Unpriced, ...]
    account: Account
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def amounts(self) -> Floats:
        return self.auctions.amounts

    @property
    def unit(self) -> str:
        return self.auctions.unit

    @property
    def noun(self) -> str:
        return "closing price" if self.selection.closing_prices else "bid"

    @property
    def unsold(self) -> np.ndarray:
        """Whether each auction drew no bid."""
        return self.auctions.turnout == 0

    @property
    def usual_buyers(self) -> int | None:
        return _usual(self.turnout)


def select_bids(sheet: Sheet, selection: Selection) -> Bids:
    """Turn rows into auctions. Raises `AmbiguityError` if they could be meant in two ways."""
    # 1. Keep the rows that were asked for, and find each one's auction and bidder.
    check_columns(sheet, selection)
    row_filter, codes, repeats, winnings = _group_rows(sheet, selection)
    selection, grouped, wanted_rows = repeats.selection, codes is not None, row_filter.used.copy()
    bidders = grouping.bidder_codes(row_filter, selection)

    # 2. Read the amounts, and keep one for each bidder in each auction.
    each = _segments(row_filter, selection.each, None, bare_numbers=True)
    amounts = read_amounts(row_filter, selection, codes, bidders)
    by = _segments(row_filter, selection.by, selection.period, bare_numbers=False)
    codes, entrants = grouping.keep_one_bid_each(row_filter, selection, amounts.values, codes, bidders)
    note_assumed_unsold(row_filter, selection, amounts)
    priced = row_filter.used & ~np.isnan(amounts.values)
    if not priced.any():
        raise InputError("No row is left to use: none has an amount. Check the column of amounts and the filters.")

    # 3. Describe each auction.
    lots = _Lots(row_filter, codes, wanted_rows)
    values, auction = amounts.values[priced], lots.index[priced]
    by, each = by and _present(by, row_filter.used), each and _present(each, row_filter.used)
    turnout = None if entrants is None else entrants[codes[lots.first]]
    today, reserves = _todays_reserves(row_filter, selection, lots, amounts)
    if today is None and (today := _opening_bid(row_filter, selection, values, auction)) is not None:
        reserves[:] = today
    auctions = Auctions(
        values,
        auction,
        reserves,
        by=by and _of_whole_auctions(row_filter, by, lots),
        each=each and each._replace(codes=each.codes[lots.first]),
        dates=_dates(row_filter, selection.date, lots) if selection.date else None,
        sizes=None if amounts.sizes is None else amounts.sizes[lots.first],
        kind=selection.kind or VALUES,
        side=selection.side or "sell",
        unit=amounts.unit,
        outside_price=selection.outside_price,
        seller_value=float(selection.seller_value),
        seller_value_stated=selection.seller_value_stated,
        keep_wild=selection.keep_wild,
        buyers=selection.buyers or _usual(turnout),
        today_stated=today is not None,
        kind_stated=selection.kind is not None,
        bidders=None if bidders is None or selection.closing_prices or not selection.bidder else bidders[priced],
        calendar_dates=bool(selection.date and dates.holds_dates(sheet.column(selection.date))),
        raised_bids=repeats.raised,
        divisor=sheet.column(selection.relative_to).name if selection.relative_to else "",
        filtered=_filters_in_words(sheet, selection),
    )

    # 4. Check the result against the rest of the file.
    record = _checked(row_filter, repeats, auctions, EntryPlaces(lots.index, bidders, priced) if grouped else None)
    entries = np.flatnonzero(priced)
    rows = entries // row_filter.width
    row_filter.warnings += data_warnings(sheet, selection, rows, auction)
    row_filter.notes += unused_reserve(sheet, selection)
    segments = by.codes if by else np.zeros(len(codes), dtype=np.int64)
    return Bids(
        selection=selection,
        auctions=auctions,
        grouped=grouped,
        entries=entries,
        rows=sheet.row_numbers[rows],
        segments=segments[priced],
        lot_segments=segments[lots.first],
        segment_names=by.names if by else ("",),
        turnout=turnout,
        today=today,
        record=record,
        winnings=winnings,
        unpriced=amounts.unpriced,
        account=row_filter.account(),
        notes=tuple(dict.fromkeys(row_filter.notes)),
        warnings=tuple(dict.fromkeys(row_filter.warnings)),
    )


def _group_rows(sheet: Sheet, selection: Selection) -> tuple[RowFilter, Indices | None, Repeats, str]:
    """Apply the filters, and find each entry's auction. The codes are None if the file does not tell auctions apart."""
    row_filter = RowFilter(sheet, len(selection.value))
    row_filter.drop(row_filter.spread(sheet.overfull), "More cells than the header has names")
    for name, texts in selection.where:
        column = sheet.column(name)
        wanted = " or ".join(map(quoted, texts)) if len(texts) <= 3 else "among those chosen"
        unwanted = row_filter.spread(~_matching(column, texts))
        row_filter.drop(unwanted, f"{quoted(column.name)} is not {wanted}", faulty=False)
    grouping.drop_listed_prices(row_filter, selection)
    codes = grouping.auction_codes(row_filter, selection)
    winnings = column_of_winnings(sheet, selection, codes, row_filter.used)
    # Where many units are sold, a bidder's rows are bids for more units, and need no other explanation.
    repeats = Repeats(selection) if winnings else examine_repeats(sheet, selection, codes, row_filter.used)
    if split_by := repeats.selection.auction[len(selection.auction) :]:  # that column may hold the real bids
        winnings = column_of_winnings(sheet, replace(selection, value=split_by), codes, row_filter.used)
    if winnings:
        repeats = Repeats(selection)
    elif repeats.selection.auction != selection.auction:
        codes = grouping.auction_codes(row_filter, repeats.selection)
    if repeats.note:
        (row_filter.warnings if repeats.doubtful else row_filter.notes).append(repeats.note)
    if codes is not None and selection.closing_prices and grouping.names_sales(row_filter, selection, codes):
        codes = None
    return row_filter, codes, repeats, winnings


def _checked(row_filter: RowFilter, repeats: Repeats, auctions: Auctions, entries: EntryPlaces | None) -> Record:
    """Check the file's record, then raise any question that the record has left open."""
    selection = repeats.selection
    record = as_tender = Record()
    # Closing prices have no rival bids to check. With a column for each round, one record cannot cover all the rounds.
    if entries and not selection.closing_prices and not (selection.is_wide and selection.bidder):
        record = check_record(row_filter, selection, auctions, entries)
        if selection.side is None and record.checks:
            tenders = replace(auctions, side="buy", today=np.full(len(auctions), np.inf), today_stated=False)
            as_tender = check_record(row_filter, selection, tenders, entries)
    elif {selection.winner, selection.paid} - {None, NO_COLUMN}:
        raise InputError(
            "To check winners or prices, we need one row for each bid or each auction, with the rival bids and the "
            "auction column. Choose those, or leave out the winner and paid columns."
        )
    if repeats.question and not (record.price and record.price.share >= CLEAR_SHARE):
        raise repeats.question
    if selection.side is None:
        row_filter.warnings += ask_if_tender(row_filter.sheet, selection, record, as_tender)
    return record


class _Lots:
    """The auctions that are left. `index` is each entry's auction, from 0, and `first` each auction's first entry."""

    def __init__(self, row_filter: RowFilter, codes: Indices, wanted_rows: np.ndarray) -> None:
        self.entries = np.flatnonzero(row_filter.used)
        left, first = np.unique(codes[self.entries], return_index=True)
        self.first = self.entries[first]
        number = np.full(codes.max() + 2, NO_LABEL)
        number[left] = np.arange(len(left))
        self.index = np.where(wanted_rows, number[codes], NO_LABEL)

    def lowest(self, figures: Floats) -> Floats:
        """Each auction's lowest figure, or NaN if it has none. A row that was outbid still describes its auction."""
        lowest, known = np.full(len(self.first), np.nan), self.index != NO_LABEL
        np.fmin.at(lowest, self.index[known], figures[known])
        return lowest


def _usual(turnout: Indices | None) -> int | None:
    return None if turnout is None else int(np.quantile(turnout[turnout > 0], 0.5, method="lower"))


def _filters_in_words(sheet: Sheet, selection: Selection) -> str:
    conditions = [
        f"{quoted(sheet.column(name).name)} is {' or '.join(map(quoted, texts))}" for name, texts in selection.where
    ]
    currency = [f"the currency is {selection.currency}"] if selection.currency else []
    return listing([*conditions, *currency], most=len(conditions) + 1)


def _opening_bid(row_filter: RowFilter, selection: Selection, amounts: Floats, auction: Indices) -> float | None:
    """The amount at which bidding started, if lone bidders nearly always bid it and no bid falls short of it."""
    lone = amounts[np.bincount(auction)[auction] == 1]
    start = float(amounts.max() if selection.buying else amounts.min())
    if not start or not FEWEST_LONE_BIDS <= len(lone) < len(amounts) or np.mean(lone == start) < SAME_SHARE:
        return None
    what, remedy = ("ceiling", Remedy.CEILING) if selection.buying else ("opening bid", Remedy.RESERVE)
    row_filter.notes.append(
        f"Of the {count(len(lone), 'bid')} that had no rival, {int((lone == start).sum()):,} are exactly "
        f"{price(start)}, so we take that amount as today's {what}. If you know better, {remedy}."
    )
    return start


def _matching(column: Column, texts: tuple[str, ...]) -> np.ndarray:
    codes, names, _ = column.labels
    code_of = {label_key(name): code for code, name in enumerate(names)} | {"": NO_LABEL}
    for text in texts:
        if label_key(text) not in code_of:
            raise InputError(f'No row has "{text[:60]}" in {quoted(column.name)}. {nearest(text[:60], names)}')
    return np.isin(codes, [code_of[label_key(text)] for text in texts])


def _segments(row_filter: RowFilter, name: str | None, period: str | None, bare_numbers: bool) -> Segments | None:
    """Each entry's segment. A prior is named "days 3" for clarity, but a rule file needs the bare cell, "3"."""
    if not name:
        return None
    column = row_filter.sheet.column(name)
    labels = dates.periods(column, period, row_filter.sheet.options.dates) if period else column.labels
    codes = row_filter.codes(labels)
    row_filter.drop(codes == NO_LABEL, f"{'No date' if period else 'Nothing'} in {quoted(column.name)}")
    prefix = f"{column.name} " if column.is_numeric and not (period or bare_numbers) else ""
    return Segments(column.name, tuple(prefix + label for label in labels.names), codes)


def _present(segments: Segments, used: np.ndarray) -> Segments:
    """Only the segments that have entries left, in the order of their names."""
    present = sorted(np.unique(segments.codes[used]).tolist(), key=lambda code: natural_order(segments.names[code]))
    position = np.zeros(len(segments.names), dtype=np.int64)
    position[present] = np.arange(len(present))
    return Segments(segments.column, tuple(segments.names[code] for code in present), position[segments.codes])


def _of_whole_auctions(row_filter: RowFilter, by: Segments, lots: _Lots) -> Segments | None:
    """The segment of each auction, or None if the column sorts bidders and not auctions."""
    index = lots.index[lots.entries]
    mixed = len(np.unique(index[by.codes[lots.entries] != by.codes[lots.first][index]])) / len(lots.first)
    if mixed <= STRAY_SHARE:
        kinds = np.unique(by.codes[lots.first], return_inverse=True)
        return Segments(by.column, tuple(by.names[code] for code in kinds[0]), kinds[1])
    row_filter.warnings.append(
        f"{quoted(by.column)} changes within {percent(mixed)} of the auctions, so we use it for priors but not for "
        "advice. If auction numbers start again in each of its segments, add it as a second auction column."
    )
    return None


def _todays_reserves(
    row_filter: RowFilter, selection: Selection, lots: _Lots, amounts: Amounts
) -> tuple[float | str | None, Floats]:
    """Today's reserve as an amount or in words, and each auction's. In a tender it is a ceiling."""
    sign, none = (-1, np.inf) if selection.buying else (1, 0.0)
    today = None if selection.today is None else amount_or_column(row_filter.sheet, selection.today)
    if not isinstance(today, Column):
        return today, np.full(len(lots.first), none if today is None else today)
    numbers = row_filter.sheet.numbers(today)
    row_filter.notes += numbers.notes
    refuse_other_currency(amounts.signs[row_filter.used], row_filter.spread(numbers.currencies)[row_filter.used], today)
    usable = np.where((numbers.values >= 0) & (numbers.values < LARGEST_AMOUNT), numbers.values, np.nan)
    reserves = sign * lots.lowest(sign * row_filter.spread(usable) / (1 if amounts.sizes is None else amounts.sizes))
    unknown = np.isnan(reserves)
    if unknown.all():
        raise InputError(f"{quoted(today.name)} holds no amounts. Choose another column for today's reserve.")
    if unknown.any():
        row_filter.notes.append(
            f"{quoted(today.name)} is empty for {count(int(unknown.sum()), 'auction')}. "
            f"We assume that there was no {'ceiling' if selection.buying else 'reserve'} in that case."
        )
    reserves[unknown] = none
    same = (reserves == reserves[0]).all()
    return float(reserves[0]) if same else f"each auction's {quoted(today.name[:60])}", reserves


def _dates(row_filter: RowFilter, name: str, lots: _Lots) -> Floats:
    """Plain numbers, such as years or rounds, put auctions in order as well as dates do."""
    sheet, column = row_filter.sheet, row_filter.sheet.column(name)
    if dates.holds_dates(column):
        days = dates.days(column, sheet.options.dates)
    elif column.is_numeric:
        days = sheet.numbers(column).values
    else:
        raise InputError(f"{quoted(column.name)} holds no dates. Choose another column, or write them as 2024-01-31.")
    return lots.lowest(row_filter.spread(days))
