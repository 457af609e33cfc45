"""A search among priors that are not listed, for a lower revenue or a reason to lie.

It covers mixtures of the listed priors, and priors made from a listed one by moving up to ε of its probability.
"""

import itertools

import numpy as np

from robauction.analysis.stress import words
from robauction.analysis.stress.prior_search import Peak, Region, Scores, highest
from robauction.analysis.stress.results import Finding, Findings, Lie
from robauction.errors import InputError
from robauction.mechanisms.base import Mechanism, Terms
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.verification import TOLERANCE
from robauction.problem import fields
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.solvers.progress import OnProgress, Progress
from robauction.solvers.solution import Solution
from robauction.words.formatting import listing, percent, price, quoted

DEFAULT_EPSILON = 0.05
# Each search tries as many priors as this much arithmetic allows. Counting it, not timing it, keeps results repeatable.
WORK_PER_SEARCH = 40_000_000
MOST_TRIED = 3_000
WORK_PER_BATCH = 10_000_000  # bounds the memory
MOST_PAIRED_PRIORS = 8
RANDOM_MIXTURES = 16
MOST_LIES_FOLLOWED = 1_000
LEAST_NAMED_WEIGHT = 0.005


class StressResult(Findings):
    """The figures, with the sentences about them."""

    @property
    def verdict(self) -> str:
        return words.verdict(self)

    @property
    def details(self) -> list[str]:
        return words.details(self)


def stress_test(
    solution: Solution, epsilon: float = DEFAULT_EPSILON, on_progress: OnProgress | None = None
) -> StressResult:
    """Search for priors under which the solution's auction earns less than its guarantee, or rewards a lie."""
    if fields.number(epsilon, "ε") > 1:
        raise InputError(f"ε is {epsilon:g}. Enter the share of probability that may move, from 0 to 1.")
    scenario, judge = solution.scenario, _Judge(solution)
    listed, always_truthful = solution.verification.revenue, solution.verification.dominant_truthful
    each_value = np.eye(len(scenario.values))
    around = [Region(each_value, prior, epsilon) for prior in scenario.probabilities]
    aims = [judge.losses] if always_truthful else [judge.losses, judge.temptations]
    searches = list(itertools.product(aims, [_mixtures(scenario, listed), around]))
    findings, tried = [], 0
    for done, (scores, regions) in enumerate(searches):
        if on_progress:
            on_progress(Progress(done, len(searches)))
        peak, count = judge.search(scores, regions)
        origin = around.index(peak.region) if regions is around else None
        findings.append(judge.finding(peak, origin))
        tried += count
    lies = [lie for finding in findings if not always_truthful and (lie := judge.best_lie(finding))]
    lie = max(lies, key=lambda each: each.gain, default=None)
    return StressResult(scenario, epsilon, listed, findings[0], findings[1], lie, always_truthful, tried)


def is_quick(solution: Solution) -> bool:
    """Whether a stress test is likely to take a fraction of a second."""
    return _work_per_prior(solution.mechanism) * solution.scenario.probabilities.size <= 5_000_000


def _mixtures(scenario: Scenario, listed: Floats) -> list[Region]:
    """Starts: the priors that earn least, alone and in pairs, the average of all, and some seeded draws."""
    alone = np.eye(len(listed))[np.argsort(listed, kind="stable")[:MOST_PAIRED_PRIORS]]
    starts = [*alone, *((first + second) / 2 for first, second in itertools.combinations(alone, 2))]
    if len(listed) > 2:
        drawn = np.random.default_rng(0).dirichlet(np.full(len(listed), 2 / len(listed)), RANDOM_MIXTURES)
        starts += [np.full(len(listed), 1 / len(listed)), *drawn]
    return [Region(scenario.probabilities, start, 1.0) for start in starts]


