"""Auctions with the best worst-case revenue over several priors.

The names below are the public interface. Everything else may change between releases.
"""

import importlib
from typing import TYPE_CHECKING

from robauction.errors import CombinationError, InputError, RobauctionError, SolverError, TooLargeError
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.verification import Verification, verify
from robauction.problem.facts import Fact
from robauction.problem.groups import Group
from robauction.problem.scenario import Prior, Scenario
from robauction.solvers.dispatch import solve
from robauction.solvers.solution import Solution

if TYPE_CHECKING:
    from robauction import plot
    from robauction.analysis.compare.comparison import Comparison, compare
    from robauction.analysis.run.simulation import Simulation, simulate
    from robauction.analysis.stress.findings import StressResult, stress
    from robauction.files.loading import load
    from robauction.history.advice.advising import Advice, advise
    from robauction.history.advice.replaying import Replay, replay
    from robauction.history.reading import History, read_history
    from robauction.history.trial.judging import TrialVerdict, judge_trial
    from robauction.history.trial.planning import TrialPlan, plan_trial
    from robauction.paper.program import Program, program
    from robauction.rules.rule import Rule
    from robauction.what_if.sweeps import Sweep, sweep

    __version__: str

__all__ = [
    "Advice",
    "CombinationError",
    "Comparison",
    "Fact",
    "Group",
    "History",
    "InputError",
    "Mechanism",
    "Prior",
    "Program",
    "Replay",
    "RobauctionError",
    "Rule",
    "Scenario",
    "Simulation",
    "Solution",
    "SolverError",
    "StressResult",
    "Sweep",
    "TooLargeError",
    "TrialPlan",
    "TrialVerdict",
    "Verification",
    "advise",
    "compare",
    "judge_trial",
    "load",
    "plan_trial",
    "plot",
    "program",
    "read_history",
    "replay",
    "simulate",
    "solve",
    "stress",
    "sweep",
    "verify",
]

# Imported at first use, so that a program which only solves does not wait for pandas, Plotly or CVXPY.
_LAZY = {
    "analysis.compare.comparison": ("Comparison", "compare"),
    "analysis.run.simulation": ("Simulation", "simulate"),
    "analysis.stress.findings": ("StressResult", "stress"),
    "files.loading": ("load",),
    "history.advice.advising": ("Advice", "advise"),
    "history.advice.replaying": ("Replay", "replay"),
    "what_if.sweeps": ("Sweep", "sweep"),
    "rules.rule": ("Rule",),
    "history.reading": ("History", "read_history"),
    "history.trial.judging": ("TrialVerdict", "judge_trial"),
    "history.trial.planning": ("TrialPlan", "plan_trial"),
    "paper.program": ("Program", "program"),
}


def _installed_version() -> str:
    from importlib import metadata  # slow to import

    try:
        return metadata.version("robauction")
    except metadata.PackageNotFoundError:  # run from a copy of the source that was never installed
        return "0+unknown"


if not TYPE_CHECKING:  # a type checker that saw this would accept any misspelt name

    def __getattr__(name: str) -> object:
        if name == "__version__":
            return _installed_version()
        if name == "plot":
            return importlib.import_module("robauction.plot")
        for module, names in _LAZY.items():
            if name in names:
                return getattr(importlib.import_module(f"robauction.{module}"), name)
        raise AttributeError(f"module 'robauction' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
