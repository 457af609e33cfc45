"""Advice on records that mislead. Each market knows the true gain of any rule."""

import gc
import weakref
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

from robauction.errors import InputError
from robauction.history.advice.advising import advise, standing_advice
from robauction.history.advice.charts import lead_chart
from robauction.history.advice.evidence import margin_of
from robauction.history.advice.replaying import replay
from robauction.history.advice.text_tables import figures, segment_listings, unsold_value_listing
from robauction.history.bids.open_auctions import looks_open
from robauction.rules.rule import Rule
from scripts import advice_markets as markets
from tests.history.advice.support import auctions, segments


def random(seed=0):
    return np.random.default_rng(seed)


def lead(advice):
    return " ".join([advice.headline, *advice.doubts])


@pytest.mark.parametrize("market", [markets.tender, markets.first_price_reserve])
def test_first_price_advice_earns_most_of_the_gain_that_is_there(market):
    record, true_gain, best = market(random())
    advice = advise(record)
    assert true_gain(advice.rule) >= 0.75 * best
    assert advice.gain / advice.base == pytest.approx(true_gain(advice.rule), abs=0.05)


def test_a_bid_above_the_outside_price_still_counts_as_a_rival():
    advice = advise(markets.tender(random()).record)
    assert advice.check.rows[-1][1] == 1000 and advice.base == pytest.approx(100, rel=0.02)


def test_small_segments_share_one_multiple_of_their_own_price_levels():
    record, true_gain, best = markets.many_items(random(), items=40)
    advice = advise(record)
    assert true_gain(advice.rule) >= 0.75 * best and advice.rule.common == Rule()
    assert all(float(f"{own.reserve:.3g}") == own.reserve for own in advice.rule.segments.values())


@pytest.mark.parametrize("market", [markets.falling_prices, markets.late_drop])
def test_the_reserve_is_set_for_todays_prices(market):
    record, true_gain, _ = market(random())
    advice = advise(record)
    assert true_gain(advice.rule) > 0 > true_gain(advise(replace(record, dates=None)).rule)
    assert "Prices have fallen" in lead(advice) and "again after the next 50" in lead(advice)


def test_rising_prices_raise_the_reserve_and_steady_prices_leave_it_alone():
    steady = replace(markets.sealed(random(), 600), dates=np.arange(600.0))
    assert advise(steady).setting.drift is None
    rising = advise(markets.scaled(steady, np.linspace(1, 2, 600)))
    assert rising.rule.reserve == pytest.approx(2 * advise(steady).rule.reserve, rel=0.25)


def test_the_lots_of_one_sale_day_are_not_independent():
    day = np.arange(600) // 50
    past = markets.scaled(markets.sealed(random(), 600), np.resize([0.7, 1.4, 1.0], 12)[day])
    by_lot, by_day = (replay(Rule(80), each).gain_interval for each in (past, replace(past, dates=day * 1.0)))
    assert np.ptp(by_day) > 1.5 * np.ptp(by_lot)
    one_day = advise(replace(past, dates=np.linspace(0.1, 0.9, 600), calendar_dates=True))
    assert one_day.verdict == "too few" and "only 1 day" in one_day.headline


def test_the_clustered_interval_is_students_interval_on_the_daily_means():
    from scipy import stats

    gains = random().normal(0, 3, (8, 1)) + random(1).normal(0, 1, (8, 20))
    low, high = stats.ttest_1samp(gains.mean(axis=1), 0).confidence_interval()
    assert margin_of(gains.ravel(), np.repeat(np.arange(8), 20)) == pytest.approx((high - low) / 2)


def test_open_auctions_with_few_bidders_get_a_range_that_holds_the_truth():
    record, true_gain, _ = markets.open_auctions(random())
    advice = advise(record)
    assert (advice.verdict, advice.rule, advice.setting.kind) == ("cannot tell", Rule(), "open")
    low, high = advice.to_dict()["gain_range"]
    assert low < replay(advice.candidate, record).gain < 0 < true_gain(advice.candidate) * advice.base < high
    # The break-even is the mean price under the reserve, as a share of the reserve.
    prices = [np.sort([20, *record.amounts[record.auction == lot]])[-2] for lot in np.unique(record.auction)]
    cheap = [price for price in prices if price < advice.candidate.reserve]
    assert advice.break_even == pytest.approx(np.mean(cheap) / advice.candidate.reserve)
    assert "anything from −" in lead(advice) and any("open auctions" in note for note in advice.notes)
    assert go.Figure(lead_chart(advice)[0].to_dict()).data


def test_crowded_open_auctions_keep_and_a_stated_kind_is_believed():
    crowded = advise(markets.open_auctions(random(), bidders=10).record)
    assert crowded.verdict == "keep" and "no bidder column" in lead(crowded)
    assert advise(replace(markets.open_auctions(random()).record, kind_stated=True)).setting.kind == "values"


@pytest.mark.parametrize("seed", range(5))
def test_sealed_bids_do_not_look_open(seed):
    draws = random(seed)
    for values in (draws.uniform(0, 1, (80, 6)), draws.lognormal(0, 1, (80, 3)), 1 + draws.exponential(0.1, (80, 3))):
        assert not looks_open(auctions(values))
    assert not looks_open(auctions(draws.lognormal(0, 0.5, (80, 3)), np.inf, side="buy"))
    assert looks_open(markets.as_open(markets.sealed(draws, 100)))


def test_closing_prices_of_unlike_lots_get_no_trial():
    record, true_gain, _ = markets.closing_prices(random())
    advice = advise(record)
    assert (advice.verdict, advice.candidate, advice.trial) == ("cannot tell", None, None)
    assert advice.gain_range[0] < true_gain(advice.range_rule) * advice.base < 0 and "lots differ" in lead(advice)
    assert float(f"{advice.range_rule.reserve:.3g}") == advice.range_rule.reserve
    divided = lead(advise(replace(record, unit="× estimate")))
    assert "column of appraisals" in lead(advice) and "lots differ" in divided and "appraisals" not in divided


