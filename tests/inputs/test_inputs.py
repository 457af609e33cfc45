"""Invented files in the shapes of real ones, each of which must give its right result from the command and the page."""

import re
import shlex
from pathlib import Path

import pytest

import robauction
from robauction.cli.main import main
from tests.app import words
from tests.confirming import confirm, give_roles, press, uploaded

HERE = Path(__file__).parent
TENDER = "--value quote --auction tender --bidder supplier"
LINE_ITEMS = (
    "--value Extension --auction ProjectID --bidder 'Bidder Name' --side buy --outside-price 100000 --kind first-price"
)
ANOTHER_RULE = "--value Bid --auction Tender --bidder Firm --side buy --outside-price 110 --kind first-price"
ROUNDS = (
    "--value player.bid --auction subsession.round_number --auction group.id_in_subsession --bidder participant.code"
)

# The file, the command's flags, the page's answers, what both must say, and the number of buyers.
READ = [
    ("survey-respondents.csv", "--value 'would pay'", ["Bid history"], ["50 bids"], 2),
    (
        "auction-names-the-sale.csv",
        "--value 'Price realised' --auction Auction --kind closing-prices",
        [],
        ["40 closing prices", "552.25"],
        2,
    ),
    ("currency-column.csv", "--value price --kind closing-prices --currency GBP", ["GBP"], ["24 closing prices"], 2),
    ("currency-formats.xlsx", "--value bid --currency ¥", ["¥"], ["The mean is ¥"], None),
    (
        "one-column-per-bidder.csv",
        "--value 'Bidder A' --value 'Bidder B' --value 'Bidder C'",
        [],
        ["60 bids in 20 auctions", "70.5"],
        3,
    ),
    ("rounds-and-groups.csv", ROUNDS, [], ["48 bids in 16 auctions"], 3),
    (
        "bid-tab.csv",
        "--value 'Total Price' --value 'Total Price 2'",
        ["sell"],
        ["24 bids in 12 auctions", "Total Price 2"],
        2,
    ),
    ("no-header-mixed-ids.tsv", "--value 4", [], ["30 bids"], 2),
    ("three-header-rows.csv", "--value Q1", [], ["40 bids"], 2),
    ("suffix-k.csv", "--value price --kind closing-prices", [], ["40 closing prices", "$706.25"], 2),
    ("unsold-lots.csv", "--value result --kind closing-prices", [], ["25 closing prices, and 25 unsold lots"], 2),
    ("lowest-bid-wins.csv", f"{TENDER} --side buy", ["buy", {"estimate": ""}], ["mean lowest bid is 935.25"], 4),
    ("merged-cells.ods", "--value bid --auction auction --by market", [], ["120 bids in 40 auctions"], 3),
    ("stray-cell.ods", "--value bid", [], ["120 bids"], None),
    ("stray-cell-on-other-sheet.xlsx", "--value bid --sheet Bids", [], ["120 bids"], None),
    ("huge-duration.xlsx", "--value bid", [], ["120 bids"], None),
    (
        "line-items.csv",
        f"{LINE_ITEMS} --line 'Pay Item'",
        ["add", "buy"],
        ["12 bids in 4 auctions", "mean lowest bid is 61,274.07", "“Alder Paving” wins and is paid 57,600.36"],
        3,
    ),
    (
        "lowest-bid-lost.csv",
        ANOTHER_RULE,
        ["buy"],
        ["follow another rule", "the lowest bid won in 0 of 60 tenders", "average 90.22"],
        7,
    ),
    (
        "ad-slots.csv",
        "--value cpm --auction auctionId --bidder bidder --today 0",
        [],
        ["478 bids in 263 auctions", "covers several entries of “adUnitCode”"],
        None,
    ),
    (
        "predicted-bids.csv",
        "--value player.item_value --auction subsession.round_number --auction group.id_in_subsession",
        [{"player.item_value": "value"}],
        ["80 bids in 40 auctions. The mean is 55.91"],
        2,
    ),
    (
        "estimate-column.csv",
        "--value 'Total Price' --relative-to 'Total Price 2'",
        ["sell"],
        ["12 bids. The mean is 0.8410 × estimate"],
        None,
    ),
    (
        "one-row-a-lot.csv",
        "--value current_bid --kind closing-prices",
        [],
        ["35 closing prices, and 13 unsold lots"],
        2,
    ),
    ("sold-column.csv", "--value Sold --kind closing-prices", [], ["21 closing prices", "The mean is 4.34"], 2),
    ("unrounded.csv", "--value price --kind closing-prices --relative-to estimate", [], ["80 closing prices"], 2),
    (
        "unsold-count.csv",
        "--value price --kind closing-prices --currency USD",
        ["USD"],
        ["5 closing prices, and 1 unsold lot", "We counted 1 lot with no amount"],
        2,
    ),
]


