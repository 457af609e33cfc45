import html
from dataclasses import replace

import numpy as np
import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

from robauction import Scenario, solve
from robauction.files import share
from robauction.priors.families import settings_of
from robauction.priors.gallery import EXAMPLES, OPENING, PAPER_EXAMPLE
from robauction.problem.combinations import obstacle
from robauction.problem.scenario import Source
from robauction.rules.statement import state_rule
from robauction.ui.data.upload import Upload
from robauction.ui.design import answer, forms
from robauction.ui.design.board.components import OUTCOME
from robauction.ui.design.settings import SPREAD
from robauction.ui.state import BY_HAND
from tests.app import components, go_to, open_page, rerun, words
from tests.support import ROOT


def current(app):
    return app.session_state["scenario"]


def use(app, editor):
    """Run with a changed widget. A browser would send the open tabs along with it."""
    app.session_state["editor"] = editor
    return on_part(app, "Priors")


def on_part(app, part):
    """Run with this part of More settings open."""
    app.session_state["more"], app.session_state["settings_part"] = True, part
    return rerun(app)


def editing(scenario, editor):
    return open_page("design", scenario, editor=editor, more=True, settings_part="Priors", **{"edit-priors": True})


def outcome(app):
    (data,) = components(app, OUTCOME)
    return data["charts"]


def test_it_opens_on_a_solved_example():
    app = open_page("design", PAPER_EXAMPLE)
    assert "Guaranteed revenue 3.010" in words(app) and "A high bid may be turned away." in words(app)
    assert "Proved optimal" in words(open_page("design", PAPER_EXAMPLE, view="Proof"))
    assert [bar["label"] for bar in outcome(app)["revenue"]["bars"]] == ["3.010"] * 2


def figures(app):
    return [each.value.replace("\\", "") for each in app.metric]


def test_three_forms_stand_side_by_side_and_a_click_chooses_one_for_every_page():
    app = open_page("design")
    assert figures(app) == ["$206", "$219", "$220"] and "Guaranteed revenue $219" in words(app)
    assert "$13 more" in words(app) and "of the best possible" in words(app) and outcome(app)["winners"]["areas"]
    assert " ".join(state_rule(solve(OPENING).rule, "$", two_bidders=True)) in words(app)
    app.button(key="form-reserve").click()
    assert current(rerun(app)) == OPENING.replace(form="reserve") and app.selectbox(key="example").value == "guitar"
    assert "$206" in words(go_to(app, "share")) and current(reloaded(app)).form == "reserve"
    go_to(app, "design").button(key="form-any").click()
    assert "Guaranteed revenue $220" in words(rerun(app)) and outcome(app)["winners"]["cells"]


def test_the_simple_rule_is_on_the_page_before_the_optimum_is_known(monkeypatch):
    app = open_page("design")
    monkeypatch.setattr(answer, "is_quick", lambda *_: False)
    monkeypatch.setattr(forms, "optimum_of", lambda _: st.stop())
    app.number_input(key="seller_value").set_value(50.0)
    assert figures(rerun(app))[0] != "$206" and figures(app)[2] == "$220" and "Out of date" in words(app)
    assert outcome(app)["winners"]["areas"] and figures(open_page("design"))[2] == "…"


def test_a_band_on_listed_values_has_one_caveat_and_the_switch_removes_it():
    app = open_page("design", OPENING.replace(continuous=False))
    assert figures(app)[:2] == ["$188", "$215"] and "exact for the listed values" in words(app)
    app.button(key="go-continuous").click()
    assert current(rerun(app)) == OPENING and "listed values" not in words(app)


def test_a_form_that_cannot_meet_a_requirement_is_disabled_and_gives_way():
    app = open_page("design", OPENING, more=True, settings_part="Requirements")
    app.toggle(key="highest_wins").set_value(True)
    assert current(rerun(app)).form == "reserve" and app.button(key="form-simple").disabled
    assert "would not always win" in words(app) and "lowers the guarantee by $13" in words(app)


def test_the_proof_of_a_simple_rule_uses_the_bound_of_the_optimum():
    bound = solve(PAPER_EXAMPLE).upper_bound
    assert f"more than {bound:.3f}" in words(open_page("design", PAPER_EXAMPLE.replace(form="simple"), view="Proof"))


def test_a_band_is_explained_only_where_there_is_one():
    assert "Why a band?" in words(open_page("design", view="Why this rule"))
    assert "Why a band?" not in words(open_page("design", OPENING.replace(form="reserve"), view="Why this rule"))


