"""`robauction trial plan` and `robauction trial judge`: try a new reserve on half of the coming lots."""

import argparse
import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

from robauction.cli.advise import wrapped
from robauction.cli.file_options import add_file_arguments, file_keywords, print_note, questions_as_flags
from robauction.cli.history_options import UNSOLD_HELP, print_warning
from robauction.cli.output_file import check_output, write_output
from robauction.errors import InputError, excerpt
from robauction.words.command import command_line

if TYPE_CHECKING:
    from robauction.rules.rule import Rule


def register(commands: Any) -> None:
    about = "try a new reserve on half of the coming lots, and judge the results"
    steps = commands.add_parser("trial", help=about, description=about).add_subparsers(metavar="STEP", required=True)

    about = "give each coming lot today's reserve or the new one, at random"
    parser = steps.add_parser("plan", help=about, description=about)
    add = parser.add_argument
    add("rule", metavar="RULE.json", help='the rule to try, such as {"reserve": 45}, or the output of advise --json')
    add("file", metavar="LOTS", help="a table of the coming lots: CSV, TSV or Excel")
    add("--auction", required=True, metavar="COL", help="the column that names the lots")
    add("--today", metavar="AMOUNT|COL", help="today's reserve (default: left empty in the plan)")
    add("--seed", type=int, default=0, metavar="N", help="the same seed and lots give the same plan (default: 0)")
    add("-o", "--output", required=True, metavar="PLAN.csv", help="where to write the plan, as .csv or .xlsx")
    add_file_arguments(parser)
    parser.set_defaults(run=run_plan)

    about = "say whether the new reserve earns more; it is safe to ask as often as you like"
    parser = steps.add_parser("judge", help=about, description=about)
    add = parser.add_argument
    add("file", metavar="FILE", help="one row for each lot, such as the plan with a column of prices added")
    add("--value", required=True, metavar="COL", help="the closing prices: empty if unsold, pending if not yet offered")
    add("--arm", required=True, metavar="COL", help="the column that says which rule each lot got: today or new")
    add("--estimate", metavar="COL", help="an estimate that was known beforehand, which reduces the lots needed")
    add("--each", metavar="COL", help="compare lots within these segments, such as the item")
    add("--seller-value", metavar="C", help="an unsold lot's worth: an amount, or 80%% of the estimate (default: 0)")
    add("--side", choices=("sell", "buy"), help="buy for tenders (default: sell, unless the plan says buy)")
    add("--auction", action="append", metavar="COL", help="names the lots, so that none is counted twice")
    add("--unsold", action="append", metavar="TEXT", help=UNSOLD_HELP)
    add("--outside-price", metavar="P", help="what a failed tender costs: an amount, or 120%% of the estimate")
    add("--json", action="store_true", help="print the result as JSON")
    add_file_arguments(parser)
    parser.set_defaults(run=run_judge)


def run_plan(arguments: argparse.Namespace) -> None:
    from robauction.history.trial.planning import plan_trial
    from robauction.reports.trial_plan import plan_csv, plan_workbook

    output = Path(arguments.output)
    if not (writer := {".csv": plan_csv, ".xlsx": plan_workbook}.get(output.suffix.lower())):
        raise InputError(f'The plan cannot be called "{excerpt(arguments.output)}". End its name with .csv or .xlsx.')
    check_output(output, arguments.file)
    rule, lots_needed = _rule_to_try(arguments.rule)
    with questions_as_flags():
        chosen = {"auction": arguments.auction, "today": arguments.today, "seed": arguments.seed}
        plan = plan_trial(rule, arguments.file, **chosen, **file_keywords(arguments))
    write_output(output, writer(plan))
    print(f"Wrote {arguments.output}.", file=sys.stderr)
    for note in plan.notes:
        print_note(note)
    size, *instructions = plan.details
    if lots_needed:
        size = f"Judging by the past auctions, the trial needs about {lots_needed:,} lots in all."
    _print_paragraphs(plan.headline, size, " ".join(instructions))
    flags = ["--value", "price", "--arm", "arm"]
    flags += ["--each", rule.each] if rule.each and rule.segments else []
    flags += ["--estimate", rule.relative_to] if rule.relative_to else []
    flags += ["--side", "buy", "--outside-price", "P"] if rule.side == "buy" else []
    print(f"\nFor the verdict: {command_line('trial', 'judge', arguments.output, *flags)}")
    if rule.side == "sell":
        print("If an unsold lot is worth something to you, add --seller-value to that command.")


def run_judge(arguments: argparse.Namespace) -> None:
    from robauction.history.trial.judging import arm_table, judge_trial

    names = ("value", "arm", "estimate", "each", "seller_value", "side", "outside_price", "auction", "unsold")
    given = {name: getattr(arguments, name) for name in names if getattr(arguments, name) is not None}
    with questions_as_flags():
        found = judge_trial(arguments.file, **given, **file_keywords(arguments))
    for warning in found.warnings:
        print_warning(warning)
    if arguments.json:
        print(json.dumps(found.to_dict(), indent=2, ensure_ascii=False))
        return
    _print_paragraphs(found.headline, " ".join(found.details))
    header, rows = arm_table(found)
    print()
    for name, lots, sold, revenue in [header, *rows]:
        print(f"{name:<12}  {lots:>7}  {sold:>8}  {revenue:>{len(header[-1])}}")
    print()
    _print_paragraphs(" ".join(found.notes))


def _print_paragraphs(*paragraphs: str) -> None:
    print("\n\n".join(map(wrapped, paragraphs)))


def _rule_to_try(path: str) -> tuple["Rule", int | None]:
    """The output of `advise --json` may name a candidate to try, and the number of lots that its trial needs."""
    from robauction.rules.rule import Rule

    rule = Rule.load(path)
    try:
        advice = json.loads(Path(path).read_bytes())
    except (OSError, ValueError):  # a pipe can be read only once
        return rule, None
    if rule.changes_nothing and advice.get("candidate"):
        rule = Rule.from_dict(advice["candidate"])
    lots = advice.get("trial_auctions")
    return rule, lots if isinstance(lots, int) else None
