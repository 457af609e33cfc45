"""The page's suggestion of what each column of a bid history holds.

The user sees and confirms it before any result, so it need only be right for ordinary headings.
"""

from dataclasses import replace

import numpy as np

from robauction.errors import InputError
from robauction.history.bids import grouping, headings
from robauction.history.bids.amounts import roughly, sold_marks
from robauction.history.bids.auctions import CLOSING_PRICES
from robauction.history.bids.column_checks import copies
from robauction.history.bids.extraction import Bids
from robauction.history.bids.headings import named
from robauction.history.bids.open_auctions import looks_open
from robauction.history.bids.selection import Selection
from robauction.history.guessing import amount_columns
from robauction.history.messages import DIFFERENT_SCALES, THIN
from robauction.problem.arrays import Floats, Indices
from robauction.sheets.columns import NO_LABEL, Column
from robauction.sheets.dates import holds_dates
from robauction.sheets.sheet import Sheet

# An "auction" with more rows than this, and no bidders named, is more likely a sale of many lots.
MOST_ROWS_AN_AUCTION = 60
MOST_SEGMENTS, MOST_KINDS = 8, 200
NEARLY_ALL = 0.95
_SEGMENT = r"segment|market|season|region|cond|auction type|channel"
_DATE = r"^(?!.*(expir|birth|due))(.*\b(sale|auction|held|end|clos|let|sold)|(start ?)?date$|day$|when$|time)"


def guess_selection(sheet: Sheet) -> Selection:
    numeric = [column for column in sheet.columns if amount_columns.holds_amounts(column)]
    if not numeric:
        raise InputError("No column holds numbers. Check the separator, sheet and header row, or choose another file.")
    first = sheet.columns[0]
    rows_are_lots = named(first, headings.AUCTION) and len(first.distinct) == len(first.codes)
    values = amount_columns.with_siblings(amount_columns.likeliest(numeric), numeric, rows_are_lots)
    others = [column for column in sheet.columns if column not in values]
    auction, bidder = _identities(others, wide=len(values) > 1)
    numeric = [column for column in numeric if column not in (*values, *auction, bidder)]
    reserve = next((each for each in numeric if named(each, headings.RESERVE) and not copies(each, values[0])), None)
    closing = False
    if len(values) == 1:
        if auction and (sale := grouping.sale_that_splits(others, _lots(sheet, auction))):
            auction = [*auction, sale]
        lots = _lots(sheet, auction)
        sizes = np.bincount(lots[lots != NO_LABEL], minlength=1)
        one_row_each = bool(sizes.max() <= 1)
        varies = grouping.count_distinct(lots, values[0].codes) > len(sizes) / NEARLY_ALL
        closing = _is_closing_price(values[0], rivals=bool(bidder) and varies)
        # A file that gives each lot one row, and says which lots sold, lists results and not bids.
        closing = closing or bool(one_row_each and auction and sold_marks(sheet)[1].any())
        # In a bid tabulation, a bidder's "price" stands beside the estimate's column with the same heading.
        closing = closing and not any(each.heading == values[0].heading for each in others)
        if one_row_each or (closing and varies) or (not bidder and np.median(sizes) > MOST_ROWS_AN_AUCTION):
            auction, bidder = [], None
    selection = Selection(
        value=tuple(column.name for column in values),
        auction=tuple(column.name for column in auction),
        bidder=bidder.name if bidder else None,
        today=reserve.name if reserve else None,
        kind=CLOSING_PRICES if closing else None,
    )
    amounts = roughly(values[0])
    if appraisal := amount_columns.appraisal(values[0], numeric):
        selection, amounts = replace(selection, relative_to=appraisal.name), amounts / roughly(appraisal)
        if not reserve and np.nanmean(amounts >= 1) >= NEARLY_ALL and np.nanquantile(amounts, 0.1) < 1.1:
            selection = replace(selection, today=appraisal.name)  # bidding starts at the appraisal
    spare = [column for column in others if column not in (*auction, bidder, reserve, appraisal)]
    return _with_segments(selection, spare, _lots(sheet, auction), amounts)


def seems_first_price(bids: Bids) -> bool:
    """Whether the file records that winners paid their own bids or, with no such record, lists sealed tenders."""
    auctions, price = bids.auctions, bids.record.price
    if bids.selection.kind or not bids.grouped or auctions.raised_bids:
        return False
    return price.own_bid_paid and not looks_open(auctions) if price else bids.selection.buying


def _lots(sheet: Sheet, columns: list[Column]) -> Indices:
    """Each row's auction. With no auction column, each row is an auction of its own."""
    if not columns:
        return np.arange(len(sheet.row_numbers))
    return grouping.combined([grouping.carried_down(column) for column in columns])


def _identities(columns: list[Column], wide: bool) -> tuple[list[Column], Column | None]:
    """The columns that tell auctions apart, and the column of bidders."""
    varying = [column for column in columns if len(column.distinct) > 1]
    auction = [column for column in varying if named(column, headings.AUCTION)][:2]
    bidder = next((column for column in columns if named(column, f"{headings.BIDDER}|{headings.VENDOR}")), None)
    # A laboratory experiment has groups within rounds.
    rounds = [each for each in varying if named(each, headings.ROUND) and not named(each, "id in (group|session)")]
    if not bidder and len(rounds) > 1:
        bidder = next((column for column in columns if named(column, headings.PERSON)), None)
    if not auction and bidder:
        auction = [column for column in varying if named(column, headings.LOT)][:1] or rounds
    if wide:
        return (auction if bidder else []), bidder
    finest = max(auction, key=lambda column: len(column.distinct), default=None)
    if finest and grouping.count_distinct(*map(grouping.carried_down, auction)) <= len(finest.distinct):
        auction = [finest]
    return auction, bidder if auction else None


def _is_closing_price(value: Column, rivals: bool) -> bool:
    """Where named rivals each have a "price" of their own, those prices are bids."""
    if named(value, r"closing|winning|hammer|reali[sz]ed|\bsold\b|\bpaid\b|final (?!bid)"):
        return True
    priced = named(value, headings.PRICE) and not named(value, headings.BID)
    return (priced or named(value, r"^(high(est)?|top) bid\b")) and not rivals


def _with_segments(selection: Selection, columns: list[Column], lots: Indices, amounts: Floats) -> Selection:
    """Add the date, the kinds of lot and the segments of the market. Rows with no segment would be left out."""
    dated = [each for each in columns if holds_dates(each) or (each.is_numeric and named(each, "^(sale )?year$"))]
    worded = [
        each
        for each in columns
        if 1 < len(each.distinct) <= MOST_KINDS
        and not (each.is_numeric or each in dated or each.missing.mean() > 0.2 or grouping.sorts_bids(each, lots))
        and not named(each, f"{headings.RECORD}|{headings.CURRENCY}|{headings.STATUS}|{headings.BIDDER}")
    ]
    each = next((each for each in worded if not named(each, "segment|market") and _scales_differ(each, amounts)), None)
    few = [column for column in worded if column is not each and len(column.distinct) <= MOST_SEGMENTS]
    by = next((column for column in few if named(column, _SEGMENT)), None)
    date = next((column for column in dated if column.is_numeric or named(column, _DATE)), None)
    return replace(selection, each=each and each.name, by=by and by.name, date=date and date.name)


def _scales_differ(column: Column, amounts: Floats) -> bool:
    codes, names, _ = column.labels
    groups = (amounts[(codes == code) & ~np.isnan(amounts)] for code in range(len(names)))
    medians = [np.median(group) for group in groups if len(group) >= THIN]
    return bool(medians) and max(medians) > DIFFERENT_SCALES * min(medians)
