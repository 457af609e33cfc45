"""Charts of auctions as they are run: one set of bids, a simulation, and a buyer's choice of bid."""

import numpy as np
import plotly.graph_objects as go

from robauction.analysis.amounts import amount_paid
from robauction.analysis.run.cheating import Temptation
from robauction.analysis.run.outcome import AuctionStory
from robauction.analysis.run.sample import STANDARD_ERRORS, SimulatedAuctions
from robauction.charts import style
from robauction.charts.style import Spec
from robauction.problem.arrays import Floats, Indices
from robauction.words.formatting import capital, percent, price, shortened
from robauction.words.vocabulary import vocabulary

MOST_BARS = 30
MOST_NAMED_BARS = 6
RUNNING_POINTS = 300


def bids_chart(story: AuctionStory, height: int = 290) -> go.Figure:
    """A bar for each bid, with the price, and a simple rule's reserve and band, marked across the bars.

    The page plays the auction by showing the layers in turn: the bids, the rule, the draw, the winners and the price.
    """
    scenario, unit = story.scenario, story.scenario.unit
    seats, typed = np.arange(1, len(story.bids) + 1), np.nan_to_num(story.bids)
    # A bid far above every value would flatten the other bars, so it runs off the chart.
    top = 1.12 * min(max(float(typed.max()), scenario.values[-1]), 2 * scenario.values[-1]) or 1.0
    shapes, labels = _rule_marks(story, top)
    paid = story.payments[story.winners]
    has_one_price = len(paid) > 0 and np.ptp(paid) <= 1e-9 * top and 0 <= paid[0] <= top
    price_label = (float(paid[0]), f"Price {amount_paid(paid[0], unit)}") if has_one_price else None
    placed = _spaced([*labels, *filter(None, [price_label])], top / 13)
    ends, traces, annotations = [0.3, len(seats) + 0.7], _bars(story, seats, typed), []
    for level, text in placed:
        if price_label and text == price_label[1]:
            traces += _price_marks(ends, price_label[0], level, text)
        else:
            beside = {"x": 1, "xref": "paper", "xanchor": "left", "showarrow": False}
            annotations.append(beside | {"y": level, "text": style.escape(text)})
    amounts = ["No bid" if np.isnan(bid) else style.escape(price(bid, unit)) for bid in story.bids]
    names = [f"{style.label(name, 14)}<br><b>{amount}</b>" for name, amount in zip(story.names, amounts, strict=True)]
    is_named = len(seats) <= MOST_NAMED_BARS
    ticks = {"tickvals": seats, "ticktext": names, "tickangle": 0} if is_named else {}
    return style.figure(
        traces,
        style.axis("" if is_named else capital(story.words.bidder), showgrid=False, range=ends, **ticks),
        style.money_axis("Bid", unit, range=[0, top], showgrid=False),
        height,
        showlegend=False,
        barmode="overlay",
        shapes=shapes,
        annotations=annotations,
        margin={"l": 8, "r": 16 + 7 * max((len(text) for _, text in placed), default=0), "t": 12, "b": 8, "pad": 3},
    )


def _bars(story: AuctionStory, seats: Indices, typed: Floats) -> list[Spec]:
    """Three layers: every bid; the bids in the draw, which are invisible except while it is played; and the winners."""
    unit = story.scenario.unit
    about_each = [
        style.escape(f"{name} bid {price(bid, unit)}. The chance of winning was {percent(chance)}.")
        for name, bid, chance in zip(story.names, typed, story.chances, strict=True)
    ]
    bids = {"type": "bar", "name": "Bid", "x": seats, "y": typed, "width": 0.6}
    described = {"customdata": about_each, "hovertemplate": style.hover("%{customdata}")}

    def lit(name: str, chosen: np.ndarray, opacity: float) -> Spec:
        look = {"name": name, "marker": {"color": style.ACCENT, "opacity": opacity}, "hoverinfo": "skip"}
        # A layer without bars would not be drawn at all, and the next would take its place.
        return bids | look | ({"x": seats[chosen], "y": typed[chosen]} if chosen.any() else {"y": 0 * typed})

    return [
        bids | described | {"marker": {"color": style.faded(style.MUTED, 0.4)}},
        lit("In the draw", story.in_draw, 0),
        lit("Winner", story.won, 0.7),
    ]


def _price_marks(ends: list[float], paid: float, label_height: float, label: str) -> list[Spec]:
    plain = {"type": "scatter", "name": "Price", "hoverinfo": "skip", "cliponaxis": False}
    line = {"mode": "lines", "x": ends, "y": [paid, paid], "line": {"color": style.ACCENT, "dash": "dash", "width": 2}}
    text = {"mode": "text", "x": ends[1:], "y": [label_height], "text": [f"<b>{style.escape(label)}</b>"]}
    return [plain | line, plain | text | {"textposition": "middle right"}]


def _rule_marks(story: AuctionStory, top: float) -> tuple[list[Spec], list[tuple[float, str]]]:
    """The reserves and bands to draw across the bars, and a label for each with its height."""
    rule, unit, reserve = story.rule, story.scenario.unit, capital(story.words.reserve)
    shapes: list[Spec] = []
    labels: list[tuple[float, str]] = []
    if rule is None:
        return shapes, labels
    for group, amount in rule.group_reserves.items():
        own = np.flatnonzero(np.array(story.groups) == group) + 1
        for seat in own.tolist():
            shapes.append(style.guide("y", amount) | {"xref": "x", "x0": seat - 0.5, "x1": seat + 0.5})
        labels.append((min(amount, top), f"{shortened(group, 12)}: {story.words.reserve} {price(amount, unit)}"))
    if rule.reserve and not rule.group_reserves:
        shapes.append(style.guide("y", rule.reserve))
        labels.append((min(rule.reserve, top), f"{reserve} {price(rule.reserve, unit)}"))
    for low, high in rule.pools:
        across = {"type": "rect", "xref": "paper", "x0": 0, "x1": 1, "y0": low, "y1": min(high, top), "layer": "below"}
        shapes.append(across | {"fillcolor": style.faded(style.ACCENT, 0.13), "line": {"width": 0}})
        labels.append((low + 0.85 * (min(high, top) - low), "Band"))
    return shapes, labels


