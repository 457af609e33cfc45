"""The familiar auctions that might be run instead of the designed one, each tuned to the scenario's priors and aim.

Positions count from the worst bid to the best, as in `Market`: when buying, from the highest cost down.
"""

from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple

import numpy as np

from robauction.analysis.compare.redesign import design, design_if_possible, mixture
from robauction.analysis.compare.standings import Kind
from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.building import ranking_rule
from robauction.mechanisms.lottery import NEVER_WINS, ranks_from_scores
from robauction.mechanisms.prior_sets import prior_set
from robauction.problem import virtual
from robauction.problem.aims import Aim
from robauction.problem.arrays import Floats, Indices
from robauction.problem.continuous import SAME_AMOUNT, split
from robauction.problem.market import Market
from robauction.problem.scenario import Prior, Scenario
from robauction.rules.mechanism import rule_mechanism
from robauction.rules.requirements import CHANCE_ROUNDING
from robauction.rules.rule import Rule
from robauction.solvers.kinds import kind_solver
from robauction.solvers.solution import ROUNDING


class Rival(NamedTuple):
    """`at` is the auction's reserve or price, and `prior` names the prior that it was made for, if any.

    Two rivals with an equal `identity` are the same auction.
    """

    kind: Kind
    auction: Mechanism
    identity: Hashable
    at: float | None = None
    prior: str = ""


def all_have_grid_prices(scenario: Scenario) -> bool:
    """Whether the second-price rivals get grid prices too, as the exact optimum has.

    They do when the priors come from real bids. A real second-price auction collects the part of the next bid that
    rounding to the grid removes, so without grid prices it would appear to earn too little.
    """
    return scenario.source is not None and scenario.form == "any" and _has_grid_prices(scenario)


def _has_grid_prices(scenario: Scenario) -> bool:
    return kind_solver(scenario) is None


def familiar_rivals(scenario: Scenario) -> Iterator[Rival]:
    """Second-price auctions and a posted price. Today's auction, if there is one, comes first."""
    if scenario.todays_reserve is not None:
        yield plain_auction(scenario, "today", scenario.todays_reserve)
    # In a history, today's reserve hid the bids below it, so we cannot tell what having no reserve would earn.
    if not scenario.source:
        yield plain_auction(scenario, "no reserve", scenario.outside_price or 0.0)
    if all_have_grid_prices(scenario):
        yield grid_prices(scenario)._replace(kind="best reserve")
    else:
        yield best_second_price(scenario)
        if _has_grid_prices(scenario):
            yield grid_prices(scenario)
    if not scenario.groups and not scenario.facts:
        yield posted_price(scenario)


def tailored_rivals(scenario: Scenario) -> Iterator[Rival]:
    """An auction made for each prior alone, and one made for an equal mixture of the priors."""
    if scenario.facts:  # the floor over facts is proved only for some auctions, and these are not among them
        return
    for prior in scenario.priors:
        yield made_for(scenario, prior)._replace(prior=prior.name)
    if len(scenario.priors) > 1:
        equal = mixture(scenario, np.full(len(scenario.priors), 1 / len(scenario.priors)), "Mixture")
        yield made_for(scenario, equal)._replace(kind="myerson average")


def made_for(scenario: Scenario, prior: Prior) -> Rival:
    """The best auction of the scenario's form if `prior` is certain, and nothing is required."""
    certain = scenario.replace(priors=[prior], radius=0.0, mixtures=False, objective="revenue", requirements=None)
    if scenario.form == "any" and not scenario.groups:
        return myerson_auction(_on_steps(certain))
    best = design(certain)
    return Rival("myerson", best.mechanism, best.rule or best.mechanism)


def myerson_auction(certain: Scenario) -> Rival:
    """The best auction for a scenario with one prior: the highest ironed virtual values win, at grid prices."""
    market = Market.of(certain)
    return _ranked(certain, "myerson", virtual.myerson_ranks(market.values, market.priors, market.seller_value)[0])


