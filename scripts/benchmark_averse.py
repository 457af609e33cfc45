"""The three methods for averse buyers, on regenerated instances with the sizes of the paper's Tables 1 and 2.

python -m scripts.benchmark_averse [--time-limit S] [--rows 1-3 40] [--methods envelope mip] [--jobs N]
"""

import argparse
import multiprocessing
import statistics
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

import robauction
from robauction.priors.perturb import perturbed

# (priors, values) for rows 1 to 42.
SIZES = [(20, 5)] * 9 + [(20, 6)] * 15 + [(15, 6)] * 9 + [(10, 7)] * 9
SHAPES = ("flat", "falling", "humped")
EPSILON = 0.05
COMPARED = ("envelope", "mip", "hybrid")
# With two jobs, 42 time-outs of each of the two slow methods then come to a quarter of an hour.
TIME_LIMIT = 20.0
LARGE_VALUES, LARGE_PRIORS, LARGE_SECONDS = 20, 10, 10.0


class Run(NamedTuple):
    """One method on one instance. `objective` is per buyer, as in the paper. A time-out's `seconds` is the limit."""

    objective: float
    gap: float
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


def shape_of(row: int) -> str:
    """Like the paper's, the rows come in threes that share a base prior."""
    return SHAPES[(row - 1) // 3 % len(SHAPES)]


def measure(scenario: robauction.Scenario, method: str, time_limit: float) -> Run:
    solution = robauction.solve(scenario, method, time_limit=time_limit)
    iterations, timed_out = solution.details.get("iterations", []), solution.ended == "time limit"
    return Run(
        objective=solution.worst_case_revenue / scenario.buyers,
        gap=solution.gap,
        seconds=time_limit if timed_out else solution.seconds,
        proved=solution.status == "optimal",
        timed_out=timed_out,
        iterations=len(iterations),
        subset_size=iterations[-1]["subset_size"] + len(iterations[-1]["entered"]) if iterations else 1,
    )


def run_row(row: int, methods: Sequence[str], time_limit: float) -> dict[str, Run]:
    prior_count, value_count = SIZES[row - 1]
    scenario = instance(value_count, prior_count, shape_of(row), seed=row)
    return {method: measure(scenario, method, time_limit) for method in methods}


def run_large(shape: str) -> tuple[Run, float | None]:
    """The run, and the most memory that this process has held, in MB, where the system tells."""
    run = measure(instance(LARGE_VALUES, LARGE_PRIORS, shape, seed=1), "envelope", LARGE_SECONDS)
    if sys.platform == "win32":
        return run, None
    import resource

    return run, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def table_line(cells: Sequence[object]) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def heading(methods: Sequence[str]) -> str:
    cells = ["Row", "Priors", "Values", "Base"]
    for method in methods:
        cells += [f"{method} objective", f"{method} seconds", *(["Iterations", "Subset"] if method == "hybrid" else [])]
    return table_line(cells) + "\n" + table_line(["---"] * len(cells))


def row_line(row: int, runs: dict[str, Run]) -> str:
    cells: list[object] = [row, *SIZES[row - 1], shape_of(row)]
    for method, run in runs.items():
        mark = "*" if run.timed_out else ""
        cells += [f"{mark}{run.objective:.6f}{mark}", f"{mark}{run.seconds:.3f}{mark}"]
        cells += [run.iterations, run.subset_size] if method == "hybrid" else []
    return table_line(cells)


def summary(results: Sequence[dict[str, Run]]) -> list[str]:
    by_method = {method: [runs[method] for runs in results] for method in results[0]}
    lines = []
    for method, runs in by_method.items():
        seconds = [run.seconds for run in runs]
        lines.append(
            f"- {method}: median {statistics.median(seconds):.3f} s, worst {max(seconds):.3f} s; of {len(runs)} rows, "
            f"{sum(run.proved for run in runs)} proved optimal and {sum(run.timed_out for run in runs)} timed out."
        )
    if "envelope" in by_method and "mip" in by_method:
        ours, theirs = (np.array([run.seconds for run in by_method[method]]) for method in ("envelope", "mip"))
        lines.append(
            f"- Speed-up of envelope over mip, a time-out counting as its limit: {theirs.sum() / ours.sum():.0f}× in "
            f"total, {np.median(theirs / ours):.0f}× at the median and {(theirs / ours).min():.0f}× at the least."
        )
    return lines


def load(methods: Sequence[str]) -> None:
    """Run each method once, so that no row pays for its imports."""
    for method in methods:
        robauction.solve(instance(2, 2, "flat", seed=0), method)


def row_numbers(text: str) -> list[int]:
    first, _, last = text.partition("-")
    if not (first.isdigit() and (last or first).isdigit() and 1 <= int(first) <= int(last or first) <= len(SIZES)):
        raise argparse.ArgumentTypeError(f"give a row from 1 to {len(SIZES)}, or a range such as 1-9")
    return list(range(int(first), int(last or first) + 1))


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--time-limit", type=float, default=TIME_LIMIT, metavar="S", help="for each method and row")
    parser.add_argument("--rows", type=row_numbers, nargs="+", default=[range(1, len(SIZES) + 1)], help="as in 1-9 40")
    parser.add_argument("--methods", nargs="+", choices=COMPARED, default=COMPARED)
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="rows to run at once")
    parser.add_argument("--skip-large", action="store_true", help="leave out 20 values by 10 priors")
    options = parser.parse_args(arguments)
    if not options.time_limit > 0 or options.jobs < 1:
        parser.error("--time-limit and --jobs must be positive")
    rows = [row for span in options.rows for row in span]
    methods = [method for method in COMPARED if method in options.methods]

    print(
        f"Two buyers; priors within ±{EPSILON} of the base, seeded by the row. The paper's instances are unpublished, "
        "so these are regenerated, and its times come from other hardware. Objectives are per buyer, as in the paper: "
        f"half the guaranteed revenue. Italics mark a run stopped at the limit of {options.time_limit:g} s; its "
        "objective is that of the best verified auction then in hand, which may be a simple reserve price.\n"
    )
    print(heading(methods), flush=True)
    results, fresh = [], multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(options.jobs, fresh, initializer=load, initargs=(methods,)) as pool:
        finished = pool.map(partial(run_row, methods=methods, time_limit=options.time_limit), rows)
        for row, runs in zip(rows, finished, strict=True):
            results.append(runs)
            print(row_line(row, runs), flush=True)
    print("", *summary(results), sep="\n", flush=True)
    if options.skip_large or "envelope" not in methods:
        return
    # A process for each, so that its peak memory is its own.
    with ProcessPoolExecutor(1, fresh, max_tasks_per_child=1) as pool:
        for shape, (run, memory) in zip(SHAPES, pool.map(run_large, SHAPES), strict=True):
            outcome = "proved optimal in" if run.proved else f"within a proved {run.gap:.4%} after"
            peak = f", peak memory {memory:.0f} MB" if memory else ""
            print(f"- {LARGE_VALUES} values by {LARGE_PRIORS} priors, {shape}: {outcome} {run.seconds:.2f} s{peak}.")


if __name__ == "__main__":
    main()
