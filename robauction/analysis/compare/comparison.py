"""`compare`, and the result that it returns."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING

import numpy as np

from robauction.analysis.compare import verdicts, words
from robauction.analysis.compare.benchmarks import Rival, familiar_rivals, tailored_rivals
from robauction.analysis.compare.redesign import has_added_constraints
from robauction.analysis.compare.standings import ComparedAuction, Standings, by_aim, measure
from robauction.errors import InputError
from robauction.mechanisms.verification import verify
from robauction.problem.market import ideal_revenue
from robauction.problem.scenario import Scenario
from robauction.solvers import dispatch
from robauction.solvers.progress import OnProgress, Progress
from robauction.solvers.solution import Solution
from robauction.words.cards import card

if TYPE_CHECKING:
    import pandas as pd

NEUTRAL_TIME_LIMIT = 5.0  # seconds, for the solve that sets insurance apart from robustness
MOST_OTHER_RIVALS = 6  # besides the one that is made for each prior


class Comparison(Standings):
    """A designed auction beside familiar auctions, as `compare` returns it.

    Attributes:
        entries: The auctions, with the designed one first. `comparison["robust"]` is the designed auction, and
            `comparison.baseline` is the auction that its gain is measured from. An entry's `breaks` lists the
            requirements that it does not meet.
        gain: How much better it does than the baseline, in the units of the scenario's aim.
        gain_without_grid: The gain without the part that relies on values coming in steps. It equals `gain` if the
            scenario is continuous.
        gains: The gain divided by its sources, as pairs of `source` and `amount`.
    """

    @property
    def verdict(self) -> str:
        """The answer in one sentence."""
        return verdicts.verdict(self)

    @property
    def details(self) -> list[str]:
        """Sentences on the figures behind the verdict, where the gain comes from, and what is not proved."""
        return verdicts.details(self)

    @property
    def reserve_note(self) -> str | None:
        """What today's reserve means here, if it is not simply an amount that some values reach."""
        return verdicts.reserve_note(self)

    def to_frame(self) -> "pd.DataFrame":
        """Put the figures in a table.

        Returns:
            A DataFrame with a row for each auction. `objective_value` and `worst_case_revenue` hold over every prior
            that the scenario covers. The other columns are for the listed priors, and end with the revenue under each.
            In a tender, revenue means the saving. With requirements, the column `breaks` names those that an auction
            does not meet.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]})
            >>> frame = robauction.compare(robauction.solve(scenario)).to_frame()
            >>> float(frame.loc["Second-price, no reserve", "worst_case_revenue"])
            12.5
        """
        import pandas as pd

        rows = []
        for entry in self.entries:
            row: dict[str, object] = {
                "kind": entry.kind,
                "objective_value": entry.score,
                "worst_case_revenue": entry.worst_case,
            }
            if self.scenario.priors:
                row["mean_revenue"] = entry.revenue.mean()
                row["largest_regret"] = self.regret(entry).max()
                row["least_share"] = by_aim(self.scenario, entry.revenue, self.ceilings, "share").min()
            if self.scenario.requirements:
                row["breaks"] = ", ".join(entry.breaks)
            rows.append(
                row | {f"revenue: {n}": each for n, each in zip(self.scenario.names, entry.revenue, strict=True)}
            )
        return pd.DataFrame(rows, index=pd.Index([entry.name for entry in self.entries], name="auction"))

    def __repr__(self) -> str:
        return f"<Comparison: {self.verdict}>"

    def _repr_html_(self) -> str:
        return card(
            self.verdict,
            [*self.details, *filter(None, [self.reserve_note])],
            self.to_frame().iloc[:, 1 : 6 + bool(self.scenario.requirements)],
        )


