"""Invented files whose columns or rows are easily misread. None may give a result that rests on the misreading."""

import json
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import robauction
from robauction import InputError, Rule, Scenario
from robauction.cli.main import main
from robauction.history.trial.planning import TrialPlan
from robauction.ui.run.table import FILE_KEY, BidsFile
from robauction.ui.trial import tab
from robauction.ui.trial.files import ComingLots, Results
from tests.app import open_page, rerun, words
from tests.confirming import confirm, give_roles, press, uploaded

HERE = Path(__file__).parent
CLOSING = {"kind": "closing-prices", "warn": False}


def read(name, **arguments):
    return robauction.read_history(HERE / name, **{"warn": False} | arguments)


def on_page(name):
    return uploaded((HERE / name).read_bytes(), Path(name).name)


@pytest.fixture
def command(capsys):
    def run(line):
        code = main([str(HERE / word) if word.endswith(".csv") else word for word in shlex.split(line)])
        return code, *capsys.readouterr()

    return run


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "roles", "settings", "amounts", "mean"),
    [
        ("one-bid-per-lot.csv", {"SALE_NO": ""}, {"kind": "closing-prices"}, 225, 36854.96),
        ("planned-price.csv", {"floor_amount": ""}, {"side": "buy"}, 60, 1273926.53),
        ("timing-columns.csv", {}, {}, 60, 2.00),
        ("last-round-price.csv", {}, {}, 150, 8968.87),
        ("chinese-gbk.csv", {}, {}, 40, 1010125),
    ],
)
def test_the_page_shows_its_suggestion_and_no_result_until_it_is_confirmed(name, roles, settings, amounts, mean):
    app = on_page(name)
    assert "Check the columns" in words(app) and not app.tabs and not app.get("download_button")
    for setting, choice in settings.items():
        app.selectbox(f"data-{setting}").set_value(choice)
        rerun(app)
    past = confirm(give_roles(app, roles)).session_state.upload.history()
    assert app.tabs and past.selection.today is None and past.selection.date != "PERMIT_EXPIRY_DATE"
    assert (len(past.auctions), past.auctions.amounts.mean()) == (amounts, pytest.approx(mean, abs=0.005))


@pytest.mark.slow
@pytest.mark.parametrize("roles", [{}, {"pa": "value"}])
def test_many_units_get_no_advice_whichever_column_is_taken_for_the_bids(roles):
    app = confirm(give_roles(on_page("demand-steps-short-headings.csv"), roles))
    assert "in 14 auctions" in words(app) and "advice does not apply" in words(app) and not app.metric


def test_several_winners_are_named_by_the_command(command):
    code, printed, said = command("advise demand-steps.csv --value p_bid --auction auction --bidder bidder")
    assert code and not printed and "in 14 auctions" in said and "several winners" in said and "one item" in said


@pytest.mark.parametrize(("every", "refused"), [(1, True), (10, False)])
def test_a_column_that_marks_two_winners(every, refused):
    lot, place = np.divmod(np.arange(240), 4)
    frame = pd.DataFrame({"lot": lot, "bid": 100 - 7 * place + lot % 5, "won": 1 * (place <= (lot % every == 0))})
    past = robauction.read_history(frame, value="bid", auction="lot", warn=False)
    assert bool(past.objection) == refused and "one item" in " ".join([past.objection, *past.warnings])


