"""The view for each kind of scenario."""

from collections.abc import Callable

from robauction.analysis.explain.board.facts import FactsView
from robauction.analysis.explain.board.groups import GroupsView
from robauction.analysis.explain.board.view import View
from robauction.problem.scenario import Scenario

# The first row that applies is used.
VIEWS: list[tuple[Callable[[Scenario], bool], View]] = [
    (lambda scenario: bool(scenario.groups), GroupsView()),
    (lambda scenario: bool(scenario.facts), FactsView()),
    (lambda scenario: True, View()),
]


def view_of(scenario: Scenario) -> View:
    return next(view for applies, view in VIEWS if applies(scenario))
