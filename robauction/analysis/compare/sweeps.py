"""The comparison repeated for more or fewer buyers, and for more or less ambiguity."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from robauction.analysis.amounts import rise
from robauction.analysis.compare.benchmarks import best_second_price, myerson_auction
from robauction.errors import SolverError
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.verification import verify
from robauction.priors.editing import with_neighbours
from robauction.problem.scenario import Scenario
from robauction.solvers.dispatch import solve
from robauction.solvers.progress import OnProgress, Progress
from robauction.solvers.search import best_reserve_auction
from robauction.solvers.solution import Solution
from robauction.words.formatting import percent

BUYER_COUNTS = (1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 50, 75, 100)
SPREADS = (0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5)
SECONDS_PER_SOLVE = 2.0
# A lone prior has no ambiguity to scale, so it gets this many seeded neighbours.
NEIGHBOURS = 4


class Step(NamedTuple):
    """Worst-case revenues at one setting."""

    setting: float
    robust: float
    second_price: float
    grid_prices: float
    myerson_average: float
    proved: bool


@dataclass(frozen=True, eq=False)
class Sweep:
    """`scenario` is the one that was varied, and `steps` rise by setting."""

    scenario: Scenario
    over: Literal["buyers", "ambiguity"]
    steps: tuple[Step, ...]
    notes: tuple[str, ...] = ()

    @property
    def current(self) -> float:
        return self.scenario.buyers if self.over == "buyers" else 1.0

    def lead(self, step: Step, rival: float) -> float:
        """The robust auction's guarantee less a rival's, and exactly 0 within the solvers' accuracy."""
        return rise(rival, step.robust, self.scenario)


def sweep_buyers(solution: Solution, on_progress: OnProgress | None = None) -> Sweep:
    """From one buyer to ten, or to twice the present number."""
    scenario = solution.scenario
    counts = {scenario.buyers, *(each for each in BUYER_COUNTS if each <= max(10, 2 * scenario.buyers))}
    variants = [(buyers, scenario.replace(buyers=buyers)) for buyers in sorted(counts)]
    return _sweep(solution, Sweep(scenario, "buyers", ()), variants, on_progress)


def sweep_ambiguity(solution: Solution, on_progress: OnProgress | None = None) -> Sweep:
    """From priors that all equal their average, through the listed ones, to priors half as far out again."""
    scenario, notes = solution.scenario, []
    if len(scenario.priors) == 1:
        epsilon = min(0.1, 1 / len(scenario.values))
        scenario = with_neighbours(scenario, 0, epsilon, NEIGHBOURS, seed=0)
        notes.append(
            f"One prior has no ambiguity, so {NEIGHBOURS} invented priors within ±{percent(epsilon)} of it were added."
        )
    variants = [(spread, spread_out(scenario, spread)) for spread in SPREADS]
    return _sweep(solution, Sweep(scenario, "ambiguity", (), tuple(notes)), variants, on_progress)


def spread_out(scenario: Scenario, spread: float) -> Scenario:
    """Each prior `spread` times as far from the average prior. A probability that would be negative becomes 0."""
    if spread == 1:
        return scenario
    average = scenario.probabilities.mean(axis=0)
    rows = np.maximum(average + spread * (scenario.probabilities - average), 0)
    named = {f"Prior {place}": row / row.sum() for place, row in enumerate(rows[: 1 if spread == 0 else None], 1)}
    return scenario.replace(priors=named)


def _sweep(
    known: Solution, empty: Sweep, variants: Sequence[tuple[float, Scenario]], on_progress: OnProgress | None
) -> Sweep:
    steps: list[Step] = []
    sweep = empty
    for setting, variant in variants:
        steps.append(_step(setting, variant, known if variant == known.scenario else None))
        sweep = Sweep(empty.scenario, empty.over, tuple(steps), empty.notes)
        if on_progress:
            on_progress(Progress(len(steps), len(variants), sweep))
    return sweep


def _step(setting: float, scenario: Scenario, solution: Solution | None) -> Step:
    average = myerson_auction(scenario, scenario.probabilities.mean(axis=0))
    rivals = [
        _guarantee(scenario, each) for each in (best_second_price(scenario), best_reserve_auction(scenario), average)
    ]
    solution = solution or solve(scenario, time_limit=SECONDS_PER_SOLVE)
    second_price, grid_prices, myerson_average = rivals
    return Step(
        setting, solution.worst_case_revenue, second_price, grid_prices, myerson_average, solution.status == "optimal"
    )


def _guarantee(scenario: Scenario, mechanism: Mechanism) -> float:
    checked = verify(scenario, mechanism)
    if not checked.passed:
        raise SolverError("A benchmark lost numerical accuracy. Remove values that are almost equal or impossible.")
    return float(checked.revenue.min())
