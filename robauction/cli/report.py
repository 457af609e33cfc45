"""`robauction report`: solve, and write the one-file HTML report."""

import argparse
import os
import sys
from pathlib import Path
from typing import Any

from robauction.cli.file_options import add_file_arguments, load_from
from robauction.cli.solving import add_solve_arguments, solve_from
from robauction.errors import InputError
from robauction.problem import fields


def register(commands: Any) -> None:
    about = "write a report that opens in any browser, offline, and prints well"
    parser = commands.add_parser("report", help=about, description=about)
    parser.add_argument("file", metavar="FILE", help="a scenario file or a prior table")
    parser.add_argument("-o", "--output", required=True, type=Path, metavar="OUT.html", help="where to write it")
    parser.add_argument(
        "--reserve", type=float, metavar="R", help="compare with a second-price auction at this reserve"
    )
    parser.add_argument(
        "--epsilon", type=float, metavar="E", help="the share of probability that the stress test moves (default: 0.05)"
    )
    add_solve_arguments(parser)
    add_file_arguments(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    scenario = load_from(arguments)
    _check(arguments)
    from robauction.analysis.stress.findings import DEFAULT_EPSILON
    from robauction.reports.report import html_report

    epsilon = DEFAULT_EPSILON if arguments.epsilon is None else arguments.epsilon
    report = html_report(solve_from(scenario, arguments), arguments.reserve, epsilon)
    try:
        arguments.output.write_text(report, encoding="utf-8")
    except OSError as error:
        raise InputError(f"Cannot write {arguments.output}: {error.strerror}. Choose another -o.") from None
    print(f"Wrote {arguments.output}", file=sys.stderr)


def _check(arguments: argparse.Namespace) -> None:
    """Slips that can be caught before a long solve."""
    output: Path = arguments.output
    # Unlike Path's methods, these do not raise for a name that is too long or a folder that is closed.
    if os.path.isdir(output) or not os.path.isdir(output.parent):
        raise InputError(f"Cannot write {output}. Give -o a file's name in a folder that exists.")
    if os.path.exists(output) and output.samefile(arguments.file):
        raise InputError(f"The report would overwrite {arguments.file}. Give -o another name, such as report.html.")
    if arguments.reserve is not None:
        fields.number(arguments.reserve, "--reserve")
    if arguments.epsilon is not None and not 0 <= arguments.epsilon <= 1:
        raise InputError(f"--epsilon is {arguments.epsilon:g}. Enter a share from 0 to 1, such as 0.05.")
