"""The facts as bounds on q_i, the share of bidders who reach each of a ladder of amounts, from the worst to the best.

Sales and tenders look alike here, because each amount is measured by what trading at it gains the seller or purchaser.

A continuous range gets two rungs for each step: its start, and an amount just short of its end. The second rung's share
stands for every amount inside the step. docs/methods/facts.md shows why a floor on this ladder holds for real values.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Self

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse

from robauction.errors import SolverError
from robauction.problem.arrays import Floats, Indices
from robauction.problem.continuous import with_amounts
from robauction.problem.facts import JUST_SHORT, SAME_AMOUNT, Fact, margins, meeting_prior, possible_amounts
from robauction.problem.scenario import Scenario
from robauction.problem.virtual import chance_at_least

EVEN_STEPS = 40
# Extra steps go where the facts put the bidders, so that a narrow market in a wide range is not blurred.
MULTIPLES_OF_SPREAD = np.array([0.2, 0.4, 0.6, 0.8, 1, 1.25, 1.5, 2, 2.5, 3, 4, 6, 10])


@dataclass(frozen=True)
class Knowledge:
    """The part of a scenario that decides what the facts guarantee. Results are cached under it."""

    facts: tuple[Fact, ...]
    values: tuple[float, ...]
    continuous: bool
    side: str
    own_value: float
    buyers: int

    @classmethod
    def of(cls, scenario: Scenario) -> Self:
        values = (scenario.values[0], scenario.values[-1]) if scenario.continuous else scenario.values
        return cls(scenario.facts, values, scenario.continuous, scenario.side, scenario.own_value, scenario.buyers)

    @property
    def sign(self) -> int:
        return 1 if self.side == "sell" else -1

    @property
    def only_shares(self) -> bool:
        return all(fact.measure == "share" for fact in self.facts)

    @property
    def spreads(self) -> list[tuple[float, float]]:
        """Each amount that the values keep close to, and the most that their spread around it may be."""
        return [(fact.around, fact.at_most) for fact in self.facts if fact.around is not None and fact.at_most]

    def gain(self, amounts: Floats | float) -> Floats:
        """What a trade at each amount earns or saves."""
        return self.sign * (np.asarray(amounts, dtype=float) - self.own_value)

    def ladder(self, including: Iterable[float] = (), even_steps: int = EVEN_STEPS) -> "Ladder":
        """The listed values or, for a continuous range, steps that end at each amount in `including`."""
        if not self.continuous:
            return Ladder(self, np.array(self.values[:: self.sign]))
        low, high = self.values[0], self.values[-1]
        named = with_amounts(np.unique([low, high]), (f.reaching for f in self.facts if f.reaching is not None))
        ends = with_amounts(named, including)
        # The other ends are free to give way, so that no step is too short to hold its second rung.
        for extra in (_support_of_some_prior(self), np.linspace(low, high, even_steps + 1), self._near_spreads()):
            inside = np.unique(extra[(low < extra) & (extra < high)])
            is_apart = np.abs(inside[:, None] - ends).min(axis=1) > 10 * JUST_SHORT * high
            ends = np.union1d(ends, inside[is_apart])
        ends = ends[:: self.sign]
        short = ends[1:] - self.sign * np.minimum(JUST_SHORT * high, np.abs(np.diff(ends)) / 2)
        return Ladder(self, np.insert(ends, np.arange(1, len(ends)), short))

    def _near_spreads(self) -> Floats:
        return np.ravel([around + way * most * MULTIPLES_OF_SPREAD for around, most in self.spreads for way in (-1, 1)])


@dataclass(frozen=True, eq=False)
class Ladder:
    """`amounts` run from the worst to the best. A prior is given by its shares q, which fall from q_0 = 1."""

    known: Knowledge
    amounts: Floats

    @cached_property
    def gains(self) -> Floats:
        return self.known.gain(self.amounts)

    @cached_property
    def is_exact(self) -> NDArray[np.bool_]:
        """Whether each rung is one amount, and does not stand for the inside of a step."""
        return np.arange(len(self.amounts)) % (1 + self.known.continuous) == 0

    def rungs(self, amounts: Floats | float) -> Indices:
        """The first rung that reaches each amount, or the number of rungs if none does."""
        sign = self.known.sign
        return np.searchsorted(sign * self.amounts, sign * np.asarray(amounts) - SAME_AMOUNT * self.known.values[-1])

    @cached_property
    def share_bounds(self) -> tuple[Floats, Floats]:
        """The least and the most that each q_i may be, from the facts about shares alone."""
        least, most = np.eye(1, len(self.amounts))[0], np.ones(len(self.amounts))
        for fact in self.known.facts:
            if fact.reaching is not None:
                rung = int(self.rungs(fact.reaching))
                least[: rung + 1] = np.maximum(least[: rung + 1], fact.at_least or 0)
                most[rung:] = np.minimum(most[rung:], 1 if fact.at_most is None else fact.at_most)
        return least, np.maximum(most, least)

    @cached_property
    def moments(self) -> Floats:
        """A row for each bound on a mean or a spread. The prior on these rungs meets them if `moments` q ≥ 0."""
        others = [fact for fact in self.known.facts if fact.measure != "share"]
        return np.diff(margins(others, self.amounts, self.known.side), prepend=0.0)

    @cached_property
    def lenient_moments(self) -> Floats:
        """The same rows, loosened until they hold for the average shares, step by step, of every real prior.

        Averaging moves a value to the two ends of its step. That keeps the mean, and adds at most a quarter of the
        step squared to the squared spread. A row's allowance is therefore how far it bulges in the middle of a step.
        """
        if not self.known.continuous or len(self.amounts) == 1:
            return self.moments
        others = [fact for fact in self.known.facts if fact.measure != "share"]
        ends = self.amounts[::2]
        table = margins(others, np.append(self.amounts, (ends[:-1] + ends[1:]) / 2), self.known.side)
        at_rungs, in_middle = np.split(table, [len(self.amounts)], axis=1)
        bulge = np.maximum(in_middle - (at_rungs[:, :-1:2] + at_rungs[:, 2::2]) / 2, 0)
        at_rungs[:, 1::2] = np.maximum(at_rungs[:, 1::2], at_rungs[:, 2::2])
        at_rungs[:, :-1] += np.repeat(bulge, 2, axis=1)
        return np.diff(at_rungs, prepend=0.0)

    def nearest(self, shares: Floats) -> Floats:
        """The prior that meets every fact and is reached from `shares` by moving the least probability least far."""
        least, most = self.share_bounds
        shares = np.clip(shares, least, most)
        if (self.moments @ shares >= -10 * JUST_SHORT).all():
            return shares
        count = len(shares)
        limits = sparse.vstack([sparse.csr_array(-self.moments), _rises(count)])
        distance = np.diff(self.gains, prepend=self.gains[0]) / np.ptp(self.gains) + 1 / count
        found = optimize.linprog(
            np.tile(distance, 2),
            sparse.hstack([limits, -limits]),
            np.append(np.full(len(self.moments), JUST_SHORT), np.zeros(count - 1)) - limits @ shares,
            bounds=np.column_stack([np.zeros(2 * count), np.append(most - shares, shares - least)]),
            options={"primal_feasibility_tolerance": 1e-9},
        )
        if not found.success:
            raise SolverError(
                "The solver found no prior that meets the facts, which very nearly contradict each other. Loosen one."
            )
        return np.minimum.accumulate(np.clip(shares + found.x[:count] - found.x[count:], least, most))

    def shares_of(self, amounts: Floats, probabilities: Floats) -> Floats:
        """The shares of a distribution on other amounts, which also run from the worst to the best."""
        first_to_reach = Ladder(self.known, amounts).rungs(self.amounts)
        return np.minimum(np.append(chance_at_least(probabilities), 0)[first_to_reach], 1)


def probabilities_of(shares: Floats) -> Floats:
    return np.maximum(-np.diff(shares, append=0.0), 0)


def _rises(count: int) -> sparse.csr_array:
    """The matrix that gives q_{i+1} − q_i."""
    return sparse.csr_array(sparse.eye_array(count - 1, count, k=1) - sparse.eye_array(count - 1, count))


@lru_cache(maxsize=64)
def _support_of_some_prior(known: Knowledge) -> Floats:
    """A ladder with these amounts has a prior that meets the facts, however little room they leave."""
    amounts = possible_amounts(known.facts, known.values, known.side, known.continuous)
    prior = meeting_prior(margins(known.facts, amounts, known.side))
    assert prior is not None  # the scenario has checked its facts
    return amounts[prior > 0]
