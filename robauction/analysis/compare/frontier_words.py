"""What a frontier shows, in plain text."""

import numpy as np

from robauction.analysis.amounts import GuaranteeWriter
from robauction.analysis.compare import words
from robauction.analysis.compare.frontier import Frontier, place
from robauction.words.formatting import NOTICEABLE, brief, difference, is_noticeable, quoted
from robauction.words.vocabulary import vocabulary


def verdict(frontier: Frontier) -> str:
    return _average_verdict(frontier) if frontier.view == "average" else _priors_verdict(frontier)


def details(frontier: Frontier) -> list[str]:
    scope = {
        "all auctions": "No truthful auction lies beyond the line.",
        "lotteries": "There are too many possible bids to search every auction, so the line shows the best lotteries "
        "over ranking rules. Other auctions may do better.",
        "attainable": "Each dot is a verified auction, so it is attainable, but it is not proved best.",
    }[frontier.reach]
    return [scope] if frontier.complete else [scope, "The search ended early, so parts of the line may be missing."]


def _average_verdict(frontier: Frontier) -> str:
    scenario, w = frontier.scenario, vocabulary(frontier.scenario)
    (riskier, richest), (score, mean) = frontier.points[0].tolist(), place(frontier.robust, "average").tolist()
    found = "" if frontier.reach == "all auctions" and frontier.complete else " found"
    if not is_noticeable(richest - mean, max(abs(mean), frontier.size)):
        return (
            f"There is no trade-off here. If the priors are equally likely, the {words.designed(scenario)} is within "
            f"{NOTICEABLE:.1%} of the best average{found}."
        )
    opening = (
        f"If the priors are equally likely, the auction with the best average{found} {w.earns} "
        f"{difference(richest - mean, mean, scenario.unit)} more on average"
    )
    theirs, ours = map(GuaranteeWriter(scenario, riskier, score).figure, (riskier, score))
    if theirs == ours:
        return f"{opening}, with almost the same {w.guarantee}."
    return f"{opening}. Its {w.guarantee} is {theirs}, against {ours} for the {words.designed(scenario)}."


def _priors_verdict(frontier: Frontier) -> str:
    scenario, revenue, earns = frontier.scenario, frontier.robust[1:], vocabulary(frontier.scenario).earns
    first, second = (brief(each, scenario.unit, frontier.size) for each in revenue.tolist())
    ours = f"The {words.designed(scenario)}"
    if not is_noticeable(float(np.ptp(revenue)), frontier.size):
        return f"{ours} lies on the diagonal, because it {earns} {first} under both priors."
    if scenario.is_wider or scenario.form != "any":
        one, other = map(quoted, scenario.names)
        return f"{ours} {earns} {first} under {one} and {second} under {other}."
    weak = quoted(scenario.names[revenue.argmin()])
    return f"{ours} lies off the diagonal: {weak} is the worst case even for an auction made for that prior."
