"""What a comparison shows, in plain text."""

import numpy as np

from robauction.analysis.amounts import amount_beside
from robauction.analysis.compare.standings import Standings
from robauction.mechanisms.second_price import SecondPrice
from robauction.words.formatting import listing, percent, price, quoted


def verdict(standings: Standings) -> str:
    ours, theirs, gain = standings["robust"].worst_case, standings.baseline.worst_case, standings.gain
    rival = "the best second-price auction" if standings.todays_reserve is None else "today's auction"
    opening = f"The robust auction {'' if standings.proved else 'found so far '}guarantees {written(standings, ours)}"
    if gain == 0:
        return f"{opening}, the same as {rival}: the gain is nil."
    if gain < 0:
        return f"{opening}, which is {written(standings, -gain)} less than {rival}: give the search more time."
    share = f" ({percent(gain / theirs)})" if standings.rise(0, theirs) > 0 else ""
    robustness = standings.gain_from("robustness")
    part = "none" if robustness <= 0 else written(standings, robustness) if standings.rise(robustness, gain) else "all"
    return (
        f"{opening}, which is {written(standings, gain)}{share} more than {rival}; {part} of that is due to robustness."
    )


def details(standings: Standings) -> list[str]:
    """Where the rest of the gain comes from, what robustness costs, and what is not proved."""
    causes = {
        "reserve": "a better reserve",
        "grid": "pricing on a grid of values",
        "ironing": "treating some bids as equal",
        "insurance": "insuring buyers who fear ambiguity",
    }
    rest = [
        f"{written(standings, amount)} from {causes[key]}"
        for key, _, amount in standings.gains
        if key in causes and amount
    ]
    sentences = [f"It gains {listing(rest)}."] if rest and standings.gain > 0 else []
    if standings.gain_from("robustness") < 0:
        sentences.append("A familiar auction guarantees more than the search has found so far.")
    sentences.append(price_of_robustness(standings))
    if not standings.proved:
        sentences.append("The auction is not proved optimal, so a better one may gain more.")
    if not standings.split_proved and standings.gain_from("insurance"):
        sentences.append("Some of the gain put down to insurance may be due to robustness.")
    return sentences


def price_of_robustness(standings: Standings) -> str:
    regret = standings.regret(standings["robust"])
    prior = int(regret.argmax())
    if regret[prior] == 0:
        return "Robustness costs nothing: knowing the true prior would not let you earn more."
    share = f" ({percent(regret[prior] / standings.ceilings[prior])})" if standings.ceilings[prior] > 0 else ""
    return (
        f"The price of robustness: if {quoted(standings.scenario.names[prior])} is true, it earns "
        f"{written(standings, regret[prior])}{share} less than an auction made for that prior."
    )


def reserve_note(standings: Standings) -> str | None:
    """What today's reserve means, if it is not one of the values."""
    scenario, reserve = standings.scenario, standings.todays_reserve
    if reserve is None:
        return None
    lowest = SecondPrice(scenario.grid, scenario.buyers, reserve).lowest_winner
    if lowest == len(scenario.values):
        return "That reserve is above every value, so today's auction never sells."
    if lowest == 0 or np.isclose(scenario.values[lowest], reserve, rtol=1e-9, atol=0):
        return None
    typed, above = price(reserve, scenario.unit), price(scenario.values[lowest], scenario.unit)
    return (
        f"{typed} lies between two values. Values are rounded down, so only buyers at {above} or more count as "
        f"meeting it, and they pay at least {typed}. Real buyers in between would add sales."
    )


def written(standings: Standings, amount: float) -> str:
    return amount_beside(amount, standings["robust"].worst_case, standings.scenario)