def test_each_setting_changes_the_scenario_and_the_address():
    app = open_page("design", PAPER_EXAMPLE, more=True, settings_part="Priors")
    app.number_input(key="buyers").set_value(3)
    app.number_input(key="seller_value").set_value(1.5)
    app.text_input(key="values").set_value("10:50:10")
    on_part(app, "Market").text_input(key="unit").set_value("$")
    rerun(app)
    expected = PAPER_EXAMPLE.replace(values=[10, 20, 30, 40, 50], buyers=3, seller_value=1.5, unit="$")
    expected = expected.replace(name="Two markets, no safe reserve (edited)")
    assert current(app) == expected
    assert share.from_token(np.ravel(app.query_params["s"])[0]) == expected


@pytest.mark.parametrize(
    ("kind", "key", "typed", "message"),
    [
        ("text_input", "values", "3, 2, 1", "increasing order"),
        ("text_input", "values", "1, 1", "repeated"),
        ("number_input", "buyers", 0, "Buyers is 0. Enter a whole number, 1 or more."),
        ("number_input", "buyers", 10**9, "buyers"),
        ("number_input", "seller_value", -1.0, "Seller's value is negative"),
        ("text_input", "rename", "Even market", "its own name"),
    ],
)
def test_a_bad_edit_keeps_the_scenario_and_what_was_typed(kind, key, typed, message):
    tab = "Add or rename" if key == "rename" else "Table"
    app = editing(PAPER_EXAMPLE, tab)
    getattr(app, kind)(key=key).set_value(typed)
    use(app, tab)
    assert current(app) == PAPER_EXAMPLE and "3.010" in words(app)
    assert getattr(app, kind)(key=key).value == typed
    assert len(app.error) == 1 and message in words(app) and "from before this edit" in words(app)


def test_priors_are_added_duplicated_renamed_and_removed_and_undo_restores_them():
    tab = "Add or rename"
    app = editing(PAPER_EXAMPLE, tab)
    for button in ("duplicate", "add"):
        app.button(key=button).click()
        use(app, tab)
    app.text_input(key="rename").set_value("Boom")
    use(app, tab)
    assert current(app).names == ("Split market", "Even market", "Split market 2", "Boom")
    for _ in range(4):
        app.button(key="remove").click()
        use(app, tab)
    assert current(app).names == ("Split market",) and "at least one" in words(app)
    app.button(key="undo").click()
    assert current(use(app, tab)) == PAPER_EXAMPLE and not app.error


def test_sliders_shape_a_prior():
    app = editing(PAPER_EXAMPLE, "Shape")
    app.selectbox(key="family").set_value("normal")
    use(app, "Shape").slider(key="shape-normal-mean").set_value(4.0)
    scenario = current(use(app, "Shape"))
    assert settings_of(scenario.priors[0], scenario.grid) == {"mean": 4, "spread": 1}
    assert scenario.probabilities[0].argmax() == 3


def test_a_seeded_set_is_generated_around_a_prior():
    app = editing(PAPER_EXAMPLE, "Generate")
    app.button(key="generate").click()
    priors = current(use(app, "Generate")).probabilities
    moved = np.abs(priors - PAPER_EXAMPLE.probabilities[0]).sum(axis=1) / 2
    assert len(priors) == 5 and 0.05 < moved.max() <= 0.1 + 1e-5
    slider = app.slider(key="near-doubt")
    assert (slider.label, slider.value) == ("Share of buyers who may differ from that prior", 10)


def test_an_example_opens_with_its_sentence():
    app = open_page("design", PAPER_EXAMPLE)
    app.selectbox(key="example").set_value("excavator")
    assert current(rerun(app)) == EXAMPLES["excavator"].scenario.replace(form="reserve")
    assert EXAMPLES["excavator"].shows in words(app)


def test_normalising_is_announced():
    assert "sum to 4, so they were normalised" in words(editing(Scenario([1, 2], {"f": [1, 3]}), "Table"))


def test_averse_buyers_are_set_beside_neutral_ones():
    said = words(open_page("design", EXAMPLES["averse"].scenario, view="Why this rule"))
    assert "the guarantee would be 1.890" in said and "as an insurer keeps a premium" in said
    assert "A payment can be above the bid." in said


def test_a_method_that_would_not_fit_is_refused_in_words():
    app = open_page("design", PAPER_EXAMPLE.replace(buyers=100), method="lp", view="The program")
    assert "too many for the lp method" in words(app) and "Guaranteed revenue" in words(app)


