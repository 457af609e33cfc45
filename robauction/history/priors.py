"""From the amounts in a bid history to a scenario, with what the seller should know before trusting it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from robauction.errors import InputError, TooLargeError
from robauction.history import observed
from robauction.history.bids import Bids
from robauction.priors.families import rounded
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Prior, Scenario, checked_values
from robauction.words.formatting import count, listing, percent, price, quoted

DEFAULT_BUYERS = 2
MOST_PRIORS = 60
MOST_VALUES = 1000
# With fewer amounts than this, a share of one half has a standard error above nine points.
THIN = 30
# Groups whose medians differ by more than this factor are probably different goods.
DIFFERENT_SCALES = 3.0
# More than this share above the top of the grid is worth a warning, not only a note.
CROWDED_TOP = 0.1
# So is more than this share rounded down to nothing.
CROWDED_BOTTOM = 0.3


@dataclass(frozen=True, eq=False)
class History:
    """`counts`, shape (segments, m), is the histogram. The first priors are those of the segments, in order."""

    bids: Bids
    scenario: Scenario
    counts: Floats
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def headline(self) -> str:
        selection, priors = self.bids.selection, len(self.scenario.priors)
        made = f"{count(priors, 'prior')} from {count(len(self.bids.amounts), self.bids.noun)}"
        if selection.by:
            return f"{made}, one for each {selection.period or quoted(selection.by)}."
        return f"{made}: the data as it is, and {count(priors - 1, 'resample')} of it." if priors > 1 else f"{made}."

    @property
    def caveat(self) -> str:
        if self.bids.selection.closing_prices:
            return (
                f"Each price is taken as the second-highest value among {self.scenario.buyers} buyers. Prices say "
                "little about low values, so trust these priors most for about that many buyers."
            )
        return (
            "Bids are taken as values. First-price bids, and winners' bids on eBay, understate values, "
            "so for those the result is cautious."
        )


def make_priors(
    bids: Bids,
    *,
    buyers: int | None = None,
    values: Sequence[float] | None = None,
    bins: int | None = None,
    resamples: int = observed.DEFAULT_RESAMPLES,
    seed: int = 0,
    name: str = "",
) -> History:
    """One prior a segment or, with no segments, the whole data and `resamples` bootstrap resamples of it."""
    _check(bids, len(values) if values else bins, resamples, seed)
    grid = np.array(checked_values(values) if values else observed.round_grid(bids.amounts, bins))
    positions = observed.rounded_down(bids.amounts, grid)
    counts = np.zeros((len(bids.segment_names), len(grid)))
    np.add.at(counts, (bids.segments, positions), 1)

    names, weights = list(bids.segment_names), counts
    if not bids.selection.by:
        names = [f"All {bids.noun}s", *(f"Resample {number + 1}" for number in range(resamples))]
        weights = np.vstack([counts, observed.resampled_counts(positions, len(grid), bids.auctions, resamples, seed)])
    shares = weights / weights.sum(axis=1, keepdims=True)
    taking_part = (bids.usual_buyers or DEFAULT_BUYERS) if buyers is None else buyers
    if bids.selection.closing_prices:
        shares = np.array([rounded(row) for row in observed.values_behind_prices(weights, taking_part)])
        shares /= shares.sum(axis=1, keepdims=True)
    priors = [Prior(label, row.tolist()) for label, row in zip(names, shares, strict=True)]
    scenario = Scenario(grid, priors, taking_part, name=name, unit=bids.unit)

    notes, warnings = list(bids.notes), _doubts(bids)
    if bids.selection.closing_prices and buyers is None and bids.usual_buyers is None:
        warnings.append(
            f"The file does not say how many buyers took part, so {DEFAULT_BUYERS} is assumed. "
            "The priors depend on it: enter the usual number of buyers."
        )
    _note_ends(bids, grid, notes, warnings)
    return History(bids, scenario, counts, tuple(notes), tuple(warnings))


def _check(bids: Bids, size: int | None, resamples: int, seed: int) -> None:
    if len(bids.segment_names) > MOST_PRIORS:
        raise TooLargeError(
            f"{quoted(bids.selection.by or '')} makes {len(bids.segment_names):,} segments, and the limit is "
            f"{MOST_PRIORS}. Choose another column, filter the rows, or group dates by a longer period."
        )
    if size is not None and not 1 <= size <= MOST_VALUES:
        raise InputError(f"The grid would have {size:,} values. Choose from 1 to {MOST_VALUES:,}.")
    if not 0 <= resamples < MOST_PRIORS:
        raise InputError(f"The number of resamples is {resamples}. Choose from 0 to {MOST_PRIORS - 1}.")
    if seed < 0:
        raise InputError(f"The seed is {seed}. Choose 0 or more.")


def _doubts(bids: Bids) -> list[str]:
    doubts = []
    sizes = np.bincount(bids.segments)
    thin = [f"{quoted(name)} ({size})" for name, size in zip(bids.segment_names, sizes, strict=True) if size < THIN]
    if thin and bids.selection.by:
        doubts.append(
            f"Fewer than {THIN} {bids.noun}s stand behind {listing(thin)}. Chance alone can make a thin segment "
            "the worst case, so consider leaving it out or using wider segments."
        )
    elif thin:
        doubts.append(f"With only {count(len(bids.amounts), bids.noun)}, these priors are rough. Add more if you can.")
    medians = [np.median(bids.amounts[bids.segments == segment]) for segment in range(len(sizes))]
    if max(medians) > DIFFERENT_SCALES * min(medians) > 0:
        low, high = (quoted(bids.segment_names[pick(medians)]) for pick in (np.argmin, np.argmax))
        doubts.append(
            f"{high} and {low} are on different price scales. Priors should describe one item: "
            "filter the rows, or divide by an appraisal."
        )
    faulty = sum(each.rows for each in bids.dropped if each.faulty)
    if faulty > len(bids.amounts) / 10:
        worst = max((each for each in bids.dropped if each.faulty), key=lambda each: each.rows)
        doubts.append(f"{count(faulty, 'row')} could not be used. The commonest reason: {worst.reason}.")
    return doubts


def _note_ends(bids: Bids, grid: Floats, notes: list[str], warnings: list[str]) -> None:
    last_step = grid[-1] - grid[-2] if len(grid) > 1 else 0.0
    if above := int((bids.amounts * (1 - observed.HAIR) > grid[-1]).sum()):
        top, share = price(grid[-1], bids.unit), percent(above / len(bids.amounts))
        crowded = np.mean(bids.amounts > grid[-1] + last_step) > CROWDED_TOP
        (warnings if crowded else notes).append(
            f"What lies above {top} counts as {top}: {count(above, bids.noun)} ({share})."
            + " Raise the top of the grid to tell them apart." * bool(crowded)
        )
    worthless = np.mean((bids.amounts > 0) & (grid[observed.rounded_down(bids.amounts, grid)] == 0))
    if worthless > CROWDED_BOTTOM:
        warnings.append(
            f"{percent(float(worthless))} of the {bids.noun}s count as 0, which understates revenue. "
            "Use a finer grid or, if the lots differ in size, divide by an appraisal."
        )
    if below := int((bids.amounts * (1 + observed.HAIR) < grid[0]).sum()):
        bottom = price(grid[0], bids.unit)
        warnings.append(
            f"What lies below {bottom} counts as {bottom}: {count(below, bids.noun)}. "
            "That overstates revenue, so start the grid lower."
        )
