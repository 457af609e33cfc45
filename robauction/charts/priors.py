"""Charts of the priors alone: their probabilities and their virtual values."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from robauction.charts import style
from robauction.charts.style import Spec
from robauction.problem import virtual
from robauction.problem.arrays import Floats
from robauction.problem.market import Market
from robauction.problem.scenario import Prior, Scenario
from robauction.words.formatting import capital, price, quoted, shortened
from robauction.words.vocabulary import vocabulary

LONGEST_NAME = 18


class BestReserve(NamedTuple):
    """The threshold of some priors. `owner` names them, and `subscripts` are the paper's: x_f is the stricter of two."""

    amount: float
    priors: tuple[int, ...]
    owner: str
    subscripts: tuple[str, ...]


class VirtualCurve(NamedTuple):
    """One prior's virtual values. `before_ironing` is NaN wherever ironing changed nothing."""

    at: Floats
    ironed: Floats
    before_ironing: Floats


def priors_chart(scenario: Scenario, height: int = 260, worst: Prior | None = None) -> go.Figure:
    """Each prior's probabilities, and beside them the `worst` member of a set of priors, if one is given."""
    words = vocabulary(scenario)
    sentence = f"a {words.bidder}'s {words.value} is {style.hover_money('x', scenario.unit)} with chance %{{y:.1%}}."
    lines = [
        style.prior_line(scenario, k, scenario.grid, row, sentence) for k, row in enumerate(scenario.probabilities)
    ]
    if worst:
        bars = {"type": "bar", "name": "Worst case", "x": scenario.grid, "y": list(worst.probabilities)}
        hover = style.hover(f"In the worst case,<br>{sentence}")
        lines.insert(0, bars | {"marker": {"color": style.faded(style.BAD, 0.35)}, "hovertemplate": hover})
    values = style.value_axis(capital(words.value), scenario)
    return style.figure(lines, values, style.chance_axis("Chance"), height, showlegend=True)


def threshold_groups(scenario: Scenario) -> dict[int, list[int]]:
    """The priors that share each threshold, by its index in the values, from the lowest up.

    A prior that never sells has index m. In a tender thresholds are ceilings, and one that never buys has index −1.
    """
    market = Market.of(scenario)
    found = virtual.thresholds(market.values, market.priors, market.seller_value)
    found = found if scenario.side == "sell" else len(scenario.values) - 1 - found
    return {threshold: np.flatnonzero(found == threshold).tolist() for threshold in sorted(set(found.tolist()))}


def best_reserves(scenario: Scenario) -> list[BestReserve]:
    """From the lowest amount up. A prior under which nothing should be traded has none."""
    groups = threshold_groups(scenario)
    strictest = max(groups) if scenario.side == "sell" else min(groups)

    def subscripts(at: int) -> tuple[str, ...]:
        if len(scenario.priors) > 2:
            return ()
        return ("f", "g")[: len(groups[at])] if at == strictest else ("g",)

    return [
        BestReserve(scenario.values[at], tuple(priors), threshold_owner(scenario, at), subscripts(at))
        for at, priors in groups.items()
        if 0 <= at < len(scenario.values)
    ]


def virtual_curves(scenario: Scenario) -> list[VirtualCurve]:
    """A curve for each prior, through the values that the prior allows."""
    raw, ironed = _virtual_values(scenario)
    before = np.where(_was_ironed(raw, ironed, scenario), raw, np.nan)
    possible = np.isfinite(ironed) & (scenario.probabilities > 0)
    return [VirtualCurve(scenario.grid[kept], ironed[k, kept], before[k, kept]) for k, kept in enumerate(possible)]


def virtual_floor(curves: Sequence[VirtualCurve], scale: float) -> float:
    """The foot of a chart. An unlikely value has a hugely negative virtual value, which would flatten the rest."""
    drawn = np.concatenate([each for curve in curves for each in (curve.ironed, curve.before_ironing)])
    drawn = drawn[np.isfinite(drawn)]
    highest = float(drawn.max(initial=-scale))
    return min(max(float(drawn.min(initial=0)), min(highest, 0) - 0.75 * scale), 0.0)


def threshold_symbol(scenario: Scenario, threshold: int) -> str:
    """The paper's name for a threshold, as Plotly's HTML, where it has one: x_f is the higher of two, x_g the lower."""
    if len(scenario.priors) > 2 or scenario.side == "buy":
        return ""
    return "x<sub>f</sub>" if threshold == max(threshold_groups(scenario)) else "x<sub>g</sub>"


def threshold_owner(scenario: Scenario, threshold: int) -> str:
    """Whose best reserve this is, as plain text: “Weak market”, "each of 3 priors" or "every prior"."""
    priors = threshold_groups(scenario)[threshold]
    if len(priors) == 1:
        return quoted(shortened(scenario.names[priors[0]], LONGEST_NAME))
    return "every prior" if len(priors) == len(scenario.priors) else f"each of {len(priors)} priors"


