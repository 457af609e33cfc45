"""The roles that the page suggests for ordinary files."""

import numpy as np
import pandas as pd

from robauction.history.bids.extraction import select_bids
from robauction.history.bids.selection import Selection
from robauction.history.guessing import guess_selection, seems_first_price
from robauction.sheets.sheet import read_sheet
from robauction.ui.data.example import example_history

ROWS = np.arange(600)
NOISE = np.random.default_rng(0).lognormal(0, 0.2, 600)
MONEY = (100 * NOISE).round(2)


def sheet(columns):
    return read_sheet(pd.DataFrame(columns).to_csv(index=False).encode())


def guessed(columns=None, **more):
    return guess_selection(sheet((columns or {}) | more))


def test_the_example():
    found = guess_selection(read_sheet(example_history()))
    assert (found.value, found.auction, found.bidder) == (("bid",), ("auction",), "bidder")
    assert (found.today, found.date, found.by) == ("opening bid", "date", "market")


def test_items_on_different_scales_are_kept_apart():
    item, length = np.where(ROWS // 6 % 3, "phone", "watch"), np.where(ROWS // 6 % 2, "3 day", "7 day")
    bids = MONEY * np.where(item == "watch", 10, 1)
    found = guessed(
        auctionId=ROWS // 6,
        openbid=1,
        bidtime=NOISE,
        bid=bids,
        price=99,
        bidder=ROWS % 7,
        item=item,
        auction_type=length,
    )
    assert found == Selection(("bid",), ("auctionId",), "bidder", today="openbid", by="auction_type", each="item")


def test_closing_prices_appraisals_and_periods():
    sales = guessed(id=ROWS, n_bids=ROWS % 9, start_pr=NOISE, total_pr=MONEY, cond=np.where(ROWS % 2, "new", "used"))
    assert sales == Selection(("total_pr",), today="start_pr", by="cond", kind="closing-prices")
    size = np.random.default_rng(1).lognormal(10, 2, 600)
    assert guessed(appraisal=size, actual_bid=size * NOISE) == Selection(("actual_bid",), relative_to="appraisal")
    assert guessed(appraisal=size, bid=size * np.maximum(NOISE, 1)).today == "appraisal"
    assert guessed(a=ROWS, b=NOISE.round(1)).value == ("b",)
    dated = guessed(when=[f"{2022 + row % 2}-05-01" for row in ROWS], bid=MONEY)
    assert dated == Selection(("bid",), date="when")


def test_a_reserve_is_suggested_unless_it_copies_the_price():
    assert guessed(bid=MONEY, reserve=50).today == "reserve"
    assert guessed(price=MONEY, starting_price=MONEY).today is None


def test_the_plainest_heading_holds_the_amounts():
    assert guessed(AvgPrice=MONEY, Price=MONEY.round(), bid_time=NOISE).value == ("Price",)


def test_a_sale_is_not_an_auction():
    columns = {"auction": ROWS // 20, "hammer": MONEY}
    assert len(select_bids(sheet(columns), guessed(columns)).auctions) == 600
    assert guessed(sale=ROWS // 60, lot=ROWS // 3 % 20, bid=MONEY).auction == ("sale", "lot")


def test_the_buyers_of_a_sale_are_not_rival_bidders():
    columns = {"Auction": ROWS // 40, "Buyer": ROWS * 7 % 101}
    assert guessed(columns | {"Price realised": MONEY}).bidder is None


def test_first_price_is_suggested_only_from_evidence():
    def suggested(side="sell", **more):
        table = sheet({"auction": ROWS // 3, "bid": MONEY} | more)
        return seems_first_price(select_bids(table, Selection(("bid",), ("auction",), side=side)))

    assert not suggested() and suggested("buy")
    assert suggested(price=np.repeat(MONEY.reshape(-1, 3).max(axis=1), 3))
    assert not suggested(price=np.repeat(np.median(MONEY.reshape(-1, 3), axis=1), 3))


def test_wide_files():
    three = MONEY.reshape(3, -1)
    assert guessed(lot=range(200), Acme=three[0], Bolt=three[1], Cog=three[2]).value == ("Acme", "Bolt", "Cog")
    rounds = {f"game.{k}.player.bid": three[k] for k in range(3)} | {
        f"game.{k}.group.id": ROWS[:200] % 50 for k in range(3)
    }
    found = guessed({"participant.code": [f"p{k}" for k in range(200)]} | rounds)
    assert (len(found.value), len(found.auction), found.bidder) == (3, 3, "participant.code")
    assert len(guessed(Q1=MONEY, Q2=MONEY[::-1]).value) == 1


def test_an_outcome_is_no_segment_and_mostly_unsold_lots_still_have_prices():
    unsold = ROWS % 4 > 0
    found = guessed(lot=ROWS, status=np.where(ROWS % 2, "Sold", "Unsold"), result=np.where(unsold, "Not sold", MONEY))
    assert found == Selection(("result",), kind="closing-prices")
