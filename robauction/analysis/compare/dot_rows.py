"""A chart with a row for each auction and a dot for each prior, and axes in the units of a scenario's aim."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from robauction.analysis.compare import words
from robauction.charts import style
from robauction.charts.style import Spec
from robauction.mechanisms.prior_sets import prior_set
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.words.vocabulary import vocabulary

LINE_HEIGHT = 17  # pixels
# Figures this close differ only by rounding, and an axis that spanned them would have no ticks.
ROUNDING_SPREAD = 1e-5


class Row(NamedTuple):
    """`figures` has an entry for each listed prior. `score` is the worst over all the priors covered."""

    bold: str
    name: str
    aside: str
    figures: Floats
    score: float
    is_ours: bool
    is_ruled_out: bool = False


def aim_axis(scenario: Scenario, title: str, **settings: Any) -> Spec:
    if scenario.objective == "share":
        return style.axis(title, tickformat=".1~%", **settings)
    return style.money_axis(title, scenario.unit, **settings)


def aim_hover(scenario: Scenario, field: str, revenue: float) -> str:
    """The hover template for a figure of the scenario's aim."""
    if scenario.objective == "share":
        return f"%{{{field}:.1%}}"
    return style.hover_money(field, scenario.unit, revenue)


def dot_rows(scenario: Scenario, rows: Sequence[Row], revenue: float) -> go.Figure:
    """`revenue` is a typical revenue, which sets the digits shown."""
    names = [style.label(row.name, 42) for row in rows]
    labels = [_label(row, name) for row, name in zip(rows, names, strict=True)]
    places = np.cumsum([42 + LINE_HEIGHT * label.count("<br>") for label in labels]).tolist()  # about pixels down
    everything = np.array([[*row.figures, row.score] for row in rows])
    shapes = [style.guide("y", y, style.faded(style.MUTED, 0.35), "solid", 1) for y in places]
    shapes += [
        {"type": "line", "x0": float(x.min()), "x1": float(x.max()), "y0": y, "y1": y}
        | {"line": {"color": style.faded(_colour(row), 0.45), "width": 5}}
        for row, x, y in zip(rows, everything, places, strict=True)
    ]
    # Our score is drawn down the whole chart, unless it lies on the left, where it would strike through the names.
    ours = [row.score for row in rows if row.is_ours and row.score > (everything.min() + everything.max()) / 2]
    shapes += [style.guide("x", score, style.faded(style.ACCENT, 0.5), "dash") for score in ours]
    # Names stand above their rows, not beside them, which leaves a phone room for the dots.
    named = [
        {"text": label, "showarrow": False, "align": "left"}
        | {"x": 0, "xref": "paper", "xanchor": "left", "y": y, "yanchor": "bottom", "yshift": 6}
        | {"font": {"size": 13} | ({"color": style.ACCENT, "weight": 600} if row.is_ours else {})}
        for row, label, y in zip(rows, labels, places, strict=True)
    ]
    spread, whole = float(np.ptp(everything)), 1.0 if scenario.objective == "share" else revenue
    width = spread if spread > ROUNDING_SPREAD * whole else 0.1 * whole
    reach = [everything.min() - 0.06 * width, everything.max() + 0.06 * width]
    # The legend takes its room from the rows, so we add the height that it needs on a phone.
    legend = 0 if len(scenario.priors) > style.MOST_IN_LEGEND else 9 * len(scenario.priors)
    return style.figure(
        _dots(scenario, rows, names, places, revenue),
        aim_axis(scenario, words.measure_title(scenario), nticks=6, range=reach, showgrid=False),
        style.axis("", visible=False, range=[places[-1] + 14, 10]),
        80 + places[-1] + legend,
        shapes=[shape | {"layer": "below"} for shape in shapes],
        annotations=named,
    )


def _label(row: Row, name: str) -> str:
    label = f"<b>{style.escape(row.bold)}</b>  {name}" if row.bold else name
    if row.aside:
        colour = f";color:{style.BAD}" if row.is_ruled_out else ""
        label += f'<br><span style="font-size:12px;font-weight:400{colour}">{style.label(row.aside, 54)}</span>'
    return label


def _dots(scenario: Scenario, rows: Sequence[Row], names: list[str], places: list[int], revenue: float) -> list[Spec]:
    w, figure, priors = vocabulary(scenario), aim_hover(scenario, "x", revenue), len(scenario.priors)
    does = {
        "revenue": f"{w.earns} {figure}",
        "regret": f"{w.earns} {figure} less than the ideal",
        "share": f"{w.earns} {figure} of the ideal",
    }[scenario.objective]
    traces = []
    for k in range(priors):
        # Earlier priors get larger dots, so that equal figures show as rings instead of hiding each other.
        size = 7 if priors > style.MOST_IN_LEGEND else 14 - 6 * k / max(priors - 1, 1)
        look = {"mode": "markers", "marker": {"size": size, "color": style.prior_colour(k)}, "customdata": names}
        figures = [float(row.figures[k]) for row in rows]
        traces.append(style.prior_line(scenario, k, figures, places, f"%{{customdata}}<br>{does}.", **look))
    if (covered := prior_set(scenario)).has_unlisted_members:
        colours = [_colour(row) for row in rows]
        bar = {"symbol": "line-ns", "size": 12, "line": {"width": 3, "color": colours}}
        marker = bar if priors else {"size": 12, "color": colours}  # alone in its row, a bar is easily missed
        sentence = f"%{{customdata}}<br>{words.promise(scenario, figure)}<br>{style.escape(covered.coverage)}."
        traces.append(
            {"type": "scatter", "mode": "markers", "x": [row.score for row in rows], "y": places, "marker": marker}
            | {"customdata": names, "showlegend": False, "hovertemplate": style.hover(sentence)}
        )
    return traces


def _colour(row: Row) -> str:
    if row.is_ruled_out:
        return style.BAD
    return style.ACCENT if row.is_ours else style.MUTED
