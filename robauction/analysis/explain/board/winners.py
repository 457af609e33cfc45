"""Who wins, for one bid against the rival bid that it has to beat."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from robauction.analysis.explain import heatmaps
from robauction.analysis.explain.board.market import thresholds
from robauction.analysis.explain.board.shapes import Area, Cells, Layer, Winners, Zone
from robauction.analysis.explain.shown_priors import with_shown_priors
from robauction.charts import style
from robauction.problem import continuous
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario
from robauction.rules.rule import Rule
from robauction.rules.statement import Band, RuleWording
from robauction.solvers.solution import Solution
from robauction.words.formatting import capital, price
from robauction.words.vocabulary import vocabulary

# How strongly an area is coloured: the bid's chance of winning, except that no sale is a faint grey.
WINS, DRAW, LOSES, NO_SALE = 1.0, 0.5, 0.06, 0.3


class _Stretch(NamedTuple):
    """Bids that a rule treats alike, from the worst to the best."""

    start: float
    end: float
    can_win: bool = True
    band: Band | None = None


def heatmap(solution: Solution) -> Winners:
    scenario = solution.scenario
    words, lines = vocabulary(scenario), [each for each in thresholds(with_shown_priors(solution)) if each.label]
    has_rivals = scenario.buyers > scenario.quantity
    cells = None if solution.rule else _cells(solution)
    x_range = bid_range(scenario) if cells is None else (cells.x_edges[0], cells.x_edges[-1])
    return Winners(
        title="Who wins, and at what price" if solution.rule else f"A {words.bidder}'s chance of winning",
        x_title=f"A {words.bidder}'s bid",
        y_title=heatmaps.rival_title(scenario) if has_rivals else "",
        x_range=x_range,
        y_range=x_range,
        areas=list(_areas(solution.rule, scenario)) if solution.rule else (),
        cells=cells,
        listed=scenario.values if cells else (),
        x_thresholds=lines,
        y_thresholds=lines if has_rivals else (),
    )


def bid_edges(scenario: Scenario, values: Floats | None = None) -> Floats:
    """The ends of the bids that count as each value. The best value is given one more step, so that it can be seen."""
    grid = scenario.grid if values is None else values
    steps = np.diff(grid) if len(grid) > 1 else [scenario.scale / 10]
    if scenario.side == "sell":
        return np.append(grid, grid[-1] + steps[-1])
    return np.append(grid[0] - steps[0], grid)


def bid_range(scenario: Scenario) -> tuple[float, float]:
    edges = bid_edges(scenario, continuous.round_amounts(scenario.grid) if scenario.continuous else None)
    return float(edges[0]), float(edges[-1])


def zones(solution: Solution) -> list[Zone]:
    """How a simple rule divides the bids. A table has no zones."""
    if solution.rule is None:
        return []
    scenario, words = solution.scenario, vocabulary(solution.scenario)
    found = []
    for each in _stretches(RuleWording(solution.rule), scenario):
        low, high = sorted((each.start, each.end))
        if not each.can_win:
            found.append(Zone(low, high, f"No {words.sale}", style.MUTED, NO_SALE))
        elif each.band:
            found.append(Zone(low, high, "The band: bids count as equal", style.ACCENT, DRAW, "Band"))
        else:
            found.append(Zone(low, high, f"{capital(words.best)} bid wins", style.ACCENT, WINS))
    return found


def _cells(solution: Solution) -> Cells:
    scenario = solution.as_listed().scenario
    edges, labels = bid_edges(scenario), [price(value, scenario.unit) for value in scenario.values]
    chances = heatmaps.contested_terms(solution).allocation
    layer = Layer("Wins", style.ACCENT, chances.round(4))
    if scenario.buyers <= scenario.quantity:
        return Cells(edges, edges[[0, -1]], labels, [""], [layer], "Loses")
    return Cells(edges, edges, labels, labels, [layer], "Loses")


def _stretches(wording: RuleWording, scenario: Scenario) -> list[_Stretch]:
    """The rule's stretches, cut to the range of the chart."""
    low, high = bid_range(scenario)
    worst, best = (low, high)[:: scenario.sign]
    marks: list[tuple[float, bool, Band | None]] = [
        (worst if wording.reserve is None else wording.reserve, False, None)
    ]
    for band in wording.bands:
        marks += [(band.start, True, None), (band.end, True, band)]
    found, start = [], worst
    for mark, can_win, inside in (*marks, (best, True, None)):
        end = min(max(mark, low), high)
        if end != start:
            found.append(_Stretch(start, end, can_win, inside))
        start = end
    return found


def _areas(rule: Rule, scenario: Scenario) -> Iterator[Area]:
    """The bid runs across and the rival's bid up, so each stretch of rival bids is one row of areas."""
    wording = RuleWording(rule, scenario.unit, scenario.quantity)
    words, stretches = wording.words, _stretches(wording, scenario)
    worst, best = stretches[0].start, stretches[-1].end

    def winning(corners: Sequence[tuple[float, float]], amount: str, why: str) -> Area:
        return Area(corners, style.ACCENT, WINS, ["Wins", f"at {amount}"], f"The bid wins. {why}")

    rows = stretches if scenario.buyers > scenario.quantity else [_Stretch(worst, best, can_win=False)]
    first_winner = next((each.start for each in stretches if each.can_win), best)
    for row in rows:
        if not row.can_win:
            reserve = wording.amount(wording.reserve or 0.0)
            story = f"The bid is {words.short_of} the {words.reserve} of {reserve}."
            label = [f"No {words.sale}"] if scenario.quantity == 1 else ["Loses"]
            yield Area(_box(worst, first_winner, row), style.MUTED, NO_SALE, label, story)
            yield winning(_box(first_winner, best, row), reserve, f"The price is the {words.reserve}, {reserve}.")
        elif row.band:
            start = wording.amount(row.band.start)
            story = f"Bids in the band count as equal, so the winner is drawn at random. The price is {start}."
            yield Area(_box(row.start, row.end, row), style.ACCENT, DRAW, ["Random draw", f"at {start}"], story)
            if row.band.is_cap:
                continue
            paid = wording.computed(wording.price_beyond(row.band, 2))
            if scenario.buyers == 2:
                yield winning(_box(row.end, best, row), paid, f"The price is {paid}, the middle of the band.")
            else:
                why = f"The price is {wording.formula_beyond(row.band, 'n')}, where n bids reach the band."
                yield winning(_box(row.end, best, row), f"{paid} or {'less' if words.buying else 'more'}", why)
        else:
            corners = [(row.start, row.start), (best, row.start), (best, row.end), (row.end, row.end)]
            yield winning(corners, "the rival's bid", "The price is the rival bid that it had to beat.")
    if losing := _losing_corners(rows, worst):
        yield Area(
            losing, style.ACCENT, LOSES, ["A rival wins"], f"A rival's bid is {words.better}, so this bid loses."
        )


def _losing_corners(rows: Sequence[_Stretch], worst: float) -> list[tuple[float, float]]:
    """Everything on the losing side of the diagonal, which goes round each band."""
    edge = []
    for row in rows:
        if row.can_win:
            edge += [(row.start, row.start), (row.start if row.band else row.end, row.end)]
    return [(worst, edge[0][1]), *edge, (worst, edge[-1][1])] if edge else []


def _box(start: float, end: float, row: _Stretch) -> list[tuple[float, float]]:
    return [(start, row.start), (end, row.start), (end, row.end), (start, row.end)]
