import numpy as np
import plotly.graph_objects as go
import pytest

from robauction import Scenario, plot, solve
from robauction.analysis.compare import redesign
from robauction.errors import InputError
from robauction.paper.theorems import diagnose
from robauction.priors.gallery import EXAMPLES
from robauction.what_if import sweeps, words
from robauction.what_if.charts import lead_chart, sweep_chart
from robauction.what_if.sweeps import sweep
from tests.support import case, first_principles_optimum

PAPER = case("small-algorithm1")
UNIFORM = Scenario([0, 1], {"Uniform": [1, 0]}, 1, "dominant", continuous=True, form="reserve")


@pytest.fixture(autouse=True)
def no_hurry(monkeypatch):
    monkeypatch.setattr(sweeps, "SECONDS_PER_SOLVE", 120)


def test_each_number_of_buyers_gets_its_own_auction_of_each_form():
    reports = []
    frame = sweep(PAPER, "buyers", [3, 1, 2], on_progress=reports.append).to_frame()
    assert frame["any"].tolist() == pytest.approx(
        [first_principles_optimum(PAPER.replace(buyers=n)) for n in (1, 2, 3)]
    )
    assert frame.loc[2, ["reserve", "best_reserve", "threshold: f", "threshold: g"]].tolist() == pytest.approx(
        [2.8525, 4, 4, 3]
    )
    assert [(report.done, report.total) for report in reports] == [(done, 9) for done in range(1, 10)]
    for report in reports:  # whatever Stop leaves can be described and drawn
        assert report.partial.verdict and words.table(report.partial)[1]
        assert go.Figure(sweep_chart(report.partial).to_dict()).data


def test_the_sellers_value_has_its_textbook_effect():
    """One buyer, uniform on [0, 1]: the best price is (1 + c) / 2, and earns ((1 − c) / 2)² on top of c."""
    frame = sweep(UNIFORM, "seller_value", [0, 0.2, 0.5]).to_frame()
    assert frame["reserve"].tolist() == pytest.approx([0.25, 0.16, 0.0625])
    assert frame["threshold: Uniform"].tolist() == pytest.approx([0.5, 0.6, 0.75])


def test_a_tender_varies_its_outside_price():
    """One supplier, uniform on [0, 1]: the best offer is half the outside price p, and saves p² / 4."""
    tender = UNIFORM.replace(priors={"Uniform": [0, 1]}, side="buy", outside_price=1)
    frame = sweep(tender, "seller_value", [0.4, 1]).to_frame()
    assert frame["reserve"].tolist() == pytest.approx([0.04, 0.25])
    assert frame["threshold: Uniform"].tolist() == pytest.approx([0.2, 0.5])
    listed = Scenario([1, 2, 3], {"Even": [1, 1, 1]}, 1, "dominant", side="buy", outside_price=4)
    thresholds = sweep(listed, "seller_value", [0.5, 2, 4, 6]).to_frame()["threshold: Even"]
    assert thresholds.tolist() == pytest.approx([np.nan, 1, 2, 3], nan_ok=True)


def test_the_cost_of_doubt_has_its_textbook_value():
    """A price p sells with chance 1 − r − p, so the best earns ((1 − r) / 2)². For r = 0.3 it is 0.35."""
    found = sweep(UNIFORM, "doubt", [0, 0.1, 0.3])
    assert found.to_frame()["reserve"].tolist() == pytest.approx([0.25, 0.2025, 0.1225])
    assert found.line("reserve")[0.3].listed_revenue == pytest.approx(0.35 * 0.65)
    assert "0.250 if the priors are exact" in found.verdict
    assert go.Figure(lead_chart(found).to_dict()).data


def test_the_scenarios_own_setting_is_on_the_line():
    scenario = case("small-dominant").replace(radius=0.07)
    assert sweep(scenario, "doubt").line("any")[0.07].guarantee == pytest.approx(solve(scenario).worst_case_revenue)


