"""`sweep`: the auction designed again for each setting of one dial, and the result that it returns."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from robauction.analysis.compare.redesign import bound_within_form, design_if_possible, has_added_constraints
from robauction.analysis.explain.choices import form_titles
from robauction.errors import InputError, excerpt
from robauction.problem import fields
from robauction.problem.scenario import Scenario
from robauction.solvers import dispatch
from robauction.solvers.progress import OnProgress, Progress
from robauction.solvers.solution import Solution
from robauction.what_if import words
from robauction.what_if.dials import DIALS, Buyers, Dial, MovingPrior
from robauction.what_if.findings import Design, SweepFindings
from robauction.what_if.stretches import stretches, theorem_at
from robauction.what_if.thresholds import thresholds
from robauction.words.cards import card

if TYPE_CHECKING:
    import pandas as pd

SECONDS_PER_SOLVE = 4.0
MOST_SETTINGS = 1_000
# Up to this many values times priors, the simple rules of a whole sweep take a fraction of a second.
QUICK_SIZE = 200


class Sweep(SweepFindings):
    """What each form of auction guarantees as one setting varies, as `sweep` returns it.

    Attributes:
        settings: The settings that were tried, in increasing order.
        stretches: Where one of the paper's theorems gives the exact optimum, each with `theorem`, `start` and `end`.
    """

    @property
    def verdict(self) -> str:
        """The answer in one sentence."""
        return words.verdict(self)

    @property
    def details(self) -> list[str]:
        """Sentences on where the forms differ most, and on what was left out or is not proved."""
        return words.details(self)

    def scenario_at(self, setting: float) -> Scenario:
        """Give the scenario for one setting.

        Args:
            setting: Any setting, whether or not the sweep tried it.

        Returns:
            The scenario, ready to solve.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]})
            >>> robauction.sweep(scenario, "buyers", [1, 2]).scenario_at(5).buyers
            5
        """
        return self.dial.at(_checked_setting(self.dial, setting))

    def to_frame(self) -> "pd.DataFrame":
        """Put the figures in a table.

        Returns:
            A DataFrame with a row for each setting. The columns `reserve`, `simple` and `any` hold each form's figure
            for the scenario's aim, or NaN where that form cannot meet the requirements. Then come the `bound` on any
            auction, the `best_reserve` for the form `reserve`, each prior's threshold (NaN if it is best never to
            trade), and the `theorem` that applies, if any.

        Examples:
            >>> import robauction
            >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]})
            >>> robauction.sweep(scenario, "buyers", [1, 2]).to_frame()["reserve"].tolist()
            [10.0, 15.0]
        """
        import pandas as pd

        def column(form: str, figure: str) -> dict[float, float]:
            return {setting: getattr(design, figure) for setting, design in self.line(form).items()}

        columns = {form: column(form, "guarantee") for form, _ in self.designs}
        columns |= {"bound": column("any", "bound"), "best_reserve": column("reserve", "reserve")}
        frame = pd.DataFrame(columns, pd.Index(self.settings, name=self.dial.key), dtype=float)
        by_prior = [
            {f"threshold: {each.name}": each.amount for each in thresholds(self.dial.at(setting))}
            for setting in self.settings
        ]
        frame = frame.join(pd.DataFrame(by_prior, frame.index, dtype=float))
        return frame.assign(theorem=[theorem_at(self.dial, setting) for setting in self.settings])

    def __repr__(self) -> str:
        return f"<Sweep: {self.verdict}>"

    def _repr_html_(self) -> str:
        return card(self.verdict, self.details, self.to_frame())


def sweep(
    subject: Scenario | Solution,
    over: str,
    settings: Sequence[float] | None = None,
    *,
    prior: str | None = None,
    towards: str | None = None,
    group: str | None = None,
    on_progress: OnProgress | None = None,
) -> Sweep:
    """Vary one setting, and design each form of auction again at every step. Each solve may take up to 4 s.

    Args:
        subject: A scenario, or a solution whose scenario is varied.
        over: What to vary: "buyers", "seller_value" (in a tender, the outside price), the requirement "sale_chance" or
            "budget", "doubt" (the radius), or "prior" (how far one prior has moved towards another, from 0 to 1).
        settings: The settings to try. By default, about ten that cover the range and include the scenario's own.
        prior: For "prior", the name of the prior that moves. By default, the first.
        towards: For "prior", the name of the prior that it moves towards. By default, the first of the others.
        group: For "buyers" in a scenario with groups, the name of the group that grows. By default, the first.
        on_progress: Called after each solve.

    Returns:
        A `Sweep`. Its `to_frame` gives a table, and `plot.sweep` draws it.

    Raises:
        InputError: If an argument is wrong, or that setting cannot be combined with the scenario's others.
        TooLargeError: If the scenario is too large to solve at one of the settings.
        SolverError: If a solver failed or lost accuracy.

    Examples:
        >>> import robauction
        >>> scenario = robauction.Scenario([10, 20], {"Even": [1, 1]}, unit="$")
        >>> robauction.sweep(scenario, "buyers", [1, 2, 3]).verdict
        'The exact optimum guarantees $10.00 with 1 buyer, and $17.50 with 3 buyers.'
    """
    scenario = subject.scenario if isinstance(subject, Solution) else subject
    if not isinstance(scenario, Scenario):
        raise InputError('sweep needs a Scenario or a Solution. Call it like sweep(scenario, "buyers").')
    if on_progress is not None and not callable(on_progress):
        raise InputError("on_progress cannot be called. Give a function, or leave it out.")
    dial = _dial(scenario, over, prior, towards, group)
    chosen = dial.settings if settings is None else _checked_settings(dial, settings)
    found = run(dial, chosen, tuple(form_titles(scenario)), on_progress=on_progress)
    return replace(found, dropped_constraints=isinstance(subject, Solution) and has_added_constraints(subject))


def run(dial: Dial, settings: Sequence[float], forms: Sequence[str], *, on_progress: OnProgress | None = None) -> Sweep:
    """Solve one form after another, so that a sweep that is stopped has whole lines for the simpler forms."""
    found = Sweep(dial, {}, stretches(dial, settings))
    for form, setting in itertools.product(forms, settings):
        solution = design_if_possible(dial.at(setting).replace(form=form), SECONDS_PER_SOLVE)
        found = replace(found, designs=found.designs | {(form, setting): _figures(solution) if solution else None})
        if on_progress:
            on_progress(Progress(len(found.designs), len(forms) * len(settings), found))
    return found


def is_quick(dial: Dial, forms: Sequence[str]) -> bool:
    """Whether a sweep of these forms is likely to take a fraction of a second."""
    largest = dial.at(dial.settings[-1])
    if "any" in forms or largest.facts or largest.group_probabilities.size > QUICK_SIZE:
        return False
    return all(dispatch.is_quick(largest.replace(form=form)) for form in forms)


def _figures(solution: Solution) -> Design:
    listed_revenue, reserve = min(solution.revenue_by_prior.values()), solution.rule.reserve if solution.rule else None
    return Design(solution.objective_value, bound_within_form(solution), listed_revenue, reserve)


def _dial(scenario: Scenario, over: str, prior: str | None, towards: str | None, group: str | None) -> Dial:
    dial = DIALS[fields.choice(over, "over", DIALS)](scenario)
    if dial.obstacle:
        raise InputError(f'This scenario cannot be swept over "{dial.key}". {dial.obstacle}')
    if isinstance(dial, MovingPrior):
        moving = _position(prior, "prior", scenario.names, 0)
        dial = MovingPrior(scenario, moving, _position(towards, "towards", scenario.names, int(moving == 0)))
        if dial.prior == dial.towards:
            raise InputError("prior and towards name the same prior. Give two different ones.")
    elif prior is not None or towards is not None:
        raise InputError('prior and towards apply only to a sweep over "prior". Leave them out.')
    if isinstance(dial, Buyers) and scenario.groups:
        return Buyers(scenario, _position(group, "group", [each.name for each in scenario.groups], 0))
    if group is not None:
        raise InputError('group applies only to a sweep over "buyers" in a scenario with groups. Leave it out.')
    return dial


def _position(name: str | None, argument: str, names: Sequence[str], default: int) -> int:
    if name is None:
        return default
    if fields.text(name, argument) not in names:
        raise InputError(f'{argument}: "{excerpt(name)}" is unknown. {fields.suggestion(name, names)}')
    return names.index(name)


def _checked_settings(dial: Dial, given: object) -> tuple[float, ...]:
    listed = fields.entries(given, "settings", "[1, 2, 3]", MOST_SETTINGS)
    return tuple(sorted({_checked_setting(dial, each) for each in listed}))


def _checked_setting(dial: Dial, given: object) -> float:
    if dial.measure == "count":
        return fields.whole_number(given, "A setting")
    setting = fields.number(given, "A setting")
    if dial.measure == "share" and setting > 1:
        raise InputError(f'A setting is {setting:g}, but "{dial.key}" is a share. Give numbers from 0 to 1.')
    return setting
