"""Auctions with the best worst-case revenue over several priors.

The names below are the public interface. Everything else may change between releases.
"""

from robauction.errors import InputError, RobauctionError, SolverError, TooLargeError
from robauction.files.loading import load
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.verification import Verification, verify
from robauction.problem.scenario import Prior, Scenario
from robauction.solvers.dispatch import solve
from robauction.solvers.solution import Solution

__all__ = [
    "InputError",
    "Mechanism",
    "Prior",
    "RobauctionError",
    "Scenario",
    "Solution",
    "SolverError",
    "TooLargeError",
    "Verification",
    "load",
    "solve",
    "verify",
]
