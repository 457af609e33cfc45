"""The charts: who wins under each prior, and what is left if the seller is wrong about the groups."""

import numpy as np
import plotly.graph_objects as go

from robauction.analysis.explain.groups import favouring
from robauction.analysis.explain.groups.words import treats_all_alike
from robauction.charts import style
from robauction.solvers.solution import Solution
from robauction.words.formatting import chance, shortened
from robauction.words.vocabulary import vocabulary

# No prior has these colours. Groups are also named wherever they are coloured.
GROUP_COLOURS = ("#8a6fb8", "#3fa3a0", "#b8865f")
MOST_PRIORS_DRAWN = 4


def wins_chart(chosen: Solution, reserve: Solution) -> go.Figure:
    """A bar for each prior and auction, divided by who wins. With many priors, those that earn least are drawn."""
    scenario, words = chosen.scenario, vocabulary(chosen.scenario)
    auctions = {f"One {words.reserve} for all": reserve, "This auction": chosen}
    if treats_all_alike(chosen):
        auctions = {"This auction": chosen}
    priors = np.sort(np.argsort(chosen.verification.revenue)[:MOST_PRIORS_DRAWN]).tolist()
    wins = np.stack([favouring.win_chances(each)[priors] for each in auctions.values()], axis=1)
    shares = wins.reshape(-1, len(scenario.groups))
    rows = [
        prior_place * (len(auctions) + 0.5) + place
        for prior_place in range(len(priors))
        for place in range(len(auctions))
    ]
    labels = [
        f"<b>{style.label(shortened(scenario.names[prior], 24))}</b><br>{name}" for prior in priors for name in auctions
    ]
    parts = [(group.name, GROUP_COLOURS[index], shares[:, index]) for index, group in enumerate(scenario.groups)]
    parts.append((f"No {words.sale}", style.MUTED, np.maximum(1 - shares.sum(axis=1), 0)))
    traces = [
        {
            "type": "bar",
            "orientation": "h",
            "x": amounts,
            "y": rows,
            "name": style.label(name),
            "marker": {"color": style.faded(colour, 0.55)},
            "text": [style.escape(chance(each)) if each >= 0.05 else "" for each in amounts.tolist()],
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "hovertemplate": style.hover(f"{style.label(name)}: %{{x:.1%}}"),
        }
        for name, colour, amounts in parts
    ]
    up = style.axis("", tickvals=rows, ticktext=labels, autorange="reversed", showgrid=False)
    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"}
    across = style.chance_axis("Share of auctions", range=[0, 1])
    return style.figure(traces, across, up, height=110 + 48 * len(rows), barmode="stack", legend=legend)


def mistakes_chart(chosen: Solution, reserve: Solution) -> go.Figure:
    unit, words, found = chosen.scenario.unit, vocabulary(chosen.scenario), favouring.mistakes(chosen, reserve)
    amount = style.hover_money("y", unit, float(np.abs(found.gains).max()))
    trace = {
        "type": "scatter",
        "mode": "lines",
        "x": found.shares,
        "y": found.gains,
        "showlegend": False,
        "line": {"color": style.ACCENT, "width": 2.6},
        "hovertemplate": style.hover(f"The gain over one {words.reserve} for all is {amount}."),
    }
    places = ["As you<br>believe", "The groups<br>are alike", "The wrong<br>way round"]
    across = style.axis("", range=[-0.12, 1.15], tickangle=0, tickvals=[0, 0.5, 1], ticktext=places)
    span = style.padded([0.0, *found.gains.tolist()], 1e-6 * chosen.scenario.scale)
    up = style.money_axis(f"Gain over one {words.reserve} for all", unit, range=span)
    return style.figure([trace], across, up, shapes=[style.guide("y", 0)])
