"""Charts of a comparison: each auction's revenue under each prior, and where the gain comes from."""

import numpy as np
import plotly.graph_objects as go

from robauction.analysis.compare.comparison import Comparison
from robauction.analysis.compare.standings import Entry
from robauction.analysis.compare.words import written
from robauction.charts import style
from robauction.charts.style import Spec
from robauction.problem.scenario import Scenario

# Past this many priors, only the safest and the riskiest of their own auctions are drawn.
MOST_MYERSON_ROWS = 3


def charted_entries(comparison: Comparison) -> list[Entry]:
    """The auctions worth a row, the best guarantee first. The robust auction leads its equals."""
    tailored = sorted((each for each in comparison.entries if each.kind == "myerson"), key=lambda each: each.worst_case)
    hidden = tailored[1:-1] if len(tailored) > MOST_MYERSON_ROWS else []
    lead = 1e-6 * abs(comparison["robust"].worst_case) + 1e-12 * comparison.scenario.scale
    shown = (each for each in comparison.entries if each not in hidden)
    return sorted(shown, key=lambda each: -each.worst_case - lead * (each.kind == "robust"))


def comparison_note(comparison: Comparison) -> str:
    """How to read `comparison_chart`."""
    note = "Each dot is a prior. The leftmost is the guarantee, written in bold, so further right is safer."
    if len(charted_entries(comparison)) < len(comparison.entries):
        note += " Of Myerson's auctions, only the safest and the riskiest are drawn."
    return note


def comparison_chart(comparison: Comparison) -> go.Figure:
    """A row an auction and a dot a prior. The leftmost dot is the guarantee, and is written out."""
    scenario, entries = comparison.scenario, charted_entries(comparison)
    revenue = np.array([entry.revenue for entry in entries])
    names = [style.label(entry.label, 42) for entry in entries]
    rows = np.cumsum([42 + 17 * name.count("<br>") for name in names]).tolist()  # about pixels from the top
    colours = [style.ACCENT if entry.kind == "robust" else style.MUTED for entry in entries]
    spans = [
        {"type": "line", "x0": low, "x1": high, "y0": row, "y1": row, "layer": "below"}
        | {"line": {"color": style.faded(colour, 0.45), "width": 5}}
        for row, colour, low, high in zip(rows, colours, revenue.min(axis=1), revenue.max(axis=1), strict=True)
    ]
    rails = [style.guide("y", row, style.faded(style.MUTED, 0.35), "solid", 1) | {"layer": "below"} for row in rows]
    guarantee = comparison["robust"].worst_case
    sentence = f"%{{customdata}}<br>earns {style.hover_money('x', scenario.unit, guarantee or scenario.scale)}."
    dots = []
    for k, earned in enumerate(revenue.T):
        # Earlier priors get larger dots, so that equal revenues show as rings instead of hiding each other.
        size = 7 if len(scenario.priors) > style.MOST_IN_LEGEND else 14 - 6 * k / max(len(scenario.priors) - 1, 1)
        look = {"mode": "markers", "marker": {"size": size, "color": style.prior_colour(k)}, "customdata": names}
        dots.append(style.prior_line(scenario, k, earned, rows, sentence, **look))
    # Names stand above their rows, not beside them, which leaves a phone room for the dots.
    named = [
        {"text": f"<b>{style.escape(written(comparison, entry.worst_case))}</b>  {name}", "showarrow": False}
        | {"x": 0, "xref": "paper", "xanchor": "left", "y": row, "yanchor": "bottom", "yshift": 5, "align": "left"}
        | {"font": {"size": 13} | ({"color": style.ACCENT, "weight": 600} if entry.kind == "robust" else {})}
        for row, name, entry in zip(rows, names, entries, strict=True)
    ]
    width = float(np.ptp(revenue)) or 0.1 * scenario.scale
    reach = [revenue.min() - 0.06 * width, revenue.max() + 0.06 * width]
    return style.figure(
        dots,
        style.money_axis("Expected revenue", scenario.unit, nticks=6, range=reach, showgrid=False),
        style.axis("", visible=False, range=[rows[-1] + 14, 10]),
        70 + rows[-1] + _legend_height(scenario),
        shapes=[*rails, *spans, style.guide("x", guarantee, style.ACCENT, "dash") | {"layer": "below"}],
        annotations=named,
    )


def _legend_height(scenario: Scenario) -> int:
    """The legend takes its room from the rows, so they are given as much again as it needs on a phone."""
    return 0 if len(scenario.priors) > style.MOST_IN_LEGEND else 9 * len(scenario.priors)


def gains_chart(comparison: Comparison) -> go.Figure:
    """The gain over the baseline as steps, each starting where the last one ended."""
    gains, unit = comparison.gains, comparison.scenario.unit
    amounts = [gain.amount for gain in gains]
    ends = np.cumsum([0.0, *amounts])
    texts = [style.escape("+" * (amount > 0) + written(comparison, amount)) if amount else "nil" for amount in amounts]
    bars: Spec = {
        "type": "bar",
        "orientation": "h",
        "base": ends[:-1].tolist(),
        "x": amounts,
        "y": [style.label(gain.label, 16) for gain in gains],
        "width": 0.6,
        "marker": {"color": [style.ACCENT if gain.source == "robustness" else style.MUTED for gain in gains]},
        "text": texts,
        "textposition": "outside",
        "cliponaxis": False,
        "hovertemplate": style.hover("%{y} changes the guarantee by %{text}."),
    }
    width = float(np.ptp(ends)) or 0.01 * comparison.scenario.scale
    reach = [ends.min() - 0.5 * width * (min(amounts) < 0), ends.max() + 0.5 * width]
    return style.figure(
        [bars],
        style.money_axis("Gain in guaranteed revenue", unit, range=reach, nticks=5),
        style.axis("", autorange="reversed", showgrid=False),
        70 + 40 * len(gains),
    )
