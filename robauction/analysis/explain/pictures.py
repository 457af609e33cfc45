"""The two pictures that introduce any solved auction on a slide or in a report: the market, and who wins."""

import numpy as np
import plotly.graph_objects as go

from robauction.analysis.explain import fact_charts, heatmaps
from robauction.analysis.explain.board.groups import GroupsView
from robauction.analysis.explain.board.shapes import Area, Cells, Layer, MarketCharts, Winners
from robauction.analysis.explain.board.view import Exhibit
from robauction.charts import style
from robauction.charts.priors import priors_chart
from robauction.charts.rule import rule_chart
from robauction.charts.style import Spec
from robauction.mechanisms.facts.random_reserve import drawn_reserves
from robauction.solvers.solution import Solution
from robauction.words.vocabulary import vocabulary

_DASHES = {"solid": "solid", "dashed": "dash", "dotted": "dot"}
# An area that fills less than this share of the chart has no room for a label, and is left to the pointer.
LEAST_LABELLED_SHARE = 0.025


def market_picture(solution: Solution, height: int = 320) -> Exhibit:
    """What the seller believes about the bidders."""
    scenario, words = solution.scenario, vocabulary(solution.scenario)
    if scenario.facts:
        return Exhibit(fact_charts.region_chart(solution, height), fact_charts.share_title(words))
    title = f"What a {words.bidder} might {'charge' if words.buying else 'pay'}"
    if scenario.groups:
        return Exhibit(_curves(GroupsView().market(scenario, None), scenario.unit, height), title)
    return Exhibit(priors_chart(scenario, height), title)


def winners_picture(solution: Solution, height: int = 340) -> Exhibit:
    """How the auction picks its winner."""
    scenario, words = solution.scenario, vocabulary(solution.scenario)
    if scenario.groups:
        winners = GroupsView().outcome(solution).winners
        return Exhibit(_map(winners, scenario.unit, height), winners.title)
    if solution.rule is not None:
        chart = rule_chart(solution.rule, scenario.unit, quantity=scenario.quantity, height=height)
        return Exhibit(chart, "Who wins, and at what price")
    if drawn_reserves(solution.mechanism):
        return Exhibit(fact_charts.chances_chart(solution, height), fact_charts.chances_title(words))
    return Exhibit(heatmaps.allocation_chart(solution, height), "Chance of winning")


def _curves(market: MarketCharts, unit: str, height: int) -> go.Figure:
    middles = [(point.low + point.high) / 2 for point in market.points]
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "x": middles,
            "y": curve.y,
            "name": style.label(curve.name, 40),
            "line": {"color": curve.colour, "width": 2.4, "dash": _DASHES[curve.look]},
            "customdata": [style.escape(point.label) for point in market.points],
            "hovertemplate": style.hover(f"<b>{style.label(curve.name)}</b><br>%{{y:.1%}} %{{customdata}}"),
        }
        for curve in market.weights
    ]
    x, y = style.money_axis(market.x_title, unit, showgrid=False), style.chance_axis(market.y_title)
    return style.figure(traces, x, y, height, showlegend=len(traces) <= style.MOST_IN_LEGEND)


def _map(winners: Winners, unit: str, height: int) -> go.Figure:
    """One group's best bid against another's."""
    x, y = (
        style.money_axis(style.escape(title), unit, range=list(span), showgrid=False)
        for title, span in ((winners.x_title, winners.x_range), (winners.y_title, winners.y_range))
    )
    if cells := winners.cells:
        traces = [trace for layer in cells.layers for trace in _layer(cells, layer)]
        return style.figure(traces, x, y, height, showlegend=True)
    whole = float(np.ptp(winners.x_range) * np.ptp(winners.y_range))
    labels = [_label(area) for area in winners.areas if _size(area) >= LEAST_LABELLED_SHARE * whole]
    return style.figure(list(map(_polygon, winners.areas)), x, y, height, showlegend=False, annotations=labels)


def _layer(cells: Cells, layer: Layer) -> list[Spec]:
    """The cells, and a square that stands for them in the legend."""
    name = style.escape(layer.label)
    colours = {"colorscale": [[0, style.faded(layer.colour, 0)], [1, style.faded(layer.colour, 0.75)]], "zmin": 0}
    chances = np.where(layer.chances > 0, layer.chances, np.nan).T
    heatmap = {"type": "heatmap", "x": cells.x_edges, "y": cells.y_edges, "z": chances, "zmax": 1, "showscale": False}
    hover = {"hoverongaps": False, "hovertemplate": style.hover(f"{name}: %{{z:.0%}}")}
    square = {"mode": "markers", "marker": {"symbol": "square", "size": 12, "color": layer.colour}}
    return [heatmap | colours | hover, {"type": "scatter", "x": [None], "y": [None], "name": name} | square]


def _polygon(area: Area) -> Spec:
    x, y = map(list, zip(*area.corners, area.corners[0], strict=True))
    filled = {"mode": "none", "fill": "toself", "fillcolor": style.faded(area.colour, 0.5 * area.strength)}
    story = {"hoveron": "fills", "hoverinfo": "text", "text": style.label(area.story, 40)}
    return {"type": "scatter", "x": x, "y": y} | filled | story


def _label(area: Area) -> Spec:
    x, y = np.mean(area.corners, axis=0).tolist()
    return {"x": x, "y": y, "text": "<br>".join(map(style.escape, area.label)), "showarrow": False}


def _size(area: Area) -> float:
    """By the shoelace formula."""
    x, y = np.transpose(area.corners)
    return abs(float(x @ np.roll(y, 1) - y @ np.roll(x, 1))) / 2
