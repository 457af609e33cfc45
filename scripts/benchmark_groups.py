"""Time the solvers for groups, and measure how close they come: `python -m scripts.benchmark_groups`.

Prints Markdown tables. All scenarios are invented. `scripts.benchmark_page` times a drag with two groups.
"""

import itertools
import statistics
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

import numpy as np

from robauction import Scenario, Solution, solve
from robauction.mechanisms.groups.reserves import reserves_revenue
from robauction.priors.gallery import EXAMPLES
from robauction.problem.market import GroupMarket
from robauction.solvers.groups.simple import best_rule
from scripts.measuring import print_table

Result = TypeVar("Result")

# Values, priors and the groups' sizes.
SIZES = [(100, 10, (10, 40)), (100, 10, (1, 3)), (30, 5, (1, 2, 4))]
SEEDS = range(3)
TIME_LIMIT = 5.0  # seconds


def smooth(value_count: int, prior_count: int, sizes: tuple[int, ...], seed: int) -> Scenario:
    """Lognormal priors, in which the first group tends to be the strongest."""
    random, values = np.random.default_rng(seed), np.linspace(200 / value_count, 200, value_count)
    groups = [{"name": f"Group {place + 1}", "buyers": size} for place, size in enumerate(sizes)]

    def curve(place: int) -> list[float]:
        median, skew = 70 / (1 + 0.6 * place) * random.uniform(0.85, 1.15), random.uniform(0.25, 0.4)
        return list((np.exp(-((np.log(values / median) / skew) ** 2) / 2) / values).tolist())

    priors = {
        f"Prior {prior + 1}": {group["name"]: curve(place) for place, group in enumerate(groups)}
        for prior in range(prior_count)
    }
    return Scenario(values, priors, model="dominant", groups=groups)


def timed(work: Callable[[], Result]) -> tuple[Result, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def every_combination(scenario: Scenario) -> float:
    """The baseline: the best guarantee of any listed reserves, with nothing ruled out early."""
    market = GroupMarket.of(scenario)
    every = np.array(list(itertools.product(scenario.values, repeat=len(scenario.groups))))
    return max(float(reserves_revenue(market, batch).min(axis=0).max()) for batch in np.array_split(every, 200))


def label(value_count: int, prior_count: int, sizes: tuple[int, ...]) -> str:
    return f"{value_count} values, {prior_count} priors, groups of {' + '.join(map(str, sizes))}"


def simple_rows() -> Iterator[list[str]]:
    """The search is asked for reserves by group however little they add, so that the two answers can be compared."""
    for size in SIZES:
        scenarios = [smooth(*size, seed).replace(form="simple") for seed in SEEDS]
        found = [timed(partial(best_rule, each, least_gain=0.0)) for each in scenarios]
        best, seconds = timed(partial(every_combination, scenarios[0]))
        share = found[0][0].worst_case_revenue / best
        yield [label(*size), f"{max(each for _, each in found):.2f}", f"{seconds:.1f}", f"{share:.3%}"]


def optimum_rows() -> Iterator[list[str]]:
    for size in SIZES:
        scenarios = [smooth(*size, seed) for seed in SEEDS]
        found = [solve(each, time_limit=TIME_LIMIT) for each in scenarios]
        shares = [
            statistics.median(
                best_rule(each.scenario.replace(form=form), least_gain=0.0).worst_case_revenue / each.upper_bound
                for each in found
            )
            for form in ("reserve", "simple")
        ]
        slowest, widest = max(each.seconds for each in found), max(each.gap for each in found)
        yield [label(*size), f"{slowest:.2f}", f"{widest:.2%}", *(f"{share:.1%}" for share in shares)]


def example_rows() -> Iterator[list[str]]:
    example = EXAMPLES["groups"].scenario
    for form in ("reserve", "simple", "any"):
        solver: Callable[[Scenario], Solution] = solve if form == "any" else best_rule
        solution, seconds = timed(partial(solver, example.replace(form=form)))
        yield [form, f"{seconds:.3f}", f"{solution.worst_case_revenue:,.0f}", f"{solution.upper_bound:,.0f}"]


def main() -> None:
    solve(smooth(5, 2, (1, 1), 0))  # so that no row pays for the imports
    print_table(
        f"A reserve for each group (the slowest of {len(SEEDS)} scenarios; the baseline is run on the first)",
        ["Scenario", "Search (s)", "Baseline: every combination (s)", "Guarantee, as a share of the baseline's"],
        simple_rows(),
    )
    print_table(
        f"The best auction found in {TIME_LIMIT:g} s (the worst of {len(SEEDS)} scenarios; the shares are medians)",
        ["Scenario", "Time (s)", "Gap to the bound", "One reserve, share of the bound", "A reserve each, share"],
        optimum_rows(),
    )
    print_table("The example tender", ["Form", "Time (s)", "Guarantee", "Bound"], example_rows())


if __name__ == "__main__":
    main()
