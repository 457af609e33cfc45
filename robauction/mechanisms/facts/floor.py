"""A proved floor on revenue under every prior that meets the facts, and the worst prior found.

Put a price on each bound on a mean or a spread. The cheapest falling sequence of shares, at those prices, is a dynamic
program, and its cost is a floor whatever the prices are. So the solver that looks for good prices is no part of the
proof. Where the floor stays under every real prior, we branch on the share that causes the gap.
"""

import heapq
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import highspy
import numpy as np

from robauction.highs_instance import CheckedHighs, own_thread_pool
from robauction.mechanisms.facts.ladder import Knowledge, Ladder, probabilities_of
from robauction.mechanisms.facts.revenue import Draw, Revenue, band_premium, one_reaches, two_reach
from robauction.problem.arrays import Floats

# The search ends once the floor is within this share of a real prior's revenue, or after this many branches.
CLOSE_ENOUGH, MOST_BRANCHES = 5e-4, 60
MOST_PRICINGS = 40
# In units of the largest gain. A box that no prior fits gets this price, and so a floor far too high to matter.
HIGHEST_PRICE = 1e6


class Floor(NamedTuple):
    """`proved` holds under every prior that meets the facts. `shares` on `ladder` is one, and earns `revenue`."""

    proved: float
    revenue: float
    ladder: Ladder
    shares: Floats


def floor_of(draws: Sequence[Draw], known: Knowledge, give_up_under: float = -math.inf) -> Floor:
    """The search stops early, with a weaker floor, once it finds a prior that earns less than `give_up_under`."""
    ladder = known.ladder(amount for draw in draws for amount in (draw.reserve, *np.ravel(draw.bands)))
    revenue, (least, most) = Revenue.of(draws, ladder), ladder.share_bounds
    at_lowest = revenue(least) if revenue.never_falls else -math.inf
    if revenue.never_falls and (ladder.moments @ least >= 0).all():
        return Floor(at_lowest, at_lowest, ladder, least)
    search = _BranchAndBound(draws, ladder, revenue)
    with own_thread_pool():
        proved = max(search.run(_Box(at_lowest, least, most, np.array([least, most])), give_up_under), at_lowest)
    # The search is lenient, so its worst prior may need a nudge to meet the facts exactly.
    found, probabilities = search.worst
    ladder = known.ladder(found.amounts[probabilities > 0].tolist(), even_steps=1)
    shares = ladder.nearest(ladder.shares_of(found.amounts, probabilities))
    earned = Revenue.of(draws, ladder)(shares)
    return Floor(min(proved, earned), earned, ladder, shares)


def share_levels(buyers: int) -> Floats:
    """The shares that the dynamic program may use. They are closest together where revenue is most curved."""
    among_the_best = np.linspace(0, min(1, 8 / buyers), 65)
    return np.unique(np.concatenate([np.linspace(0, 1, 65), among_the_best, np.geomspace(1e-6, 0.1, 60)]))


class _Box(NamedTuple):
    """The priors whose shares lie between `least` and `most`. `sequences` are good ones to start from."""

    floor: float
    least: Floats
    most: Floats
    sequences: Floats


