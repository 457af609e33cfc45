"""What a phone tells one student about how their auction ended. All of it is plain text."""

import numpy as np

from robauction.classroom import formats
from robauction.classroom.market import ValueDistribution
from robauction.classroom.rounds import Result
from robauction.classroom.sentences import exact
from robauction.classroom.simple_rule import SimpleRule
from robauction.rules.statement import explain_price
from robauction.words.formatting import chance

Place = tuple[int, int]


def headline(result: Result, place: Place) -> str:
    if result.automatic[place]:
        return "A bot played for you" if result.setup.clock else "You did not bid"
    if result.won[place]:
        return "You won"
    return "You lost" if result.won[place[0]].any() else "Nobody won"


def why(result: Result, place: Place) -> str:
    setup, market = result.setup, result.setup.market
    if result.automatic[place]:
        cause = "Your phone lost contact, so a bot took over." if setup.clock else "A bot bid in your place."
        return f"{cause} You neither gain nor lose this round."
    paid, worth = result.paid[place], exact(result.worth[place], market)
    if isinstance(setup.rule, SimpleRule):
        sentences = explain_price(setup.rule.rule, result.bids[place[0]], market.unit)
        if not result.won[place] and result.won[place[0]].any():
            sentences.insert(0, "A rival won.")
    else:
        sentences = [_draw(result, place) or ("" if result.won[place] else _cause_of_loss(result, place))]
    if setup.is_common_value:
        sentences.append(f"The item was worth {worth}, the average of the signals.")
    if result.won[place] and setup.is_common_value:
        sentences.append(f"You paid {_price(result, place)}.")
    elif result.won[place]:
        sentences.append(f"The item was worth {worth} to you, and you paid {_price(result, place)}.")
    elif paid:
        sentences.append(f"You {'still paid' if paid > 0 else 'were paid'} {exact(abs(paid), market)}.")
    else:
        sentences.append("You paid nothing.")
    return " ".join(filter(None, sentences))


def _chances(result: Result, group: int) -> np.ndarray:
    return result.setup.rule.stakes(result.bids[group : group + 1]).chances[0]


def _draw(result: Result, place: Place) -> str:
    own = _chances(result, place[0])[place[1]]
    if not 1e-6 < own < 1 - 1e-6:
        return ""
    return f"You {'won' if result.won[place] else 'lost'} a random draw, in which your chance was {chance(own)}."


def _cause_of_loss(result: Result, place: Place) -> str:
    setup, market, winners = result.setup, result.setup.market, result.won[place[0]]
    if not winners.any():
        if setup.clock:
            return "The clock ran out before anyone tapped."
        if setup.reserve:
            return f"No bid reached the reserve of {exact(setup.reserve, market)}."
        if _chances(result, place[0]).sum() > 1e-6:
            return "A rival had a chance in a random draw, which ended with no sale."
        return "Under the designed rule, these bids were too low for a sale."
    if setup.clock:
        return f"A rival bought the item for {exact(result.paid[place[0]].sum(), market)}."
    winning = result.bids[place[0]][winners][0]
    ending = "beat yours" if winning > result.bids[place] else "won under the designed rule"
    return f"A bid of {exact(winning, market)} {ending}."


def _price(result: Result, place: Place) -> str:
    """The winner's price, and where it came from."""
    setup, paid = result.setup, exact(result.paid[place], result.setup.market)
    if setup.is_designed or setup.rule.format == formats.DUTCH:
        return paid
    if setup.rule.format == formats.ENGLISH:
        ran_out = np.isnan(result.bids[place[0]]).sum() > 1
        return f"{paid}, the price when {'the clock ran out' if ran_out else 'your last rival dropped out'}"
    if setup.rule.format not in (formats.SECOND_PRICE, formats.COMMON_SECOND_PRICE):
        return f"your own bid, {paid}"
    return f"the reserve, {paid}" if result.paid[place] == setup.reserve > 0 else f"the second-highest bid, {paid}"


def clock_advice(result: Result, place: Place) -> str:
    """When to tap in equilibrium."""
    market = result.setup.market
    if result.setup.rule.format == formats.ENGLISH and result.paid[place] > result.values[place]:
        return (
            f"The price rose above your value, {exact(result.values[place], market)}, so winning lost you money. "
            "The equilibrium is to drop out when the price reaches your value."
        )
    if result.setup.rule.format == formats.ENGLISH:
        return (
            f"The equilibrium is to stay in until the price reaches your value, {exact(result.values[place], market)}. "
            "If you leave sooner you may miss a gain, and if you stay longer you may pay too much."
        )
    sound = exact(result.setup.equilibrium(result.values)[place], market)
    if result.paid[place] > result.values[place]:
        return f"Buying above your value always loses money. With your value, the equilibrium is to buy at {sound}."
    return (
        f"With your value, the equilibrium is to buy at {sound}. "
        "Waiting longer would make the item cheaper, but a rival would be more likely to buy it first."
    )


def other_bid(bid: float, odds: float, earning: float, market: ValueDistribution) -> str:
    """What a bid would have done against the same rivals."""
    amount = exact(abs(earning), market)
    outcome = "earned nothing" if amount == exact(0, market) else f"{'earned' if earning > 0 else 'cost'} you {amount}"
    if 1e-6 < odds < 1 - 1e-6:
        return f"{exact(bid, market)} would have gone to a draw, and {outcome} on average."
    return f"{exact(bid, market)} would have {'won' if odds > 0.5 else 'lost'} the auction, and {outcome}."
