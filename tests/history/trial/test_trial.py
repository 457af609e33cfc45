"""Planning and judging a live trial."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from robauction import InputError, Rule, judge_trial, plan_trial
from robauction.cli.main import main
from robauction.history.trial.confidence_sequence import lots_needed, standard_errors
from robauction.history.trial.difference import difference
from robauction.history.trial.planning import BLOCK, assign_arms
from robauction.reports.trial_plan import plan_csv, plan_workbook
from scripts.benchmark_trial import CASES, outcomes


def results(today, new, repeats=50, **columns):
    prices = [price for pair in zip(today, new, strict=True) for price in pair] * repeats
    return pd.DataFrame({"arm": ["today", "new"] * (len(prices) // 2), "price": prices, **columns})


def judged(frame, **options):
    return judge_trial(frame, value="price", arm="arm", **options)


def test_the_interval_is_where_the_normal_mixture_martingale_reaches_twenty():
    tilts = np.linspace(-2, 2, 40_001)
    weights = np.exp(-50 * tilts**2 / 2)
    for lots in (40, 400, 4000):
        total = standard_errors(lots) * np.sqrt(lots)
        assert np.average(np.exp(tilts * total - lots * tilts**2 / 2), weights=weights) == pytest.approx(20)


def test_the_planned_size_puts_the_gain_well_beyond_the_interval():
    lots = lots_needed(2 * 40**2, 9)
    assert 1.28 <= 9 / np.sqrt(4 * 40**2 / lots) - standard_errors(lots) < 1.4
    assert lots_needed(1, 0) is None and lots_needed(0, 1) == 60


@pytest.mark.parametrize("seed", range(5))
def test_every_segment_is_split_evenly_at_every_stage(seed):
    random = np.random.default_rng(seed)
    segments = random.integers(random.integers(1, 30), size=300)
    is_new = assign_arms(segments, random)
    for segment in np.unique(segments):
        lead = np.cumsum(2 * is_new[segments == segment] - 1)
        assert abs(lead[-1]) <= 1 and np.abs(lead).max() <= BLOCK / 2


def test_every_lot_has_an_even_chance_even_alone_in_its_segment():
    random, segments = np.random.default_rng(0), np.array([0, 1, 1, 1, *[2] * 11])
    assert np.mean([assign_arms(segments, random) for _ in range(1000)], axis=0) == pytest.approx(0.5, abs=0.06)


def test_a_plan_repeats_for_the_same_lots_but_not_for_next_weeks():
    def arms(first, seed=0):
        lots = pd.DataFrame({"lot": range(first, first + 64)})
        return plan_trial(Rule(5), lots, auction="lot", seed=seed).to_frame()["arm"].tolist()

    assert arms(0) == arms(0) != arms(64) and arms(0) != arms(0, seed=1)


def test_a_plan_follows_segments_multiples_and_a_lower_reserve():
    rule = Rule(each="item", segments={"pen": Rule(0.5), "Watch": Rule(2)}, relative_to="worth")
    lots = pd.DataFrame({"lot": range(12), "item": ["pen", "watch", "cup"] * 4, "worth": 33.333, "reserve": 40})
    plan = plan_trial(rule, lots, auction="lot", today="reserve")
    frame = plan.to_frame()
    assert list(frame.columns) == ["lot", "item", "worth", "earlier reserve", "arm", "reserve"]
    assert set(frame.query("arm == 'today'")["reserve"]) == {40}
    new = frame.query("arm == 'new'")
    assert sorted(zip(new["item"], new["reserve"], strict=True)) == sorted(
        [("pen", 16.67), ("watch", 66.67), ("cup", 40)] * 2
    )
    assert "higher than today's for 4 lots, and lower for 4" in " ".join(plan.notes)
    assert "already have an even higher one off the list" in " ".join(plan.notes)


@pytest.mark.parametrize(
    ("rule", "columns", "message"),
    [
        (Rule(), {"lot": [1, 2]}, "nothing to try"),
        (Rule(5), {"lot": [1, None], "x": 1}, "Row 2 has nothing in “lot”"),
        (Rule(1, relative_to="worth"), {"lot": [1, 2]}, "no column of that name"),
        (Rule(1, relative_to="worth"), {"lot": [1, 2], "worth": [3, "high"]}, "Row 2 has “high”"),
    ],
)
def test_a_plan_that_cannot_be_made_says_why(rule, columns, message):
    with pytest.raises(InputError, match=message):
        plan_trial(rule, pd.DataFrame(columns), auction="lot")


def test_a_multiple_of_the_appraisal_finds_that_column_under_its_own_name():
    lots = pd.DataFrame({"lot": [1, 2], "adv_value": 1000})
    plan = plan_trial(Rule(1.5, relative_to="appraisal"), lots, auction="lot", today=1)
    assert sorted(plan.to_frame()["reserve"]) == [1000, 1500]


def test_text_stays_text_in_the_plans_spreadsheets():
    lots = pd.DataFrame({"=lot": ["=1+1", "007", "@x", "-2+3"], "depth": [-1.5, 2, 3, 4]})
    plan = plan_trial(Rule(5), lots, auction="=lot")
    written = pd.read_csv(io.BytesIO(plan_csv(plan)), dtype=str)
    assert written["'=lot"].tolist() == ["'=1+1", "007", "'@x", "'-2+3"] and written["depth"][0] == "-1.5"
    rows = CalamineWorkbook.from_filelike(io.BytesIO(plan_workbook(plan))).get_sheet_by_index(0).to_python()
    assert [row[:2] for row in rows] == [list(lots), *lots.to_numpy().tolist()]


def test_a_plan_keeps_a_european_files_separator_and_decimal_mark(tmp_path):
    (tmp_path / "lots.csv").write_text("Los;Schätzung\nA;10,5\nB;1.200,25\n", encoding="utf-8")
    plan = plan_trial(Rule(4.5), tmp_path / "lots.csv", auction="Los", today=4.5)
    assert plan_csv(plan).decode("utf-8-sig").splitlines()[2] in ("B;1.200,25;new;4,5", "B;1.200,25;today;4,5")


def test_the_difference_matches_a_regression_with_a_column_for_every_segment():
    random = np.random.default_rng(0)
    segments, estimates = random.integers(5, size=2000), random.lognormal(0, 0.4, 2000)
    is_new = assign_arms(segments, random)
    revenue = 10 * segments + estimates * random.normal(20 + 2 * is_new, 5)
    design = np.column_stack([is_new, estimates, np.eye(5)[segments]])
    weights = np.linalg.solve(design.T @ design, design.T)
    residuals = revenue - design @ weights @ revenue
    found = difference(revenue, is_new, segments, estimates)
    assert found.gain == pytest.approx(weights[0] @ revenue)
    assert found.error == pytest.approx(np.linalg.norm(weights[0] * residuals), rel=0.01)


def test_unsold_lots_count_at_the_sellers_value():
    frame = results([50, 60, 40, 50], [80, None, 70, "unsold"], 100)
    assert (judged(frame).verdict, judged(frame).gain) == ("keep", pytest.approx(-12.5))
    assert (judged(frame, seller_value=45).verdict, judged(frame, seller_value=45).gain) == (
        "change",
        pytest.approx(10),
    )


def test_a_failed_tender_costs_the_outside_price_even_if_its_price_is_written_as_zero():
    frame = results([100, 90, 95, 95], [80, 0, 70, 75], estimate=100)
    for outside_price in (110, "110%"):
        found = judged(frame, side="buy", outside_price=outside_price, estimate="estimate")
        assert (found.verdict, found.gain) == ("change", pytest.approx(95 - 83.75))
        assert "12% of spending" in found.headline
    assert "write it as a percentage" in judged(frame, side="buy", outside_price=1.1).warnings[0]


def test_an_estimate_or_a_segment_settles_what_bare_prices_cannot():
    random = np.random.default_rng(1)
    worth, arm = random.choice([10, 100, 400], 400), np.array(["today", "new"] * 200)
    frame = pd.DataFrame({"arm": arm, "worth": worth, "price": worth * random.normal(1 + 0.1 * (arm == "new"), 0.1)})
    assert judged(frame).verdict == "too few" and judged(frame).lots_needed > 400
    assert judged(frame, estimate="worth").verdict == judged(frame, each="worth").verdict == "change"


def test_a_handful_of_lots_never_gives_a_verdict():
    found = judged(results([10], [1000], 19))
    assert (found.verdict, found.gain, found.gain_interval) == ("too few", None, None)
    assert judged(results(["pending"], ["pending"])).verdict == "too few"


def test_a_plan_whose_prices_are_all_empty_gives_no_verdict():
    assert judged(results([None], [None], 250)).verdict == "too few"
    assert judged(results([50], [None], 250)).verdict == "keep"


def test_lots_still_to_come_are_left_out_if_marked_and_noticed_if_not():
    done = results([50, 60], [70, 65])
    marked, blank = (pd.concat([done, results([word], [word])]) for word in ("Pending", None))
    assert judged(marked).gain == judged(done).gain and not judged(marked).warnings
    assert "The last 100 rows have no price" in judged(blank).warnings[0]


def test_a_mistyped_price_is_pointed_out_and_gives_no_verdict():
    frame = results([50, 60], [50, 60])
    frame.loc[7, "price"] = 60_000
    assert judged(frame).verdict == "too few" and "row 8 is far above" in judged(frame).warnings[0]


def test_a_file_without_its_unsold_lots_is_noticed_and_a_status_column_is_obeyed():
    frame = results([50] * 5, [60, 60, 60, 60, None], 20)
    assert "arms are uneven: 80 lots" in judged(frame.dropna()).warnings[0]
    marked = frame.assign(sold=np.where(frame["price"].isna(), "no", "yes")).fillna(55)
    assert judged(marked).gain == judged(frame).gain == pytest.approx(-2)
    bought_in = frame.assign(**{"Bought in": np.where(frame["price"].isna(), "yes", "no")}).fillna(55)
    assert judged(bought_in).gain == pytest.approx(-2)


def test_a_price_that_misses_the_plans_reserve_is_pointed_out():
    frame = results([50, 40], [70, 45], reserve=[None, 60] * 100)
    assert "below the plan's reserve for 50 lots, starting with row 4" in judged(frame).warnings[0]
    tenders = judged(frame, side="buy", outside_price=100)
    assert "above the plan's ceiling for 50 lots, starting with row 2" in tenders.warnings[0]
    assert not judged(frame.replace(45, 59.9)).warnings


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"price": "ask Ann"}, {}, "Row 1 has “ask Ann” in “price”"),
        ({"price": "#REF!"}, {}, "Row 1 has “#REF!”"),
        ({"price": -5}, {}, "Row 1 has “-5”"),
        ({"arm": "B"}, {}, "must be “today” or “new”"),
        ({"reserve": 5}, {"estimate": "reserve"}, "must not depend on the arm"),
        ({}, {"side": "buy"}, "needs an outside price"),
        ({}, {"seller_value": "80%"}, "Name the estimate column"),
        ({}, {"sede": "buy"}, "no argument called sede"),
    ],
)
def test_results_that_cannot_be_judged_say_why(change, options, message):
    with pytest.raises(InputError, match=message):
        judged(results([1], [2]).assign(**change), **options)


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_the_command_judges_its_own_plan_once_prices_are_added(ending, tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    advice = {"verdict": "cannot tell", "rule": {"reserve": 0}, "candidate": {"reserve": 45}, "trial_auctions": 1200}
    (tmp_path / "advice.json").write_text(json.dumps(advice))
    pd.DataFrame({"lot": range(120), "title": "=Café, large"}).to_csv("lots.csv", index=False)
    assert (
        main(["trial", "plan", "advice.json", "lots.csv", "--auction", "lot", "--today", "20", "-o", f"plan.{ending}"])
        == 0
    )
    said = capsys.readouterr().out
    assert "60 with the new rule" in said and "about 1,200 lots" in said
    plan = pd.read_csv("plan.csv") if ending == "csv" else pd.read_excel("plan.xlsx", engine="calamine")
    plan.assign(price=plan["reserve"] + 5).to_csv("results.csv", index=False)
    assert main(["trial", "judge", "results.csv", "--value", "price", "--arm", "arm", "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["verdict"] == "change" and [found["gain"], *found["gain_interval"]] == pytest.approx([25] * 3)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["A high reserve with the same mean revenue", "The same, with very skewed prices"])
def test_twenty_looks_raise_few_false_alarms(name):
    build, lots = CASES[name]
    assert outcomes(build(), lots, trials=100)["change"] <= 0.05


@pytest.mark.slow
@pytest.mark.parametrize(("name", "verdict"), [("A real gain", "change"), ("Bidders stay away", "keep")])
def test_a_trial_of_the_planned_size_finds_the_truth(name, verdict):
    market = CASES[name][0]()
    assert outcomes(market, market.planned_lots(), trials=50)[verdict] >= 0.8
