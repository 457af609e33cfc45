"""What all charts share: colours, escaping, axes and the figure itself.

Backgrounds are transparent, text takes the page's colour, and every colour here is a mid-tone, so one figure serves
light and dark themes. Traces and layouts are plain nested dicts, because Plotly's validation would cost more than the
solve. So its underscore shorthand (`marker_color`) is not available; the tests validate every figure instead.
"""

import html
import re
import textwrap
from collections.abc import Iterable, Sequence
from statistics import fmean
from typing import Any

import plotly.graph_objects as go

from robauction.problem.scenario import Scenario
from robauction.words.formatting import decimals_for, price, unit_affixes

Spec = dict[str, Any]

# Okabe and Ito's colour-blind-safe hues, with their yellow and black replaced by olive and brown to suit both themes.
PRIOR_COLOURS = ("#2b83cf", "#e08a00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#9a9a2e", "#a6786a")
DASHES = ("solid", "dash", "dot", "dashdot")
ACCENT = "#7c6cdc"  # the robust auction, and nothing else
MUTED = "#8a93a0"  # references, benchmarks and guides
BAD = "#d6455d"  # a broken promise or a loss

# Past this many priors a legend crowds out the chart, and hover names the lines instead.
MOST_IN_LEGEND = 8
# A margin below zero that is less than this share of the axis is too short to hold a tick.
LEAST_TICK_SHARE = 0.1
CONFIG: Spec = {"displayModeBar": False, "responsive": True}


def prior_colour(index: int) -> str:
    return PRIOR_COLOURS[index % len(PRIOR_COLOURS)]


def faded(colour: str, opacity: float) -> str:
    red, green, blue = bytes.fromhex(colour.removeprefix("#"))
    return f"rgba({red},{green},{blue},{opacity})"


def escape(text: str) -> str:
    """Plotly reads labels as HTML and hover text as a template."""
    return html.escape(text, quote=False).replace("%", "&#37;").replace("$", "&#36;")


def label(text: str, width: int = 30) -> str:
    """Users' text for a legend, a tick or a hover: escaped, and wrapped rather than cut."""
    return "<br>".join(escape(line) for line in textwrap.wrap(text, width, break_on_hyphens=False))


def hover(sentence: str) -> str:
    """A hover template without the box that names the trace."""
    return f"{sentence}<extra></extra>"


def hover_money(field: str, unit: str, like: float | None = None) -> str:
    """The template for an amount such as `y`: as precise as `like` calls for, or as typed if it is a value or bid."""
    prefix, suffix = unit_affixes(unit)
    digits = ",.10~r" if like is None else f",.{decimals_for(like, unit)}f"
    return f"{escape(prefix)}%{{{field}:{digits}}}{escape(suffix)}"


def axis(title: str, **settings: Any) -> Spec:
    fixed = {"automargin": True, "fixedrange": True, "zeroline": False}
    return {"title": {"text": title, "standoff": 12}, **fixed, **settings}


def padded(amounts: Iterable[float], least_span: float, share: float = 0.12) -> list[float]:
    """An axis range around the amounts, with a margin even if they are all equal."""
    listed = list(amounts)
    margin = share * max(max(listed) - min(listed), least_span)
    return [min(listed) - margin, max(listed) + margin]


def money_axis(title: str, unit: str, **settings: Any) -> Spec:
    """A sign goes on every tick. A code goes once in the title, as does a sign that would meet a minus ("$−5")."""
    prefix, suffix = unit_affixes(unit)
    low, high = settings.get("range", (0, 1))
    if prefix and low < -LEAST_TICK_SHARE * (high - low) and "ticktext" not in settings:
        prefix, suffix = "", prefix
    titled = f"{title} ({escape(suffix.strip())})" if suffix else title
    return axis(titled, **{"tickprefix": escape(prefix), "exponentformat": "B", "separatethousands": True} | settings)


def chance_axis(title: str, **settings: Any) -> Spec:
    return axis(title, **{"tickformat": ".1~%", "rangemode": "tozero"} | settings)


def value_axis(title: str, scenario: Scenario, **settings: Any) -> Spec:
    """Values at their true distances, with a tick on each when there are few."""
    ticks = {"tickvals": list(scenario.values)} if len(scenario.values) <= 7 else {}
    return money_axis(title, scenario.unit, **{"showgrid": False} | ticks | settings)


def value_categories(scenario: Scenario) -> list[str]:
    """Values as equally spaced labels. The invisible suffix stops Plotly from taking a position for a label."""
    return [escape(price(value, scenario.unit)) + "\u200b" for value in scenario.values]


def category_axis(title: str, categories: Sequence[str], **settings: Any) -> Spec:
    step = -(-len(categories) // max(3, min(8, 36 // max(len(html.unescape(each)) for each in categories))))
    digits = [len(re.sub(r"\D", "", html.unescape(each)).strip("0")) for each in categories]
    roundest = min(range(step), key=lambda first: fmean(digits[first::step]))
    ticks = {"tickmode": "linear", "tick0": roundest, "dtick": step, "tickangle": 0}
    return axis(title, **{"type": "category", "showgrid": False, "ticks": ""} | ticks | settings)


def prior_line(scenario: Scenario, index: int, x: Any, y: Any, sentence: str, **settings: Any) -> Spec:
    """One prior's line, in its colour. The hover reads "Under <prior>, <sentence>"."""
    name, many = label(scenario.names[index]), len(scenario.priors) > MOST_IN_LEGEND
    dash = DASHES[index // len(PRIOR_COLOURS) % len(DASHES)]
    return {
        "type": "scatter",
        "mode": "lines+markers" if len(x) <= (1 if many else 20) else "lines",
        "x": x,
        "y": y,
        "name": name,
        "legendgroup": f"prior{index}",
        "showlegend": not many,
        "line": {"color": prior_colour(index), "width": 1.4 if many else 2.4, "dash": dash},
        "marker": {"size": 6},
        "hovertemplate": hover(f"Under <b>{name}</b>,<br>{sentence}"),
    } | settings


def guide(direction: str, at: float, colour: str = MUTED, dash: str = "dot", width: float = 1.5) -> Spec:
    """A line across the whole plot, at `x` or `y` = `at`, for the layout's `shapes`."""
    other = "y" if direction == "x" else "x"
    ends = {f"{direction}0": at, f"{direction}1": at, f"{other}0": 0, f"{other}1": 1, f"{other}ref": "paper"}
    return {"type": "line", "line": {"color": colour, "dash": dash, "width": width}, **ends}


def figure(traces: Sequence[Spec], x: Spec, y: Spec, height: int = 300, **layout: Any) -> go.Figure:
    """Charts carry no title: the page or report that shows one puts a heading above it."""
    # The legend takes its room from the plot, so names that wrap need more in all.
    height += 16 * max(
        (str(each.get("name")).count("<br>") for each in traces if each.get("showlegend", True)), default=0
    )
    shared = {
        "template": {"layout": {"colorway": list(PRIOR_COLOURS)}},
        "height": height,
        "margin": {"l": 8, "r": 12, "t": 12, "b": 8, "pad": 3},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "hovermode": "closest",
        "hoverlabel": {"align": "left"},
        "dragmode": False,
        "xaxis": x,
        "yaxis": y,
    }
    return go.Figure({"data": list(traces), "layout": shared | layout}, _validate=False)
