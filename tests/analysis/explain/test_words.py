import re

import numpy as np
import pytest

from robauction import Scenario, Solution, solve, verify
from robauction.analysis.explain import summary
from robauction.analysis.explain.board.revenue import revenue_bars
from robauction.analysis.explain.heatmaps import reading_note
from robauction.analysis.explain.statement import describe_auction, rule_in_words
from robauction.analysis.explain.worst_case_priors import INSURED, feared_priors
from robauction.analysis.explain.wrong_prior import bets
from robauction.mechanisms.lottery import Lottery
from robauction.mechanisms.table import Table
from robauction.priors.gallery import EXAMPLES
from robauction.problem import virtual
from robauction.problem.scenario import FORMS
from robauction.rules.statement import state_rule
from tests.analysis.explain.markets import SELLING_WORDS, random_market
from tests.support import case, random_scenario

GUITAR = EXAMPLES["guitar"].scenario.replace(continuous=False)


def holding(scenario, mechanism):
    return Solution(scenario, mechanism, verify(scenario, mechanism), upper_bound=99, method="by hand", seconds=0)


def test_the_opening_example_in_words():
    solution = solve(GUITAR)
    assert summary.headline(solution) == "Whichever prior is true, this auction earns at least $217 on average."
    assert summary.wrong_prior(solution) == (
        "An auction designed only for “Online crowd” could earn as little as $59. "
        "One designed only for “Local players” could earn as little as $153."
    )
    said = describe_auction(solution)
    assert said.rule[:2] == (
        "The highest bid of at least $200 wins, and a tie is settled by a random draw.",
        "All bids from $200 to $500 (the band) count as equal.",
    )
    assert said.rounding == "Bids are rounded down in steps of $100, and any bid above $800 counts as $800."
    assert "a bid of $700 wins and pays $400" in said.example and not said.surprises


def test_a_simple_rule_is_stated_by_the_shared_sentences_and_rounds_nothing():
    solution = solve(GUITAR.replace(form="simple"))
    said = describe_auction(solution)
    assert list(said.rule) == state_rule(solution.rule, "$", two_bidders=True) and said.reason and not said.rounding
    assert "simple rule is verified" in summary.proof(
        solution
    ) and "more than $217, so this one is within $2 of the best." in summary.proof(solution)


def test_a_simple_rule_for_one_buyer_is_a_posted_price():
    scenario = Scenario([10, 20, 30], {"Even": [1, 1, 1]}, buyers=1, unit="$", form="simple")
    assert rule_in_words(solve(scenario)) == ["Every bid of at least $20 wins and pays $20."]


def test_the_opening_examples_gain_is_no_effect_of_its_grid():
    """Each value is spread evenly over ten finer ones."""
    priors = dict(zip(GUITAR.names, GUITAR.probabilities.repeat(10, axis=1), strict=True))
    fine = solve(GUITAR.replace(values=range(100, 900, 10), priors=priors), "lottery")
    assert max(bet.if_wrong for bet in bets(fine)) < 0.9 * fine.worst_case_revenue


def test_the_papers_example_in_words():
    solution = solve(case("small-algorithm1"))
    unsold, weaker_rival = describe_auction(solution).surprises
    assert unsold.endswith("With bids of 3 and 1, there is no sale 90.4% of the time.")
    assert "A bid of 4 pays 3.9038 against 1, but 3 against 2" in weaker_rival


@pytest.mark.parametrize("seed", range(12))
def test_trusting_a_prior_is_its_own_optimum_judged_under_the_others(seed):
    scenario = random_market(seed).replace(radius=0, mixtures=False, objective="revenue", form=FORMS[seed % 3])
    solution = solve(scenario)
    for bet in bets(solution):
        alone = solve(scenario.replace(priors=[scenario.priors[bet.prior]]))
        assert bet.if_right == pytest.approx(alone.worst_case_revenue, abs=1e-6)
        others = np.delete(alone.mechanism.expected(scenario).revenue, bet.prior)
        assert bet.if_wrong == pytest.approx(others.min(), abs=1e-6)
        assert min(bet.if_right, bet.if_wrong) <= solution.upper_bound + 1e-6


def test_priors_from_real_bids_give_a_models_figure():
    solution = solve(GUITAR.replace(source={"name": "bids.csv", "rows": 9}))
    assert all("model" in said for said in (summary.headline(solution), summary.leading_figure(solution).label))


