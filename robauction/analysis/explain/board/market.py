"""The priors, their virtual values and their thresholds, for the left of the Design page."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from robauction.analysis.explain.board.shapes import Line, MarketCharts, Point, Threshold, VirtualValues, Weights
from robauction.charts import style
from robauction.charts.priors import best_reserves, range_labels, value_ranges, virtual_curves, virtual_floor
from robauction.problem.scenario import Scenario
from robauction.words.formatting import capital, price
from robauction.words.vocabulary import vocabulary

# Past this many, only the lowest and the highest threshold are drawn as lines.
MOST_THRESHOLD_LINES = 3


def market_charts(scenario: Scenario) -> MarketCharts:
    words = vocabulary(scenario)
    return MarketCharts(
        title="What suppliers might charge" if words.buying else "What buyers might pay",
        hint="Each line is a guess (a prior). Drag it.",
        x_title=f"{capital(words.value)} to a {words.bidder}",
        y_title="Chance",
        x_range=(scenario.values[0], scenario.values[-1]),
        virtual=virtual_values(scenario),
        thresholds=thresholds(scenario),
        threshold_hint=f"each prior's own best {words.reserve}",
        points=points(scenario),
        weights=[
            Weights(name, style.prior_colour(index), scenario.probabilities[index], key=name)
            for index, name in enumerate(scenario.names)
        ],
    )


def points(scenario: Scenario) -> list[Point]:
    """The amounts that each of a prior's probabilities stands for."""
    lows, highs = value_ranges(scenario)
    return list(map(Point, lows.tolist(), highs.tolist(), range_labels(scenario)))


def virtual_values(scenario: Scenario, colours: Sequence[str] = ()) -> VirtualValues:
    """A line for each prior, ironed, and the raw virtual values where they differ. `colours` replace the priors'."""
    words, curves = vocabulary(scenario), virtual_curves(scenario)
    lines, raw_look = [], "thin" if scenario.continuous else "rings"
    for index, (name, curve) in enumerate(zip(scenario.names, curves, strict=True)):
        line = Line(name, colours[index] if colours else style.prior_colour(index), curve.at, curve.ironed, key=name)
        lines.append(line)
        if np.isfinite(curve.before_ironing).any() and len(curves) <= style.MOST_IN_LEGEND:
            lines.append(replace(line, name=f"{name}, before ironing", y=curve.before_ironing, look=raw_look))
    return VirtualValues(
        title="Virtual savings" if words.buying else "Virtual values",
        hint=f"What {words.selling} at each {words.value} adds to the {words.revenue}.",
        lines=lines,
        floor=virtual_floor(curves, scenario.scale),
        below_zero=f"Under zero, not {words.selling} {words.earns} more",
    )


def thresholds(scenario: Scenario, colours: Sequence[str] = ()) -> list[Threshold]:
    """Each prior's own best reserve, from the lowest up. `colours` replace the priors'."""
    found, reserve = best_reserves(scenario), vocabulary(scenario).reserve
    drawn = []
    for each in found:
        amount, first, is_shared = price(each.amount, scenario.unit), each.priors[0], len(each.priors) > 1
        label = amount
        if len(found) > MOST_THRESHOLD_LINES:
            label = {found[0]: f"Lowest, {amount}", found[-1]: f"Highest, {amount}"}.get(each, "")
        drawn.append(
            Threshold(
                at=each.amount,
                colour=colours[first] if colours and not is_shared else each.colour,
                story=f"{amount} is the best {reserve} for {each.owner}, if that prior is known to be true.",
                label=label,
                subscripts=each.subscripts,
                key="" if is_shared else scenario.names[first],
            )
        )
    return drawn
