"""The methods for averse buyers: `python -m scripts.benchmark_averse [--time-limit S] [--instances N] [--jobs N]`.

First the default at the sizes of the paper's Tables 1 and 2. Then the paper's own comparison, Algorithm 2 against
the mixed-integer program, at a ladder of sizes where HiGHS finishes. The paper's instances are unpublished, so these
are generated. Times are processor times, without imports.
"""

import argparse
import multiprocessing
import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from statistics import geometric_mean, median
from typing import NamedTuple

import numpy as np

import robauction
from robauction.priors.perturb import perturbed
from robauction.solvers.solution import OPTIMALITY_GAP
from scripts.measuring import in_fresh_process, peak_megabytes, print_table

# (values, priors), with the number of rows that the paper gives to each.
TABLE_SIZES = {(5, 20): 9, (6, 20): 15, (6, 15): 9, (7, 10): 9}
LADDER = ((3, 5), (3, 10), (3, 20), (4, 5), (4, 10), (4, 20), (5, 5))
LARGE = (20, 10)
SHAPES = ("flat", "falling", "humped")
EPSILON = 0.05
METHODS = ("envelope", "mip", "hybrid")


class Run(NamedTuple):
    """One method on one instance. A time-out's `seconds` is the limit."""

    revenue: float
    seconds: float
    proved: bool
    timed_out: bool
    iterations: int
    subset_size: int


def instance(value_count: int, prior_count: int, shape: str, seed: int) -> robauction.Scenario:
    """Two buyers, values 1 to m, a base prior, and random priors within ±ε of it."""
    place = np.linspace(0, 1, value_count)
    base = {"flat": place**0, "falling": np.exp(-1.8 * place), "humped": np.exp(-8 * (place - 0.47) ** 2)}[shape]
    base /= base.sum()
    priors = [base, *perturbed(base, EPSILON, prior_count - 1, seed)]
    named = {f"f{index}": prior for index, prior in enumerate(priors)}
    return robauction.Scenario(range(1, value_count + 1), named, model="averse")


def measure(size: tuple[int, int], seed: int, methods: Sequence[str], time_limit: float) -> dict[str, Run]:
    scenario = instance(*size, SHAPES[seed % len(SHAPES)], seed)
    return {method: _run(scenario, method, time_limit) for method in methods}


def _run(scenario: robauction.Scenario, method: str, time_limit: float) -> Run:
    robauction.solve(instance(2, 2, "flat", seed=0), method)  # pays for the imports
    started = time.process_time()
    solution = robauction.solve(
        scenario, method, time_limit=1e6, should_stop=lambda: time.process_time() - started > time_limit
    )
    timed_out, iterations = solution.ended == "stopped", solution.details.get("iterations", [])
    return Run(
        revenue=solution.worst_case_revenue,
        seconds=time_limit if timed_out else time.process_time() - started,
        proved=solution.status == "optimal",
        timed_out=timed_out,
        iterations=len(iterations),
        subset_size=iterations[-1]["subset_size"] + len(iterations[-1]["entered"]) if iterations else 1,
    )


def default_row(size: tuple[int, int], count: int, time_limit: float) -> list[object]:
    runs = [measure(size, seed, ["envelope"], time_limit)["envelope"] for seed in range(count)]
    seconds = [run.seconds for run in runs]
    proved = f"{sum(run.proved for run in runs)} of {count}"
    return [*size, proved, f"{median(seconds):.3f} s", f"{max(seconds):.3f} s", f"{peak_megabytes():.0f} MB"]


def ladder_row(results: Sequence[dict[str, Run]]) -> list[str]:
    """Medians, and how Algorithm 2 fared. Its speed-up is a geometric mean over instances that either finished."""

    def timing(method: str) -> str:
        late = sum(runs[method].timed_out for runs in results)
        return f"{median(runs[method].seconds for runs in results):.2g} s" + f" ({late} timed out)" * bool(late)

    decided = [runs for runs in results if not (runs["mip"].timed_out and runs["hybrid"].timed_out)]
    ratios = [runs["mip"].seconds / runs["hybrid"].seconds for runs in decided]
    finished = [runs for runs in results if not runs["hybrid"].timed_out]
    short = sum(runs["hybrid"].revenue < runs["envelope"].revenue * (1 - OPTIMALITY_GAP) for runs in finished)
    return [
        *map(timing, METHODS),
        f"{sum(ratio > 1 for ratio in ratios)} of {len(ratios)}",
        f"{geometric_mean(ratios):.2f}×" if ratios else "",
        f"{median(runs['hybrid'].iterations for runs in finished):g}" if finished else "",
        f"{median(runs['hybrid'].subset_size for runs in finished):g}" if finished else "",
        f"{short} of {len(finished)}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=40, metavar="S", help="for each solve (default 40)")
    parser.add_argument("--instances", type=int, default=6, metavar="N", help="on each rung of the ladder (default 6)")
    parser.add_argument("--rungs", type=int, default=len(LADDER), metavar="N", help="how far up the ladder to go")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="instances to run at once")
    options = parser.parse_args()
    if min(options.time_limit, options.instances, options.jobs) <= 0:
        parser.error("--time-limit, --instances and --jobs must be positive")
    sizes = TABLE_SIZES | {LARGE: len(SHAPES)}
    print_table(
        "The default method",
        ["Values", "Priors", "Proved optimal", "Median", "Worst", "Peak memory"],
        (in_fresh_process(default_row, size, count, options.time_limit) for size, count in sizes.items()),
    )
    outcomes = ["Algorithm 2 faster", "Its speed-up", "Iterations", "Priors let in", "Stopped short"]
    with ProcessPoolExecutor(options.jobs, multiprocessing.get_context("spawn")) as pool:
        run = partial(measure, methods=METHODS, time_limit=options.time_limit)
        rungs = {size: pool.map(partial(run, size), range(options.instances)) for size in LADDER[: options.rungs]}
        print_table(
            f"Algorithm 2 against the mixed-integer program, with a limit of {options.time_limit:g} s",
            ["Values", "Priors", "Default", "MIP", "Algorithm 2", *outcomes],
            ([*size, *ladder_row(list(results))] for size, results in rungs.items()),
        )


if __name__ == "__main__":
    main()
