import csv
import io
import json
from dataclasses import replace

import numpy as np
import plotly.graph_objects as go
import pytest

from robauction.errors import InputError
from robauction.history.advice import holding_out
from robauction.history.advice.advising import advise
from robauction.history.advice.charts import reserve_chart, segment_chart
from robauction.history.advice.choosing import SegmentRules
from robauction.history.advice.prebid import prebid_floors
from robauction.history.advice.replaying import replay
from robauction.history.advice.sentences import rule_sentences
from robauction.history.advice.text_tables import figures, segment_listings
from robauction.reports.advice_report import reserves_csv
from robauction.rules.rule import Rule
from scripts.benchmark_advice import ALREADY_BEST, MANY, THIN, TWO_KINDS, UNLIKE, first_price_bids, judge
from tests.history.advice.support import auctions, segments


def drawn(market, count=300, seed=0):
    return market.draw(np.random.default_rng(seed), count)


def scaled(past, factors):
    return replace(past, amounts=past.amounts * np.asarray(factors)[past.auction])


@pytest.mark.parametrize("market", [THIN, TWO_KINDS], ids=["thin", "two kinds"])
def test_advice_earns_a_fifth_more_on_fresh_auctions_and_its_interval_holds(market):
    found = judge(market, 50, fresh=30_000)
    assert found.ratios.mean() >= 1.2 and found.covered.mean() >= 0.9 and not found.wrong.any()


@pytest.mark.parametrize("market", [MANY, UNLIKE, ALREADY_BEST], ids=["many", "unlike", "already best"])
def test_advice_does_no_harm_where_nothing_can_be_gained(market):
    found = judge(market, 20, fresh=10_000)
    assert found.ratios.min() >= 0.995 and found.changed.mean() <= 0.05


def test_the_simplest_rule_is_advised():
    assert advise(drawn(MANY)).rule == Rule() and advise(drawn(MANY)).verdict == "keep"
    assert not advise(drawn(THIN)).rule.pools
    ((low, high),) = advise(drawn(TWO_KINDS)).rule.pools
    assert low < 60 and 140 < high < 210


def test_no_auction_is_judged_by_a_rule_that_saw_it(monkeypatch):
    past, events = replace(drawn(THIN), dates=np.arange(300.0)), []
    choose, run = holding_out.choose_plan, SegmentRules.run

    def run_and_note(plan, evidence, at=None):
        events.extend([] if at is None else [set(at)])
        return run(plan, evidence, at)

    monkeypatch.setattr(holding_out, "choose_plan", lambda evidence, at: events.append(set(at)) or choose(evidence, at))
    monkeypatch.setattr(SegmentRules, "run", run_and_note)
    advice = advise(past)
    splits = list(zip(events[::2], events[1::2], strict=True))
    assert len(splits) == 6 and all(not seen & unseen and len(seen | unseen) == 300 for seen, unseen in splits)
    assert max(events[-2]) < min(events[-1]) and advice.later.auctions == 100
    assert advice.gain != replay(advice.rule, past).gain


def test_too_few_says_how_many_would_do():
    assert (advise(drawn(THIN, 12)).verdict, advise(drawn(THIN, 1)).verdict) == ("too few", "too few")
    market = ALREADY_BEST._replace(turnout=lambda _, count: np.full(count, 3), today=0.0)
    unsure = [each for seed in range(12) if (each := advise(drawn(market, 60, seed))).verdict == "too few"]
    assert len(unsure) >= 6 and all(each.rule == Rule() and each.gain == 0 and each.needed > 60 for each in unsure)
    enough = int(np.median([each.needed for each in unsure]))
    assert sum(advise(drawn(market, enough, seed)).verdict == "change" for seed in range(12)) >= 6


def test_a_gain_that_has_faded_is_not_advised():
    # Prices are steady on average, but the later lots differ so widely that no one reserve suits them.
    past = scaled(drawn(THIN, 900), np.where(np.arange(900) < 600, 1, np.resize([0.3, 3.3], 900)))
    assert advise(past).verdict == "change"
    dated = advise(replace(past, dates=np.arange(900.0)))
    assert (dated.verdict, dated.rule) == ("keep", Rule()) and dated.later.gain < dated.held_out.gain / 2
    assert "did not hold up" in dated.headline


def test_one_rule_for_unknown_segments_hurts_none_of_them():
    weak = np.arange(3000) % 10 == 0
    past = replace(scaled(drawn(THIN, 3000), np.where(weak, 0.35, 1)), by=segments("day", weak.astype(str)))
    careless = replay(advise(replace(past, by=None)).rule, past).segments["day"]
    careful = advise(past)
    assert careless["True"].gain < 0 < min(each.gain for each in replay(careful.rule, past).segments["day"].values())


def test_a_gain_that_only_one_segment_blocks_is_pointed_out():
    rare = np.arange(600) % 20 == 0
    past = replace(
        scaled(drawn(THIN._replace(today=5.0), 600), np.where(rare, 0.04, 1)), by=segments("day", rare.astype(str))
    )
    assert (advice := advise(past)).rule == Rule() and "good on average" in advice.details[-1]


