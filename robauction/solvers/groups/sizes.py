"""How large the linear program for groups is, and the steps on which it lists continuous values."""

import numpy as np

from robauction.problem import continuous
from robauction.problem.aims import Aim
from robauction.problem.group_profiles import is_listable, table_cells
from robauction.problem.market import GroupMarket
from robauction.problem.scenario import Scenario
from robauction.problem.virtual import steps
from robauction.words.formatting import count

# Cells of the tables: solved in a fraction of a second, solved without being asked for, and the most that are taken.
QUICK_PROGRAM, USUAL_PROGRAM, LARGEST_PROGRAM = 1_000, 30_000, 250_000
# Continuous values are split until the tables have this many cells, or this many values.
SPLIT_CELLS, MOST_SPLIT_VALUES = 5_000, 48


def split_for_program(scenario: Scenario) -> Scenario:
    """The scenario on the values that its program lists. Continuous values are split as finely as is quick."""
    if not scenario.continuous:
        return scenario
    sizes = scenario.group_sizes
    counts = [values for values in range(1, MOST_SPLIT_VALUES + 1) if table_cells(values, sizes) <= SPLIT_CELLS]
    values = continuous.halved(scenario.grid, scenario.group_probabilities, scenario.side, max(counts, default=1))
    return continuous.split(scenario, values)


def fits_program(scenario: Scenario, most_cells: int, value_count: int | None = None) -> bool:
    """Past ten priors, the rows of revenue outweigh the others, so each further prior counts too."""
    values, sizes = value_count or len(scenario.values), scenario.group_sizes
    return table_cells(values, sizes) * max(len(scenario.priors), 10) <= 10 * most_cells and is_listable(values, sizes)


def too_large(scenario: Scenario, most_cells: int) -> str:
    """Why the program cannot be written out, and what to reduce."""
    fitting = next(
        fewer for fewer in range(len(scenario.values), -1, -1) if fewer < 2 or fits_program(scenario, most_cells, fewer)
    )
    remedy = f"reduce the values to {fitting:,}" if fitting > 1 else "make the groups smaller"
    return (
        f"{count(len(scenario.values), 'value')} and {count(scenario.buyers, 'bidder')} in groups are too many for the "
        f'linear program. Use the method "auto" without naming a solver, or {remedy}.'
    )


def allowance(scenario: Scenario, on_steps: Scenario) -> float:
    """The most merit that rounding bids to the values of `on_steps` can cost: fΔ/4 a bidder, on its worst step."""
    if not scenario.continuous:
        return 0.0
    market = GroupMarket.of(on_steps)
    stakes = (market.priors * steps(market.values)).max(axis=-1) @ np.array(market.sizes) / 4
    return float((Aim(scenario.objective, GroupMarket.of(scenario)).slopes * stakes).max())
