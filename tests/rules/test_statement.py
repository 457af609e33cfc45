"""A stated rule, followed by hand, gives the winner and price of the mechanism, of Run it and of a replay."""

import itertools
import re

import numpy as np
import plotly.graph_objects as go
import pytest

from robauction import InputError, Rule, Scenario, verify
from robauction.analysis.run.running import run_solution
from robauction.charts.rule import rule_chart
from robauction.history.advice.designed import run_designed
from robauction.priors.gallery import EXAMPLES
from robauction.rules.mechanism import rule_mechanism
from robauction.rules.running import run_rule
from robauction.rules.sales import Sales
from robauction.rules.statement import explain_price, rule_name, state_rule, worked_price
from robauction.solvers.simple import simple_solution
from scripts.benchmark_simple import dragged
from tests.rules.by_hand import MONEY, follow, number
from tests.support import played_out, turnouts_of, wider_scenario

NAN = np.nan
GUITAR, TENDER = Rule(200, [(200, 600)]), Rule(80, [(40, 70)], "buy")


def by_hand(rule, scenario, bids):
    """The chances, and the expected payments, of each row of bids."""
    said = state_rule(rule, scenario.unit, scenario.quantity, two_bidders=bids.shape[1] == 2)
    followed = [follow(said, [None if np.isnan(bid) else bid for bid in row]) for row in bids.tolist()]
    chances = np.array([chances for chances, _ in followed], dtype=float)
    return chances, chances * np.array([price or 0 for _, price in followed])[:, None]


def check_stated_rule(scenario, seed):
    solution, random = simple_solution(scenario), np.random.default_rng(seed)
    rule, close = solution.rule, {"atol": 1e-9 * scenario.scale, "rtol": 0}
    positions = random.integers(-1, len(solution.mechanism.values), (25, scenario.buyers))
    on_grid = np.where(positions < 0, NAN, solution.mechanism.values[positions])
    np.testing.assert_allclose(solution.mechanism.outcomes(positions), by_hand(rule, scenario, on_grid), **close)

    # Real amounts: some on the grid and some off it, from more bidders than the scenario has.
    bids = random.choice(
        [*scenario.values, NAN, *random.uniform(0, 1.3 * scenario.scale, 8)], (25, scenario.buyers + 1)
    )
    results, (chances, payments) = run_solution(solution, bids), by_hand(rule, scenario, bids)
    np.testing.assert_allclose([results.chances, results.chances * results.prices], [chances, payments], **close)
    if scenario.quantity == 1:
        auction, seat = np.nonzero(~np.isnan(bids))
        sales = Sales.of(scenario.sign * bids[auction, seat], auction, np.full(25, -2 * scenario.scale), 0.0)
        np.testing.assert_allclose(scenario.sign * run_designed(solution, sales).revenue, payments.sum(axis=1), **close)
    return rule


@pytest.mark.parametrize("first", [0, *(pytest.param(first, marks=pytest.mark.slow) for first in range(50, 400, 50))])
def test_after_random_drags(first):
    rules = [check_stated_rule(dragged(seed).replace(form="simple"), seed) for seed in range(first, first + 50)]
    assert sum(bool(rule.pools) for rule in rules) >= 5


@pytest.mark.parametrize("form", ["simple", "reserve"])
@pytest.mark.parametrize(
    "name", [name for name, each in EXAMPLES.items() if not (each.scenario.groups or each.scenario.facts)]
)
def test_in_the_gallery(name, form):
    rule = check_stated_rule(EXAMPLES[name].scenario.replace(form=form), 0)
    assert len(rule.pools) <= (form == "simple")


def test_in_tenders():
    tenders = (dragged(seed).replace(form="simple", side="buy", outside_price=900) for seed in range(40))
    assert sum(bool(check_stated_rule(tender, 0).pools) for tender in tenders) >= 5


@pytest.mark.parametrize("seed", range(30))
def test_a_rule_whose_amounts_lie_off_the_grid_is_a_verified_mechanism(seed):
    scenario, random = wider_scenario(seed, most_values=6, quantity=1), np.random.default_rng(seed)
    reserve, *band = (random.random(3) * scenario.scale).tolist()
    rule = Rule(reserve, [sorted(band)], scenario.side)
    mechanism = rule_mechanism(rule, scenario)
    positions = random.integers(-1, len(scenario.values), (40, scenario.buyers))
    chances, prices = run_rule(rule, np.where(positions < 0, NAN, scenario.grid[positions]))
    close = {"atol": 1e-9 * scenario.scale, "rtol": 0}
    np.testing.assert_allclose(mechanism.outcomes(positions), [chances, chances * prices], **close)
    played = played_out(scenario, mechanism, scenario.probabilities, turnouts_of(scenario))
    np.testing.assert_allclose(mechanism.expected(scenario), played, **close)
    assert verify(scenario, mechanism).passed


