"""Refusing a column that cannot have the role that it was given."""

from collections.abc import Mapping, Sequence

import numpy as np

from robauction.errors import InputError
from robauction.history.bids import headings
from robauction.history.bids.amounts import roughly
from robauction.history.bids.selection import NO_COLUMN, Selection
from robauction.sheets.columns import Column
from robauction.sheets.sheet import Sheet
from robauction.words.formatting import quoted

# Fewer different amounts than this can form any pattern by chance.
FEWEST_FOR_PATTERN = 10
# Serial numbers may skip or start again now and then, and a copy of a column may have a few exceptions.
COUNTING_SHARE, COPIED_SHARE = 0.8, 0.95


def check_columns(sheet: Sheet, selection: Selection) -> None:
    """Raise an error that names the first column that cannot have its role."""
    values = [sheet.column(name) for name in selection.value]
    if twice := next((column for place, column in enumerate(values) if column in values[:place]), None):
        raise InputError(f"{quoted(twice.name)} is chosen twice as the amounts. Choose each column once.")
    # A column may describe the lots in several ways at once, as when the appraisal is also the reserve.
    reserve = selection.today if selection.today in sheet.names else None
    amounts, bidder = {"the amounts": selection.value}, {"the bidder": [selection.bidder]}
    names = {"the auction": selection.auction, "the line item": [selection.line]}
    money = {"today's reserve": [reserve], "the appraisal": [selection.relative_to]}
    winner = {"the winner": [None if selection.winner == NO_COLUMN else selection.winner]}
    about_lots = {"the segment": [selection.by, selection.each], "the date": [selection.date]}
    refuse_two_roles(sheet, amounts, names | bidder | money | winner | about_lots)
    refuse_two_roles(sheet, bidder, names | money)
    refuse_two_roles(sheet, names, money)
    refuse_serial_numbers(values)
    if reserve and not selection.is_wide and copies(sheet.column(reserve), values[0]):
        raise InputError(
            f"{quoted(sheet.column(reserve).name)} equals {quoted(values[0].name)} in nearly every row, so it is a "
            "copy of the price and not a reserve. Choose another column for today's reserve, or none."
        )


def refuse_two_roles(sheet: Sheet, *sides: Mapping[str, Sequence[str | None]]) -> None:
    """Each of `sides` maps roles to the names of their columns. No column may be on two sides."""
    earlier: dict[Column, str] = {}
    for side in sides:
        roles = {sheet.column(name): role for role, names in side.items() for name in names if name}
        if column := next((column for column in roles if column in earlier), None):
            raise InputError(
                f"{quoted(column.name)} cannot be both {earlier[column]} and {roles[column]}. "
                "Choose another column for one of them."
            )
        earlier |= roles


def refuse_serial_numbers(amounts: Sequence[Column]) -> None:
    if all(map(is_serial, amounts)):
        raise InputError(
            f"{quoted(amounts[0].name)} holds serial numbers, so it cannot be the amounts. Choose the column of bids "
            "or prices. If these really are amounts, put “bid” or “price” in the column's heading."
        )


def is_serial(column: Column) -> bool:
    """Whether the column holds whole numbers that count up, or that its heading calls a number or a code."""
    if headings.named(column, f"{headings.BID}|{headings.PRICE}|{headings.AMOUNT}") and not headings.named(
        column, headings.IDENTIFIER
    ):
        return False
    numbers = roughly(column)[:5000]
    numbers = numbers[~np.isnan(numbers)]
    if len(np.unique(numbers)) < FEWEST_FOR_PATTERN or (numbers % 1).any() or any(column.readings.currencies):
        return False
    counts_up = np.mean(np.isin(np.diff(numbers), (0, 1))) >= COUNTING_SHARE
    return bool(counts_up) or headings.named(column, headings.IDENTIFIER)


def copies(reserve: Column, amounts: Column) -> bool:
    """Whether reserves that vary nearly always equal the amounts. Lots may well all sell at one fixed reserve."""
    reserves, prices = roughly(reserve), roughly(amounts)
    both = ~np.isnan(reserves + prices)
    varied = len(np.unique(reserves[both])) >= FEWEST_FOR_PATTERN
    return varied and bool(np.mean(reserves[both] == prices[both]) >= COPIED_SHARE)
