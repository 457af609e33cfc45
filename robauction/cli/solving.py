"""Solving in a terminal: the options, a progress bar, and a Ctrl-C that keeps the best result so far."""

import argparse
import threading
import time
from concurrent.futures import Future, wait
from dataclasses import replace

from robauction.cli.file_options import print_note
from robauction.problem.scenario import FORMS, MODELS, Scenario
from robauction.solvers.dispatch import DEFAULT_TIME_LIMIT, METHODS, solve
from robauction.solvers.solution import Solution
from robauction.words.formatting import percent
from robauction.words.vocabulary import vocabulary

# After Ctrl-C we wait this long for the method to finish. If it is still inside HiGHS, we use its last report.
GRACE_SECONDS = 0.5


def add_solve_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--method", default="auto", metavar="M", help=f"auto (the default), {', '.join(METHODS)}")
    parser.add_argument("--solver", metavar="NAME", help="solve the whole program with this installed CVXPY solver")
    parser.add_argument(
        "--time-limit",
        type=float,
        default=DEFAULT_TIME_LIMIT,
        metavar="S",
        help="seconds after which the best auction so far is returned (default: %(default)g)",
    )
    parser.add_argument("--buyers", type=int, metavar="N", help="use this many buyers, in place of the file's")
    parser.add_argument("--model", metavar="M", help=f"use this model, in place of the file's: {', '.join(MODELS)}")
    parser.add_argument(
        "--form",
        metavar="|".join(FORMS),
        help="any: the exact optimum; simple: a reserve and at most one band; reserve: a reserve alone "
        "(default: as in the file, or any)",
    )


def solve_from(scenario: Scenario, arguments: argparse.Namespace) -> Solution:
    """Solve as the options say. After Ctrl-C, `arguments.interrupted` is set and the best so far is returned."""
    overrides = {key: getattr(arguments, key) for key in ("buyers", "model", "form")}
    scenario = scenario.replace(**{key: given for key, given in overrides.items() if given is not None})
    outcome: Future[Solution] = Future()
    latest: list[Solution] = []
    stop = threading.Event()

    def keep(best: Solution) -> None:
        latest[:] = [best]

    def work() -> None:
        try:
            limit = arguments.time_limit
            outcome.set_result(
                solve(
                    scenario,
                    arguments.method,
                    solver=arguments.solver,
                    time_limit=limit,
                    on_progress=keep,
                    should_stop=stop.is_set,
                )
            )
        except Exception as error:
            outcome.set_exception(error)

    # Python notices Ctrl-C only on the main thread, and not while that thread is in a solver, so we solve on another.
    try:
        threading.Thread(target=work, daemon=True).start()
        _show_progress(outcome, latest, arguments.time_limit)
    except KeyboardInterrupt:
        arguments.interrupted = True
        stop.set()
        if not wait([outcome], GRACE_SECONDS).done:
            if not latest:
                raise
            outcome = Future()
            outcome.set_result(replace(latest[0], ended="stopped"))
    return outcome.result()


def print_notes(solution: Solution) -> None:
    for note in (*solution.scenario.notes, *solution.notes):
        print_note(note)


def _show_progress(outcome: Future[Solution], latest: list[Solution], time_limit: float) -> None:
    """Returns when the solve does. The bar appears only on a terminal, and only if the solve is slow."""
    from tqdm import tqdm

    layout = "{desc} |{bar}| {n:.0f} of " + f"{time_limit:g} s; Ctrl-C keeps the best so far"
    started = None
    with tqdm(
        total=min(max(1.0, time_limit), 1e9), bar_format=layout, delay=1, leave=False, disable=None, miniters=0
    ) as bar:
        while not outcome.done():
            time.sleep(0.01)  # Ctrl-C is safe during a sleep, but can break a wait on a lock
            if latest:
                best, started = latest[0], started or time.perf_counter()
                bar.desc = f"{vocabulary(best.scenario).score(best.objective_value)}, gap {percent(best.gap)}"
                bar.update(min(time.perf_counter() - started, bar.total) - bar.n)
