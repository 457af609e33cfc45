"""Columns that were not chosen, and that would change the answer. Nothing is done with them here but to say so."""

import re

import numpy as np

from robauction.history import grouping, headings
from robauction.history.amounts import is_yes, says
from robauction.history.headings import named
from robauction.history.selection import Selection
from robauction.problem.arrays import Indices
from robauction.sheets.columns import NO_LABEL, Column
from robauction.sheets.sheet import Sheet
from robauction.words.formatting import count, quoted

_VOID = "retracted|cancell?ed|withdrawn|disqualified|invalid|void|non[ -]?responsive"
_FREQUENCY = r"^(count|freq|frequency|respondents|responses|people)$"
# More repeats than this share of the bids are not two people with one name.
FEW_REPEATS = 0.02


def overlooked_columns(sheet: Sheet, selection: Selection, rows: Indices, auctions: Indices) -> list[str]:
    """Warnings. `rows` are the positions in the sheet of the amounts in use, and `auctions` their auctions."""
    chosen = [sheet.column(name) for name in (*selection.value, *selection.auction)]
    others = [column for column in sheet.columns if column not in chosen]
    found = [_void_bids(others, rows), _pivot_table(sheet, selection)]
    if not selection.auction:
        found.append(_frequencies(others, chosen[0], rows))
    elif not selection.closing_prices and not selection.is_wide:
        found += [_joined_sales(others, selection, rows, auctions), _own_rivals(others, selection, rows, auctions)]
    return [warning for warning in found if warning]


def unused_reserve(sheet: Sheet, selection: Selection) -> list[str]:
    """A note, since priors do not depend on today's reserve, and advice has a warning of its own."""
    if selection.today is not None:
        return []
    chosen = [sheet.column(name) for name in selection.value]
    found = (each for each in sheet.columns if each not in chosen and named(each, headings.RESERVE) and each.is_numeric)
    what = "ceiling" if selection.buying else "reserve"
    return [f"{quoted(each.name)} looks like today's {what}, but is not chosen as that." for each in found][:1]


def _void_bids(columns: list[Column], rows: Indices) -> str:
    for column in columns:
        if named(column, rf"^(is |bid )?({_VOID})\??$"):
            void = is_yes(column)
        elif named(column, headings.STATUS):
            void = says(column, re.compile(_VOID, re.IGNORECASE))
        else:
            continue
        if marked := int(void[rows].sum()):
            return (
                f"By {quoted(column.name)}, {count(marked, 'amount')} in use did not stand. "
                "Leave such rows out with a filter on that column."
            )
    return ""


def _pivot_table(sheet: Sheet, selection: Selection) -> str:
    """A group's sum shows by adding up, but its largest bid is just like a bid."""
    summary = named(sheet.column(selection.value[0]), r"^(max|min|average) of ")
    if not (summary and named(sheet.columns[0], r"^row labels$")):
        return ""
    return "This is a pivot table, and any row that sums up a group was read as a bid. Use the rows behind it."


def _frequencies(columns: list[Column], value: Column, rows: Indices) -> str:
    counts = next((each for each in columns if named(each, _FREQUENCY) and each.is_numeric), None)
    if not counts or len(np.unique(value.codes[rows])) < len(rows):
        return ""
    return (
        f"Each row counts once, whatever {quoted(counts.name)} says. If that is how many gave each amount, "
        "read the file as a prior table."
    )


def _joined_sales(columns: list[Column], selection: Selection, rows: Indices, auctions: Indices) -> str:
    sale = grouping.sale_that_splits([each for each in columns if each.name != selection.by], auctions, rows)
    if not sale:
        return ""
    return (
        f"Most auctions have rows from more than one {quoted(sale.name)}. If auction numbers start again in each, "
        "choose it as a second auction column: otherwise bidders who never met count as rivals."
    )


def _own_rivals(columns: list[Column], selection: Selection, rows: Indices, auctions: Indices) -> str:
    bidder = None if selection.bidder else next((each for each in columns if named(each, headings.BIDDER)), None)
    if not bidder:
        return ""
    pairs = grouping.combined([auctions, bidder.labels.codes[rows]])
    pairs = pairs[pairs != NO_LABEL]
    if (repeats := len(pairs) - len(np.unique(pairs))) <= FEW_REPEATS * len(rows):
        return ""
    return (
        f"By {quoted(bidder.name)}, {count(repeats, 'bid')} came from someone who had already bid in that auction, "
        "and count as a rival's. Choose it as the bidder column."
    )
