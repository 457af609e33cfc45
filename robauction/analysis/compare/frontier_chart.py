"""The chart of a frontier, with the robust auction and the familiar ones placed on it."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from robauction.analysis.compare.frontier import Frontier, place
from robauction.analysis.compare.standings import Entry
from robauction.charts import style
from robauction.charts.style import Spec
from robauction.problem.arrays import Floats

SYMBOLS = {"today": "square", "best reserve": "x", "grid prices": "cross", "myerson average": "diamond"}


def frontier_chart(frontier: Frontier, benchmarks: Sequence[Entry] = (), height: int = 400) -> go.Figure:
    """Of the `benchmarks`, the second-price auctions that come close and Myerson's for the average are drawn."""
    scenario, unit, by_prior = frontier.scenario, frontier.scenario.unit, frontier.view == "priors"
    x, y = (style.hover_money(field, unit, frontier.robust.min() or scenario.scale) for field in "xy")
    if by_prior:
        first, second = (style.label(name, 36) for name in scenario.names)
        titles = f"Revenue under {first}", f"Revenue under {second}"
        sentence = f"earns {x} under {first}<br>and {y} under {second}."
    else:
        titles, sentence = ("Guaranteed revenue", "Average over the priors"), f"guarantees {x} and averages {y}."

    def dots(name: str, points: Floats, subject: str | None = None, **look: object) -> Spec:
        named = {
            "name": style.escape(name),
            "hovertemplate": style.hover(f"{style.escape(subject or name)}<br>{sentence}"),
        }
        return {"type": "scatter", "mode": "markers", "x": points[:, 0], "y": points[:, 1], **named, **look}

    line = {"color": style.ACCENT, "width": 2, "dash": "dot" if frontier.reach == "attainable" else "solid"}
    name = "Frontier" if frontier.reach == "all auctions" else "Best found"
    traces = [dots(name, frontier.points, "This auction", mode="lines+markers", line=line, marker={"size": 7})]
    for entry in benchmarks:
        if entry.kind in SYMBOLS:
            marker = {"symbol": SYMBOLS[entry.kind] + "-open" * (entry.kind == "myerson average"), "color": style.MUTED}
            traces.append(dots(entry.label, place(entry.revenue[None], frontier.view), marker=marker | {"size": 12}))
    star = {"symbol": "star", "size": 19, "color": style.ACCENT}
    traces.append(dots("Robust auction", place(frontier.robust[None], frontier.view), marker=star))

    across, up = (_padded(np.concatenate([trace[field] for trace in traces]), scenario.scale) for field in "xy")
    traces.insert(0, _beaten(frontier, across[0], up[0]))
    low, high = max(across[0], up[0]), min(across[1], up[1])
    if by_prior and low < high:
        guide = {"mode": "lines", "line": {"color": style.MUTED, "dash": "dash", "width": 1.2}, "hoverinfo": "skip"}
        traces.insert(0, {"type": "scatter", "name": "Equal revenue", "x": [low, high], "y": [low, high], **guide})
    return style.figure(
        traces, style.money_axis(titles[0], unit, range=across), style.money_axis(titles[1], unit, range=up), height
    )


def _beaten(frontier: Frontier, left: float, bottom: float) -> Spec:
    """Shades what the frontier beats. Where only its dots are attainable, the edge is a staircase."""
    x, y = frontier.points.T
    edge = {"width": 0, "shape": "vh" if frontier.reach == "attainable" else "linear"}
    corners = {"x": [left, *x, x[-1], left], "y": [y[0], *y, bottom, bottom], "line": edge, "hoverinfo": "skip"}
    shade = {"fill": "toself", "fillcolor": style.faded(style.ACCENT, 0.1), "showlegend": False}
    return {"type": "scatter", "mode": "lines", **corners, **shade}


def _padded(amounts: Floats, scale: float) -> list[float]:
    pad = max(0.1 * float(np.ptp(amounts)), 1e-3 * scale)
    return [float(amounts.min()) - pad, float(amounts.max()) + pad]