@pytest.mark.parametrize("seed", range(5))
def test_one_price_for_the_one_winner_is_not_several_winners(seed):
    bids = np.random.default_rng(seed).uniform(10, 99, (50, 6)).round(2)
    ranked = np.sort(bids)
    extras = {"charged": np.where(bids == ranked[:, -1:], ranked[:, -2:-1], 0), "feedback": bids * 100 % 3 * bids}
    frame = pd.DataFrame({"lot": np.arange(300) // 6, "bid": bids.ravel()} | {k: v.ravel() for k, v in extras.items()})
    assert not robauction.read_history(frame, value="bid", auction="lot").objection


@pytest.mark.parametrize(
    ("name", "arguments", "cause"),
    [
        ("last-round-price.csv", {"value": "final_price", "today": "starting_price_in_round"}, "copy of the price"),
        ("lone-bids-at-opening.csv", {"value": "listing", "auction": "listing"}, "cannot be both"),
        ("lone-bids-at-opening.csv", {"value": "offer", "auction": "listing", "bidder": "1"}, "cannot be both"),
        ("lone-bids-at-opening.csv", {"value": "offer", "today": "offer"}, "cannot be both"),
        ("lone-bids-at-opening.csv", {"value": "listing"}, "serial numbers"),
        ("dashes-unsold.csv", {"value": "Lot"}, "serial numbers"),
        ("one-bid-per-lot.csv", {"value": "SALE_NO"}, "serial numbers"),
    ],
)
def test_a_column_that_cannot_have_its_role(name, arguments, cause):
    with pytest.raises(InputError, match=cause):
        read(name, **arguments)


def test_few_repeats_are_examined_too():
    columns = {"value": "cpm", "auction": "page_view", "bidder": "partner", "today": 0}
    assert len(read("few-repeats.csv", **columns).auctions) == 321
    very_few = pd.read_csv(HERE / "few-repeats.csv")[:40]
    assert "different “slot”" in robauction.read_history(very_few, warn=False, **columns).warnings[0]


@pytest.mark.parametrize(
    ("name", "value", "entry", "sold", "mean", "unsold"),
    [
        ("dashes-unsold.csv", "Price", "---", 119, 8831.09, 59),
        ("negative-unsold.csv", "hammer_price", "negative", 122, 5030.33, 38),
    ],
)
def test_an_entry_that_means_unsold(command, name, value, entry, sold, mean, unsold):
    line = f"advise {name} --value {value} --kind closing-prices"
    said = command(line)[2]
    assert f"in {unsold} rows, left out" in said and "--unsold" in said
    summary = f"{sold} closing prices, and {unsold} unsold lots. The mean is {mean:,.2f}"
    assert summary in command(f"{line} --unsold={entry} --empty missing")[2]
    app = on_page(name)
    for place, group in enumerate(app.session_state.upload.reading().bids.unpriced):
        app.get_by_key(f"data-entry-{place}").set_value("Unsold" if group.entry == entry else "Left out")
        rerun(app)
    assert summary in words(confirm(app))


def test_a_smooth_tail_is_real_and_a_typing_error_beyond_it_is_not():
    past = read("heavy-tail.csv", value="final_price", relative_to="households", **CLOSING)
    assert robauction.advise(past).today_revenue == pytest.approx(1.021, abs=5e-4)
    for seed, spread in enumerate((0.3, 0.8, 1.2)):
        prices = np.append(np.random.default_rng(seed).lognormal(0, spread, 500), 10**4)
        past = robauction.read_history(
            pd.DataFrame({"price": prices, "size": 1}), value="price", relative_to="size", **CLOSING
        )
        assert robauction.advise(past).used == 500


def test_lone_bids_show_the_opening_bid():
    columns = {"value": "offer", "auction": "listing", "bidder": "customer"}
    past = read("lone-bids-at-opening.csv", **columns)
    assert set(past.auctions.today) == {4.99} and robauction.advise(past).verdict == "keep"
    assert set(read("lone-bids-at-opening.csv", today=0, **columns).auctions.today) == {0}


def test_unlike_lots_within_segments_get_no_trial():
    assert (
        robauction.advise(read("unlike-within-segments.csv", value="price", each="breed", **CLOSING)).candidate is None
    )
    for seed in range(5):
        kind = np.arange(660) % 6
        frame = pd.DataFrame({"kind": kind, "price": 2.0**kind * np.random.default_rng(seed).lognormal(6, 0.9, 660)})
        assert (
            robauction.advise(robauction.read_history(frame, value="price", each="kind", **CLOSING)).candidate is None
        )


def test_a_chinese_file_and_a_wrong_encoding():
    assert read("chinese-gbk.csv", value="价格").auctions.amounts.mean() == 1010125
    with pytest.raises(InputError, match="choose the encoding"):
        read("chinese-gbk.csv", value="成交价")


GUITAR = Scenario([200, 600], {"Even": [1, 1]}, model="dominant", form="simple", unit="$")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "winners", "prices"),
    [
        ("total-in-a-name.csv", ["Total Music"], [400]),
        ("no-bid.csv", ["North", "No sale", "South"], [200, np.nan, 400]),
        ("estimate.csv", ["North", "No sale"], [200, np.nan]),
        ("tender-number.csv", ["Apex", "Birch"], [85000, 72000]),
    ],
)
def test_the_bids_on_run_it(monkeypatch, name, winners, prices):
    from robauction.analysis.run import running

    rule, scenario = Rule(200, [(200, 600)]), GUITAR
    if name.startswith("tender"):
        rule = Rule(90_000, side="buy")
        scenario = GUITAR.replace(values=[60_000, 90_000], side="buy", outside_price=100_000)
    run_rule = running.run_rule
    monkeypatch.setattr(running, "run_rule", lambda _, *rest, **more: run_rule(rule, *rest, **more))
    file = BidsFile(name, (HERE / "run" / name).read_bytes())
    app = open_page("run", scenario, run_view="A table of bids", **{FILE_KEY: file})
    assert not app.dataframe
    app.session_state.run_view = "A table of bids"
    shown = confirm(app, "run").dataframe[0].value
    assert shown["Winner"].tolist() == winners and shown["Price"].tolist() == pytest.approx(prices, nan_ok=True)


@pytest.mark.slow
def test_run_it_asks_for_each_bidders_group():
    priors = [{"name": "Even", "probabilities": {"Large": [1, 1], "Small": [1, 0]}}]
    groups = [{"name": "Large", "buyers": 1}, {"name": "Small", "buyers": 1}]
    scenario = Scenario.from_dict(GUITAR.to_dict() | {"priors": priors, "groups": groups, "form": "any"})
    file = BidsFile("bids.csv", b"Lot,Ann,Large firm\nA,250,500\nB,250,900\n")
    app = open_page("run", scenario, run_view="A table of bids", **{FILE_KEY: file})
    assert "Choose a group for “Ann”." in words(app)
    app.session_state.run_view = "A table of bids"
    give_roles(app, {"Ann": "group Small"}, "run").session_state.run_view = "A table of bids"
    # The optimum sells to the large firm only at 600, and otherwise to the small one.
    assert confirm(app, "run").dataframe[0].value["Winner"].tolist() == ["Ann", "Large firm"]


