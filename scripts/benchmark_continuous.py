"""Time continuous scenarios, and measure what listed values get wrong: `python -m scripts.benchmark_continuous`.

Prints Markdown tables. The baseline is the same scenario on its listed values. All scenarios are invented.
"""

import argparse
import statistics
from collections.abc import Iterator

import numpy as np

from robauction import Scenario, Solution, solve
from robauction.analysis.real_values import band_on_real_values
from robauction.solvers.simple import simple_solution
from scripts.benchmark_simple import dragged, timed
from scripts.measuring import print_table

OPTIMA_FOR_EACH_SIZE = 10


def both_ways(scenario: Scenario) -> dict[str, Scenario]:
    return {"Continuous": scenario.replace(continuous=True), "Listed": scenario.replace(continuous=False)}


def band_rows(drags: int) -> Iterator[list[str]]:
    for kind in ("Continuous", "Listed"):
        scenarios = [both_ways(dragged(seed).replace(form="simple"))[kind] for seed in range(drags)]
        seconds = statistics.median(timed(simple_solution, scenario) for scenario in scenarios[:30])
        banded = [found for found in map(simple_solution, scenarios) if found.rule and found.rule.pools]
        stated, real = np.transpose([gains_of(found) for found in banded])
        medians = (f"{np.median(gains):.1%}" for gains in (stated, real))
        yield [kind, f"{seconds:.3f} s", str(len(banded)), *medians, str(int((real < 0).sum()))]


def gains_of(banded: Solution) -> tuple[float, float]:
    """The band's gain over the best reserve alone, as it is stated and on real values."""
    alone = simple_solution(banded.scenario.replace(form="reserve")).objective_value
    before, after = band_on_real_values(banded) or (alone, banded.objective_value)
    return banded.objective_value / alone - 1, after / before - 1


def optimum_rows() -> Iterator[list[str]]:
    for buyers in (1, 2, 3):
        pairs = [both_ways(dragged(seed).replace(buyers=buyers)) for seed in range(OPTIMA_FOR_EACH_SIZE)]
        found = [solve(pair["Continuous"]) for pair in pairs]
        seconds, gaps = [each.seconds for each in found], [each.gap for each in found]
        baseline = statistics.median(timed(solve, pair["Listed"]) for pair in pairs)
        times = (f"{each:.3f} s" for each in (statistics.median(seconds), max(seconds), baseline))
        yield [str(buyers), f"{statistics.median(gaps):.2%}", f"{max(gaps):.2%}", *times]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drags", type=int, default=300, metavar="N", help="how many dragged scenarios to solve")
    drags = parser.parse_args().drags
    solve(dragged(0).replace(continuous=False))  # loads the libraries
    print_table(
        f"The simple rule after {drags} random drags on the guitar example",
        (
            "Values",
            "Median time",
            "Bands offered",
            "Median gain stated",
            "Median gain on real values",
            "Bands that lose",
        ),
        band_rows(drags),
    )
    print_table(
        "The exact optimum after random drags. The target is a gap of 1% within a second",
        ("Buyers", "Median gap", "Largest gap", "Median time", "Longest time", "On the listed values"),
        optimum_rows(),
    )


if __name__ == "__main__":
    main()
