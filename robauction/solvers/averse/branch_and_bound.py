"""Branch and bound on which prior is the worst case for each lie. The region with the highest bound comes first."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from robauction.problem import virtual
from robauction.problem.arrays import Floats
from robauction.solvers.averse.relaxation import BranchRegion, Misreport, Relaxation
from robauction.solvers.averse.restriction import Restriction
from robauction.solvers.solution import OPTIMALITY_GAP

# A region is closed when it cannot beat the best mechanism by this share. The rest of the gap is for the tie-break.
CLOSING_GAP = OPTIMALITY_GAP / 2
# Rounds of cuts before the first branching, and before each later one.
ROOT_ROUNDS = 60
NODE_ROUNDS = 3
# The search for better mechanisms gets this share of the relaxation's work, after a head start of this many pivots.
CLIMBING_SHARE = 0.2
HEAD_START = 1000
# A lie that gains less than this share of the highest value passes the verifier.
PASSABLE_GAIN = 1e-7
# A gain under this share is only rounding.
NOISE = 1e-12


class Node(NamedTuple):
    """Ordered for a heap: the highest bound first, then the oldest."""

    negated_bound: float
    number: int
    region: BranchRegion


class BranchAndBound:
    """Bounds are in the market's unit. `_set_aside` is the highest bound of any region that was closed."""

    def __init__(self, relaxation: Relaxation, restriction: Restriction) -> None:
        self._relaxation, self._restriction = relaxation, restriction
        self._search, self._unit = relaxation.search, relaxation.market.unit
        self._waiting = [Node(-self._search.bound / self._unit, 0, relaxation.everywhere)]
        self._set_aside = -math.inf
        self._made = self.visited = 0
        # What it costs to deter a lie grows with the share of buyers whose rent it raises. Near lies come first,
        # because deterring them often deters the far ones too.
        bids = np.arange(len(relaxation.values))
        share = virtual.chance_at_least(relaxation.market.scenario.probabilities.mean(axis=0))
        self._urgency = (share[:, None] + 1e-3) / np.maximum(np.abs(bids[:, None] - bids), 1) ** 2

    def explore(self) -> None:
        """Run until the best mechanism is proved optimal, the search is interrupted, or no region is left."""
        while self._waiting and not self._search.over:
            node = heapq.heappop(self._waiting)
            self._set_aside = max(self._set_aside, self._visit(node.region, -node.negated_bound))
            self._publish()

    @property
    def _cutoff(self) -> float:
        return self._search.merit / self._unit * (1 + CLOSING_GAP)

    def _publish(self, current: float = -math.inf) -> None:
        waiting = -self._waiting[0].negated_bound if self._waiting else -math.inf
        self._search.tighten(max(max(current, waiting, self._set_aside) * self._unit, self._search.merit))

    def _visit(self, region: BranchRegion, bound: float) -> float:
        """Bound a region and split it. Returns a bound on whatever part of it is not left waiting."""
        relaxation = self._relaxation
        if bound <= self._cutoff:
            return bound
        relaxation.confine(region)
        relaxation.warm_up()
        self.visited += 1
        for rounds_left in reversed(range(NODE_ROUNDS if region.worst_priors else ROOT_ROUNDS)):
            outcome = relaxation.lp.solve(self._cutoff)
            bound, point = min(bound, outcome.bound), outcome.point
            self._publish(bound)
            if point is None or bound <= self._cutoff or self._search.over:
                return bound
            if not rounds_left or not relaxation.strengthen(point):
                break
            if self._climb_is_due():
                self._restriction.climb(point)
        assert point is not None

        gains = relaxation.gains_from_lying(point)
        truthful = gains.max() < PASSABLE_GAIN
        if truthful or not region.worst_priors or self._climb_is_due():
            self._restriction.climb(point)
        if truthful and bound > self._cutoff:
            self._search.offer(relaxation.table(point))
        for lie in region.worst_priors:
            gains[lie] = 0
        if bound <= self._cutoff or gains.max() < NOISE:
            return bound

        # The prices of the last solve bound each choice of belief, often well enough to rule it out unsolved.
        hopes = outcome.bound - outcome.losses[relaxation.near.mix]
        hopeless = region.allowed & (hopes <= self._cutoff)
        region = region._replace(allowed=region.allowed & ~hopeless)
        closed = float(hopes[hopeless].max(initial=-math.inf))
        if not region.allowed.any(axis=1).all():
            return closed
        own, report = divmod(int((gains * self._urgency).argmax()), len(gains))
        return max(closed, self._split(region, bound, Misreport(own, report), point))

    def _split(self, region: BranchRegion, bound: float, lie: Misreport, point: Floats) -> float:
        """Make one region for each belief that could be the worst for `lie`. Returns a bound on those it closes."""
        relaxation, closed = self._relaxation, -math.inf
        for belief in np.argsort(relaxation.payoffs(point)[lie], kind="stable").tolist():
            part = relaxation.narrowed(region, lie, belief)
            if part is None:
                continue
            if self._search.interrupted:
                return bound
            relaxation.confine(part)
            part_bound = min(bound, relaxation.lp.solve(self._cutoff).bound)
            if part_bound <= self._cutoff:
                closed = max(closed, part_bound)
            else:
                self._made += 1
                heapq.heappush(self._waiting, Node(-part_bound, self._made, part))
        return closed

    def _climb_is_due(self) -> bool:
        return self._restriction.lp.work < CLIMBING_SHARE * (self._relaxation.lp.work - HEAD_START)
