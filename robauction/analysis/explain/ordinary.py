"""A designed auction beside the ordinary auction that a seller would otherwise run."""

from typing import NamedTuple

from robauction.errors import SolverError
from robauction.mechanisms.verification import verify
from robauction.problem.requirements import NO_REQUIREMENTS
from robauction.problem.scenario import Scenario
from robauction.problem.sets import lifted, lowered
from robauction.rules.mechanism import rule_mechanism
from robauction.rules.rule import Rule
from robauction.solvers.solution import Solution
from robauction.words.formatting import capital, price
from robauction.words.vocabulary import vocabulary

# How far the market is moved beyond everything that the guarantee covers, as a share of the bidders.
EXTRA_DOUBT = 0.1


class MarketRevenues(NamedTuple):
    """The average revenue of both auctions in one market."""

    designed: float
    ordinary: float


class BesideOrdinary(NamedTuple):
    """The two auctions, compared.

    Attributes:
        name: What a chart calls the ordinary auction.
        description: What a sentence calls it.
        guarantee: The ordinary auction's guarantee.
        meets_requirements: Whether the ordinary auction meets the scenario's requirements.
        by_prior: The revenues under each listed prior. With facts, also under the designed auction's worst prior.
        most_unsold: The largest share of the units that the designed auction leaves unsold, under those priors.
        doubt: The share of the bidders, taken from the best, that have the worst value in `worse_market`.
        worse_market: The least revenues under those priors, once they are changed in that way.
    """

    name: str
    description: str
    guarantee: float
    meets_requirements: bool
    by_prior: dict[str, MarketRevenues]
    most_unsold: float
    doubt: float
    worse_market: MarketRevenues


def beside_ordinary(solution: Solution) -> BesideOrdinary:
    scenario = solution.scenario
    reserve, name, description = _ordinary_reserve(scenario)
    rule = Rule(reserve, side=scenario.side)
    checked = verify(scenario.replace(requirements=NO_REQUIREMENTS), rule_mechanism(rule, scenario))
    if not checked.passed:
        raise SolverError("The second-price auction failed its checks. Remove values that are almost equal.")
    meets_requirements = not scenario.requirements or verify(scenario, rule_mechanism(rule, scenario)).passed

    shown = solution.as_listed() if scenario.facts else solution
    market, auctions = shown.scenario, (shown.mechanism, rule_mechanism(rule, shown.scenario))
    designed, ordinary = (each.expected(market) for each in auctions)
    revenues = map(MarketRevenues, designed.revenue.tolist(), ordinary.revenue.tolist())
    doubt = min(scenario.radius + EXTRA_DOUBT, 1.0)
    priors = market.group_probabilities if market.groups else market.probabilities
    worse = (lowered if market.side == "sell" else lifted)(priors, doubt)
    least = [float(each.expected(market, worse, market.turnouts).revenue.min()) for each in auctions]
    return BesideOrdinary(
        name,
        description,
        checked.guarantee.value,
        meets_requirements,
        dict(zip(market.names, revenues, strict=True)),
        1 - float(designed.units.min()) / market.quantity,
        doubt,
        MarketRevenues(*least),
    )


def _ordinary_reserve(scenario: Scenario) -> tuple[float | None, str, str]:
    """The auction's reserve, its name in a chart, and its description.

    It has today's reserve if that is known. Otherwise it makes every trade that does not lose money.
    """
    words, today, own = vocabulary(scenario), scenario.todays_reserve, scenario.own_value
    plain = f"a {words.plain_auction}"
    if today is not None:
        return today, "Today's auction", f"{plain} with today's {words.reserve} of {price(today, scenario.unit)}"
    may_lose = own < scenario.values[-1] if words.buying else own > 0
    if may_lose:
        name = f"{capital(words.reserve)} at the {words.fallback}"
        return own, name, f"{plain} with the {words.fallback} as its {words.reserve}"
    return None if words.buying else 0.0, f"No {words.reserve}", f"{plain} with no {words.reserve}"