@pytest.fixture
def command(capsys):
    def run(name, flags, verb="priors"):
        code, printed = main([verb, str(HERE / name), *shlex.split(flags)]), capsys.readouterr()
        return (robauction.Scenario.from_json(printed.out) if code == 0 else None), printed.err

    return run


def on_page(name, answers=()):
    """The confirmation step, after each question has its answer. A mapping gives columns other roles."""
    app = uploaded((HERE / name).read_bytes(), name)
    for answer in answers:
        give_roles(app, answer) if isinstance(answer, dict) else press(app, f"data-answer-{answer}")
    return app


def test_every_file_has_a_case():
    tests = "".join(path.read_text(encoding="utf-8") for path in HERE.glob("test_*.py"))
    files = [path for path in HERE.rglob("*.*") if path.suffix not in (".py", ".pyc", ".json")]
    assert [path.name for path in files if path.name not in tests] == []


@pytest.mark.parametrize(("name", "flags", "answers", "facts", "buyers"), READ, ids=[case[0] for case in READ])
@pytest.mark.slow
def test_the_command_and_the_page_read_it_rightly(command, name, flags, answers, facts, buyers):
    scenario, said = command(name, flags)
    app = confirm(on_page(name, answers))
    assert scenario, said
    for fact in facts:
        assert fact in said and fact in words(app)
    from_page = app.session_state.upload.priors().scenario
    assert buyers is None or scenario.buyers == from_page.buyers == buyers
    assert scenario.side == from_page.side


@pytest.mark.parametrize(
    ("name", "verb", "flags", "question", "remedy"),
    [
        ("survey-respondents.csv", "solve", "", "one row for each person", "robauction priors"),
        ("currency-column.csv", "priors", "--value price", "“currency” shows that the file mixes", "--currency GBP"),
        ("currency-formats.xlsx", "priors", "--value bid", "“bid” shows that the file mixes", "--currency ¥"),
        ("lowest-bid-wins.csv", "priors", TENDER, "Is this a tender?", "--side buy"),
        ("line-items.csv", "advise", LINE_ITEMS, "one for each “Pay Item”. What are those", '--line "Pay Item"'),
    ],
)
def test_it_stops_and_asks(command, name, verb, flags, question, remedy):
    scenario, said = command(name, flags, verb)
    assert scenario is None and question in said and remedy in said
    assert question in words(on_page(name))


@pytest.mark.parametrize(
    ("name", "summary"),
    [
        ("ztree.xls", "24 bids in 8 auctions. The mean is 57.00"),
        ("otree-wide.csv", "240 bids in 120 auctions"),
        ("bids.json", "12 bids in 4 auctions. The mean is 60.75"),
        ("bids.parquet", "120 bids in 15 auctions"),
        ("no-cell-references.xlsx", "29 bids in 10 auctions. The mean is €32.40"),
        ("short-records.xlsb", "29 bids in 10 auctions. The mean is €32.40"),
    ],
)
@pytest.mark.slow
def test_the_page_finds_the_columns_in_other_formats(name, summary):
    assert summary in words(on_page(f"../sheets/files/{name}"))


def test_tenders_that_follow_another_rule_get_no_advice(command):
    scenario, said = command("lowest-bid-lost.csv", ANOTHER_RULE, "advise")
    assert scenario is None and "we give no advice" in said and "82.39" not in said
    assert not confirm(on_page("lowest-bid-lost.csv", ["buy"])).metric


def test_the_estimate_is_no_bidder_even_if_it_is_chosen_as_one(command):
    _, said = command("estimate-column.csv", "--value 'Total Price' --value 'Total Price 2'")
    assert "Read 12 bids" in said and "12 cells (first: row 4). An estimate" in said


def test_a_total_is_no_bid_and_a_repeated_heading_is_named(command):
    scenario, said = command("bid-tab.csv", "--value 'Total Price'")
    assert "Read 12 bids" in said and "Of 14 rows" in said and "Total Price 2" in said and "add --side buy" in said
    assert re.search(r"1 .*total.*row 14", said, re.IGNORECASE) and scenario.values[-1] <= 162


def test_prices_with_a_suffix_count_as_bids_too(command):
    assert "Read 40 bids. The mean is $706.25" in command("suffix-k.csv", "--value price")[1]


def test_unsold_lots_bring_the_promise_down_to_the_takings(command):
    scenario, _ = command("unsold-lots.csv", "--value result --kind closing-prices --buyers 3 --resamples 0")
    assert scenario.values[0] == 0 and scenario.probabilities[0, 0] ** 3 == pytest.approx(0.5, abs=1e-3)
    # Half the lots sold, for 114 or more, and the takings were 65.9 a lot.
    assert 0.5 * 110 < robauction.solve(scenario.replace(model="dominant")).worst_case_revenue <= 65.9
