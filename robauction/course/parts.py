"""The pieces that the lessons' charts are made of, drawn large enough for the back of a room."""

import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from robauction.charts import style
from robauction.charts.priors import virtual_values_chart
from robauction.charts.style import Spec
from robauction.course.common import UNIT, dollars
from robauction.problem.scenario import Scenario

HEIGHT = 392
FONT: Spec = {"size": 17}
BLUE, ORANGE, GREEN = style.PRIOR_COLOURS[:3]
AMOUNT_X, AMOUNT_Y = (style.hover_money(field, UNIT, like=100) for field in "xy")
VALUE_X = style.hover_money("x", UNIT)


class Picture(NamedTuple):
    title: str
    draw: Callable[..., go.Figure]


class Pictures(NamedTuple):
    """A lesson's charts.

    Those in `steps` take the sliders' settings. `question` takes nothing and gives nothing away. `exercise` takes
    whether the exercise has been solved.
    """

    steps: tuple[Picture, ...]
    question: Picture
    exercise: Picture


def figure(traces: Sequence[Spec], x: Spec, y: Spec, **layout: Any) -> go.Figure:
    def large(axis: Spec) -> Spec:
        return axis | {"tickfont": FONT, "title": axis["title"] | {"font": FONT}}

    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "font": FONT, "traceorder": "normal"}
    shared: Spec = {"font": FONT, "legend": legend, "hoverlabel": {"font": FONT}, "height": HEIGHT}
    return style.figure(traces, large(x), large(y), **layout | shared)


def money_axis(title: str, low: float | None = None, high: float | None = None, **settings: Any) -> Spec:
    """Give the range wherever a slider moves the data, so that the picture moves and the axis does not."""
    extent = {"rangemode": "tozero"} if high is None else {"range": [low, high]}
    # A format rather than a prefix, so that a loss reads −$20 and not $−20.
    return style.axis(title, tickformat=f"{UNIT},.0f", **extent | settings)


def value_axis(title: str, **settings: Any) -> Spec:
    return style.money_axis(title, UNIT, **{"showgrid": False, "tickangle": 0} | settings)


def line(name: str, x: Any, y: Any, colour: str, sentence: str, dash: str = "solid", **settings: Any) -> Spec:
    """A line with no name stays out of the legend."""
    return {
        "type": "scatter",
        "mode": "lines",
        **_series(name, x, y, sentence),
        "line": {"color": colour, "width": 4 if dash == "solid" else 3, "dash": dash},
        "marker": {"size": 9},
    } | settings


def bars(name: str, x: Any, y: Any, colour: str | list[str], sentence: str, **settings: Any) -> Spec:
    return {"type": "bar", **_series(name, x, y, sentence), "marker": {"color": colour}} | settings


def labelled(texts: Sequence[str]) -> Spec:
    """Settings that write a text on top of each bar."""
    return {
        "text": [style.escape(each) for each in texts],
        "textposition": "outside",
        "textfont": FONT,
        "cliponaxis": False,
    }


def amounts(heights: Any) -> Spec:
    return labelled([dollars(height) for height in heights])


def area(name: str, x: Any, y: Any, colour: str, opacity: float = 0.25) -> Spec:
    """A shaded polygon."""
    look = {"fill": "toself", "fillcolor": style.faded(colour, opacity), "line": {"width": 0}, "hoverinfo": "skip"}
    return {"type": "scatter", "mode": "lines", "name": name, "showlegend": bool(name), "x": x, "y": y} | look


def dot(x: float, y: float, colour: str, text: str = "", side: str = "top center") -> Spec:
    """Where the slider stands."""
    return {
        "type": "scatter",
        "mode": "markers+text",
        "x": [x],
        "y": [y],
        "text": [f"<b>{style.escape(text)}</b>"],
        "textposition": side,
        "textfont": FONT,
        "marker": {"size": 20, "color": colour, "line": {"color": "white", "width": 2}},
        "cliponaxis": False,
        "showlegend": False,
        "hoverinfo": "skip",
    }


