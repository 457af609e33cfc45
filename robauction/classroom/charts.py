"""Charts for the projector. None of them names a student."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from robauction.charts import style
from robauction.charts.style import ACCENT, BAD, MUTED, Spec
from robauction.classroom import findings, formats, sentences
from robauction.classroom.market import ValueDistribution
from robauction.classroom.rounds import Series
from robauction.problem.arrays import Floats

HEIGHT = 320  # so that the question under the charts fits on a 720-line projector
MOST_LEVEL_LABELS, MOST_SLANTED_LABELS = 6, 16  # bars; with more, only the rounds' numbers fit under them
CLASS, THEORY = "#2b83cf", "#e08a00"
_LARGE_TYPE = {"size": 15}
_BID_AXES = {formats.ENGLISH: "Dropped out at", formats.DUTCH: "Tapped to buy at"}


def bids_chart(series: Series) -> go.Figure:
    """Bids against values or signals, with the equilibrium."""
    result = series.together
    setup, market = result.setup, result.setup.market
    values = np.linspace(market.lowest, market.highest, 201)
    values = np.union1d(values[values > setup.reserve], [max(setup.reserve, market.lowest)])
    value, bid = (style.hover_money(field, market.unit, market.highest) for field in "xy")
    known = "signal" if setup.is_common_value else "value"

    def line(bids: Floats, name: str, **look: object) -> Spec:
        shown = {"type": "scatter", "mode": "lines", "x": values, "y": bids, "name": name, "line": look}
        return shown | {"hovertemplate": style.hover(f"{name}: a {known} of {value} bids {bid}")}

    def dots(chosen: np.ndarray, name: str, bids: Floats = result.bids, **look: object) -> Spec:
        chosen = chosen & ~np.isnan(bids)
        shown = {"type": "scatter", "mode": "markers", "x": result.values[chosen], "y": bids[chosen]}
        marker = {"size": 12 if result.bids.size <= 60 else 8, "color": CLASS, "opacity": _fading(series, chosen)}
        sentence = style.hover(f"{name}: a {known} of {value} bid {bid}")
        return shown | {"name": name, "marker": marker | look, "hovertemplate": sentence, "cliponaxis": False}

    sound = setup.rule.equilibrium(market, values)
    if np.allclose(sound, values):
        traces = [line(sound, f"Equilibrium: bid your {known}", color=THEORY, width=3.5)]
    else:
        traces = [
            line(values, f"Bid = {known}", color=MUTED, dash="dot", width=1.5),
            line(sound, "Equilibrium", color=THEORY, width=3.5),
        ]
    traces += [
        dots(~result.automatic & result.won, "Won"),
        dots(~result.automatic & ~result.won, "Lost", symbol="circle-open", line={"width": 2}),
        dots(result.automatic, "Bot", symbol="diamond", color=MUTED, size=9),
    ]
    arrow = "triangle-up" if setup.rule.format == formats.ENGLISH else "triangle-down"
    late = dots(~result.automatic, "Never tapped", findings.overstays(result), symbol=arrow, color=BAD)
    traces.append(late | {"hovertemplate": style.hover(f"A {known} of {value} had still not tapped at {bid}")})
    top = 1.03 * np.nanmax(np.append(result.bids, market.highest))
    return _figure(
        [trace for trace in traces if len(trace["x"])],
        style.money_axis(known.title(), market.unit, range=[market.lowest, market.highest], showgrid=False),
        style.money_axis(_BID_AXES.get(setup.rule.format, "Bid"), market.unit, range=[0, top]),
        shapes=[style.guide("y", setup.reserve, dash="dash")] if setup.reserve else [],
    )


def curse_chart(series: Series) -> go.Figure:
    """The price that each winning student paid, against what the item turned out to be worth."""
    result = series.together
    market, wins = result.setup.market, result.won & ~result.automatic
    worth, paid = (style.hover_money(field, market.unit, market.highest) for field in "xy")
    right, top = market.highest, 1.03 * max(market.highest, result.paid.max())
    losses = {"type": "scatter", "mode": "none", "x": [0, right, right, 0], "y": [0, right, top, top], "fill": "toself"}
    colours = [BAD if earned < 0 else CLASS for earned in result.earned[wins]]
    winners = {"type": "scatter", "mode": "markers", "x": result.worth[wins], "y": result.paid[wins]}
    winners |= {"marker": {"size": 14, "color": colours, "opacity": _fading(series, wins)}, "cliponaxis": False}
    traces = [
        losses | {"fillcolor": style.faded(BAD, 0.12), "hoverinfo": "skip"},
        winners | {"hovertemplate": style.hover(f"Paid {paid} for an item worth {worth}")},
    ]
    corner = {"xref": "paper", "yref": "paper", "showarrow": False, "font": {"size": 16}}
    return _figure(
        traces,
        style.money_axis("What the item was worth", market.unit, range=[0, right], showgrid=False),
        style.money_axis("What the winner paid", market.unit, range=[0, top]),
        showlegend=False,
        annotations=[
            corner | {"text": "The winner lost money", "x": 0.03, "y": 0.96, "xanchor": "left"},
            corner | {"text": "The winner gained", "x": 0.97, "y": 0.04, "xanchor": "right"},
        ],
    )


def rounds_chart(played: Sequence[Series], efficiency: bool = False) -> go.Figure:
    """Revenue or efficiency, beside theory for the same values and in the long run. Repeated rounds share one bar."""
    results = [series.together for series in played]
    market = results[-1].setup.market
    sizes_differ = len({each.setup.rule.buyers for each in results}) > 1
    titles = [_short_title(series, sizes_differ) for series in played]
    if len(played) <= MOST_LEVEL_LABELS:
        labels, angle = [style.label(title, max(10, 55 // len(played))) for title in titles], 0
    elif len(played) <= MOST_SLANTED_LABELS:  # on one line each, because slanted lines would run into the next label
        labels, angle = [_short_title(series, with_size=False) for series in played], -40
    else:
        labels, angle = [_numbers(series) for series in played], -90
    amount = "%{y:.0%}" if efficiency else style.hover_money("y", market.unit, market.highest)

    def trace(name: str, figures: Sequence[Sequence[float | None]], **look: object) -> Spec:
        sentence = style.hover(f"%{{customdata}}<br>{name}: {amount}")
        return {
            "name": name,
            "x": labels,
            "customdata": titles,
            "y": [each[efficiency] for each in figures],
            "hovertemplate": sentence,
        } | look

    colours = [style.faded(ACCENT if each.setup.is_designed else CLASS, 0.55) for each in results]
    dash = {"symbol": "line-ew", "size": min(40, 240 / len(results)), "line": {"width": 3, "color": THEORY}}
    marks = {"type": "scatter", "mode": "markers", "cliponaxis": False}
    diamond = {"symbol": "diamond", "size": 14, "color": THEORY, "line": {"width": 1, "color": "#fff"}}
    traces = [
        trace("Class", [each.achieved for each in results], type="bar", width=0.55, marker={"color": colours}),
        trace("Theory, long run", [each.setup.theory for each in results], **marks, marker=dash),
        trace("Theory, same values", [each.predicted for each in results], **marks, marker=diamond),
    ]
    y = (
        style.chance_axis("Gains from trade realised")
        if efficiency
        else style.money_axis("Revenue per auction", market.unit, rangemode="tozero")
    )
    span = [-0.5, max(len(results), 3) - 0.5]
    return _figure(traces, style.axis("", type="category", range=span, tickangle=angle), y)


def market_chart(market: ValueDistribution, bids: Floats | None) -> go.Figure:
    """The share of values that reach each amount, and the same for `bids`."""
    amount = style.hover_money("x", market.unit, market.highest)
    edges = np.array(market.edges)
    truth = {
        "type": "scatter",
        "mode": "lines",
        "x": edges,
        "y": 1 - market.below(edges),
        "name": style.label(market.name),
    }
    traces = [
        truth
        | {"line": {"color": THEORY, "width": 3.5}, "fill": "tozeroy", "fillcolor": style.faded(THEORY, 0.12)}
        | {"hovertemplate": style.hover(f"%{{y:.0%}} of values reach {amount}"), "showlegend": True}
    ]
    if bids is not None:
        steps = np.sort(np.append(bids, 0))
        seen = {"type": "scatter", "mode": "lines", "x": steps, "y": np.linspace(1, 0, len(steps)), "name": "Our bids"}
        look = {"line": {"color": CLASS, "width": 2.5, "shape": "hv"}}
        traces.append(seen | look | {"hovertemplate": style.hover(f"%{{y:.0%}} of our bids pass {amount}")})
    x = style.money_axis("Amount", market.unit, range=[market.lowest, market.highest], showgrid=False)
    return _figure(traces, x, style.chance_axis("Share at or above the amount"))


def _fading(series: Series, chosen: np.ndarray) -> list[float]:
    """The opacity of each chosen dot. Those of a repeated round's earlier plays are faint."""
    groups = np.nonzero(chosen)[0]
    return list(np.where(groups < len(chosen) - len(series.results[-1].bids), 0.35, 1).tolist())


def _numbers(series: Series) -> str:
    first, last = series.results[0], series.results[-1]
    return f"{last.number}" if first is last else f"{first.number}–{last.number}"


def _short_title(series: Series, with_size: bool) -> str:
    setup = series.results[-1].setup
    name = "Common value" if setup.is_common_value else sentences.FORMAT_NAMES[setup.rule.format]
    if setup.reserve and not setup.is_designed:
        name += " +\u00a0reserve"
    title = f"{_numbers(series)}. {name}"
    return f"{title}, {setup.rule.buyers}\u00a0bidders" if with_size else title


def _figure(traces: Sequence[Spec], x: Spec, y: Spec, **layout: object) -> go.Figure:
    """A figure whose type can be read from the back of a room."""
    for axis in (x, y):
        axis["tickfont"], axis["title"]["font"] = {"size": 14}, _LARGE_TYPE
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "font": {"size": 14}, "traceorder": "normal"}
    return style.figure(traces, x, y, HEIGHT, legend=legend, **layout)
