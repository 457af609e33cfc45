import json

import numpy as np
import openpyxl
import pandas as pd
import pytest

from robauction.cli.main import main
from robauction.ui.data.example import example_history
from tests.support import ROOT

EXAMPLE = ROOT / "docs" / "examples" / "bids.csv"
COLUMNS = ["--value", "bid", "--auction", "auction", "--bidder", "bidder"]
FLAGS = [EXAMPLE, *COLUMNS, "--today", "opening bid"]


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, code=0):
        assert main([str(each) for each in arguments]) == code, capsys.readouterr().err
        printed = capsys.readouterr()
        return printed.err if code else json.loads(printed.out) if "--json" in arguments else printed.out

    return run


def test_the_manual_has_the_example_that_the_page_has():
    assert EXAMPLE.read_bytes().replace(b"\r\n", b"\n") == example_history()


def test_advice_and_its_replay_agree_with_pandas(run, tmp_path):
    advice = run("advise", *FLAGS, "--by", "market", "--date", "date", "-o", "rule.json", "--json")
    assert advice["verdict"] == "change" and advice["rule"] == json.loads((tmp_path / "rule.json").read_text())
    assert 0 < advice["gain_interval"][0] < advice["gain"] == pytest.approx(advice["revenue"] - advice["today_revenue"])
    rows = pd.read_csv(EXAMPLE).query("bidder.notna() or bid.isna()")
    bids = rows.bid.str[1:].astype(float).groupby([rows.auction, rows.bidder]).max()

    def revenue(reserve):
        met = bids[bids >= reserve].groupby("auction")
        return sum(sorted([reserve, *lot])[-2] for _, lot in met) / rows.auction.nunique()

    replayed = run("replay", "rule.json", *FLAGS, "--json")
    assert replayed["auctions"] == advice["auctions"] == rows.auction.nunique()
    assert (replayed["today_revenue"], replayed["revenue"]) == pytest.approx(
        (revenue(40), revenue(advice["rule"]["reserve"]))
    )
    assert "The highest bid of at least $85 wins" in " ".join(run("replay", "rule.json", *FLAGS).split())


def test_a_rule_for_each_segment_goes_to_excel_and_back_to_replay(run, tmp_path):
    (tmp_path / "bids.csv").write_bytes(example_history().replace(b"Weekday", b"=1+1").replace(b"market", b"ad unit"))
    flags = ["bids.csv", *FLAGS[1:]]
    printed = run("advise", *flags, "--each", "ad unit", "-o", "rule.json", "--table", "t.xlsx", "--prebid", "p.json")
    assert "Change to a reserve for each" in printed
    own = {name: rule["reserve"] for name, rule in json.loads((tmp_path / "rule.json").read_text())["segments"].items()}
    cells = {
        name.value: (name.data_type, reserve.value) for name, reserve, *_ in openpyxl.load_workbook("t.xlsx").active
    }
    assert cells["=1+1"] == ("s", own["=1+1"])
    assert json.loads((tmp_path / "p.json").read_text())["values"].items() >= own.items()
    assert set(run("replay", "rule.json", *flags, "--json")["segments"]["ad unit"]) == set(own)


def test_a_tender_on_relative_amounts_carries_its_reading_in_the_rule_file(run, tmp_path):
    random, lot = np.random.default_rng(0), np.repeat(np.arange(400), 2)
    estimate = random.uniform(1e3, 1e5, 400)[lot]
    bids = {
        "auction": lot,
        "bidder": ["a", "b"] * 400,
        "bid": estimate * random.uniform(0.5, 1.5, 800),
        "estimate": estimate,
    }
    pd.DataFrame(bids).to_csv(tmp_path / "t.csv", index=False)
    flags = ["t.csv", *COLUMNS, "--outside-price", "1.5", "--json"]
    advice = run("advise", *flags, "--side", "buy", "--relative-to", "estimate", "-o", "rule.json")
    # Uniform costs: the best ceiling is halfway to the outside price, and saves 5/12 where none saves 1/3.
    assert advice["rule"]["side"] == "buy" and advice["rule"]["reserve"] == pytest.approx(1, abs=0.12)
    replayed = run("replay", "rule.json", *flags)
    assert (replayed["today_revenue"], replayed["revenue"]) == pytest.approx((1 / 3, 5 / 12), abs=0.03)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["advise", EXAMPLE, "--value", "bid"], "auction column"),
        (["advise", *FLAGS, "--seller-value", "-1"], "negative"),
        (["advise", *FLAGS, "--seed", "-1"], "seed"),
        (["advise", *FLAGS, "--table", "t.pdf"], ".xlsx"),
        (["advise", *FLAGS, "--prebid", "p.json"], "adUnitCode"),
        (["advise", *FLAGS, "-o", "no/such/folder.json"], "Cannot write"),
        (["advise", *FLAGS, "--by", "auction"], "the limit is"),
        (["replay", "missing.json", *FLAGS], "Cannot read the rule file"),
        (["replay", EXAMPLE, *FLAGS], "not valid JSON"),
        (["replay", ROOT / "tests/saved/rule1.json", *FLAGS, "--kind", "closing-prices"], "cannot be replayed"),
    ],
)
def test_bad_input_exits_2_with_the_cause(arguments, message, run):
    assert message in run(*arguments, code=2).splitlines()[-1]


def test_the_bids_are_never_overwritten(run, tmp_path):
    (tmp_path / "bids.csv").write_bytes(example_history())
    assert "overwrite" in run("advise", "bids.csv", *COLUMNS, "--table", "./bids.csv", code=2)
    assert (tmp_path / "bids.csv").read_bytes() == example_history()


def test_every_verdict_has_a_report_and_a_trial_rule_is_written_only_if_there_is_one(run, tmp_path):
    run("advise", *FLAGS, "--report", "advice.html", "--trial-rule", "try.json")
    assert "Change to a reserve" in (tmp_path / "advice.html").read_text(encoding="utf-8")
    assert json.loads((tmp_path / "try.json").read_text())["reserve"] > 40
    (tmp_path / "few.csv").write_text("auction,bidder,bid\n1,a,5\n1,b,3\n")
    run("advise", "few.csv", *COLUMNS, "--report", "few.html", "--trial-rule", "none.json")
    assert "Too few" in (tmp_path / "few.html").read_text(encoding="utf-8") and not (tmp_path / "none.json").exists()
