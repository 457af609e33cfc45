"""Heatmaps of a mechanism: own bid against the highest rival bid."""

from collections.abc import Callable, Sequence

import numpy as np
import plotly.graph_objects as go

from robauction.analysis.explain.fears import INSURED, feared_priors
from robauction.charts import style
from robauction.charts.priors import threshold_groups, threshold_label
from robauction.charts.style import Spec
from robauction.mechanisms.base import Terms
from robauction.mechanisms.verification import TOLERANCE
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution
from robauction.words.formatting import capital, count, quoted, unit_affixes
from robauction.words.vocabulary import vocabulary

# So many numbers fit across a phone. A wider heatmap has one in every second or third cell.
MOST_LABELS = 9
MOST_LABEL_ROWS = 16
MOST_RESERVE_LINES = 4
EMPTY, FULL = style.faded(style.MUTED, 0.1), style.faded(style.ACCENT, 0.82)
RISING = [[0, EMPTY], [0.001, style.faded(style.ACCENT, 0.14)], [1, FULL]]
SIGNED = [[0, style.faded(style.BAD, 0.8)], [0.5, EMPTY], [1, FULL]]


def reading_note(scenario: Scenario) -> str:
    """What a heatmap's lines and cells mean."""
    groups, words = threshold_groups(scenario), vocabulary(scenario)
    note = f"A dashed line is the {words.reserve} that would be best if "
    note += "the prior were certain" if len(scenario.priors) == 1 else "the prior of that colour were known to be true"
    several = len(groups) > 2 and any(len(group) > 1 for group in groups.values())
    note += "; grey stands for several priors." if several else "."
    if len(groups) > MOST_RESERVE_LINES:
        note += " Only the lowest and the highest are drawn."
    return f"{note} {averaging_note(scenario)}".strip()


def averaging_note(scenario: Scenario) -> str:
    """How a heatmap deals with the rivals it does not show."""
    shown, notes = _turnout_shown(scenario), []
    if scenario.turnouts is not None and shown > scenario.quantity:
        notes.append(f"Drawn for {count(shown, vocabulary(scenario).bidder)}, the likeliest number with a contest.")
    if shown > 2:
        prior = quoted(scenario.names[0]) if len(scenario.priors) == 1 else "the average of the priors"
        notes.append(f"Each cell averages over the other rival bids, drawn from {prior}.")
    return " ".join(notes)


def shows_prices(solution: Solution) -> bool:
    """A price on winning reads better than an expected payment, but is the whole story only if no loser pays."""
    return solution.verification.only_winner_pays and solution.verification.nobody_is_paid


def payment_title(solution: Solution) -> str:
    return "Price on winning" if shows_prices(solution) else "Expected payment, win or lose"


def allocation_chart(solution: Solution, height: int = 300) -> go.Figure:
    """Each bid's chance of winning, against each rival bid that it has to beat."""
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
        "hovertemplate": style.hover(f"{_situation(scenario)}<br>wins with chance %{{z:.1~%}}."),
    }
    cells["text"] = _labels(allocation, lambda share: f"{share:.0%}" if share > 0.005 else "<1%")
    return _bid_heatmap(scenario, cells, height, shapes)


def payment_chart(solution: Solution, height: int = 300) -> go.Figure:
    """Each bid's price on winning or, if losers pay too, its expected payment."""
    scenario, (allocation, amounts) = solution.scenario, _cells(solution)
    verb = f"{vocabulary(scenario).pays}, {'on winning' if shows_prices(solution) else 'on average'},"
    if shows_prices(solution):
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
        "hovertemplate": style.hover(f"{_situation(scenario)}<br>{verb} {amount}."),
    }
    cells["text"] = _labels(amounts / largest, lambda part: "−" * int(part < 0) + prefix + _short(abs(part) * largest))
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


def _turnout_shown(scenario: Scenario) -> int:
    """The likeliest number of bidders that leaves someone without a unit."""
    if scenario.turnouts is None or scenario.buyers <= scenario.quantity:
        return scenario.buyers
    return scenario.quantity + 1 + int(scenario.turnouts.mean(axis=0)[scenario.quantity + 1 :].argmax())


