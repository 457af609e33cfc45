"""The one place that picks a method and starts it."""

import importlib
import math
from collections.abc import Callable
from typing import NamedTuple

from robauction import fields
from robauction.errors import InputError
from robauction.profiles import table_cells
from robauction.scenario import Scenario
from robauction.solvers.search import Search
from robauction.solvers.solution import Solution

DEFAULT_TIME_LIMIT = 60.0  # seconds


class Method(NamedTuple):
    """`module` has a function `run(search) -> Solution`. It is imported on first use, because CVXPY is slow to load."""

    module: str
    models: tuple[str, ...]
    description: str


METHODS = {
    "lp": Method("linear.lp", ("neutral", "dominant"), "The paper's linear program"),
    "lottery": Method("linear.lottery", ("neutral", "dominant"), "A lottery over ranking rules"),
    "envelope": Method("averse.envelope", ("averse",), "Envelope relaxation with branching"),
    "mip": Method("averse.mip", ("averse",), "The paper's mixed-integer program"),
    "hybrid": Method("averse.hybrid", ("averse",), "The paper's Algorithm 2"),
    "hybrid-bound": Method("averse.hybrid_bound", ("averse",), "The upper-bound variant of Algorithm 2"),
}


def methods_for(model: str) -> list[str]:
    return [name for name, method in METHODS.items() if model in method.models]


def choose_method(scenario: Scenario, method: str = "auto") -> str:
    """The method that `solve` will run. Raises, before any allocation, if it does not apply or would not fit."""
    if method == "auto":
        if scenario.model == "averse":
            return "envelope"
        return "lp" if table_cells(len(scenario.values), scenario.buyers) <= 1000 else "lottery"
    if method not in METHODS:
        raise InputError(f'method: "{method}" is unknown. {fields.suggestion(method, ["auto", *METHODS])}')
    if scenario.model not in METHODS[method].models:
        usable = ", ".join(["auto", *methods_for(scenario.model)])
        raise InputError(f'method: "{method}" does not solve the {scenario.model} model. Use one of: {usable}.')
    return method


def is_quick(scenario: Scenario, method: str = "auto") -> bool:
    """Whether a solve is likely to end in a fraction of a second, and is sure to heed a time limit that short."""
    return table_cells(len(scenario.values), scenario.buyers) <= 500 and method == "auto"


def solve(
    scenario: Scenario,
    method: str = "auto",
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    on_progress: Callable[[Solution], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> Solution:
    """Find the auction with the best worst-case revenue.

    After `time_limit` seconds, or once `should_stop()` is true, the best verified mechanism so far is returned with
    an honest bound. `on_progress` receives that same best-so-far solution as it improves.
    """
    if not isinstance(scenario, Scenario):
        raise InputError("solve needs a Scenario. Make one with robauction.Scenario(...) or robauction.load(path).")
    if time_limit != math.inf and fields.number(time_limit, "time limit") == 0:
        raise InputError("time limit is 0. Give a positive number of seconds.")
    method = choose_method(scenario, method)
    module = importlib.import_module(f"robauction.solvers.{METHODS[method].module}")
    solution: Solution = module.run(Search(scenario, method, time_limit, on_progress, should_stop))
    return solution
