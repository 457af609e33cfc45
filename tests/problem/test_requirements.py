"""The scenario key `requirements`, and the verifier's check of each."""

import json

import numpy as np
import pytest

import robauction
from robauction import InputError, Rule, Scenario, verify
from robauction.files import share
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.table import Table
from robauction.rules.mechanism import rule_mechanism
from tests.support import ROOT

PLAIN = Scenario([10, 20, 30], {"Weak": [2, 1, 1], "Strong": [1, 1, 2]}, model="dominant")


def failures(mechanism, **required):
    return verify(PLAIN.replace(requirements=required), mechanism).failures


def test_the_chance_of_a_sale_is_checked_under_the_worst_prior():
    reserve = rule_mechanism(Rule(20), PLAIN)  # sells 3 times in 4 under "Weak", and 15 in 16 under "Strong"
    assert failures(reserve, sale_chance=0.75) == ()
    assert failures(reserve, sale_chance=0.751) == ("Chance of a sale",)


def test_a_band_lets_a_lower_bid_win():
    assert failures(rule_mechanism(Rule(20), PLAIN), highest_wins=True) == ()
    assert failures(rule_mechanism(Rule(10, [(10, 30)]), PLAIN), highest_wins=True) == ("Highest bid wins",)


def test_the_budget_limits_the_price_on_winning():
    assert failures(rule_mechanism(Rule(10), PLAIN), budget=29) == ("Budget",)
    capped = Lottery(PLAIN.grid, 2, np.array([[0, 1, 1], [-1, 0, 0]]), np.array([0.5, 0.5]))
    assert failures(capped, budget=20) == ()
    assert failures(capped, budget=19) == ("Budget",)


def test_a_budget_cannot_be_met_by_paying_the_bidders():
    nothing_sold = np.zeros((3, 3))
    assert failures(Table(PLAIN.grid, 2, nothing_sold, nothing_sold - 1), budget=100) == ("Budget",)


@pytest.mark.parametrize(
    ("given", "named"),
    [
        ({"sale_chance": 90}, "0.9 for 90%"),
        ({"sale_chanse": 0.9}, "sale_chance"),
        ({"highest_wins": "yes"}, "true or false"),
        ({"budget": -1}, "budget is negative"),
        ([0.9], "must be an object"),
    ],
)
def test_a_wrong_requirement_is_named(given, named):
    with pytest.raises(InputError, match=named):
        PLAIN.replace(requirements=given)


def test_requiring_nothing_changes_nothing():
    assert PLAIN.replace(requirements={"sale_chance": 0, "highest_wins": False, "budget": None}) == PLAIN


def test_the_saved_file_and_link_open_whole():
    saved = ROOT / "tests" / "saved"
    scenario = robauction.load(saved / "format1-requirements.json")
    assert scenario.to_dict() == json.loads((saved / "format1-requirements.json").read_text(encoding="utf-8"))
    assert share.from_token((saved / "format1-requirements-link.txt").read_text().strip()) == scenario
    assert scenario.continuous and scenario.requirements.in_use == ("sale_chance", "highest_wins", "budget")


def test_a_quantity_that_cannot_be_counted_exactly_is_refused():
    with pytest.raises(InputError, match="quantity is too large"):
        PLAIN.replace(quantity=10**30)
