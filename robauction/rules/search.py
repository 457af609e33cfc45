"""The simple rule whose worst case over some priors is best: a search through every reserve and band on some amounts.

The revenue of a reserve r with a band [lo, hi), where r ≤ lo, is the revenue of the reserve alone plus a gain that
depends only on the band. So the best revenue of any reserve up to `lo`, prior by prior, bounds what a band can achieve,
and most bands are ruled out without trying their reserves. See "Simple rules" in docs/methods/model.md.
"""

import math
from typing import NamedTuple

import numpy as np

from robauction.problem import competition
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats, Indices
from robauction.problem.market import Market
from robauction.problem.virtual import chance_at_least

# Among rules with the same worst case, the best mean wins. Its weight is too small to cost any of the worst case.
WEIGHT_OF_MEAN = 1e-10
# The gains of this many bands, times the priors, are held at once.
GAINS_AT_A_TIME = 20_000


class GridRule(NamedTuple):
    """A rule as indices into the amounts searched, with its worst merit. The index m stands for beyond every value."""

    merit: float
    reserve: int
    band: tuple[int, int] | None = None


class RuleSearch:
    """Searches under the priors of `market`. `aim` turns each prior's revenue into a merit.

    The amounts searched are the market's values at `places`, by default all. A reserve must sell `least_units` under
    every prior, and may not be over `budget` unless it never sells.

    No reserve under the seller's value is tried, unless `least_units` forces it. Revenue then never falls when a bid
    rises, which is what makes the guarantee hold within a radius.
    """

    def __init__(
        self,
        market: Market,
        aim: Aim,
        places: Indices | None = None,
        least_units: float = 0.0,
        budget: float = math.inf,
    ) -> None:
        rivals = competition.rival_counts(market.turnouts, market.buyers)
        margins = market.values - market.seller_value
        # All of shape (k, m), about the bids that reach each value.
        unopposed = market.mean_turnout * competition.chance_of_unit(market.reach, rivals, market.quantity)
        sold = chance_at_least(market.winners)
        contested = sold - market.reach * unopposed
        within_steps = market.price_within_steps if market.continuous else 0.0
        from_rivals = chance_at_least(-np.diff(contested, append=0.0) * margins + within_steps)

        def searched(figures: Floats) -> Floats:
            """The columns of the amounts searched, and a last one for an amount that no bid reaches."""
            kept = figures if places is None else figures[..., places]
            return np.concatenate([kept, np.zeros((*kept.shape[:-1], 1))], axis=-1)

        self._values, self._margins, self._reach = searched(market.values), searched(margins), searched(market.reach)
        self._unopposed, self._sold = searched(unopposed), searched(sold)
        self._contested, self._from_rivals = searched(contested), searched(from_rivals)
        self._beyond = len(self._values) - 1
        self._slopes = aim.slopes[:, None, None]
        # A band of one listed value would only raise the price to the next listed value.
        self._narrowest = 1 if market.continuous else 2

        revenue = self._margins * self._reach * self._unopposed + self._from_rivals
        self._reserve_merits = aim.merits(revenue.T).T
        self._affordable = np.append(self._values[:-1] <= budget, True)
        allowed = self._affordable & (self._sold.min(axis=0) >= least_units)
        covers_own_value = allowed & (self._margins >= 0)
        self._reserves = np.flatnonzero(covers_own_value if covers_own_value.any() else allowed)

    def best_reserve(self) -> GridRule | None:
        """The best rule without a band, or None if no reserve sells enough."""
        if not len(self._reserves):
            return None
        reserve = int(self._reserves[_score(self._reserve_merits[:, self._reserves]).argmax()])
        return GridRule(float(self._reserve_merits[:, reserve].min()), reserve)

    def best_with_cap(self) -> GridRule | None:
        """The best rule whose band has no upper end, so that no price exceeds the band's start. For one unit."""
        if len(self._reserves) and self._reserves[0] == self._beyond:
            return self.best_reserve()
        lows = np.flatnonzero(self._affordable[:-1])
        return self._best_band(lows, np.array([self._beyond]), 1, -math.inf)

    def best_with_band(self, least: float = -math.inf) -> GridRule | None:
        """The best rule with a band, or None if none has a merit of `least`. For one unit."""
        amounts = np.arange(self._beyond)
        return self._best_band(amounts[: -self._narrowest], amounts, self._narrowest, least)

    def _best_band(self, lows: Indices, highs: Indices, narrowest: int, least: float) -> GridRule | None:
        lows = lows[lows >= self._reserves.min(initial=self._beyond)]
        if not len(lows):
            return None
        alone = self._reserve_merits[:, self._reserves]
        counts = np.searchsorted(self._reserves, lows, "right")  # how many reserves can go with each lower end
        # If every prior could have its own best reserve, this is what each would earn before the band.
        hopes = np.maximum.accumulate(alone, axis=1)[:, counts - 1, None]
        ceilings = np.empty(len(lows))
        at_a_time = max(GAINS_AT_A_TIME // (len(alone) * len(highs)), 1)
        for first in range(0, len(lows), at_a_time):
            block = slice(first, first + at_a_time)
            gains = self._band_gains(lows[block], highs[highs > lows[first]], narrowest)
            ceilings[block] = _score(hopes[:, block] + gains).max(axis=1)

        best, to_beat = None, least
        for row in np.argsort(-ceilings, kind="stable").tolist():
            if ceilings[row] <= to_beat:
                break
            gains = self._band_gains(lows[row, None], highs, narrowest)[:, 0]
            ends = np.flatnonzero(_score(hopes[:, row] + gains) > to_beat)
            most_gained = gains[:, ends].max(axis=1, keepdims=True)
            reserves = np.flatnonzero(_score(alone[:, : counts[row]] + most_gained) > to_beat)
            if not len(reserves):
                continue
            scores = _score(alone[:, reserves, None] + gains[:, None, ends])
            if scores.max() > to_beat:
                best_reserve, best_end = np.unravel_index(scores.argmax(), scores.shape)
                reserve, end = reserves[best_reserve], ends[best_end]
                merit = float((alone[:, reserve] + gains[:, end]).min())
                best = GridRule(merit, int(self._reserves[reserve]), (int(lows[row]), int(highs[end])))
                to_beat = float(scores.max())
        return best if best and best.merit >= least else None

    def _band_gains(self, lows: Indices, highs: Indices, narrowest: int) -> Floats:
        """The merit that each band adds, or −∞ for one that is too narrow. Shape (k, lows, highs)."""
        start, end = np.s_[:, lows[:, None]], np.s_[:, highs[None]]
        # A runner-up inside the band no longer sets the price, which falls to the band's lower end.
        at_lower_end = self._margins[lows, None] * (self._contested[start] - self._contested[end])
        lost = self._from_rivals[start] - self._from_rivals[end] - at_lower_end
        # A bidder above the band pays its upper end for the chance that is gained by leaving it.
        inside = np.maximum(self._reach[start] - self._reach[end], 1e-300)
        chance_inside = np.clip(
            (self._sold[start] - self._sold[end]) / inside, self._unopposed[start], self._unopposed[end]
        )
        widths = self._values[highs] - self._values[lows, None]
        gained = widths * self._reach[end] * (self._unopposed[end] - chance_inside)
        return np.where(highs - lows[:, None] >= narrowest, self._slopes * (gained - lost), -np.inf)


def _score(merits: Floats) -> Floats:
    """The worst merit over the priors, which lie along the first axis, with the mean to break ties."""
    return np.asarray(merits.min(axis=0) + WEIGHT_OF_MEAN * merits.mean(axis=0))
