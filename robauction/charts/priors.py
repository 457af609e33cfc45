"""Charts of the priors alone: their probabilities and their virtual values."""

import numpy as np
import plotly.graph_objects as go

from robauction.charts import style
from robauction.charts.style import Spec
from robauction.problem import virtual
from robauction.problem.scenario import Scenario
from robauction.words.formatting import price


def priors_chart(scenario: Scenario, height: int = 260) -> go.Figure:
    sentence = f"a buyer's value is {style.hover_money('x', scenario.unit)} with chance %{{y:.1%}}."
    lines = [
        style.prior_line(scenario, k, scenario.grid, row, sentence) for k, row in enumerate(scenario.probabilities)
    ]
    return style.figure(lines, style.value_axis("Value", scenario), style.chance_axis("Probability"), height)


def threshold_groups(scenario: Scenario) -> dict[int, list[int]]:
    """The priors that share each threshold, from the lowest threshold up. A prior that never sells has index m."""
    found = virtual.thresholds(scenario.grid, scenario.probabilities, scenario.seller_value)
    return {threshold: np.flatnonzero(found == threshold).tolist() for threshold in sorted(set(found.tolist()))}


def threshold_symbol(scenario: Scenario, threshold: int) -> str:
    """The paper's name for a threshold, where it has one: x_f is the higher of two, and x_g the lower."""
    groups = list(threshold_groups(scenario))
    if len(scenario.priors) > 2:
        return ""
    return "x<sub>f</sub>" if threshold == groups[-1] else "x<sub>g</sub>"


def virtual_values_chart(scenario: Scenario, height: int = 340) -> go.Figure:
    """Ironed virtual values as lines, raw ones as rings where they differ, and each prior's reserve."""
    values, unit, scale = scenario.grid, scenario.unit, scenario.scale
    raw = virtual.virtual_values(values, scenario.probabilities, scenario.seller_value)
    ironed = virtual.ironed_virtual_values(values, scenario.probabilities, scenario.seller_value)
    amounts = f"{style.hover_money('x', unit)} adds {style.hover_money('y', unit, scale)} to revenue"
    traces = []
    for k, (before, after) in enumerate(zip(raw, ironed, strict=True)):
        shown = np.isfinite(after) & (scenario.probabilities[k] > 0)
        traces.append(style.prior_line(scenario, k, values[shown], after[shown], f"selling at value {amounts}."))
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
        style.value_axis("Value", scenario),
        style.money_axis("Virtual value", unit, range=[bottom - pad, top + 2 * pad]),
        height,
        shapes=[style.guide("y", 0, dash="solid", width=1), *shapes],
        annotations=annotations,
    )


def _reserves(scenario: Scenario) -> tuple[list[Spec], list[Spec], list[Spec]]:
    """Lines, labels and hover markers for the thresholds, and the band between the lowest and the highest."""
    values, groups = scenario.values, threshold_groups(scenario)
    shapes: list[Spec] = []
    annotations: list[Spec] = []
    markers: list[Spec] = []
    if len(groups) > 1:
        low, high = values[min(groups)], values[min(max(groups), len(values) - 1)]
        band = {"type": "rect", "x0": low, "x1": high, "y0": 0, "y1": 1, "yref": "paper", "layer": "below"}
        shapes.append(band | {"fillcolor": style.faded(style.MUTED, 0.15), "line": {"width": 0}})
        place = {"x": (low + high) / 2, "y": 0, "yref": "paper", "yanchor": "bottom", "showarrow": False}
        annotations.append(place | {"text": "priors<br>disagree"})
    for threshold, priors in groups.items():
        if threshold == len(values):
            continue
        at, colour = values[threshold], style.prior_colour(priors[0]) if len(priors) == 1 else style.MUTED
        amount, symbol = style.escape(price(at, scenario.unit)), threshold_symbol(scenario, threshold)
        shapes.append(style.guide("x", at, colour, "dash"))
        if symbol:
            side = "right" if threshold == min(groups) and threshold > 0 else "left"
            place = {"x": at, "y": 1, "yref": "paper", "xanchor": side, "yanchor": "top", "showarrow": False}
            annotations.append(place | {"text": f"Reserve {amount} ({symbol})", "font": {"color": colour}})
        names = "<br>or ".join(f"<b>{style.label(scenario.names[k])}</b>" for k in priors[: style.MOST_IN_LEGEND])
        markers.append(
            {
                "type": "scatter",
                "mode": "markers",
                "x": [at],
                "y": [0],
                "marker": {"symbol": "diamond", "size": 10, "color": colour},
                "showlegend": False,
                "hovertemplate": style.hover(f"The best reserve is {amount} if<br>{names} is true."),
            }
        )
    return shapes, annotations, markers
