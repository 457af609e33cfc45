"""The sentences about a table of auctions, a simulation, and an attempt to cheat."""

from functools import partial

import numpy as np

from robauction.analysis.amounts import amount_paid
from robauction.analysis.explain.cells import amount_at
from robauction.analysis.explain.summary import net_of
from robauction.analysis.run.cheating import Temptation
from robauction.analysis.run.running import Results
from robauction.analysis.run.sample import SimulatedAuctions
from robauction.mechanisms.verification import TOLERANCE
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import ROUNDING, Solution
from robauction.words.formatting import (
    Rounded,
    brief,
    brief_decimals,
    brief_range,
    capital,
    chance,
    count,
    listing,
    price,
    quoted,
)
from robauction.words.vocabulary import vocabulary

MOST_BIDS_LISTED = 3


def batch_verdict(scenario: Scenario, results: Results) -> str:
    revenue, unit, words = results.revenue(scenario.own_value), scenario.unit, vocabulary(scenario)
    auctions = count(len(revenue), "auction")
    if scenario.quantity == 1:
        verb = "awarded" if words.buying else "sold"
        traded = f"{capital(words.item)} was {verb} in {results.sold.sum():,} of {auctions}"
    else:
        offered = f"{scenario.quantity * len(revenue):,} {'contracts' if words.buying else 'units'}"
        traded = f"{results.units.sum():,} of {offered} found a winner in {auctions}"
    net = " more than the seller's value" if scenario.seller_value else " in all"
    return (
        f"{traded}, {'saving' if words.buying else 'earning'} {amount_paid(float(revenue.sum()), unit)}{net}, "
        f"or {brief(float(revenue.mean()), unit)} per auction."
    )


def batch_details(solution: Solution, results: Results) -> list[str]:
    """How the amounts were counted."""
    if solution.drawn_rules:
        return []
    scenario, words = solution.as_listed().scenario, vocabulary(solution.scenario)
    worst, best = (amount_at(scenario, place) for place in (0, len(scenario.values) - 1))
    sentences = [f"This auction rounds each bid {words.rounded} to one of the steps of its table."]
    if capped := int((scenario.sign * (results.bids - best) > 0).sum()):
        limit = price(best, scenario.unit)
        sentences.append(f"{count(capped, 'bid')} {words.beyond} {limit} counted as {limit}.")
    if short := int((np.isnan(results.counts_as) & ~np.isnan(results.bids)).sum()):
        sentences.append(f"{count(short, 'bid')} {words.short_of} {price(worst, scenario.unit)} took no part.")
    return sentences


def simulation_verdict(sample: SimulatedAuctions) -> str:
    scenario, words = sample.scenario, vocabulary(sample.scenario)
    noise, like = ROUNDING * scenario.scale, sample.exact or scenario.scale
    is_within = abs(sample.mean - sample.exact) <= sample.margin + noise
    decimals = brief_decimals(like, scenario.unit)
    reads_within = abs(round(sample.mean, decimals) - round(sample.exact, decimals)) <= round(sample.margin, decimals)
    if reads_within != is_within and sample.margin > noise:  # more digits, or the figures would contradict the words
        like = sample.margin
    mean, exact = (brief(amount, scenario.unit, like) for amount in (sample.mean, sample.exact))
    too_small = sample.margin > noise and not round(sample.margin, brief_decimals(like, scenario.unit))
    margin = brief(sample.margin, scenario.unit, sample.margin if too_small else like)
    earned = (
        f"{count(len(sample.revenues), 'simulated auction')} under {quoted(sample.prior.name)} {words.earned} "
        f"{mean} on average. The exact average is {exact}"
    )
    if is_within:
        return f"{earned}, which is within the sampling error of ±{margin}."
    if sample.spread <= noise:
        return f"{earned}, because it includes outcomes that were too rare to occur here."
    return f"{earned}, which is outside the sampling error of ±{margin}. That happens in about one run in twenty."


def simulation_details(sample: SimulatedAuctions) -> list[str]:
    scenario, words = sample.scenario, vocabulary(sample.scenario)
    ends = np.quantile(sample.revenues, [0.05, 0.95], method="inverted_cdf")
    # On listed values the ends are prices that really occur. On real values their last digits are only chance.
    write = Rounded(ends, scenario.unit) if scenario.continuous else partial(amount_paid, unit=scenario.unit)
    low, high = map(write, ends)
    usual = low if low == high else f"between {low} and {high}"
    traded = f"there was a {words.sale} in {chance(sample.sales / len(sample.revenues))} of the auctions"
    if scenario.quantity > 1:
        traded = f"on average {sample.units.mean():.3g} of the {words.goods} found a winner"
    nine_in_ten = f"In at least nine simulated auctions out of ten, the {words.revenue} was {usual}{net_of(scenario)}."
    return [f"{nine_in_ten} {capital(traded)}."]


def cheating_verdict(temptation: Temptation) -> str:
    scenario, words = temptation.scenario, vocabulary(temptation.scenario)
    value = price(scenario.values[temptation.own], scenario.unit)
    who = f"{words.bidder} whose {words.value} is {value}"
    gain = float((temptation.judged - temptation.judged[:, [temptation.own]]).max())
    if gain > TOLERANCE * scenario.scale:
        return f"A {who} can gain {brief(gain, scenario.unit)} by lying."
    how = "when each bid is judged by its worst prior" if scenario.model == "averse" else "under any prior shown"
    return f"Cheating does not pay: for a {who}, no false bid does better than the honest bid {how}."


def cheating_details(temptation: Temptation) -> list[str]:
    scenario, own, unit = temptation.scenario, temptation.own, temptation.scenario.unit
    honest, slack = temptation.judged[:, own], TOLERANCE * scenario.scale
    gain = brief_range(honest.min(), honest.max(), unit) if honest.max() > slack else "nothing"
    which = ", depending on the prior" if gain not in ("nothing", brief(honest.max(), unit)) else ""
    sentences = [f"The honest bid gains {gain} on average{which}."]
    ties = np.flatnonzero((abs(temptation.judged - honest[:, None]) <= slack).all(axis=0)).tolist()
    if others := [price(scenario.values[bid], unit) for bid in ties if bid != own]:
        if len(others) > MOST_BIDS_LISTED and ties[-1] - ties[0] == len(others):
            low, high = (price(scenario.values[bid], unit) for bid in (ties[0], ties[-1]))
            sentences.append(f"Any bid from {low} to {high} does just as well, but no better.")
        elif len(others) == 1:
            sentences.append(f"A bid of {others[0]} does just as well, but no better.")
        else:
            sentences.append(f"Bids of {listing(others)} do just as well, but no better.")
    gains = temptation.payoffs - temptation.payoffs[:, [own]]
    if scenario.model == "averse" and gains.max() > slack:
        prior, bid = np.unravel_index(gains.argmax(), gains.shape)
        sentences.append(
            f"A buyer who was sure of {quoted(scenario.names[prior])} would gain {brief(gains.max(), unit)} by "
            f"bidding {price(scenario.values[bid], unit)}: this auction relies on buyers' doubt."
        )
    return sentences
