"""The entry point: parse the arguments, run a subcommand, and turn errors into one line and an exit code."""

import argparse
import contextlib
import errno
import io
import os
import sys
import threading
from collections.abc import Sequence
from typing import Any, NoReturn

import robauction
from robauction.cli import advise, dashboard, priors, replay, report, solve, trial
from robauction.cli.file_options import print_note
from robauction.errors import InputError, RobauctionError, excerpt
from robauction.history.remedies import for_command
from robauction.words.command import command_line

BAD_INPUT, FAILED, INTERRUPTED = 2, 1, 130


class _Last(argparse.Action):
    """A flag that takes one setting. If it is given twice, the last setting counts and the user is told."""

    def __call__(
        self, parser: argparse.ArgumentParser, arguments: argparse.Namespace, setting: Any, flag: str | None = None
    ) -> None:
        given = vars(arguments).setdefault("given", {})
        if self.dest in given and given[self.dest] != setting:
            print_note(f"{flag} takes one setting, so {excerpt(setting)} replaces {excerpt(given[self.dest])}.")
        given[self.dest] = setting
        setattr(arguments, self.dest, setting)


class _Version(argparse.Action):
    """Unlike argparse's own action, this looks the version up only when it is asked for, which saves start-up time."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any) -> NoReturn:
        print(f"robauction {robauction.__version__}")
        parser.exit()


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.register("action", None, _Last)

    def error(self, message: str) -> NoReturn:
        subcommands = self.prog.split()[1:]
        self.exit(BAD_INPUT, f"robauction: {message}. See: {command_line(*subcommands, '--help')}\n")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="robauction",
        description="Design the auction with the best worst-case revenue. With no command, open the dashboard.",
    )
    parser.set_defaults(interrupted=False)
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version and exit")
    dashboard.add_arguments(parser)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command in (advise, trial, replay, priors, solve, report):
        command.register(commands)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    try:
        try:
            return _run(build_parser().parse_args(argv))
        finally:
            sys.stdout.flush()
    except OSError as error:
        if not _is_closed_pipe(error):
            raise
        # The reader has left, as `head` does. Python flushes both streams again at exit, and would complain.
        nowhere = os.open(os.devnull, os.O_WRONLY)
        for stream in (sys.stdout, sys.stderr):
            os.dup2(nowhere, stream.fileno())
        return 0


def _is_closed_pipe(error: OSError) -> bool:
    """Windows reports a closed pipe as an invalid argument. It reports a bad file name so too, but names the file."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or on_windows


def _keep_progress_bars_in_this_process() -> None:
    """By default tqdm makes a lock for several processes. After Ctrl-C, Python would warn that this lock had leaked."""
    from tqdm import tqdm

    tqdm.set_lock(threading.RLock())


def _run(arguments: argparse.Namespace) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # names may hold letters that a Windows pipe's code page lacks
        sys.stdout.reconfigure(encoding="utf-8")
    _keep_progress_bars_in_this_process()
    try:
        arguments.run(arguments)
        sys.stdout.flush()
    except RobauctionError as error:
        with contextlib.suppress(OSError):  # the exit code must report the failure even if nobody reads this
            print(f"robauction: {for_command(str(error))}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    except KeyboardInterrupt:
        arguments.interrupted = True
    if arguments.interrupted:
        print("robauction: interrupted.", file=sys.stderr, flush=True)
        os._exit(INTERRUPTED)  # a solver may still be running, and would crash an orderly shutdown
    return 0
