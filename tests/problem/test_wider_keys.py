import itertools
import json
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import robauction
from robauction import InputError, Prior, Scenario, TooLargeError
from robauction.errors import CombinationError
from robauction.files import share
from robauction.priors import editing, grid
from robauction.priors.families import shaped
from robauction.priors.perturb import nearby
from tests.support import ROOT

TYPED = {"values": [1, 2], "priors": [{"name": "f", "probabilities": [1, 1]}]}
PLAIN = Scenario.from_dict(TYPED)
THIN = Scenario([1, 2, 3], [Prior("f", [1, 2, 1], turnout=[1, 2, 5]), Prior("g", [1, 1, 1])], 2, "dominant")
LONG = "x" * 100_000


def test_the_saved_wider_file_and_link_open_whole():
    saved = ROOT / "tests" / "saved"
    scenario = robauction.load(saved / "format1-wider.json")
    assert scenario.to_dict() == json.loads((saved / "format1-wider.json").read_text(encoding="utf-8"))
    assert share.from_token((saved / "format1-wider-link.txt").read_text().strip()) == scenario
    assert (scenario.side, scenario.quantity, scenario.source.auctions) == ("buy", 2, 40)


def test_new_keys_are_written_only_when_in_use():
    assert list(PLAIN.to_dict()) == [
        "version",
        "name",
        "unit",
        "values",
        "buyers",
        "model",
        "rebates",
        "seller_value",
        "priors",
    ]
    for changes in ({"objective": "share"}, {"mixtures": True}, {"todays_reserve": 0}, {"source": {}}):
        scenario = THIN.replace(**changes)
        assert set(scenario.to_dict()) - set(PLAIN.to_dict()) == set(changes)
        assert Scenario.from_json(scenario.to_json()) == scenario


def test_hand_typed_scenarios():
    nulls = dict.fromkeys(set(Scenario.__dataclass_fields__) - set(TYPED) | {"version"})
    priors = [TYPED["priors"][0] | dict.fromkeys(["turnout", "family", "total"])]
    assert Scenario.from_dict(TYPED | nulls | {"priors": priors}).probabilities.tolist() == [[0.5, 0.5]]
    assert Scenario.from_dict(TYPED | nulls) == PLAIN
    shouted = TYPED | {"version": "1", "model": "DOMINANT", "objective": " Regret"}
    assert Scenario.from_dict(shouted) == PLAIN.replace(model="dominant", objective="regret")


def test_every_combination_is_solved_or_refused_with_one_that_is():
    options = {
        "model": ["dominant", "neutral"],
        "side": ["sell", "buy"],
        "outside_price": [None, 3],
        "seller_value": [0, 1],
        "objective": ["revenue", "regret"],
        "radius": [0, 0.1],
        "mixtures": [False, True],
    }
    working = set()
    for chosen in itertools.product(*options.values()):
        try:
            working.add(THIN.replace(**dict(zip(options, chosen, strict=True))))
        except CombinationError as error:
            working.add(pickle.loads(pickle.dumps(error)).nearest)
    assert len(working) == 3 * 4
    assert all(robauction.solve(scenario).verification.passed for scenario in working)


@pytest.mark.parametrize(
    ("start", "asked", "nearest", "offer"),
    [
        (PLAIN, {"quantity": 2}, {"model": "dominant"}, "always truthful"),
        (THIN.replace(radius=0.1), {"objective": "regret"}, {"radius": 0}, "Drop the doubt"),
        (THIN.replace(objective="regret"), {"radius": 0.1}, {"objective": "revenue"}, "guaranteed revenue"),
        (THIN, {"side": "buy"}, {"outside_price": 3}, "top cost"),
    ],
)
def test_the_nearest_scenario_keeps_what_was_just_asked_for(start, asked, nearest, offer):
    with pytest.raises(CombinationError) as refusal:
        start.replace(**asked)
    assert refusal.value.nearest == start.replace(**asked | nearest)
    assert offer in refusal.value.offer


@pytest.mark.parametrize(
    "changes",
    [
        *({key: LONG} for key in (*Scenario.__dataclass_fields__, "version", LONG)),
        *({"priors": [TYPED["priors"][0] | {key: LONG}]} for key in ("name", "turnout", "total", LONG)),
        *({"source": {key: LONG}} for key in ("name", "rows", "todays_reserve", "fingerprint", LONG)),
        {"source": {"warnings": [LONG]}},
        {"source": {"warnings": ["x"] * 1000}},
        {"priors": {LONG: [1, 1]}},
        {"priors": [TYPED["priors"][0] | {"family": {"kind": LONG, "parameters": {}}}]},
        {"priors": [TYPED["priors"][0] | {"family": {"kind": "normal", "parameters": {LONG: 1}}}]},
        {"priors": [TYPED["priors"][0] | {"name": LONG[:2000]}] * 2},
        {"version": [[LONG] * 100]},
        {"buyers": 10**5000},
    ],
    ids=itertools.count(),
)
def test_long_input_is_refused_in_a_short_message(changes):
    with pytest.raises(InputError) as refusal:
        Scenario.from_dict(TYPED | changes)
    assert len(str(refusal.value)) < 400


