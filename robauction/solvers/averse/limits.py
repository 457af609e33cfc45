"""Which scenarios each method can take, judged from their size alone."""

from robauction.profiles import table_cells
from robauction.scenario import Scenario

# A scenario's size is the cells of its allocation table times its priors.
LARGEST_SIZE = {"envelope": 60_000, "mip": 10_000, "hybrid": 10_000, "hybrid-bound": 10_000}
QUICK_SIZE = 800


def size(scenario: Scenario) -> int:
    return table_cells(len(scenario.values), scenario.buyers) * len(scenario.priors)


def refusal(scenario: Scenario, method: str) -> str | None:
    """Why `method` cannot take this scenario and what to reduce, or None if it can."""
    if size(scenario) <= LARGEST_SIZE[method]:
        return None
    return f"This scenario is too large for the {method} method. Use fewer values, buyers or priors."


def is_quick(scenario: Scenario) -> bool:
    """Whether the default method will probably prove its answer within half a second."""
    return size(scenario) <= QUICK_SIZE
