"""`robauction report`: solve, and write the one-file HTML report."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from robauction.cli.file_options import file_keywords, load_from
from robauction.cli.history_options import add_history_arguments, history_from, print_account, print_warning
from robauction.cli.output_file import check_output, write_output
from robauction.cli.solving import add_solve_arguments, print_notes, solve_from
from robauction.errors import InputError, excerpt
from robauction.problem import fields
from robauction.words.command import command_line

if TYPE_CHECKING:
    from robauction.history.reading import History


def register(commands: Any) -> None:
    about = "write a report that opens in any browser, offline, and prints well"
    files = (
        "FILE is a scenario file or a prior table. With --value, FILE is a history of bids, "
        "and the report begins with the advice from those bids."
    )
    # "resolve" lets --value become optional, and --buyers serve both kinds of file.
    parser = commands.add_parser("report", help=about, description=f"{about}. {files}", conflict_handler="resolve")
    add_history_arguments(parser)
    add = parser.add_argument
    add("-o", "--output", required=True, type=Path, metavar="OUT.html", help="where to write it")
    add("--value", action="append", metavar="COL", help="the bids or prices of a history; repeat for a wide file")
    add("--seller-value", type=float, metavar="C", help="for a history: what an unsold item is worth (default: 0)")
    add("--reserve", type=float, metavar="R", help="today's reserve or ceiling, in place of the scenario's")
    add(
        "--epsilon",
        type=float,
        metavar="E",
        help="the share of bidders who may not fit the priors in the stress test (default: the radius, or else 0.05)",
    )
    add_solve_arguments(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    _check(arguments)
    history = _history(arguments) if arguments.value else None
    scenario = history.scenario(model=arguments.model or "dominant") if history else load_from(arguments)
    if arguments.reserve is not None:
        scenario = scenario.replace(todays_reserve=arguments.reserve)
    solution = solve_from(scenario, arguments)

    from robauction.history.advice.design_replay import story
    from robauction.reports.real_auctions import RealAuctions
    from robauction.reports.report import html_report

    real = RealAuctions.of(history, story(solution, history)) if history else None
    write_output(arguments.output, html_report(solution, arguments.epsilon, real))
    if history:
        print_account(history)
    elif scenario.source:
        print_warning("This report is untested on real auctions. To test it, give the file of bids and --value.")
    print_notes(solution)
    print(f"Wrote {arguments.output}", file=sys.stderr)


def _history(arguments: argparse.Namespace) -> "History":
    today = {} if arguments.reserve is None else {"today": arguments.reserve}
    history = history_from(arguments, seller_value=arguments.seller_value or 0.0, **today)
    if each := history.auctions.each:
        if len(each.names) > 1:
            raise InputError(
                f'A report is about one kind of lot. Keep one with --where "{each.column}={excerpt(each.names[0])}", '
                f"or get a rule for each from {command_line('advise')}."
            )
        history = history.only(each.names[0])
    return history


def _check(arguments: argparse.Namespace) -> None:
    """Refuse wrong options before a long solve."""
    check_output(arguments.output, arguments.file)
    if arguments.reserve is not None:
        fields.number(arguments.reserve, "--reserve")
    if arguments.epsilon is not None and not 0 <= arguments.epsilon <= 1:
        raise InputError(f"--epsilon is {arguments.epsilon:g}. Enter a share from 0 to 1, such as 0.05.")
    if arguments.reserve is not None and arguments.today is not None:
        raise InputError("--reserve and --today both give today's reserve. Leave one out.")
    if not arguments.value and (flag := _history_flag(arguments)):
        raise InputError(f"{flag} is for a history of bids. Name its column of bids with --value, or leave {flag} out.")


def _history_flag(arguments: argparse.Namespace) -> str | None:
    """The first flag that was given although it applies only to a history of bids."""
    add_history_arguments(plain := argparse.ArgumentParser())
    unset = vars(plain.parse_args(["FILE", "--value", "COL"])) | {"seller_value": None}
    shared = {"file", "value", "buyers", *file_keywords(arguments)}
    used = (name for name, default in unset.items() if name not in shared and getattr(arguments, name) != default)
    return next((f"--{name.replace('_', '-')}" for name in used), None)
