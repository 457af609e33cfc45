"""What a frontier shows, in plain text."""

import numpy as np

from robauction.analysis.compare import words
from robauction.analysis.compare.frontier import Frontier, place
from robauction.analysis.compare.standings import improvement
from robauction.words.formatting import NOTICEABLE, brief, difference, is_noticeable, quoted
from robauction.words.vocabulary import vocabulary


def verdict(frontier: Frontier) -> str:
    return _average_verdict(frontier) if frontier.view == "average" else _priors_verdict(frontier)


def details(frontier: Frontier) -> list[str]:
    scope = {
        "all auctions": "No truthful auction beats a dot on both counts, and anything in the shade is beaten.",
        "lotteries": "Too many bids are possible to search every auction, so the line is the best among lotteries "
        "over ranking rules. Other auctions may do better.",
        "attainable": "Each dot is a verified auction, so it is attainable, but it is not proved best.",
    }[frontier.reach]
    return [scope, *["The search ended early, so parts of the frontier may be missing."] * (not frontier.complete)]


def _average_verdict(frontier: Frontier) -> str:
    scenario, w = frontier.scenario, vocabulary(frontier.scenario)
    (riskier, richest), (score, mean) = frontier.points[0].tolist(), place(frontier.robust, "average").tolist()
    found = "" if frontier.reach == "all auctions" and frontier.complete else " found"
    if not is_noticeable(richest - mean, max(abs(mean), frontier.size)):
        return (
            f"There is nothing to trade: if the priors are equally likely, the robust auction is within "
            f"{NOTICEABLE:.1%} of the best average{found}."
        )
    opening = (
        f"If the priors are equally likely, the best auction{found} {w.earns} "
        f"{difference(richest - mean, mean, scenario.unit)} more on average"
    )
    given_up = improvement(riskier, score, scenario, frontier.size)
    if given_up <= 0 or not is_noticeable(given_up, 1 if w.objective == "share" else frontier.size):
        return f"{opening}, with almost the same {w.guarantee}."
    theirs, ours = (words.score(scenario, each, frontier.size) for each in (riskier, score))
    return f"{opening}, but its {w.guarantee} is {theirs}, not {ours}."


def _priors_verdict(frontier: Frontier) -> str:
    scenario, revenue, earns = frontier.scenario, frontier.robust[1:], vocabulary(frontier.scenario).earns
    first, second = (brief(each, scenario.unit, frontier.size) for each in revenue.tolist())
    if not is_noticeable(float(np.ptp(revenue)), frontier.size):
        return f"The robust auction sits on the diagonal: it {earns} {first} under both priors."
    if scenario.objective != "revenue" or scenario.radius or scenario.mixtures:
        one, other = map(quoted, scenario.names)
        return f"The robust auction {earns} {first} under {one} and {second} under {other}."
    weak = quoted(scenario.names[revenue.argmin()])
    return f"The robust auction sits off the diagonal: {weak} is the worst case, and it does all it can for that."
