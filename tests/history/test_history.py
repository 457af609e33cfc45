"""From a bid history to priors: the library, the guesses and `robauction priors`."""

import contextlib
import json
import random

import numpy as np
import pandas as pd
import pytest

import robauction
from robauction.cli.main import main
from robauction.errors import InputError, TooLargeError
from robauction.files.prior_tables import looks_like_prior_table, read_prior_table
from robauction.history import messages
from robauction.history.bids.selection import Selection
from robauction.history.estimation.closing_prices import values_behind_prices
from robauction.history.estimation.priors import Settings
from robauction.history.guessing import guess_selection
from robauction.history.reading import History
from robauction.sheets.sheet import read_sheet
from tests.support import ROOT

EXAMPLE = ROOT / "docs" / "examples" / "bids.csv"
MESSY = """auction,bidder,bid,item,market
1,ann,10,bike,North
1,Ann,25,bike,North
1,bob,19.99,bike,north
1,NA,30,bike,North
2,ann,500,bike,South
2,cy,,bike,South
2,dee,soon,bike,South
2,eve,-4,bike,South
2,fay,5,bike,
3,ann,70,sofa,South
"""


def history(content, selection, **settings):
    return History.of(read_sheet(content.encode()), selection).priors(Settings(**settings))


def warned(priors):
    return priors.scenario.source.warnings


def csv(**columns):
    return pd.DataFrame(columns).to_csv(index=False)


def test_every_row_is_used_or_dropped_with_a_reason():
    selection = Selection(("bid",), ("auction",), "bidder", by="market", where=(("ITEM", (" Bike",)),))
    made = history(MESSY, selection, values=[0, 10, 20, 30])
    assert made.scenario.names == ("North", "South")
    assert made.counts.tolist() == [[0, 1, 1, 0], [0, 0, 0, 1]]
    assert {str(each.reason): each.first_row for each in made.bids.account.dropped} == {
        "“item” is not “ Bike”": 11,
        "Nothing in “bid”": 7,
        "Not a number in “bid”, such as “soon”": 8,
        "Negative in “bid”, such as “-4”": 9,
        "Nothing in “market”": 10,
        "No bidder": 5,
        "Not the bidder's highest bid in that auction": 2,
    }
    assert made.counts.sum() + sum(each.rows for each in made.bids.account.dropped) == 10
    said = " ".join([*made.bids.notes, *messages.on_priors(made)[0], *warned(made)])
    for remark in ("“north” and “North” count as one", "above 30 count as 30", "Fewer than 30", "price scales"):
        assert remark in said


def test_the_command_agrees_with_pandas(capsys):
    flags = "--value bid --by market --auction auction --bidder bidder --grid 0:200:25 --empty missing"
    assert main(["priors", str(EXAMPLE), *flags.split()]) == 0
    printed = capsys.readouterr()
    scenario = robauction.Scenario.from_json(printed.out)
    rows = pd.read_csv(EXAMPLE).dropna().assign(bid=lambda frame: frame.bid.str[1:].astype(float))
    best = rows.groupby(["market", "auction", "bidder"], as_index=False).bid.max()
    shares = pd.crosstab(best.market, (best.bid // 25).clip(upper=8), normalize="index")
    assert scenario.names == tuple(shares.index)
    assert scenario.probabilities == pytest.approx(shares.reindex(columns=range(9), fill_value=0).to_numpy())
    assert (scenario.unit, scenario.buyers) == ("$", best.groupby("auction").size().quantile(0.5, "lower"))
    assert "No bidder" in printed.err and "understate what buyers would pay" in printed.err
    assert "B0" not in printed.out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--value bids", 'Did you mean "bid"'),
        ("--value market", "No row is left"),
        ("--value bid --where market=Weeknd", 'Did you mean "Weekend"'),
        ("--value bid --where market", "equals sign"),
        ("--value bid --bidder bidder", "auction column"),
        ("--value bid --by auction", "341 segments"),
        ("--value bid --by market --period year", "holds no dates"),
        ("--value bid --period year", "column of dates"),
        ("--value bid --kind closing-prices --buyers 1", "two buyers"),
        ("--value bid --buyers 0", "buyers is 0"),
        ("--value bid --bins 0", "Choose from 1"),
        ("--value bid --grid 5:1:1", "--grid"),
        ("--value bid --seed -1", "seed"),
    ],
)
def test_bad_options_exit_2_with_one_message(flags, message, capsys):
    assert main(["priors", str(EXAMPLE), *flags.split()]) == 2
    printed = capsys.readouterr()
    assert printed.out == "" and message in printed.err and printed.err.count("\n") == 1


def test_the_command_writes_the_scenario_that_it_would_print(tmp_path, capsys):
    (file := tmp_path / "bids.csv").write_text("lot,bid\n1,5\n1,7\n2,\n")
    command = ["priors", str(file), "--value", "bid", "--auction", "lot"]
    assert main(command) == 0
    printed = capsys.readouterr()
    assert "The rows that we use hold 2 bids and 1 unsold lot." in printed.err
    assert main([*command, "-o", str(tmp_path / "scenario.json")]) == 0
    assert not capsys.readouterr().out and (tmp_path / "scenario.json").read_text("utf-8") == printed.out
    assert main([*command, "-o", str(file)]) == 2 and "would overwrite" in capsys.readouterr().err