def note(x: Any, y: float, text: str, colour: str | None = None, **settings: Any) -> Spec:
    """Words on the plot, for the layout's `annotations`. `text` may hold tags, so it is not escaped."""
    font = FONT | ({"color": colour} if colour else {})
    return {"x": x, "y": y, "text": text, "showarrow": False, "font": font} | settings


def prior_bars(scenario: Scenario, **settings: Any) -> list[Spec]:
    sentence = f"A buyer's value is {VALUE_X} with chance %{{y:.0%}}."
    return [
        bars(style.escape(name), scenario.grid, prior, style.prior_colour(k), sentence, **settings)
        for k, (name, prior) in enumerate(zip(scenario.names, scenario.probabilities, strict=True))
    ]


def prior_chart(scenario: Scenario) -> go.Figure:
    """The priors as bars, each with its percentage."""
    traces = [trace | labelled([f"{chance:.0%}" for chance in trace["y"]]) for trace in prior_bars(scenario)]
    chance = style.chance_axis("Probability", range=[0, 1.15 * scenario.probabilities.max()])
    return figure(traces, value_axis("Value", tickvals=scenario.grid), chance, showlegend=len(traces) > 1)


def virtual_chart(
    scenario: Scenario, low: float, high: float, most_likely: float, behind: Sequence[Spec] = ()
) -> go.Figure:
    """Design's chart of virtual values on a fixed scale, under a strip that shows the priors up to `most_likely`."""
    chart = virtual_values_chart(scenario)
    traces = [trace.to_plotly_json() for trace in chart.data]
    for trace in traces:
        if "line" in trace:
            trace["line"]["width"] = 4
        trace["marker"]["size"] = 14 if "symbol" in trace["marker"] else 10
        trace["marker"]["line"] = {"width": 3 * (trace["marker"].get("symbol") == "circle-open")}
    marks = {kind: [mark.to_plotly_json() for mark in chart.layout[kind]] for kind in ("shapes", "annotations")}
    for mark in (*marks["shapes"], *marks["annotations"]):
        if mark.get("yref") == "paper":
            mark["yref"] = "y domain"
    for shape in marks["shapes"]:
        shape["showlegend"] = False
    # At this size the full labels would not fit a phone. The finding above the chart gives the amounts.
    marks["annotations"] = [
        words | {"text": f"<b>{symbol[0]}</b>", "font": words.get("font", {}) | {"size": 22}}
        for words in marks["annotations"]
        if (symbol := re.search("x<sub>.</sub>", words["text"]))
    ]
    strip = style.axis("", domain=[0.8, 1], range=[0, most_likely], showgrid=False, showticklabels=False)
    return figure(
        [*behind, *traces, *prior_bars(scenario, yaxis="y2", showlegend=False, opacity=0.6)],
        value_axis(
            "Value",
            range=[scenario.values[0] - 5, scenario.values[-1] + 5],
            dtick=10 if len(scenario.values) < 7 else 20,
        ),
        money_axis("Virtual value", low, high, domain=[0, 0.76]),
        yaxis2=strip | {"title": {"text": "Prior", "font": FONT, "standoff": 12}},
        showlegend=len(scenario.priors) > 1,
        bargap=0.45,
        **marks,
    )


def reserve_bars(scenario: Scenario, reserves: Sequence[str], revenue: Any, **settings: Any) -> list[Spec]:
    """Revenue, shape (k, reserves), as one group of bars for each reserve."""
    sentence = f"Under <b>%{{fullData.name}}</b> this reserve earns {AMOUNT_Y}."
    return [
        bars(style.escape(name), list(reserves), np.asarray(earned), style.prior_colour(k), sentence, **settings)
        for k, (name, earned) in enumerate(zip(scenario.names, revenue, strict=True))
    ]


def _series(name: str, x: Any, y: Any, sentence: str) -> Spec:
    return {"name": name, "showlegend": bool(name), "x": x, "y": y, "hovertemplate": style.hover(sentence)}