def _spaced(labels: list[tuple[float, str]], gap: float) -> list[tuple[float, str]]:
    """Move labels down where needed, so that they are at least `gap` apart."""
    placed: list[tuple[float, str]] = []
    for level, text in sorted(labels, reverse=True):
        placed.append((min(level, placed[-1][0] - gap) if placed else level, text))
    return placed


def spread_chart(simulation: SimulatedAuctions, height: int = 320) -> go.Figure:
    """How often an auction earned each amount, in bins if there are many amounts. The dashed line is the mean."""
    revenues, words = simulation.revenues, vocabulary(simulation.scenario)
    unit, scale = simulation.scenario.unit, simulation.scenario.scale
    amounts, times = np.unique((revenues / scale).round(9) * scale, return_counts=True)
    earned = f"{words.earned} about" if len(amounts) > MOST_BARS else words.earned
    sentence = f"%{{y:.1%}} of the auctions {earned} {style.hover_money('x', unit, scale)}."
    width = max(float(np.diff(amounts).min(initial=scale / 10)) * 0.8, float(np.ptp(amounts)) / 80)
    width = min(width, float(np.ptp(amounts)) / 10 or width)  # a few wide bars would look like ranges of amounts
    if len(amounts) > MOST_BARS:
        times, edges = np.histogram(revenues, MOST_BARS)
        amounts, width = (edges[1:] + edges[:-1]) / 2, 0.92 * (edges[1] - edges[0])
    bars = {"type": "bar", "x": amounts, "y": times / len(revenues), "width": width}
    look = {"marker": {"color": style.faded(style.ACCENT, 0.75)}, "hovertemplate": style.hover(sentence)}
    mean = float(revenues.mean())
    limits = {"range": [mean - scale / 2, mean + scale / 2]} if len(amounts) == 1 else {}
    return style.figure(
        [bars | look],
        style.money_axis(f"{capital(words.revenue)} of one auction", unit, showgrid=False, **limits),
        style.chance_axis("Share of auctions"),
        height,
        shapes=[style.guide("x", mean, dash="dash")],
        annotations=[{"x": mean, "y": 1, "yref": "paper", "yanchor": "bottom", "text": "Average", "showarrow": False}],
        margin={"l": 8, "r": 12, "t": 26, "b": 8, "pad": 3},
    )


def running_mean_chart(simulation: SimulatedAuctions, height: int = 320) -> go.Figure:
    """The average so far, and the range in which it should lie 19 times in 20."""
    scenario, exact, total = simulation.scenario, simulation.exact, len(simulation.revenues)
    revenue = vocabulary(scenario).revenue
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
        target | {"hovertemplate": style.hover(f"The exact average {revenue} is {amount}.")},
        so_far | {"hovertemplate": style.hover(f"After %{{x:,}} auctions the average was {amount}.")},
    ]
    flat = simulation.spread <= 1e-9 * scenario.scale
    limits = {"range": [exact - scenario.scale / 10, exact + scenario.scale / 10]} if flat else {}
    across = style.axis("Auctions run", type="log", dtick=1, tickformat=",d", showgrid=False)
    up = style.money_axis(f"Average {revenue} so far", scenario.unit, **limits)
    label = {"showarrow": False, "xref": "paper", "xanchor": "left"}
    labels = [label | {"x": 1, "y": exact, "text": "Exact"}]
    if not flat:
        labels.append(label | {"x": 0.02, "y": exact + float(margin[0]), "yanchor": "bottom", "text": "Sampling error"})
    margins = {"l": 8, "r": 48, "t": 26, "b": 8, "pad": 3}
    return style.figure(traces, across, up, height, showlegend=False, annotations=labels, margin=margins)


def cheating_chart(temptation: Temptation, height: int = 380) -> go.Figure:
    """What each bid gains under each prior. Heavy losses run off the chart, which would otherwise hide the peak."""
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
    peak = float(payoffs.max())
    floor = min(float(payoffs.min()), 0.0)
    floor = max(floor, -0.5 * peak) if peak > 1e-6 * scenario.scale else floor
    pad = 0.08 * ((peak - floor) if peak - floor > 1e-6 * scenario.scale else 0.01 * scenario.scale)
    limits = [floor - 2 * pad, peak + pad]
    dots = {"type": "scatter", "mode": "markers", "showlegend": False, "hoverinfo": "skip"}
    at_honest = temptation.judged[:, temptation.own]
    ring = {"symbol": "circle-open", "size": 14, "color": style.ACCENT, "line": {"width": 2}}
    lines.append(dots | {"x": [value] * len(at_honest), "y": at_honest, "marker": ring})
    return style.figure(
        lines,
        style.value_axis("Bid", scenario),
        style.money_axis(f"{capital(vocabulary(scenario).bidder)}'s expected gain", unit, range=limits),
        height,
        shapes=[style.guide("y", 0, dash="solid", width=1), style.guide("x", value, style.ACCENT, "dash", 2)],
        annotations=[honest | {"text": "Honest bid", "font": {"color": style.ACCENT}}],
    )
