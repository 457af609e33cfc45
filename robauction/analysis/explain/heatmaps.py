"""Heatmaps of a mechanism: own bid against the highest rival bid."""

import math
from collections.abc import Callable, Sequence

import numpy as np
import plotly.graph_objects as go

from robauction.analysis.explain.shown_priors import with_shown_priors
from robauction.analysis.explain.worst_case_priors import INSURED, feared_priors
from robauction.charts import style
from robauction.charts.priors import BestReserve, best_reserves
from robauction.charts.style import Spec
from robauction.mechanisms.base import Terms
from robauction.mechanisms.verification import TOLERANCE
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution
from robauction.words.formatting import capital, count, listing, price, quoted, unit_affixes
from robauction.words.vocabulary import vocabulary

# This many numbers fit across a phone. A wider heatmap has a number in only some of its cells.
MOST_LABELS = 8
HALF_A_NUMBER = 0.03  # half the height of a number, as a share of the heatmap's height
MOST_RESERVE_LINES = 4
# Left to itself, Plotly writes white on these pale cells. A page's styles replace this with its own text colour.
INK = "#2a2f3a"
EMPTY, FULL = style.faded(style.MUTED, 0.1), style.faded(style.ACCENT, 0.6)
RISING = [[0, EMPTY], [0.001, style.faded(style.ACCENT, 0.14)], [1, FULL]]
SIGNED = [[0, style.faded(style.BAD, 0.6)], [0.5, EMPTY], [1, FULL]]


def reading_note(scenario: Scenario) -> str:
    """What the dashed lines of a heatmap mean, and how its cells are averaged."""
    words = vocabulary(scenario)
    lines = [f"{price(each.amount, scenario.unit)} for {each.owner}" for each in _lines(scenario)]
    note = ""
    if lines:
        note = f"A dashed line marks the best {words.reserve} if one prior were known to be true: {listing(lines)}."
    if len(best_reserves(scenario)) > MOST_RESERVE_LINES:
        note += " Only the lowest and the highest are drawn."
    return f"{note} {averaging_note(scenario)}".strip()


def averaging_note(scenario: Scenario) -> str:
    """How a heatmap deals with the rivals it does not show."""
    shown, notes = _turnout_shown(scenario), []
    if scenario.turnouts is not None and shown > scenario.quantity:
        notes.append(
            f"The cells are for {count(shown, vocabulary(scenario).bidder)}, the most likely contested turnout."
        )
    if shown > 2:
        prior = quoted(scenario.names[0]) if len(scenario.priors) == 1 else "an equal blend of the priors"
        notes.append(f"Each cell is an average over the remaining bids, which are drawn from {prior}.")
    return " ".join(notes)


def shows_prices(solution: Solution) -> bool:
    """A price on winning reads better than an expected payment, but is the whole story only if no loser pays."""
    return solution.verification.only_winner_pays and solution.verification.nobody_is_paid


def payment_title(solution: Solution) -> str:
    return "Price on winning" if shows_prices(solution) else "Expected payment, win or lose"


def allocation_chart(solution: Solution, height: int = 300) -> go.Figure:
    """Each bid's chance of winning, against each rival bid that it has to beat."""
    listed = solution.as_listed()
    return _chances_heatmap(listed.scenario, _cells(listed).allocation, _lines(with_shown_priors(solution)), height)


def allocation_heatmap(
    scenario: Scenario, allocation: Floats, height: int = 300, shapes: Sequence[Spec] = ()
) -> go.Figure:
    """Any table of chances by own bid and highest rival bid. Cell (i, j) is centred on x = j, y = i."""
    return _chances_heatmap(scenario, allocation, _lines(scenario), height, shapes)


def _chances_heatmap(
    scenario: Scenario, allocation: Floats, lines: list[BestReserve], height: int, shapes: Sequence[Spec] = ()
) -> go.Figure:
    cells = {
        "z": allocation,
        "zmin": 0,
        "zmax": 1,
        "colorscale": RISING,
        "hovertemplate": style.hover(f"{_situation(scenario)}<br>wins with chance %{{z:.1~%}}."),
    }
    return _bid_heatmap(scenario, cells, allocation > TOLERANCE, _chance_text, lines, height, shapes=shapes)


