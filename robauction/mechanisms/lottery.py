"""A lottery over ranking rules: a mechanism for any number of buyers that never lists profiles.

A ranking rule gives each value a rank that never falls as the value rises; rank −1 never wins. The item goes to the
highest rank, with ties split evenly, at Theorem 7's price. Each rule is dominant-strategy truthful, so the lottery is.
"""

from typing import Self

import numpy as np

from robauction.errors import InputError
from robauction.mechanisms.base import LEAST_CONDITIONING_CHANCE, Mechanism, Terms, theorem7_payments
from robauction.problem.arrays import Floats, Indices, frozen

NEVER_WINS = -1


def ranks_from_scores(scores: Floats, reserve: int = 0) -> Indices:
    """Ranks 0, 1, 2… that order values as non-decreasing `scores` do, and −1 below the index `reserve`."""
    ranks = np.full(len(scores), NEVER_WINS)
    ranks[reserve:] = np.unique(scores[reserve:], return_inverse=True)[1]
    return ranks


def tie_share(below: Floats, level: Floats, buyers: int) -> Floats:
    """((below + level)^n − below^n) / (n · level): the chance of winning from a rank that holds probability `level`.

    Written so that it stays accurate as `level` goes to zero, where it tends to below^(n − 1).
    """
    reach = below + level
    part = np.divide(level, reach, out=np.zeros_like(reach), where=reach > 0)
    with np.errstate(divide="ignore"):
        spread = -np.expm1(buyers * np.log1p(-part))
    return reach ** (buyers - 1) * np.divide(spread, buyers * part, out=np.ones_like(reach), where=part > 1e-200)


def rule_interim(ranks: Indices, priors: Floats, buyers: int) -> Floats:
    """A_f(i) for one rule. Shapes (m,) and (k, m) to (k, m)."""
    _, starts, level_of = np.unique(ranks, return_index=True, return_inverse=True)
    level = np.add.reduceat(priors, starts, axis=1)
    below = np.zeros_like(level)
    below[:, 1:] = np.cumsum(level[:, :-1], axis=1)
    return tie_share(below, level, buyers)[:, level_of] * (ranks >= 0)


