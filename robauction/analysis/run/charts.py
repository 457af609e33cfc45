"""Charts of auctions as they are run: one set of bids, a simulation, and a buyer's choice of bid."""

import numpy as np
import plotly.graph_objects as go

from robauction.analysis.amounts import amount_paid
from robauction.analysis.run.cheating import Temptation
from robauction.analysis.run.outcome import Outcome
from robauction.analysis.run.running import NOBODY
from robauction.analysis.run.simulation import STANDARD_ERRORS, Simulation
from robauction.charts import style
from robauction.charts.style import Spec
from robauction.problem.arrays import Floats
from robauction.words.formatting import percent, price

MOST_BARS = 30
RUNNING_POINTS = 300


def bids_chart(outcome: Outcome, height: int = 230) -> go.Figure:
    """A bar a buyer: solid up to the bid that counts, and pale for what was rounded away."""
    scenario, unit = outcome.scenario, outcome.scenario.unit
    buyers, typed = np.arange(1, scenario.buyers + 1), np.nan_to_num(outcome.bids)
    counted = np.where(outcome.counted == NOBODY, 0, scenario.grid[outcome.counted])
    colours = [style.ACCENT if buyer == outcome.winner + 1 else style.MUTED for buyer in buyers]
    stories = [
        style.escape(f"Buyer {buyer} bid {price(bid, unit)} and had a {percent(chance)} chance.")
        for buyer, bid, chance in zip(buyers, typed, outcome.chances, strict=True)
    ]
    shared = {"type": "bar", "x": buyers, "width": 0.6, "customdata": stories}
    shared["hovertemplate"] = style.hover("%{customdata}")
    top = 1.05 * scenario.scale  # a bid far above every value would flatten the rest
    pale = {"name": "Bid", "y": typed, "marker": {"color": [style.faded(colour, 0.3) for colour in colours]}}
    solid = {"name": "Counts as", "y": counted, "marker": {"color": colours}}
    marks: Spec = {}
    paid = float(outcome.payments[outcome.winner])
    if outcome.winner != NOBODY and 0 <= paid <= top:
        words = {"text": style.escape(f"Price {amount_paid(paid, unit)}"), "font": {"color": style.ACCENT}}
        where = {"x": 1, "xref": "paper", "xanchor": "left", "y": paid, "showarrow": False}
        marks = {"shapes": [style.guide("y", paid, style.ACCENT, "dash")], "annotations": [words | where]}
        marks["margin"] = {"l": 8, "r": 16 + 7 * len(f"Price {amount_paid(paid, unit)}"), "t": 12, "b": 8, "pad": 3}
    ticks = {"tickvals": buyers} if len(buyers) <= 12 else {}
    return style.figure(
        [shared | pale, shared | solid],
        style.axis("Buyer", showgrid=False, range=[0.3, len(buyers) + 0.7], **ticks),
        style.money_axis("Bid", unit, range=[0, top]),
        height,
        barmode="overlay",
        showlegend=False,
        **marks,
    )


def spread_chart(revenues: Floats, unit: str, scale: float, height: int = 320) -> go.Figure:
    """How often an auction earned each amount, in bins if there are many amounts. The dashed line is the mean."""
    amounts, times = np.unique((revenues / scale).round(9) * scale, return_counts=True)
    sentence = f"%{{y:.1%}} of the auctions earned {style.hover_money('x', unit, scale)}."
    width = max(float(np.diff(amounts).min(initial=scale / 10)) * 0.8, float(np.ptp(amounts)) / 80)
    if len(amounts) > MOST_BARS:
        times, edges = np.histogram(revenues, MOST_BARS)
        amounts, width = (edges[1:] + edges[:-1]) / 2, 0.92 * (edges[1] - edges[0])
        sentence = sentence.replace("earned", "earned about")
    bars = {"type": "bar", "x": amounts, "y": times / len(revenues), "width": width}
    look = {"marker": {"color": style.faded(style.ACCENT, 0.75)}, "hovertemplate": style.hover(sentence)}
    mean = float(revenues.mean())
    limits = {"range": [mean - scale / 2, mean + scale / 2]} if len(amounts) == 1 else {}
    return style.figure(
        [bars | look],
        style.money_axis("Revenue of one auction", unit, showgrid=False, **limits),
        style.chance_axis("Share of auctions"),
        height,
        shapes=[style.guide("x", mean, dash="dash")],
        annotations=[{"x": mean, "y": 1, "yref": "paper", "yanchor": "bottom", "text": "Average", "showarrow": False}],
        margin={"l": 8, "r": 12, "t": 26, "b": 8, "pad": 3},
    )


