"""`robauction solve`: print the robust auction, in words or as JSON."""

import argparse
import json
import textwrap
from typing import Any

from robauction.analysis.explain import summary
from robauction.analysis.explain.rule import rule_in_words
from robauction.cli.file_options import add_file_arguments, load_from
from robauction.cli.solving import add_solve_arguments, solve_from
from robauction.solvers.solution import Solution
from robauction.words.formatting import money


def register(commands: Any) -> None:
    about = "find the robust auction for a scenario file or a prior table"
    parser = commands.add_parser("solve", help=about, description=about)
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print the whole result, mechanism included, as JSON")
    add_solve_arguments(parser)
    add_file_arguments(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    solution = solve_from(load_from(arguments), arguments)
    print(json.dumps(solution.to_dict()) if arguments.json else _in_words(solution))


def _in_words(solution: Solution) -> str:
    scenario = solution.scenario
    paragraphs = [
        f"{scenario.name or 'Scenario'}: {summary.describe(scenario)}.",
        summary.headline(solution),
        " ".join(rule_in_words(solution)),
        *(f"Warning: {surprise}" for surprise in summary.surprises(solution.verification)),
        f"{summary.proof(solution)} Method {solution.method}, {solution.seconds:.2f} s.",
    ]
    amounts = {name: money(earned, scenario.unit) for name, earned in solution.revenue_by_prior.items()}
    width = max(map(len, amounts.values()))
    rows = [f"  {amount:>{width}}  {name}" for name, amount in amounts.items()]
    return "\n\n".join(
        [*(textwrap.fill(each, 100) for each in paragraphs), "\n".join(["Revenue under each prior:", *rows])]
    )
