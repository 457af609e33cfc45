"""How Design shows facts: the region that they allow, a handle for each bound, and what each fact is worth."""

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from robauction.analysis.explain import fact_charts
from robauction.analysis.explain.board import market, winners
from robauction.analysis.explain.board.shapes import Bar, Bars, Handle, Line, MarketCharts, OutcomeCharts, Region
from robauction.analysis.explain.board.view import Exhibit, View
from robauction.analysis.explain.fact_worth import band_risk, fact_worths
from robauction.charts import style
from robauction.errors import InputError
from robauction.mechanisms.facts.ladder import Knowledge
from robauction.mechanisms.facts.random_reserve import drawn_reserves
from robauction.priors.fact_editing import with_fact_replaced
from robauction.problem import fields
from robauction.problem.facts import Fact, description
from robauction.problem.scenario import Scenario
from robauction.rules.random_reserve import why_random
from robauction.solvers.facts.advice import missing_fact
from robauction.solvers.solution import Solution
from robauction.words.formatting import brief, brief_decimals, capital, price, quoted
from robauction.words.vocabulary import vocabulary

SHARE_STEP = 0.01
# Handles that are only amounts stand on the axis and then above it, so that their captions do not collide.
HEIGHTS = (0.0, 0.1, 0.2, 0.3)
BOUNDS = ("at_least", "at_most")


class FactsView(View):
    market_needs_solution = True

    def market(self, scenario: Scenario, solution: Solution | None) -> MarketCharts:
        assert solution is not None
        words, curves = vocabulary(scenario), fact_charts.share_curves(solution)
        listed = solution.as_listed().scenario
        return MarketCharts(
            title=f"Share who would {'accept' if words.buying else 'pay'} each amount",
            hint="Drag a fact (a dot).",
            x_title="Amount",
            y_title="Share",
            x_range=(scenario.values[0], scenario.values[-1]),
            virtual=market.virtual_values(_on_possible_values(listed)),
            thresholds=market.thresholds(listed),
            lines=[Line(curve.name, curve.colour, curve.amounts, curve.shares, curve.name) for curve in curves],
            region=Region(fact_charts.REGION_NAME, *fact_charts.allowed_region(Knowledge.of(scenario))),
            handles=list(_handles(scenario)),
        )

    def outcome(self, solution: Solution) -> OutcomeCharts:
        listed = solution.as_listed()
        return OutcomeCharts(winners.heatmap(listed), _worth_bars(solution), winners.zones(listed))

    def moved(self, scenario: Scenario, move: Mapping[str, Any]) -> Scenario:
        if move.get("handle") not in [handle.id for handle in _handles(scenario)]:
            raise InputError("That fact was changed or removed while it was being dragged. Drag it again.")
        place, bound = move["handle"].split("-")
        x, y = (float(f"{fields.number(move.get(axis), axis):.12g}") for axis in "xy")
        return with_fact_replaced(scenario, int(place), _dragged(scenario.facts[int(place)], bound, x, y))

    def remarks(self, chosen: Solution, reserve: Solution) -> list[str]:
        if advice := missing_fact(chosen.scenario, chosen.worst_case_revenue):
            return [advice]
        return [band_risk(chosen, reserve) or max(fact_worths(chosen.scenario), key=lambda worth: worth.adds).sentence]

    def own_tab(self, scenario: Scenario) -> str:
        return "The facts"

    def exhibits(self, chosen: Solution, reserve: Solution) -> list[Exhibit | str]:
        scenario, words = chosen.scenario, vocabulary(chosen.scenario)
        shown: list[Exhibit | str] = [
            " ".join(worth.sentence for worth in fact_worths(scenario)),
            "Each figure compares this auction with the best one for the other facts alone, so the figures need not "
            "add up. To see what is worth finding out next, drag a fact and watch the guarantee.",
        ]
        if drawn_reserves(chosen.mechanism):
            shown.append(
                Exhibit(fact_charts.chances_chart(chosen), fact_charts.chances_title(words), why_random(words))
            )
        return shown


def _on_possible_values(listed: Scenario) -> Scenario:
    """The worst prior sits on a few amounts. The empty steps between them would distort its virtual values."""
    is_possible = listed.probabilities.any(axis=0)
    priors = dict(zip(listed.names, listed.probabilities[:, is_possible].tolist(), strict=True))
    return listed.replace(values=listed.grid[is_possible], priors=priors)


def _handles(scenario: Scenario) -> Iterator[Handle]:
    """A share is a point of the chart. A mean is only an amount, and so is a spread once it is added to its centre."""
    words, (low, high) = vocabulary(scenario), (scenario.values[0], scenario.values[-1])
    step = 10.0 ** math.floor(math.log10((high - low) / 50 or 1))
    heights = itertools.cycle(HEIGHTS)
    for place, fact in enumerate(scenario.facts):
        for name in BOUNDS[:1] if fact.at_least == fact.at_most else BOUNDS:
            if (bound := getattr(fact, name)) is None:
                continue
            identity, label = f"{place}-{name}", capital(description(fact, words))
            if fact.reaching is not None:
                handle = Handle(identity, label, fact.reaching, bound, step, SHARE_STEP)
            else:
                caption = "average" if fact.around is None else f"{price(fact.around, scenario.unit)} + spread ="
                handle = Handle(identity, label, (fact.around or 0) + bound, next(heights), step, caption=caption)
            if low <= handle.x <= high:
                yield handle


def _dragged(fact: Fact, bound: str, x: float, y: float) -> Fact:
    """A bound that is dragged past the other one takes it along, and an exact figure stays exact."""
    figure = min(y, 1.0) if fact.measure == "share" else float(f"{abs(x - (fact.around or 0)):.12g}")
    changes = {bound: figure} | ({"reaching": x} if fact.measure == "share" else {})
    if fact.at_least is not None and fact.at_most is not None:
        crosses = figure > fact.at_most if bound == "at_least" else figure < fact.at_least
        if crosses or fact.at_least == fact.at_most:
            changes |= dict.fromkeys(BOUNDS, figure)
    return replace(fact, **changes)  # type: ignore[arg-type]


def _worth_bars(solution: Solution) -> Bars:
    scenario, words, guarantee = solution.scenario, vocabulary(solution.scenario), solution.worst_case_revenue
    listed = solution.revenue_by_prior if scenario.priors else {}
    like = max([guarantee, *listed.values()])

    def bar(name: str, colour: str, amount: float, story: str, **more: Any) -> Bar:
        return Bar(name, colour, amount, brief(amount, scenario.unit, like), story, **more)

    story = f"This auction {words.earns} at least this much on average, under every prior that meets the facts."
    bars = [bar("With all the facts", style.ACCENT, guarantee, story)]
    for worth in fact_worths(scenario):
        name, note = f"Without {_short(worth.fact, scenario)}", f"This fact adds {worth.amount}"
        bars.append(bar(name, style.MUTED, guarantee - worth.adds, worth.sentence, note=note))
    colours = {curve.name: curve.colour for curve in fact_charts.share_curves(solution)}
    for name, earned in listed.items():
        story = f"If {quoted(name)} is true, this auction {words.earns} this much on average."
        bars.append(bar(name, colours[name], earned, story, key=name))
    return Bars(f"Guaranteed {words.revenue}, fact by fact", bars, brief_decimals(like, scenario.unit))


def _short(fact: Fact, scenario: Scenario) -> str:
    """A name that fits beside a bar."""
    if fact.reaching is not None:
        return f"the share at {price(fact.reaching, scenario.unit)}"
    return "the average" if fact.around is None else "the spread"
