"""Signs that a trial's results list some lots twice, or leave some out."""

import numpy as np

from robauction.errors import InputError
from robauction.history.bids import headings
from robauction.history.bids.grouping import combined, count_distinct
from robauction.sheets.cells import quoted_start
from robauction.sheets.columns import NO_LABEL, Column
from robauction.sheets.sheet import Sheet
from robauction.words.formatting import count, listing

FEWEST_LOT_NAMES = 10
# A plan splits each block of lots evenly, so its arms differ by at most this many lots in each segment.
PLANNED_GAP = 4


def repeated_lots(sheet: Sheet, price: Column, is_new: np.ndarray, named: list[Column]) -> list[str]:
    """Refuse lots that are listed again. If other columns may tell such rows apart, only warn.

    `named` are the columns that name the lots, if the user has said.
    """
    names = named or [column for column in sheet.columns if column is not price and _names_lots(column, is_new)]
    if not names:
        return []
    details = [each for each in sheet.columns if each is not price and not headings.named(each, headings.STATUS)]
    for columns, certain in ((named or details, True), (names, False)):
        lots = combined([names[0].labels.codes, *(column.labels.codes - NO_LABEL for column in columns)])
        _, first, sizes = np.unique(lots, return_index=True, return_counts=True)
        if repeated := sorted(row for row in first[sizes > 1].tolist() if lots[row] != NO_LABEL):
            found = (
                f"{quoted_start(names[0].name)} lists {count(len(repeated), 'lot')} more than once: "
                f"{listing([quoted_start(names[0].cell(row)) for row in repeated])}. A lot that is counted twice makes "
                "the verdict look surer than it is, so keep only the latest row for each lot."
            )
            if certain:
                raise InputError(f"{found} If they are different lots, give them different names.")
            return [found]
    return []


def _names_lots(column: Column, is_new: np.ndarray) -> bool:
    """A lot has one arm, whereas a sale or a category has lots in both."""
    headed = headings.named(column, f"{headings.AUCTION}|{headings.LOT}|{headings.IDENTIFIER}")
    if not (headed or (column.number == 1 and not column.is_numeric)) or len(column.distinct) < FEWEST_LOT_NAMES:
        return False
    return count_distinct(column.codes, is_new) <= 1.05 * len(column.distinct)


def missing_lots(is_new: np.ndarray, unsold: np.ndarray, segments: int) -> int:
    """How many more lots today's arm has than the new arm, if that gap points to deleted rows. Otherwise 0.

    Arms that were drawn by tossing coins differ more than a plan's, so a file that shows its unsold lots gets leeway.
    """
    gap = int((~is_new).sum() - is_new.sum())
    shows_unsold = 2 * unsold[is_new == (gap > 0)].sum() >= abs(gap)
    return gap if abs(gap) > (3.3 * len(is_new) ** 0.5 if shows_unsold else PLANNED_GAP * segments**0.5) else 0
