"""The entry point: parse the arguments, run a subcommand, and turn errors into one line and an exit code."""

import argparse
import os
import sys
from collections.abc import Sequence

from robauction.cli import dashboard, solve
from robauction.errors import InputError, RobauctionError

BAD_INPUT, FAILED, INTERRUPTED = 2, 1, 130


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="robauction",
        description="Design the auction with the best worst-case revenue. With no command, opens the dashboard.",
    )
    dashboard.add_arguments(parser)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command in (solve,):
        command.register(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)
    try:
        arguments.run(arguments)
        sys.stdout.flush()
    except RobauctionError as error:
        print(f"robauction: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:  # the reader left, as `head` does; keep Python from complaining at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0
