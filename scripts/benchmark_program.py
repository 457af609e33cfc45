"""Time the CVXPY program and fine grids: `python -m scripts.benchmark_program`. Prints Markdown tables."""

import json
import statistics
from collections.abc import Iterator

from robauction import Scenario, load, solve
from robauction.priors.gallery import OPENING
from robauction.priors.grid import with_continuous
from robauction.solvers.continuous.solving import on_split_steps
from robauction.solvers.limits import Size
from robauction.words.formatting import percent
from scripts.benchmark_linear import CASES
from scripts.measuring import print_table

REPEATS = 9


def repeat_solves() -> Iterator[list[str]]:
    """Each repeat has another seller's value, so it solves a new scenario of the same shape, as a drag does."""
    listed = with_continuous(OPENING, False).replace(form="any")
    solve(listed.replace(buyers=1), "lp"), solve(listed, "sifting")  # loads the libraries

    def repeated(scenario: Scenario, method: str) -> str:
        seconds = [solve(scenario.replace(seller_value=1 + step), method).seconds for step in range(REPEATS)]
        return f"{statistics.median(seconds):.3f} s"

    for scenario in (listed, listed.replace(buyers=3), on_split_steps(OPENING.replace(form="any"))):
        size, first = Size.of(scenario), solve(scenario, "lp").seconds
        yield [
            f"{size.values}",
            f"{size.buyers}",
            f"{first:.3f} s",
            repeated(scenario, "lp"),
            repeated(scenario, "sifting"),
        ]


def fine_grids() -> Iterator[list[str]]:
    for name, expected in json.loads((CASES / "fine" / "expected.json").read_text()).items():
        scenario = load(CASES / "fine" / f"{name}.json")
        lottery, found = solve(scenario, "lottery"), solve(scenario)
        figures = (
            f"{each:.2f}" for each in (lottery.worst_case_revenue, expected["at_least"], found.worst_case_revenue)
        )
        yield [f"{len(scenario.values)}", f"{scenario.buyers}", *figures, percent(found.gap), f"{found.seconds:.2f} s"]


def main() -> None:
    print_table(
        "The guitar's program in CVXPY, compiled and kept",
        ["Values", "Buyers", "First solve", "Repeat solve", "`sifting`"],
        repeat_solves(),
    )
    print_table(
        "Fine grids (target: the coarse grid's guarantee in 3 s)",
        ["Values", "Buyers", "`lottery`", "A known coarse grid", "The default", "Gap", "Time"],
        fine_grids(),
    )


if __name__ == "__main__":
    main()
