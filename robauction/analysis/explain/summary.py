"""A solution in plain sentences: the answer, how sure it is, and anything that would surprise the seller.

Everything returned is plain text, to be escaped by whatever shows it.
"""

import math
from typing import NamedTuple

from robauction.analysis.amounts import GuaranteeWriter
from robauction.analysis.explain.wrong_prior import Bet, bets
from robauction.mechanisms.verification import Verification
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution, proves_optimal
from robauction.words.formatting import (
    Rounded,
    brief,
    capital,
    count,
    listing,
    percent,
    price,
    quoted,
    shortened,
)
from robauction.words.vocabulary import Vocabulary, vocabulary

# A headline must fit on a phone, so it cuts a prior's name to this many characters.
LONGEST_NAME = 30
# Doubt and mixtures often leave a small gap that no search can close. That needs no warning.
SMALL_GAP = 0.01


class ModelWords(NamedTuple):
    label: str
    meaning: str


MODEL_WORDS = {
    "neutral": ModelWords(
        "Truthful on average", "Bidding honestly is best on average, whichever prior a buyer believes."
    ),
    "dominant": ModelWords("Always truthful", "Bidding honestly is best, whatever the rivals bid."),
    "averse": ModelWords("Ambiguity-averse buyers", "Buyers judge each bid by the prior that is worst for them."),
}


class Property(NamedTuple):
    """Something a seller would take for granted, and what to tell them if it is not so."""

    promise: str
    holds: bool
    warning: str


class Figure(NamedTuple):
    """A headline number. `term` names the glossary entry that explains it."""

    label: str
    value: str
    term: str | None = None


def bidder_count(scenario: Scenario) -> str:
    """Such as "2 buyers" or "up to 4 suppliers"."""
    bidders = count(scenario.buyers, vocabulary(scenario).bidder)
    return bidders if scenario.turnouts is None else f"up to {bidders}"


def describe(scenario: Scenario) -> str:
    """The scenario's size and model, in one line."""
    words = vocabulary(scenario)
    sizes = {
        words.value: 0 if scenario.continuous else len(scenario.values),
        "fact": len(scenario.facts),
        "prior": len(scenario.priors),
    }
    parts = [*(count(size, noun) for noun, size in sizes.items() if size), bidder_count(scenario)]
    if scenario.groups:
        parts[-1] = f"{bidder_count(scenario)} in {len(scenario.groups)} groups"
    if scenario.quantity > 1:
        parts.append(words.goods)
    return ", ".join([*parts, MODEL_WORDS[scenario.model].label.lower()])


def guarantee_label(scenario: Scenario) -> str:
    """Priors made from real bids are only a model of those bids, and the label says so."""
    label = capital(vocabulary(scenario).guarantee)
    return f"{label} in the model" if scenario.source else label


def leading_figure(solution: Solution) -> Figure:
    """The guarantee, by the scenario's aim."""
    words = vocabulary(solution.scenario)
    return Figure(guarantee_label(solution.scenario), words.score(solution.objective_value), words.guarantee)


def headline(solution: Solution) -> str:
    scenario, words = solution.scenario, vocabulary(solution.scenario)
    figure = words.score(solution.objective_value)
    exact = _is_certain(scenario)
    promise = {
        "revenue": f"{words.earns} {'' if exact else 'at least '}{figure} on average{net_of(scenario)}",
        "regret": f"falls at most {figure} short of the ideal {words.revenue}, on average",
        "share": f"{words.earns} at least {figure} of the ideal {words.revenue}, on average",
    }[scenario.objective]
    subject = "the model says that this auction" if scenario.source else "this auction"
    return f"{capital(_covered(scenario))}, {subject} {promise}."


def guarantee_meaning(scenario: Scenario) -> str:
    """What the guarantee means, for a place where the figure stands beside it."""
    words = vocabulary(scenario)
    least = "" if _is_certain(scenario) else "at least "
    measure = {
        "revenue": f"The auction {words.earns} {least}this much on average{net_of(scenario)}",
        "regret": f"On average the auction falls at most this far short of the ideal {words.revenue}",
        "share": f"On average the auction {words.earns} at least this share of the ideal {words.revenue}",
    }[scenario.objective]
    return f"{measure}, {_covered(scenario)}."


