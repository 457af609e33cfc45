"""The page's suggestion of what each column of a bid history holds, mostly from its heading.

The user sees and confirms it before any result, so it need only be right for ordinary files.
"""

import re

import numpy as np

from robauction.history.bids import grouping, headings
from robauction.history.bids.amounts import roughly, sold_marks
from robauction.history.bids.auctions import CLOSING_PRICES
from robauction.history.bids.column_checks import copies, is_serial
from robauction.history.bids.extraction import Bids
from robauction.history.bids.headings import named
from robauction.history.bids.open_auctions import looks_open
from robauction.history.bids.selection import Selection
from robauction.history.messages import DIFFERENT_SCALES, THIN
from robauction.problem.arrays import Floats
from robauction.sheets.columns import Column
from robauction.sheets.dates import holds_dates
from robauction.sheets.numbers import is_number
from robauction.sheets.sheet import Sheet

MOST_KINDS = 200
_NOT_AMOUNT = (
    r"id\b(?<!bid)(?<!paid)|time|duration|date|year|count\b|\b(n|no|num|number)\b|rate|ship|fee|incr|rank|row|index|"
    r"\b(ratio|log|ln|deposit|quantity|qty|unit|budget)\b|"
    + "|".join([headings.APPRAISAL, headings.RESERVE, headings.AUCTION, headings.BIDDER, headings.PERSON])
)
_FINAL_PRICE = r"closing|winning|hammer|reali[sz]ed|\bsold\b|\bpaid\b|final (?!bid)"
_DATE = r"^(?!.*(expir|birth|due))(.*\b(sale|auction|held|end|clos|sold)|(start ?)?date$|day$|when$|time)"
_SEGMENT = r"segment|marke?t|season|cond|auction type"


def guess_selection(sheet: Sheet) -> Selection:
    values = _amounts(sheet)
    others = [column for column in sheet.columns if column not in values]
    auction, bidder = _identities(others)
    lots = grouping.combined([*map(grouping.carried_down, auction)] or [np.arange(len(sheet.row_numbers))])
    one_row_each = grouping.count_distinct(lots) == len(lots)
    priced = named(values[0], headings.PRICE) and not named(values[0], headings.BID)
    closing = named(values[0], _FINAL_PRICE) or (one_row_each and (priced or sold_marks(sheet)[1].any()))
    closing = closing and len(values) == 1 and all(each.heading != values[0].heading for each in others)
    if one_row_each and len(values) == 1:
        auction = []

    spare = [column for column in others if column not in (*auction, bidder)]
    numeric, amounts = [column for column in spare if column.is_numeric], roughly(values[0])
    reserve = next((each for each in numeric if named(each, headings.RESERVE) and not copies(each, values[0])), None)
    appraisals = [each for each in numeric if named(each, headings.APPRAISAL) or grouping.is_estimate(each)]
    # In a bid tabulation, the estimate has the same headings as each bidder, and the matching one is the appraisal.
    if appraisal := max(appraisals, key=lambda each: each.heading == values[0].heading, default=None):
        amounts = amounts / roughly(appraisal)
        if not reserve and np.mean(amounts >= 1) > 0.95 and np.mean(amounts < 1.1) > 0.1:  # bidding starts there
            reserve = appraisal
    date = next((each for each in spare if named(each, "^year$") or (named(each, _DATE) and holds_dates(each))), None)
    worded = [
        each
        for each in spare
        if 1 < len(each.distinct) <= MOST_KINDS
        and not (each.is_numeric or each.missing.any() or holds_dates(each) or grouping.sorts_bids(each, lots))
        and not named(each, f"{headings.RECORD}|{headings.CURRENCY}|{headings.STATUS}|{headings.BIDDER}")
    ]
    kind_of_lot = next((each for each in worded if _scales_differ(each, amounts)), None)
    segment = next((each for each in worded if each is not kind_of_lot and named(each, _SEGMENT)), None)
    return Selection(
        value=tuple(column.name for column in values),
        auction=tuple(column.name for column in auction),
        bidder=bidder.name if bidder and not closing and (auction or len(values) > 1) else None,
        today=reserve.name if reserve else None,
        by=segment.name if segment else None,
        each=kind_of_lot.name if kind_of_lot else None,
        date=date.name if date else None,
        relative_to=appraisal.name if appraisal else None,
        kind=CLOSING_PRICES if closing else None,
    )


def seems_first_price(bids: Bids) -> bool:
    """Whether the file records that winners paid their own bids or, with no such record, lists sealed tenders."""
    auctions, price = bids.auctions, bids.record.price
    if bids.selection.kind or not bids.grouped or auctions.raised_bids:
        return False
    return price.own_bid_paid and not looks_open(auctions) if price else bids.selection.buying


def _amounts(sheet: Sheet) -> list[Column]:
    """The likeliest column, with any whose headings differ from its own only by a number or a letter."""

    def stem(column: Column) -> str:
        return re.sub(r"[\W_]*\d+|[\W_]+[A-Z]$", "", column.heading).casefold()

    best = max(sheet.columns, key=_merit_as_amounts)
    plain = [column for column in sheet.columns if _merit_as_amounts(column)[:2] == (True, 0)]
    first = sheet.columns[0]
    if named(first, headings.AUCTION) and len(first.distinct) == len(first.codes) and len(plain) > 2 and best in plain:
        return plain  # a row for each lot, and a column under each bidder's name
    if not re.search(r"bid|round|price|offer|quot|amount|supplier|vendor|player|buyer|^(lot|auction)$", stem(best)):
        return [best]
    return [
        each for each in sheet.columns if each is best or (stem(each) == stem(best) and not grouping.is_estimate(each))
    ]


def _merit_as_amounts(column: Column) -> tuple[int, ...]:
    """Among columns with numbers, the heading decides, the plainer the better. Failing that, the cells do."""
    score = 4 * named(column, headings.BID) + 2 * named(column, headings.PRICE) + named(column, headings.AMOUNT)
    if named(column, _NOT_AMOUNT) or grouping.is_estimate(column):
        score = -1
    numbers = [is_number(cell) for cell in column.sample]
    possible = any(numbers) and not is_serial(column)
    return possible, score, -len(column.name) * (score > 0), all(numbers), len(column.distinct)


def _identities(columns: list[Column]) -> tuple[list[Column], Column | None]:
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
    return auction, bidder


def _scales_differ(column: Column, amounts: Floats) -> bool:
    codes, names, _ = column.labels
    groups = (amounts[(codes == code) & ~np.isnan(amounts)] for code in range(len(names)))
    medians = [np.median(group) for group in groups if len(group) >= THIN]
    return bool(medians) and max(medians) > DIFFERENT_SCALES * min(medians)