def running_mean_chart(simulation: Simulation, height: int = 320) -> go.Figure:
    """The average so far, inside the band where it should lie 19 times in 20."""
    scenario, exact, total = simulation.scenario, simulation.exact, len(simulation.revenues)
    runs = np.unique(np.geomspace(min(10, total), total, RUNNING_POINTS).round().astype(int))
    margin = STANDARD_ERRORS * simulation.spread / np.sqrt(runs)
    amount = style.hover_money("y", scenario.unit, exact or scenario.scale)
    line = {"type": "scatter", "mode": "lines" if len(runs) > 1 else "markers", "x": runs}
    band = line | {"name": "Sampling error", "x": np.append(runs, runs[::-1]), "hoverinfo": "skip", "fill": "toself"}
    band |= {"y": exact + np.append(margin, -margin[::-1]), "fillcolor": style.faded(style.MUTED, 0.18)}
    target = line | {"name": "Exact", "y": np.full(len(runs), exact), "line": {"color": style.MUTED, "dash": "dash"}}
    so_far = line | {"name": "Average so far", "y": simulation.running_mean[runs - 1], "line": {"color": style.ACCENT}}
    traces = [
        band | {"line": {"width": 0}},
        target | {"hovertemplate": style.hover(f"The exact expected revenue is {amount}.")},
        so_far | {"hovertemplate": style.hover(f"After %{{x:,}} auctions the average was {amount}.")},
    ]
    flat = simulation.spread <= 1e-9 * scenario.scale
    limits = {"range": [exact - scenario.scale / 10, exact + scenario.scale / 10]} if flat else {}
    across = style.axis("Auctions run", type="log", dtick=1, tickformat=",d", showgrid=False)
    return style.figure(traces, across, style.money_axis("Average revenue", scenario.unit, **limits), height)


def cheating_chart(temptation: Temptation, height: int = 380) -> go.Figure:
    scenario, unit = temptation.scenario, temptation.scenario.unit
    payoffs, value = temptation.payoffs, scenario.values[temptation.own]
    sentence = (
        f"bidding {style.hover_money('x', unit)} gains {style.hover_money('y', unit, scenario.scale)} on average."
    )
    lines = [style.prior_line(scenario, k, scenario.grid, row, sentence) for k, row in enumerate(payoffs)]
    if scenario.model == "averse":
        worst = {"type": "scatter", "mode": "lines", "name": "Worst case", "x": scenario.grid, "y": payoffs.min(axis=0)}
        look = {"line": {"color": style.faded(style.ACCENT, 0.4), "width": 10}}
        lines.insert(0, worst | look | {"hovertemplate": style.hover(f"At worst,<br>{sentence}")})
    side = "left" if temptation.own < len(scenario.values) / 2 else "right"
    honest = {"x": value, "y": 0, "yref": "paper", "yanchor": "bottom", "xanchor": side, "showarrow": False}
    pad = 0.08 * max(float(np.ptp(payoffs)), 0.01 * scenario.scale)
    limits = [min(payoffs.min(), 0) - 2 * pad, payoffs.max() + pad]
    return style.figure(
        lines,
        style.value_axis("Bid", scenario),
        style.money_axis("Buyer's expected gain", unit, range=limits),
        height,
        shapes=[style.guide("y", 0, dash="solid", width=1), style.guide("x", value, style.ACCENT, "dash", 2)],
        annotations=[honest | {"text": "Honest bid", "font": {"color": style.ACCENT}}],
    )
