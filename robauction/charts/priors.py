"""Charts of the priors alone: their probabilities, their virtual values and their thresholds."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from robauction.charts import style
from robauction.charts.style import Spec
from robauction.problem import continuous, virtual
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.problem.scenario import Prior, Scenario
from robauction.words.formatting import brief_decimals, capital, price, quoted, shortened
from robauction.words.vocabulary import vocabulary

LONGEST_NAME = 18
# A chart of virtual values reaches this share of the highest value below zero.
DEPTH_SHOWN = 0.75
# No chart can tell apart amounts that differ by less than this share.
A_HAIR = 5e-5


class BestReserve(NamedTuple):
    """The threshold of some priors. `owner` names them, and `subscripts` are the paper's: x_f is the stricter one."""

    amount: float
    priors: tuple[int, ...]
    owner: str
    subscripts: tuple[str, ...]

    @property
    def colour(self) -> str:
        return style.prior_colour(self.priors[0]) if len(self.priors) == 1 else style.MUTED


class VirtualCurve(NamedTuple):
    """One prior's virtual values. `before_ironing` is NaN wherever ironing changed nothing."""

    at: Floats
    ironed: Floats
    before_ironing: Floats


def priors_chart(scenario: Scenario, height: int = 260, worst: Prior | None = None) -> go.Figure:
    """Each prior's probabilities, and beside them the `worst` member of a set of priors, if one is given."""
    words, (lows, highs) = vocabulary(scenario), value_ranges(scenario)
    ranges = {"customdata": [style.escape(each) for each in range_labels(scenario)]}
    sentence, middles = f"the chance of a {words.value} %{{customdata}} is %{{y:.1%}}.", (lows + highs) / 2
    lines = [
        style.prior_line(scenario, k, middles, row, sentence, **ranges) for k, row in enumerate(scenario.probabilities)
    ]
    if worst:
        bars = {"type": "bar", "name": "Worst case", "x": middles, "y": list(worst.probabilities)} | ranges
        hover = style.hover(f"In the worst case,<br>{sentence}")
        lines.insert(0, bars | {"marker": {"color": style.faded(style.BAD, 0.35)}, "hovertemplate": hover})
    values = style.value_axis(capital(words.value), scenario)
    return style.figure(lines, values, style.chance_axis("Chance"), height, showlegend=True)


def value_ranges(scenario: Scenario) -> tuple[Floats, Floats]:
    """The lowest and the highest amount that each of a prior's probabilities stands for."""
    grid = scenario.grid
    return continuous.step_ranges(grid, scenario.side) if scenario.continuous else (grid, grid)


def range_labels(scenario: Scenario) -> list[str]:
    """Those amounts in words: "at $300", or "from $300 to $400"."""
    written = ([price(end, scenario.unit) for end in ends.tolist()] for ends in value_ranges(scenario))
    return [f"at {low}" if low == high else f"from {low} to {high}" for low, high in zip(*written, strict=True)]


def best_reserves(scenario: Scenario) -> list[BestReserve]:
    """From the lowest amount up. A prior under which nothing should be traded has none."""
    if not scenario.priors:  # facts alone
        return []
    amounts = _thresholds(scenario)
    # A prior that never trades is the strictest of all.
    strictest = None if np.isnan(amounts).any() else scenario.sign * (scenario.sign * amounts).max()
    found = []
    for amount in np.unique(amounts[~np.isnan(amounts)]).tolist():
        priors = tuple(np.flatnonzero(amounts == amount).tolist())
        subscripts = ("f", "g")[: len(priors)] if amount == strictest else ("g",)
        found.append(BestReserve(amount, priors, _owner(scenario, priors), subscripts if len(amounts) <= 2 else ()))
    return found


def _thresholds(scenario: Scenario) -> Floats:
    """Each prior's threshold, or NaN if it has none. One that lies between the values is rounded as money is."""
    if scenario.continuous:
        exact = continuous.thresholds(scenario).tolist()
        kept = [np.isnan(each) or each in scenario.values for each in exact]
        return np.array(
            [
                each if keep else round(each, brief_decimals(each, scenario.unit))
                for each, keep in zip(exact, kept, strict=True)
            ]
        )
    market = Market.of(scenario)
    places = virtual.thresholds(market.values, market.priors, market.seller_value)
    # A worst prior puts bidders a hair short of an amount. A threshold there is given as that amount.
    amounts = scenario.grid[:: scenario.sign]
    is_just_short = np.abs(np.diff(amounts, append=np.inf)) < A_HAIR * amounts
    return np.append(np.where(is_just_short, np.roll(amounts, -1), amounts), np.nan)[places]


def _owner(scenario: Scenario, priors: Sequence[int]) -> str:
    if len(priors) == 1:
        return quoted(shortened(scenario.names[priors[0]], LONGEST_NAME))
    return "every prior" if len(priors) == len(scenario.priors) else f"each of {len(priors)} priors"


def virtual_curves(scenario: Scenario) -> list[VirtualCurve]:
    """A curve for each prior, through the values that the prior allows."""
    if scenario.continuous:
        return [_continuous_curve(each, scenario.scale) for each in continuous.virtual_curves(scenario)]
    market = Market.of(scenario)
    given, order = (market.values, market.priors, market.seller_value), slice(None, None, scenario.sign)
    raw, ironed = virtual.virtual_values(*given)[:, order], virtual.ironed_virtual_values(*given)[:, order]
    before = np.where(_was_ironed(raw, ironed, scenario.scale), raw, np.nan)
    possible = np.isfinite(ironed) & (scenario.probabilities > 0)
    return [VirtualCurve(scenario.grid[kept], ironed[k, kept], before[k, kept]) for k, kept in enumerate(possible)]


