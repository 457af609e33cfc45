"""What a frontier shows, in plain text."""

import numpy as np

from robauction.analysis.amounts import amount_beside
from robauction.analysis.compare.frontier import Frontier, noise_of, place
from robauction.words.formatting import quoted

# A gain of this share of the average is not worth stating in money.
NEGLIGIBLE = 1e-4


def verdict(frontier: Frontier) -> str:
    return _average_verdict(frontier) if frontier.view == "average" else _priors_verdict(frontier)


def details(frontier: Frontier) -> list[str]:
    scope = {
        "all auctions": "Each dot is a verified auction that no truthful auction beats on both counts. "
        "Drawing lots between two neighbours reaches the line that joins them.",
        "lotteries": "There are too many bid profiles to search every auction, so the line is the best among "
        "lotteries over ranking rules, and the robust auction. Each dot is verified; other auctions may do better.",
        "attainable": "For ambiguity-averse buyers each dot is a verified auction, so it is attainable, but it is "
        "not proved best. The line between dots is only a guide.",
    }[frontier.reach]
    return [scope, *["The search ended early, so parts of the frontier may be missing."] * (not frontier.complete)]


def _average_verdict(frontier: Frontier) -> str:
    (least, richest), (guarantee, mean) = frontier.points[0], place(frontier.robust, "average")
    proved = frontier.reach == "all auctions" and frontier.complete
    if richest - mean <= noise_of(frontier.scenario, frontier.robust):
        none = "no truthful auction" if proved else "no auction found"
        return f"There is nothing to trade: {none} averages more than the robust auction's {_amount(frontier, mean)}."
    if richest - mean <= NEGLIGIBLE * abs(mean):
        best = f"the best average{'' if proved else ' found'}"
        return f"There is almost nothing to trade: the robust auction is within {NEGLIGIBLE:.2%} of {best}."
    best = f"The best average{'' if proved else ' found'} is {_amount(frontier, richest)}"
    more = f"{_amount(frontier, richest - mean)} more than the robust auction's"
    if guarantee - least <= noise_of(frontier.scenario, frontier.robust):
        return f"{best}, {more}, and it costs none of the guarantee."
    return f"{best}, {more}, but it gives up {_amount(frontier, guarantee - least)} of the guarantee."


def _priors_verdict(frontier: Frontier) -> str:
    if np.ptp(frontier.robust) <= noise_of(frontier.scenario, frontier.robust):
        same = _amount(frontier, frontier.robust.min())
        return f"The robust auction sits on the diagonal: it earns {same} under both priors."
    weak = quoted(frontier.scenario.names[frontier.robust.argmin()])
    return f"The robust auction sits off the diagonal: {weak} is the worst case, and it does all it can for that."


def _amount(frontier: Frontier, amount: float) -> str:
    return amount_beside(amount, float(frontier.robust.min()), frontier.scenario)