def test_the_command_asks_with_flags(tmp_path, capsys):
    (file := tmp_path / "bids.csv").write_text("date;bid\n01/02/2024;1.250\n03/04/2024;2.000\n")
    command = ["priors", str(file), "--value", "bid", "--by", "date", "--period", "month", "--bins", "4"]
    assert main(command) == 2 and "--decimal comma for 1250" in capsys.readouterr().err
    assert main([*command, "--decimal", "comma"]) == 2 and "--dates day-first for February" in capsys.readouterr().err
    assert main([*command, "--decimal", "comma", "--dates", "day-first"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert [prior["name"] for prior in result["priors"]] == ["2024-02", "2024-04"] and len(result["values"]) == 4


@pytest.mark.parametrize("buyers", [2, 3, 5])
def test_closing_prices_give_the_prior_back(buyers):
    prior, values = np.array([0.3, 0.25, 0, 0.3, 0.15]), np.array([10, 20, 30, 40, 50])
    random = np.random.default_rng(buyers)
    drawn = random.choice(values, (20_000, buyers), p=prior) + random.uniform(0, 9.9, (20_000, buyers)).round(1)
    prices = csv(price=np.sort(drawn, axis=1)[:, -2])
    made = history(prices, Selection(("price",), kind="closing-prices"), buyers=buyers, values=values.tolist())
    assert made.scenario.probabilities[0] == pytest.approx(prior, abs=0.015)
    assert abs(made.counts[0] / 20_000 - prior).max() > 0.1


@pytest.mark.parametrize("buyers", [2, 7, 50])
def test_the_inversion_is_exact(buyers):
    below = np.array([0.7, 0.8, 0.95, 1])
    second = buyers * below ** (buyers - 1) - (buyers - 1) * below**buyers
    assert values_behind_prices(np.diff(second, prepend=0)[None], buyers)[0] == pytest.approx(np.diff(below, prepend=0))


def test_a_closing_price_counts_once_an_auction():
    rows = csv(auction=[1, 1, 1, 2, 2, 2], bidder=list("abcabd"), price=[9, 9, 9, 4, 4, 4])
    made = history(rows, Selection(("price",), ("auction",), "bidder", kind="closing-prices"))
    assert (made.counts.sum(), made.scenario.buyers) == (2, 3)
    assert "2 is assumed" in " ".join(warned(history(rows, Selection(("price",), kind="closing-prices"))))


def test_dividing_rounds_down_without_float_slips():
    made = history("bid,guide\n$0.3,0.1\n$7,10\n$5,0\n", Selection(("bid",), relative_to="guide"), values=[0.7, 2.9, 3])
    assert made.counts.tolist() == [[1, 0, 1]] and made.scenario.unit == "× guide"
    assert made.bids.account.dropped[0].reason.text == "Zero in “guide”"


def test_amounts_below_the_grid_raise_a_warning():
    assert "overstates" in warned(history("bid\n1\n20\n", Selection(("bid",)), values=[10, 20]))[-1]


def test_a_grid_that_rounds_most_bids_to_nothing_raises_a_warning():
    assert "count as 0" in warned(history("bid\n1\n2\n3\n200\n", Selection(("bid",)), values=[0, 100, 200]))[-1]


def test_currencies():
    assert history("Bid (€)\n5\n6\n", Selection(("1",))).scenario.unit == "€"
    with pytest.raises(InputError, match=r"mixes currencies: \$ and €"):
        history("bid\n$5\n€6\n", Selection(("bid",)))


def test_segment_names():
    def names(*cells):
        return history(csv(bid=range(len(cells)), days=cells), Selection(("bid",), by="days")).scenario.names

    assert names("10", "3", "3.0") == ("days 3", "days 10")
    assert names("EU", "NA") == ("EU", "NA")
    assert names("=1+1", "<b>x</b>", "NA") == ("<b>x</b>", "=1+1")
    with pytest.raises(TooLargeError):
        names(*range(61))


def test_resamples_are_seeded_and_draw_whole_auctions():
    rows = csv(auction=np.repeat(range(10), 50), bid=np.repeat([1, 2] * 5, 50))
    first, again, other = (history(rows, Selection(("bid",), ("auction",)), seed=s).scenario for s in (1, 1, 2))
    assert first == again != other
    assert first.probabilities[0].tolist() == [0.5, 0.5] and len(first.priors) == 6
    assert first.probabilities * 10 == pytest.approx((first.probabilities * 10).round())


@pytest.mark.parametrize("seed", range(150))
def test_damaged_files_give_priors_or_a_message(seed):
    draw = random.Random(seed)
    text = list(draw.choice([MESSY, "value;a;b\n1;0,5;30%\n2;0,5;70%\n", "1\n2\n3\n"]))
    for _ in range(draw.randint(1, 12)):
        place = draw.randrange(len(text) + 1)
        text[place : place + draw.randint(0, 4)] = [
            draw.choice([*',;\t\n"0.-%$é ', "1e999", "1e-320", "Total", "\n\n"])
        ]
    with contextlib.suppress(InputError):
        sheet = read_sheet("".join(text).encode(draw.choice(["utf-8", "cp1252"])))
        if looks_like_prior_table(sheet):
            scenario = read_prior_table(sheet)[0]
        else:
            past = History.of(sheet, guess_selection(sheet))
            assert past.bids.account.used + sum(each.rows for each in past.bids.account.dropped) == len(
                sheet.row_numbers
            )
            scenario = past.scenario()
        assert scenario.probabilities.sum(axis=1) == pytest.approx(1)
