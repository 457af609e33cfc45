"""From a sheet of a trial's results to arrays, with warnings about anything that would bias the comparison."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from robauction.errors import InputError
from robauction.history.bids import headings
from robauction.history.bids.amounts import UNSOLD, holds_entry, roughly, says, sold_marks
from robauction.history.bids.column_checks import refuse_serial_numbers, refuse_two_roles
from robauction.history.trial import lot_table, row_checks
from robauction.history.trial.lot_table import NEW, RESERVE, TODAY
from robauction.problem import fields
from robauction.problem.arrays import Floats, Indices
from robauction.sheets.cells import quoted_start
from robauction.sheets.columns import NO_LABEL, Column
from robauction.sheets.numbers import read_number
from robauction.sheets.sheet import Sheet
from robauction.words.formatting import count, price
from robauction.words.vocabulary import Vocabulary

_PENDING = re.compile(r"\W*(pending|not yet( offered)?|not offered( yet)?|upcoming|active|tb[acd])\W*", re.I)
# A lot that was withdrawn after its reserve was set may have been withdrawn because of it, so it counts as unsold.
_WITHDRAWN = re.compile(r"\W*(withdrawn|cancell?ed)\W*", re.IGNORECASE)
_BROKEN_FORMULA, _SOLD = re.compile("#.*"), re.compile("sold|awarded", re.IGNORECASE)
_ARMS = {TODAY: re.compile("today('s)?|control|current|old", re.IGNORECASE), NEW: re.compile("new|treatment", re.I)}
# A pattern that chance would produce less often than this gets a warning.
UNLIKELY = 0.001
# So does a price that is this many times the next highest.
LONE_PEAK = 10
# So does an outside price that is this many times most prices.
FAR_ABOVE = 4
# A seller may round the plan's reserve by this share.
RESERVE_TOLERANCE = 0.01


@dataclass(frozen=True, eq=False)
class TrialResults:
    """The lots that have been offered. Arrays have shape (lots,).

    Attributes:
        prices: NaN for a lot that did not sell.
        fallback: What an unsold lot is worth to the seller or, in a tender, what it costs elsewhere.
        missing: How many lots seem to have been deleted from the new arm or, if negative, from today's.
    """

    prices: Floats
    is_new: np.ndarray
    fallback: Floats | float = 0.0
    segments: Indices | None = None
    estimates: Floats | None = None
    side: str = "sell"
    unit: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    missing: int = 0

    @property
    def revenue(self) -> Floats:
        """Each lot's price less the seller's value, or in a tender its saving. An unsold lot has 0."""
        margin = self.fallback - self.prices if self.side == "buy" else self.prices - self.fallback
        return np.nan_to_num(margin)


def read_results(
    sheet: Sheet,
    value: str,
    arm: str,
    estimate: str | None = None,
    each: str | None = None,
    seller_value: float | str = 0.0,
    side: str | None = None,
    outside_price: float | str | None = None,
    auction: Sequence[str] = (),
    unsold_entries: Sequence[str] = (),
) -> TrialResults:
    """The arguments are those of `judge_trial`."""
    words = Vocabulary(fields.choice(side or lot_table.stated_side(sheet) or "sell", "side", ("sell", "buy")))
    if lot_table.stated_side(sheet) and not words.buying:
        raise InputError("This is the plan of a tender, as its column “side” says. Judge it as a tender.")
    lot_table.refuse_overfull_rows(sheet)
    column = sheet.column(value)
    refuse_two_roles(sheet, {"the price": [value]}, {"the arm": [arm]}, {"the lot": auction, "the segment": [each]})
    refuse_serial_numbers([column])
    if column.name == RESERVE:
        raise InputError("“reserve” is the plan's reserve, and not a price. Add a column of prices, and choose that.")
    is_new = _arms(sheet, sheet.column(arm))
    warnings = row_checks.repeated_lots(sheet, column, is_new, [sheet.column(name) for name in auction])
    offered = ~says(column, _PENDING, None)
    for status in (other for other in sheet.columns if headings.named(other, rf"{headings.STATUS}|state|note|comment")):
        offered &= ~(says(status, _PENDING, None) & np.isnan(roughly(column)))  # with a price, only payment is pending
        lot_table.refuse_rows(sheet, column, says(status, _SOLD) & column.missing, "That lot sold, so enter its price.")
    # Some sites show the best bid as the price of a lot that missed its reserve, and say so in another column.
    _, marked_unsold = sold_marks(sheet)
    unsold = column.missing | says(column, UNSOLD, None) | says(column, _WITHDRAWN, None) | marked_unsold
    unsold |= holds_entry(column, unsold_entries)
    remedy = "Enter the price, leave the cell empty if there was no deal, or write “pending” for a future lot."
    lot_table.refuse_rows(sheet, column, says(column, _BROKEN_FORMULA, None), remedy)
    amounts = lot_table.read_column(sheet, column, offered & ~unsold, remedy)
    prices, notes = np.where(amounts.values > 0, amounts.values, np.nan)[offered], [*sheet.notes, *amounts.notes]
    if not offered.all():
        notes.append(f"The verdict leaves out {count(int((~offered).sum()), 'pending lot')}.")

    estimates = segments = None
    if estimate is not None:
        if sheet.column(estimate) is column or sheet.column(estimate).name.casefold() == RESERVE:
            raise InputError(
                "The estimate must not depend on the arm, so it can be neither the price nor the plan's reserve. "
                "Choose a column such as an appraisal."
            )
        known = lot_table.read_column(sheet, sheet.column(estimate), offered, "Every lot needs an estimate.")
        estimates = known.values[offered]
        notes += known.notes
    if each is not None:
        segments = (sheet.column(each).labels.codes - NO_LABEL)[offered]

    fallback, stated = _fallback(words, seller_value, outside_price, estimates, amounts.unit)
    if no_deal := int(np.isnan(prices).sum()):
        notes.append(f"{count(no_deal, 'lot')} {'had no award' if words.buying else 'did not sell'}.")
    notes.append(f"A failed tender costs {stated}." if words.buying else f"An unsold lot counts as worth {stated}.")
    kinds = 1 if segments is None else len(np.unique(segments))
    missing = row_checks.missing_lots(is_new, offered & ~(amounts.values > 0), kinds)
    warnings += _unfinished(prices, words)
    if missing or row_checks.missing_lots(is_new[offered], np.isnan(prices), kinds):
        warnings.append(
            f"The arms are uneven: {count(int(is_new[offered].sum()), 'lot')} with the new rule and "
            f"{int((~is_new[offered]).sum()):,} with today's. Every lot that was offered needs a row, and a lot with "
            f"no {words.sale} needs an empty price. Leaving such lots out, or calling them pending, favours their arm."
        )
    warnings += _lone_peak(prices, sheet.row_numbers[offered])
    if RESERVE in sheet.names:
        warnings += _missed_reserves(prices, roughly(sheet.column(RESERVE))[offered], sheet.row_numbers[offered], words)
    if 2 * np.sum(prices > fallback if words.buying else prices < fallback) > np.isfinite(prices).sum():
        warnings.append(
            f"Most prices are {words.short_of} the {words.fallback} ({stated}). Check that amount. "
            "If it is a share of the estimate, write it as a percentage."
        )
    elif words.buying and 2 * np.sum(FAR_ABOVE * prices < fallback) > np.isfinite(prices).sum():
        warnings.append(f"The outside price ({stated}) is far above most prices. Check that both are in the same unit.")
    return TrialResults(
        prices, is_new[offered], fallback, segments, estimates, words.side, amounts.unit, notes, warnings, missing
    )


def _arms(sheet: Sheet, column: Column) -> np.ndarray:
    is_new = says(column, _ARMS[NEW], None)
    unknown = ~is_new & ~says(column, _ARMS[TODAY], None)
    lot_table.refuse_rows(sheet, column, unknown, f"Every lot's arm must be “{TODAY}” or “{NEW}”, as in the plan.")
    return is_new


def _fallback(
    words: Vocabulary, seller_value: float | str, outside_price: float | str | None, estimates: Floats | None, unit: str
) -> tuple[Floats | float, str]:
    """What a lot with no deal is worth, and the same in words. A percentage is a share of each lot's estimate."""
    if words.buying and outside_price is None:
        raise InputError("A tender needs an outside price: what it costs you when no bid is accepted. Enter one.")
    if words.buying and (isinstance(seller_value, str) or fields.number(seller_value, "The seller's value")):
        raise InputError("A tender has no seller's value. Give the outside price instead.")
    if not words.buying and outside_price is not None:
        raise InputError("An outside price is for tenders. Set the side to buy, or leave the outside price out.")
    given, name = outside_price if words.buying else seller_value, f"The {words.fallback}"
    is_share = isinstance(given, str) and given.strip().endswith("%")
    if isinstance(given, str):
        point, comma, *_ = read_number(given.strip().removesuffix("%").strip())
        if np.isnan(np.fmax(point, comma)):
            raise InputError(f"{name} is {quoted_start(given)}. Enter an amount such as 50, or a share such as 80%.")
        given = comma if np.isnan(point) else point
    amount = fields.number(given, name)
    if not is_share:
        return amount, price(amount, unit)
    if estimates is None:
        raise InputError(f"{name} is a percentage, which is a share of each lot's estimate. Name the estimate column.")
    return amount / 100 * estimates, f"{amount:g}% of its estimate"


