"""Running, simulating and cheating with continuous values, facts, groups and requirements."""

import numpy as np
import pytest

from robauction import Fact, InputError, Scenario, simulate, solve
from robauction.analysis.run.cheating import example_value, try_to_cheat
from robauction.analysis.run.outcome import AuctionStory
from robauction.analysis.run.running import example_bids, run_solution

PRIORS = {"Low": [5, 3, 0.5, 1, 1], "High": [1, 3, 4, 2, 0.2]}
VALUES = [100, 200, 300, 400, 500]
REAL = Scenario(VALUES, PRIORS, model="dominant", continuous=True, unit="$")
MEAN = Scenario([40, 300], facts=[Fact("mean", 110)], model="dominant", continuous=True)
GROUPS = Scenario(
    VALUES,
    {"Usual": {"Strong": [0.2, 1, 3, 4, 2], "Weak": [4, 3, 1, 0.3, 0.1]}},
    groups=[{"name": "Strong", "buyers": 1}, {"name": "Weak", "buyers": 2}],
    model="dominant",
)
KINDS = {
    "real values": REAL,
    "real costs": REAL.replace(side="buy", outside_price=550),
    "real values and units": REAL.replace(buyers=4, quantity=2),
    "a budget": REAL.replace(requirements={"budget": 280}),
    "a mean": MEAN,
    "shares": MEAN.replace(facts=[Fact("share", 0.5, reaching=100), Fact("share", 0.1, reaching=200)]),
    "a mean on listed values": MEAN.replace(values=range(40, 301, 20), continuous=False),
    "groups": GROUPS,
    "groups with real costs": GROUPS.replace(continuous=True, side="buy", outside_price=550),
}


@pytest.fixture(scope="module", params=[(kind, form) for kind in KINDS for form in ("simple", "any")], ids=" ".join)
def solution(request):
    kind, form = request.param
    return solve(KINDS[kind].replace(form=form))


def test_simulated_auctions_earn_the_stated_revenue(solution):
    simulation = simulate(solution, auctions=40_000, seed=3)
    assert simulation.exact == pytest.approx(solution.guarantee.worst_revenue)
    assert abs(simulation.mean - simulation.exact) <= 2 * simulation.margin + 1e-9


def test_no_false_bid_gains(solution):
    for group in range(len(solution.scenario.group_sizes)):
        own = example_value(solution, group)
        payoffs = try_to_cheat(solution, own, group).payoffs
        assert (payoffs <= payoffs[:, [own]] + 1e-6).all() and (payoffs[:, own] >= -1e-6).all()


def test_every_invented_auction_is_explained(solution):
    bids = example_bids(solution.scenario, 30)
    bids[::7, 0] = np.nan
    results = run_solution(solution, bids, seed=1)
    assert (solution.scenario.sign * (results.bids - results.payments))[results.won].min() >= -1e-6
    for row in range(len(bids)):
        story = AuctionStory(solution, results, row)
        assert story.details and "nan" not in " ".join([story.verdict, *story.details, *story.rounding]).split()


def test_the_honest_gain_on_real_values_matches_the_formula():
    """Against one uniform rival and a reserve of 1/2, a value v gains (v² − 1/4) / 2."""
    solution = solve(Scenario([0, 1], {"Uniform": [1, 0]}, continuous=True, form="reserve"))
    own = solution.mechanism.values.tolist().index(0.8)
    assert try_to_cheat(solution, own).payoffs[0, own] == pytest.approx((0.8**2 - 0.25) / 2, abs=1e-9)


@pytest.mark.parametrize("form", ["simple", "any"])
def test_a_bidder_is_treated_by_group_and_not_by_column(form):
    solution, bids = solve(GROUPS.replace(form=form)), example_bids(GROUPS, 50)
    seated = run_solution(solution, bids)
    reversed_ = run_solution(solution, bids[:, ::-1], groups=["Weak", "Weak", "Strong"])
    assert reversed_.chances[:, ::-1] == pytest.approx(seated.chances)
    assert reversed_.prices[:, ::-1] == pytest.approx(seated.prices)


def test_an_exact_optimum_refuses_a_group_with_too_many_bidders():
    with pytest.raises(InputError, match="group “Strong”"):
        run_solution(solve(GROUPS), np.array([[300, 300, 200]]), groups=["Strong", "Strong", "Weak"])


def test_a_large_price_keeps_its_cents():
    solution = solve(Scenario([10_000, 50_000], {"Even": [9, 1]}, form="reserve", unit="$"))
    story = AuctionStory(solution, run_solution(solution, np.array([[45_000.95, 45_000.90]])))
    assert "$45,000.90" in story.verdict
