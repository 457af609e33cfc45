import re

import numpy as np
import pytest

from robauction import Scenario, solve
from robauction.analysis.run.batch import batch_table
from robauction.analysis.run.bid_table import parse_bids, read_bid_table
from robauction.analysis.run.charts import cheating_chart
from robauction.analysis.run.cheating import example_value, try_to_cheat
from robauction.analysis.run.outcome import AuctionStory
from robauction.analysis.run.running import NOBODY, example_bids, run_auctions, run_solution
from robauction.analysis.run.verdicts import batch_verdict, cheating_details, cheating_verdict
from robauction.errors import InputError
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.table import Table
from robauction.priors.gallery import EXAMPLES
from robauction.priors.grid import with_continuous
from tests.analysis.explain.markets import SELLING_WORDS, random_market
from tests.support import case, random_scenario

NAN = np.nan


@pytest.fixture(scope="module")
def solution():
    return solve(case("small-algorithm1"))


def story(solution, bids, seed=0):
    outcome = AuctionStory(solution, run_solution(solution, bids, seed))
    return " ".join([outcome.verdict, *outcome.details, *outcome.rounding])


@pytest.mark.parametrize(
    ("bids", "said"),
    [
        ([4.99, 2.5], ["Buyer 1 wins and pays 3.", "4.99 counts as 4 and 2.5 counts as 2"]),
        (
            [3, 99],
            ["Buyer 2 wins and pays 3.5.", "3 would win 50% of the time and 4 would always win", "99 counts as 5"],
        ),
        ([2, 1], ["The item is not sold.", "Buyer 1 would have needed to bid 3"]),
        ([5, 5], ["Buyer 2 wins the draw and pays 5.", "50% each for Buyer 1 and Buyer 2"]),
        ([3, 1], ["the draw went against a sale", "90.4% for no sale"]),
        ([0.5, 4], ["Buyer 2 wins and pays 3.9038.", "Buyer 1 made no bid of 1 or more"]),
        ([1, 4], ["Buyer 2 wins and pays 3.9038.", "The price is an average"]),
        ([NAN, 0], ["Nobody bid as much as the lowest value, 1."]),
    ],
)
def test_who_wins_at_what_price_and_why(solution, bids, said):
    told = story(solution, bids)
    assert [words for words in said if words not in told] == []


def test_a_bid_below_the_lowest_value_never_wins_and_leaves_rivals_terms_alone():
    mechanism = Table.of(Lottery.highest_bid_wins(np.array([1.0, 2, 3]), 2))
    absent, lowest = (run_auctions(mechanism, np.tile([bid, 1], (200, 1))) for bid in (0.5, 1))
    assert set(lowest.winners) == {0, 1}
    assert set(absent.winners) == {NOBODY, 1}
    assert not absent.payments[:, 0].any()
    assert (absent.chances[0, 1], absent.prices[0, 1]) == (lowest.chances[0, 1], lowest.prices[0, 1]) == (0.5, 1)


@pytest.mark.parametrize("seed", range(18))
def test_settlements_keep_the_mechanisms_expected_payments(seed):
    model = ("neutral", "dominant", "averse")[seed % 3]
    scenario = random_scenario(seed, most_values=4, model=model, rebates=model == "averse" and seed % 2 == 0)
    solved = solve(scenario)
    bids = example_bids(scenario, 12, seed)
    results = run_auctions(solved.mechanism, bids, seed)
    counted = (bids[:, :, None] * (1 + 1e-11) >= scenario.grid).sum(axis=2) - 1
    expected = results.fees + results.chances * results.prices
    assert expected == pytest.approx(solved.mechanism.outcomes(counted).payment, abs=1e-9 * scenario.scale)
    assert (results.prices <= bids + 1e-6 * scenario.scale).all()
    assert all(AuctionStory(solved, results, row).details for row in range(12))
    assert all("does not pay" in cheating_verdict(try_to_cheat(solved, own)) for own in range(len(scenario.values)))


