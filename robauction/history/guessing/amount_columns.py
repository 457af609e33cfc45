"""Which columns of a bid history may hold its amounts, and which may hold an appraisal to divide them by."""

import re
from collections import defaultdict

import numpy as np

from robauction.history.bids import headings
from robauction.history.bids.amounts import UNSOLD, roughly
from robauction.history.bids.column_checks import is_serial
from robauction.history.bids.grouping import is_estimate
from robauction.history.bids.headings import named
from robauction.sheets.columns import Column
from robauction.sheets.numbers import is_number

_NOT_AMOUNT = (
    r"id\b(?<!bid)(?<!paid)|time|duration|date|year|count\b|\b(n|no|num|number)\b|rate|ship|fee|incr|rank|row|index|"
    r"\b(ratio|log|ln|deposit|quantity|qty|unit|budget)\b|"
    + "|".join([headings.APPRAISAL, headings.RESERVE, headings.AUCTION, headings.BIDDER, headings.PERSON])
    + f"|{headings.ROUND}|{headings.RUNNER_UP}"
)


def holds_amounts(column: Column) -> bool:
    """A word that stands in for a price, such as "TBA", counts once however many rows have it."""
    if column.is_numeric:
        return True
    cells = [cell for cell in set(column.sample) if not UNSOLD.fullmatch(str(cell))]
    return 2 * sum(map(is_number, cells)) > len(cells)


def _heading_score(column: Column) -> int:
    """How strongly the heading suggests bids or prices. It is negative for a heading that means something else."""
    if named(column, _NOT_AMOUNT) or is_estimate(column):
        return -1
    return 4 * named(column, headings.BID) + 2 * named(column, headings.PRICE) + named(column, headings.AMOUNT)


def likeliest(numeric: list[Column]) -> Column:
    """The heading decides, the plainer the better. Failing that, a currency sign or varied cells do."""

    def merit(column: Column) -> tuple[bool, int, int, bool, bool, int]:
        score, signed = _heading_score(column), any(column.readings.currencies)
        clean = all(map(is_number, column.sample))
        return not is_serial(column), score, -len(column.name) * (score > 0), signed, clean, len(column.distinct)

    return max(numeric, key=merit)


def with_siblings(value: Column, numeric: list[Column], rows_are_lots: bool) -> list[Column]:
    """All the columns of amounts: `value` alone, or a column for each bidder or round.

    Such columns have headings that differ only by a number or a letter, or are freely named beside a lot's number.
    """
    stems = defaultdict(list)
    for column in numeric:
        if column is value or not is_estimate(column):
            stems[re.sub(r"[\W_]*\d+|[\W_]+[A-Z]$", "", column.heading).casefold()].append(column)
    stem, alike = next((stem, columns) for stem, columns in stems.items() if value in columns)
    plain = [column for column in numeric if _heading_score(column) == 0]
    if len(alike) == 1 and rows_are_lots and len(plain) > 2:
        alike = plain if value in plain or named(value, r"^(low(est)?|grand total)\b") else []
    elif not re.search(r"bid|round|price|offer|quot|amount|supplier|vendor|player|buyer|^(lot|auction)$", stem):
        alike = []
    medians = [np.nanmedian(each) for each in map(roughly, alike) if not np.isnan(each).all()]
    if len(medians) > 1 and max(medians) < 5 * min(medians):
        return alike
    return [value, *(column for column in numeric if column is not value and named(column, headings.RUNNER_UP))]


def appraisal(value: Column, numeric: list[Column]) -> Column | None:
    """A column that is named like an appraisal, and that explains much of the spread in the amounts."""
    amounts = roughly(value)
    candidates = [column for column in numeric if named(column, headings.APPRAISAL) or is_estimate(column)]
    # In a bid tabulation, the estimate has the same headings as each bidder, and the matching one comes first.
    for column in sorted(candidates, key=lambda column: column.heading != value.heading):
        ratios = amounts / roughly(column)
        both = ~np.isnan(ratios)
        if 2 * both.sum() > len(amounts):
            before, after = (np.ptp(np.quantile(np.log(each[both]), [0.25, 0.75])) for each in (amounts, ratios))
            if after < 0.6 * before:
                return column
    return None
