"""The chart of a frontier, with the designed auction and second-price auctions marked on it."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from robauction.analysis.compare import words
from robauction.analysis.compare.dot_rows import aim_axis, aim_hover
from robauction.analysis.compare.frontier import Frontier, place, row_of
from robauction.analysis.compare.standings import ComparedAuction
from robauction.charts import style
from robauction.charts.style import Spec
from robauction.problem.arrays import Floats
from robauction.words.formatting import capital
from robauction.words.vocabulary import vocabulary


def frontier_chart(frontier: Frontier, benchmarks: Sequence[ComparedAuction] = (), height: int = 400) -> go.Figure:
    """Of the `benchmarks`, only today's auction and the best second-price auction are drawn."""
    scenario, unit, by_prior = frontier.scenario, frontier.scenario.unit, frontier.view == "priors"
    x, y = (style.hover_money(field, unit, frontier.size) for field in "xy")
    w = vocabulary(scenario)
    if by_prior:
        first, second = (style.label(name, 36) for name in scenario.names)
        titles = f"{capital(w.revenue)} under {first}", f"{capital(w.revenue)} under {second}"
        sentence = f"{w.earns} {x} under {first}<br>and {y} under {second}."
    else:
        titles = capital(w.guarantee), f"Average {w.revenue}"
        sentence = f"{words.promise(scenario, aim_hover(scenario, 'x', frontier.size))} and averages {y}."

    def dots(name: str, points: Floats, subject: str | None = None, **look: object) -> Spec:
        named = {
            "name": style.escape(name),
            "hovertemplate": style.hover(f"{style.escape(subject or name)}<br>{sentence}"),
        }
        return {"type": "scatter", "mode": "markers", "x": points[:, 0], "y": points[:, 1], **named, **look}

    line = {"color": style.ACCENT, "width": 2, "dash": "dot" if scenario.model == "averse" else "solid"}
    name = "Frontier" if frontier.reach == "all auctions" else "Best found"
    traces = [dots(name, frontier.points, "This auction", mode="lines+markers", line=line, marker={"size": 7})]
    short_names = {"today": "Today", "best reserve": f"Best {words.plain_format(scenario)}"}
    for entry in benchmarks:
        if entry.kind in short_names:
            point = place(row_of(entry.score, entry.revenue)[None], frontier.view)
            side = "top" if entry.kind == "today" else "bottom"
            label = _label(short_names[entry.kind], f"{side} center")
            traces.append(dots(entry.name, point, marker={"color": style.MUTED, "size": 11}, **label))
    star = {"symbol": "star", "size": 19, "color": style.ACCENT}
    ours = "With your added constraints" if frontier.has_added_constraints else capital(words.designed(scenario))
    label = _label(ours, "bottom left") | {"textfont": {"size": 13, "color": style.ACCENT, "weight": 600}}
    traces.append(dots(ours, place(frontier.robust[None], frontier.view), marker=star, **label))

    is_share = not by_prior and scenario.objective == "share"
    xs, ys = (np.concatenate([trace[side] for trace in traces]).tolist() for side in "xy")
    across = style.padded(xs, 0.02 * (1.0 if is_share else frontier.size), 0.22)
    up = style.padded(ys, 0.02 * frontier.size, 0.15)
    if not by_prior and scenario.objective == "regret":
        across.reverse()  # so that right is safer under every aim
    traces.insert(0, _beaten(frontier, across[0], up[0]))
    low, high = max(across[0], up[0]), min(across[1], up[1])
    if by_prior and low < high:
        guide: Spec = {"line": {"color": style.MUTED, "dash": "dash", "width": 1.2}, "hoverinfo": "skip"}
        guide |= _label(f"Equal {w.revenue}", "middle right") | {"mode": "lines+text"}
        ends = [low, low + 0.06 * (high - low), high]
        guide["text"] = ["", f"  {guide['text']}", ""]
        traces.insert(0, {"type": "scatter", "x": ends, "y": ends, **guide})
    first_axis = (
        style.money_axis(titles[0], unit, range=across) if by_prior else aim_axis(scenario, titles[0], range=across)
    )
    return style.figure(traces, first_axis, style.money_axis(titles[1], unit, range=up), height, showlegend=False)


def _label(text: str, position: str) -> Spec:
    return {"mode": "markers+text", "text": text, "textposition": position, "cliponaxis": False}


def _beaten(frontier: Frontier, left: float, bottom: float) -> Spec:
    """Shade the region that the frontier beats. For averse buyers only the dots are attainable, so it has steps."""
    x, y = frontier.points.T
    edge = {"width": 0, "shape": "vh" if frontier.scenario.model == "averse" else "linear"}
    corners = {"x": [left, *x, x[-1], left], "y": [y[0], *y, bottom, bottom], "line": edge, "hoverinfo": "skip"}
    shade = {"fill": "toself", "fillcolor": style.faded(style.ACCENT, 0.1), "showlegend": False}
    return {"type": "scatter", "mode": "lines", **corners, **shade}