def test_the_method_can_be_chosen():
    app = open_page("design", EXAMPLES["averse"].scenario, view="Proof", method="hybrid")
    assert "(hybrid)" in words(app)


DOMINANT = PAPER_EXAMPLE.replace(model="dominant", name="Mine")


def test_the_two_panels_take_turns_and_leave_the_answer_on_the_page():
    app = open_page("design", DOMINANT)
    for button, tabs in (("open-edit-priors", {"Table"}), ("open-more", {"Market"}), ("open-more", set())):
        app.button(key=button).click()
        assert {tab.label for tab in rerun(app).tabs} & {"Table", "Market"} == tabs and outcome(app)


@pytest.mark.parametrize(
    ("part", "kind", "key", "entered", "changes"),
    [
        ("Market", "selectbox", "side", "buy", {"side": "buy", "outside_price": 5}),
        ("Market", "number_input", "quantity", 2, {"quantity": 2}),
        ("Market", "toggle", "turnout", True, {"priors": [replace(p, turnout=[0, 1, 1]) for p in DOMINANT.priors]}),
        ("Priors", "slider", "radius", 7.0, {"radius": 0.07}),
        ("Priors", "toggle", "mixtures", True, {"mixtures": True}),
        ("Priors", "toggle", "continuous", True, {"continuous": True}),
        ("Aim", "radio", "objective", "regret", {"objective": "regret"}),
        ("Requirements", "slider", "sale_chance", 90.0, {"requirements": {"sale_chance": 0.9}}),
        ("Requirements", "selectbox", "model", "neutral", {"model": "neutral"}),
    ],
)
def test_a_setting_changes_the_scenario(part, kind, key, entered, changes):
    app = open_page("design", DOMINANT, more=True, settings_part=part)
    getattr(app, kind)(key=key).set_value(entered)
    assert current(on_part(app, part)) == DOMINANT.replace(**changes)


def test_a_tenders_controls_speak_of_suppliers_and_costs():
    tender = DOMINANT.replace(side="buy", outside_price=6, radius=0.1)
    app = open_page("design", tender, more=True, settings_part="Priors")
    labels = [each.label.replace("\\", "") for each in (*app.text_input, *app.number_input, *app.slider)]
    assert {"Costs", "Suppliers", "Outside price", "Doubt: 10% of suppliers may not fit the priors"} <= set(labels)


def disabled(app):
    return {each.key for each in (*app.selectbox, *app.number_input, *app.slider, *app.toggle) if each.disabled}


def test_settings_that_need_another_model_are_disabled_and_one_click_enables_them():
    app = open_page("design", DOMINANT.replace(model="neutral"), more=True, settings_part="Priors")
    assert disabled(app) == {"radius", "mixtures"} and "“Always truthful”" in words(app)
    app.button(key="always-truthful-radius").click()
    assert current(on_part(app, "Priors")) == DOMINANT and not disabled(app)


def test_a_setting_is_disabled_with_its_reason_until_its_obstacle_is_removed():
    app = open_page("design", DOMINANT.replace(mixtures=True), more=True, settings_part="Priors")
    assert disabled(app) == {"radius"} and obstacle(current(app), "radius") in words(app)
    app.toggle(key="mixtures").set_value(False)
    assert not disabled(on_part(app, "Priors"))


def test_two_clashing_edits_in_one_run_leave_one_applied_and_no_error():
    app = open_page("design", DOMINANT, more=True, settings_part="Priors")
    app.slider(key="radius").set_value(10.0)
    app.toggle(key="mixtures").set_value(True)
    scenario = current(on_part(app, "Priors"))
    assert bool(scenario.radius) != scenario.mixtures and not app.error
    assert (app.slider(key="radius").value, app.toggle(key="mixtures").value) == (
        100 * scenario.radius,
        scenario.mixtures,
    )


def test_shaping_or_regridding_a_prior_keeps_its_turnout():
    thin = DOMINANT.replace(priors=[replace(prior, turnout=[1, 2, 3]) for prior in DOMINANT.priors])
    app = editing(thin, "Shape")
    app.selectbox(key="family").set_value("normal")
    use(app, "Shape")
    use(app, "Table").text_input(key="values").set_value("1:5:0.5")
    assert [prior.turnout for prior in current(rerun(app)).priors] == [(1, 2, 3)] * 2
    assert len(current(app).values) == 9 and current(app).priors[0].family