def test_a_simple_rule_runs_on_real_amounts_from_any_number_of_bidders():
    simple = solve(with_continuous(EXAMPLES["guitar"].scenario, False).replace(form="simple"))
    told = story(simple, [1250.5, 937.25])
    assert told == "Buyer 1 wins and pays $937.25. The price is the second-highest bid, $937.25."
    table = read_bid_table(b"Lot,Ann,Bo,Cy\nA,650,210,599.99\nB,199.99,,20\n", 2, any_number=True)
    frame = batch_table(simple.scenario, run_solution(simple, table.bids), table.auctions, table.buyers)
    assert frame["Winner"].tolist() == ["Ann", "No sale"]
    assert frame["Revenue"].tolist() == pytest.approx([600 - 400 / 3, 0])


def test_a_ranking_rule_runs_among_those_who_bid():
    results = run_auctions(Lottery.highest_bid_wins(np.array([1.0, 2, 3]), 2), [0.5, 1])
    assert (results.chances.tolist(), results.payments.tolist()) == ([[0, 1]], [[0, 1]])


@pytest.mark.parametrize(
    ("bids", "said"),
    [
        ([265, 400], "400 and 265 tie: both count as 250, since no bid counts as more."),
        ([219, 201], "219 and 201 tie: both count as 200, since bids are rounded down."),
    ],
)
def test_a_lower_amount_that_can_win_is_explained(bids, said):
    assert said in story(solve(Scenario([200, 225, 250], {"f": [1, 1, 1]})), bids)


def test_a_tender_rounds_up_and_pays_the_winner():
    tender = solve(with_continuous(EXAMPLES["tender"].scenario, False))
    results = run_auctions(tender.mechanism, [[51_000, 71_000, 500_000], [81_000, 90_000, NAN]])
    assert results.counts_as == pytest.approx(np.array([[60e3, 80e3, NAN], [90e3, 90e3, NAN]]), nan_ok=True)
    assert results.revenue(130_000).tolist() == [130_000 - 75_000, 0]


@pytest.mark.parametrize("seed", range(24))
def test_every_market_is_run_within_its_supply_and_told_in_its_own_words(seed):
    solved = solve(scenario := random_market(seed))
    results = run_auctions(solved.mechanism, example_bids(scenario, 200, seed), seed)
    assert np.abs(results.units - results.chances.sum(axis=1)).max() < 1 and results.units.max() <= scenario.quantity
    assert not results.fees.any() and (results.chances[results.won] > 0).all()
    assert (scenario.sign * (results.bids - results.prices))[results.won].min(initial=0) > -1e-6
    temptation, names = try_to_cheat(solved, example_value(solved)), list("abcd"[: scenario.buyers])
    said = [batch_verdict(scenario, results), cheating_verdict(temptation), *cheating_details(temptation)]
    said += [*batch_table(scenario, results, range(200), names), *(story(solved, bids) for bids in results.bids[:12])]
    assert "does not pay" in said[1] and not (scenario.side == "buy" and re.search(SELLING_WORDS, " ".join(said)))


def test_the_honest_peak_fills_the_chart_however_much_overbidding_loses():
    temptation = try_to_cheat(solve(Scenario(range(100, 125), {"f": [1] * 25}, 5)), 10)
    low, high = cheating_chart(temptation).layout.yaxis.range
    assert temptation.payoffs.min() < low and 0.5 < temptation.payoffs[0, 10] / (high - low) < 1


def test_rebates_and_losers_payments_are_told():
    solved = solve(case("averse-rebates"))
    assert "gets a rebate of" in story(solved, solved.scenario.values[-2:])
    results = run_auctions(solved.mechanism, [solved.scenario.values[-2:]])
    row = batch_table(solved.scenario, results, ["Lot"], ["Ann", "Bo"]).iloc[0]
    assert row["Ann pays"] < 0
    assert row["Revenue"] == pytest.approx(row["Ann pays"] + row["Bo pays"])


def test_a_table_is_run_row_by_row(solution):
    results = run_auctions(solution.mechanism, [[4, 2], [1, 1], [3, 5]])
    frame = batch_table(solution.scenario, results, "abc", ["Ann", "Bo"])
    assert frame["Winner"].tolist() == ["Ann", "No sale", "Bo"]
    assert frame["Revenue"].tolist() == pytest.approx([3, 0, 3.5])
    assert "sold in 2 of 3 auctions, earning 6.5 in all" in batch_verdict(solution.scenario, results)


