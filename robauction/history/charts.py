"""The histogram of a bid history, with the priors made from it."""

import plotly.graph_objects as go

from robauction.charts import style
from robauction.charts.style import Spec
from robauction.history.priors import History
from robauction.problem.arrays import Floats

# Past this many segments, bars side by side are too thin to read.
MOST_SIDE_BY_SIDE = 4


def bars_are_priors(history: History) -> bool:
    """If not, the chart has one set of grey bars for all the rows, and a line for each prior."""
    same = len(history.counts) == len(history.scenario.priors) and not history.bids.selection.closing_prices
    return same and len(history.counts) <= MOST_SIDE_BY_SIDE


def history_chart(history: History, height: int = 280) -> go.Figure:
    scenario, selection, noun = history.scenario, history.bids.selection, history.bids.noun
    values = style.value_categories(scenario)

    def bars(counts: Floats, name: str, colour: str) -> Spec:
        return {
            "type": "bar",
            "x": values,
            "y": counts / counts.sum(),
            "customdata": counts,
            "name": name,
            "marker": {"color": colour},
            "hovertemplate": style.hover(f"<b>{name}</b> has %{{customdata:,}} (%{{y:.1%}})<br>that count as %{{x}}."),
        }

    if bars_are_priors(history):
        traces = [
            bars(counts, style.label(name), style.prior_colour(k))
            for k, (name, counts) in enumerate(zip(scenario.names, history.counts, strict=True))
        ]
    else:
        sentence = "a buyer's value is %{x} with chance %{y:.1%}."
        traces = [bars(history.counts.sum(axis=0), "The file", style.faded(style.MUTED, 0.35))]
        traces += [style.prior_line(scenario, k, values, row, sentence) for k, row in enumerate(scenario.probabilities)]
    divided = f" ÷ {style.label(selection.relative_to)}" if selection.relative_to else ""
    x = style.category_axis(f"{noun.capitalize()}{divided}, rounded down", values)
    return style.figure(traces, x, style.chance_axis("Share"), height, bargap=0.15, showlegend=True)
