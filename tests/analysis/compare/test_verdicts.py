"""The one gain that leads a comparison, and the reasons that are given for it."""

import re

import numpy as np
import pytest

from robauction import Scenario, solve
from robauction.analysis.amounts import GuaranteeWriter
from robauction.analysis.compare import aim_words, verdicts
from robauction.analysis.compare.aims import compare_aims
from robauction.analysis.compare.charts import charted_rows
from robauction.analysis.compare.comparison import compare, compare_briefly
from robauction.analysis.explain.choices import card_note
from robauction.priors.gallery import EXAMPLES
from robauction.problem.scenario import Source
from robauction.solvers.simple import simple_solution
from tests.analysis.compare.markets import wider_scenario
from tests.support import random_scenario

GUITAR = EXAMPLES["guitar"].scenario.replace(form="simple", continuous=False)
REAL_GUITAR = GUITAR.replace(continuous=True)


def amounts(sentence):
    return [float(each.replace(",", "")) for each in re.findall(r"\d[\d,]*(?:\.\d+)?(?![\d.]*%)", sentence)]


@pytest.mark.parametrize(("scenario", "figures"), [(GUITAR, [27, 215, 188]), (REAL_GUITAR, [13, 219, 206])])
def test_the_opening_example_has_one_gain_and_no_word_of_steps(scenario, figures):
    comparison = compare_briefly(solve(scenario))
    assert amounts(f"{comparison.verdict} {comparison.details[0]}") == figures
    assert not re.search("cautious|step|grid", " ".join([comparison.verdict, *comparison.details]), re.IGNORECASE)
    assert {row[0].kind for row in charted_rows(comparison)} == {"robust", "best reserve", "no reserve", "posted"}


def test_after_any_drag_the_gain_is_the_one_on_designs_card():
    rng, banded = np.random.default_rng(0), 0
    for _ in range(30):
        dragged = REAL_GUITAR.probabilities * rng.lognormal(0, 0.4, REAL_GUITAR.probabilities.shape)
        scenario = REAL_GUITAR.replace(priors=dict(zip(REAL_GUITAR.names, dragged, strict=True)))
        reserve, simple = simple_solution(scenario.replace(form="reserve")), simple_solution(scenario)
        card = card_note(simple, reserve, GuaranteeWriter(scenario, reserve.objective_value, simple.objective_value))
        verdict = compare_briefly(simple).verdict
        assert amounts(verdict)[0] == amounts(card)[0] if simple.rule.pools else "the same as" in verdict
        banded += bool(simple.rule.pools)
    assert banded > 5


def test_continuous_values_have_no_grid_to_gain_from():
    for form in ("reserve", "simple", "any"):
        comparison = compare(simple_solution(REAL_GUITAR.replace(form=form)) if form != "any" else solve(REAL_GUITAR))
        assert comparison.gain_without_grid == comparison.gain
        assert "grid prices" not in comparison.to_frame()["kind"].tolist()
    assert compare(solve(GUITAR)).gain_without_grid == pytest.approx(16, abs=0.5)


@pytest.mark.parametrize("reserve", [0, 0.137, 0.5, 0.93])
def test_todays_reserve_can_be_any_amount(reserve):
    """Two buyers, uniform on [0, 1]: a reserve r earns 1/3 + r² − 4r³/3, and a posted price p earns p(1 − p²)."""
    uniform = Scenario([0, 1], {"Uniform": [1, 0]}, continuous=True, form="reserve")
    comparison = compare(simple_solution(uniform), reserve)
    assert comparison.gain == pytest.approx(5 / 12 - (1 / 3 + reserve**2 - 4 * reserve**3 / 3), abs=1e-9)
    assert comparison["posted"].score == pytest.approx(2 / 3**1.5, rel=1e-3)
    assert comparison.reserve_note is None


