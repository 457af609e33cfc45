"""Heatmaps of a mechanism: own bid against the highest rival bid."""

from collections.abc import Sequence

import numpy as np
import plotly.graph_objects as go

from robauction.analysis.explain.fears import INSURED, feared_priors
from robauction.charts import style
from robauction.charts.priors import threshold_groups, threshold_symbol
from robauction.charts.style import Spec
from robauction.mechanisms.base import Terms
from robauction.mechanisms.verification import TOLERANCE
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution
from robauction.words.formatting import quoted, unit_affixes

# Numbers are written in the cells only while they fit on a phone.
MOST_LABELLED_VALUES = 8
MOST_RESERVE_LINES = 4
EMPTY, FULL = style.faded(style.MUTED, 0.1), style.faded(style.ACCENT, 0.82)
RISING = [[0, EMPTY], [0.001, style.faded(style.ACCENT, 0.14)], [1, FULL]]
SIGNED = [[0, style.faded(style.BAD, 0.8)], [0.5, EMPTY], [1, FULL]]


def reading_note(scenario: Scenario) -> str:
    """What a heatmap's lines and cells mean."""
    groups = threshold_groups(scenario)
    note = "Bids above a dashed line meet the reserve that would be best if the prior of that colour were true"
    note += "; grey stands for several priors." if any(len(group) > 1 for group in groups.values()) else "."
    if len(groups) > MOST_RESERVE_LINES:
        note += " Only the lowest and the highest are drawn."
    return f"{note} {averaging_note(scenario)}".strip()


def averaging_note(scenario: Scenario) -> str:
    """How a heatmap deals with the rivals it does not show."""
    if scenario.buyers <= 2:
        return ""
    prior = quoted(scenario.names[0]) if len(scenario.priors) == 1 else "the average of the priors"
    return f"Each cell averages over the lower rival bids, drawn from {prior}."


def shows_prices(solution: Solution) -> bool:
    """A price on winning reads better than an expected payment, but is the whole story only if no loser pays."""
    return solution.verification.only_winner_pays and solution.verification.nobody_is_paid


def payment_title(solution: Solution) -> str:
    return "Price on winning" if shows_prices(solution) else "Expected payment, win or lose"


def allocation_chart(solution: Solution, height: int = 300) -> go.Figure:
    return allocation_heatmap(solution.scenario, _cells(solution).allocation, height)


def allocation_heatmap(
    scenario: Scenario, allocation: Floats, height: int = 300, shapes: Sequence[Spec] = ()
) -> go.Figure:
    """Any table of chances by own bid and highest rival bid. Cell (i, j) is centred on x = j, y = i."""
    cells = {
        "z": allocation,
        "zmin": 0,
        "zmax": 1,
        "colorscale": RISING,
        "colorbar": {"tickformat": ".0%"},
        "hovertemplate": style.hover(f"{_situation(scenario)}<br>wins with chance %{{z:.1~%}}."),
    }
    if len(allocation) <= MOST_LABELLED_VALUES:
        cells["text"] = [[f"{share:.0%}" if share > TOLERANCE else "" for share in row] for row in allocation]
    return _bid_heatmap(scenario, cells, height, shapes)


def payment_chart(solution: Solution, height: int = 300) -> go.Figure:
    scenario, (allocation, amounts) = solution.scenario, _cells(solution)
    verb = "pays, on average,"
    if shows_prices(solution):
        verb = "pays, on winning,"
        amounts = np.divide(amounts, allocation, out=np.zeros_like(amounts), where=allocation > TOLERANCE)
    amounts = np.where(np.abs(amounts) > TOLERANCE * scenario.scale, amounts, 0.0)
    largest, signed = float(np.abs(amounts).max()) or scenario.scale, bool((amounts < 0).any())
    amount = style.hover_money("z", scenario.unit, largest)
    prefix = style.escape(unit_affixes(scenario.unit)[0])
    cells = {
        "z": amounts,
        "zmin": -largest if signed else 0,
        "zmax": largest,
        "colorscale": SIGNED if signed else RISING,
        "colorbar": {"tickprefix": "" if signed else prefix},
        "hovertemplate": style.hover(f"{_situation(scenario)}<br>{verb} {amount}."),
    }
    if len(amounts) <= MOST_LABELLED_VALUES:
        cells["text"] = [
            ["−" * int(paid < 0) + prefix + _short(abs(paid)) if paid else "" for paid in row] for row in amounts
        ]
    return _bid_heatmap(scenario, cells, height)


