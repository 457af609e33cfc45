"""An upper bound for every truthful auction: the least ideal revenue of any prior that meets the facts.

Write V(q) for the value that a share q of bidders reach. Ideal revenue is linear in the rising concave hull of q V(q),
the mean is linear in V, and the spread is convex, so one convex program finds the prior.
"""

import cvxpy as cp
import numpy as np

from robauction.mechanisms.facts.ladder import Knowledge, Ladder, probabilities_of
from robauction.mechanisms.facts.revenue import one_reaches
from robauction.problem.arrays import Floats
from robauction.problem.virtual import myerson_revenue
from robauction.solvers import backends


def least_ideal_revenue(known: Knowledge, seconds: float) -> float:
    """The program's answer is only a suggestion. The bound comes from a prior that is checked against every fact."""
    suggested = _suggested_prior(known, seconds)
    if suggested is None:
        return np.inf
    amounts, probabilities = suggested
    ladder = known.ladder(amounts.tolist(), even_steps=1)
    rounded_down = ladder.shares_of(amounts, probabilities)
    # On listed values, splitting each amount between its two neighbours keeps the mean.
    rung = np.interp(known.gain(amounts), ladder.gains, np.arange(len(ladder.gains)))
    split = probabilities @ np.clip(rung[:, None] + 1 - np.arange(len(ladder.gains)), 0, 1)
    starts = [rounded_down] if known.continuous else [rounded_down, split]
    return min(_ideal_revenue(ladder, ladder.nearest(shares)) for shares in starts)


def _ideal_revenue(ladder: Ladder, shares: Floats) -> float:
    return float(myerson_revenue(ladder.gains, probabilities_of(shares)[None], ladder.known.buyers)[0])


def _suggested_prior(known: Knowledge, seconds: float) -> tuple[Floats, Floats] | None:
    """Amounts from the worst to the best, and their probabilities. None if time ran out."""
    worst, best = (known.values[0], known.values[-1])[:: known.sign]
    width = abs(best - worst)
    reached = _share_levels(known)
    masses = np.diff(reached, prepend=0.0)

    def position(amount: float) -> float:
        return (amount - worst) / (best - worst)

    # From the best bidders down: the position of their value in the range, and the slope of the hull.
    value, slope = cp.Variable(len(masses), bounds=[0, 1]), cp.Variable(len(masses), nonneg=True)
    constraints = [
        cp.diff(value) <= 0,
        cp.diff(slope) <= 0,
        cp.multiply(1 / reached, cp.cumsum(cp.multiply(masses, slope))) >= value - position(known.own_value),
    ]
    for fact in known.facts:
        if fact.reaching is not None:
            if fact.at_least:
                constraints.append(value[np.searchsorted(reached, fact.at_least)] >= position(fact.reaching))
            if fact.at_most is not None and fact.at_most < 1:
                constraints.append(value[np.searchsorted(reached, fact.at_most, "right")] <= position(fact.reaching))
        elif fact.around is None:
            mean = (worst + (best - worst) * (masses @ value)) / width
            constraints += [] if fact.at_least is None else [mean >= fact.at_least / width]
            constraints += [] if fact.at_most is None else [mean <= fact.at_most / width]
        elif fact.at_most is not None:  # a least spread is not convex, so it is left to the check that follows
            distances = cp.multiply(np.sqrt(masses), value - position(fact.around))
            constraints.append(cp.norm(distances) <= fact.at_most / width)
    ideal = np.diff(one_reaches(reached, known.buyers), prepend=0.0) @ slope
    # Facts may leave no room at all, which a solver for cones cannot bear. So each may be missed, at a high price.
    miss = cp.Variable(nonneg=True)
    eased = constraints[:3] + [each.expr <= miss for each in constraints[3:]]
    if not backends.run(cp.Problem(cp.Minimize(ideal + 1000 * miss), eased), seconds, "CLARABEL"):
        return None
    positions = np.maximum.accumulate(np.clip(value.value[::-1], 0, 1).round(7))
    return worst + (best - worst) * positions, masses[::-1]


def _share_levels(known: Knowledge) -> Floats:
    """The shares at which the prior may step down, from the smallest up to 1."""
    named = [
        bound for fact in known.facts if fact.measure == "share" for bound in (fact.at_least, fact.at_most) if bound
    ]
    usual = np.concatenate(
        [np.linspace(0, 1, 201), np.linspace(0, min(1, 4 / known.buyers), 101), np.geomspace(1e-4, 0.1, 40)]
    )
    return np.union1d(np.unique(usual.round(5))[1:], named)
