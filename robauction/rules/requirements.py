"""What a scenario's requirements leave of each simple form."""

from robauction.problem.market import Market
from robauction.problem.scenario import Scenario
from robauction.words.formatting import chance, price
from robauction.words.vocabulary import vocabulary

# A chance of sale that is missed by no more than this is met.
CHANCE_ROUNDING = 1e-9


def needs_price_cap(scenario: Scenario) -> bool:
    """Whether a second-highest bid could be over the budget. All bids above some amount must then count as equal."""
    budget = scenario.requirements.budget
    return budget is not None and budget < scenario.values[-1] and scenario.buyers > scenario.quantity


def form_obstacle(scenario: Scenario, form: str) -> str | None:
    """Why the form "reserve", "simple" or "any" should not be offered under the requirements, or None if it can be.

    It needs no search. A form that is offered can be solved, unless no auction at all meets the requirements.
    """
    required, words = scenario.requirements, vocabulary(scenario)
    if form == "any" and not (required.highest_wins and scenario.continuous):
        return None
    if needs_price_cap(scenario) and (form == "reserve" or required.highest_wins):
        budget = price(required.budget or 0.0, scenario.unit)
        return f"If the winner pays the second-highest bid, the price can exceed the budget of {budget}."
    if form == "simple" and required.highest_wins:
        return f"A band counts different bids as equal, so the {words.best} bid would not always win."
    return None


def shortage_of_bidders(scenario: Scenario) -> str | None:
    """Why even accepting every bid falls short of the required chance of a sale, or None if it does not."""
    if not scenario.requirements.sale_chance:
        return None
    market, words = Market.of(scenario), vocabulary(scenario)
    most = float(market.units_sold(market.reach[:, :1]).min()) / scenario.quantity
    if most >= scenario.requirements.sale_chance - CHANCE_ROUNDING:
        return None
    return (
        f"Too few {words.bidder}s come for {scenario.requirements.description('sale_chance', words)}. "
        f"Even if every bid is accepted, the most is about {chance(most)}. Lower the required chance of a {words.sale}."
    )