def fears_chart(solution: Solution, height: int = 320) -> go.Figure:
    """For each true value and bid, the prior that an ambiguity-averse buyer plans for."""
    scenario, feared = solution.scenario, feared_priors(solution)
    values = style.value_categories(scenario)
    traces: list[Spec] = []
    for prior in np.unique(feared).tolist():
        insured = prior == INSURED
        colour = style.faded(style.MUTED, 0.25) if insured else style.prior_colour(prior)
        name = "None: all pay alike" if insured else style.label(scenario.names[prior])
        outlook = "expects the same under every prior" if insured else f"fears <b>{name}</b>"
        layer = {
            "type": "heatmap",
            "x": values,
            "y": values,
            "z": np.where(feared == prior, 1, np.nan).astype(np.float32),
        }
        traces.append(
            layer
            | _gaps(scenario)
            | {
                "colorscale": [[0, colour], [1, colour]],
                "showscale": False,
                "showlegend": len(scenario.priors) <= style.MOST_IN_LEGEND,
                "name": name,
                "hoverongaps": False,
                "hovertemplate": style.hover(f"A buyer with value %{{y}} who bids %{{x}}<br>{outlook}."),
            }
        )
    return style.figure(traces, style.category_axis("Bid", values), style.category_axis("True value", values), height)


def _cells(solution: Solution) -> Terms:
    return solution.mechanism.against_top_rival(solution.scenario.probabilities.mean(axis=0))


def _situation(scenario: Scenario) -> str:
    against = {1: "", 2: " against %{x}"}.get(scenario.buyers, " against a best rival bid of %{x}")
    return f"A bid of %{{y}}{against}"


def _short(amount: float) -> str:
    """Three significant digits: 2.5, 130, 45.2k, 3.1M."""
    rounded = float(f"{amount:.3g}")
    for size, letter in ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k")):
        if abs(rounded) >= size:
            return f"{rounded / size:g}{letter}"
    return f"{rounded:.2g}" if abs(rounded) < 1 else f"{rounded:g}"


def _gaps(scenario: Scenario) -> Spec:
    gap = 2 if len(scenario.values) <= 12 else 1 if len(scenario.values) <= 30 else 0
    return {"xgap": gap, "ygap": gap}


def _bid_heatmap(scenario: Scenario, cells: Spec, height: int, shapes: Sequence[Spec] = ()) -> go.Figure:
    own = style.value_categories(scenario)
    rival = own if scenario.buyers > 1 else ["none"]
    trace: Spec = {"type": "heatmap", "x": rival, "y": own, "showscale": "text" not in cells} | _gaps(scenario) | cells
    trace["colorbar"] |= {"thickness": 8, "outlinewidth": 0, "xpad": 4}
    if "text" in cells:
        trace |= {"texttemplate": "%{text}", "textfont": {"size": 12 if len(own) <= 6 else 10}}

    lines, annotations = [], []
    groups = threshold_groups(scenario)
    for threshold in groups if len(groups) <= MOST_RESERVE_LINES else (min(groups), max(groups)):
        colour = style.prior_colour(groups[threshold][0]) if len(groups[threshold]) == 1 else style.MUTED
        lines.append(style.guide("y", threshold - 0.5, colour, "dash", 2))
        if symbol := threshold_symbol(scenario, threshold):
            place = {"x": 1, "xref": "paper", "xanchor": "right", "y": threshold - 0.5, "showarrow": False}
            side = "top" if threshold == len(own) or (threshold == min(groups) and threshold > 0) else "bottom"
            annotations.append(place | {"yanchor": side, "text": symbol, "font": {"color": colour, "size": 13}})
    return style.figure(
        [trace],
        style.category_axis("Highest rival bid" if scenario.buyers > 2 else "Rival's bid", rival),
        style.category_axis("Own bid", own, range=[-0.5, len(own) - 0.5]),
        height,
        shapes=[*lines, *shapes],
        annotations=annotations,
    )