def test_a_tender_never_speaks_of_a_sale():
    for seed in range(40):
        if (scenario := random_market(seed)).side == "buy":
            solution = solve(scenario)
            said = [summary.headline(solution), summary.wrong_prior(solution), summary.describe(scenario)]
            said += [*rule_in_words(solution), *describe_auction(solution).surprises, reading_note(scenario)]
            said += [each.promise for each in summary.properties(solution.verification, "buy")]
            assert not re.search(SELLING_WORDS, " ".join(said))


@pytest.mark.parametrize("buyers", [2, 3, 50])
def test_a_lottery_in_words(buyers):
    scenario = Scenario([10, 20, 30, 40, 50], {"f": [1] * 5}, buyers, unit="$")
    ranks = np.array([[-1, 0, 1, 1, 2], [-1, -1, 0, 0, 1]])
    said = describe_auction(holding(scenario, Lottery(scenario.grid, buyers, ranks, np.array([0.25, 0.75]))))
    assert said.is_table and "there is no sale 75% of the time" in said.surprises[0]


def test_a_sale_is_called_certain_only_if_it_is():
    scenario = Scenario([1, 10], {"Thin": [1, 1], "Thick": [1, 9]}, buyers=8)  # unsold 1 time in 2^8, or in 10^8
    assert [bar.note for bar in revenue_bars(solve(scenario)).bars] == ["Chance of a sale: over 99%"] * 2


@pytest.mark.parametrize("buyers", [2, 8])
def test_several_bands_are_each_named(buyers):
    scenario = Scenario(range(1, 9), {"f": [1] * 8}, buyers)
    pooled = Lottery.single(scenario.grid, buyers, np.array([-1, 0, 0, 1, 1, 1, 2, 3]))
    assert describe_auction(holding(scenario, pooled)).rule[:2] == (
        "The highest bid of at least 2 wins, and a tie is settled by a random draw.",
        "Bids count as equal within each of these bands: 2 to 3 and 4 to 6.",
    )
    # Bands that hold only some of the time are not stated as a rule.
    ranks = np.array([pooled.ranks[0], np.arange(-1, 7)])
    assert describe_auction(holding(scenario, Lottery(scenario.grid, buyers, ranks, np.array([0.5, 0.5])))).is_table


def test_never_selling_in_words():
    (sentence,) = rule_in_words(solve(case("small-algorithm1").replace(seller_value=9)))
    assert sentence.startswith("Nothing is ever sold")


@pytest.mark.parametrize("seed", range(30))
def test_the_words_agree_with_the_verifier(seed):
    solution = solve(random_scenario(seed, most_values=8, most_priors=4))
    said = " ".join([*rule_in_words(solution), *describe_auction(solution).surprises])
    upsets = "count as equal" in said or "sometimes beats" in said
    assert upsets != solution.verification.highest_bidder_wins


def test_a_proof_does_not_cover_auctions_that_the_model_leaves_out():
    scenario = case("small-neutral-beats-dominant")
    strict, loose = (solve(scenario.replace(model=model)) for model in ("dominant", "neutral"))
    assert loose.worst_case_revenue > strict.upper_bound and "no always-truthful auction" in summary.proof(strict)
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
    said = describe_auction(all_pay)
    assert said.surprises[0] == "Losers sometimes pay." and "no formula" in said.rule[-1] and not said.example


def test_the_gallery_shows_what_it_says():
    solved = {key: solve(example.scenario) for key, example in EXAMPLES.items()}
    # On continuous values the bound has an allowance, so only a small gap can be proved. A mean leaves a wider one.
    for key, solution in solved.items():
        scenario = solution.scenario
        allowed = 0.08 if scenario.facts else 0.01
        assert solution.gap <= allowed if scenario.continuous else solution.status == "optimal", key
    ironing = EXAMPLES["ironing"].scenario
    assert virtual.is_regular(ironing.grid, ironing.probabilities) == [False]
    assert "count as equal" in " ".join(rule_in_words(solved["ironing"]))
    neutral = solve(EXAMPLES["averse"].scenario.replace(model="neutral"))
    assert solved["averse"].worst_case_revenue > 1.01 * neutral.worst_case_revenue
    assert " more. " in summary.aversion_gain(solved["averse"], neutral)


def test_an_unproved_regret_gives_its_distance_from_the_bound_in_money():
    priors = {"Low": [1, 0], "High": [0, 1]}
    scenario = Scenario([10, 20], priors, buyers=1, model="dominant", objective="regret", unit="$")
    # A price of 10 gives up 10 under "High", and nothing is known but that regret is at least 0.
    solution = holding(scenario, Lottery.highest_bid_wins(scenario.grid, 1, 0))
    assert "is within $10.00 of the best" in summary.proof(solution)
