"""The kinds of scenario that have a solver of their own. Any other scenario is solved on its listed values.

A kind is a module `solvers/KIND/solving.py` with the functions of `KindSolver`. To add one, write it and add a row.
"""

import importlib
from collections.abc import Callable
from typing import NamedTuple, Protocol, cast

from robauction.problem.scenario import Scenario
from robauction.solvers.clock import ShouldStop
from robauction.solvers.solution import Solution

OnProgress = Callable[[Solution], None]

# Each is a key of the scenario, and the first one in use decides. Groups and facts deal with continuous values too.
KINDS = ("groups", "facts", "continuous")


class Request(NamedTuple):
    """The arguments of `solve` that say how to solve, and not what."""

    method: str = "auto"
    solver: str | None = None
    time_limit: float = 60.0
    on_progress: OnProgress | None = None
    should_stop: ShouldStop | None = None


class KindSolver(Protocol):
    def optimum(self, scenario: Scenario, request: Request) -> Solution:
        """The best auction of any form that can be found, with a proved bound."""

    def simple_solution(self, scenario: Scenario, time_limit: float, should_stop: ShouldStop | None) -> Solution:
        """The best rule of the scenario's simple form. Its bound may be a rough one."""

    def is_quick(self, scenario: Scenario) -> bool:
        """Whether the scenario, in its own form, is solved in a fraction of a second."""


def kind_solver(scenario: Scenario) -> KindSolver | None:
    """The module that solves this kind of scenario, which is imported on first use. None for listed values."""
    kind = next((kind for kind in KINDS if getattr(scenario, kind)), None)
    return None if kind is None else cast(KindSolver, importlib.import_module(f"robauction.solvers.{kind}.solving"))