def _is_certain(scenario: Scenario) -> bool:
    return len(scenario.priors) == 1 and not (scenario.radius or scenario.facts)


def _covered(scenario: Scenario) -> str:
    if scenario.facts:
        return "in every market that fits the facts" + (" or a listed prior" if scenario.priors else "")
    bidders = vocabulary(scenario).bidders
    covered = f"if {short_name(scenario, 0)} is true" if len(scenario.priors) == 1 else "whichever prior is true"
    if scenario.mixtures and len(scenario.priors) > 1:
        return f"even if each {vocabulary(scenario).bidder} is drawn at random from any blend of the priors"
    if scenario.radius:
        return f"{covered}, even if {percent(scenario.radius)} of {bidders} do not fit that prior"
    return covered


def net_of(scenario: Scenario) -> str:
    """A clause to follow an amount of revenue or saving, which says what the amount is counted from."""
    amount = price(scenario.own_value, scenario.unit) + (" a unit" if scenario.quantity > 1 else "")
    if scenario.side == "buy":
        return f", compared with paying {amount} elsewhere"
    return f", on top of the seller's value of {amount}" if scenario.seller_value else ""


def short_name(scenario: Scenario, prior: int) -> str:
    """A prior's name in quotation marks, cut short enough for a sentence on a phone."""
    return quoted(shortened(scenario.names[prior], LONGEST_NAME))


def wrong_prior(solution: Solution) -> str:
    """What an auction designed for a single prior could lose, to set beside this auction's guarantee."""
    scenario, words, found = solution.scenario, vocabulary(solution.scenario), bets(solution)
    if not found:
        return "Add a second prior to see what being unsure costs."
    losers = sorted((bet for bet in found if bet.loses), key=lambda bet: abs(bet.if_wrong - solution.objective_value))
    if not losers:
        if all(bet.is_safe for bet in found):
            return "Here, an auction designed for a single prior would be at least as safe."
        return "Here, an auction designed for the wrong prior would do no worse than this guarantee."

    def outcome(bet: Bet) -> str:
        figure = words.score(bet.if_wrong, max(abs(bet.if_wrong), abs(solution.objective_value)))
        if scenario.objective == "regret":
            return f"could fall {figure} short of the ideal {words.revenue}"
        of_ideal = f" of the ideal {words.revenue}" if scenario.objective == "share" else ""
        return f"could {words.earn} as little as {figure}{of_ideal}"

    safest, worst = losers[0], losers[-1]
    said = f"An auction designed only for {short_name(scenario, worst.prior)} {outcome(worst)}."
    if safe := next((bet for bet in found if bet.is_safe), None):
        return f"{said} One designed for {short_name(scenario, safe.prior)} would be safe."
    if len(losers) == len(found) and outcome(safest) != outcome(worst):
        return f"{said} One designed only for {short_name(scenario, safest.prior)} {outcome(safest)}."
    return said


def is_settled(solution: Solution) -> bool:
    """Whether more searching would add little. A simple rule's gap is the cost of simplicity, so it does not count."""
    gap_is_expected = solution.scenario.form != "any" or solution.gap < SMALL_GAP
    return solution.status == "optimal" or (solution.ended == "finished" and gap_is_expected)


def nearness(solution: Solution) -> str:
    """Such as "within 0.6% of the best possible". The gap is rounded up, so that the claim is true."""
    return f"within {percent(max(math.ceil(1000 * solution.gap), 1) / 1000)} of the best possible"


def proof(solution: Solution) -> str:
    scenario = solution.scenario
    # The bound holds within the model: a looser promise to buyers, or rebates, can earn more.
    rival = "always-truthful auction" if scenario.model == "dominant" else "truthful auction"
    if scenario.model == "averse" and not scenario.rebates:
        rival += " without rebates"
    if solution.details.get("added constraints"):
        rival += " that meets the added constraints"
    elif scenario.requirements:
        rival += " that meets the requirements"
    beats = "has less regret" if scenario.objective == "regret" else "guarantees more"
    if solution.status == "optimal":
        return f"Proved optimal: no {rival} {beats}."
    why = {"time limit": "The time limit was reached. ", "stopped": "The search was stopped. "}.get(solution.ended, "")
    subject = "This auction is verified but not proved optimal."
    if scenario.form != "any":
        subject = "This simple rule is verified."
    elif is_settled(solution):
        subject = f"This auction is verified, and is {nearness(solution)}."
    written = GuaranteeWriter(scenario, solution.objective_value, solution.objective_bound)
    bound, gap = (
        written.figure(solution.objective_bound),
        written.gap(solution.objective_value, solution.objective_bound),
    )
    if written.reads_alike(solution.objective_value, solution.objective_bound):
        return f"{why}{subject} It gives up {gap} compared with the best {rival}."
    if scenario.form == "any" and is_settled(solution):
        return f"{subject} No {rival} {beats} than {bound}."
    return f"{why}{subject} No {rival} {beats} than {bound}, so this one is within {gap} of the best."