def test_a_segment_that_a_reserve_never_touches_does_not_block_it():
    lots = [[100 + lot % 7] if lot % 2 else [300, 300] for lot in range(200)]
    advice = advise(auctions(lots, 10, by=segments("day", np.arange(200) % 2)))
    assert advice.rule == Rule(100)


def test_known_segments_get_a_rule_each_and_thin_ones_the_common_rule():
    labels = np.array(["=bike"] * 300 + ["sofa"] * 300 + ["lamp"] * 20)
    past = replace(scaled(drawn(THIN, 620), np.where(labels == "sofa", 3, 1)), each=segments("item", labels), unit="$")
    advice = advise(past)
    own = advice.rule.segments
    assert set(own) == {"=bike", "sofa"} and 2 < own["sofa"].reserve / own["=bike"].reserve < 4.5
    assert advice.gain > advise(replace(past, each=None)).gain
    rows = list(csv.reader(io.StringIO(reserves_csv(advice).decode("utf-8-sig"))))
    assert [row[0] for row in rows] == ["Segment", "'=bike", "lamp", "sofa", "Any other"]
    assert float(rows[3][1]) == own["sofa"].reserve and rows[2][1:] == rows[4][1:]
    for figure in (reserve_chart(advice), reserve_chart(advice, "sofa"), segment_chart(advice)):
        assert go.Figure(figure.to_dict()).data


def test_the_common_rule_is_not_forced_on_thin_segments_that_it_would_ruin():
    labels = np.array(["bike"] * 600 + ["pin"] * 30)
    past = replace(scaled(drawn(THIN, 630), np.where(labels == "pin", 0.1, 1)), each=segments("item", labels))
    assert advise(past).rule.common == Rule()


def test_prebid_floors_follow_its_schema_and_never_undercut_today():
    labels = np.array(["300 X 250"] * 300 + ["728x90"] * 300)
    today = np.where(labels == "728x90", 500, 1.0)
    advice = advise(replace(drawn(THIN, 600), each=segments("Ad size", labels), today=today, unit="€"))
    floors = {"300x250": advice.rule.segments["300 X 250"].reserve, "728x90": 500, "*": advice.rule.reserve}
    assert json.loads(prebid_floors(advice)) == {"currency": "EUR", "schema": {"fields": ["size"]}, "values": floors}
    with pytest.raises(InputError, match="adUnitCode"):
        prebid_floors(advise(drawn(THIN)))


def test_a_tender_is_advised_as_the_sale_that_it_mirrors():
    sale = drawn(TWO_KINDS)
    tender = advise(replace(sale, amounts=400 - sale.amounts, today=sale.today + np.inf, side="buy", outside_price=400))
    assert tender.verdict == "change" and tender.gain == pytest.approx(advise(sale).gain, rel=0.1)
    assert tender.instructions[0].startswith("The lowest bid") and "saves" in tender.headline
    assert min(reserve_chart(tender).data[0].x) > 0


def test_a_seller_with_a_value_of_their_own_is_told_not_to_sell_below_it():
    assert advise(drawn(MANY), seller_value=170).rule.reserve >= 170


def test_a_gain_on_small_lots_that_loses_money_on_large_ones_is_not_advised():
    large = np.arange(600) % 10 == 0
    past = replace(scaled(drawn(THIN, 600), np.where(large, 0.3, 1)), unit="× appraisal")
    assert advise(replace(past, sizes=np.ones(600))).rule.relative_to == "appraisal"
    assert advise(replace(past, sizes=np.where(large, 1000.0, 1))).verdict == "keep"