def payment_chart(solution: Solution, height: int = 300, legend: bool = True) -> go.Figure:
    """Each bid's price on winning or, if losers pay too, its expected payment."""
    scenario, (allocation, amounts) = solution.as_listed().scenario, _cells(solution.as_listed())
    verb = f"{vocabulary(scenario).pays}, {'on winning' if shows_prices(solution) else 'on average'},"
    shown = (allocation > TOLERANCE) | (np.abs(amounts) > TOLERANCE * scenario.scale)  # a win may be free
    if shows_prices(solution):
        amounts = np.divide(amounts, allocation, out=np.zeros_like(amounts), where=allocation > TOLERANCE)
    amounts = np.where(np.abs(amounts) > TOLERANCE * scenario.scale, amounts, 0.0)
    largest, signed = float(np.abs(amounts).max()) or scenario.scale, bool((amounts < 0).any())
    amount = style.hover_money("z", scenario.unit, largest)
    prefix = unit_affixes(scenario.unit)[0]
    # Where there are many columns, "€74.9k" would not fit. The axes still show the currency.
    shown_prefix = "" if len(scenario.values) > 6 and largest >= 1000 else style.escape(prefix)
    cells = {
        "z": amounts,
        "zmin": -largest if signed else 0,
        "zmax": largest,
        "colorscale": SIGNED if signed else RISING,
        "hovertemplate": style.hover(f"{_situation(scenario)}<br>{verb} {amount}."),
    }

    def write(paid: float) -> str:
        sign = "−" if paid < 0 else ""
        return sign + shown_prefix + _short(abs(paid), is_money=bool(prefix))

    return _bid_heatmap(scenario, cells, shown, write, _lines(with_shown_priors(solution)), height, legend)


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


def contested_terms(solution: Solution) -> Terms:
    """The terms of each own bid against each rival bid to beat, for the likeliest turnout that has a loser."""
    listed = solution.as_listed()
    scenario = listed.scenario
    return listed.mechanism.among(_turnout_shown(scenario)).against_top_rival(scenario.probabilities.mean(axis=0))


def _cells(solution: Solution) -> Terms:
    """If a bidder may meet no competition, an extra column for that case lies beside the weakest rival bid."""
    scenario, prior = solution.scenario, solution.scenario.probabilities.mean(axis=0)
    counts = [1, _turnout_shown(scenario)] if _may_go_unopposed(scenario) else [_turnout_shown(scenario)]
    parts = [solution.mechanism.among(come).against_top_rival(prior) for come in counts[:: scenario.sign]]
    return Terms(*map(np.hstack, zip(*parts, strict=True)))


def rival_title(scenario: Scenario) -> str:
    if scenario.quantity > 1:
        return "Rival bid to beat"
    return "Rival's bid" if _turnout_shown(scenario) <= 2 else f"{capital(vocabulary(scenario).best)} rival bid"


def _situation(scenario: Scenario) -> str:
    if scenario.buyers <= scenario.quantity:
        return "A bid of %{y}"
    return "A bid of %{y} against %{x}" if scenario.buyers == 2 else "A bid of %{y}, with %{x} to beat,"


def _chance_text(share: float) -> str:
    return f"{share:.0%}" if share > 0.005 else "<1%"


def _short(amount: float, is_money: bool = False) -> str:
    """Three significant digits: 2.5, 130, 45.2k, 3.1M. Money has two decimals or none, never "$46.1"."""
    rounded = float(f"{amount:.3g}")
    for size, letter in ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k")):
        if abs(rounded) >= size:
            return f"{rounded / size:g}{letter}"
    if is_money and abs(rounded) >= 0.1 and not rounded.is_integer():
        return f"{amount:.2f}" if abs(rounded) < 10 else f"{amount:.0f}"
    return f"{rounded:.2g}" if abs(rounded) < 1 else f"{rounded:g}"


def _gaps(scenario: Scenario) -> Spec:
    gap = 2 if len(scenario.values) <= 12 else 1 if len(scenario.values) <= 30 else 0
    return {"xgap": gap, "ygap": gap}