@pytest.mark.parametrize(
    "changes", [{"values": itertools.count()}, {"values": range(2000), "priors": [None] * 1000}, {"buyers": 10**12}]
)
def test_sizes_are_checked_before_anything_is_built(changes):
    with pytest.raises(TooLargeError):
        THIN.replace(**changes)


BAD = [np.array(1.0), np.array("dominant"), np.ones((2, 2, 2)), pd.DataFrame([[7, 9]]), frozenset([1]), object(), 1j]


@pytest.mark.parametrize("bad", BAD, ids=itertools.count())
def test_arguments_of_the_wrong_kind_are_input_errors(bad):
    mechanism = robauction.solve(THIN).mechanism
    calls = [
        *(lambda key=key: THIN.replace(**{key: bad}) for key in Scenario.__dataclass_fields__),
        *(lambda key=key: Prior(**{"name": "f", "probabilities": [1]} | {key: bad}) for key in Prior.__annotations__),
        *(lambda call=call: call(bad) for call in (Scenario.from_dict, Scenario.from_json, robauction.solve)),
        *(lambda call=call: call(bad) for call in (mechanism.outcomes, mechanism.expected, mechanism.among)),
        lambda: mechanism.revenue(bad),
        lambda: mechanism.revenue([1, 0, 0], bad),
        lambda: robauction.solve(THIN, bad),
        lambda: robauction.solve(THIN, time_limit=bad),
        lambda: Prior.from_distribution("f", bad, [1, 2]),
    ]
    for call in calls:
        with pytest.raises(InputError):
            call()


@pytest.mark.parametrize("buyers", [1, 2, 3, 7, 200])
def test_changing_the_buyers_keeps_the_share_that_comes(buyers):
    turnouts = THIN.replace(buyers=buyers).turnouts
    assert turnouts @ np.arange(buyers + 1) / buyers == pytest.approx([0.75, 1])


def test_every_edit_keeps_the_turnout():
    bell = editing.with_prior_replaced(THIN, 0, shaped("f", THIN.grid, "normal"))
    edited = [bell, editing.with_prior_renamed(THIN, 0, "h"), editing.with_prior_removed(THIN, 1)]
    edited += [grid.regridded(each, [1, 1.5, 2, 3]) for each in (THIN, bell)]
    assert {scenario.priors[0].turnout for scenario in edited} == {(1, 2, 5)}
    grown = editing.with_prior_added(editing.with_neighbours(THIN, 0, 0.1, 3, seed=0))
    assert [prior.turnout for prior in grown.priors] == [(1, 2, 5)] * 5


@pytest.mark.parametrize("doubt", [0, 0.02, 0.3])
def test_nearby_priors_move_exactly_the_doubt(doubt):
    base = np.array([0.1, 0, 0.3, 0.25, 0.2, 0.15])
    rows = nearby(base, doubt, 50, seed=1)
    assert rows.sum(axis=1) == pytest.approx(1)
    assert np.abs(rows - base).sum(axis=1) / 2 == pytest.approx(doubt)


@pytest.mark.parametrize(
    ("distribution", "side", "probabilities"),
    [
        (stats.uniform(0, 10), "sell", [0.2, 0.8, 0]),
        (stats.uniform(0, 10), "buy", [0, 0.2, 0.8]),
        (stats.randint(0, 4), "sell", [0.5, 0.5, 0]),
        (stats.randint(0, 4), "buy", [0.25, 0.5, 0.25]),
    ],
)
def test_a_distribution_is_rounded_against_the_one_who_runs_the_auction(distribution, side, probabilities):
    prior = Prior.from_distribution("f", distribution, [0, 2, 10], side=side)
    assert prior.probabilities == pytest.approx(probabilities)


def test_a_distribution_that_the_grid_misses_or_that_is_not_frozen():
    with pytest.warns(UserWarning, match="50% .* under the lowest value"):
        Prior.from_distribution("f", stats.norm(5), [5, 6])
    for unusable in (stats.lognorm, stats.norm(0, -1)):
        with pytest.raises(InputError, match="valid parameters"):
            Prior.from_distribution("f", unusable, [5, 6])


def test_a_scenario_as_a_frame_and_in_a_notebook():
    assert THIN.to_frame()["f"].to_dict() == {1: 0.25, 2: 0.5, 3: 0.25}
    shown = editing.with_prior_renamed(THIN, 0, "<script>")._repr_html_()
    assert "&lt;script&gt;" in shown
    assert "up to 2 buyers" in shown
