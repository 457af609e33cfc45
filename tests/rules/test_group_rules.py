"""A reserve for each group: its file, its statement, and its prices followed by hand."""

import json
import pickle
import re

import numpy as np
import pandas as pd
import pytest

import robauction
from robauction import Rule, Scenario, solve
from robauction.errors import InputError
from robauction.rules.groups.running import run_group_rule
from robauction.rules.groups.statement import explain_group_price
from robauction.rules.mechanism import rule_mechanism
from robauction.rules.statement import rule_name, state_rule, worked_price
from tests.group_markets import NAMES, all_profiles, by_hand, random_groups, seat_groups, with_groups
from tests.support import ROOT

RULE = Rule(group_reserves={"Incumbent": 120, "Entrants": 80})
SEATS = ["Incumbent", "Entrants", "Entrants"]


def amounts_in(sentence):
    return [float(each.replace(",", "")) for each in re.findall(r"\d[\d,]*(?:\.\d+)?", sentence)]


@pytest.mark.parametrize("seed", range(20))
def test_following_the_stated_rule_by_hand_gives_the_mechanisms_winner_and_price(seed):
    scenario = random_groups(seed, most_values=6, continuous=seed % 4 == 1, form=("simple", "reserve")[seed % 7 == 0])
    solution, seats = solve(scenario), seat_groups(scenario)
    stated = amounts_in(state_rule(solution.rule)[0]) or [0]
    reserves = np.array(stated if solution.rule.group_reserves else stated[:1] * 3)[seats].tolist()
    listed = scenario.grid[all_profiles(scenario)[0][::7]]
    bids = np.vstack([listed, np.random.default_rng(seed).integers(0, 130, (40, scenario.buyers)) / 100])
    chances, prices = np.moveaxis([by_hand(reserves, row, scenario.sign) for row in bids.tolist()], 1, 0)
    assert np.array(solution.mechanism.on_amounts(bids)) == pytest.approx(np.array([chances, chances * prices]))
    run = run_group_rule(solution.rule, bids, [NAMES[group] for group in seats])
    assert np.array(run) == pytest.approx(np.array([chances, prices]))


@pytest.mark.parametrize("side", ["sell", "buy"])
@pytest.mark.parametrize("reserves", [(120, 80), (0, 3), (0.35, 0.4), (270_000, 300_000), (5, 5.5), (1, 1000)])
def test_the_worked_example_is_what_the_rule_does(side, reserves):
    rule = Rule(side=side, group_reserves=dict(zip("AB", reserves, strict=True)))
    sentence = worked_price(rule)
    *bids, paid = amounts_in(sentence)
    names = re.findall("“(.)”", sentence)
    chances, prices = run_group_rule(rule, bids or [rule.group_reserves[names[0]]], names)
    assert chances[0, 0] == 1 and prices[0, 0] == pytest.approx(paid)
    assert not bids or (bids[0] < bids[1]) == (side == "sell")


def test_each_way_that_an_auction_can_end_is_explained():
    def explained(*bids):
        return " ".join(explain_group_price(RULE, bids, SEATS, "$"))

    assert "$80 + $10 = $90" in explained(130, 100, np.nan)
    assert "that reserve, $120" in explained(150, 79, 10)
    assert "2 bids" in explained(130, 90, 85) and "draw" in explained(130, 90, 85)
    assert "No bid met" in explained(119, 79, np.nan) and "Nobody" in explained(np.nan, np.nan, np.nan)


def test_the_saved_rule_opens_whole():
    path = ROOT / "tests" / "saved" / "rule1-groups.json"
    assert Rule.load(path) == RULE == pickle.loads(pickle.dumps(RULE))
    assert json.loads(RULE.to_json()) == json.loads(path.read_text())
    assert Rule.from_dict({"group_reserves": {"A": 5, "B": 3}, "side": "buy"}).reserve == 3
    assert rule_name(RULE, "$") == "a reserve of $120 for “Incumbent” and $80 for “Entrants”"


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ({"group_reserves": {"A": 1}}, "two or three groups"),
        ({"group_reserves": [1, 2]}, "two or three groups"),
        ({"group_reserves": {"A": 1, "B": -2}}, "negative"),
        ({"group_reserves": {"A": 1, "B": 2}, "pools": [[3, 4]]}, "cannot also have"),
    ],
)
def test_a_wrong_rule_file_is_refused(given, complaint):
    with pytest.raises(InputError, match=complaint):
        Rule.from_dict(given)


def test_a_rule_is_refused_where_it_does_not_fit():
    grouped = with_groups([1, 2], [[[1, 1], [1, 1]]], (1, 1))
    for rule, scenario, complaint in [
        (RULE, Scenario([1, 2], {"Even": [1, 1]}), "has no groups"),
        (RULE, grouped, "no reserve for the group “A”"),
        (Rule(1, ((1, 2),)), grouped, "band"),
    ]:
        with pytest.raises(InputError, match=complaint):
            rule_mechanism(rule, scenario)


def test_a_replay_and_a_trial_refuse_it():
    bids = pd.DataFrame({"lot": [1, 1, 2], "bid": [90, 40, 70]})
    with pytest.raises(InputError, match="each group"):
        robauction.replay(RULE, robauction.read_history(bids, value="bid", auction="lot", today=20))
    with pytest.raises(InputError, match="each group"):
        robauction.plan_trial(RULE, bids, auction="lot", today=20)
