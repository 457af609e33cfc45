"""The flags that say how to read a history of bids, shared by `priors`, `advise` and `replay`."""

import argparse
import sys
from typing import TYPE_CHECKING, Any

from robauction.cli.file_options import (
    add_file_arguments,
    file_keywords,
    print_note,
    questions_as_flags,
    reading_progress,
)
from robauction.errors import InputError, excerpt
from robauction.history.bids.selection import EMPTY_MEANINGS, KINDS, REPEATS, filters
from robauction.history.remedies import for_command
from robauction.problem.prior import SIDES
from robauction.sheets.options import DATE_ORDERS, PERIODS
from robauction.words.formatting import count

if TYPE_CHECKING:
    from robauction.history.reading import History

UNSOLD_HELP = "an entry that means not sold, as in --unsold=---, or the word negative; may be repeated"
_PASSED_ON = (
    *("value", "auction", "bidder", "today", "line", "winner", "paid", "by", "period", "each", "date", "relative_to"),
    *("kind", "side", "currency", "empty", "repeats", "buyers", "outside_price", "dates", "keep_wild", "unsold"),
)


def add_history_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="past bids or prices, as CSV, Excel, JSON or Parquet")
    add = parser.add_argument_group("columns", "Give each column by its name, or by its number from 1.").add_argument
    value_help = "the bids or prices; repeat the flag if each bidder has a column"
    add("--value", action="append", required=True, metavar="COL", help=value_help)
    add(
        "--auction", action="append", metavar="COL", help="names the auction; repeat the flag if that takes two columns"
    )
    add("--bidder", metavar="COL", help="names the bidder, so that each bidder counts once in an auction")
    add("--today", metavar="AMOUNT|COL", help="the reserve that was in force (default: none)")
    add("--line", metavar="COL", help="names the line items, so that a bidder's rows in one auction are added up")
    add("--winner", metavar="COL|none", help="who won, to check the reading (default: a column that looks like it)")
    add("--paid", metavar="COL|none", help="what was paid, to check the reading (default: a column that looks like it)")
    add("--each", metavar="COL", help="kinds of lot, such as the item; each kind gets its own rule")
    add("--by", metavar="COL", help="groups that you cannot foresee, such as busy days; one rule must suit them all")
    add("--period", choices=PERIODS, help="if --by holds dates, the length of time in each group")
    add("--date", metavar="COL", help="the date of each auction")
    add("--relative-to", metavar="COL", help="divide the amounts by this column, such as an appraisal")
    add("--where", action="append", metavar="COL=TEXT", help="keep only the rows that match; may be repeated")
    add = parser.add_argument_group("the auctions").add_argument
    add("--kind", choices=KINDS, help="what the amounts are (default: values, or open if the bids look like that)")
    add("--side", choices=SIDES, help="buy for tenders, where the lowest bid wins (default: sell)")
    add("--outside-price", type=float, metavar="P", help="what it costs you if a tender fails")
    add("--buyers", type=int, metavar="N", help="the usual number of buyers (default: from the file, or else 2)")
    add("--currency", metavar="SIGN", help="keep only the amounts in this currency")
    add("--empty", choices=EMPTY_MEANINGS, help="what an empty amount means (default: unsold, but NA means missing)")
    add("--unsold", action="append", metavar="TEXT", help=UNSOLD_HELP)
    repeats_help = "if a bidder has several rows in an auction: keep the best, add them, or read them as separate lots"
    add("--repeats", choices=REPEATS, help=repeats_help)
    add("--keep-wild", action="store_true", help="also use auctions with a bid that looks like a typing error")
    add_file_arguments(parser).add_argument("--dates", choices=DATE_ORDERS, help="how to read 01/02/2024")


def history_from(arguments: argparse.Namespace, **overrides: Any) -> "History":
    """`overrides` are arguments of `read_history`."""
    from robauction.history.reading import read_history

    conditions = []
    for condition in arguments.where or ():
        column, equals, text = condition.partition("=")
        if not equals:
            raise InputError(f'--where: "{excerpt(condition)}" has no equals sign. Write it like "item=Road bike".')
        conditions.append((column, text))
    given = {name: getattr(arguments, name) for name in _PASSED_ON}
    given["where"] = dict(filters(conditions))
    given |= file_keywords(arguments) | overrides
    with questions_as_flags(), reading_progress() as on_progress:
        return read_history(arguments.file, warn=False, on_progress=on_progress, **given)


def print_account(history: "History") -> None:
    """Print what became of every row, some auctions as they were understood, and the notes, on standard error."""
    from robauction.history.messages import summary, used_rows

    fates = history.fates()
    width = len(f"{max(rows for _, rows, _ in fates):,}")
    lines = [f"Read {summary(history.bids)}", f"Of {count(sum(rows for _, rows, _ in fates), 'row')}:"]
    lines += [f"  {rows:>{width},} {fate} (first: row {first})" for fate, rows, first in fates]
    lines += [
        f"Left out of rows that were used: {count(each.rows, 'cell')} (first: row {each.first_row}). {each.reason}."
        for each in history.bids.account.dropped_cells
    ]
    lines += used_rows(history.bids)
    if examples := history.examples:
        lines += ["Check that we have understood the file:", *(f"  {example}" for example in examples)]
    print("\n".join(lines), file=sys.stderr)
    for note in history.notes:
        print_note(note)
    for warning in history.warnings:
        print_warning(warning)


def print_warning(warning: str) -> None:
    print(f"Warning: {for_command(warning)}", file=sys.stderr)
