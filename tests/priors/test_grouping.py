"""Priors with a curve for each group, and the edits that make and change groups."""

import json

import numpy as np
import pytest

from robauction import Prior, Scenario
from robauction.errors import InputError
from robauction.files import share
from robauction.priors import editing, grouping
from robauction.priors.families import settings_of, shaped
from robauction.priors.grid import regridded, with_continuous
from robauction.problem.prior import curve_of
from tests.support import ROOT

VALUES = np.arange(1.0, 7)
ALIKE = Scenario(VALUES, [shaped("Bell", VALUES, "normal"), Prior("Counts", [6, 5, 4, 3, 2, 1])], 4, "dominant")
GROUPED = grouping.with_groups(ALIKE, first_is_stronger=True)


def test_splitting_and_merging_again_changes_nothing():
    split = grouping.with_groups(ALIKE.replace(model="neutral"))
    assert split.group_sizes == (1, 3) and grouping.without_groups(split) == ALIKE


@pytest.mark.parametrize("side", [{}, {"side": "buy", "outside_price": 9}])
def test_a_stronger_group_makes_better_bids_and_merging_keeps_the_mean(side):
    grouped = grouping.with_groups(ALIKE.replace(**side), first_is_stronger=True)
    means = grouped.group_probabilities @ VALUES
    assert (grouped.sign * (means[:, 0] - means[:, 1]) > 0.5).all()
    assert grouping.without_groups(grouped).probabilities @ VALUES == pytest.approx(means @ [0.25, 0.75], abs=1e-4)


def test_a_curve_keeps_its_sliders_and_its_typed_weights_in_a_file():
    opened = Scenario.from_json(GROUPED.to_json())
    assert opened == GROUPED and hash(opened) == hash(GROUPED)
    assert settings_of(curve_of(opened.priors[0], "Entrants"), VALUES) == settings_of(ALIKE.priors[0], VALUES)
    assert curve_of(opened.priors[1], "Entrants").weights == (6, 5, 4, 3, 2, 1)
    assert list(json.loads(GROUPED.to_json())["priors"][0]["probabilities"]) == ["Incumbent", "Entrants"]


def test_the_saved_file_and_link_open_whole():
    saved = ROOT / "tests" / "saved"
    content = json.loads((saved / "format1-groups.json").read_text(encoding="utf-8"))
    scenario = Scenario.from_dict(content)
    assert scenario.to_dict() == content and scenario.group_sizes == (1, 3)
    assert share.from_token((saved / "format1-groups-link.txt").read_text().strip()) == scenario
    assert curve_of(scenario.priors[0], "Entrants").family.kind == "normal"
    assert curve_of(scenario.priors[1], "Entrants").weights == (6, 5, 4, 3, 2, 1)


def test_groups_are_added_renamed_resized_and_removed():
    three = grouping.with_group_changed(grouping.with_group_added(GROUPED), 2, "Abroad", 2)
    assert three.buyers == 6 and three.priors[0].probabilities["Abroad"] == GROUPED.priors[0].probabilities["Entrants"]
    assert grouping.with_group_removed(three, 2) == GROUPED
    with pytest.raises(InputError, match="repeated"):
        grouping.with_group_changed(GROUPED, 0, "Entrants")
    with pytest.raises(InputError, match="at least two"):
        grouping.with_group_removed(GROUPED, 0)


def test_every_edit_of_the_priors_works_on_each_group():
    assert editing.with_prior_added(GROUPED).group_probabilities.shape == (3, 2, 6)
    near = editing.with_neighbours(GROUPED, 0, 0.1, 3, seed=1).group_probabilities
    assert np.abs(near - near[0]).sum(axis=-1)[1:].min() > 0 and np.abs(near - near[0]).sum(axis=-1).max() <= 0.2001
    flat = editing.with_curve_replaced(GROUPED, 1, "Entrants", Prior("Any", [1] * 6))
    assert (flat.group_probabilities != GROUPED.group_probabilities).any(axis=-1).tolist() == [[0, 0], [0, 1]]
    for change in (lambda each: regridded(each, np.arange(1, 6.5, 0.5)), lambda each: with_continuous(each, True)):
        assert change(GROUPED).group_probabilities[:, 1] == pytest.approx(change(ALIKE).probabilities)


@pytest.mark.parametrize(
    ("probabilities", "complaint"),
    [
        ([1, 1], "Give a list for each"),
        ({"A": [1, 1]}, '"B" is missing'),
        ({"A": [1, 1], "B": [1, 1], "C": [1, 1]}, 'no group called "C"'),
        ({"A": [1, 1], "B": [1]}, 'group "B": there are 1'),
        ({"A": [1, 1], "B": [0, 0]}, 'group "B" are all zero'),
    ],
)
def test_weights_that_do_not_fit_the_groups_are_refused(probabilities, complaint):
    groups = [{"name": name, "buyers": 1} for name in "AB"]
    with pytest.raises(InputError, match=complaint):
        Scenario([1, 2], {"Usual": probabilities}, model="dominant", groups=groups)
