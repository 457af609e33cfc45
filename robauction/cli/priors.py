"""`robauction priors`: print the scenario file that a bid history gives."""

import argparse
import sys
from typing import TYPE_CHECKING, Any

from robauction.cli.file_options import add_file_arguments, file_keywords, print_note, questions_as_flags
from robauction.errors import InputError
from robauction.files.loading import read_file, title_of
from robauction.history.observed import DEFAULT_RESAMPLES
from robauction.priors.grid import grid_text, parse_grid
from robauction.sheets.options import DATE_ORDERS, PERIODS, ReadOptions
from robauction.words.formatting import count

if TYPE_CHECKING:
    from robauction.history.priors import History


def register(commands: Any) -> None:
    about = "make priors from a history of bids, and print them as a scenario file"
    parser = commands.add_parser("priors", help=about, description=about)
    add = parser.add_argument
    add("file", metavar="FILE", help="CSV, TSV or Excel, one row a bid")
    add("--value", required=True, metavar="COL", help="the column of bids or prices, by name or by number from 1")
    add("--by", metavar="COL", help="make one prior for each entry of this column (default: resample all the rows)")
    add("--period", choices=PERIODS, help="with a column of dates for --by: make one prior for each of these")
    add("--auction", metavar="COL", help="the column that tells auctions apart")
    add("--bidder", metavar="COL", help="with --auction: keep each bidder's highest bid in each auction")
    add("--where", action="append", default=[], metavar="COL=TEXT", help="keep only these rows; may be repeated")
    add("--relative-to", metavar="COL", help="divide by this column, such as an appraisal")
    add("--kind", choices=("values", "closing-prices"), default="values", help="what the numbers are (default: values)")
    add("--buyers", type=int, metavar="N", help="default: the median in the file's auctions, or else 2")
    grid = parser.add_mutually_exclusive_group()
    grid.add_argument("--grid", metavar="FIRST:LAST:STEP", help="the values (default: round numbers that fit)")
    grid.add_argument("--bins", type=int, metavar="N", help="this many round values")
    add("--resamples", type=int, default=DEFAULT_RESAMPLES, metavar="N", help="without --by (default: %(default)s)")
    add("--seed", type=int, default=0, metavar="N", help="for the resamples (default: %(default)s)")
    add_file_arguments(parser).add_argument("--dates", choices=DATE_ORDERS, help="how to read 01/02/2024")
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    from robauction.history.bids import Selection, select_bids
    from robauction.history.priors import make_priors
    from robauction.sheets.sheet import read_sheet

    selection = Selection(
        value=arguments.value,
        by=arguments.by,
        period=arguments.period,
        auction=arguments.auction,
        bidder=arguments.bidder,
        relative_to=arguments.relative_to,
        where=_filters(arguments.where),
        closing_prices=arguments.kind == "closing-prices",
    )
    values = None if arguments.grid is None else parse_grid(arguments.grid, "--grid")
    with questions_as_flags():
        sheet = read_sheet(read_file(arguments.file), ReadOptions(**file_keywords(arguments), dates=arguments.dates))
        bids = select_bids(sheet, selection)
    history = make_priors(
        bids,
        buyers=arguments.buyers,
        values=values,
        bins=arguments.bins,
        resamples=arguments.resamples,
        seed=arguments.seed,
        name=title_of(arguments.file),
    )
    _explain(history, buyers_given=arguments.buyers is not None)
    print(history.scenario.to_json(), end="")


def _filters(given: list[str]) -> tuple[tuple[str, tuple[str, ...]], ...]:
    """Texts for one column are alternatives; different columns must all match."""
    texts: dict[str, tuple[str, ...]] = {}
    for condition in given:
        column, equals, text = condition.partition("=")
        if not equals:
            raise InputError(f'--where: "{condition}" has no equals sign. Write it like "item=Road bike".')
        key = next((name for name in texts if name.casefold() == column.strip().casefold()), column.strip())
        texts[key] = (*texts.get(key, ()), text)
    return tuple(texts.items())


def _explain(history: "History", buyers_given: bool) -> None:
    bids = history.bids
    lines = [history.headline]
    if bids.selection.by:
        sizes = history.counts.sum(axis=1)
        lines += [
            f"  {name}: {count(int(size), bids.noun)}" for name, size in zip(bids.segment_names, sizes, strict=True)
        ]
    lines += [
        f"Dropped {count(each.rows, 'row')} (first: row {each.first_row}): {each.reason}." for each in bids.dropped
    ]
    lines.append(f"Values: {grid_text(history.scenario.values)}. Amounts are rounded down to these.")
    if bids.usual_buyers:
        used = "" if buyers_given else ", so the scenario has that many"
        lines.append(f"The median auction had {count(bids.usual_buyers, 'buyer')}{used}.")
    print("\n".join(lines), file=sys.stderr)
    for note in (*history.notes, history.caveat):
        print_note(note)
    for warning in history.warnings:
        print(f"Warning: {warning}", file=sys.stderr)
