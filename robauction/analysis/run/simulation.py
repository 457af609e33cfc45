"""Many auctions with honest buyers, drawn from one prior with a seed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from robauction.analysis.amounts import amount_beside, amount_paid
from robauction.analysis.run.running import generator, settle
from robauction.errors import InputError
from robauction.mechanisms.lottery import Lottery
from robauction.problem import fields
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Prior, Scenario
from robauction.solvers.progress import OnProgress, Progress
from robauction.solvers.solution import ROUNDING, Solution
from robauction.words.formatting import count, percent, quoted

DEFAULT_AUCTIONS = 10_000
MOST_AUCTIONS = 1_000_000
BIDS_PER_BATCH = 100_000  # bounds the memory
STANDARD_ERRORS = 1.96  # a margin that holds 95% of runs


@dataclass(frozen=True, eq=False)
class Simulation:
    """`revenues` has one entry an auction, in the order they were run. `exact` is their expectation."""

    scenario: Scenario
    prior: Prior
    seed: int
    revenues: Floats
    sales: int
    exact: float

    @property
    def mean(self) -> float:
        return float(self.revenues.mean())

    @property
    def spread(self) -> float:
        """The standard deviation of one auction's revenue."""
        return float(self.revenues.std())

    @property
    def margin(self) -> float:
        """How far the mean strays from the exact figure, in all but one run in twenty."""
        return STANDARD_ERRORS * self.spread / len(self.revenues) ** 0.5

    @property
    def running_mean(self) -> Floats:
        return np.cumsum(self.revenues) / np.arange(1, len(self.revenues) + 1)

    @property
    def verdict(self) -> str:
        agrees = abs(self.mean - self.exact) <= self.margin + ROUNDING * self.scenario.scale
        earned = (
            f"{count(len(self.revenues), 'simulated auction')} under {quoted(self.prior.name)} earned "
            f"{self._amount(self.mean)} on average"
        )
        exact, error = self._amount(self.exact), f"sampling error (±{self._amount(self.margin)})"
        if agrees:
            return f"{earned}, within {error} of the exact {exact}."
        if self.spread <= ROUNDING * self.scenario.scale:
            return f"{earned}; the exact {exact} includes outcomes too rare to have come up."
        return f"{earned}, outside {error} of the exact {exact}, as about one run in twenty is."

    @property
    def details(self) -> list[str]:
        ends = np.quantile(self.revenues, [0.05, 0.95], method="inverted_cdf")
        low, high = (amount_paid(end, self.scenario.unit) for end in ends)
        usual = low if low == high else f"from {low} to {high}"
        return [
            f"The guarantee is about the average, not each auction: at least nine in ten earned {usual}, "
            f"and the item was sold in {percent(self.sales / len(self.revenues))} of them."
        ]

    def _amount(self, amount: float) -> str:
        return amount_beside(amount, self.exact, self.scenario)


def simulate(
    solution: Solution,
    prior: str | Prior | None = None,
    auctions: int = DEFAULT_AUCTIONS,
    seed: int = 0,
    on_progress: OnProgress | None = None,
) -> Simulation:
    """Run the solution's auction many times. `prior` is a listed name or any `Prior`; by default the worst listed."""
    scenario, mechanism = solution.scenario, solution.mechanism
    if not 1 <= auctions <= MOST_AUCTIONS:
        raise InputError(f"The number of auctions is {auctions:,}. Enter a number from 1 to {MOST_AUCTIONS:,}.")
    chosen = _chosen(scenario, solution.binding_priors[0] if prior is None else prior)
    probabilities, random = np.array(chosen.probabilities), generator(seed)
    exact = float(mechanism.revenue(probabilities[None], scenario.seller_value)[0])
    revenues: list[Floats] = []
    size, sales = max(1, BIDS_PER_BATCH // scenario.buyers), 0
    for done in range(0, auctions, size):
        if on_progress:
            on_progress(Progress(done, auctions))
        counted = random.choice(len(probabilities), (min(size, auctions - done), scenario.buyers), p=probabilities)
        results = settle(mechanism, scenario.grid[counted], counted, random.random(len(counted)))
        revenues.append(results.revenue(scenario.seller_value))
        sales += int(results.sold.sum())
    return Simulation(scenario, chosen, seed, np.concatenate(revenues), sales, exact)


def is_quick(solution: Solution, auctions: int) -> bool:
    """Whether a simulation is likely to take a fraction of a second."""
    mechanism = solution.mechanism
    passes = len(mechanism.chances) if isinstance(mechanism, Lottery) else mechanism.buyers
    return auctions * mechanism.buyers * (passes + 5) <= 5_000_000


def _chosen(scenario: Scenario, prior: str | Prior) -> Prior:
    if isinstance(prior, Prior):
        return scenario.replace(priors=[prior]).priors[0]  # checks that it fits the values
    names: Sequence[str] = scenario.names
    if prior not in names:
        raise InputError(f'prior: "{prior}" is not listed. {fields.suggestion(prior, names)}')
    return scenario.priors[names.index(prior)]