@pytest.mark.slow
def test_coming_lots_keep_their_own_reserves_and_take_nothing_from_the_example(monkeypatch):
    plans: list[TrialPlan] = []
    monkeypatch.setattr(tab, "_offer_plan", lambda plan, numbered_lots: plans.append(plan))
    lots = ComingLots("lots.csv", (HERE / "trial" / "own-reserves.csv").read_bytes())
    app = confirm(open_page("data", **{lots.key: lots}), lots.key)
    assert not plans and "invented" not in words(app)
    app.number_input("data-trial-reserve").set_value(900.0)
    rerun(app)
    planned = plans[-1].to_frame()
    assert planned["reserve"].tolist() == np.where(planned["arm"] == "new", 900, planned["earlier Reserve"]).tolist()


def judged(command, name):
    return json.loads(command(f"trial judge trial/{name} --value price --arm arm --json")[1])


def test_lots_that_are_listed_again_are_named(command):
    code, printed, said = command("trial judge trial/listed-again.csv --value price --arm arm --estimate estimate")
    assert code and not printed and "more than once: “2001”" in said


def test_lots_that_were_pending_in_an_earlier_export_are_named_but_a_sale_is_no_lot():
    lots = pd.DataFrame({"lot": range(80), "arm": ["today", "new"] * 40, "price": 50 + np.arange(80) * 7 % 13})
    with pytest.raises(InputError, match="20 lots more than once"):
        robauction.judge_trial(pd.concat([lots[60:].assign(price="pending"), lots]), value="price", arm="arm")
    sales = lots.assign(lot=np.arange(80) // 4, price=50).rename(columns={"lot": "sale"})
    assert not robauction.judge_trial(sales, value="price", arm="arm").warnings


def test_pending_in_a_status_column(command):
    found = judged(command, "pending-status.csv")
    assert found["verdict"] == "change"
    assert found["gain"] / found["arms"]["today"]["revenue"] == pytest.approx(0.10, abs=0.005)


def test_deleted_rows_get_no_verdict(command):
    found = judged(command, "unsold-deleted.csv")
    assert (found["verdict"], found["gain"]) == ("too few", None) and "45 lots" in found["summary"]


@pytest.mark.parametrize("seed", range(5))
def test_deleting_the_unsold_lots_never_turns_a_loss_into_a_change(seed):
    random = np.random.default_rng(seed)
    plan = robauction.plan_trial(
        Rule(85), pd.DataFrame({"lot": range(400)}), auction="lot", today=0, seed=seed
    ).to_frame()
    prices = random.normal(100, 15, 400)
    plan["price"] = np.where(prices >= plan["reserve"], prices * np.where(plan["arm"] == "new", 1.05, 1), np.nan)
    assert robauction.judge_trial(plan, value="price", arm="arm").verdict != "change"
    assert robauction.judge_trial(plan.dropna(), value="price", arm="arm").verdict == "too few"


@pytest.mark.slow
def test_results_in_the_main_box_are_confirmed_and_then_judged():
    app = on_page("trial/two-prices.csv")
    assert "Change to" not in words(app) and app.selectbox(f"{Results.key}-role-Hammer price").value == "price"
    assert "Change to the new rule" in words(confirm(app, Results.key)) and "(21%)" in words(app)
    assert "invented" in words(press(app, "forget-upload"))


def test_a_tenders_plan_is_judged_as_a_tender():
    plan = robauction.plan_trial(Rule(90, side="buy"), pd.DataFrame({"lot": range(200)}), auction="lot").to_frame()
    plan["price"] = np.where(plan["arm"] == "new", 70, 80) + np.arange(200) % 7
    found = robauction.judge_trial(plan, value="price", arm="arm", outside_price=100)
    assert (found.verdict, found.gain) == ("change", pytest.approx(10, abs=1))
    for arguments in ({}, {"side": "sell"}):
        with pytest.raises(InputError, match="tender"):
            robauction.judge_trial(plan, value="price", arm="arm", **arguments)


def test_a_saved_plan_of_a_tender_is_still_judged_as_one():
    found = robauction.judge_trial(
        HERE.parent / "saved" / "plan2-tender.csv", value="price", arm="arm", outside_price=100
    )
    assert found.to_frame().revenue.to_dict() == {"today": 5, "new": 10}


def test_a_lot_that_sold_needs_its_price():
    results = pd.DataFrame({"arm": ["today", "new"], "price": [30, None], "status": "Sold"})
    with pytest.raises(InputError, match="Row 2 has nothing"):
        robauction.judge_trial(results, value="price", arm="arm")