class Lottery(Mechanism):
    """Draw rule r with probability `chances[r]`, whatever the bids, and run it. `ranks` has shape (rules, m)."""

    def __init__(self, values: Floats, buyers: int, ranks: Indices, chances: Floats) -> None:
        self.values = frozen(values)
        self.buyers = buyers
        self.chances = frozen(chances)
        self.ranks = np.maximum(np.array(ranks, dtype=np.int64), NEVER_WINS)
        self.ranks.flags.writeable = False
        if self.ranks.shape != (len(self.chances), len(self.values)):
            raise InputError("The lottery's ranks do not fit. Give one row a rule and one rank a value.")
        if (np.diff(self.ranks, axis=1) < 0).any() or (self.chances < 0).any():
            raise InputError("A rule's ranks fall or its chance is negative. Rank higher values at least as high.")

    @classmethod
    def single(cls, values: Floats, buyers: int, ranks: Indices) -> Self:
        return cls(values, buyers, ranks[None], np.ones(1))

    @classmethod
    def highest_bid_wins(cls, values: Floats, buyers: int, reserve: int = 0) -> Self:
        """The highest bid wins from the value with index `reserve` up; `reserve` = m never sells."""
        return cls.single(values, buyers, ranks_from_scores(values, reserve))

    def terms(self, own: Indices, rivals: Indices) -> Terms:
        allocation = np.zeros(np.broadcast_shapes(own.shape, (len(rivals),)))
        payment = np.zeros_like(allocation)
        for ranks, chance in zip(self.ranks, self.chances, strict=True):
            wins, pays = self._rule_terms(ranks, ranks[own], *_leaders(ranks[rivals]))
            allocation += chance * wins
            payment += chance * pays
        return Terms(allocation, payment)

    def _outcomes(self, bids: Indices) -> Terms:
        # Only leaders can win, and they all face the same rivals, so one pass serves every buyer.
        allocation, payment = np.zeros(bids.shape), np.zeros(bids.shape)
        ordered = np.sort(bids, axis=1)
        for ranks, chance in zip(self.ranks, self.chances, strict=True):
            top = ranks[ordered[:, -1]]
            wins, pays = self._rule_terms(ranks, top, *_leaders(ranks[ordered[:, :-1]]))
            leads = ranks[bids] == top[:, None]
            allocation += leads * (chance * wins)[:, None]
            payment += leads * (chance * pays)[:, None]
        return Terms(allocation, payment)

    def _rule_terms(self, ranks: Indices, own_rank: Indices, rival_rank: Indices, tied: Indices) -> Terms:
        """A tie's share costs the lowest bid that ties; the rest of the item costs the lowest bid that wins alone."""
        last = len(ranks) - 1
        tying_bid = self.values[np.minimum(np.searchsorted(ranks, rival_rank, "left"), last)]
        winning_bid = self.values[np.minimum(np.searchsorted(ranks, rival_rank, "right"), last)]
        tie = (rival_rank >= 0) / (tied + 1)
        reaches, passes = own_rank >= rival_rank, own_rank > rival_rank
        tie_payment = tie * tying_bid
        return Terms(
            np.where(passes, 1.0, reaches * tie),
            np.where(passes, tie_payment + (1 - tie) * winning_bid, reaches * tie_payment),
        )

    def _interim(self, priors: Floats) -> Terms:
        allocation = np.zeros(priors.shape)
        for ranks, chance in zip(self.ranks, self.chances, strict=True):
            allocation += chance * rule_interim(ranks, priors, self.buyers)
        return Terms(allocation, theorem7_payments(self.values, allocation.T).T)

    def against_top_rival(self, prior: Floats) -> Terms:
        if self.buyers <= 2:
            return self.columns(self.telling_rivals()[: len(self.values)])
        prior = np.maximum(prior, LEAST_CONDITIONING_CHANCE)
        reach = np.cumsum(prior)
        # Given no rival above bid j: the chance of a bid under j, and that some rival bids j itself.
        under = (reach - prior) / reach
        tops = 1 - under ** (self.buyers - 1)
        allocation = np.zeros((len(prior), len(prior)))
        for ranks, chance in zip(self.ranks, self.chances, strict=True):
            below = (reach - prior)[np.searchsorted(ranks, ranks)] / reach
            with_top = tie_share(below, 1 - below, self.buyers)
            without_top = tie_share(below, np.maximum(under - below, 0), self.buyers)
            tied = (ranks[:, None] == ranks) & (ranks >= 0)
            allocation += chance * np.where(tied, (with_top - without_top) / tops, ranks[:, None] > ranks)
        return Terms(allocation, theorem7_payments(self.values, allocation))

    def telling_rivals(self) -> Indices:
        return extreme_ties(len(self.values), self.buyers)

    def most_sold(self) -> float:
        # A rule that sells at all sells exactly one item when everyone bids the top value.
        return float(self.chances @ (self.ranks[:, -1] >= 0))


def extreme_ties(value_count: int, buyers: int) -> Indices:
    """For each bid: every rival makes it, and then one rival makes it while the rest bid lowest.

    These are the extremes for a rule that looks only at the best rival and at how many tie with that rival.
    """
    if buyers == 1:
        return np.zeros((1, 0), dtype=np.int64)
    everyone = np.repeat(np.arange(value_count)[:, None], buyers - 1, axis=1)
    one = np.zeros_like(everyone)
    one[:, -1] = np.arange(value_count)
    return np.concatenate([everyone, one])


def _leaders(ranks: Indices) -> tuple[Indices, Indices]:
    """The highest rank in each row, and how many hold it."""
    top = ranks.max(axis=1, initial=NEVER_WINS)
    return top, (ranks == top[:, None]).sum(axis=1)