def _bid_heatmap(
    scenario: Scenario,
    cells: Spec,
    filled: np.ndarray,
    write: Callable[[float], str],
    lines: list[BestReserve],
    height: int,
    legend: bool = True,
    shapes: Sequence[Spec] = (),
) -> go.Figure:
    """`write` gives the text for each cell that is `filled`."""
    table, own = cells["z"], style.value_categories(scenario)
    rival = own if scenario.buyers > scenario.quantity else ["none"]
    if table.shape[1] > len(rival):
        rival = ["none", *own] if scenario.side == "sell" else [*own, "none"]
    trace: Spec = {"type": "heatmap", "x": rival, "y": own, "showscale": False} | cells
    rows, heights = range(len(own)), [_height_of(each, scenario) for each in lines]
    numbers: list[Spec] = []
    if len(own) <= MOST_LABELS:
        text = [
            [write(cell) if full else "" for cell, full in zip(*row, strict=True)]
            for row in zip(table, filled, strict=True)
        ]
        font = {"size": 14 if len(rival) <= 6 else 12, "color": INK}
        trace |= _gaps(scenario) | {"text": text, "texttemplate": "%{text}", "textfont": font}
        across, down = {}, {"tick0": 0, "dtick": 1}
    else:
        rows = rows if shapes else _rows_of_interest(filled, heights)
        written = [y for y in _spaced(rows) if all(abs(y - at) >= len(rows) * HALF_A_NUMBER for at in heights)]
        spots = [(x, y) for y in written for x in _spaced(range(len(rival))) if filled[y, x]]
        # A heatmap's own text is meant for one cell. These numbers may spill into the cells beside them.
        overlay = {
            "type": "scatter",
            "mode": "text",
            "textfont": {"size": 12},
            "hoverinfo": "skip",
            "showlegend": False,
        }
        places = {"x": [rival[x] for x, _ in spots], "y": [own[y] for _, y in spots]}
        if spots:
            numbers.append(overlay | places | {"text": [write(table[y, x]) for x, y in spots]})
        across, down = ({"tick0": each[0], "dtick": each.step} for each in map(_spaced, (range(len(rival)), rows)))
        across["dtick"] *= 1 if len(price(scenario.values[-1], scenario.unit)) <= 4 else 2
    return style.figure(
        [trace, *numbers],
        style.category_axis(rival_title(scenario), rival, range=[-0.5, len(rival) - 0.5], **across),
        style.category_axis("Own bid", own, range=[rows[0] - 0.5, rows[-1] + 0.5], **down),
        height,
        shapes=[*_reserve_lines(scenario, lines, legend), *shapes],
        margin={"l": 4, "r": 12 if legend else 26, "t": 8, "b": 8, "pad": 3},
    )


def _spaced(cells: range) -> range:
    """As many of the cells as there is room to write in, away from the edges."""
    step = -(-len(cells) // MOST_LABELS)
    return cells[step // 2 : len(cells) - (step - 1) // 2 : step]


def _rows_of_interest(filled: np.ndarray, lines: Sequence[float]) -> range:
    """Most of the bids that never win are left out, to give the others room."""
    used = [*np.flatnonzero(filled.any(axis=1)).tolist(), *(math.ceil(at) for at in lines)] or [0, len(filled)]
    return range(len(filled))[max(min(used) - 2, 0) : max(used) + 3]


def _lines(scenario: Scenario) -> list[BestReserve]:
    found = best_reserves(scenario)
    return found if len(found) <= MOST_RESERVE_LINES else [found[0], found[-1]]


def _height_of(threshold: BestReserve, scenario: Scenario) -> float:
    """A threshold at a listed value runs along the edge of that value's row."""
    return float(np.interp(threshold.amount, scenario.grid, range(len(scenario.values)))) - 0.5 * scenario.sign


def _reserve_lines(scenario: Scenario, thresholds: list[BestReserve], legend: bool) -> list[Spec]:
    """Without a legend, each line has the paper's symbol beside it, outside the cells."""
    lines = []
    for each in thresholds:
        line = style.guide("y", _height_of(each, scenario), each.colour, "dash", 2)
        if legend and len(thresholds) <= 2:
            line |= {"name": f"Best {vocabulary(scenario).reserve} for {style.escape(each.owner)}", "showlegend": True}
        elif each.subscripts:
            beside = {"textposition": "end", "xanchor": "left", "yanchor": "middle", "font": {"size": 14}}
            line["label"] = beside | {"text": f" x<sub>{each.subscripts[0]}</sub>"}
        lines.append(line)
    return lines
