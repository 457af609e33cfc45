"""Noticing auctions that sell many units to several winners, which advice for one item does not cover."""

import numpy as np

from robauction.history.bids.amounts import roughly
from robauction.history.bids.selection import Selection
from robauction.problem.arrays import Indices
from robauction.sheets.columns import NO_LABEL
from robauction.sheets.sheet import Sheet

ROWS_EXAMINED, FEWEST_AUCTIONS, NEARLY_ALL = 5000, 3, 0.9


def column_of_winnings(sheet: Sheet, selection: Selection, auctions: Indices | None, used: np.ndarray) -> str:
    """The name of a column, if any, that gives a quantity or a payment to several of the best bids and 0 to the rest.

    Such columns have too many different headings to be known by name.
    """
    if auctions is None or selection.is_wide or selection.closing_prices or selection.winner is not None:
        return ""
    rows = np.flatnonzero(used & (auctions != NO_LABEL))[:ROWS_EXAMINED]
    if not len(rows):
        return ""
    merits = roughly(sheet.column(selection.value[0]).take(rows)) * (-1 if selection.buying else 1)
    lots = np.unique(auctions[rows], return_inverse=True)[1]
    bidders = sheet.column(selection.bidder).codes[rows] if selection.bidder else rows
    taken = [sheet.column(name) for name in selection.columns]
    for column in (each.take(rows) for each in sheet.columns if each not in taken and each.is_numeric):
        won = ~np.isnan(roughly(column))
        if won.all() or len(np.unique(column.codes[won])) <= 2:  # a flag may mean anything, such as "qualified"
            continue
        winners, losers = (
            np.bincount(np.unique(np.stack([lots, who])[:, among], axis=1)[0], minlength=lots.max() + 1)
            for who, among in ((bidders, won), (rows, ~won))
        )
        worst_winner, best_loser = np.full((2, len(winners)), np.nan)
        np.fmin.at(worst_winner, lots[won], merits[won])
        np.fmax.at(best_loser, lots[~won], merits[~won])
        shared = (winners > 1) & (losers > 1)
        enough = shared.sum() >= max(FEWEST_AUCTIONS, len(winners) / 2)
        if enough and np.mean((worst_winner >= best_loser)[shared]) >= NEARLY_ALL:
            return column.name
    return ""
