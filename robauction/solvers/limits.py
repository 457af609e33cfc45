"""How large a scenario each linear method takes, judged from its size alone, and what to reduce when it is larger."""

from bisect import bisect_left
from collections.abc import Callable
from typing import NamedTuple, Self

from robauction.problem.profiles import is_listable, multiset_count
from robauction.problem.scenario import Scenario
from robauction.words.formatting import count

# No method of any model goes past these.
MOST_VALUES = 1_000
MOST_PRIORS = 1_000
MOST_BUYERS = 1_000
MOST_PROBABILITIES = 100_000  # values × priors

# Memory grows with the cells of the allocation table times the priors.
LARGEST_LP = 2_500_000
LARGEST_LISTING = 25_000_000
# The same for wider scenarios. Their program has more to it, and with a radius grows with the cells times the values.
MOST_WIDER_CELLS, LARGEST_WIDER_LISTING = 200_000, 5_000_000
MOST_TURNOUTS_LISTED = 30
# The whole program takes about a tenth of a second up to these cells, cells times priors, and buyers.
QUICK_LP_CELLS, QUICK_LP_SIZE, QUICK_LP_BUYERS = {"neutral": 600, "dominant": 1_600}, 4_000, 10
# Up to this many cells, and cells times priors, `auto` proved its answer in every trial.
PROVABLE_CELLS, PROVABLE_SIZE = 8_000, 80_000
# A budget makes the payments variables, and the program far harder.
PROVABLE_BUDGET_CELLS, QUICK_BUDGET_CELLS = 2_500, 600


class Size(NamedTuple):
    values: int
    priors: int
    buyers: int
    has_turnout: bool = False
    is_wider: bool = False
    has_budget: bool = False

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        has_turnout, has_budget = scenario.turnouts is not None, scenario.requirements.budget is not None
        counts = len(scenario.values), len(scenario.priors), scenario.buyers
        return cls(*counts, has_turnout, scenario.is_wider, has_budget)

    @property
    def cells(self) -> int:
        return self.values * multiset_count(self.values + self.has_turnout, self.buyers - 1)

    @property
    def profiles(self) -> int:
        return multiset_count(self.values, self.buyers)


def fits_listing(size: Size) -> bool:
    """Whether `columns` and `sifting` can hold the bid profiles."""
    if not is_listable(size.values, size.buyers) or (size.has_turnout and size.buyers > MOST_TURNOUTS_LISTED):
        return False
    if not size.is_wider:
        return size.cells * size.priors <= LARGEST_LISTING
    return size.cells <= MOST_WIDER_CELLS and size.cells * max(size.priors, size.values // 2) <= LARGEST_WIDER_LISTING


def fits_lp(size: Size) -> bool:
    return fits_listing(size) and (size.is_wider or size.cells * size.priors <= LARGEST_LP)


def lp_is_quick(scenario: Scenario) -> bool:
    size = Size.of(scenario)
    most_cells = QUICK_BUDGET_CELLS if size.has_budget else QUICK_LP_CELLS[scenario.model]
    is_small = size.cells <= most_cells and size.cells * size.priors <= QUICK_LP_SIZE
    return is_small and size.buyers <= QUICK_LP_BUYERS and fits_lp(size)


def fits_ranking_program(size: Size) -> bool:
    """Whether the program over lotteries, with a variable for each pair of values, can be held."""
    return size.values**2 * size.priors <= LARGEST_LP


def is_solved_cell_by_cell(scenario: Scenario) -> bool:
    """Whether `auto` optimises every cell of the scenario's table. Requirements need the whole program at once."""
    return (is_provable if scenario.requirements else fits_listing)(Size.of(scenario))


def is_provable(size: Size) -> bool:
    most_cells = PROVABLE_BUDGET_CELLS if size.has_budget else PROVABLE_CELLS
    return size.cells <= most_cells and size.cells * size.priors <= PROVABLE_SIZE and fits_lp(size)


def general_refusal(size: Size) -> str | None:
    """Why no method takes a scenario of this size and what to reduce, or None."""
    for noun, given, most in zip(Size._fields, size, (MOST_VALUES, MOST_PRIORS, MOST_BUYERS), strict=False):
        if given > most:
            return f"{noun}: {given:,.15g} is too many. Reduce the {noun} to {most:,} or fewer."
    if size.values * size.priors > MOST_PROBABILITIES:
        advice = remedy(size, lambda smaller: smaller.values * smaller.priors <= MOST_PROBABILITIES)
        return f"{size.values:,} values with {size.priors:,} priors are too many together. To solve this, {advice}."
    return None


def refusal(scenario: Scenario, method: str) -> str | None:
    """Why a linear method cannot take a scenario and what to reduce, or None."""
    size = Size.of(scenario)
    if method == "lottery" and not scenario.requirements:
        return None
    fits = {"lp": fits_lp, "lottery": fits_ranking_program}.get(method, fits_listing)
    if fits(size):
        return None
    return (
        f"{count(size.values, 'value')}, {count(size.priors, 'prior')} and {count(size.buyers, 'buyer')} are too "
        f'many for the {method} method. Use the method "auto", or {remedy(size, fits)}.'
    )


def remedy(size: Size, fits: Callable[[Size], bool]) -> str:
    """The single reductions that make a size fit, as in "reduce the values to 12 or the buyers to 5"."""

    def reduced(noun: str, fewer: int) -> Size:
        return Size._make((size._asdict() | {noun: fewer}).values())

    def most(noun: str) -> int:
        counts = range(1, getattr(size, noun) + 1)
        return bisect_left(counts, True, key=lambda fewer: not fits(reduced(noun, fewer)))

    options = [f"the {noun} to {enough:,}" for noun in ("values", "buyers", "priors") if (enough := most(noun)) > 1]
    return "reduce " + (" or ".join(options) or "both the values and the buyers")
