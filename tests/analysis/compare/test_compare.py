import itertools
import re

import numpy as np
import plotly.graph_objects as go
import pytest

from robauction import Scenario, solve
from robauction.analysis.compare.benchmarks import best_second_price, myerson_auction, posted_price
from robauction.analysis.compare.charts import charted_rows, comparison_chart, gains_chart
from robauction.analysis.compare.comparison import compare
from robauction.analysis.compare.verdicts import price_of_robustness
from robauction.errors import InputError
from robauction.mechanisms.second_price import SecondPrice
from robauction.mechanisms.table import Table
from robauction.mechanisms.verification import verify
from robauction.priors.gallery import EXAMPLES
from robauction.problem import virtual
from tests.support import case, enumerated_revenue, first_principles_optimum, random_scenario


def by_hand(scenario, reserve):
    """Revenue, chance of a sale and buyers' surplus of a second-price auction, from every ordered profile."""
    totals = np.zeros((3, len(scenario.priors)))
    for profile in itertools.product(range(len(scenario.values)), repeat=scenario.buyers):
        *_, second, first = sorted([0, *(scenario.values[bid] for bid in profile)])
        if first >= reserve:
            paid = max(second, reserve)
            chance = scenario.probabilities[:, profile].prod(axis=1)
            totals += np.outer([paid - scenario.seller_value, 1, first - paid], chance)
    return totals


def test_the_gain_from_grid_prices_is_kept_apart_from_robustness():
    comparison = compare(solve(case("small-algorithm1")))
    worst = [comparison[kind].worst_case for kind in ("best reserve", "grid prices", "robust")]
    assert worst == pytest.approx([2.8525, 2.92, 3.010385], abs=1e-6)
    assert comparison["best reserve"].name == "Second-price, best reserve (4)"
    for_f, for_g = (entry for entry in comparison.entries if entry.kind == "myerson")
    assert (for_f.revenue[0], for_g.revenue[1]) == pytest.approx((3.1, 3.0375))
    gains = {gain.source: gain.amount for gain in comparison.gains}
    assert gains == pytest.approx({"grid": 0.0675, "robustness": 0.090385}, abs=1e-6)
    assert comparison.regret(comparison["robust"]) == pytest.approx([0.089615, 0.027115], abs=1e-6)
    assert comparison.gain_without_grid == pytest.approx(3.010385 - 2.92, abs=1e-6)
    # 2.8525 lies halfway between two roundings.
    assert re.search(r"guarantees 0\.15[78] \(5\.5%\) more", comparison.verdict)
    assert "0.090 (2.9%) less" in price_of_robustness(comparison)


def test_the_gain_from_ironing_is_not_put_down_to_robustness():
    comparison = compare(solve(case("small-ironing")), todays_reserve=5)
    worst = [comparison[kind].worst_case for kind in ("no reserve", "today", "best reserve", "robust")]
    assert worst == pytest.approx([89 / 36, 25 / 9, 25 / 9, 3])
    assert comparison.gain_from("ironing") > 0
    assert comparison.gain_from("robustness") == 0
    assert "robustness" not in " ".join(comparison.details)


def test_a_nil_gain_is_called_nil():
    assert "the same as the best second-price auction" in compare(solve(case("small-one-type"))).verdict
    never = compare(solve(case("small-algorithm1").replace(seller_value=9)))
    assert "the same as the best second-price auction" in never.verdict
    assert never["best reserve"].name.endswith("(never sell)")


def test_insurance_is_kept_apart_from_robustness():
    scenario = EXAMPLES["averse"].scenario
    comparison = compare(solve(scenario))
    uninsured = first_principles_optimum(scenario.replace(model="neutral"))
    assert comparison.gain_from("insurance") == pytest.approx(comparison["robust"].worst_case - uninsured)
    assert "insuring buyers" in comparison.details[1]


def test_a_benchmark_that_breaks_the_model_is_left_out():
    scenario = case("small-neutral-beats-dominant")
    comparison = compare(solve(scenario.replace(model="averse")))
    assert not verify(comparison.scenario, solve(scenario).mechanism).passed
    assert "neutral" not in [entry.kind for entry in comparison.entries]
    assert comparison.uninsured == pytest.approx(first_principles_optimum(scenario))


def test_an_unproved_auction_is_said_to_be_so():
    solution = solve(case("small-neutral-beats-dominant"), "lottery")
    assert solution.status == "feasible"
    comparison = compare(solution)
    assert "best auction found" in comparison.verdict
    assert "not proved optimal" in comparison.details[-2]  # the note on first-price auctions comes last


