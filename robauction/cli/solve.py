"""`robauction solve`: print the robust auction, in words or as JSON."""

import argparse
import json
import textwrap
from pathlib import Path
from typing import Any

from robauction.analysis.explain import summary
from robauction.analysis.explain.statement import describe_auction, rule_in_words
from robauction.analysis.real_values import band_note
from robauction.cli.file_options import add_file_arguments, load_from
from robauction.cli.output_file import check_output, write_output
from robauction.cli.solving import add_solve_arguments, print_notes, solve_from
from robauction.errors import InputError
from robauction.solvers.solution import Solution
from robauction.words.formatting import capital, money
from robauction.words.vocabulary import vocabulary


def register(commands: Any) -> None:
    about = "find the robust auction for a scenario file or a prior table"
    parser = commands.add_parser("solve", help=about, description=about)
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print the whole result, mechanism included, as JSON")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="RULE.json", help="save the rule file (needs the form simple or reserve)"
    )
    add_solve_arguments(parser)
    add_file_arguments(parser)
    parser.set_defaults(run=run)


def run(arguments: argparse.Namespace) -> None:
    if arguments.output:
        check_output(arguments.output, arguments.file)
    scenario = load_from(arguments)
    if arguments.output and (arguments.form or scenario.form).strip().lower() == "any":
        raise InputError("-o saves a simple rule, but the exact optimum is not one. Add --form simple, or use --json.")
    solution = solve_from(scenario, arguments)
    if arguments.output and solution.rule:
        write_output(arguments.output, solution.rule.to_json())
    print_notes(solution)
    print(json.dumps(solution.to_dict()) if arguments.json else _in_words(solution))


def _in_words(solution: Solution) -> str:
    scenario, said = solution.scenario, describe_auction(solution)
    paragraphs = [
        f"{scenario.name or 'Scenario'}: {summary.describe(scenario)}.",
        summary.headline(solution),
        summary.worst_member(solution) if scenario.radius or scenario.mixtures else "",
        " ".join(rule_in_words(solution)),
        band_note(solution),
        *(f"Warning: {surprise}" for surprise in said.surprises),
        "To see the table, add --json. For a rule that is easy to announce, add --form simple."
        if said.is_table
        else "",
        f"{summary.proof(solution)} Method: {solution.method}, {solution.seconds:.2f} s.",
    ]
    return "\n\n".join([*(textwrap.fill(each, 100) for each in paragraphs if each), _by_prior(solution)])


def _by_prior(solution: Solution) -> str:
    """A table of each prior's revenue, with its regret or share if that is the objective."""
    scenario, words = solution.scenario, vocabulary(solution.scenario)
    heading = capital(words.revenue)
    columns = [[money(earned, scenario.unit) for earned in solution.revenue_by_prior.values()]]
    if scenario.objective != "revenue":
        heading += f" and {scenario.objective}"
        columns.append([words.score(figure) for figure in solution.guarantee.by_prior.tolist()])
    aligned = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
    rows = ("  ".join(["", *cells]) for cells in zip(*aligned, solution.revenue_by_prior, strict=True))
    return "\n".join([f"{heading} under each prior:", *rows])
