"""Verifying a rule that has no scenario, such as advice, with exactly the prices that a replay charges."""

from functools import lru_cache

import numpy as np

from robauction.errors import SolverError
from robauction.mechanisms.price import NO_UPPER_END
from robauction.mechanisms.table import Table
from robauction.mechanisms.verification import Verification, verify
from robauction.problem.profiles import profiles_for
from robauction.problem.scenario import Prior, Scenario
from robauction.rules.rule import Rule
from robauction.rules.sales import NO_BID, RuleTerms, Sales

# Two rivals are the fewest that can share a band, or lie on both sides of its end.
BIDDERS = 3


def verified(rule: Rule) -> Rule:
    for part in {rule.common, *rule.segments.values()}:
        if failures := verification(RuleTerms.of(part)).failures:
            raise SolverError(f"The rule failed its check of {failures[0].lower()}. Please report this as a fault.")
    return rule


@lru_cache(maxsize=1024)
def verification(terms: RuleTerms) -> Verification:
    """Verify on a grid of the rule's own amounts, with one more bid in each gap and beyond each end."""
    breaks = np.unique([terms.reserve, *np.ravel(terms.pools)])
    breaks = breaks[(breaks > NO_BID) & (breaks < NO_UPPER_END)] if terms != RuleTerms() else np.ones(1)
    margin = float(np.abs(breaks).max()) or 1.0
    bids = np.unique([breaks[0] - margin, *breaks, *(breaks[1:] + breaks[:-1]) / 2, breaks[-1] + margin])
    ranks = np.where(bids >= terms.reserve, np.arange(len(bids)), -1)
    for low, high in terms.pools:
        pooled = (bids >= max(low, terms.reserve)) & (bids < high)
        ranks[pooled] = pooled.argmax()

    rivals = profiles_for(len(bids), BIDDERS).rivals
    profiles = np.column_stack([np.repeat(np.arange(len(bids)), len(rivals)), np.tile(rivals, (len(bids), 1))])
    leads = (ranks[profiles] == ranks[profiles].max(axis=1, keepdims=True)) & (ranks[profiles] >= 0)
    allocation = leads[:, 0] / np.maximum(leads.sum(axis=1), 1)
    auction = np.repeat(np.arange(len(profiles)), BIDDERS)
    # The verifier needs values of at least 0, so we subtract the lowest bid, and then divide by `margin`.
    sales = Sales.of(bids[profiles].ravel(), auction, np.full(len(profiles), bids[0]), own_value=bids[0])
    payment = allocation * sales.run(terms).revenue / margin
    values, distinct = np.unique((bids - bids[0]) / margin, return_index=True)
    if len(distinct) < len(bids):
        raise SolverError("Two of the rule's amounts are too close to tell apart. Make them equal, or round them.")
    table = Table(values, BIDDERS, allocation.reshape(len(bids), -1), payment.reshape(len(bids), -1))
    even = Prior("Even", [1 / len(bids)] * len(bids))
    return verify(Scenario(values, [even], BIDDERS, model="dominant"), table)
