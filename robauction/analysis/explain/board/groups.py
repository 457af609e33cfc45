"""How Design shows a scenario with groups: a curve for each prior and group, and a map of which group wins."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from statistics import fmean
from typing import Any

import numpy as np

from robauction.analysis.explain.board import market, revenue, winners
from robauction.analysis.explain.board.shapes import (
    Area,
    Cells,
    Layer,
    MarketCharts,
    OutcomeCharts,
    Winners,
)
from robauction.analysis.explain.board.view import Exhibit, View
from robauction.analysis.explain.groups import charts, favouring, regions, words
from robauction.analysis.explain.statement import describe_auction
from robauction.charts import style
from robauction.errors import InputError
from robauction.priors.editing import with_curve_replaced
from robauction.priors.grouping import group_alone
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution
from robauction.words.formatting import capital, price, quoted, shortened
from robauction.words.vocabulary import vocabulary

LOOKS = ("solid", "dashed", "dotted")
# Past this many thresholds, they are small marks without labels.
MOST_THRESHOLD_LINES = 4
MOST_CELLS_ACROSS, LONGEST_NAME = 60, 22
# How strongly an area is coloured, where the best bid wins and where a worse bid does.
USUAL, UPSET = 0.55, 1.0


class GroupsView(View):
    has_tabs_by_bid = False

    def market(self, scenario: Scenario, solution: Solution | None) -> MarketCharts:
        alone = [market.market_charts(group_alone(scenario, index)) for index in range(len(scenario.groups))]
        weights, lines, thresholds = [], [], []
        for group, look, each in zip(scenario.groups, LOOKS, alone, strict=False):
            named = {
                name: f"{name}: {group.name}" if len(scenario.priors) > 1 else group.name for name in scenario.names
            }
            weights += [replace(one, name=named[one.key], group=group.name, look=look) for one in each.weights]
            lines += [replace(one, name=named[one.key], look=look) for one in each.virtual.lines if one.look == "solid"]
            thresholds += [
                replace(one, story=f"For {quoted(group.name)}: {one.story}", subscripts=(), caption=group.name)
                for one in each.thresholds
            ]
        if len(thresholds) > MOST_THRESHOLD_LINES:
            thresholds = [replace(each, label="") for each in thresholds]
        return replace(
            alone[0],
            hint="Each prior has a line for each group. Drag one.",
            weights=sorted(weights, key=lambda each: scenario.names.index(each.key)),
            virtual=replace(alone[0].virtual, lines=lines, floor=fmean(each.virtual.floor for each in alone)),
            thresholds=sorted(thresholds, key=lambda each: each.at),
        )

    def outcome(self, solution: Solution) -> OutcomeCharts:
        return OutcomeCharts(_heatmap(solution), revenue.revenue_bars(solution))

    def moved(self, scenario: Scenario, move: Mapping[str, Any]) -> Scenario:
        names = [group.name for group in scenario.groups]
        if move.get("group") not in names:
            raise InputError("That group was renamed or removed while its curve was being dragged. Drag it again.")
        alone = super().moved(group_alone(scenario, names.index(move["group"])), move)
        index = scenario.names.index(move["prior"])
        return with_curve_replaced(scenario, index, move["group"], alone.priors[index])

    def remarks(self, chosen: Solution, reserve: Solution) -> list[str]:
        return words.remarks(chosen, reserve)

    def own_tab(self, scenario: Scenario) -> str:
        return "Favouring a group"

    def exhibits(self, chosen: Solution, reserve: Solution) -> list[Exhibit | str]:
        scenario, said = chosen.scenario, describe_auction(chosen)
        found: list[Exhibit | str] = [
            f"{words.what_favouring_earns(chosen, reserve)} {words.why_favouring_pays(scenario)} "
            f"{words.may_be_forbidden(scenario)}",
            f"{said.example} {said.rounding}".strip(),
            Exhibit(charts.wins_chart(chosen, reserve), "How often each group wins"),
        ]
        if not words.treats_all_alike(chosen):
            title = "If you are wrong about which group is strong"
            found.append(Exhibit(charts.mistakes_chart(chosen, reserve), title, words.reading_mistakes(scenario)))
        return found


def _heatmap(solution: Solution) -> Winners:
    """With three groups, the two that differ most are shown."""
    scenario, said = solution.scenario, vocabulary(solution.scenario)
    pair = favouring.most_unlike_groups(scenario)
    cells = None if solution.rule else _cells(solution, pair)
    span = winners.bid_range(group_alone(scenario, 0)) if cells is None else (cells.x_edges[0], cells.x_edges[-1])
    across, up = (
        f"{capital(said.best)} bid from {_name(scenario, group)}"
        if scenario.groups[group].buyers > 1
        else f"Bid from {_name(scenario, group)}"
        for group in pair
    )
    third = [group for group in range(len(scenario.groups)) if group not in pair]
    title = f"Who wins, leaving {_name(scenario, third[0])} aside" if third else "Which group wins"
    areas = list(_areas(solution, pair, span)) if solution.rule else []
    return Winners(title, across, up, span, span, areas, cells, listed=() if scenario.continuous else scenario.values)


def _name(scenario: Scenario, group: int) -> str:
    return shortened(scenario.groups[group].name, LONGEST_NAME)


def _areas(solution: Solution, pair: tuple[int, int], span: tuple[float, float]) -> Iterator[Area]:
    scenario, said = solution.scenario, vocabulary(solution.scenario)
    for region in regions.regions(solution, pair, span):
        if region.winner is None:
            story = f"Neither bid meets its {said.reserve}."
            yield Area(region.corners, style.MUTED, winners.NO_SALE, [f"No {said.sale}"], story)
            continue
        name, colour = _name(scenario, region.winner), charts.GROUP_COLOURS[region.winner]
        reserve = f"its {said.reserve} of {price(region.reserve, scenario.unit)}"
        if region.is_upset:
            story = f"The {said.worse} bid, from {quoted(name)}, wins because it is further {said.beyond} {reserve}."
            yield Area(region.corners, colour, UPSET, [name, f"with the {said.worse} bid"], story)
        else:
            yield Area(region.corners, colour, USUAL, [name], f"The bid from {quoted(name)} meets {reserve}, and wins.")


def _cells(solution: Solution, pair: tuple[int, int]) -> Cells:
    scenario, values = solution.scenario, solution.mechanism.values
    places = np.unique(np.linspace(0, len(values) - 1, MOST_CELLS_ACROSS).round().astype(np.intp))
    shown = group_alone(scenario, 0).replace(values=values[places], priors={"Any": np.ones(len(places))})
    edges, labels = winners.bid_edges(shown), [price(value, scenario.unit) for value in shown.values]
    chances = favouring.winning_groups(solution, pair, places).round(4)
    layers = [
        Layer(f"Won by {_name(scenario, group)}", charts.GROUP_COLOURS[group], each)
        for group, each in enumerate(chances)
        if each.any() or group in pair
    ]
    return Cells(edges, edges, labels, labels, layers, f"No {vocabulary(scenario).sale}")
