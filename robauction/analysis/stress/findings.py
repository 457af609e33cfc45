"""`stress`: a search among priors that are not listed, for a broken guarantee or a reason to lie.

The search covers mixtures of the listed priors, and priors made from a listed prior by moving some of its probability.
For each of these two sets, the verifier also proves a floor under the revenue.
"""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from robauction.analysis.amounts import rise
from robauction.analysis.stress import words
from robauction.analysis.stress.judge import Judge, work_per_prior
from robauction.analysis.stress.prior_search import PriorRegion, Scores
from robauction.analysis.stress.results import FoundPrior, StressFindings
from robauction.errors import InputError, TooLargeError
from robauction.mechanisms.prior_sets import prior_set
from robauction.problem import fields, sets
from robauction.problem.scenario import Scenario
from robauction.solvers.progress import OnProgress, Progress
from robauction.solvers.solution import Solution
from robauction.words.cards import card

if TYPE_CHECKING:
    import pandas as pd

DEFAULT_RADIUS = 0.05
RADII = (0.0, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3)
MOST_PAIRED_PRIORS = 8
RANDOM_MIXTURES = 16


class StressResult(StressFindings):
    """What a stress test found.

    Attributes:
        guarantee: The revenue, regret or share that the auction promises.
        mixture: The worst mixture of the listed priors found, with its `probabilities`, `revenue`, `score` (by the
            scenario's aim) and `floor` (no mixture gives less revenue; None where nothing is proved).
        nearby: The same for priors within `radius` of a listed one.
        worst: The worse of those two. `worst.as_prior(name)` makes it a `Prior`.
        lie: A prior under which a buyer gains by lying, or None.
    """

    @property
    def verdict(self) -> str:
        """The answer in one sentence."""
        return words.verdict(self)

    @property
    def details(self) -> list[str]:
        """The worst prior found, what is proved, and whether honesty stays best."""
        return words.details(self)

    def to_frame(self) -> "pd.DataFrame":
        """Put the findings in a table.

        Returns:
            A DataFrame with a row for each set that was searched: `mixtures` and `radius`. A row has the worst prior
            found, its figure by the scenario's aim, its shortfall from the guarantee, its revenue, and the proved floor
            under the revenue of the whole set (NaN if there is none).

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]}, buyers=1)
            >>> list(robauction.stress(robauction.solve(scenario)).to_frame().index)
            ['mixtures', 'radius']
        """
        import pandas as pd

        rows = [
            {
                "worst_found": words.description(self.scenario, finding),
                "objective_value": finding.score,
                "shortfall": self.shortfall(finding),
                "revenue": finding.revenue,
                "proved_floor": np.nan if finding.floor is None else finding.floor,
            }
            for finding in (self.mixture, self.nearby)
        ]
        return pd.DataFrame(rows, index=pd.Index(["mixtures", "radius"], name="set"))

    def __repr__(self) -> str:
        return f"<StressResult: {self.verdict}>"

    def _repr_html_(self) -> str:
        return card(self.verdict, self.details, self.to_frame())


def stress(solution: Solution, radius: float | None = None, *, on_progress: OnProgress | None = None) -> StressResult:
    """Search for priors under which an auction misses its guarantee, or rewards a lie.

    The auction really does as badly as reported under a prior that is found, but a worse prior may exist. The proved
    floor limits how much worse it could be. The auction tested is the solution's own, whatever its form.

    Args:
        solution: What `solve` returned.
        radius: The share of buyers who may not fit the priors, from 0 to 1. By default the scenario's
            radius, or else 5%.
        on_progress: Called as each search starts.

    Returns:
        A `StressResult`, with the answer in words and the worst priors found.

    Raises:
        InputError: If `solution` is not a solution, `radius` is not a share, or the scenario has facts or groups.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([10, 20], {"Keen": [1, 3]}, buyers=1, unit="$")
        >>> robauction.stress(robauction.solve(scenario), radius=0.1).verdict
        'If 10% of buyers may not fit the priors, revenue can fall by 13%, from $15.00 to $13.00.'
    """
    if not isinstance(solution, Solution):
        raise InputError("stress needs a Solution. Call it like stress(solve(scenario)).")
    if on_progress is not None and not callable(on_progress):
        raise InputError("on_progress cannot be called. Give a function, or leave it out.")
    if reason := stress_obstacle(solution.scenario):
        raise InputError(reason)
    scenario, judge, truthful = solution.scenario, Judge(solution), solution.verification.dominant_truthful
    radius = default_radius(scenario) if radius is None else fields.number(radius, "radius")
    if radius > 1:
        raise InputError(
            f"radius is {radius:g}. Enter the share of buyers who may not fit the priors, from 0 to 1, such as 0.1."
        )
    around = _around(judge, radius)
    aims: list[Scores] = [judge.losses] if truthful else [judge.losses, judge.temptations]
    searches = list(itertools.product(aims, [_mixtures(judge), around]))
    findings, tried = [], 0
    for done, (scores, regions) in enumerate(searches):
        if on_progress:
            on_progress(Progress(done, len(searches)))
        found, count = _search(judge, scores, regions, is_around=regions is around)
        findings.append(found)
        tried += count
    mixture = _with_proof(findings[0], _proved(solution, judge, radius=0.0, mixtures=True))
    nearby = _with_proof(findings[1], _proved(solution, judge, radius=radius, mixtures=False))
    lies = [] if truthful else [judge.best_lie(finding) for finding in (mixture, nearby, *findings[2:])]
    lie = max(filter(None, lies), key=lambda each: each.gain, default=None)
    guarantee, revenue = solution.objective_value, solution.worst_case_revenue
    return StressResult(scenario, radius, guarantee, revenue, mixture, nearby, lie, truthful, tried, solution)


