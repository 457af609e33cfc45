"""Time the solver for facts, and measure its gap: `python -m scripts.benchmark_facts`.

Prints a Markdown table. The baseline proves a floor for every reserve, and rules none out. All markets are invented.
"""

import time
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from robauction import Fact, Scenario, solve
from robauction.mechanisms.facts.floor import floor_of
from robauction.mechanisms.facts.ladder import Knowledge
from robauction.mechanisms.facts.revenue import Draw
from robauction.mechanisms.facts.worst_case import worst_for_draws
from robauction.solvers.facts.candidates import reserve_choices
from scripts.measuring import print_table

Result = TypeVar("Result")

FACTS = {
    "Two shares": [Fact("share", 0.6, reaching=100), Fact("share", 0.15, 0.3, reaching=200)],
    "A mean": [Fact("mean", 110, 120)],
    "A mean and a spread": [Fact("mean", 110, 120), Fact("spread", at_most=52, around=110)],
}
MARKETS = [(10, False), (2, False), (2, True)]  # buyers, and whether the values are continuous


def timed(function: Callable[[Scenario], Result], scenario: Scenario) -> tuple[Result, str]:
    worst_for_draws.cache_clear()
    started = time.perf_counter()
    return function(scenario), f"{time.perf_counter() - started:.2f} s"


def best_of_every_reserve(scenario: Scenario) -> float:
    known = Knowledge.of(scenario)
    return max(floor_of([Draw(1.0, reserve)], known).proved for reserve in reserve_choices(known).tolist())


def rows() -> Iterator[list[str]]:
    for buyers, continuous in MARKETS:
        for name, facts in FACTS.items():
            values = np.linspace(40, 300, 100)
            scenario = Scenario(values, buyers=buyers, model="dominant", continuous=continuous, facts=facts)
            reserve, reserve_time = timed(solve, scenario.replace(form="reserve"))
            baseline, baseline_time = timed(best_of_every_reserve, scenario)
            assert reserve.worst_case_revenue >= 0.998 * baseline
            best, best_time = timed(solve, scenario)
            market = [name, "Continuous" if continuous else "100", str(buyers)]
            figures = [f"{reserve.worst_case_revenue:.2f}", reserve_time, baseline_time]
            yield [*market, *figures, f"{best.worst_case_revenue:.2f}", f"{best.gap:.1%}", best_time]


def main() -> None:
    solve(Scenario([0, 1], model="dominant", continuous=True, facts=[Fact("mean", 0.5)]))  # loads the libraries
    print_table(
        "Auctions from facts, for values from 40 to 300",
        ("Facts", "Values", "Buyers", "Best reserve", "Time", "Trying every reserve", "Best found", "Gap", "Time"),
        rows(),
    )


if __name__ == "__main__":
    main()