def threshold_label(scenario: Scenario, threshold: int) -> str:
    """A legend's entry, such as "Best reserve for “Weak market”". Empty if there are more than two."""
    if len(threshold_groups(scenario)) > 2:
        return ""
    words = vocabulary(scenario)
    what = f"Best {words.reserve}" if 0 <= threshold < len(scenario.values) else f"No {words.sale}"
    return f"{what} for {style.escape(threshold_owner(scenario, threshold))}"


def virtual_values_note(scenario: Scenario) -> str:
    """How to read `virtual_values_chart`."""
    reserve, (raw, ironed) = vocabulary(scenario).reserve, _virtual_values(scenario)
    sentences = [
        f"If one prior were known to be true, its best {reserve} (◆) would shut out exactly the bids where its line is "
        "below zero, however slightly."
    ]
    if len(scenario.priors) > 1 or scenario.radius:
        sentences.append(f"This auction must also be safe if that prior is wrong, so its {reserve} can differ.")
    if _was_ironed(raw, ironed, scenario).any():
        sentences.append(
            "Where virtual values would go against their trend (the rings), the line shows their weighted average. "
            "That is called ironing."
        )
    return " ".join(sentences)


def _virtual_values(scenario: Scenario) -> tuple[Floats, Floats]:
    """Raw and ironed, in the order of the scenario's values. Shapes (k, m)."""
    market = Market.of(scenario)
    given = market.values, market.priors, market.seller_value
    return virtual.virtual_values(*given)[:, :: scenario.sign], virtual.ironed_virtual_values(*given)[
        :, :: scenario.sign
    ]


def _was_ironed(raw: Floats, ironed: Floats, scenario: Scenario) -> np.ndarray:
    return np.asarray(np.isfinite(raw) & ~np.isclose(raw, ironed, rtol=1e-9, atol=1e-9 * scenario.scale))


def virtual_values_chart(scenario: Scenario, height: int = 340) -> go.Figure:
    """Ironed virtual values as lines, raw ones as rings where they differ, and each prior's reserve."""
    values, unit, scale = scenario.grid, scenario.unit, scenario.scale
    words, (raw, ironed) = vocabulary(scenario), _virtual_values(scenario)
    amounts = f"{style.hover_money('x', unit)} adds {style.hover_money('y', unit, scale)} to the {words.revenue}"
    traces = []
    for k, (before, after) in enumerate(zip(raw, ironed, strict=True)):
        shown = np.isfinite(after) & (scenario.probabilities[k] > 0)
        sentence = f"{words.selling} at {words.value} {amounts}."
        traces.append(style.prior_line(scenario, k, values[shown], after[shown], sentence))
        moved = _was_ironed(before, after, scenario)
        if moved.any():
            ring = {"symbol": "circle-open", "size": 7 if len(values) <= 30 else 4, "color": style.prior_colour(k)}
            look = {"mode": "markers", "marker": ring, "showlegend": False}
            traces.append(
                style.prior_line(scenario, k, values[moved], before[moved], f"before ironing, {amounts}.", **look)
            )

    # An unlikely value has a hugely negative virtual value, which would flatten the part that matters.
    drawn = np.concatenate([trace["y"] for trace in traces])
    top = max(float(drawn.max()), 0.0)
    bottom = min(max(float(drawn.min()), min(-scale, top - 1.5 * scale, float(drawn.max()) - scale)), 0.0)
    pad = 0.08 * (top - bottom or scale)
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
    values, groups, reserve = scenario.values, threshold_groups(scenario), vocabulary(scenario).reserve
    shapes: list[Spec] = []
    annotations: list[Spec] = []
    markers: list[Spec] = []
    for threshold, priors in groups.items():
        if not 0 <= threshold < len(values):
            continue
        at, colour = values[threshold], style.prior_colour(priors[0]) if len(priors) == 1 else style.MUTED
        amount = style.escape(price(at, scenario.unit))
        shapes.append(style.guide("x", at, colour, "dash"))
        if len(groups) <= 2:  # The label stands above the plot, where no line can cross it.
            side = "center" if len(groups) == 1 else "right" if threshold == min(groups) else "left"
            place = {"x": at, "y": 1, "yref": "paper", "xanchor": side, "yanchor": "bottom", "showarrow": False}
            annotations.append(place | {"text": f"◆ {amount}"})
        names = "<br>or ".join(f"<b>{style.label(scenario.names[k])}</b>" for k in priors[: style.MOST_IN_LEGEND])
        markers.append(
            {
                "type": "scatter",
                "mode": "markers",
                "x": [at],
                "y": [0],
                "marker": {"symbol": "diamond", "size": 10, "color": colour},
                "showlegend": False,
                "hovertemplate": style.hover(f"The best {reserve} is {amount} if<br>{names} is true."),
            }
        )
    return shapes, annotations, markers