class _BranchAndBound:
    def __init__(self, draws: Sequence[Draw], ladder: Ladder, revenue: Revenue) -> None:
        self._draws, self._revenue, self._ladder, self._rows = draws, revenue, ladder, ladder.lenient_moments
        self._levels = share_levels(revenue.buyers)
        self._scale = float(np.abs(ladder.gains).max()) or 1.0
        self.worst, self._least_found = (ladder, probabilities_of(ladder.share_bounds[0])), math.inf

    def run(self, whole: _Box, give_up_under: float) -> float:
        order = itertools.count()
        waiting, settled = [(whole.floor, next(order), whole)], math.inf
        for _ in range(MOST_BRANCHES):
            if not waiting or waiting[0][0] >= self._target or self._least_found < give_up_under:
                break
            box, weights = self._priced(heapq.heappop(waiting)[2])
            halves = self._halves(box, weights) if box.floor < self._target else []
            if not halves:
                settled = min(settled, box.floor)
            for half in halves:
                heapq.heappush(waiting, (half.floor, next(order), half))
        return min(settled, waiting[0][0]) if waiting else settled

    @property
    def _target(self) -> float:
        """A box whose floor reaches this needs no more work."""
        return self._least_found * (1 - math.copysign(CLOSE_ENOUGH, self._least_found)) - 1e-9 * self._scale

    def _priced(self, box: _Box) -> tuple[_Box, Floats]:
        """The box with the floor at its best prices, and the weights of the mixture of sequences that sets them."""
        levels = np.union1d(self._levels, np.append(box.least, box.most))
        levels = levels[levels <= box.most[0]]
        costs, rungs = _costs(self._revenue, box, levels), np.arange(len(box.least))
        master, floor = _Master(len(self._rows)), box.floor
        sequences = list(np.clip(box.sequences, box.least, box.most))
        for sequence in sequences:
            master.add(self._credited(box, sequence) / self._scale, self._rows @ sequence)
        for _ in range(MOST_PRICINGS):
            mixed_cost, prices, weights, fits = master.solve()
            priced = costs - np.outer(self._scale * prices @ self._rows, levels)
            chosen = _cheapest_falling(priced)
            floor = max(floor, float(priced[rungs, chosen].sum()))
            sequence = levels[chosen]
            cost, margins = self._credited(box, sequence) / self._scale, self._rows @ sequence
            saving = mixed_cost - (cost - prices @ margins)
            if floor >= self._target or saving <= CLOSE_ENOUGH / 5 * abs(mixed_cost) + 1e-10:
                break
            sequences.append(sequence)
            master.add(cost, margins)
        used = np.flatnonzero(weights > 1e-12)
        box = box._replace(floor=floor, sequences=np.array(sequences)[used])
        if fits:
            self._try_blends(box.sequences, weights[used] / weights[used].sum())
        return box, weights[used]

    def _try_blends(self, sequences: Floats, weights: Floats) -> None:
        """Sequences that meet the facts on average give real priors: average their shares, or else their values."""
        ladder, known = self._ladder, self._ladder.known
        blends = [(ladder, weights @ sequences, self._revenue)]
        # Averaging values keeps the mean, and can only narrow the spread. It needs amounts between the rungs.
        if known.continuous and not any(fact.around is not None and fact.at_least for fact in known.facts):
            shares = np.unique(sequences[sequences > 0])[::-1]
            rungs = (sequences[:, :, None] >= shares).sum(axis=1) - 1
            averaged = Ladder(known, weights @ ladder.amounts[rungs])
            blends.append((averaged, shares, Revenue.of(self._draws, averaged)))
        for on, shares, revenue in blends:
            if revenue(shares) < self._least_found:
                self.worst, self._least_found = (on, probabilities_of(shares)), revenue(shares)

    def _credited(self, box: _Box, sequence: Floats) -> float:
        return float(self._revenue.by_rung(sequence).sum() + self._revenue.premiums(box.least, sequence).sum())

    def _halves(self, box: _Box, weights: Floats) -> list[_Box]:
        """Split the box at the rung in the middle of those where the mixture earns more than it was credited with."""
        revenue, mixture = self._revenue, weights @ box.sequences
        gaps = np.maximum(revenue.by_rung(mixture) - weights @ revenue.by_rung(box.sequences), 0)
        of_bands = revenue.premiums(mixture, mixture) - revenue.premiums(box.least, mixture)
        credited = weights @ revenue.premiums(box.least, box.sequences)
        np.add.at(gaps, revenue.band_ends, np.maximum(revenue.premiums(box.least, mixture) - credited, 0))
        if of_bands.max(initial=0) > gaps.sum():
            rung = int(revenue.band_starts[of_bands.argmax()])
            cut = (box.least[rung] + mixture[rung]) / 2
        else:
            middle = np.searchsorted(np.cumsum(gaps), gaps.sum() / 2)
            splittable = np.flatnonzero(self._ladder.is_exact & (np.ptp(box.sequences, axis=0) > 1e-7))
            if not splittable.size or gaps.sum() <= CLOSE_ENOUGH / 5 * abs(box.floor):
                return []
            rung = int(splittable[np.abs(splittable - middle).argmin()])
            cut = mixture[rung]
        least, most = box.least.copy(), box.most.copy()
        least[: rung + 1], most[rung:] = np.maximum(least[: rung + 1], cut), np.minimum(most[rung:], cut)
        return [box._replace(most=most), box._replace(least=least)]


