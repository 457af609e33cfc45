"""First guesses at what each column of a bid history is. The page shows every guess, and the user can change it."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from robauction.errors import InputError
from robauction.history.bids import Bids, Selection, select_bids
from robauction.history.priors import DIFFERENT_SCALES, THIN
from robauction.problem.arrays import Floats
from robauction.sheets.columns import Column
from robauction.sheets.dates import holds_dates
from robauction.sheets.sheet import Sheet
from robauction.words.formatting import quoted

# Patterns for a column's name, written in lower case with single spaces between words.
_ID = r"( ?(id|no|nr|num|number|name|code|ref|#))?"
AUCTION = rf"^(auction|auktion|lot|los|sale|listing|tender|ihale|subasta|vente){_ID}$"
BIDDER = rf"^(bidder|buyer|user|customer|participant|bieter|käufer|alıcı|postor|enchérisseur|acheteur){_ID}$"
BID = r"\b(max|proxy)?(bid|offer|gebot|offre|enchère|puja|oferta|teklif)(amount|value|price)?\b"
PRICE = r"price|\bpr\b|hammer|preis|prix|precio|fiyat|\bsold\b|closing|winning|final"
_AMOUNT = r"amount|value|valuation|\bwtp\b|betrag|montant|total"
_APPRAISAL = r"apprais|estimate|\badv|assess|book value|list price|retail|schätz"
_NOT_AMOUNT = (
    r"id\b(?<!bid)(?<!paid)|time|date|year|count\b|\b(n|no|num|number)\b|rate|rating|open|start|ship|reserve|\bmin|"
    rf"fee|incr|rank|row|index|{_APPRAISAL}"
)
_SEGMENT = r"segment|market|season|region|cond|type|channel|group|categor"
MOST_GUESSED_SEGMENTS, MOST_GOODS = 8, 200


class Guess(NamedTuple):
    """`reasons` explain, by field of the selection, the guesses that would otherwise surprise."""

    selection: Selection
    reasons: dict[str, str]


def named(column: Column, pattern: str) -> bool:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[\s_.-]+", " ", column.name).strip().lower()
    return bool(re.search(pattern, words))


def guess_selection(sheet: Sheet) -> Guess:
    numeric = [column for column in sheet.columns if column.is_numeric]
    if not numeric:
        raise InputError("No column holds numbers. Check the separator, sheet and header row, or choose another file.")
    value = max(numeric, key=_amount_score)
    others = [column for column in sheet.columns if column is not value]
    auction = next((column.name for column in others if named(column, AUCTION)), None)
    bidder = next((column.name for column in others if auction and named(column, BIDDER)), None)
    closing = named(value, "closing|winning|final|hammer") or (named(value, PRICE) and not named(value, BID))
    if closing and bidder and len(sheet.column(auction or "").distinct) < len(sheet.row_numbers):
        closing = False  # several bidders an auction, each with a price of their own
    selection = Selection(value.name, auction=auction, bidder=bidder, closing_prices=closing)
    reasons = {}

    amounts = _roughly(value)
    for column in others:
        if column.is_numeric and named(column, _APPRAISAL) and _explains(_roughly(column), amounts):
            selection, amounts = replace(selection, relative_to=column.name), amounts / _roughly(column)
            reasons["relative_to"] = (
                f"The lots differ in size, so amounts are divided by {quoted(column.name)}: 1.5 means 1.5 times that."
            )
            break
    others = [column for column in others if column.name not in (auction, bidder)]
    worded = [column for column in others if not column.is_numeric and not holds_dates(column)]
    for column in worded:
        if not named(column, "segment|market") and (commonest := _commonest_good(column, amounts)):
            selection = replace(selection, where=((column.name, (commonest,)),))
            reasons["where"] = (
                f"Prices differ widely by {quoted(column.name)}, and an auction is for one kind of item, "
                f"so only the commonest is kept: {quoted(commonest)}."
            )
            break
    return Guess(_with_segments(sheet, selection, worded, [each for each in others if holds_dates(each)]), reasons)


def _amount_score(column: Column) -> tuple[int, bool, int]:
    hints = 4 * named(column, BID) + 2 * named(column, PRICE) + named(column, _AMOUNT)
    wrong = named(column, f"{_NOT_AMOUNT}|{AUCTION}|{BIDDER}")
    sample = np.array([cell for cell in _roughly(column)[:200] if cell > 0])
    counts_up = len(sample) > 2 and bool(np.isin(np.diff(sample), (0, 1)).all())
    return -1 if wrong else hints, not counts_up, len(column.distinct)


def _roughly(column: Column) -> Floats:
    """Positive numbers or NaN, with no questions about the decimal mark: good enough to guess by."""
    point, comma, _ = readings = column.readings
    numbers = (comma if readings.marks == {"comma"} else point)[column.codes]
    return np.where((numbers > 1e-30) & (numbers < 1e30), numbers, np.nan)


def _explains(appraisals: Floats, amounts: Floats) -> bool:
    """Whether dividing takes away much of the spread."""
    both = ~np.isnan(appraisals * amounts)
    if 2 * both.sum() <= len(amounts):
        return False
    before, after = (np.ptp(np.quantile(np.log(each[both]), [0.25, 0.75])) for each in (amounts, amounts / appraisals))
    return bool(after < 0.6 * before)


def _commonest_good(column: Column, amounts: Floats) -> str | None:
    """The commonest label, if the column's well-filled labels are on different price scales."""
    if len(column.distinct) > MOST_GOODS:
        return None
    codes, names, _ = column.labels
    groups = [amounts[(codes == code) & ~np.isnan(amounts)] for code in range(len(names))]
    medians = [np.median(group) for group in groups if len(group) >= THIN]
    if not medians or max(medians) <= DIFFERENT_SCALES * min(medians):
        return None
    return names[int(np.argmax([len(group) for group in groups]))]


def _with_segments(sheet: Sheet, selection: Selection, worded: list[Column], dated: list[Column]) -> Selection:
    """The first way of splitting the rows that gives a few segments, none of them thin unless it is named as one."""
    few = [column for column in worded if len(column.distinct) <= 4 * MOST_GUESSED_SEGMENTS]
    few.sort(key=lambda column: (not named(column, "segment|market"), not named(column, _SEGMENT)))
    ways = [(column, None) for column in few[:6]] + [
        (each, period) for each in dated[:1] for period in ("year", "quarter")
    ]
    for column, period in ways:
        split = replace(selection, by=column.name, period=period)
        try:
            bids = select_bids(sheet, split)
        except InputError:  # the page puts the question, or shows the error, if the user chooses this column
            if named(column, "segment|market"):
                return split
            continue
        if _splits_well(bids, column) and not column.missing.mean() > 0.2:
            return split
    return selection


def _splits_well(bids: Bids, column: Column) -> bool:
    sizes = np.bincount(bids.segments)
    return 2 <= len(sizes) <= MOST_GUESSED_SEGMENTS and (sizes.min() >= THIN or named(column, "segment|market"))
