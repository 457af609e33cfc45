"""Checking a reading against the file's own record of who won and what was paid."""

import numpy as np
import pandas as pd
import pytest

import robauction
from robauction.errors import InputError
from robauction.history.guessing import seems_first_price

LOTS, RIVALS = 60, 3
BIDS = np.random.default_rng(0).uniform(20, 200, (LOTS, RIVALS)).round(2)
LOWEST, SECOND, HIGHEST = np.sort(BIDS, axis=1).T
NAMES = np.array(["Ann", "Bo", "Cy"])
WON = (HIGHEST[:, None] == BIDS).ravel()


def table(**more):
    """A figure for each lot is repeated on all of its rows."""
    columns = {"lot": np.repeat(range(LOTS), RIVALS), "bidder": np.tile(NAMES, LOTS), "bid": BIDS.ravel()}
    more = {name: np.repeat(cells, RIVALS) if len(cells) == LOTS else cells for name, cells in more.items()}
    return pd.DataFrame(columns | more)


def read(frame, **more):
    return robauction.read_history(frame, warn=False, **{"value": "bid", "auction": "lot", "bidder": "bidder"} | more)


@pytest.mark.parametrize(
    "record",
    [
        {"winner": WON.astype(int)},
        {"is_winner": WON},
        {"Awarded": np.where(WON, "Yes", "")},
        {"Winning bidder": NAMES[BIDS.argmax(axis=1)]},
        {"rank": (3 - BIDS.argsort(axis=1).argsort(axis=1)).ravel()},
        {"status": np.where(WON, "Won", "Outbid")},
        {"final_price": SECOND},
        {"paid": np.where(WON, np.repeat(SECOND, RIVALS), 0)},
        {"price paid": (SECOND * 1.25).round(2)},
        {"winning_bid": HIGHEST, "price": SECOND},
    ],
    ids=lambda record: "+".join(record),
)
def test_a_record_that_agrees_is_found_however_it_is_written(record):
    past = read(table(**record))
    assert (past.agreement, past.objection, past.warnings) == (1, "", ())
    assert "60 of 60 auctions" in past.notes[0]


@pytest.mark.parametrize(("exceptions", "said_in"), [(3, "notes"), (20, "warnings"), (31, "objection")])
def test_exceptions_get_a_note_then_a_warning_then_no_advice(exceptions, said_in):
    winners = np.where(np.arange(LOTS) < exceptions, BIDS.argmin(axis=1), BIDS.argmax(axis=1))
    past = read(table(winner=NAMES[winners]))
    assert past.agreement == pytest.approx(1 - exceptions / LOTS)
    said = {"notes": " ".join(past.notes), "warnings": " ".join(past.warnings), "objection": past.objection}
    assert [place for place, text in said.items() if f"{LOTS - exceptions} of 60 auctions" in text] == [said_in]
    assert f"marks the bid of {LOWEST[0]:g} as winning" in past.examples[0]


def test_an_objection_stops_advice_until_the_check_is_turned_off():
    frame = table(paid=HIGHEST)
    with pytest.raises(InputError, match="Winners paid their own bids"):
        robauction.advise(read(frame))
    assert "no advice" in read(frame).scenario().source.warnings[0]
    assert read(frame, paid="none").agreement is None
    assert read(frame, kind="first-price").agreement == read(frame, kind="open").agreement == 1
    assert read(table(paid=SECOND), kind="first-price").objection


@pytest.mark.parametrize("kind", [None, "values", "open"])
def test_open_auctions_that_record_the_price_as_the_last_bid_are_not_first_price(kind):
    last = (SECOND + 1).round(2)
    frame = table(price=last).assign(bid=np.where(WON, np.repeat(last, RIVALS), BIDS.ravel()))
    assert read(frame, kind=kind).agreement == 1 and not seems_first_price(read(frame).bids)


def test_a_named_column_is_checked_whatever_its_heading():
    frame = table(zzz=SECOND, yyy=WON)
    assert read(frame).agreement is None
    assert read(frame, paid="zzz").agreement == read(frame, winner="yyy").agreement == 1
    assert "could not check" in read(frame, winner="zzz").warnings[0]
    with pytest.raises(InputError, match="rival bids"):
        robauction.read_history(frame, value="bid", paid="zzz")


def test_the_price_is_the_reserve_when_only_one_bid_meets_it():
    sold = HIGHEST >= 150
    frame = table(paid=np.where(sold, np.maximum(SECOND, 150), np.nan))
    assert read(frame, today=150).agreement == 1 > read(frame, today=0).agreement


def test_the_wrong_auction_column_shows_as_several_winners():
    assert read(table(won=WON, sale=np.arange(LOTS) // 5), auction="sale", bidder=None).agreement == 0


@pytest.mark.parametrize(
    "columns",
    [{"price": HIGHEST * 3}, {"winning_bid": HIGHEST}, {"awarded": ["yes"] * LOTS}, {"final price": BIDS.ravel() / 2}],
    ids=["list price", "winning bid", "the lot was awarded", "each bidder's own"],
)
def test_a_column_that_may_mean_something_else_never_stops_advice(columns):
    assert not read(table(**columns)).objection


def test_a_column_for_each_bidder_is_checked_too():
    frame = pd.DataFrame(BIDS, columns=NAMES).assign(winner=NAMES[BIDS.argmin(axis=1)], paid=LOWEST)
    past = robauction.read_history(frame, value=list(NAMES), side="buy", kind="first-price")
    assert past.agreement == 1 and len(past.bids.record.checks) == 2


def test_examples_give_the_files_own_amounts():
    frame = pd.DataFrame(
        {"lot": [4, 4, 5], "bid": [300, 150, 90], "estimate": [200, 200, 100], "floor": [180, 180, 95]}
    )
    past = read(frame, bidder=None, relative_to="estimate", today="floor")
    assert past.examples == (
        "Auction 4: the bids were 300 and 150. The highest bidder wins and pays the reserve, 180.",
    )
    assert "nobody wins" in read(frame[2:], bidder=None, today="floor").examples[0]


def test_a_file_of_winners_alone_is_pointed_to_closing_prices():
    winners = pd.DataFrame({"lot": range(LOTS), "bid": HIGHEST, "paid": SECOND})
    objection = read(winners, bidder=None, today=1).objection
    assert 'take “paid” as the amounts, and pass kind="closing-prices"' in objection
    assert "only the winners" not in read(table(paid=LOWEST / 2)).objection
