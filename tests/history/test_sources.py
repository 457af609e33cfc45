"""Invented files in the shapes that real sources have. Each is read rightly, or with a warning that names the cause."""

import numpy as np
import pandas as pd
import pytest

from robauction.files.prior_tables import looks_like_prior_table
from robauction.history.bids.selection import Selection
from robauction.history.estimation.priors import Settings
from robauction.history.guessing import guess_selection
from robauction.history.reading import History
from robauction.history.remedies import for_command, for_page
from robauction.sheets.options import AmbiguityError
from robauction.sheets.sheet import read_sheet

ROWS = np.arange(120)
BIDS = np.random.default_rng(0).integers(50, 150, 120)
FIRMS = np.array(["Acme", "Baker", "Delta"])[ROWS % 3]
LOTS = {"Lot": ROWS // 3 + 1, "Bidder": FIRMS, "Bid": BIDS}
SOLD = ROWS % 4 > 0


def sheet(columns, more=""):
    return read_sheet((pd.DataFrame(columns).to_csv(index=False) + more).encode())


def by_guess(columns):
    table = sheet(columns)
    return History.of(table, guess_selection(table))


def by_name(columns, value="Bid", more="", **choices):
    return History.of(sheet(columns, more), Selection((value,), **choices))


def assert_every_auction(past):
    order = np.argsort(past.auctions.auction, kind="stable")
    assert sorted(past.auctions.amounts[order].reshape(-1, 3).tolist()) == sorted(BIDS.reshape(-1, 3).tolist())
    assert past.auctions.turnout.tolist() == [3] * 40


@pytest.mark.parametrize(
    "columns",
    [
        {"Lot": ROWS, "Result": np.where(SOLD, [f"Sold for £{bid}" for bid in BIDS], "Unsold")},
        {"Los": ROWS, "Zuschlag": np.where(SOLD, BIDS.astype(str), "Rückgang")},
        {"lot": ROWS, "price_usd": BIDS, "is_bought_in": 1 - SOLD},
        {"id": ROWS, "high_bid": BIDS, "reserve_met": np.where(SOLD, "Yes", "No")},
    ],
)
def test_unsold_lots_however_they_are_marked(columns):
    past = by_guess(columns)
    assert past.selection.closing_prices and past.bids.unsold.sum() == 30
    assert past.auctions.amounts.tolist() == BIDS[SOLD].tolist()


@pytest.mark.parametrize(
    ("cell", "status", "empty", "unsold"),
    [
        ("", "", None, 30),
        ("-", "", None, 30),
        ("NA", "", None, 0),
        ("NA", "", "unsold", 30),
        ("", "", "missing", 0),
        ("", "Withdrawn", None, 0),
        ("", "Sold", None, 0),
        ("NA", "Passed", None, 30),
    ],
)
def test_a_price_that_is_unknown_is_no_unsold_lot(cell, status, empty, unsold):
    columns = {"Lot": ROWS, "Price": np.where(SOLD, BIDS.astype(str), cell), "Status": np.where(SOLD, "Sold", status)}
    past = by_name(columns, "Price", kind="closing-prices", empty=empty)
    assert (len(past.auctions.amounts), past.bids.unsold.sum()) == (90, unsold)
    assert ("negative or not a number" in " ".join(past.warnings)) == ((cell, status, empty) == ("NA", "", None))


@pytest.mark.parametrize(
    "columns",
    [
        {"Project": ROWS // 3, "Bidder": FIRMS, "Bid": BIDS},
        {"item_id": ROWS // 3, "user_id": ROWS % 7, "amount": BIDS},
        {"QueryId": ROWS // 3, "Buyer network": FIRMS, "Bid price (micros)": BIDS},
        {"Period": ROWS // 12, "Subject": ROWS % 12, "Group": ROWS % 12 // 3, "Bid": BIDS},
        {
            "participant.id_in_session": ROWS % 12,
            "participant.code": ROWS % 12 + 100 * (ROWS // 60),
            "player.bid_amount": BIDS,
            "group.id_in_subsession": ROWS % 12 // 3,
            "subsession.round_number": ROWS % 60 // 12,
            "session.code": np.where(ROWS < 60, "ab", "cd"),
        },
        {"Lote": ROWS // 3, "Paddle": ROWS % 7, "log_bid": np.log(BIDS + ROWS / 200).round(2), "Puja": BIDS},
        {"N° lot": ROWS // 3, "Enchérisseur": FIRMS, "bid_deposit": ROWS * 7 % 120 + 1, "Montant": BIDS},
        {"Bidder": FIRMS[:3], **{f"Lot {lot}": bids for lot, bids in enumerate(BIDS.reshape(-1, 3))}},
        LOTS | {"Lot": np.where(ROWS % 3, "", (ROWS // 3).astype(str))},
    ],
)
def test_auctions_are_found(columns):
    assert_every_auction(by_guess(columns))


@pytest.mark.parametrize("heading", ["Sale Date", "Date", "Session"])
def test_lot_numbers_that_start_again_in_each_sale(heading):
    columns = {heading: np.where(ROWS < 60, "2024-01-05", "2024-04-05"), **LOTS, "Lot": ROWS % 60 // 3}
    assert_every_auction(by_name(columns, auction=(heading, "Lot")))
    assert f"more than one “{heading}”" in by_name(columns, auction=("Lot",)).warnings[0]


def test_an_auction_may_run_for_some_days():
    columns = LOTS | {"Date": [f"2024-01-0{1 + row % 3}" for row in ROWS]}
    assert_every_auction(by_guess(columns))
    assert not by_name(columns, auction=("Lot",)).warnings


def test_a_few_rows_with_no_auction_are_not_given_one():
    past = by_name(LOTS | {"Lot": np.where(ROWS % 2, "", (ROWS // 4).astype(str))}, auction=("Lot",))
    assert len(past.auctions.amounts) == 60


@pytest.mark.parametrize(
    "rows",
    [
        "1,Engineer's Estimate,100\n2,Engineers estimate,90\n3,Starting Price,10\n",
        f"\n,Highest,{BIDS.max()}\n,Lowest,{BIDS.min()}\n,Count,120\n,Std dev,28.1\n",
        f",Min,{BIDS.min()}\n,Max,{BIDS.max()}\n",
        "Lot 40 Max,,140\n",
    ],
)
def test_estimates_and_statistics_are_no_bids(rows):
    assert by_name(LOTS, more=rows).auctions.amounts.tolist() == BIDS.tolist()


def test_max_and_min_are_names_too():
    assert len(by_name(LOTS, more=",Max,70\n,Min,80\n").auctions.amounts) == 122


def test_nobody_tenders_for_nothing():
    past = by_name(LOTS | {"Bid": np.where(ROWS % 3, BIDS, 0)}, auction=("Lot",), side="buy")
    assert past.auctions.turnout.tolist() == [2] * 40


@pytest.mark.parametrize(
    ("columns", "value", "auction", "warning"),
    [
        (LOTS | {"Lot": ROWS // 6}, "Bid", ("Lot",), "60 bids came from someone who had already bid"),
        (LOTS | {"retracted": np.where(SOLD, "no", "yes")}, "Bid", ("Lot",), "30 amounts as withdrawn or invalid"),
        (LOTS | {"Status": np.where(SOLD, "OK", "Non-responsive")}, "Bid", (), "30 amounts as withdrawn or invalid"),
        ({"price": ROWS + 5, "respondents": BIDS}, "price", (), "Each row counts once"),
        ({"Row Labels": FIRMS, "Max of Bid": BIDS}, "Max of Bid", (), "pivot table"),
        ({"Contract": ROWS // 3, "Bid": BIDS}, "Bid", ("Contract",), 'pass side="buy"'),
        ({"bid": BIDS, "answer": np.where(SOLD, "yes", "no")}, "bid", (), "not their values"),
        ({"Lot": ROWS % 60 // 3, "Bid": BIDS[ROWS % 60]}, "Bid", ("Lot",), "first rows appear again from row 62"),
        ({"quote": BIDS}, "quote", (), 'pass side="buy"'),
    ],
)
def test_what_would_change_the_answer_is_pointed_out(columns, value, auction, warning):
    past = by_name(columns, value, auction=auction)
    assert len(past.auctions.amounts) == 120 and warning in past.warnings[0]


def test_a_second_table_is_pointed_out():
    assert by_name(LOTS, more="\nBidder,Deposit,Paddle\nAcme,500,1\nBaker,500,2\n").warnings[0].startswith("Row 123 ")


def test_bidders_with_no_name_of_their_own_are_pointed_out():
    columns = LOTS | {"Bidder": np.where(SOLD, "Floor", "Internet")}
    assert "several people" in by_name(columns, auction=("Lot",), bidder="Bidder").warnings[0]


def test_a_kind_of_bidder_is_no_kind_of_lot():
    columns = LOTS | {"Type": np.where(ROWS % 3, "private", "trade"), "Bid": BIDS * np.where(ROWS % 3, 1, 5)}
    assert by_guess(columns).auctions.turnout.tolist() == [3] * 40
    assert "separating rivals" in by_name(columns, auction=("Lot",), each="Type").warnings[0]
    restarting = LOTS | {"Lot": ROWS % 60 // 3, "Item": np.where(ROWS < 60, "bike", "boat")}
    assert not by_name(restarting, auction=("Lot",), each="Item").warnings


@pytest.mark.parametrize("share", [0.0, 0.8])
def test_lots_that_differ_are_a_warning_on_the_scenario(share):
    random, rows = np.random.default_rng(0), np.arange(3000)
    bids = 100 + 15 * (share**0.5 * random.normal(size=1000)[rows // 3] + (1 - share) ** 0.5 * random.normal(size=3000))
    past = by_name({"Lot": rows // 3, "Bid": bids.round(2)}, auction=("Lot",))
    assert past.priors(Settings(resamples=0)).between_lots[0] == pytest.approx(share, abs=0.05)
    for resamples in (0, None):
        assert ("The lots differ" in " ".join(past.scenario(resamples=resamples).source.warnings)) == bool(share)


def test_rising_item_numbers_are_no_values():
    assert not looks_like_prior_table(sheet({"Item number": 10**11 + ROWS, "Sold For": BIDS}))


def test_an_ordinary_file_draws_no_remark():
    past = by_name(LOTS, auction=("Lot",))
    assert (past.notes, past.warnings) == ((), ())


def test_a_reserve_that_was_not_chosen_is_named():
    assert "“openbid” looks like today's reserve" in by_name(LOTS | {"openbid": 10}).notes[0]
    assert for_command(by_name(LOTS | {"openbid": 10}).notes[0]).endswith("If it is, give it with --today.")
    assert for_page(*by_name(LOTS | {"ceiling": 10}, side="buy").notes).endswith("under “Today's ceiling”.")
    assert not by_name(LOTS | {"openbid": 10}, today="openbid").notes


def test_suppliers_in_auctions_still_raise_the_question():
    with pytest.raises(AmbiguityError, match="Is this a tender"):
        by_guess({"Contract": ROWS // 3, "Contractor": FIRMS, "Bid": BIDS})
