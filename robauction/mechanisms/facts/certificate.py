"""A floor under the facts for a sale that is known only cell by cell, and the worst prior found for it.

Take any prices λ_j(t) ≥ 0, one for each bound j and each set t of rival bids. Charge each profile of bids
Σ_buyers Σ_j λ_j(rivals) H_j(own value). Values are independent, so under a prior that meets the facts the charge is not
negative on average. The least that any profile earns after the charge is therefore a floor.
"""

import numpy as np
from scipy import optimize, sparse

from robauction.errors import SolverError
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.facts.floor import Floor
from robauction.mechanisms.facts.ladder import Ladder, probabilities_of
from robauction.problem.arrays import Floats, Indices
from robauction.problem.facts import margins
from robauction.problem.profiles import Profiles, profiles_for
from robauction.problem.virtual import chance_at_least

# With more profiles than this, the prices take too long to find, and the floor uses only the facts about shares.
MOST_PROFILES = 6_000


def table_floor(sale: Mechanism, seller_value: float, ladder: Ladder, starts: Indices) -> Floor:
    """`starts` has the rung of each of the sale's values. A bid on any other rung is rounded down to one of them."""
    least, most = (probabilities_of(bound[starts])[None] for bound in ladder.share_bounds)
    proved = float(sale.revenue_floor(least, most, seller_value, None)[0])
    profiles = profiles_for(len(sale.values), sale.buyers)
    allocation, payment = sale.columns(profiles.rivals)
    revenues = profiles.sold(payment - seller_value * allocation)
    search = _WorstPrior(ladder, starts, profiles, revenues)
    found = [ladder.nearest(ladder.share_bounds[0])]
    if profiles.count <= MOST_PROFILES and search.revenue(found[0]) > proved + 1e-9 * np.abs(revenues).max():
        certified, cells = _certified(revenues, charges(profiles, best_margins(ladder, starts)), profiles)
        proved = max(proved, certified)
        spread_out = np.repeat(chance_at_least(cells), np.diff(starts, append=len(ladder.amounts)))
        found += [search.improved(start) for start in (found[0], ladder.nearest(spread_out))]
    worst = min(found, key=search.revenue)
    return Floor(min(proved, search.revenue(worst)), search.revenue(worst), ladder, worst)


def best_margins(ladder: Ladder, starts: Indices) -> Floats:
    """H for bids rounded down to the rungs `starts`: each step counts as its amount that best meets a bound."""
    shares = [fact for fact in ladder.known.facts if fact.measure == "share"]
    rows = np.vstack([margins(shares, ladder.amounts, ladder.known.side), np.cumsum(ladder.lenient_moments, axis=1)])
    return np.maximum.reduceat(rows, starts, axis=1)


def charges(profiles: Profiles, table: Floats) -> sparse.csr_array:
    """What each price charges each profile. Shape (profiles, bounds · sets of rival bids)."""
    by_cell = sparse.kron(table.T, sparse.eye_array(profiles.columns))
    return sparse.csr_array(profiles.supply_rows() @ by_cell)


def _certified(revenues: Floats, charged: sparse.csr_array, profiles: Profiles) -> tuple[float, Floats]:
    """The floor at the best prices, and how often one bidder makes each bid in the profiles that set it."""
    scale = np.abs(revenues).max()
    found = optimize.linprog(
        -np.eye(1, 1 + charged.shape[1])[0],
        sparse.hstack([np.ones((profiles.count, 1)), charged]),
        revenues / scale,
        bounds=[(None, None)] + [(0, 1e6)] * charged.shape[1],
    )
    if not found.success:
        raise SolverError(f"The solver could not price the facts ({found.message}). Loosen a fact, and try again.")
    floor = (revenues - charged @ (scale * np.maximum(found.x[1:], 0))).min()
    bids = (-found.ineqlin.marginals[profiles.profile_of] * profiles.sharers).sum(axis=1)
    return float(floor), bids / profiles.buyers


class _WorstPrior:
    """A local search. Revenue is a polynomial in the prior, and the facts are linear."""

    def __init__(self, ladder: Ladder, starts: Indices, profiles: Profiles, revenues: Floats) -> None:
        self._ladder, self._starts, self._profiles = ladder, starts, profiles
        self._scale = float(np.abs(revenues).max()) or 1.0
        self._revenues = revenues[profiles.profile_of] / self._scale

    def revenue(self, shares: Floats) -> float:
        return self._scale * self._with_slopes(probabilities_of(shares))[0]

    def improved(self, shares: Floats) -> Floats:
        ladder = self._ladder
        table = margins(ladder.known.facts, ladder.amounts, ladder.known.side)
        found = optimize.minimize(
            self._with_slopes,
            probabilities_of(shares),
            jac=True,
            method="SLSQP",
            bounds=optimize.Bounds(0, 1),
            constraints=[optimize.LinearConstraint(table, 0), optimize.LinearConstraint(np.ones(len(shares)), 1, 1)],
            options={"maxiter": 40},
        )
        # Wherever the search ends, the prior nearest to that point meets the facts.
        return ladder.nearest(chance_at_least(np.maximum(found.x, 0)))

    def _with_slopes(self, probabilities: Floats) -> tuple[float, Floats]:
        by_bid = np.add.reduceat(probabilities, self._starts)
        given_own_bid = self._revenues @ self._profiles.chance(by_bid[None])[0]
        slopes = np.repeat(given_own_bid, np.diff(self._starts, append=len(probabilities)))
        return float(by_bid @ given_own_bid), self._profiles.buyers * slopes
