"""The priors that a report shows, and their table."""

from typing import NamedTuple

import numpy as np

from robauction.charts import style
from robauction.problem.continuous import step_ranges
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import ROUNDING, Solution
from robauction.words.formatting import brief, capital, chance
from robauction.words.vocabulary import vocabulary

MOST_PRIORS = 20


class PriorRow(NamedTuple):
    """The names and colours of the priors that share these figures. `binds` if they set the guarantee."""

    priors: list[tuple[str, str]]
    binds: bool
    figures: tuple[str, ...]


def shown_priors(solution: Solution) -> list[int]:
    """All of them, or those under which the auction does worst, in the scenario's order."""
    scenario = solution.scenario
    merits = solution.verification.revenue if scenario.mixtures else solution.guarantee.merits[: len(scenario.priors)]
    return sorted(np.argsort(merits, kind="stable")[:MOST_PRIORS].tolist())


def left_out(scenario: Scenario) -> str:
    """Empty if every prior is shown."""
    if len(scenario.priors) <= MOST_PRIORS:
        return ""
    return (
        f"Of the {len(scenario.priors):,} priors, only the {MOST_PRIORS} worst for this auction are shown. "
        "The guarantee covers them all."
    )


def prior_table(solution: Solution) -> tuple[list[str], list[PriorRow]]:
    """The headings of the figures, and the rows. Priors that read alike share one."""
    scenario, words, unit = solution.scenario, vocabulary(solution.scenario), solution.scenario.unit
    middles = np.mean(step_ranges(scenario.grid, scenario.side), axis=0) if scenario.continuous else scenario.grid
    means, revenue = scenario.group_probabilities @ middles, solution.verification.revenue
    revenue = np.where(np.abs(revenue) > ROUNDING * scenario.scale, revenue, 0.0)
    units = solution.mechanism.expected(scenario).units
    headings = [f"Average {words.value}: {group.name}" for group in scenario.groups] or [f"Average {words.value}"]
    columns = {
        heading: [brief(mean, unit, means.max()) for mean in column]
        for heading, column in zip(headings, means.T, strict=True)
    }
    if scenario.turnouts is not None:
        come = scenario.turnouts @ np.arange(scenario.buyers + 1)
        columns["Average turnout"] = [f"{each:,.1f}" for each in come]
    if scenario.quantity == 1:
        columns[f"Chance of a {words.sale}"] = [chance(min(each, 1)) for each in units]
    else:
        columns[f"{capital(words.sold)}, of {scenario.quantity:,}"] = [f"{each:,.2f}" for each in units]
    columns[capital(words.revenue)] = [brief(each, unit) for each in revenue]
    if scenario.objective != "revenue":
        columns["Ideal"] = [brief(each, unit) for each in solution.ideal_by_prior.values()]

    binding = set(solution.binding_priors)
    rows: dict[tuple[bool, tuple[str, ...]], list[tuple[str, str]]] = {}
    for index in shown_priors(solution):
        name, figures = scenario.names[index], tuple(column[index] for column in columns.values())
        binds = name in binding and len(binding) < len(scenario.priors)
        rows.setdefault((binds, figures), []).append((name, style.prior_colour(index)))
    return list(columns), [PriorRow(priors, *alike) for alike, priors in rows.items()]
