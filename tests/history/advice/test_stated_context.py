"""Advice states its filter, its gain in money, and any amount that is on the wrong scale."""

import numpy as np
import pandas as pd
import pytest

import robauction
from robauction.reports.advice_report import advice_report

LOT = np.arange(1200) // 2
SHARES = np.random.default_rng(0).uniform(0.5, 1.5, 1200)
SIZES = np.where(LOT % 2, 1000, 100_000)
TENDERS = pd.DataFrame({"lot": LOT, "bid": SHARES * SIZES, "size": SIZES, "job": np.where(LOT % 2, "fence", "bridge")})


def tenders(**arguments):
    return robauction.read_history(TENDERS, value="bid", auction="lot", side="buy", kind="values", **arguments)


def test_the_report_states_the_filter():
    advice = robauction.advise(tenders(where={"job": "fence"}, outside_price=1400))
    assert "only the rows where “job” is “fence”" in advice_report(advice)
    assert "only the rows" not in advice_report(robauction.advise(tenders(relative_to="size", outside_price=1.4)))


@pytest.mark.parametrize(("outside_price", "segment"), [(140_000, "fence"), (1400, "bridge")])
def test_an_outside_price_that_suits_only_one_segment_is_flagged(outside_price, segment):
    lopsided = TENDERS[(TENDERS.job != segment) | (TENDERS.lot < 100)]
    past = robauction.read_history(
        lopsided, value="bid", auction="lot", side="buy", each="job", outside_price=outside_price
    )
    assert f"far from the usual winning bid for “{segment}”" in robauction.advise(past).warnings[0]


def test_a_saving_in_multiples_of_the_estimate_is_also_given_in_money():
    low, high = np.sort(SHARES.reshape(-1, 2)).T

    def spending(ceiling):
        return np.where(low <= ceiling, np.minimum(high, ceiling), 1.4) * SIZES[::2]

    found = robauction.replay(robauction.Rule(1.1, side="buy"), tenders(relative_to="size", outside_price=1.4))
    assert found.money_gain == pytest.approx(np.mean(spending(1.4) - spending(1.1)))
    assert "In money" in " ".join(found.details)
