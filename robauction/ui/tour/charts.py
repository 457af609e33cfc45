"""The charts that only the tour shows."""

from collections.abc import Mapping
from typing import Any

import plotly.graph_objects as go

from robauction.analysis.amounts import GuaranteeWriter
from robauction.analysis.explain.ordinary import MarketRevenues
from robauction.analysis.run.cheating import Temptation
from robauction.charts import style
from robauction.charts.style import Spec
from robauction.words.formatting import Rounded, capital, price
from robauction.words.vocabulary import vocabulary

HEIGHT = 440  # what a projector of 720 lines leaves for a chart


def guarantees_chart(guarantees: Mapping[str, float], written: GuaranteeWriter) -> go.Figure:
    """One column for each auction. The last is the chosen one."""
    colours = [style.faded(style.MUTED, 0.55)] * (len(guarantees) - 1) + [style.ACCENT]
    figures = list(guarantees.values())
    columns = _columns(figures, [written.figure(figure) for figure in figures], colours, size=22)
    return _column_figure([columns | {"width": 0.6}], list(guarantees), figures, showlegend=False)


def markets_chart(markets: Mapping[str, MarketRevenues], ordinary_name: str, written: Rounded) -> go.Figure:
    """Both auctions in each market."""
    designed, ordinary = (list(amounts) for amounts in zip(*markets.values(), strict=True))
    traces = [
        _columns(ordinary, list(map(written, ordinary)), style.faded(style.MUTED, 0.55)) | {"name": ordinary_name},
        _columns(designed, list(map(written, designed)), style.ACCENT) | {"name": "This auction"},
    ]
    return _column_figure(traces, list(markets), [*designed, *ordinary], barmode="group")


def honesty_chart(found: Temptation, is_worst_case: bool) -> go.Figure:
    """One bidder's average gain from each bid, with the honest bid marked."""
    scenario, value = found.scenario, found.scenario.values[found.own]
    gains = found.judged if is_worst_case else found.payoffs
    unit, words = scenario.unit, vocabulary(scenario)
    sentence = f"a bid of {style.hover_money('x', unit)} gains {style.hover_money('y', unit, scenario.scale)}."
    lines = [style.prior_line(scenario, prior, scenario.grid, row, sentence) for prior, row in enumerate(gains)]
    if is_worst_case:
        look = {"name": "Under the worst prior for each bid", "line": {"color": style.ACCENT, "width": 3}}
        lines = [lines[0] | look | {"hovertemplate": style.hover(f"At worst, {sentence}")}]
    label = {"x": value, "y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False}
    return style.figure(
        lines,
        style.value_axis("Bid", scenario),
        style.money_axis(
            f"{capital(words.bidder)}'s average gain", unit, range=style.padded(gains.flat, scenario.scale / 100)
        ),
        HEIGHT,
        shapes=[style.guide("x", value, style.ACCENT, "dash", 2)],
        annotations=[label | {"text": f"<b>Honest bid: {style.escape(price(value, unit))}</b>"}],
        legend={"orientation": "h", "x": 0, "y": 1.09, "yanchor": "bottom"},
    )


def _columns(heights: list[float], labels: list[str], colour: str | list[str], size: int = 16) -> Spec:
    return {
        "type": "bar",
        "x": list(range(len(heights))),
        "y": heights,
        "marker": {"color": colour},
        "text": [f"<b>{style.escape(label)}</b>" for label in labels],
        "textposition": "outside",
        "textfont": {"size": size},
        "cliponaxis": False,
        "hoverinfo": "skip",
    }


def _column_figure(traces: list[Spec], names: list[str], heights: list[float], **layout: Any) -> go.Figure:
    """Each column carries its own figure, so there is no vertical axis."""
    ticks = {"tickvals": list(range(len(names))), "ticktext": [style.label(name, 14) for name in names], "tickangle": 0}
    reach = [1.15 * min(*heights, 0), 1.15 * max(*heights, 0) or 1]
    return style.figure(traces, style.axis("", **ticks), style.axis("", visible=False, range=reach), HEIGHT, **layout)
