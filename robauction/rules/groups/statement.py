"""A rule with a reserve for each group, in words. Everything is plain text, to be escaped where it is shown."""

from collections.abc import Sequence

import numpy as np

from robauction.problem.arrays import Floats
from robauction.problem.continuous import SAME_AMOUNT
from robauction.rules.groups.running import reserves_of, run_group_rule
from robauction.rules.rule import Rule
from robauction.words.formatting import listing, price, quoted
from robauction.words.vocabulary import Vocabulary


def _each_reserve(rule: Rule, unit: str) -> str:
    return listing([f"{price(reserve, unit)} for {quoted(name)}" for name, reserve in rule.group_reserves.items()])


def group_rule_name(rule: Rule, unit: str = "") -> str:
    """A few words, such as "a reserve of $120 for “Incumbent” and $80 for “Entrants”"."""
    return f"a {Vocabulary(rule.side).reserve} of {_each_reserve(rule, unit)}"


def state_group_rule(rule: Rule, unit: str = "") -> list[str]:
    """Who wins, and then the price."""
    words = Vocabulary(rule.side)
    reserve, above = words.reserve, words.beyond
    return [
        f"The {reserve} is {_each_reserve(rule, unit)}, and the bid that is furthest {above} its own {reserve} wins.",
        f"The winner {words.pays} the {words.worst} amount that they could have bid and still won. "
        "A tie is settled by a random draw.",
    ]


def worked_group_price(rule: Rule, unit: str = "") -> str:
    """An example in which the better bid loses, because its group has the stricter reserve."""
    words, sign = Vocabulary(rule.side), 1 if rule.side == "sell" else -1
    by_strictness = sorted(rule.group_reserves.items(), key=lambda each: sign * each[1])
    (favoured, mild), (other, strict) = by_strictness[0], by_strictness[-1]
    # Margins of one and two steps, where a step is round and under the gap between the reserves.
    gap = abs(strict - mild)
    step = (
        10.0 ** np.floor(np.log10(min(size for size in (gap or strict, strict) if size > 0) / 2.5))
        if mild + strict
        else 1
    )
    winner, loser, paid = mild + 2 * sign * step, strict + sign * step, mild + sign * step
    if min(winner, loser) < 0:
        return f"For example, a bid from {quoted(favoured)} with no rival {words.pays} {price(mild, unit)}."
    return (
        f"For example, a bid of {price(winner, unit)} from {quoted(favoured)} beats a bid of {price(loser, unit)} from "
        f"{quoted(other)}, and {words.pays} {price(paid, unit)}, because any {words.worse} amount would have lost."
    )


def explain_group_price(rule: Rule, bids: Sequence[float] | Floats, groups: Sequence[str], unit: str = "") -> list[str]:
    """Why one auction has its winner and its price. `groups` names each bidder's group, and NaN is no bid."""
    words, sign = Vocabulary(rule.side), 1 if rule.side == "sell" else -1
    reserve, above = words.reserve, words.beyond
    amounts, reserves = np.asarray(bids, dtype=np.float64), reserves_of(rule, groups)
    if np.isnan(amounts).all():
        return ["Nobody made a bid."]
    margins = sign * (amounts - reserves)
    eligible = [seat for seat in np.argsort(-margins).tolist() if margins[seat] >= -SAME_AMOUNT * reserves[seat]]
    if not eligible:
        return [f"No bid met its own group's {reserve}."]

    def bid(seat: int) -> str:
        return f"{price(amounts[seat], unit)} from {quoted(groups[seat])}"

    def margin(seat: int) -> str:
        return price(max(float(margins[seat]), 0.0), unit)

    first, own_reserve = eligible[0], price(reserves[eligible[0]], unit)
    if len(eligible) == 1:
        return [f"Only the bid of {bid(first)} met its own {reserve}, so the price is that {reserve}, {own_reserve}."]
    chances, prices = (each[0] for each in run_group_rule(rule, amounts, groups))
    if (tied := int((chances > 0).sum())) > 1:
        return [
            f"There are {tied} bids that are {margin(first)} {above} their own {reserve}, so a random draw decides.",
            f"The winner {words.pays} the amount bid.",
        ]
    second = eligible[1]
    return [
        f"The bid of {bid(first)} is furthest {above} its own {reserve}, by {margin(first)}.",
        f"The runner-up, {bid(second)}, is {margin(second)} {above} its {reserve}, so the price is "
        f"{own_reserve} {'+' if sign > 0 else '−'} {margin(second)} = {price(prices[first], unit)}.",
    ]
