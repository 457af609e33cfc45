"""The price rule in words, with a worked example, and the surprises in it."""

from collections import Counter

from robauction.analysis.amounts import amount_paid
from robauction.analysis.explain.cells import ROUNDING, amount_at
from robauction.analysis.explain.prices import Case, pricing
from robauction.mechanisms.base import ABSENT
from robauction.problem.scenario import Scenario
from robauction.solvers.solution import Solution
from robauction.words.formatting import listing, percent, price
from robauction.words.vocabulary import vocabulary

MOST_PARTS = 3
MOST_LISTED_BIDS = 4


def price_in_words(solution: Solution) -> list[str]:
    """The exact rule, and then an example. Empty if nobody ever wins or pays."""
    scenario, found = solution.scenario, pricing(solution)
    words = vocabulary(scenario)
    if found.example is None:
        return []
    if found.formula == "table":
        rule = "Payments follow no formula: a table sets them for each combination of bids."
        return [rule, _looked_up(scenario, found.example)]
    winner = "The winner" if scenario.quantity == 1 else "Each winner"
    rule = f"{winner} {words.pays} the {words.worst} bid that would still have won"
    rule += ", averaged over the draw." if found.has_draws else "."
    if found.formula == "discount":
        rule = (
            "A buyer pays their bid times its chance of winning, less, for each lower bid, that bid's chance times the "
            "step above it."
        )
    return [rule, _worked(scenario, found.example)]


def surprise_in_words(solution: Solution) -> str:
    """Why a weaker rival can leave the winner worse off, where that happens."""
    found = pricing(solution).surprise
    return weaker_rival(solution.scenario, *found) if found else ""


def weaker_rival(scenario: Scenario, weak: Case, strong: Case) -> str:
    words, unit = vocabulary(scenario), scenario.unit
    against_weak, against_strong = (_bid(scenario, sorted(each.rivals)[-scenario.quantity]) for each in (weak, strong))
    return (
        f"A weaker rival can {'earn the winner less' if words.buying else 'cost the winner more'}: a bid of "
        f"{_bid(scenario, weak.own)} {words.pays} {amount_paid(weak.price, unit)} against {against_weak}, but "
        f"{amount_paid(strong.price, unit)} against {against_strong}. Against {against_weak} the rule holds out for "
        f"a {words.better} bid, and the price follows what it took to win."
    )


def why_parts(scenario: Scenario, found: Case) -> str:
    """Where an average price comes from, to follow a colon."""
    bids = [_bid(scenario, part.place) for part in found.parts]
    if len(bids) > MOST_PARTS:
        return f"depending on the draw, it takes from {bids[0]} to {bids[-1]} to win"
    first, *later = (percent(part.share * found.chance) for part in found.parts)
    draws = [f"{first} of draws", *(f"another {share}" for share in later)]
    if found.chance > 1 - ROUNDING:
        draws[-1] = "the rest"
    return "it takes " + listing([f"{bid} to win {share}" for bid, share in zip(bids, draws, strict=True)])


def _worked(scenario: Scenario, found: Case) -> str:
    words, paid = vocabulary(scenario), amount_paid(found.price, scenario.unit)
    wins = "wins" if found.chance > 1 - ROUNDING else f"wins {percent(found.chance)} of the time"
    result = f"a bid of {_bid(scenario, found.own)} {wins} and {words.pays} {paid}"
    if scenario.buyers > scenario.quantity:
        result = f"with {_bids(scenario, found)}, the {_bid(scenario, found.own)} {wins} and {words.pays} {paid}"
    return f"For example, {result}{f': {why_parts(scenario, found)}' if len(found.parts) > 1 else ''}."


def _looked_up(scenario: Scenario, found: Case) -> str:
    paid = amount_paid(abs(found.payment), scenario.unit)
    settles = f"pays {paid}" if found.payment >= 0 else f"is paid {paid}"
    result = f"wins {percent(found.chance)} of the time and {settles} on average"
    if not ROUNDING < found.chance < 1 - ROUNDING:
        result = f"wins and {settles}" if found.chance > ROUNDING else f"loses, yet {settles}"
    return f"For example, with {_bids(scenario, found)}, the {_bid(scenario, found.own)} {result}."


def _times(number: int) -> str:
    return {1: "", 2: " (twice)"}.get(number, f" ({number:,} times)")


def _bid(scenario: Scenario, place: int) -> str:
    return price(amount_at(scenario, place), scenario.unit)


def _bids(scenario: Scenario, found: Case) -> str:
    places = sorted((place for place in (found.own, *found.rivals) if place != ABSENT), reverse=True)
    if len(places) <= MOST_LISTED_BIDS:
        return f"bids of {listing([_bid(scenario, place) for place in places])}"
    times = Counter(places).items()
    return "bids of " + listing([_bid(scenario, at) + _times(n) for at, n in times], len(times))