def test_the_payoff_of_each_report(solution):
    # Against a rival from f, a bid of 5 pays 3.9038, 3, 3.5 and 4.5, and wins half of its ties at 5.
    at_five = np.dot([0.25, 0.15, 0.1, 0.3, 0.1], 4 - np.array([3.903846, 3, 3.5, 4.5, 5]))
    temptation = try_to_cheat(solution, 3)
    assert temptation.payoffs[0, [0, 4]] == pytest.approx([0, at_five], abs=1e-6)
    assert "A bid of 3 does just as well" in cheating_details(temptation)[1]


def test_the_opening_value_is_not_one_that_ties_with_a_whole_band():
    simple = solve(EXAMPLES["guitar"].scenario.replace(form="simple"))
    assert simple.as_listed().scenario.values[example_value(simple)] > 600


def test_an_averse_auction_is_said_to_rely_on_doubt():
    solved = solve(EXAMPLES["averse"].scenario)
    assert any("relies on buyers' doubt" in cheating_details(try_to_cheat(solved, own))[-1] for own in range(4))


@pytest.mark.parametrize(("bids", "message"), [([1, 2, 3], "number of buyers is 2"), ([1, -2], "0 or more")])
def test_bad_bids_are_refused(solution, bids, message):
    with pytest.raises(InputError, match=message):
        run_auctions(solution.mechanism, bids)


@pytest.mark.parametrize(
    "typed", ["3 4.5 1200", "3, 4.5, 1,200", "3,4.5,1200", "$3;$4.50;$1,200", "3\n4.5\n1200\n", " 3, 4.5, 1200, "]
)
def test_typed_bids(typed):
    assert parse_bids(typed, 4) == pytest.approx([3, 4.5, 1200, NAN], nan_ok=True)


@pytest.mark.parametrize(
    ("typed", "message"), [("1 2 3", "3 bids for 2 buyers"), ("1 two", "Bid 2 is “two”"), ("2,5 1", "Bid 1 is “2,5”")]
)
def test_bad_typed_bids(typed, message):
    with pytest.raises(InputError, match=message):
        parse_bids(typed, 2)


@pytest.mark.parametrize(
    "content",
    [
        b"Auction,Buyer 1,Buyer 2\n101,4.5,2\n102,,3\n103,1,5\n",
        "Los;Ann;Bo\nA;4,5;2\nB;;3\nC;1;5\n".encode("utf-16"),
        b",bid_1,bid_2,note\n0,$4.50,$2,x\n1,NA,$3,y\n2,$1,$5,z\n",
        b"lot_id\tdate\ta\tb\tprice\n7\t2024-01-01\t4.5\t2\t3\n8\t2024-01-02\t\t3\t3\n9\t2024-01-03\t1\t5\t4\n",
        b"Auction,Ann,Bo\n,-,-\nA,4.5,2\nB,,3\nC,1,5\n",
        b"4.5, 2\n, 3\n1, 5",
        b"4.5 2\n- 3\n1 5",
    ],
)
def test_tables_as_people_write_them(content):
    assert read_bid_table(content, 2).bids == pytest.approx(np.array([[4.5, 2], [NAN, 3], [1, 5]]), nan_ok=True)


@pytest.mark.parametrize("content", [b"100,200\n300,400", b"100 200\n300 400"])
def test_two_bids_are_not_read_as_one_number(content):
    assert read_bid_table(content, 2).bids.tolist() == [[100, 200], [300, 400]]


def test_buyers_without_a_column_make_no_bid():
    table = read_bid_table(b"Lot,Ann,Bo\nA,1,2\nB,3,4\n", 3)
    assert (table.auctions, table.buyers) == (("A", "B"), ("Ann", "Bo", "Buyer 3"))
    assert np.isnan(table.bids[:, 2]).all()
    assert "Only 2 of the scenario's 3 buyers" in table.notes[-1]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"a,b,c\n1,2,3\n", "set Buyers to 3"),
        (b"a,b\n1,2\n3,4\n5,oops\n", "Row 4 of “b” holds “oops”"),
        (b"a,b\n1,2\n3,-4\n", "Row 3 of “b” holds “-4”"),
        (b"a,b\nx,y\nz,w\n", "No column holds bids"),
    ],
)
def test_bad_tables_name_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        read_bid_table(content, 2)
