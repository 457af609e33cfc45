import json
import math

import numpy as np
import pytest

import robauction
from robauction import InputError, Prior, Scenario, TooLargeError
from robauction.cli.main import main
from robauction.files import share
from robauction.priors.gallery import EXAMPLES
from tests.support import ROOT, random_scenario

GOOD = {"values": [1, 2], "priors": [{"name": "f", "probabilities": [0.5, 0.5]}]}


def with_weights(*weights):
    return {"priors": [{"name": "f", "probabilities": list(weights)}]}


# Each fault, the words that name its field, and the words that give its remedy.
FAULTS = [
    (with_weights(-0.1, 1.1), 'probabilities of prior "f": entry 1 is negative', "Enter 0 or a positive"),
    (with_weights(0.5, math.nan), 'probabilities of prior "f": entry 2 is not a number', "Enter 0 or a positive"),
    (with_weights(0.5, math.inf), "entry 2 is infinite", "Enter a number below"),
    (with_weights(0.5, "0.5"), "entry 2 is '0.5'", "without quotes"),
    (with_weights(0.5, None), "entry 2 is empty", "Enter a plain number"),
    (with_weights(0, 0), 'probabilities of prior "f" are all zero', "positive probability"),
    (with_weights(0.2, 0.3, 0.5), "there are 3, but there are 2 values", "one probability for each value"),
    ({"values": [2, 1]}, "values: 1 comes after 2", "increasing order"),
    ({"values": [1, 1]}, "values: 1 is repeated", "each value once"),
    ({"values": [-1, 1]}, "values: entry 1 is negative", "Enter 0 or a positive"),
    ({"values": [0, 1e-300]}, "values are all below 1e-100", "smaller unit"),
    ({"values": "1, 2"}, "values must be a list", "[1, 2, 3]"),
    ({"priors": GOOD["priors"] * 2}, 'the name "f" is repeated', "its own name"),
    ({"priors": []}, "priors is empty", "at least one"),
    ({"priors": [[0.5, 0.5]]}, "priors: entry 1 must be an object", '"probabilities"'),
    ({"priors": [{"name": " ", "probabilities": [1, 1]}]}, "a name is empty", "Give every prior a name"),
    ({"priors": [{"name": "f", "probabilites": [1, 1]}]}, 'unknown key "probabilites"', 'mean "probabilities"'),
    ({"buyer": 3}, 'unknown key "buyer"', 'mean "buyers"'),
    ({"buyers": 0}, "buyers is 0", "1 or more"),
    ({"buyers": 2.5}, "buyers is 2.5", "whole number"),
    ({"buyers": True}, "buyers is True", "whole number"),
    ({"model": "adverse"}, 'model: "adverse"', 'mean "averse"'),
    ({"rebates": True}, "rebates applies only", "Set rebates to false"),
    ({"seller_value": -1}, "seller_value is negative", "Enter 0 or a positive"),
    ({"name": 7}, "name is 7", "double quotes"),
    ({"version": 2}, "version is 2", "Upgrade"),
]
FILES = [(json.dumps(GOOD | change), *words) for change, *words in FAULTS] + [
    ('{"values": [1, 2],\n "priors": [}', "line 2, column 13", "Check the commas"),
    ('{"values": [1], "values": [2]}', '"values" appears twice', "Remove one"),
    ('{"values": [1]}', 'no "priors"', "Add that key"),
]


@pytest.mark.parametrize(("content", "cause", "remedy"), FILES)
def test_bad_input_names_the_field_and_the_remedy(content, cause, remedy, tmp_path, capsys):
    path = tmp_path / "bad.json"
    path.write_text(content)
    with pytest.raises(InputError) as caught:
        robauction.load(path)
    assert cause in str(caught.value) and remedy in str(caught.value)
    assert main(["solve", str(path)]) == 2
    assert capsys.readouterr() == ("", f"robauction: {caught.value}\n")


def test_weights_are_normalised_with_a_note_and_kept_as_typed():
    scenario = Scenario([1, 2, 3], {"counts": [20, 37, 3]})
    assert scenario.probabilities[0] == pytest.approx([20 / 60, 37 / 60, 3 / 60])
    assert scenario.notes == ('The weights of "counts" sum to 60, so they were normalised to sum to 1.',)
    assert Scenario.from_json(scenario.to_json()).priors[0].weights == (20, 37, 3)


def test_priors_may_be_given_three_ways():
    ways = [{"f": np.array([0.5, 0.5])}, [Prior("f", [0.5, 0.5])], GOOD["priors"]]
    assert len({Scenario([1, 2], priors) for priors in ways}) == 1
    assert Scenario([1, 2], {"name": [1, 1], "probabilities": [1, 3]}).names == ("name", "probabilities")


@pytest.mark.parametrize("scenario", [*(e.scenario for e in EXAMPLES.values()), *map(random_scenario, range(20))])
def test_files_and_links_lose_nothing(scenario):
    scenario = scenario.replace(name='Çağıl\'s "sale" <b>\n')
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        assert Scenario.from_json(scenario.to_json().encode(encoding)) == scenario
    assert share.from_token(share.to_token(scenario)) == scenario


def test_a_file_and_a_link_saved_in_format_1_still_open():
    saved = ROOT / "tests" / "saved"
    scenario = robauction.load(saved / "format1.json")
    assert scenario.to_dict() == json.loads((saved / "format1.json").read_text(encoding="utf-8"))
    assert share.from_token((saved / "format1-link.txt").read_text().strip()) == scenario


def test_a_link_cut_anywhere_is_reported_as_damaged():
    token = share.to_token(EXAMPLES["algorithm1"].scenario)
    for broken in [token[:length] for length in range(len(token) - 1)] + [token[:40] + "é" + token[41:]]:
        with pytest.raises(InputError, match="damaged"):
            share.from_token(broken)


def test_links_have_a_size_limit_both_ways(monkeypatch):
    rows = np.random.default_rng(0).random((40, 200))
    with pytest.raises(TooLargeError, match="Save the scenario file"):
        share.to_token(Scenario(range(200), {str(k): row for k, row in enumerate(rows)}))
    token = share.to_token(EXAMPLES["advert"].scenario)
    monkeypatch.setattr(share, "LARGEST_CONTENT", 100)
    with pytest.raises(TooLargeError, match="scenario file"):
        share.from_token(token)


@pytest.mark.parametrize(
    ("slip", "remedy"),
    [
        (lambda scenario: scenario.replace(buyer=3), 'mean "buyers"'),
        (lambda scenario: Scenario.from_json(scenario.to_dict()), "robauction.load"),
        (lambda scenario: robauction.load(scenario), "path of a file"),
        (lambda scenario: robauction.load("priors.xlsx", sheet=1), "sheet is 1, not text"),
        (lambda scenario: robauction.solve(scenario, ["lp"]), "is unknown"),
        (lambda scenario: robauction.solve(scenario, should_stop=True), "Give a function"),
        (lambda scenario: robauction.verify(scenario, robauction.solve(scenario, "lottery")), "solution.mechanism"),
    ],
)
def test_a_slip_in_a_call_is_answered_with_the_remedy(slip, remedy):
    with pytest.raises(InputError, match=remedy):
        slip(Scenario.from_dict(GOOD))
