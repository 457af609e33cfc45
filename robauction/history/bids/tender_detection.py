"""Noticing that a file may hold tenders, where the lowest bid wins, before it is read as sales."""

from robauction.history.bids import headings
from robauction.history.bids.headings import named
from robauction.history.bids.record import CLEAR_SHARE, Record
from robauction.history.bids.selection import Selection
from robauction.history.remedies import Remedy
from robauction.sheets.options import AmbiguityError
from robauction.sheets.sheet import Sheet
from robauction.words.formatting import quoted

SIDE_CHOICES = {"buy": "a tender, where the lowest bid wins", "sell": "a sale, where the highest bid wins"}
MAY_BE_A_TENDER = (
    "This file looks like a list of tenders, but we read it as sales, where the highest bid wins. "
    f"If the lowest bid wins, {Remedy.TENDER}."
)


def _recorded_side(as_sale: Record, as_tender: Record) -> str | None:
    """The side that the file's record shows, or None if it fits both sides or neither."""
    for sale, tender in ((as_sale.winner, as_tender.winner), (as_sale.price, as_tender.price)):
        fits = [bool(check and (check.share >= CLEAR_SHARE or check.own_bid_paid)) for check in (sale, tender)]
        if fits[0] != fits[1]:
            return "sell" if fits[0] else "buy"
    return None


def ask_if_tender(sheet: Sheet, selection: Selection, as_sale: Record, as_tender: Record) -> list[str]:
    """Raise the question if the record or the headings point to a tender. Weaker signs give a warning instead."""
    side = _recorded_side(as_sale, as_tender)
    if side == "sell":
        return []
    if side == "buy":
        evidence = f"According to {quoted(as_tender.checks[0].column)}, the lowest bid wins."
    elif selection.adds_lines:
        evidence = "The bids are made of line items."
    else:
        evidence = _from_headings(sheet, selection)
    if evidence and (selection.auction or selection.is_wide):
        raise AmbiguityError(f"Is this a tender? {evidence}", "side", SIDE_CHOICES)
    return [MAY_BE_A_TENDER] if evidence or _looks_like_a_tabulation(sheet, selection) else []


def _from_headings(sheet: Sheet, selection: Selection) -> str:
    chosen = [sheet.column(name) for name in (*selection.value, *selection.auction, selection.bidder) if name]
    pattern = rf"{headings.QUOTE}|{headings.TENDER}|{headings.SUPPLIER}|^vendor\b"
    telling = next((column for column in chosen if named(column, pattern)), None)
    return f"The file has a column called {quoted(telling.name)}." if telling else ""


def _looks_like_a_tabulation(sheet: Sheet, selection: Selection) -> bool:
    """These signs are too weak to stop for. Timber, for example, is also sold by the contract."""
    unit_prices = sum(named(column, headings.UNIT_PRICE) for column in sheet.columns) > 1
    contracts = any(named(sheet.column(name), headings.CONTRACT) for name in selection.auction)
    return unit_prices or contracts or any(named(column, r"^engineer|\blow bid") for column in sheet.columns)