def stress_obstacle(scenario: Scenario) -> str | None:
    """Why the scenario cannot be stress-tested, or None if it can."""
    if scenario.facts:
        return (
            "A guarantee from facts already covers every prior that meets them, so there is nothing left to search. "
            "To see what a wrong fact would cost, loosen that fact and solve again."
        )
    if scenario.groups:
        return (
            "Doubt about the priors cannot be tested with groups, because nothing can then be proved beyond the listed "
            "priors. To cover another market, add it as a prior."
        )
    return None


def worst_by_doubt(
    solution: Solution, radii: Sequence[float] = RADII, *, on_progress: OnProgress | None = None
) -> dict[float, float]:
    """The auction's worst figure that can be found within each radius."""
    judge, scores = Judge(solution), dict[float, float]()
    for radius in radii:
        if on_progress:
            on_progress(Progress(len(scores), len(radii)))
        worst = _proved(solution, judge, radius=radius, mixtures=False)
        if worst is None or worst.floor is None or rise(worst.floor, worst.revenue, solution.scenario):
            worst = _with_proof(_search(judge, judge.losses, _around(judge, radius), is_around=True)[0], worst)
        scores[radius] = worst.score
    return scores


def default_radius(scenario: Scenario) -> float:
    return scenario.radius or DEFAULT_RADIUS


def is_quick(solution: Solution) -> bool:
    """Whether a stress test is likely to take a fraction of a second."""
    return work_per_prior(solution) * solution.scenario.probabilities.size <= 5_000_000


def _search(judge: Judge, scores: Scores, regions: list[PriorRegion], is_around: bool) -> tuple[FoundPrior, int]:
    """The prior with the highest score, and how many were tried. `is_around` if each region is around one prior."""
    peak, tried = judge.search(scores, regions)
    weights = np.eye(len(regions))[regions.index(peak.region)] if is_around else peak.weights
    return judge.finding(peak.prior[: len(judge.scenario.values)], weights), tried


def _around(judge: Judge, radius: float) -> list[PriorRegion]:
    priors = judge.scenario.probabilities
    alone, each_value = np.eye(len(priors)), np.eye(priors.shape[1])
    return [PriorRegion(judge.rows(each_value, alone[k]), prior, radius) for k, prior in enumerate(priors)]


def _mixtures(judge: Judge) -> list[PriorRegion]:
    """Where the search starts: the worst priors alone and in pairs, an equal mixture, and some seeded draws."""
    priors = len(judge.scenario.priors)
    listed = judge.rows(judge.scenario.probabilities, np.eye(priors))
    alone = np.eye(priors)[np.argsort(-judge.losses(listed)[:, 0], kind="stable")[:MOST_PAIRED_PRIORS]]
    starts = [*alone, *((first + second) / 2 for first, second in itertools.combinations(alone, 2))]
    if priors > 2:
        drawn = np.random.default_rng(0).dirichlet(np.full(priors, 2 / priors), RANDOM_MIXTURES)
        starts += [np.full(priors, 1 / priors), *drawn]
    return [PriorRegion(listed, start, 1.0) for start in starts]


def _proved(solution: Solution, judge: Judge, **covering: Any) -> FoundPrior | None:
    """The worst prior that the verifier meets in a set, with the floor that it proves for the whole set.

    Only revenue has a floor. The proof assumes honest bids and nothing else, so it applies under any model.
    """
    scenario, mechanism = solution.scenario, solution.mechanism
    if scenario.objective != "revenue":
        return None
    widened = scenario.replace(model="dominant", requirements=None, **covering)
    try:
        worst = prior_set(widened).worst_case(
            mechanism.market_in(widened), mechanism.sale, solution.verification.revenue
        )
    except TooLargeError:
        return None
    member = judge.finding(np.array(worst.prior.probabilities), worst.weights)
    if scenario.continuous and np.allclose(member.probabilities, worst.weights @ sets.shaded(widened)):
        member = replace(member, shaded_by=widened.radius)
    return replace(member, revenue=worst.revenue, score=worst.revenue, floor=worst.floor)


def _with_proof(found: FoundPrior, proved: FoundPrior | None) -> FoundPrior:
    """The worse of the two priors, with the proved floor."""
    if proved is None or proved.floor is None:
        return found
    worst = min(proved, found, key=lambda finding: finding.revenue)
    return replace(worst, floor=min(proved.floor, worst.revenue))