def _unfinished(prices: Floats, words: Vocabulary) -> list[str]:
    """A long run of empty prices at the end is probably the part of the plan that is still to come."""
    sold = np.flatnonzero(np.isfinite(prices))
    reached = int(sold[-1]) + 1 if len(sold) else 0
    usual_failure, trailing = (reached - len(sold) + 1) / (reached + 2), len(prices) - reached
    if trailing < 5 or usual_failure**trailing > UNLIKELY:
        return []
    return [
        f"The last {trailing:,} rows have no price, so we counted them as lots with no {words.sale}. "
        "If those lots have not been offered yet, write “pending” as their price. Keep every row in the file."
    ]


def _missed_reserves(prices: Floats, reserves: Floats, rows: Indices, words: Vocabulary) -> list[str]:
    """Counting a bid that missed the plan's reserve as a sale hides the cost of a higher reserve."""
    missed = (
        prices > reserves * (1 + RESERVE_TOLERANCE) if words.buying else prices < reserves * (1 - RESERVE_TOLERANCE)
    )
    if not missed.any():
        return []
    return [
        f"The price is {words.short_of} the plan's {words.reserve} for {count(int(missed.sum()), 'lot')}, starting "
        f"with row {rows[missed.argmax()]}. If such a lot had no {words.sale}, leave its price empty. "
        f"If its {words.reserve} was not applied, the trial does not test the new rule."
    ]


def _lone_peak(prices: Floats, rows: Indices) -> list[str]:
    """One mistyped price widens the interval so much that the trial might never end."""
    ordered = np.sort(prices[np.isfinite(prices)])
    if len(ordered) < 10 or ordered[-1] < LONE_PEAK * ordered[-2]:
        return []
    return [
        f"The price in row {rows[np.nanargmax(prices)]} is far above all the others, and it makes the interval wide. "
        "Check it for a typing error."
    ]