def compare(
    solution: Solution, todays_reserve: float | None = None, *, on_progress: OnProgress | None = None
) -> Comparison:
    """Compare a designed auction with second-price auctions, a posted price, and auctions made for one prior.

    Every auction is verified, and is judged over the scenario's priors and by its aim. With several units, the rivals
    are uniform-price auctions. If the scenario's form is a simple rule, the auctions made for one prior are too.

    Args:
        solution: What `solve` returned.
        todays_reserve: The reserve (in a tender, the ceiling) of the auction that the gain is measured from. The
            default is the scenario's `todays_reserve` or, if it has none, the best possible reserve.
        on_progress: Called as each auction is checked.

    Returns:
        A `Comparison`, with the answer in words and the figures for every auction.

    Raises:
        InputError: If `solution` is not a solution, or the reserve is not an amount of 0 or more.
        SolverError: If a computation fails or loses accuracy.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]}, unit="$")
        >>> robauction.compare(robauction.solve(scenario), todays_reserve=0).verdict
        "The robust auction guarantees $2.50 (20%) more than today's auction (no reserve)."
    """
    if not isinstance(solution, Solution):
        raise InputError("compare needs a Solution. Call it like compare(solve(scenario)).")
    if on_progress is not None and not callable(on_progress):
        raise InputError("on_progress cannot be called. Give a function, or leave it out.")
    scenario = solution.scenario if todays_reserve is None else solution.scenario.replace(todays_reserve=todays_reserve)
    rivals = chain(familiar_rivals(scenario), tailored_rivals(scenario))
    comparison = _comparison(solution, scenario, rivals, on_progress)
    return _with_insurance_apart(comparison) if _may_insure(solution) else comparison


def compare_briefly(solution: Solution, *, on_progress: OnProgress | None = None) -> Comparison:
    """A comparison with the few auctions that a seller would consider. It has the same verdict as `compare`."""
    return _comparison(solution, solution.scenario, familiar_rivals(solution.scenario), on_progress)


def is_quick(scenario: Scenario) -> bool:
    """Whether a brief comparison is likely to take a fraction of a second."""
    crowd = 1 + scenario.buyers // 10 if scenario.quantity > 1 or scenario.turnouts is not None else 1
    size = len(scenario.priors) * len(scenario.values) ** 2 * crowd
    return size <= 1_000_000 and dispatch.is_quick(scenario.replace(form="reserve"))


def _comparison(
    solution: Solution, scenario: Scenario, rivals: Iterable[Rival], on_progress: OnProgress | None
) -> Comparison:
    entries = [measure(scenario, "robust", words.designed_name(solution), solution.mechanism, solution.verification)]
    measured: dict[Hashable, ComparedAuction] = {}  # many priors often share one rule, and verifying is the slow part
    for done, (kind, auction, identity, at, prior) in enumerate(rivals):
        if on_progress:
            on_progress(Progress(done, MOST_OTHER_RIVALS + len(scenario.priors)))
        name = words.name(scenario, kind, at, prior)
        if identity not in measured:
            measured[identity] = measure(scenario, kind, name, auction, verify(scenario, auction))
        entries.append(replace(measured[identity], kind=kind, name=name, at=at))
    ideals = ideal_revenue(scenario) if scenario.priors else np.zeros(0)
    return Comparison(scenario, tuple(entries), ideals, solution)


def _may_insure(solution: Solution) -> bool:
    return solution.scenario.model == "averse" and solution.rule is None and not has_added_constraints(solution)


def _with_insurance_apart(comparison: Comparison) -> Comparison:
    """Solve again for neutral buyers, to separate the gain from robustness and the gain from insuring buyers."""
    scenario, (ours, *rivals) = comparison.scenario, comparison.entries
    neutral = dispatch.solve(scenario.replace(model="neutral"), time_limit=NEUTRAL_TIME_LIMIT)
    # That auction may need rebates, which averse buyers may not be offered. It is listed only if it is valid for them.
    if (checked := verify(scenario, neutral.mechanism)).passed:
        rivals.insert(0, measure(scenario, "neutral", words.name(scenario, "neutral"), neutral.mechanism, checked))
    is_proved = neutral.status == "optimal"
    return replace(comparison, entries=(ours, *rivals), uninsured=neutral.worst_case_revenue, split_proved=is_proved)
