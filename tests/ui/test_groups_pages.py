"""Making and editing groups on Design, and opening the other pages with them."""

import pytest

from robauction import Scenario
from robauction.priors.gallery import EXAMPLES
from robauction.problem.prior import curve_of
from tests.app import charts, open_page, rerun, words

EXAMPLE = EXAMPLES["groups"].as_opened


def with_open(app, **tabs):
    """A browser would send the open panel and tab along with a change."""
    for key, label in tabs.items():
        app.session_state[key] = label
    return rerun(app)


def test_design_says_what_favouring_earns_and_costs():
    said = words(open_page("design", EXAMPLE))
    assert "€270,000 for “Large firm” and €300,000 for “Small firms”" in said
    assert "€6,310 (8.5%)" in said and "40% of the time, against 12%" in said and "wrong about which group" in said


def test_bidders_are_split_into_groups_and_a_bad_name_changes_nothing():
    panel = {"more": True, "settings_part": "Market"}
    app = open_page("design", Scenario([1, 2, 3], {"Even": [1, 1, 1]}, 3), **panel)
    app.toggle(key="groups").set_value(True)
    with_open(app, **panel).number_input(key="group-size-1").set_value(4)
    with_open(app, **panel).text_input(key="group-name-0").set_value("Entrants")
    assert "is repeated" in words(with_open(app, **panel))
    assert [group.to_dict() for group in app.session_state["scenario"].groups] == [
        {"name": "Incumbent", "buyers": 1},
        {"name": "Entrants", "buyers": 4},
    ]


def test_the_sliders_shape_the_chosen_groups_curve():
    panel = {"edit-priors": True, "editor": "Shape"}
    app = open_page("design", EXAMPLE, **panel)
    app.selectbox(key="group").set_value("Small firms")
    with_open(app, **panel).selectbox(key="family").set_value("normal")
    prior = with_open(app, **panel).session_state["scenario"].priors[0]
    assert curve_of(prior, "Small firms").family.kind == "normal"
    assert curve_of(prior, "Large firm") == curve_of(EXAMPLE.priors[0], "Large firm")


@pytest.mark.parametrize("page", ["design", "compare", "stress", "run", "share"])
@pytest.mark.parametrize("form", ["simple", "any"])
def test_every_page_opens_with_groups(page, form):
    app = open_page(page, EXAMPLE.replace(form=form))
    assert not app.error and all(figure.data for figure in charts(app))