def test_a_dollar_on_todays_reserve_moves_the_gain_by_cents():
    solution = simple_solution(REAL_GUITAR)
    assert compare(solution, 201).gain == pytest.approx(compare(solution, 200).gain, abs=0.5)


@pytest.mark.parametrize("scenario", [GUITAR, REAL_GUITAR])
def test_a_reserve_is_credited_only_if_it_differs(scenario):
    solution = simple_solution(scenario)
    same, other = compare(solution, solution.rule.reserve), compare(solution, 450)
    assert same.gain > 0 == same.gain_from("reserve")
    assert "same reserve" in verdicts.reasons(same)[0]
    assert amounts(verdicts.reasons(other)[0]) == [solution.rule.reserve, 450]
    best_alone, part = amounts(verdicts.reasons(other)[1])
    assert part == pytest.approx(compare(solution, best_alone).baseline.score - other.baseline.score, abs=1)


@pytest.mark.parametrize("seed", range(20))
def test_figures_add_up_and_a_simple_rule_is_never_called_optimal(seed):
    scenario = wider_scenario(seed) if seed % 3 else random_scenario(seed, most_values=4, model="dominant")
    for form in ("any", "simple"):
        solution = solve(scenario.replace(form=form, continuous=form == "simple" and seed % 2 == 0))
        comparison = compare(solution)
        assert compare_briefly(solution).verdict == comparison.verdict
        assert comparison.baseline.score == simple_solution(solution.scenario.replace(form="reserve")).objective_value
        assert sum(gain.amount for gain in comparison.gains) == pytest.approx(
            comparison.gain, abs=1e-5 * max(scenario.scale, 1)
        )
        if "against" in comparison.details[0] and scenario.objective != "share":
            (lead,), (ours, theirs) = map(amounts, [comparison.verdict, comparison.details[0]])
            assert abs(ours - theirs) == pytest.approx(lead)
    assert not re.search("optimal|found|robust", " ".join([comparison.verdict, *comparison.details]))


def test_a_reserve_alone_ties_with_second_price_on_real_bids():
    assert compare(solve(GUITAR.replace(form="reserve", source=Source("bids.csv")))).gain == 0


def test_the_rivals_of_a_simple_rule_are_simple_rules():
    made = [entry for entry in compare(solve(GUITAR)).entries if entry.kind == "myerson"]
    for place, (entry, prior) in enumerate(zip(made, GUITAR.priors, strict=True)):
        assert entry.revenue[place] == pytest.approx(solve(GUITAR.replace(priors=[prior])).worst_case_revenue)


@pytest.mark.parametrize("reserve", [0, 250, 400])
def test_a_first_price_auction_earns_the_same(reserve):
    """In equilibrium each value mixes over an interval of bids, and is indifferent between its two ends."""
    scenario = GUITAR.replace(buyers=3)
    comparison = compare(solve(scenario), reserve)
    for prior, second_price in zip(scenario.probabilities, comparison["today"].revenue, strict=True):
        bid, below, revenue = reserve, 0.0, 0.0
        for value, chance in zip(scenario.values, prior, strict=True):
            if value >= reserve:
                payoff = (value - bid) * below**2
                revenue += value * ((below + chance) ** 3 - below**3) - 3 * chance * payoff
                bid = value - payoff / (below + chance) ** 2
            below += chance
        assert revenue == pytest.approx(second_price)
    assert "A first-price auction earns the same on average" in " ".join(comparison.details)
    assert "earns the same" not in " ".join(compare(solve(scenario.replace(model="averse"))).details)


@pytest.mark.parametrize(
    ("aim", "opening"), [("revenue", "Another simple rule"), ("regret", "Compared with"), ("share", "Compared with")]
)
def test_the_trade_off_needs_no_jargon_and_knows_which_rule_is_yours(aim, opening):
    said = aim_words.verdict(compare_aims(solve(GUITAR.replace(objective=aim))))
    assert said.startswith(opening) and amounts(said) == [51, 203, 215]
    assert not re.search("regret|share", said)
