"""Invented scenarios that show one point about the paper's methods. The gallery holds those of wider interest."""

from robauction.paper.race import instance
from robauction.problem.scenario import Scenario


def _markets(name: str, first: list[int], second: list[int], model: str = "neutral") -> Scenario:
    """The chances are in per cent."""
    priors = {"First market": first, "Second market": second}
    shares = {label: [chance / 100 for chance in chances] for label, chances in priors.items()}
    return Scenario(range(1, len(first) + 1), shares, model=model, name=name)


# Every assumption of Theorem 6 holds, and Algorithm 1 fills cells in two rows.
LONGER_RUN = _markets("Eight values, a longer run", [15, 12, 10, 9, 7, 6, 23, 18], [5, 9, 16, 12, 13, 18, 14, 13])
# Both priors are regular, but f·ν falls, and Algorithm 1's table would reward lying.
MONOTONICITY_BINDS = _markets("Monotonicity costs revenue", [24, 18, 12, 8, 14, 24], [10, 12, 54, 12, 10, 2])
SEVERAL_ITERATIONS = instance(3, 5, 3).replace(name="Five priors, a few at a time")
STOPS_SHORT = _markets("Algorithm 2 stops short", [30, 20, 50], [25, 10, 65], "averse")