def properties(verification: Verification, side: str = "sell") -> list[Property]:
    """What a seller would expect of any auction: three things about payments, one about winners, one about honesty."""
    words, buying = Vocabulary(side), side == "buy"
    return [
        Property(
            "Only a winner is paid" if buying else "Only a winner pays",
            verification.only_winner_pays,
            "Losers are sometimes paid." if buying else "Losers sometimes pay.",
        ),
        Property(
            f"Nobody {words.pays} {words.beyond} their bid",
            verification.never_above_bid,
            f"A payment can be {words.beyond} the bid.",
        ),
        Property(
            "No supplier pays" if buying else "The seller never pays a buyer",
            verification.nobody_is_paid,
            "A supplier sometimes pays." if buying else "The seller sometimes pays a buyer.",
        ),
        Property(
            f"A {words.better} bid never loses to a {words.worse} bid",
            verification.highest_bidder_wins,
            f"A {words.worse} bid sometimes beats a {words.better} one.",
        ),
        Property(
            "Honest bidding is best whatever the rivals bid",
            verification.dominant_truthful,
            f"A {words.bidder} who knew the rivals' bids could gain by lying, so keep bids sealed.",
        ),
    ]


def optional_properties(solution: Solution) -> list[Property]:
    """The `properties` that the scenario's model does not already require."""
    *others, honesty = properties(solution.verification, solution.scenario.side)
    return others if solution.scenario.model == "dominant" else [*others, honesty]


def worst_member(solution: Solution) -> str:
    """Where the worst prior of a radius or of the mixtures comes from, and what the auction earns there."""
    scenario, words, guarantee = solution.scenario, vocabulary(solution.scenario), solution.guarantee
    weights = guarantee.worst_weights
    order = [prior for prior in (-weights).argsort(kind="stable").tolist() if weights[prior] > 0.005]
    origin = f"{short_name(scenario, order[0])} itself"
    if scenario.radius:
        origin = f"{short_name(scenario, order[0])} with up to {percent(scenario.radius)} of {words.bidders} changed"
    elif len(order) > 1:
        origin = f"a blend from which each {words.bidder} is drawn at random: " + listing(
            [f"{weights[prior]:.0%} {short_name(scenario, prior)}" for prior in order]
        )
    earned = brief(guarantee.worst_revenue, scenario.unit)
    return f"The worst case found is {origin}. In that case the auction {words.earns} {earned} on average."


def aversion_gain(averse: Solution, neutral: Solution) -> str:
    """The averse model's revenue beside the neutral model's, and why they differ."""
    unit, ours, theirs = averse.scenario.unit, averse.worst_case_revenue, neutral.worst_case_revenue
    written = Rounded([ours, theirs], unit)
    beside = f"With buyers who do not fear ambiguity, the guarantee would be {written(theirs)}."
    why = (
        "A buyer who fears the worst prior values a steady payoff, so the seller can offer one "
        "and keep the difference, as an insurer keeps a premium."
    )
    if not proves_optimal(theirs, ours, averse.scenario.scale):
        return f"{beside} Ambiguity-averse buyers pay {written.gap_with_percent(theirs, ours)} more. {why}"
    if proves_optimal(ours, theirs, averse.scenario.scale):
        return f"{beside} Here, their fear adds nothing to the revenue."
    cause = "that auction pays some buyers, and rebates are off" if not neutral.verification.nobody_is_paid else ""
    return f"{beside} This auction earns less, because {cause or 'the search has not found the best auction yet'}."