def test_a_reserve_between_values_is_explained():
    solution = solve(case("small-algorithm1").replace(todays_reserve=3.5))
    comparison = compare(solution)
    assert comparison.verdict.endswith("more than today's auction (reserve 3.5).")
    assert comparison["today"].revenue == pytest.approx(by_hand(comparison.scenario, 3.5)[0])
    assert "only buyers at 4 or more" in comparison.reserve_note
    assert compare(solution, 3).reserve_note is None
    assert "never sells" in compare(solution, 6).reserve_note
    assert compare(solve(case("small-algorithm1"))).baseline.kind == "best reserve"
    with pytest.raises(InputError, match="reserve"):
        compare(solution, -1)


def test_a_reserve_meets_a_value_that_differs_by_rounding():
    assert SecondPrice(np.array([0.1, 0.3, 0.5]), 2, 0.1 + 0.2).lowest_winner == 1


@pytest.mark.parametrize("seed", range(25))
def test_second_price_matches_running_it_by_hand(seed):
    scenario = random_scenario(seed, most_buyers=4, model="dominant")
    priors, close = scenario.probabilities, {"abs": 1e-9 * scenario.scale}
    for reserve in (0, scenario.values[1], 0.6 * scenario.scale, 2 * scenario.scale):
        auction = SecondPrice(scenario.grid, scenario.buyers, reserve)
        revenue, sales, surplus = by_hand(scenario, reserve)
        checked = verify(scenario, auction)
        assert checked.passed
        assert checked.revenue == pytest.approx(revenue, **close)
        assert enumerated_revenue(scenario, auction) == pytest.approx(revenue, **close)
        assert auction.sale_chance(priors) == pytest.approx(sales, abs=1e-9)
        assert auction.buyer_surplus(priors) == pytest.approx(surplus, **close)
        written_out = Table.of(auction).against_top_rival(priors[0]).payment
        assert auction.against_top_rival(priors[0]).payment == pytest.approx(written_out, abs=1e-6 * scenario.scale)


@pytest.mark.parametrize("seed", range(15))
def test_each_benchmark_is_the_best_of_its_kind(seed):
    scenario = random_scenario(seed)
    priors, cost, close = scenario.probabilities, scenario.seller_value, {"abs": 1e-7 * scenario.scale}
    reserves = [*scenario.values, *np.linspace(0, 1.1 * scenario.scale, 12)]
    best = max(by_hand(scenario, reserve)[0].min() for reserve in reserves)
    assert best_second_price(scenario).auction.revenue(priors, cost).min() == pytest.approx(best, **close)
    posted = max((by_hand(scenario, asked)[1] * (asked - cost)).min() for asked in reserves)
    assert posted_price(scenario).auction.revenue(priors, cost).min() == pytest.approx(posted, **close)
    optimum = first_principles_optimum(scenario.replace(priors=scenario.priors[:1]))
    assert enumerated_revenue(scenario, myerson_auction(scenario.replace(priors=scenario.priors[:1])).auction)[
        0
    ] == pytest.approx(optimum, **close)


@pytest.mark.parametrize("seed", range(24))
def test_gains_add_up_and_nothing_valid_beats_the_robust_auction(seed):
    scenario = random_scenario(seed, most_values=4, model=("neutral", "dominant", "averse")[seed % 3])
    comparison = compare(solve(scenario), 0.45 * scenario.scale if seed % 2 else None)
    slack = 5e-6 * scenario.scale
    assert sum(gain.amount for gain in comparison.gains) == pytest.approx(comparison.gain, abs=slack)
    assert all(gain.amount >= 0 for gain in comparison.gains)
    valid = [entry.worst_case for entry in comparison.entries]
    assert max(valid) <= comparison["robust"].worst_case + slack
    for chart in (comparison_chart, gains_chart):
        assert go.Figure(chart(comparison).to_dict()).data


def test_many_buyers_and_priors_need_no_profiles():
    rng = np.random.default_rng(0)
    scenario = Scenario(np.arange(1, 41), {f"p{k}": rng.dirichlet(np.ones(40)) for k in range(12)}, buyers=100)
    reports = []
    comparison = compare(solve(scenario), on_progress=reports.append)
    own = [entry.revenue[k] for k, entry in enumerate(each for each in comparison.entries if each.kind == "myerson")]
    assert own == pytest.approx(virtual.myerson_revenue(scenario.grid, scenario.probabilities, 100))
    assert [report.done for report in reports] == list(range(len(comparison.entries) - 1))
    assert sum(entry.kind == "myerson" for row in charted_rows(comparison) for entry in row) == 2


def test_the_best_reserve_is_found_among_the_largest_values_allowed():
    assert best_second_price(Scenario([1e99, 1e100], {"even": [1, 1]})).at == 1e100


def test_a_reserve_alone_says_what_the_reserve_is_worth():
    """Two uniform buyers pay 1/3 without a reserve, and 5/12 with the best one."""
    uniform = Scenario([0, 120], {"Uniform": [1, 0]}, continuous=True, form="reserve", unit="$")
    found = compare(solve(uniform))
    assert "$50.00" in found.verdict and "$40.00" in " ".join(found.details)
