"""Time sets of priors and wider markets: `python -m scripts.benchmark_wider [--time-limit S]`.

Prints Markdown tables. Every size has a fresh process, so its peak memory is its own. Imports are not timed.
Each row sums up eight invented scenarios: four shapes of prior, as drawn and tilted until no prior is the weakest.
"""

import argparse
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

from robauction import Scenario, solve, verify
from robauction.mechanisms.building import second_price
from robauction.solvers.limits import Size
from robauction.words.formatting import percent
from scripts.benchmark_linear import SHAPES, invented
from scripts.measuring import in_fresh_process, peak_megabytes, print_table


class Target(NamedTuple):
    title: str
    size: Size
    settings: dict[str, Any]
    baselines: tuple[str, ...]


TARGETS = (
    Target("A radius of 5% (target: 1% in 1 s)", Size(20, 5, 3), {"radius": 0.05}, ("lottery", "lp")),
    Target("Mixtures (target: 0.1% in 1 s)", Size(20, 10, 2), {"mixtures": True}, ("lottery", "lp")),
    Target("20 units (target: a bound in 1 s and 300 MB)", Size(100, 10, 200), {"quantity": 20}, ("uniform price",)),
)


def gap_of(method: str, time_limit: float, scenario: Scenario) -> float:
    return solve(scenario, method, time_limit=time_limit).gap


def uniform_price_gap(scenario: Scenario) -> float:
    """Try every reserve in the textbook auction, verify the best, and measure it against the solver's bound."""
    auctions = [second_price(scenario, reserve) for reserve in scenario.values]
    best = max(auctions, key=lambda auction: auction.expected(scenario).revenue.min())
    return 1 - verify(scenario, best).guarantee.revenue / solve(scenario).upper_bound


def measure(target: Target, method: str, time_limit: float) -> list[str]:
    run: Callable[[Scenario], float] = (
        uniform_price_gap if method == "uniform price" else partial(gap_of, method, time_limit)
    )
    run(invented(Size(3, 2, 2), "rough", False, "dominant").replace(**target.settings))  # loads the libraries
    seconds, gaps = [], []
    for shape in SHAPES:
        for tied in (False, True):
            scenario = invented(target.size, shape, tied, "dominant").replace(**target.settings)
            started = time.perf_counter()
            gaps.append(round(run(scenario), 6))
            seconds.append(time.perf_counter() - started)
    times = [f"{summary(seconds):.2f} s" for summary in (statistics.median, max)]
    return [method, *times, percent(statistics.median(gaps)), percent(max(gaps)), f"{peak_megabytes():.0f} MB"]


def rows(target: Target, time_limit: float) -> Iterator[list[str]]:
    for method in ("auto", *target.baselines):
        yield in_fresh_process(measure, target, method, time_limit)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=2.0, metavar="S", help="for each solve")
    time_limit = parser.parse_args().time_limit
    for target in TARGETS:
        values, priors, buyers = target.size[:3]
        print_table(
            f"{target.title}: {values} values, {priors} priors, {buyers} buyers",
            ("Method", "Median time", "Longest", "Median gap", "Widest gap", "Peak memory"),
            rows(target, time_limit),
        )


if __name__ == "__main__":
    main()