def test_the_trial_is_large_enough_to_show_the_gain():
    advice, random = advise(drawn(THIN, 3000)), np.random.default_rng(1)
    shown = 0
    for _ in range(60):
        new, old = (replay(rule, THIN.draw(random, advice.trial // 2)).revenue for rule in (advice.rule, Rule()))
        shown += new - old > 1.96 / 2.8 * advice.gain
    assert 0.65 <= shown / 60 <= 0.95


def test_a_gain_that_may_come_from_the_reading_is_flagged():
    assert "opening bid" in advise(drawn(THIN)).warnings[0]
    assert not advise(drawn(THIN._replace(today=5.0))).warnings
    assert "closing prices" in advise(auctions([[50 + lot] for lot in range(50)])).warnings[0]


def test_the_headline_carries_the_assumption_that_could_invent_its_gain():
    assert advise(drawn(THIN)).headline.startswith("If you have no reserve today, change to")
    assert f"{(drawn(THIN).turnout == 1).sum()} lone bidders paid nothing" in advise(drawn(THIN)).warnings[0]
    stated = advise(replace(drawn(THIN), today_stated=True))
    assert stated.headline.startswith("Change to") and not stated.warnings
    # An export may repeat the closing price on the row of each bid.
    repeated = advise(auctions([[50 + lot] * (1 + lot % 2) for lot in range(100)], today=1.0))
    assert repeated.headline.startswith("If these amounts are bids and not closing prices, change to")


def test_a_value_for_no_deal_in_the_wrong_unit_is_flagged():
    lots = [[5000 + lot, 6000] for lot in range(60)]
    tenders = auctions(lots, today=np.inf, side="buy", outside_price=1.2)
    assert "outside price (1.2) is far from the usual winning bid" in advise(tenders).warnings[0]
    sales = advise(auctions(lots, today=1.0), seller_value=80_000)
    assert "same unit" in sales.warnings[0] and "The percentage" not in " ".join(sales.doubts)
    assert "same unit" not in " ".join(advise(auctions(lots, today=1.0), seller_value=5500).warnings)


def test_a_tender_read_as_second_price_says_so():
    lots = [[50 + lot % 20] for lot in range(60)] + [[60, 70]]
    assert "first-price" in advise(auctions(lots, today=np.inf, side="buy", outside_price=200.0)).warnings[0]


def test_segments_that_keep_their_rule_do_not_swell_the_trial():
    random = np.random.default_rng(0)
    thin = [random.lognormal(4, 0.3, 1 + lot % 2) for lot in range(300)]
    dear = [size * random.uniform(0.99, 1, 5) for size in random.lognormal(8, 1, 100)]
    both = advise(auctions(thin + dear, each=segments("item", ["thin"] * 300 + ["dear"] * 100)))
    assert both.rule.segments["dear"].changes_nothing
    assert both.trial == pytest.approx(advise(auctions(thin)).trial, rel=0.3)


def test_closing_prices_give_a_range_and_no_change():
    prices = np.random.default_rng(0).uniform(0, 100, (4000, 2)).min(axis=1, keepdims=True)
    advice = advise(auctions(prices, kind="closing-prices", buyers=2))
    assert advice.estimate.gain == pytest.approx(100 / 12, rel=0.06) and 40 < advice.candidate.reserve < 60
    assert advice.estimate.gain_interval[0] < 100 / 12 < advice.estimate.gain_interval[1]
    assert (
        advice.rule == Rule()
        and advice.verdict == "cannot tell"
        and advice.gain_range[0] < 0 < 100 / 12 < advice.gain_range[1] * 1.05
    )
    tender = advise(auctions(100 - prices, np.inf, kind="closing-prices", buyers=2, side="buy", outside_price=100))
    assert tender.estimate.gain == pytest.approx(advice.estimate.gain, rel=0.02)


def test_first_price_advice_starts_from_the_winning_bids():
    truth = drawn(THIN._replace(turnout=lambda _, count: np.full(count, 2)), 4000)
    bids = first_price_bids(truth.amounts, 2)
    advice = advise(replace(truth, amounts=bids, kind="first-price"))
    assert advice.today_revenue == pytest.approx(bids.reshape(-1, 2).max(axis=1).mean())
    assert advice.gain == pytest.approx(replay(advice.rule, truth).gain, abs=0.015 * advice.today_revenue)
    with pytest.raises(InputError, match="fail the check"):
        advise(auctions([[bid, 0.6 * bid] for bid in np.linspace(90, 110, 200)], kind="first-price"))


def test_the_stated_price_is_the_price_that_is_charged():
    past = auctions([[200, 60, 50, 10]], unit="$")
    rule = Rule(45, ((40, 190),))
    stated = " ".join(rule_sentences(rule, replay(rule, past).setting))
    assert "from $45 to just under $190" in stated and "$190 − ($145 ÷ 2) = $117.50" in stated
    assert replay(rule, past).revenue == pytest.approx(190 - 145 / 3, rel=1e-12)
    assert replay(rule, auctions([[200, 60, 10]])).revenue == 117.5


@pytest.mark.parametrize("seed", range(30))
def test_odd_histories_get_sound_advice(seed):
    random = np.random.default_rng(seed)
    count, scale, buying = random.choice([1, 2, 9, 45, 130]), random.choice([1e-6, 1, 1e12]), seed % 3 == 0
    lots = [scale * random.integers(0, random.choice([1, 3, 50]), random.integers(0, 4)) for _ in range(count)]
    past = auctions(
        lots,
        scale * random.choice([np.inf if buying else 0, 2, 99]),
        by=segments("by", random.integers(0, 9, count).astype(str)) if seed % 2 else None,
        each=segments("each", random.integers(0, 2, count).astype(str)) if seed % 5 < 2 else None,
        dates=random.choice([1.0, 2.0, np.nan], count),
        **({"side": "buy", "outside_price": 40 * scale} if buying else {}),
    )
    closing = replace(past, amounts=np.ones(count) * scale, auction=np.arange(count), kind="closing-prices")
    for advice in (advise(past), advise(closing), advise(replace(past, kind="open"))):
        json.dumps(advice.to_dict(), allow_nan=False)
        assert (advice.verdict == "change") == (advice.gain_interval[0] > 0) == (not advice.rule.changes_nothing)
        assert figures(advice) and all(listing.rows for listing in segment_listings(advice))
        assert advice._repr_html_() and len(advice.to_frame()) and (not advice.curve or reserve_chart(advice).data)
