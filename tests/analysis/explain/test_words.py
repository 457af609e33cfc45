import numpy as np
import pytest

from robauction import Scenario, Solution, solve, verify
from robauction.analysis.explain import summary
from robauction.analysis.explain.fears import INSURED, feared_priors
from robauction.analysis.explain.rule import rule_in_words
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.table import Table
from robauction.priors.gallery import EXAMPLES
from robauction.problem import virtual
from tests.support import case, random_scenario


def holding(scenario, mechanism):
    return Solution(scenario, mechanism, verify(scenario, mechanism), upper_bound=99, method="by hand", seconds=0)


def test_the_opening_example_in_words():
    solution = solve(case("small-algorithm1"))
    assert (
        summary.headline(solution) == "Whichever prior is true, this auction earns 3.0104 on average. Both priors bind."
    )
    assert rule_in_words(solution) == [
        "Below 3 the item is not sold.",
        "At 3 the highest bid wins if the next bid is 2 or 3, and 9.6% of the time if the next bid is 1; "
        "otherwise there is no sale.",
        "From 4 up the highest bid wins.",
        "The winner pays at least the next bid, and at most their own.",
    ]


@pytest.mark.parametrize("buyers", [2, 3, 50])
def test_a_lottery_in_words(buyers):
    scenario = Scenario([10, 20, 30, 40, 50], {"f": [1] * 5}, buyers, unit="$")
    ranks = np.array([[-1, 0, 1, 1, 2], [-1, -1, 0, 0, 1]])
    assert rule_in_words(holding(scenario, Lottery(scenario.grid, buyers, ranks, np.array([0.25, 0.75])))) == [
        "Below $20 the item is not sold.",
        "At $20 the highest bid wins 25% of the time; otherwise there is no sale.",
        "Bids from $30 to $40 count as equal, and a draw decides among them.",
        "At $50 the highest bid wins.",
        "Only the winner pays, and never more than their bid.",
    ]


def test_a_sale_is_called_certain_only_if_it_is():
    scenario = Scenario([1, 10], {"Thin": [1, 1], "Thick": [1, 9]}, buyers=8)  # unsold 1 time in 2^8, or in 10^8
    assert summary.headline_figures(solve(scenario))[2].value == "99.6% to >99.9%"
    shown = [summary.chance(share) for share in (-1e-17, 1e-4, 0.004, 0.837, 1 + 1e-15)]
    assert shown == ["0%", "<0.1%", "0.4%", "84%", "100%"]


@pytest.mark.parametrize("buyers", [2, 8])
def test_several_pools_are_each_named(buyers):
    scenario = Scenario(range(1, 9), {"f": [1] * 8}, buyers)
    pooled = Lottery.single(scenario.grid, buyers, np.array([-1, 0, 0, 1, 1, 1, 2, 3]))
    assert rule_in_words(holding(scenario, pooled))[:3] == [
        "Below 2 the item is not sold.",
        "From 2 up the highest bid wins.",
        "But bids count as equal, and a draw decides, within each of these ranges: 2 to 3 and 4 to 6.",
    ]
    # Pools that hold only some of the time are not called equal.
    ranks = np.array([pooled.ranks[0], np.arange(-1, 7)])
    said = " ".join(rule_in_words(holding(scenario, Lottery(scenario.grid, buyers, ranks, np.array([0.5, 0.5])))))
    assert "a bid of 4 can beat one of 6" in said and "equal" not in said


def test_never_selling_in_words():
    (sentence,) = rule_in_words(solve(case("small-algorithm1").replace(seller_value=9)))
    assert sentence.startswith("The item is never sold")


@pytest.mark.parametrize("seed", range(30))
def test_the_words_agree_with_the_verifier(seed):
    solution = solve(random_scenario(seed, most_values=8, most_priors=4))
    said = " ".join(rule_in_words(solution))
    upsets = "count as equal" in said or "does not always win" in said
    assert upsets != solution.verification.highest_bidder_wins


def test_a_proof_does_not_cover_auctions_that_the_model_leaves_out():
    scenario = case("small-neutral-beats-dominant")
    strict, loose = (solve(scenario.replace(model=model)) for model in ("dominant", "neutral"))
    assert loose.worst_case_revenue > strict.upper_bound and "no always truthful auction" in summary.proof(strict)
    for rebates in (False, True):
        said = summary.proof(solve(case("averse-rebates").replace(rebates=rebates)))
        assert ("without rebates" in said) != rebates


def test_a_gap_is_never_called_optimal():
    scenario = case("small-algorithm1")
    said = summary.proof(holding(scenario, Lottery.highest_bid_wins(scenario.grid, 2)))
    assert "not proved optimal" in said and "Proved optimal" not in said


def test_losers_paying_is_said_plainly_and_insurance_removes_fear():
    scenario = Scenario([1, 2], {"low": [0.75, 0.25], "high": [0.25, 0.75]}, model="averse")
    allocation = np.array([[0.5, 0], [1, 0.5]])
    # The low type pays its value when it wins; the high type pays 1 in every case.
    solution = holding(scenario, Table(scenario.grid, 2, allocation, np.array([[0.5, 0], [1, 1]])))
    assert feared_priors(solution).tolist() == [[INSURED, 1], [1, 1]]
    all_pay = holding(scenario, Table(scenario.grid, 2, allocation, np.array([[0.1, 0.1], [0.9, 0.9]])))
    assert {"Losers sometimes pay."} <= set(summary.surprises(all_pay.verification))


def test_the_gallery_shows_what_it_says():
    solved = {key: solve(example.scenario) for key, example in EXAMPLES.items()}
    assert {solution.status for solution in solved.values()} == {"optimal"}
    ironing = EXAMPLES["ironing"].scenario
    assert virtual.is_regular(ironing.grid, ironing.probabilities) == [False]
    assert "count as equal" in " ".join(rule_in_words(solved["ironing"]))
    neutral = solve(EXAMPLES["averse"].scenario.replace(model="neutral"))
    assert solved["averse"].worst_case_revenue > 1.01 * neutral.worst_case_revenue
    assert " more. " in summary.aversion_gain(solved["averse"], neutral)
