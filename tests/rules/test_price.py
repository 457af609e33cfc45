"""The mechanism, a live auction and a replay charge one price, also where floating point blurs an amount."""

import numpy as np
import pytest

from robauction.problem.scenario import Scenario
from robauction.rules.mechanism import rule_mechanism
from robauction.rules.rule import Rule
from robauction.rules.running import run_rule
from robauction.rules.sales import RuleTerms, Sales

NEARLY = {1.1: 3.3 / 3, 0.3: 0.1 + 0.2}


def three_ways(rule, bids):
    """The chance of a trade and the expected payment, from each of the three."""
    sign, values = (1 if rule.side == "sell" else -1), np.unique(bids)
    tender = {"side": "buy", "outside_price": 9} if sign < 0 else {}
    scenario = Scenario(values, {"Even": np.ones(len(values))}, len(bids), "dominant", **tender)
    chances, payments = rule_mechanism(rule, scenario).outcomes([np.searchsorted(values, bids)])
    live = run_rule(rule, bids)
    past = Sales.of(sign * np.array(bids), np.zeros(len(bids), dtype=int), np.array([-9.0]), 0.0)
    replayed = past.run(RuleTerms.of(rule))
    return [
        (chances.sum(), payments.sum()),
        (live.chances.sum(), (live.chances * live.prices).sum()),
        (replayed.sold[0], sign * replayed.revenue[0]),
    ]


@pytest.mark.parametrize(("exact", "blurred"), [*NEARLY.items(), *(pair[::-1] for pair in NEARLY.items())])
def test_a_bid_that_is_the_reserve_but_for_rounding_trades_everywhere(exact, blurred):
    assert exact != blurred
    for rule, bids in ((Rule(exact), [blurred, 0.1]), (Rule(exact, side="buy"), [blurred])):
        assert np.array(three_ways(rule, bids)) == pytest.approx(np.array([(1, exact)] * 3))


def test_a_bid_that_is_a_bands_end_but_for_rounding_beats_the_band_everywhere():
    assert np.array(three_ways(Rule(0.1, [(0.5, 1.1)]), [3.3 / 3, 0.7])) == pytest.approx(np.array([(1, 0.8)] * 3))


@pytest.mark.parametrize("side", ["sell", "buy"])
def test_the_three_agree_on_random_rules_and_bids(side):
    generator = np.random.default_rng(3)
    for _ in range(100):
        low, high = np.sort(generator.choice(np.arange(1, 12), 2, replace=False)) / 10
        rule = Rule(generator.integers(1, 12) / 10, [(low, high)], side)
        first, *others = three_ways(rule, (generator.integers(1, 12, 3) * 0.3 / 3).tolist())
        assert others[0] == pytest.approx(first) and others[1] == pytest.approx(first)