@pytest.mark.parametrize("rule", [GUITAR, TENDER, Rule(100, [(250, 601)]), Rule(None, [(200, 600)])])
def test_the_statement_for_two_bidders_covers_every_pair_of_bids(rule):
    amounts = [NAN, 30, 40, 55, 70, 75, 80, 100, 150, 200, 250, 599.99, 600, 601, 900]
    bids = np.array(list(itertools.product(amounts, repeat=2)))
    chances, prices = run_rule(rule, bids)
    np.testing.assert_allclose(by_hand(rule, EXAMPLES["guitar"].scenario, bids), [chances, chances * prices])


def test_each_of_several_bands_has_its_own_price():
    winner, first, second = state_rule(Rule(1, [(2, 4), (5, 8)]))
    assert "within each band (from 2 to just under 4 and from 5 to just under 8)" in winner
    assert "4 − (2 ÷ n)" in first and "8 − (3 ÷ n)" in second and second.endswith("or 1, whichever is higher.")


def test_the_price_by_top_rival_averages_over_the_other_rivals():
    scenario = Scenario([200, 300, 600], {"Even": [1, 1, 1]}, 3)
    # Given a top rival of 300, both rivals are in the band. Given 200, the same. So the winner pays 600 − 400 / 3.
    payment = rule_mechanism(GUITAR, scenario).against_top_rival(scenario.probabilities[0]).payment
    assert payment[2, :2] == pytest.approx([600 - 400 / 3] * 2) and payment[1, 0] == pytest.approx(200 / 3)


@pytest.mark.parametrize("rule", [GUITAR, TENDER, Rule(1, [(1.5, 1.8)]), Rule(200), Rule(), Rule(80, side="buy")])
@pytest.mark.parametrize("two_bidders", [False, True])
def test_the_worked_price_follows_from_the_statement(rule, two_bidders):
    example = worked_price(rule, "$", two_bidders=two_bidders).split(";")[0]
    winner, runner_up, *_, price = (number(amount) for amount in re.findall(MONEY, example))
    assert follow(state_rule(rule, "$", two_bidders=two_bidders), [winner, runner_up]) == ([1, 0], pytest.approx(price))


@pytest.mark.parametrize(
    ("rule", "bids", "said"),
    [
        (GUITAR, [NAN, NAN], "Nobody made a bid."),
        (GUITAR, [150, 199.99], "The highest bid, $199.99, is below the reserve of $200."),
        (GUITAR, [450, 100], "Only 1 bid met the reserve of $200, so the price is the reserve."),
        (GUITAR, [599, 200, 100], "One of them is drawn at random and pays $200."),
        (GUITAR, [600, 300, 250], "There are 3 bids of $200 or more, so the price is $600 − ($400 ÷ 3) = $466.67."),
        (GUITAR, [910, 612.5], "The price is the second-highest bid, $612.50."),
        (GUITAR, [700, 700], "There are 2 bids of $700, so a random draw decides."),
        (TENDER, [40, 70], "so the price is $55, the middle of the band."),
        (TENDER, [40, 70, 75], "so the price is $40 + ($30 ÷ 2) = $55."),
        (TENDER, [81, 90], "The lowest bid, $81, is above the ceiling of $80."),
    ],
)
def test_one_auction_is_explained(rule, bids, said):
    assert said in " ".join(explain_price(rule, bids, "$"))


def test_the_scale_of_a_relative_rule_is_named_once():
    rule = Rule(1.2, [(1.5, 2)], relative_to="appraisal")
    assert rule_name(rule) == "a reserve of 120% of “appraisal” and a band from 150% to 200%"
    assert " ".join(state_rule(rule)).count("appraisal") == 1


def test_the_picture_labels_each_region_with_its_price():
    figure = go.Figure(rule_chart(GUITAR, "€").to_dict())
    prices = [re.findall("<b>(.*?)</b>", label.text) for label in figure.layout.annotations]
    assert prices == [[], ["at the reserve, €200"], ["at €200"], ["at €400"], ["at the second-", "highest bid"]]
    assert figure.layout.xaxis.ticktext == ("€200", "€600")


def test_a_band_is_refused_for_several_units():
    with pytest.raises(InputError, match="only when one item"):
        run_rule(GUITAR, [[300, 400, 500]], quantity=2)
    with pytest.raises(InputError, match="only when one item"):
        rule_mechanism(GUITAR, EXAMPLES["slots"].scenario)
