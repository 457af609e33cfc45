"""How large a scenario each method for averse buyers takes, judged from its size alone."""

from typing import NamedTuple

from robauction.problem.profiles import is_listable
from robauction.problem.scenario import Scenario
from robauction.solvers.limits import Size, remedy
from robauction.words.formatting import count


class Limit(NamedTuple):
    """`cells` of the allocation table; those cells times the priors; and `choices` of a prior for a pair of values."""

    cells: int
    terms: int
    choices: int

    def admits(self, size: Size) -> bool:
        return (
            is_listable(size.values, size.buyers)
            and size.cells <= self.cells
            and size.cells * size.priors <= self.terms
            and size.values**2 * size.priors <= self.choices
        )


# Within these, a solve heeds its time limit and stays under 500 MB. A choice is a binary of the printed program.
_PRINTED = Limit(cells=2_500, terms=20_000, choices=4_000)
LIMITS = {
    "envelope": Limit(cells=32_000, terms=200_000, choices=200_000),
    "mip": _PRINTED,
    "hybrid": _PRINTED,
    "hybrid-bound": _PRINTED,
}
QUICK = Limit(cells=250, terms=1_500, choices=1_000)


def refusal(scenario: Scenario, method: str) -> str | None:
    """Why `method` cannot take this scenario and what to reduce, or None if it can."""
    size, limit = Size.of(scenario), LIMITS[method]
    if limit.admits(size):
        return None
    return (
        f"The {method} method cannot take {count(size.values, 'value')} with {count(size.priors, 'prior')} and "
        f'{count(size.buyers, "buyer")}. Use the method "auto", or {remedy(size, limit.admits)}.'
    )


def is_quick(scenario: Scenario) -> bool:
    """Whether the default method will probably prove its answer in half a second, and will heed a limit that short."""
    return QUICK.admits(Size.of(scenario))
