"""Many auctions with honest bidders, drawn from one prior with a seed."""

from typing import TYPE_CHECKING

import numpy as np

from robauction.analysis.run import verdicts
from robauction.analysis.run.running import generator, honest_bids, play
from robauction.analysis.run.sample import SimulatedAuctions
from robauction.errors import InputError, excerpt
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.prior_sets import prior_set
from robauction.problem import fields
from robauction.problem.scenario import Prior, Scenario
from robauction.solvers.progress import OnProgress, Progress
from robauction.solvers.solution import Solution
from robauction.words.cards import card
from robauction.words.vocabulary import vocabulary

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_AUCTIONS = 10_000
MOST_AUCTIONS = 1_000_000
BIDS_PER_BATCH = 100_000  # bounds the memory


class Simulation(SimulatedAuctions):
    """Simulated auctions: their `revenues`, their `mean` with its `margin`, and the `exact` expected revenue."""

    @property
    def verdict(self) -> str:
        """The simulated average beside the exact one, in words."""
        return verdicts.simulation_verdict(self)

    @property
    def details(self) -> list[str]:
        """How much single auctions vary, in sentences."""
        return verdicts.simulation_details(self)

    def to_frame(self) -> "pd.DataFrame":
        """Give the simulated auctions as a table.

        Returns:
            A DataFrame with a row for each auction: the `bidders` who came, the `units` traded, and the `revenue`
            (in a tender, the `saving`).

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]}, form="reserve")
            >>> robauction.simulate(robauction.solve(scenario), auctions=50).to_frame().shape
            (50, 3)
        """
        import pandas as pd

        columns = {"bidders": self.bidders, "units": self.units, vocabulary(self.scenario).revenue: self.revenues}
        return pd.DataFrame(columns, pd.RangeIndex(1, len(self.revenues) + 1, name="auction"))

    def _repr_html_(self) -> str:
        return card("Simulation", [self.verdict, *self.details])


def simulate(
    solution: Solution,
    prior: str | Prior | None = None,
    auctions: int = DEFAULT_AUCTIONS,
    seed: int = 0,
    on_progress: OnProgress | None = None,
) -> Simulation:
    """Run a solution's auction many times, with honest bidders drawn from one prior.

    In a continuous scenario, the bidders' values are real amounts between the listed ones.

    Args:
        solution: What `solve` returned.
        prior: A listed prior's name, or any `Prior` on the same values. By default, the prior that sets the
            guarantee.
        auctions: How many auctions to run, up to a million.
        seed: The seed for the random draws. The same seed gives the same auctions.
        on_progress: A function that is called before each batch of auctions.

    Returns:
        The revenue of every auction, with their mean and the exact expected revenue.

    Raises:
        InputError: If an argument is of the wrong kind, or the prior does not fit the scenario.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]}, form="reserve")
        >>> simulation = robauction.simulate(robauction.solve(scenario), auctions=1000)
        >>> simulation.exact, round(simulation.mean)
        (15.0, 15)
    """
    if not isinstance(solution, Solution):
        raise InputError("simulate needs a Solution. Call it like simulate(solve(scenario)).")
    if on_progress is not None and not callable(on_progress):
        raise InputError("on_progress cannot be called. Give a function, or leave it out.")
    auctions = fields.whole_number(auctions, "The number of auctions")
    if auctions > MOST_AUCTIONS:
        raise InputError(f"The number of auctions is too large. Enter a number from 1 to {MOST_AUCTIONS:,}.")
    scenario, random = solution.scenario, generator(seed)
    market, exact = _market_and_revenue(solution, _chosen(solution, prior))
    size, batches = max(1, BIDS_PER_BATCH // scenario.buyers), []
    for done in range(0, auctions, size):
        if on_progress:
            on_progress(Progress(done, auctions))
        bids = honest_bids(random, min(size, auctions - done), market)
        results = play(solution, bids, random)
        batches.append((results.revenue(scenario.own_value), np.isfinite(bids).sum(axis=1), results.units))
    revenues, bidders, units = map(np.concatenate, zip(*batches, strict=True))
    return Simulation(scenario, market.priors[0], seed, revenues, bidders, units, exact)


def is_quick(solution: Solution, auctions: int) -> bool:
    """Whether a simulation is likely to take a fraction of a second."""
    sale = solution.mechanism.sale
    passes = len(sale.chances) if isinstance(sale, Lottery) else sale.buyers
    return auctions * sale.buyers * (passes + 5) <= 5_000_000


def _market_and_revenue(solution: Solution, prior: Prior) -> tuple[Scenario, float]:
    """The scenario with only this prior, which must fit it, and the auction's exact revenue there."""
    scenario, guarantee = solution.scenario, solution.guarantee
    if prior is guarantee.worst and guarantee.worst_values is not None:
        market = scenario.replace(values=guarantee.worst_values, priors=[prior], facts=None, continuous=False)
        return market, guarantee.worst_revenue
    market = scenario.replace(priors=[prior], facts=None)
    return market, float(solution.mechanism.expected(market).revenue[0])


def _chosen(solution: Solution, prior: object) -> Prior:
    scenario = solution.scenario
    if isinstance(prior, Prior):
        return prior
    if prior is None and prior_set(scenario).has_unlisted_members:
        return solution.worst_prior
    name = solution.binding_priors[0] if prior is None else prior
    if not isinstance(name, str):
        raise InputError("prior is neither a name nor a Prior. Give a listed prior's name, or Prior(name, weights).")
    if name not in scenario.names:
        raise InputError(f'prior: "{excerpt(name)}" is not listed. {fields.suggestion(name, scenario.names)}')
    return scenario.priors[scenario.names.index(name)]
