"""How Design shows a scenario. This is the view for listed priors, and other kinds override what differs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import plotly.graph_objects as go

from robauction.analysis.explain.board import market, revenue, winners
from robauction.analysis.explain.board.shapes import MarketCharts, OutcomeCharts
from robauction.errors import InputError
from robauction.priors.editing import with_prior_replaced
from robauction.priors.families import rounded
from robauction.problem.arrays import frozen
from robauction.problem.scenario import Prior, Scenario
from robauction.solvers.solution import Solution


class Exhibit(NamedTuple):
    """A further chart, with its heading and a line on how to read it."""

    figure: go.Figure
    title: str
    about: str = ""


class View:
    # Whether `market` needs the chosen auction. If it does not, it is drawn before anything is solved.
    market_needs_solution = False
    # Whether the tabs about one bid against a rival's apply. They assume that all bidders are treated alike.
    has_tabs_by_bid = True

    def market(self, scenario: Scenario, solution: Solution | None) -> MarketCharts:
        return market.market_charts(scenario)

    def outcome(self, solution: Solution) -> OutcomeCharts:
        return OutcomeCharts(winners.heatmap(solution), revenue.revenue_bars(solution), winners.zones(solution))

    def moved(self, scenario: Scenario, move: Mapping[str, Any]) -> Scenario:
        """The scenario after a drag. A move has "prior", "group" and "probabilities", or "handle", "x" and "y".

        All else about a dragged prior stays, but it no longer has a family.
        """
        name = move.get("prior")
        if not isinstance(name, str) or name not in scenario.names:
            raise InputError("That prior was renamed or removed while it was being dragged. Drag it again.")
        moved_to: Any = move.get("probabilities")
        index, checked = scenario.names.index(name), Prior(name, moved_to).probabilities
        prior = replace(scenario.priors[index], probabilities=rounded(frozen(checked)), family=None, total=1.0)
        return with_prior_replaced(scenario, index, prior)

    def remarks(self, chosen: Solution, reserve: Solution) -> list[str]:
        """Up to three short sentences to stand under the charts. `reserve` is the best reserve alone."""
        return []

    def own_tab(self, scenario: Scenario) -> str:
        """The label of a first tab that shows `exhibits`, or "" for no such tab."""
        return ""

    def exhibits(self, chosen: Solution, reserve: Solution) -> list[Exhibit | str]:
        """Charts and paragraphs for that tab. They are computed only while it is open, after the four charts."""
        return []