def test_one_buyers_fixed_bid_is_not_taken_for_a_value():
    for past in (markets.ad_log(random()), replace(markets.ad_log(random()), dates=np.arange(2000.0))):
        advice = advise(past)
        assert (advice.verdict, advice.candidate) == ("cannot tell", None) and "277 or 294" in advice.headline
    assert advise(auctions(random().integers(1, 4, (300, 2)), 1)).reason != "fixed bids"


def test_a_few_regular_bidders_are_a_small_sample():
    record = markets.six_dealers(random(1)).record
    advice = advise(record)
    assert advice.verdict == "cannot tell" and advice.gain_range[0] < 0 and "same 6 bidders" in advice.headline
    assert advise(replace(record, bidders=None)).verdict == "change"
    alike = markets.sealed(random(), 600)
    assert advise(replace(alike, bidders=np.arange(len(alike.amounts)) % 6)).verdict == "change"


@pytest.mark.slow
def test_the_stated_loss_of_bidders_erases_the_gain():
    advice, future = advise(markets.sealed(random(), 5000)), markets.sealed(random(1), 40_000)
    stay = random(2).random(len(future.amounts)) > advice.bidders_to_lose
    thinned = replace(future, amounts=future.amounts[stay], auction=future.auction[stay])
    assert replay(advice.rule, thinned).revenue == pytest.approx(replay(Rule(), future).revenue, rel=0.02)
    assert f"{advice.bidders_to_lose:.0%} of bidders stay away" in lead(advice)


def test_each_value_of_an_unsold_lot_shows_the_advice_that_entering_it_gives():
    record = markets.relisted(random()).record
    advice = advise(record)
    assert advice.verdict == "keep" and "unsold lot as worth nothing" in lead(advice)
    assert advice.by_unsold_value[-1].verdict == "change" and len(unsold_value_listing(advice).rows) == 5
    turning = advice.turning_point
    assert turning.verdict == "change" != advise(record, seller_value=turning.unsold_value - 1).verdict
    for row in (*advice.by_unsold_value, turning):
        entered = advise(record, seller_value=row.unsold_value)
        assert (entered.verdict, entered.rule, entered.gain) == row[1:]


def test_when_most_lots_fail_a_lower_reserve_is_the_one_to_try():
    record, true_gain, _ = markets.reserve_too_high(random())
    advice = advise(record)
    assert (advice.verdict, advice.trial_rule, advice.trial_lowers_reserve) == ("cannot tell", Rule(130), True)
    assert advice.gain_range[0] < 0 < true_gain(advice.candidate) * advice.base < advice.gain_range[1]
    tender = advise(
        replace(record, amounts=900 - record.amounts, today=900 - record.today, side="buy", outside_price=900)
    )
    assert "try a higher ceiling" in tender.headline and tender.candidate.reserve == 770


def test_lots_that_fail_for_want_of_bidders_do_not_call_for_a_lower_reserve():
    lots = [list(100 * random(lot).lognormal(0, 0.3, 4)) if lot % 3 == 0 else [] for lot in range(300)]
    advice = advise(auctions(lots, 5))
    assert not advice.trial_lowers_reserve and "Most lots do not sell" in lead(advice)


def test_wild_bids_are_left_out_of_advice_and_replay_alike_unless_kept():
    past = auctions([[9e5, 4e5], *random().uniform(1, 3, (99, 2))], 1, sizes=np.ones(100), unit="× appraisal")
    advice, replayed = advise(past), replay(Rule(), past)
    assert advice.used == replayed.auctions == 99 and advice.today_revenue == replayed.today_revenue < 3
    assert "keep_wild=True" in advice.notes[0] and "wild bid" in replayed.warnings[0]
    assert advise(replace(past, keep_wild=True)).today_revenue > 4000


def test_a_dear_segment_is_not_wild_and_figures_follow_the_chosen_segment():
    lots = [*random().uniform(5, 10, (200, 2)), *([bid, 50] for bid in random().uniform(900, 1000, 50))]
    advice = advise(auctions(lots, 1, each=segments("item", ["pin"] * 200 + ["watch"] * 50)))
    assert advice.used == 250 and dict(figures(advice, "watch"))["Revenue today"] == "50"
    assert advice.curves["watch"].today_revenue == 50 and len(segment_listings(advice)[0].rows) == 2


def test_a_tender_needs_an_outside_price():
    with pytest.raises(InputError, match="outside price"):
        advise(auctions([[1, 2]], np.inf, side="buy"))


def test_forgetting_the_auctions_forgets_their_advice():
    past = markets.sealed(random(), 40)
    advice = weakref.ref(standing_advice(past))
    del past
    gc.collect()
    assert advice() is None


def test_a_range_about_one_segment_is_stated_and_drawn_for_that_segment():
    draws = random()
    lots = [draws.lognormal(4, 0.5, 1 + lot % 3 if lot < 300 else 10) for lot in range(600)]
    past = auctions(lots, 5, each=segments("item", ["rare"] * 300 + ["popular"] * 300))
    advice = advise(markets.as_open(past))
    (label, shown), (_, today) = figures(advice)
    assert label == "Possible gain for “rare”" and shown in advice.doubts[0] and "“rare”" in lead_chart(advice)[1]
    assert float(today) == pytest.approx(advice.curves["rare"].today_revenue, abs=0.01)
    assert [row[1].split()[0] for row in segment_listings(advice)[0].rows] == ["Keep", "Try"]
