"""What one auction does under priors that it was not made for.

The search handles a prior as one row: its probabilities, followed by its turnout if the scenario has any.
"""

from dataclasses import replace

import numpy as np

from robauction.analysis.amounts import direction
from robauction.analysis.compare.standings import by_aim
from robauction.analysis.stress.prior_search import Peak, PriorRegion, Scores, highest
from robauction.analysis.stress.results import FoundPrior, ProfitableLie
from robauction.mechanisms.base import Terms
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.verification import TOLERANCE
from robauction.problem.arrays import Floats, Indices
from robauction.problem.continuous import spread
from robauction.problem.market import Market
from robauction.solvers.solution import Solution

# Each search tries as many priors as this many operations allow. A limit on time would make the results vary.
WORK_PER_SEARCH = 40_000_000
MOST_TRIED = 3_000
WORK_PER_BATCH = 10_000_000  # bounds the memory
MOST_LIES_FOLLOWED = 1_000


class Judge:
    def __init__(self, solution: Solution) -> None:
        self.scenario, self.mechanism = solution.scenario, solution.mechanism
        self.work, self.market = work_per_prior(solution), Market.of(solution.scenario)
        count = len(self.mechanism.values)
        # Lies as (true value, report), the smallest first. The report `count` stands for staying away.
        own, report = np.nonzero(~np.eye(count, count + 1, dtype=bool))
        followed = np.argsort(np.where(report == count, 0, abs(own - report)), kind="stable")[:MOST_LIES_FOLLOWED]
        self.own, self.report = own[followed], report[followed]
        # An averse buyer still fears the listed priors, so a new prior cannot raise the worth of any report.
        self.ceiling = np.full((count, count + 1), np.inf)
        if self.scenario.model == "averse":
            self.ceiling[:, :count] = self.mechanism.payoffs(self.scenario.probabilities).min(axis=0)

    def rows(self, probabilities: Floats, weights: Floats) -> Floats:
        """Each row of `probabilities`, followed by the average of the listed turnouts under `weights`."""
        if self.scenario.turnouts is None:
            return probabilities
        turnouts = np.broadcast_to(weights @ self.scenario.turnouts, (len(probabilities), self.scenario.buyers + 1))
        return np.hstack([probabilities, turnouts])

    def search(self, scores: Scores, regions: list[PriorRegion]) -> tuple[Peak, int]:
        size = max(1, WORK_PER_BATCH // self.work)

        def in_batches(rows: Floats) -> Floats:
            return np.concatenate([scores(rows[first : first + size]) for first in range(0, len(rows), size)])

        return highest(in_batches, regions, min(WORK_PER_SEARCH // self.work, MOST_TRIED))

    def losses(self, rows: Floats) -> Floats:
        """How badly the scenario's aim is served, on a scale of about 1. Shape (rows, 1)."""
        scale = 1 if self.scenario.objective == "share" else self.scenario.scale
        return -direction(self.scenario) / scale * self._figures(rows)[1][:, None]

    def temptations(self, rows: Floats) -> Floats:
        """What each lie gains. The rows have no turnout, because auctions with a turnout are always truthful."""
        return self._gains(rows, self.own, self.report) / self.scenario.scale

    def finding(self, probabilities: Floats, weights: Floats) -> FoundPrior:
        """`weights` are those of the listed priors that it comes from."""
        probabilities = probabilities / probabilities.sum()
        row = self.rows(probabilities[None], weights)
        (revenue,), (score,) = self._figures(row)
        turnout = None if self.scenario.turnouts is None else row[0, len(probabilities) :]
        return FoundPrior(probabilities, turnout, weights, float(revenue), float(score))

    def best_lie(self, finding: FoundPrior) -> ProfitableLie | None:
        values = self.mechanism.values.tolist()
        own, report = np.indices(self.ceiling.shape).reshape(2, -1)
        gains = self._gains(finding.probabilities[None], own, report)[0]
        best = gains.argmax()
        if gains[best] <= TOLERANCE * self.scenario.scale:
            return None
        return ProfitableLie(finding, values[own[best]], (*values, None)[report[best]], float(gains[best]))

    def _figures(self, rows: Floats) -> tuple[Floats, Floats]:
        """The revenue under each row, and the figure of the scenario's aim."""
        scenario = self.scenario
        priors, given = np.hsplit(rows, [len(scenario.values)])
        turnouts = given if given.size else None
        revenue = self.mechanism.expected(scenario, priors, turnouts).revenue
        if scenario.objective == "revenue":
            return revenue, revenue
        ideals = replace(self.market, priors=priors[:, :: scenario.sign], turnouts=turnouts).ideal_revenue
        return revenue, by_aim(scenario, revenue, ideals)

    def _gains(self, priors: Floats, own: Indices, report: Indices) -> Floats:
        """What each report gains over the truth, exact wherever it is positive. Shape (priors, reports)."""
        scenario, bids = self.scenario, self.mechanism.values
        rivals = spread(scenario.grid, priors, bids, scenario.side) if scenario.continuous else priors
        allocation, payment = Terms(*(np.pad(part, ((0, 0), (0, 1))) for part in self.mechanism.interim(rivals)))
        value = bids[own]
        lying = np.minimum(value * allocation[:, report] - payment[:, report], self.ceiling[own, report])
        return lying - (value * allocation[:, own] - payment[:, own])


def work_per_prior(solution: Solution) -> int:
    """Roughly the operations needed to judge the auction under one prior."""
    scenario, sale = solution.scenario, solution.mechanism.sale
    values, varies = len(sale.values), scenario.turnouts is not None
    ideal = 0 if scenario.objective == "revenue" else 500 * values + 20_000  # ironing is a loop in Python
    if isinstance(sale, Lottery):
        crowd = 1 + scenario.buyers // 2 if varies or scenario.quantity > 1 else 1
        return ideal + len(sale.chances) * (20 * values * crowd + 300)
    return ideal + (1 + varies) * len(sale.telling_rivals()) * (scenario.buyers + 2 + values // 8)
