"""The region that the facts allow: the least and the most that the share who reach each amount can be."""

import highspy
import numpy as np

from robauction.highs_instance import CheckedHighs, own_thread_pool
from robauction.mechanisms.facts.ladder import Ladder
from robauction.problem.arrays import Floats
from robauction.problem.facts import margins


def region(ladder: Ladder) -> tuple[Floats, Floats]:
    """Both edges, at each rung. Some prior touches each point of an edge, but perhaps no prior follows a whole edge."""
    if ladder.known.only_shares:
        return ladder.share_bounds
    count = len(ladder.amounts)
    rungs, highs = (
        np.arange(count, dtype=np.int32),
        CheckedHighs(presolve="off", primal_feasibility_tolerance=1e-8, dual_feasibility_tolerance=1e-7),
    )
    highs.addVars(count, np.zeros(count), np.ones(count))
    highs.addRow(1, 1, count, rungs, np.ones(count))
    for row in margins(ladder.known.facts, ladder.amounts, ladder.known.side):
        highs.addRow(0, highspy.kHighsInf, count, rungs, row)
    edges = np.ones((2, count))
    with own_thread_pool():
        for edge, sign in zip(edges, (1.0, -1.0), strict=True):
            for rung in range(1, count):
                highs.changeColsCost(count, rungs, sign * (rungs >= rung))
                highs.run_to_optimum()
                edge[rung] = sign * highs.getObjectiveValue()
    least, most = np.clip(edges, *ladder.share_bounds)
    return least, np.maximum(most, least)