def _costs(revenue: Revenue, box: _Box, levels: Floats) -> Floats:
    """What each rung earns at each level, less an allowance for shares between levels. Shape (rungs, levels).

    Rounding all the shares up or down to levels, by one common random threshold, keeps them falling and keeps their
    means. So the levels lose only what a chord lies above the curve: an eighth of its curvature times the gap squared.
    """
    buyers = revenue.buyers
    bending = buyers * (buyers - 1) * (1 - levels[:-1]) ** max(buyers - 2, 0)
    band_bending = 2 * bending + levels[1:] * math.perm(buyers, 3) * (1 - levels[:-1]) ** max(buyers - 3, 0)
    allowance, band_allowance = (_at_both_ends(each * np.diff(levels) ** 2 / 8) for each in (bending, band_bending))
    costs = np.outer(revenue.for_one, one_reaches(levels, buyers)) + np.outer(
        revenue.for_two, two_reach(levels, buyers)
    )
    costs -= np.outer((revenue.for_two + np.maximum(-revenue.for_one, 0)) * (box.least < box.most), allowance)
    premiums = band_premium(box.least[revenue.band_starts, None], levels, buyers) - band_allowance
    np.add.at(costs, revenue.band_ends, revenue.band_widths[:, None] * premiums)
    costs[(levels < box.least[:, None]) | (levels > box.most[:, None])] = np.inf
    return costs


def _at_both_ends(between: Floats) -> Floats:
    return np.maximum(np.append(between, 0), np.append(0, between))


def _cheapest_falling(costs: Floats) -> list[int]:
    """The level for each rung, never rising from one rung to the next, with the least total cost."""
    onward = costs.copy()
    for rung in range(len(costs) - 2, -1, -1):
        onward[rung] += np.minimum.accumulate(onward[rung + 1])
    level, chosen = costs.shape[1] - 1, []
    for row in onward:
        level = int(row[: level + 1].argmin())
        chosen.append(level)
    return chosen


class _Master:
    """The cheapest mixture of the sequences found so far that meets the facts. Its duals are the facts' prices."""

    def __init__(self, bounds: int) -> None:
        self._bounds, self._highs = bounds, CheckedHighs(presolve="off")
        self._all_rows = np.arange(bounds + 1, dtype=np.int32)
        for least, most in [(0, highspy.kHighsInf)] * bounds + [(1, 1)]:
            self._highs.addRow(least, most, 0, [], [])
        for row in range(bounds):  # a fact may be missed, at the highest price
            self._highs.addCol(HIGHEST_PRICE, 0, highspy.kHighsInf, 1, [row], [1.0])

    def add(self, cost: float, margins: Floats) -> None:
        self._highs.addCol(cost, 0, highspy.kHighsInf, self._bounds + 1, self._all_rows, np.append(margins, 1))

    def solve(self) -> tuple[float, Floats, Floats, bool]:
        """The mixture's cost, the prices, the weights of the sequences, and whether the mixture meets the facts."""
        self._highs.run_to_optimum()
        found = self._highs.getSolution()
        missed, weights = np.split(np.array(found.col_value), [self._bounds])
        prices = np.maximum(found.row_dual[: self._bounds], 0)
        return self._highs.getObjectiveValue(), prices, weights, bool(missed.sum() <= 1e-9)
