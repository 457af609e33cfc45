"""Time the search for a simple rule, and measure what simplicity costs: `python -m scripts.benchmark_simple`.

Prints Markdown tables. The baseline evaluates every reserve and band with the same formula, and prunes nothing.
All scenarios are invented.
"""

import argparse
import statistics
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from robauction import Scenario, solve
from robauction.priors.editing import with_prior_replaced
from robauction.priors.gallery import EXAMPLES
from robauction.solvers.limits import Size
from robauction.solvers.simple import simple_solution
from scripts.benchmark_linear import SHAPES, invented
from scripts.measuring import print_table

TARGETS = {Size(100, 10, 2): 0.05, Size(100, 10, 6): 0.05, Size(1_000, 10, 2): 1.0, Size(1_000, 10, 6): 1.0}  # seconds
# The baseline takes seconds on larger grids, so there it is timed on one scenario.
MOST_VALUES_FOR_ALL_BASELINES = 100


def dragged(seed: int, value_count: int = 8, most_buyers: int = 4) -> Scenario:
    """The guitar example on this many listed values, after one to three points of its priors were dragged at random."""
    random, guitar = np.random.default_rng(seed), EXAMPLES["guitar"].scenario
    values = np.linspace(guitar.values[0], guitar.values[-1], value_count).round()
    priors = {prior.name: np.interp(values, guitar.grid, prior.probabilities) for prior in guitar.priors}
    buyers = int(random.integers(2, most_buyers + 1))
    scenario = guitar.replace(values=values, priors=priors, buyers=buyers, continuous=False)
    for _ in range(random.integers(1, 4)):
        index = int(random.integers(len(priors)))
        weights = scenario.probabilities[index].copy()
        weights[random.integers(value_count)] = random.uniform(0, 1.2 * scenario.probabilities.max())
        scenario = with_prior_replaced(scenario, index, replace(scenario.priors[index], probabilities=weights))
    return scenario


def two_camps(size: Size, seed: int) -> Scenario:
    """Many low values and a few high ones under every prior, so that a band pays."""
    random, values = np.random.default_rng(seed), np.linspace(1, 1_000, size.values)
    priors = {}
    for index in range(size.priors):
        low, high, keen = random.uniform((100, 700, 0.1), (300, 900, 0.3))
        weights = (1 - keen) * np.exp(-(((values - low) / 60) ** 2)) + keen * np.exp(-(((values - high) / 60) ** 2))
        priors[f"Prior {index + 1}"] = weights
    return Scenario(values, priors, size.buyers, "dominant")


def best_by_brute_force(scenario: Scenario) -> float:
    """The best guarantee of any reserve, with or without a band. For a sale of one item to which all buyers come."""
    values, n, cost = scenario.grid, scenario.buyers, scenario.seller_value
    under = np.minimum(np.cumsum(np.pad(scenario.probabilities, ((0, 0), (1, 0))), axis=1), 1)
    second_under = n * under ** (n - 1) - (n - 1) * under**n
    from_second = np.cumsum((np.diff(second_under) * (values - cost))[:, ::-1], axis=1)[:, ::-1]
    under, second_under = under[:, :-1], second_under[:, :-1]
    alone = (values - cost) * n * (1 - under) * under ** (n - 1) + from_second
    best = alone.min(axis=0).max()
    for low in range(len(values) - 2):
        start, ends = np.s_[:, low, None], np.s_[:, low + 2 :]
        inside = under[ends] - under[start]
        certain = n * under[ends] ** (n - 1)
        shared = np.divide(under[ends] ** n - under[start] ** n, inside, out=certain.copy(), where=inside > 1e-9)
        gains = (values[low] - cost) * (second_under[ends] - second_under[start]) + from_second[ends]
        gains += (values[low + 2 :] - values[low]) * (1 - under[ends]) * (certain - shared) - from_second[start]
        best = max(best, (alone[:, : low + 1, None] + gains[:, None]).min(axis=0).max())
    return float(best)


def timed(function: Callable[[Scenario], object], scenario: Scenario) -> float:
    started = time.perf_counter()
    function(scenario)
    return time.perf_counter() - started


def speed_rows() -> Iterator[list[str]]:
    for size, target in TARGETS.items():
        markets = [
            *(two_camps(size, seed) for seed in range(4)),
            *(invented(size, shape, True, "dominant") for shape in SHAPES),
        ]
        scenarios = [market.replace(form="simple") for market in markets]
        ours = [timed(simple_solution, scenario) for scenario in scenarios]
        for_baseline = scenarios if size.values <= MOST_VALUES_FOR_ALL_BASELINES else scenarios[:1]
        baseline = statistics.median(timed(best_by_brute_force, scenario) for scenario in for_baseline)
        with_bound = statistics.median(timed(solve, scenario) for scenario in scenarios[:3])
        seconds = (target, statistics.median(ours), max(ours), baseline, with_bound)
        yield [f"{size.values:,}", str(size.buyers), *(f"{each:.3f} s" for each in seconds)]


def share_rows(drags: int) -> Iterator[list[str]]:
    for value_count, most_buyers, tries in ((8, 4, drags), (32, 2, drags // 5)):
        shares = []
        for seed in range(tries):
            scenario = dragged(seed, value_count, most_buyers)
            simple = [simple_solution(scenario.replace(form=form)).objective_value for form in ("reserve", "simple")]
            shares.append(np.array(simple) / solve(scenario).objective_bound)
        summaries = [f"{summary(column):.1%}" for column in np.transpose(shares) for summary in (np.median, np.min)]
        yield [str(value_count), "2" if most_buyers == 2 else f"2 to {most_buyers}", str(tries), *summaries]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drags", type=int, default=300, metavar="N", help="how many dragged scenarios to solve")
    drags = parser.parse_args().drags
    solve(dragged(0).replace(form="simple"))  # loads the libraries
    print_table(
        "The best simple rule for 10 priors, found and verified",
        ("Values", "Buyers", "Target", "Median", "Longest", "Brute force, unverified", "`solve`, with its bound"),
        speed_rows(),
    )
    print_table(
        "The share of the exact optimum that is guaranteed, after random drags on the guitar example",
        ("Values", "Buyers", "Tries", "Reserve: median", "Reserve: least", "Simple rule: median", "Simple rule: least"),
        share_rows(drags),
    )


if __name__ == "__main__":
    main()
