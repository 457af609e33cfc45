import itertools
from dataclasses import replace

import pytest

from robauction import CombinationError, Prior, Scenario
from robauction.problem.combinations import FEATURES, features_in_use, manual_table, obstacle
from robauction.problem.scenario import MODELS
from tests.support import ROOT

PLAIN = Scenario([1, 2], {"f": [1, 1], "g": [1, 2]}, model="dominant")


def required(scenario, **more):
    return {"requirements": scenario.requirements.to_dict() | more}


def in_groups(scenario):
    priors = [Prior(prior.name, {"A": [1, 1], "B": [1, 2]}, turnout=prior.turnout) for prior in scenario.priors]
    return {"groups": [{"name": "A", "buyers": 1}, {"name": "B", "buyers": 1}], "priors": priors}


CHANGES = {
    "neutral": lambda now: {"model": "neutral"},
    "averse": lambda now: {"model": "averse"},
    "groups": in_groups,
    "facts": lambda now: {"facts": [{"measure": "mean", "at_least": 1.5}]},
    "quantity": lambda now: {"quantity": 2},
    "side": lambda now: {"side": "buy", "outside_price": 3},
    "turnout": lambda now: {"priors": [replace(prior, turnout=[1, 1, 1]) for prior in now.priors]},
    "objective": lambda now: {"objective": "regret"},
    "radius": lambda now: {"radius": 0.1},
    "mixtures": lambda now: {"mixtures": True},
    "continuous": lambda now: {"continuous": True},
    "sale_chance": lambda now: required(now, sale_chance=0.5),
    "highest_wins": lambda now: required(now, highest_wins=True),
    "budget": lambda now: required(now, budget=1.5),
}


def test_a_choice_has_an_obstacle_exactly_when_making_it_would_be_refused():
    assert set(CHANGES) == {*FEATURES, *MODELS} - {"dominant"}
    for keys in itertools.permutations(CHANGES, 3):
        scenario = PLAIN
        for key in keys:
            try:
                after = scenario.replace(**CHANGES[key](scenario))
            except CombinationError as refusal:
                assert obstacle(scenario, key) and isinstance(refusal.nearest, Scenario) and refusal.offer[0].isupper()
            else:
                assert obstacle(scenario, key) is None
                scenario = after
        assert not any(obstacle(scenario, key) for key in features_in_use(vars(scenario)))


@pytest.mark.parametrize(
    "keys",
    [
        "neutral sale_chance highest_wins budget continuous",
        "sale_chance quantity turnout side objective continuous",
        "highest_wins side objective",
        "continuous quantity turnout side radius",
        "continuous mixtures",
        "facts side continuous",
        "groups side objective continuous",
    ],
)
def test_the_promised_combinations_are_allowed(keys):
    scenario = PLAIN
    for key in keys.split():
        scenario = scenario.replace(**CHANGES[key](scenario))
    assert set(features_in_use(vars(scenario))) == set(keys.split()) - {"neutral"}
    assert Scenario.from_json(scenario.to_json()) == scenario


def test_the_manual_has_the_table():
    assert manual_table() in (ROOT / "docs" / "reference" / "formats.md").read_text(encoding="utf-8")
