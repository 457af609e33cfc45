"""The linear program with its monotonicity constraints (11) left out, which Propositions 1 to 3 are about.

Its optimum need not be truthful, so it is never offered as an auction. Only its revenue and interim rule are returned.
"""

from dataclasses import dataclass

import cvxpy as cp
import numpy as np

from robauction.mechanisms.lottery import ranks_from_scores, rule_interim
from robauction.problem import virtual
from robauction.problem.arrays import Floats
from robauction.problem.profiles import table_cells
from robauction.problem.scenario import Scenario
from robauction.solvers import backends
from robauction.solvers.linear.program import program_for
from robauction.solvers.progress import OnProgress
from robauction.solvers.solution import proves_optimal

# Sizes are cells of the allocation table times priors. Above QUICK_SIZE a page solves in a worker process, and above
# LARGEST_SIZE only bounds are given.
QUICK_SIZE, LARGEST_SIZE = 5_000, 200_000


@dataclass(frozen=True, eq=False)
class Relaxed:
    """The optimum lies between `revenue` and `bound`. `chances`, shape (k, m), is the rule that earns `revenue`."""

    revenue: float
    bound: float
    chances: Floats


def is_quick(scenario: Scenario) -> bool:
    return not QUICK_SIZE < _size(scenario) <= LARGEST_SIZE


def relaxed_optimum(scenario: Scenario, on_progress: OnProgress | None = None) -> Relaxed:
    known = _one_prior_at_a_time(scenario)
    if _size(scenario) > LARGEST_SIZE or proves_optimal(known.revenue, known.bound, scenario.scale):
        return known
    program, cells = program_for(scenario)
    backends.run(cp.Problem(cp.Maximize(program.worst), [program.guarantee, program.supply]))
    bound = program.bound(program.prior_weights())
    chances = program.mechanism(cells, may_sell_at_a_loss=True).interim(scenario.probabilities).allocation
    return Relaxed(float(_revenue(scenario, chances).min()), bound, chances)


def _one_prior_at_a_time(scenario: Scenario) -> Relaxed:
    """Under one prior the best rule sells to the highest virtual value, unironed. That gives a rule and a bound."""
    priors = scenario.probabilities
    rules = np.zeros((len(priors), *priors.shape))
    for rule, scores in zip(rules, virtual.virtual_values(scenario.grid, priors, scenario.seller_value), strict=True):
        scores[np.isnan(scores)] = -np.inf
        order = np.argsort(scores)
        ranks = ranks_from_scores(scores[order], int((scores < 0).sum()))
        rule[:, order] = rule_interim(ranks, priors[:, order], scenario.buyers)
    revenue = _revenue(scenario, rules)
    best = revenue.min(axis=1).argmax()
    return Relaxed(float(revenue[best].min()), float(revenue.diagonal().min()), rules[best])


def _revenue(scenario: Scenario, chances: Floats) -> Floats:
    """The objective (7), over all buyers. Shape (…, k, m) to (…, k)."""
    weights = virtual.weights(scenario.grid, scenario.probabilities, scenario.seller_value)
    return scenario.buyers * (weights * chances).sum(axis=-1)


def _size(scenario: Scenario) -> int:
    return table_cells(len(scenario.values), scenario.buyers) * len(scenario.priors)
