"""A solution in plain sentences: the answer, how sure it is, and anything that would surprise the seller.

Everything returned is plain text, to be escaped by whatever shows it.
"""

from typing import NamedTuple

from robauction.mechanisms.verification import Verification
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution, proves_optimal
from robauction.words.formatting import count, listing, money, percent, quoted


class ModelWords(NamedTuple):
    label: str
    meaning: str


MODEL_WORDS = {
    "neutral": ModelWords(
        "Truthful on average", "Bidding honestly is best on average, whichever prior a buyer believes."
    ),
    "dominant": ModelWords("Always truthful", "Bidding honestly is best whatever the rivals bid."),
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


def describe(scenario: Scenario) -> str:
    sizes = count(len(scenario.values), "value"), count(len(scenario.priors), "prior"), count(scenario.buyers, "buyer")
    return ", ".join([*sizes, MODEL_WORDS[scenario.model].label.lower()])


def headline(solution: Solution) -> str:
    scenario, binding = solution.scenario, solution.binding_priors
    revenue = money(solution.worst_case_revenue, scenario.unit)
    earns = (
        f"earns {revenue} on average"
        if len(binding) == len(scenario.priors)
        else f"earns at least {revenue} on average"
    )
    if scenario.seller_value:
        earns += ", beyond the item's value to the seller"
    if len(scenario.priors) == 1:
        return f"This auction {earns}, if {quoted(binding[0])} is true."
    if len(binding) == len(scenario.priors):
        every = "Both priors bind" if len(binding) == 2 else "Every prior binds"
        return f"Whichever prior is true, this auction {earns}. {every}."
    worst = listing([quoted(name) for name in binding], most=3)
    return f"Whichever prior is true, this auction {earns}. The worst {'is' if len(binding) == 1 else 'are'} {worst}."


def chance(share: float, decimals: int = 0) -> str:
    """A short percentage that does not round a real risk, or a real chance, away."""
    distance = min(share, 1 - share)
    if distance < 1e-9:
        return f"{abs(share):.0%}"
    if distance < 0.001:
        return "<0.1%" if share < 0.5 else ">99.9%"
    return f"{share:.{1 if distance < 0.01 else decimals}%}"


def headline_figures(solution: Solution) -> list[Figure]:
    scenario, optimal = solution.scenario, solution.status == "optimal"
    sales = solution.mechanism.sale_chance(scenario.probabilities)
    sale_range = dict.fromkeys(map(chance, (sales.min(), sales.max())))
    return [
        Figure("Guaranteed revenue", money(solution.worst_case_revenue, scenario.unit), "guaranteed revenue"),
        Figure("Average over the priors", money(solution.mean_revenue, scenario.unit)),
        Figure("Chance of a sale", " to ".join(sale_range), "chance of a sale"),
        Figure(
            "Proved", "Optimal" if optimal else f"Within {percent(solution.gap)}", "upper bound" if optimal else "gap"
        ),
    ]


def proof(solution: Solution) -> str:
    scenario = solution.scenario
    bound = money(solution.upper_bound, scenario.unit)
    # The bound holds within the model: a looser promise to buyers, or rebates, can earn more.
    rival = "always truthful auction" if scenario.model == "dominant" else "truthful auction"
    rival += " without rebates" * (scenario.model == "averse" and not scenario.rebates)
    if solution.status == "optimal":
        return f"Proved optimal: no {rival} guarantees more than {bound}."
    why = {"time limit": "The time limit was reached. ", "stopped": "The search was stopped. "}.get(solution.ended, "")
    return (
        f"{why}This auction is verified but not proved optimal: no {rival} guarantees more than {bound}, "
        f"so it is within {percent(solution.gap)} of the best."
    )


def properties(verification: Verification) -> list[Property]:
    return [
        Property(
            "Honest bidding is best whatever the rivals bid",
            verification.dominant_truthful,
            "A buyer who knew the rivals' bids could gain by lying, so keep bids sealed.",
        ),
        Property("Only the winner pays", verification.only_winner_pays, "Losers sometimes pay."),
        Property("Nobody pays above their bid", verification.never_above_bid, "A payment can exceed the bid."),
        Property("Nobody is paid", verification.nobody_is_paid, "The seller sometimes pays a buyer."),
        Property(
            "Only a highest bid can win", verification.highest_bidder_wins, "A lower bid sometimes beats a higher one."
        ),
    ]


def surprises(verification: Verification) -> list[str]:
    return [each.warning for each in properties(verification) if not each.holds]


def aversion_gain(averse: Solution, neutral: Solution) -> str:
    """The averse model's revenue beside the neutral model's, and why they differ."""
    unit, ours, theirs = averse.scenario.unit, averse.worst_case_revenue, neutral.worst_case_revenue
    beside = f"Buyers who do not fear ambiguity would guarantee {money(theirs, unit)}."
    why = (
        "A buyer who fears the worst prior values a steady payoff, so the seller can offer one "
        "and keep the difference, as an insurer keeps a premium."
    )
    if not proves_optimal(theirs, ours, averse.scenario.scale):
        return f"{beside} These pay {money(ours - theirs, unit, like=ours)} more. {why}"
    if proves_optimal(ours, theirs, averse.scenario.scale):
        return f"{beside} Their fear can raise revenue, but this auction gains nothing from it. {why}"
    cause = "that auction pays some buyers, and rebates are off" if not neutral.verification.nobody_is_paid else ""
    return f"{beside} This one earns less: {cause or 'the search has not found the best auction yet'}."
