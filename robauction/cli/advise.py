"""`robauction advise`: say how to run the next auction, from the past ones."""

import argparse
import json
import sys
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from robauction.cli.history_options import add_history_arguments, history_from, print_account, print_warning
from robauction.cli.output_file import check_output, write_output
from robauction.errors import InputError, excerpt
from robauction.history.remedies import for_command

if TYPE_CHECKING:
    from robauction.history.advice.advising import Advice
    from robauction.history.advice.replaying import Replay
    from robauction.history.reading import History

LINE_WIDTH = 100
MOST_SEGMENTS_PRINTED = 40


def register(commands: Any) -> None:
    about = "recommend a rule from past auctions, and say what the record can and cannot show"
    parser = commands.add_parser("advise", help=about, description=about)
    add_shared_arguments(parser)
    add = parser.add_argument
    add("-o", "--output", type=Path, metavar="RULE.json", help="write the advised rule, which may be today's")
    add("--trial-rule", type=Path, metavar="RULE.json", help="write the rule that is worth a live trial, if any")
    add("--report", type=Path, metavar="FILE.html", help="write a one-page report")
    add("--table", type=Path, metavar="FILE", help="write the reserves by segment, as .csv or .xlsx")
    add("--prebid", type=Path, metavar="FILE.json", help="write the reserves as price floors for Prebid (needs --each)")
    add("--seed", type=int, default=0, metavar="N", help="the random seed for testing the rule (default: 0)")
    parser.set_defaults(run=run)


def add_shared_arguments(parser: argparse.ArgumentParser) -> None:
    """The arguments that `advise` and `replay` share."""
    add_history_arguments(parser)
    parser.add_argument("--seller-value", type=float, metavar="C", help="what an unsold lot is worth (default: 0)")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def run(arguments: argparse.Namespace) -> None:
    from robauction.history.advice.advising import advise

    if arguments.table and arguments.table.suffix.lower() not in (".csv", ".xlsx"):
        raise InputError(f'--table: "{excerpt(arguments.table.name)}" must end in .csv or .xlsx.')
    for path in (arguments.output, arguments.trial_rule, arguments.report, arguments.table, arguments.prebid):
        if path:
            check_output(path, arguments.file)
    history = history_from(arguments)
    # Files are written before anything is printed, because a closed pipe ends the command at its first line.
    try:
        advice = advise(history, seller_value=arguments.seller_value, seed=arguments.seed)
        messages = list(_write_files(advice, history, arguments))
    finally:
        print_account(history)
    for message in messages:
        print(message, file=sys.stderr)
    paragraphs = [] if arguments.json else [advice.doubts, advice.reasons, advice.instructions]
    print_result(advice, arguments.json, paragraphs, advice.notes)


def print_result(result: "Advice | Replay", as_json: bool, paragraphs: Iterable[list[str]], notes: list[str]) -> None:
    """The headline, then the paragraphs, the tables and the notes. Warnings go to standard error."""
    for warning in result.warnings:
        print_warning(warning)
    if as_json:
        print(json.dumps(result.to_dict(), indent=2, ensure_ascii=False))
        return
    blocks = [wrapped(*part) for part in ([result.headline], *paragraphs) if part]
    print("\n\n".join([*blocks, *_tables(result), wrapped(*notes)]).rstrip())


def wrapped(*sentences: str) -> str:
    """One paragraph for the terminal. A flag is never split at its hyphens."""
    return textwrap.fill(for_command(" ".join(sentences)), LINE_WIDTH, break_on_hyphens=False)


def _tables(result: "Advice | Replay") -> Iterable[str]:
    from robauction.history.advice.advising import Advice
    from robauction.history.advice.text_tables import segment_listings, unsold_value_listing

    listings = segment_listings(result)
    if isinstance(result, Advice) and (what_if := unsold_value_listing(result)):
        listings.append(what_if)
    for header, rows in listings:
        lines = [header, *rows[:MOST_SEGMENTS_PRINTED]]
        widths = [max(len(line[place]) for line in lines) for place in range(len(header))]
        shown = ["  ".join(cell.ljust(width) for cell, width in zip(line, widths, strict=True)) for line in lines]
        if len(rows) > MOST_SEGMENTS_PRINTED:
            shown.append(f"… and {len(rows) - MOST_SEGMENTS_PRINTED:,} more, which --json lists.")
        yield "\n".join(line.rstrip() for line in shown)


def _write_files(advice: "Advice", history: "History", arguments: argparse.Namespace) -> Iterator[str]:
    """Write each file that was asked for, and yield a message about it."""
    from robauction.history.advice.prebid import prebid_floors

    if arguments.output:
        yield _write(arguments.output, advice.rule.to_json())
    if arguments.trial_rule and advice.trial_rule:
        yield _write(arguments.trial_rule, advice.trial_rule.to_json())
    elif arguments.trial_rule:
        yield f"{arguments.trial_rule} was not written, because no rule is worth a trial."
    if arguments.report:
        from robauction.reports.advice_report import advice_report

        yield _write(arguments.report, advice_report(advice, history.name, history.warnings))
    if arguments.table and arguments.table.suffix.lower() == ".csv":
        from robauction.reports.advice_report import reserves_csv

        yield _write(arguments.table, reserves_csv(advice))
    elif arguments.table:
        from robauction.reports.workbook import results_workbook

        yield _write(arguments.table, results_workbook(advice.reserves()))
    if arguments.prebid:
        yield _write(arguments.prebid, prebid_floors(advice))


def _write(path: Path, content: str | bytes) -> str:
    write_output(path, content)
    return f"Wrote {path}."
