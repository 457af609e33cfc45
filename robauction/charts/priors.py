"""Charts of the priors alone: their probabilities and their virtual values."""

import numpy as np
import plotly.graph_objects as go

from robauction.charts import style
from robauction.charts.style import Spec
from robauction.problem import virtual
from robauction.problem.market import Market
from robauction.problem.scenario import Prior, Scenario
from robauction.words.formatting import capital, price, shortened
from robauction.words.vocabulary import vocabulary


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
    return style.figure(lines, values, style.chance_axis("Probability"), height, showlegend=True)


def threshold_groups(scenario: Scenario) -> dict[int, list[int]]:
    """The priors that share each threshold, by its index in the values, from the lowest up.

    A prior that never sells has index m. In a tender thresholds are ceilings, and one that never buys has index −1.
    """
    market = Market.of(scenario)
    found = virtual.thresholds(market.values, market.priors, market.seller_value)
    found = found if scenario.side == "sell" else len(scenario.values) - 1 - found
    return {threshold: np.flatnonzero(found == threshold).tolist() for threshold in sorted(set(found.tolist()))}


def _threshold_symbol(scenario: Scenario, threshold: int) -> str:
    """The paper's name for a threshold, where it has one: x_f is the higher of two, and x_g the lower."""
    groups = list(threshold_groups(scenario))
    if len(scenario.priors) > 2 or scenario.side == "buy":
        return ""
    return "x<sub>f</sub>" if threshold == groups[-1] else "x<sub>g</sub>"


def threshold_label(scenario: Scenario, threshold: int, longest_name: int = 18) -> str:
    """Words first and the symbol second: "Best reserve for Weak market (x_f)". Empty where there would be too many."""
    groups = threshold_groups(scenario)
    if len(groups) > 2:
        return ""
    priors, symbol = groups[threshold], _threshold_symbol(scenario, threshold)
    whose = "every prior" if len(priors) == len(scenario.priors) > 1 else f"{len(priors)} priors"
    if len(priors) == 1:
        whose = style.escape(shortened(scenario.names[priors[0]], longest_name))
    words = vocabulary(scenario)
    what = f"Best {words.reserve}" if 0 <= threshold < len(scenario.values) else f"No {words.sale}"
    return f"{what} for {whose}" + f" ({symbol})" * bool(symbol)


def virtual_values_chart(scenario: Scenario, height: int = 340) -> go.Figure:
    """Ironed virtual values as lines, raw ones as rings where they differ, and each prior's reserve."""
    values, unit, scale = scenario.grid, scenario.unit, scenario.scale
    market, words = Market.of(scenario), vocabulary(scenario)
    raw, ironed = (
        of(market.values, market.priors, market.seller_value)[:, :: scenario.sign]
        for of in (virtual.virtual_values, virtual.ironed_virtual_values)
    )
    amounts = f"{style.hover_money('x', unit)} adds {style.hover_money('y', unit, scale)} to the {words.revenue}"
    traces = []
    for k, (before, after) in enumerate(zip(raw, ironed, strict=True)):
        shown = np.isfinite(after) & (scenario.probabilities[k] > 0)
        sentence = f"{words.selling} at {words.value} {amounts}."
        traces.append(style.prior_line(scenario, k, values[shown], after[shown], sentence))
        moved = np.isfinite(before) & ~np.isclose(before, after, rtol=1e-9, atol=1e-9 * scale)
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
    )


def _reserves(scenario: Scenario) -> tuple[list[Spec], list[Spec], list[Spec]]:
    """Lines, labels and hover markers for the thresholds, and the band between the lowest and the highest."""
    values, groups, reserve = scenario.values, threshold_groups(scenario), vocabulary(scenario).reserve
    shapes: list[Spec] = []
    annotations: list[Spec] = []
    markers: list[Spec] = []
    if len(groups) > 1:
        low, high = values[max(min(groups), 0)], values[min(max(groups), len(values) - 1)]
        band = {"type": "rect", "x0": low, "x1": high, "y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
        shapes.append(band | {"fillcolor": style.faded(style.MUTED, 0.15), "line": {"width": 0}})
        place = {"x": (low + high) / 2, "y": 0, "yref": "paper", "yanchor": "bottom", "showarrow": False}
        annotations.append(place | {"text": "priors<br>disagree"})
    for threshold, priors in groups.items():
        if not 0 <= threshold < len(values):
            continue
        at, colour = values[threshold], style.prior_colour(priors[0]) if len(priors) == 1 else style.MUTED
        amount, label = style.escape(price(at, scenario.unit)), threshold_label(scenario, threshold)
        shapes.append(style.guide("x", at, colour, "dash") | {"name": label, "showlegend": bool(label)})
        if symbol := _threshold_symbol(scenario, threshold):
            side = "right" if threshold == min(groups) and threshold > 0 else "left"
            place = {"x": at, "y": 1, "yref": "paper", "xanchor": side, "yanchor": "top", "showarrow": False}
            annotations.append(place | {"text": symbol, "font": {"color": colour}})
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
