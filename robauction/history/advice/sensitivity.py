"""What would overturn a decision, and how large a live trial would have to be to settle it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from robauction.history.advice.blind_spots import lots_differ
from robauction.history.advice.choosing import SegmentRules, choose_plan, parts
from robauction.history.advice.evidence import Evidence, winning_bids
from robauction.history.advice.verdicts import CHANGE, Decision, decide
from robauction.history.trial.confidence_sequence import lots_needed
from robauction.problem.arrays import Floats, Indices
from robauction.rules.rule import Rule
from robauction.rules.sales import NO_BID, TODAY, Sales

# Other values to try for an unsold lot, or other costs of a failed tender, as multiples of the average price.
UNSOLD_VALUES = {"sell": (0.0, 0.5, 0.75, 0.95), "buy": (1.05, 1.25, 1.5, 2.0)}
# A longer history is sampled, since each of these questions repeats the work several times.
MOST_AUCTIONS_REDECIDED, AUCTIONS_THINNED = 20_000, 10_000
MOST_BISECTIONS = 6


class WhatIf(NamedTuple):
    """The advice if an unsold lot were worth `unsold_value`. `gain` is per auction, and 0 unless the rule changes."""

    unsold_value: float
    verdict: str
    rule: Rule
    gain: float


def by_unsold_value(evidence: Evidence, decision: Decision, seed: int) -> list[WhatIf]:
    """The decision at the stated value of an unsold lot and at a few others, in rising order.

    The list is empty where one value cannot describe all the lots.
    """
    sales, past = evidence.sales, evidence.auctions
    sold = sales.today.sold > 0
    if not sold.any() or lots_differ(sales) or _segments_differ(evidence):
        return []
    price = abs(float(evidence.paid[sold].mean()) + sales.own_value)
    values = [float(f"{multiple * price:.2g}") for multiple in UNSOLD_VALUES[past.side]]
    natural = [1.0] if past.sizes is not None and past.side == "sell" and price > 1 else []  # the appraisal itself
    natural.append(evidence.unsold_value)
    values = [value for value in values if all(abs(value - each) > 0.11 * price for each in natural)]

    stated = WhatIf(evidence.unsold_value, decision.verdict, decision.plan.rule(evidence), decision.gain.gain)
    tried = sorted({*values, *natural})
    return [stated if value == stated.unsold_value else _what_if(evidence, value, seed) for value in tried]


def _what_if(evidence: Evidence, value: float, seed: int) -> WhatIf:
    sample = evidence.at_most(MOST_AUCTIONS_REDECIDED)
    other = replace(sample.auctions, seller_value=value)
    if other.side == "buy":
        other = replace(sample.auctions, outside_price=value)
    found = decide(replace(sample, auctions=other), seed)
    return WhatIf(value, found.verdict, found.plan.rule(evidence), found.gain.gain)


def turning_point(evidence: Evidence, rows: list[WhatIf], seed: int) -> WhatIf | None:
    """The nearest round value of an unsold lot that turns a "change" into something else, or the reverse.

    It is found by bisection between the `rows` of `by_unsold_value`, to two significant digits.
    """
    stated = evidence.unsold_value
    changes = any(row.verdict == CHANGE for row in rows if row.unsold_value == stated)
    turned = [row for row in rows if (row.verdict == CHANGE) != changes]
    if not turned:
        return None
    far = min(turned, key=lambda row: abs(row.unsold_value - stated))
    low, high = sorted((stated, far.unsold_value))
    between = [row.unsold_value for row in rows if low <= row.unsold_value <= high and row is not far]
    near = min(between, key=lambda value: abs(value - far.unsold_value))
    for _ in range(MOST_BISECTIONS):
        middle = float(f"{(near + far.unsold_value) / 2:.2g}")
        if not min(near, far.unsold_value) < middle < max(near, far.unsold_value):
            break
        found = _what_if(evidence, middle, seed)
        near, far = (middle, far) if (found.verdict == CHANGE) == changes else (near, found)
    return far


def _segments_differ(evidence: Evidence) -> bool:
    bids = winning_bids(evidence.sales)
    usual = [np.median(bids[at][bids[at] > 0]) for _, at in parts(evidence) if bids[at].any()]
    return bool(max(usual) > 1.5 * min(usual))


def loss_that_erases(evidence: Evidence, decision: Decision, seed: int) -> float | None:
    """The share of bidders who, by staying away at random under the new rule, would cancel its gain.

    The result is None if no loss of bidders would: the new rule beats today's even with no sales at all.
    """
    random, each = np.random.default_rng(seed), evidence.codes("each")
    if decision.gain.today_revenue <= 0:
        return None
    # A short history is repeated and a long one sampled, so that chance plays about the same small part in both.
    chosen = np.resize(random.permutation(len(each)), AUCTIONS_THINNED)
    sales, rules = evidence.sales.take(chosen), decision.plan.listed(evidence)
    changed = np.array([terms != TODAY for terms in rules])[each[chosen]]
    won = np.flatnonzero(sales.top > NO_BID)
    amounts, auction = np.append(sales.top[won], sales.rivals), np.append(won, sales.rival_auction)
    patience = np.where(changed[auction], random.random(len(amounts)), 1.0)

    def revenue(loss: float) -> float:
        stay = patience >= loss
        thinned = Sales.of(amounts[stay], auction[stay], sales.floor, sales.own_value)
        return float(thinned.run_each(rules, each[chosen]).revenue.mean())

    target, low, high = revenue(0.0) - decision.gain.gain, 0.0, 1.0
    for _ in range(8):
        middle = (low + high) / 2
        low, high = (middle, high) if revenue(middle) > target else (low, middle)
    return (low + high) / 2


def pays_on_average(evidence: Evidence) -> bool:
    """Whether a change would be chosen if the segments of `by` did not each have to gain."""
    unsegmented = replace(evidence, auctions=replace(evidence.auctions, by=None))
    return not choose_plan(unsegmented, np.arange(len(evidence.auctions))).changes_nothing


def trial_lots(evidence: Evidence, plan: SegmentRules, gain: float) -> int | None:
    """How many lots a live trial needs to find `gain`, counting only the segments whose rule changes."""
    each, sizes = evidence.codes("each"), evidence.auctions.sizes
    tried = np.array([terms != TODAY for terms in plan.listed(evidence)])[each]
    if not tried.any():
        return None
    revenues = (evidence.paid, plan.run(evidence).revenue)
    spread = sum(_variance_within(revenue[tried], each[tried]) for revenue in revenues)
    if sizes is not None and np.isfinite(sizes[tried]).any():  # a trial is judged in money, where large lots weigh more
        spread *= float(np.nanmean(sizes[tried] ** 2) / np.nanmean(sizes[tried]) ** 2)
    return lots_needed(spread, gain / tried.mean())


def _variance_within(amounts: Floats, codes: Indices) -> float:
    sizes = np.bincount(codes)
    means = np.bincount(codes, amounts) / np.maximum(sizes, 1)
    return float(((amounts - means[codes]) ** 2).sum() / max(len(amounts) - np.count_nonzero(sizes), 1))
