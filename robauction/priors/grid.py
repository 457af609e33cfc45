"""Value grids: reading one from text, writing one as text, and carrying priors to a new one."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from functools import partial

import numpy as np

from robauction.errors import InputError, TooLargeError, excerpt
from robauction.priors.families import SHAPES, rounded, settings_of, shaped, spread_direction
from robauction.problem.arrays import Floats
from robauction.problem.prior import with_each_curve
from robauction.problem.scenario import Prior, Scenario, checked_values

# A range is refused past this length before it is listed. Solvers have their own, lower limits.
LONGEST_RANGE = 10_000
# If less than this share of the old range is on the new grid, the user has changed scale rather than detail.
LEAST_OVERLAP = 0.5
SLIVER = 1e-6  # of a step


def parse_grid(text: str, field: str = "values") -> tuple[float, ...]:
    """Read "1, 2, 5" or "FIRST:LAST:STEP"."""
    if ":" not in text:
        if re.search(r"\d,0\d|\d,\d.*(,\s|;)|(,\s|;).*\d,\d", text):
            raise InputError(f"{field}: a number has a comma in it. Use commas only between values, as in 2.5, 1000.")
        return checked_values([float(_decimal(word, field)) for word in re.split(r"[,;\s]+", text) if word])
    parts = text.split(":")
    if len(parts) != 3:
        raise InputError(f"{field}: a range has three parts. Write FIRST:LAST:STEP, like 0:100:5.")
    # Decimal arithmetic, so that 0:1:0.1 holds 0.3 and ends on 1.
    first, last, step = (_decimal(part, field) for part in parts)
    if step <= 0 or last < first:
        raise InputError(
            f"{field}: the range must go upwards. Write FIRST:LAST:STEP with a positive step, like 0:100:5."
        )
    if last - first >= step * LONGEST_RANGE:
        raise TooLargeError(f"{field}: that range holds over {LONGEST_RANGE:,} values. Use a larger step.")
    return checked_values([float(first + index * step) for index in range(int((last - first) / step) + 1)])


def _decimal(word: str, field: str) -> Decimal:
    try:
        number = Decimal(word.strip())
    except InvalidOperation:
        number = Decimal("NaN")
    if not number.is_finite() or abs(number.adjusted()) > 300:
        raise InputError(
            f'{field}: "{excerpt(word.strip())}" is not a number. Write a list like 1, 2, 5 or a range like 0:100:5.'
        )
    return number


def grid_text(values: Sequence[float]) -> str:
    """Text that `parse_grid` reads back exactly: a range if the grid is long and even, otherwise a list."""
    words = [repr(float(value)).removesuffix(".0") for value in values]
    if 6 < len(values) <= LONGEST_RANGE:
        first, second, last = (Decimal(words[place]) for place in (0, 1, -1))
        step = second - first
        if first + step * (len(values) - 1) == last:
            as_range = f"{words[0]}:{words[-1]}:{step.normalize():f}"
            if parse_grid(as_range) == tuple(values):
                return as_range
    return ", ".join(words)


def regridded(scenario: Scenario, values: Sequence[float]) -> Scenario:
    """The scenario on new values.

    A shaped prior is shaped again. A typed prior keeps its numbers if the count of values is the same; otherwise each
    probability is spread up to the next old value and collected on the new grid. When the new grid covers other
    prices altogether, the priors are stretched to it.
    """
    old, new = scenario.grid, np.array(checked_values(values))
    overlap = min(old[-1], new[-1]) - max(old[0], new[0])
    # A much wider grid with under three values in the old range would merge every prior into one or two prices.
    swallowed = ((old[0] <= new) & (new <= old[-1])).sum() < 3 <= len(old) and np.ptp(new) > 4 * np.ptp(old)
    stretch = swallowed or overlap < LEAST_OVERLAP * (old[-1] - old[0])
    direction = spread_direction(scenario)
    carried = partial(_carried, old=old, new=new, stretch=stretch, direction=direction)
    return scenario.replace(values=new, priors=[with_each_curve(prior, carried) for prior in scenario.priors])


def with_continuous(scenario: Scenario, continuous: bool) -> Scenario:
    """The scenario with values between the listed ones, or without them.

    A shaped prior is shaped again, and so keeps its mean. A typed prior keeps its numbers.
    """
    before, after = spread_direction(scenario), scenario.sign if continuous else 0

    def reshaped(curve: Prior) -> Prior:
        settings = settings_of(curve, scenario.grid, before)
        if not (curve.family and settings):
            return curve
        return replace(shaped(curve.name, scenario.grid, curve.family.kind, after, **settings), turnout=curve.turnout)

    return scenario.replace(continuous=continuous, priors=[with_each_curve(each, reshaped) for each in scenario.priors])


def _carried(prior: Prior, old: Floats, new: Floats, stretch: bool, direction: int) -> Prior:
    settings = settings_of(prior, old, direction)
    if prior.family and settings:
        if stretch:
            parameters = SHAPES[prior.family.kind].parameters
            settings = {p.name: max(p.on_grid(p.off_grid(settings[p.name], old), new), 0) for p in parameters}
        return replace(shaped(prior.name, new, prior.family.kind, direction, **settings), turnout=prior.turnout)
    if len(old) == len(new):
        return prior
    old_edges, new_edges = _edges(old, direction), _edges(new, direction)
    if stretch:
        old_edges = np.interp(old_edges, old_edges[[0, -1]], new_edges[[0, -1]])
    below = np.interp(new_edges[1:-1], old_edges, np.append(0, np.cumsum(prior.probabilities)))
    return Prior(prior.name, rounded(np.maximum(np.diff(below, prepend=0, append=1), 0)), turnout=prior.turnout)


def _edges(values: Floats, direction: int) -> Floats:
    """The ends of the prices that each value stands for.

    With continuous values, one end of the range is a single point, which gets a sliver here. Otherwise each value
    stands for the prices up to the next, and the top one for a step as wide as the last.
    """
    last_step = values[-1] - values[-2] if len(values) > 1 else values[-1] or 1
    if direction < 0:
        return np.append(values[0] - SLIVER * last_step, values)
    return np.append(values, values[-1] + (SLIVER if direction else 1) * last_step)