def test_an_edited_example_says_so_until_it_is_changed_back():
    app = open_page("design")
    app.number_input(key="buyers").set_value(OPENING.buyers + 1)
    assert current(rerun(app)).name == f"{OPENING.name} (edited)" and app.selectbox(key="example").value is None
    app.number_input(key="buyers").set_value(OPENING.buyers)
    assert current(rerun(app)) == OPENING and app.selectbox(key="example").value
    app.selectbox(key="example").set_value("algorithm1")
    assert current(rerun(app)) == PAPER_EXAMPLE and PAPER_EXAMPLE.form == "any"


def reloaded(app):
    fresh = AppTest.from_file(ROOT / "streamlit_app.py", default_timeout=120)
    fresh.query_params.update(app.query_params)
    return rerun(fresh)


def test_todays_reserve_survives_a_reload_and_starts_no_solve():
    app = open_page("design", OPENING)
    solved = app.session_state["computations"]["solve-current"].result
    app.session_state["scenario"] = OPENING.replace(todays_reserve=250)
    assert rerun(app).session_state["computations"]["solve-current"].result is solved
    assert current(reloaded(app)).todays_reserve == 250 and app.selectbox(key="example").value


def test_a_link_from_the_release_opens_whole():
    app = open_page("design")
    app.query_params["s"] = (ROOT / "tests/saved/format1-link.txt").read_text().strip().rpartition("s=")[2]
    assert current(reloaded(app)) == Scenario.from_json((ROOT / "tests/saved/format1.json").read_bytes())


def test_a_note_explains_an_opened_scenario_until_it_is_edited():
    app = open_page("design", DOMINANT, scenario_note=(DOMINANT, "Prices here are on a grid."))
    assert "Prices here are on a grid." in words(app)
    app.number_input(key="buyers").set_value(3)
    assert "Prices here are on a grid." not in words(rerun(app))


def own_upload():
    bids = np.random.default_rng(1).integers(10, 90, (60, 3))
    rows = [f"{lot},{bid}" for lot, row in enumerate(bids) for bid in row]
    choices = {"value": "bid", "auction": "lot", "kind": "values", "side": "sell"}
    return Upload("lots.csv", "\n".join(["lot,bid", *rows]).encode(), choices=choices, confirmed=True), bids


def with_own_bids():
    upload, bids = own_upload()
    priors = upload.priors()
    upload.remember(upload.one_item(), priors.settings)
    return open_page("design", priors.scenario, upload=upload), bids


def test_an_upload_that_is_not_the_scenario_is_pointed_out_and_offered():
    app = open_page("design", upload=own_upload()[0])
    assert "does not use your file “lots.csv”" in words(app)
    app.button(key="open-upload").click()
    assert current(rerun(app)).source.rows == 180
    assert "does not use your file" not in words(app) + words(open_page("design"))


def test_new_values_count_the_bids_again_or_warn_that_they_could_not():
    app, bids = with_own_bids()
    without_file = reloaded(app)
    for each in (app, without_file):
        on_part(each, "Priors").text_input(key="values").set_value("10, 33, 47, 81")
        rerun(each)
    counted = np.histogram(bids, [10, 33, 47, 81, 100])[0] / bids.size
    assert current(app).probabilities[0] == pytest.approx(counted, abs=1e-5)
    assert SPREAD not in words(app) and SPREAD in words(without_file)


@pytest.mark.parametrize("name", ["design", "compare", "stress", "run", "share", "tour"])
def test_every_page_about_the_scenario_gives_its_source_and_warnings(name):
    source = Source("*lots*.csv", 900, 300, "each auction's opening bid", ["Two buyers were assumed."])
    said = words(open_page(name, DOMINANT.replace(source=source)))
    for part in ("“*lots*.csv”: 900 rows in 300 auctions", "each auction's opening bid", "Two buyers were assumed."):
        assert part in said


def test_design_and_the_tour_say_what_happened_on_the_real_auctions():
    app = with_own_bids()[0]
    on_design = words(app)
    verdict = app.session_state["story"][2].headline
    app.query_params["step"] = "3"
    assert verdict in on_design and verdict in html.unescape(words(go_to(app, "tour")))


def test_priors_changed_by_hand_no_longer_pass_for_the_bids():
    app = with_own_bids()[0]
    app.session_state["edit-priors"] = True
    assert BY_HAND not in words(use(app, "Shape"))
    app.selectbox(key="family").set_value("normal")
    assert BY_HAND in words(use(app, "Shape"))