@pytest.mark.parametrize(
    ("changes", "said"),
    [({"model": "averse"}, "always truthful"), ({"objective": "regret"}, "regret"), ({"mixtures": True}, "mixtures")],
)
def test_doubt_uses_the_nearest_sound_scenario_and_says_so(changes, said):
    plain = PAPER.replace(model="dominant")
    found = sweep(plain.replace(**changes), "doubt", [0, 0.1])
    assert found.line("any")[0].guarantee == pytest.approx(first_principles_optimum(plain))
    assert said in " ".join(found.details)


def test_a_prior_moves_in_a_straight_line_and_keeps_its_name():
    found = sweep(PAPER, "prior", [0.25], prior="g")
    f, g = PAPER.probabilities
    moved = found.scenario_at(0.25)
    assert moved.names == PAPER.names
    assert moved.probabilities == pytest.approx(np.array([f, 0.75 * g + 0.25 * f]))
    assert found.line("any")[0.25].guarantee == pytest.approx(first_principles_optimum(moved))


@pytest.mark.parametrize("name", ["algorithm1", "theorem4", "theorem5"])
@pytest.mark.parametrize("over", ["prior", "seller_value"])
def test_each_stretch_belongs_to_its_theorem_up_to_its_borders(name, over):
    found = sweep(EXAMPLES[name].scenario, over)
    margin = (found.settings[1] - found.settings[0]) / 50
    assert found.stretches[0].theorem == {"algorithm1": "Theorem 6"}.get(name, f"Theorem {name[-1]}")
    for theorem, start, end in found.stretches:
        for setting in (start + margin, end - margin) if end - start > 2 * margin else ():
            closed_form = diagnose(found.scenario_at(setting))
            assert closed_form.case == {"Theorem 6": "Algorithm 1"}.get(theorem, theorem)
    named = [each.text for each in go.Figure(sweep_chart(found).to_dict()).layout.annotations if each.yref == "paper"]
    assert named == [stretch.theorem for stretch in found.stretches]


def test_no_theorem_is_claimed_beyond_the_paper():
    assert sweep(UNIFORM, "buyers", [1, 2]).stretches == ()
    assert "regular" in words.theorem_notes(sweep(case("small-irregular"), "buyers", [1, 2]))[0]


def test_a_step_that_is_not_proved_is_said_to_be_so(monkeypatch):
    assert "not proved" not in " ".join(sweep(PAPER, "buyers", [3]).details)
    monkeypatch.setattr(redesign, "solve", lambda scenario, **options: solve(scenario, "lottery", **options))
    assert "not proved" in " ".join(sweep(case("small-neutral-beats-dominant"), "seller_value", [0]).details)


def test_lines_are_labelled_directly_and_the_labels_do_not_overlap():
    named = PAPER.replace(priors=dict(zip(["<b>$1</b>", "g"], PAPER.probabilities, strict=True)))
    figure = plot.sweep(sweep(named, "buyers", [1, 2, 10]))
    labels = [each for each in figure.layout.annotations if each.yref != "paper" and each.x == 1]
    assert len(labels) == len(figure.data) == 6 and not figure.layout.showlegend
    for axis in ("y domain", "y2 domain"):
        assert np.diff(sorted(label.y for label in labels if label.yref == axis)).min() > 0.08
    assert not any("<b>" in label.text for label in labels)


@pytest.mark.parametrize(
    ("arguments", "keywords", "said"),
    [
        (["byers"], {}, "buyers"),
        (["buyers", [1.5]], {}, "whole"),
        (["buyers", []], {}, "settings"),
        (["prior", [2]], {}, "share"),
        (["prior"], {"prior": "h"}, "unknown"),
        (["prior"], {"prior": "f", "towards": "f"}, "same prior"),
        (["buyers"], {"prior": "f"}, "Leave them out"),
        (["buyers"], {"group": "Entrants"}, "groups"),
    ],
)
def test_bad_arguments_are_refused(arguments, keywords, said):
    with pytest.raises(InputError, match=said):
        sweep(PAPER, *arguments, **keywords)


def test_a_setting_that_cannot_be_combined_is_refused_with_the_reason():
    with pytest.raises(InputError, match="fewer than two"):
        sweep(UNIFORM, "prior")
    with pytest.raises(InputError, match="listed priors"):
        sweep(UNIFORM.replace(requirements={"sale_chance": 0.9}), "doubt")
