"""The revenue of second-price rules, as a function of the shares q_i of bidders who reach each rung of a ladder.

A reserve earns its own gain whenever one bidder reaches it, and each step above it whenever two bidders reach that
step. A band counts as one long step, and earns a premium as well, from a winner above it whose runner-up is inside it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from robauction.mechanisms.facts.ladder import Ladder
from robauction.problem.arrays import Floats, Indices


class Draw(NamedTuple):
    """A rule, and the chance that it is the one used. Each band is (its worse end, its better end)."""

    chance: float
    reserve: float
    bands: tuple[tuple[float, float], ...] = ()


def one_reaches(shares: Floats, buyers: int) -> Floats:
    """The chance that at least one of the bidders reaches an amount."""
    return np.asarray(1 - (1 - shares) ** buyers)


def two_reach(shares: Floats, buyers: int) -> Floats:
    """The chance that at least two do."""
    return np.asarray(1 - (1 - shares) ** (buyers - 1) * (1 + (buyers - 1) * shares))


def band_premium(into: Floats, beyond: Floats, buyers: int) -> Floats:
    """The premium for each unit of a band's width, given the shares that reach its two ends. It rises with `into`."""
    inside = into - beyond
    untied = buyers * (1 - beyond) ** (buyers - 1)
    tied = (one_reaches(into, buyers) - one_reaches(beyond, buyers)) / np.maximum(inside, 1e-7)
    return np.where(inside > 1e-7, beyond * (untied - tied), 0.0)


@dataclass(frozen=True, eq=False)
class Revenue:
    """Σ_i `for_one`_i · one_reaches(q_i) + `for_two`_i · two_reach(q_i), plus each band's width times its premium."""

    buyers: int
    for_one: Floats
    for_two: Floats
    band_starts: Indices
    band_ends: Indices
    band_widths: Floats

    @classmethod
    def of(cls, draws: Sequence[Draw], ladder: Ladder) -> Self:
        gains, gain = ladder.gains, ladder.known.gain
        # The extra place at the end collects what only an amount beyond the last rung would earn.
        for_one, for_two = np.zeros((2, len(gains) + 1))
        widths: dict[tuple[int, int], float] = {}
        for chance, reserve, bands in draws:
            for_one[ladder.rungs(reserve)] += chance * gain(reserve)
            covered = np.maximum(gains - gain(reserve), 0)
            for worse, better in bands:
                start = worse if gain(worse) > gain(reserve) else reserve
                width = max(float(gain(better) - gain(start)), 0)
                covered -= np.clip(gains - gain(start), 0, width)
                ends = int(ladder.rungs(start)), int(ladder.rungs(better))
                if width and ends[1] < len(gains):
                    for_two[ends[1]] += chance * width
                    widths[ends] = widths.get(ends, 0) + chance * width
            for_two[:-1] += chance * np.maximum(np.diff(covered, prepend=0.0), 0)
        starts, stops = np.array(list(widths), dtype=np.int64).reshape(-1, 2).T
        return cls(ladder.known.buyers, for_one[:-1], for_two[:-1], starts, stops, np.array(list(widths.values())))

    @property
    def never_falls(self) -> bool:
        """Whether a higher bid never earns less. A trade at a loss breaks that, unless it is certain to happen."""
        return bool((self.for_one[1:] >= 0).all())

    def by_rung(self, shares: Floats) -> Floats:
        """What each rung earns, apart from the premiums. The last axis of `shares` is the rung."""
        return self.for_one * one_reaches(shares, self.buyers) + self.for_two * two_reach(shares, self.buyers)

    def premiums(self, into: Floats, beyond: Floats) -> Floats:
        """Each band's premium, with the share at its start taken from `into` and that at its end from `beyond`."""
        return self.band_widths * band_premium(into[..., self.band_starts], beyond[..., self.band_ends], self.buyers)

    def __call__(self, shares: Floats) -> float:
        return float(self.by_rung(shares).sum() + self.premiums(shares, shares).sum())


def reserve_revenues(ladder: Ladder, shares: Floats, reserves: Floats) -> Floats:
    """What each reserve earns under one prior on the ladder's rungs."""
    buyers, rungs, at_reserve = ladder.known.buyers, ladder.rungs(reserves), ladder.known.gain(reserves)
    gains, shares = np.append(ladder.gains, ladder.gains[-1]), np.append(shares, 0)
    above = np.append(np.cumsum((np.diff(gains) * two_reach(shares[1:], buyers))[::-1])[::-1], 0)
    up_to_rung = (gains[rungs] - at_reserve) * two_reach(shares[rungs], buyers)
    return np.asarray(at_reserve * one_reaches(shares[rungs], buyers) + up_to_rung + above[rungs])