class _Judge:
    """What one auction does under priors that it was not made for."""

    def __init__(self, solution: Solution) -> None:
        self.scenario, self.mechanism = solution.scenario, solution.mechanism
        self.work = _work_per_prior(self.mechanism)
        count = len(self.scenario.values)
        # Lies as (true value, report), the smallest first. The report `count` stands for staying away.
        own, report = np.nonzero(~np.eye(count, count + 1, dtype=bool))
        followed = np.argsort(np.where(report == count, 0, abs(own - report)), kind="stable")[:MOST_LIES_FOLLOWED]
        self.own, self.report = own[followed], report[followed]
        # An averse buyer keeps fearing the listed priors, so no report is worth more to them than it was.
        self.ceiling = np.full((count, count + 1), np.inf)
        if self.scenario.model == "averse":
            self.ceiling[:, :count] = self.mechanism.payoffs(self.scenario.probabilities).min(axis=0)

    def search(self, scores: Scores, regions: list[Region]) -> tuple[Peak, int]:
        size = max(1, WORK_PER_BATCH // self.work)

        def in_batches(priors: Floats) -> Floats:
            batches = [scores(priors[first : first + size]) for first in range(0, len(priors), size)]
            return np.concatenate(batches) / self.scenario.scale

        return highest(in_batches, regions, min(WORK_PER_SEARCH // self.work, MOST_TRIED))

    def losses(self, priors: Floats) -> Floats:
        return -self.mechanism.revenue(priors, self.scenario.seller_value)[:, None]

    def temptations(self, priors: Floats) -> Floats:
        return self._gains(priors, self.own, self.report)

    def _gains(self, priors: Floats, own: np.ndarray, report: np.ndarray) -> Floats:
        """What each report gains over the truth, exact wherever it is positive. Shape (priors, reports)."""
        allocation, payment = Terms(*(np.pad(part, ((0, 0), (0, 1))) for part in self.mechanism.interim(priors)))
        value = self.scenario.grid[own]
        lying = np.minimum(value * allocation[:, report] - payment[:, report], self.ceiling[own, report])
        return lying - (value * allocation[:, own] - payment[:, own])

    def best_lie(self, finding: Finding) -> Lie | None:
        values = self.scenario.values
        own, report = np.indices(self.ceiling.shape).reshape(2, -1)
        gains = self._gains(finding.probabilities[None], own, report)[0]
        best = gains.argmax()
        if gains[best] <= TOLERANCE * self.scenario.scale:
            return None
        return Lie(finding, values[own[best]], (*values, None)[report[best]], float(gains[best]))

    def finding(self, peak: Peak, origin: int | None) -> Finding:
        """`origin` is the listed prior that the peak is near, or None for a mixture."""
        names, prior = self.scenario.names, peak.prior / peak.prior.sum()
        revenue = -float(self.losses(prior[None])[0, 0])
        if origin is None:
            named = [k for k in np.argsort(-peak.weights) if peak.weights[k] >= min(LEAST_NAMED_WEIGHT, 1 / len(names))]
            parts = [f"{peak.weights[k]:.0%} {quoted(names[k])}" for k in named]
            words = quoted(names[named[0]]) if peak.weights.max() > 1 - 1e-9 else f"a mixture of {listing(parts, 3)}"
            return Finding(prior, revenue, peak.weights, 0.0, words)
        change = prior - peak.region.start
        moved, words = float(np.abs(change).sum() / 2), quoted(names[origin])
        if moved > 1e-9:
            source, target = (self._values_that_gain(each, moved) for each in (-change, change))
            words += f" with {percent(moved)} of its probability moved from {source} to {target}"
        return Finding(prior, revenue, np.eye(len(names))[origin], moved, words)

    def _values_that_gain(self, change: Floats, moved: float) -> str:
        values = [price(value, self.scenario.unit) for value in self.scenario.grid[change > 1e-6 * moved]]
        return listing(values) if len(values) <= 2 else f"{len(values)} values ({values[0]}–{values[-1]})"


def _work_per_prior(mechanism: Mechanism) -> int:
    """Roughly the operations needed to average the mechanism over one prior."""
    values = len(mechanism.values)
    if isinstance(mechanism, Lottery):
        return len(mechanism.chances) * (20 * values + 300)
    return len(mechanism.telling_rivals()) * (mechanism.buyers + 2 + values // 8)