def _continuous_curve(curve: continuous.VirtualCurve, scale: float) -> VirtualCurve:
    """An ironed stretch keeps the points at its two ends, so that its raw line starts and ends on the ironed one."""
    moved = _was_ironed(curve.raw, curve.ironed, scale)
    beside = np.convolve(moved, [1, 1, 1], "same") > 0
    return VirtualCurve(curve.amounts, curve.ironed, np.where(beside, curve.raw, np.nan))


def _was_ironed(raw: Floats, ironed: Floats, scale: float) -> np.ndarray:
    return np.asarray(np.isfinite(raw) & ~np.isclose(raw, ironed, rtol=1e-9, atol=1e-9 * scale))


def virtual_floor(curves: Sequence[VirtualCurve], scale: float) -> float:
    """The foot of a chart. An unlikely value has a hugely negative virtual value, which would flatten the rest."""
    drawn = np.concatenate([each for curve in curves for each in (curve.ironed, curve.before_ironing)])
    drawn = drawn[np.isfinite(drawn)]
    return max(float(drawn.min(initial=0)), min(float(drawn.max()), 0) - DEPTH_SHOWN * scale)


def virtual_values_note(scenario: Scenario) -> str:
    """How to read a chart of virtual values."""
    reserve = vocabulary(scenario).reserve
    sentences = [
        f"If one prior were known to be true, its best {reserve} would shut out exactly the bids where its line is "
        "below zero, however slightly. That amount is the prior's threshold (◆)."
    ]
    if len(scenario.priors) > 1 or scenario.radius:
        sentences.append(f"This auction must also be safe if that prior is wrong, so its {reserve} can differ.")
    if any(np.isfinite(curve.before_ironing).any() for curve in virtual_curves(scenario)):
        raw = "the thin lines" if scenario.continuous else "the rings"
        sentences.append(
            f"Where virtual values would go against their trend ({raw}), the bold line shows their weighted average. "
            "That is called ironing."
        )
    return " ".join(sentences)


def virtual_values_chart(scenario: Scenario, height: int = 340) -> go.Figure:
    """Ironed virtual values, the raw ones where they differ, and each prior's threshold."""
    words, unit, scale, curves = vocabulary(scenario), scenario.unit, scenario.scale, virtual_curves(scenario)
    value = style.hover_money("x", unit, scale if scenario.continuous else None)
    amounts = f"{value} adds {style.hover_money('y', unit, scale)} to the {words.revenue}"
    bottom = virtual_floor(curves, scale)
    top = max(0.0, *(float(np.nanmax(curve.ironed)) for curve in curves))
    pad = 0.08 * (top - bottom or scale)
    traces = []
    for k, (at, ironed, raw) in enumerate(curves):
        colour, bare = style.prior_colour(k), {"mode": "lines"} if scenario.continuous else {}
        traces.append(style.prior_line(scenario, k, at, ironed, f"{words.selling} at {words.value} {amounts}.", **bare))
        if np.isfinite(raw).any():
            ring = {
                "mode": "markers",
                "marker": {"symbol": "circle-open", "size": 7 if len(at) <= 30 else 4, "color": colour},
            }
            look = bare | {"line": {"color": colour, "width": 0.8}} if scenario.continuous else ring
            traces.append(
                style.prior_line(scenario, k, at, raw, f"before ironing, {amounts}.", showlegend=False, **look)
            )
        if (off := np.fmin(ironed, raw) < bottom - pad).any():
            look = {"mode": "markers", "marker": {"symbol": "triangle-down", "size": 8, "color": colour}}
            foot, sentence = (
                np.full(off.sum(), bottom - pad / 2),
                f"the virtual {words.value} at {value} is off the scale.",
            )
            traces.append(style.prior_line(scenario, k, at[off], foot, sentence, showlegend=False, **look))
    shapes, annotations, markers = _reserves(scenario)
    return style.figure(
        [*traces, *markers],
        style.value_axis(capital(words.value), scenario),
        style.money_axis(f"Virtual {'saving' if words.buying else 'value'}", unit, range=[bottom - pad, top + 2 * pad]),
        height,
        shapes=[style.guide("y", 0, dash="solid", width=1), *shapes],
        annotations=annotations,
        legend={"orientation": "h", "x": 0, "y": 1.1, "yanchor": "bottom"},
    )


def _reserves(scenario: Scenario) -> tuple[list[Spec], list[Spec], list[Spec]]:
    """Lines, labels and hover markers for the thresholds."""
    found, reserve = best_reserves(scenario), vocabulary(scenario).reserve
    shapes: list[Spec] = []
    annotations: list[Spec] = []
    markers: list[Spec] = []
    for each in found:
        at, amount = each.amount, style.escape(price(each.amount, scenario.unit))
        shapes.append(style.guide("x", at, each.colour, "dash"))
        if len(found) <= 2:  # The label stands above the plot, where no line can cross it.
            side = "center" if len(found) == 1 else "right" if each is found[0] else "left"
            place = {"x": at, "y": 1, "yref": "paper", "xanchor": side, "yanchor": "bottom", "showarrow": False}
            annotations.append(place | {"text": f"◆ {amount}"})
        names = "<br>or ".join(f"<b>{style.label(scenario.names[k])}</b>" for k in each.priors[: style.MOST_IN_LEGEND])
        markers.append(
            {
                "type": "scatter",
                "mode": "markers",
                "x": [at],
                "y": [0],
                "marker": {"symbol": "diamond", "size": 10, "color": each.colour},
                "showlegend": False,
                "hovertemplate": style.hover(f"The best {reserve} is {amount} if<br>{names} is true."),
            }
        )
    return shapes, annotations, markers