def plain_auction(scenario: Scenario, kind: Kind, reserve: float) -> Rival:
    """A second-price auction, or a uniform-price auction for several units."""
    if all_have_grid_prices(scenario):
        return _ranked(scenario, kind, _highest_wins(scenario, missing(scenario, reserve)))
    # A ceiling above every cost is paid only if too few suppliers come. If they always come, we lower it, because a
    # huge ceiling would cause rounding errors.
    is_idle = scenario.side == "buy" and scenario.turnouts is None and scenario.buyers > scenario.quantity
    rule = Rule(min(reserve, scenario.values[-1]) if is_idle else reserve, side=scenario.side)
    return Rival(kind, rule_mechanism(rule, scenario), rule, reserve)


def best_second_price(scenario: Scenario) -> Rival:
    """The reserve alone, as Design shows it. If no reserve meets the requirements, it is chosen without them."""
    alone = scenario.replace(form="reserve")
    best = design_if_possible(alone) or design(alone.replace(requirements=None))
    assert best.rule is not None and best.rule.reserve is not None
    trades = missing(scenario, best.rule.reserve) < len(scenario.values)
    return Rival("best reserve", best.mechanism, best.rule, best.rule.reserve if trades else None)


def grid_prices(scenario: Scenario) -> Rival:
    """The best bids win, at the highest prices that keep bids honest on the grid (the paper's Theorem 7)."""
    market = prior_set(scenario).starting_rows(Market.of(scenario))
    revenue = _from_each_up(market.weights * market.chance_by_value)
    return _best(scenario, revenue, lambda first: _ranked(scenario, "grid prices", _highest_wins(scenario, first)))


def posted_price(scenario: Scenario) -> Rival:
    """One price for all. A draw decides among those who accept it. The price keeps the requirements if one can."""
    steps = _on_steps(scenario)
    market, positions = prior_set(steps).starting_rows(Market.of(steps)), np.arange(len(steps.values))
    sold, required = _from_each_up(market.winners), scenario.requirements
    revenue = np.append(market.values - market.seller_value, 0)[:, None] * sold
    is_allowed = sold.min(axis=1) >= (required.sale_chance - CHANCE_ROUNDING) * scenario.quantity
    if required.budget is not None:
        is_allowed[:-1] &= market.values <= required.budget
    if is_allowed.any():
        revenue[~is_allowed] = -np.inf
    return _best(steps, revenue, lambda first: _ranked(steps, "posted", np.where(positions >= first, 0, NEVER_WINS)))


def missing(scenario: Scenario, reserve: float) -> int:
    """How many of the listed values fail to meet a reserve or a ceiling."""
    return int((scenario.sign * (scenario.grid - reserve) < -SAME_AMOUNT * reserve).sum())


def _best(scenario: Scenario, revenue: Floats, build: Callable[[int], Rival]) -> Rival:
    """Build the auction for the best row of `revenue`, shape (reserves, k). Ties go to the higher mean revenue."""
    market, covered, noise = Market.of(scenario), prior_set(scenario), ROUNDING * scenario.scale
    merits = Aim(scenario.objective, market).merits(revenue).min(axis=1)
    if covered.has_unlisted_members:
        # The rest of the set can only lower a merit, so we check only the rows that could still be the best.
        best = -np.inf
        for row in np.argsort(-merits, kind="stable").tolist():
            if merits[row] >= best - noise:
                merits[row] = covered.worst_case(market, build(row).auction.sale, revenue[row]).floor
                best = max(best, merits[row])
    return build(int(np.where(merits >= merits.max() - noise, revenue.mean(axis=1), -np.inf).argmax()))


def _on_steps(scenario: Scenario) -> Scenario:
    """Listed values for a ranking rule. A rule that rounds bids to split steps is also valid on continuous values."""
    return split(scenario) if scenario.continuous else scenario


def _from_each_up(by_value: Floats) -> Floats:
    """The sum from each position to the top, followed by a row of zeros. Shape (k, m) becomes (m + 1, k)."""
    return np.pad(virtual.chance_at_least(by_value), ((0, 0), (0, 1))).T


def _highest_wins(scenario: Scenario, first: int) -> Indices:
    return ranks_from_scores(np.arange(len(scenario.values), dtype=float), first)


def _ranked(scenario: Scenario, kind: Kind, ranks: Indices) -> Rival:
    winners = scenario.grid[:: scenario.sign][ranks > NEVER_WINS]
    identity = scenario.values, ranks.tobytes()
    return Rival(kind, ranking_rule(scenario, ranks), identity, float(winners[0]) if len(winners) else None)