def _may_go_unopposed(scenario: Scenario) -> bool:
    few = scenario.turnouts is not None and bool(scenario.turnouts[:, 1 : scenario.quantity + 1].any())
    return few and scenario.buyers > scenario.quantity


def _cells(solution: Solution) -> Terms:
    """Where so few may come that all can win, a column for that lies beyond the weakest rival bid."""
    scenario, prior = solution.scenario, solution.scenario.probabilities.mean(axis=0)
    counts = [*[1] * _may_go_unopposed(scenario), _turnout_shown(scenario)][:: scenario.sign]
    parts = [solution.mechanism.among(come).against_top_rival(prior) for come in counts]
    return Terms(*map(np.hstack, zip(*parts, strict=True)))


def _rival_title(scenario: Scenario) -> str:
    if scenario.quantity > 1:
        return "Rival bid to beat"
    return "Rival's bid" if _turnout_shown(scenario) <= 2 else f"{capital(vocabulary(scenario).best)} rival bid"


def _situation(scenario: Scenario) -> str:
    if scenario.buyers <= scenario.quantity:
        return "A bid of %{y}"
    return "A bid of %{y} against %{x}" if scenario.buyers == 2 else "A bid of %{y}, with %{x} to beat,"


def _labels(shares: Floats, write: Callable[[float], str]) -> list[list[str]]:
    """Text for as many of the cells that are not zero as there is room for."""
    rows, columns = shares.shape
    down, across = -(-rows // MOST_LABEL_ROWS), -(-columns // MOST_LABELS)
    text = [[""] * columns for _ in range(rows)]
    for row in range((down - 1) // 2, rows, down):
        for column in range(across // 2, columns - (across - 1) // 2, across):
            if abs(shares[row, column]) > TOLERANCE:
                text[row][column] = write(float(shares[row, column]))
    return text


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
    rival = own if scenario.buyers > scenario.quantity else ["none"]
    if cells["z"].shape[1] > len(rival):
        rival = ["none", *own] if scenario.side == "sell" else [*own, "none"]
    sparse = len(rival) > MOST_LABELS
    trace: Spec = {"type": "heatmap", "x": rival, "y": own, "showscale": False} | _gaps(scenario) | cells
    text = trace.pop("text") if sparse else []
    if not sparse:
        trace |= {"texttemplate": "%{text}", "textfont": {"size": 12 if len(rival) <= 6 else 10}}
    # A heatmap's own text is meant for one cell. These numbers may spill into the blank cells beside them.
    spots = [
        (x, y, label) for y, row in zip(own, text, strict=False) for x, label in zip(rival, row, strict=True) if label
    ]
    numbers = dict(zip(("x", "y", "text"), map(list, zip(*spots, strict=True)), strict=False))
    overlay = {"type": "scatter", "mode": "text", "textfont": {"size": 10}, "hoverinfo": "skip", "showlegend": False}
    lines, annotations = _reserve_lines(scenario)
    return style.figure(
        [trace, *[overlay | numbers] * bool(spots)],
        style.category_axis(_rival_title(scenario), rival, range=[-0.5, len(rival) - 0.5]),
        style.category_axis("Own bid", own, range=[-0.5, len(own) - 0.5]),
        height,
        shapes=[*lines, *shapes],
        annotations=annotations,
    )


def _reserve_lines(scenario: Scenario) -> tuple[list[Spec], list[Spec]]:
    lines, annotations = [], []
    groups = threshold_groups(scenario)
    for threshold in groups if len(groups) <= MOST_RESERVE_LINES else (min(groups), max(groups)):
        colour = style.prior_colour(groups[threshold][0]) if len(groups[threshold]) == 1 else style.MUTED
        at = threshold - 0.5 * scenario.sign
        lines.append(style.guide("y", at, colour, "dash", 2))
        if label := threshold_label(scenario, threshold):
            # Beside the bids that lose to strong rivals, where the cells are empty.
            corner = {"x": 1, "xanchor": "right"} if scenario.side == "sell" else {"x": 0, "xanchor": "left"}
            under = at > 0 if scenario.side == "sell" else at > len(scenario.values) - 1
            place = corner | {"xref": "paper", "y": at, "yanchor": "top" if under else "bottom", "showarrow": False}
            font = {"color": colour, "size": 11}
            annotations.append(place | {"text": label, "font": font})
    return lines, annotations
