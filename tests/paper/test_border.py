"""Border's inequalities and §3.3 against feasibility programs over ordered bid profiles."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from robauction import Scenario
from robauction.mechanisms.lottery import Lottery
from robauction.paper.border import check_border
from robauction.paper.decomposition import decompose, own_optima
from robauction.priors.gallery import EXAMPLES
from tests.support import first_principles_optimum, random_scenario


def deliverable(priors, rules, buyers):
    """Whether one allocation, (4)–(6), gives every buyer each rule under its prior. Impossible values are free."""
    profiles = np.array(list(itertools.product(range(priors.shape[1]), repeat=buyers)))
    rows, targets = [], []
    for prior, rule in zip(priors, rules, strict=True):
        for buyer, value in itertools.product(range(buyers), np.flatnonzero(prior)):
            row = np.zeros(profiles.shape)
            row[:, buyer] = (profiles[:, buyer] == value) * np.delete(prior[profiles], buyer, axis=1).prod(axis=1)
            rows.append(row.ravel())
            targets.append(rule[value])
    supply = np.kron(np.eye(len(profiles)), np.ones(buyers))
    return linprog(np.zeros(profiles.size), supply, np.ones(len(profiles)), np.array(rows), targets).status == 0


def test_the_check_agrees_with_a_feasibility_program_and_finds_the_worst_set():
    rng, feasible = np.random.default_rng(0), 0
    for _ in range(150):
        m, buyers = rng.integers(2, 5), int(rng.integers(1, 4))
        prior = rng.multinomial(12, np.full(m, 1 / m)) / 12
        rule = rng.integers(0, 11, m) / 10
        check = check_border(prior, rule, buyers)
        assert check.feasible == deliverable(prior[None], rule[None], buyers)
        feasible += check.feasible

        def excess(members, prior=prior, rule=rule, buyers=buyers):
            return buyers * prior[members] @ rule[members] - 1 + (1 - prior[members].sum()) ** buyers

        if not check.feasible:
            subsets = itertools.product([False, True], repeat=m)
            assert excess(check.members(check.tightest)) == pytest.approx(max(excess(list(s)) for s in subsets))
    assert 40 < feasible < 110


def test_the_highest_bid_rule_is_exactly_at_the_limit_at_any_size():
    prior = np.random.default_rng(0).dirichlet(np.ones(100))
    rule = Lottery.highest_bid_wins(np.arange(100.0), 50).interim(prior[None]).allocation[0]
    check = check_border(prior, rule, 50)
    assert check.feasible and check.promised == pytest.approx(check.available)
    rule[97] += 0.01
    check = check_border(prior, rule, 50)
    assert not check.feasible and 97 in check.members(check.tightest)


def test_the_opening_examples_optima_are_feasible_alone_but_not_together():
    found = decompose(EXAMPLES["algorithm1"].scenario, 0, 1)
    assert found.feasible_alone == (True, True) and not found.agree
    assert found.frontier[0].revenue[0] == pytest.approx(found.own_revenue[0])
    assert found.frontier[-1].revenue[1] == pytest.approx(found.own_revenue[1])
    assert decompose(EXAMPLES["theorem3"].scenario, 0, 1).agree


def test_the_certificate_is_sound_on_random_pairs():
    verdicts = []
    for scenario in map(random_scenario, range(36)):
        if len(scenario.priors) == 1:
            continue
        found, priors = decompose(scenario, 0, 1), scenario.probabilities[:2]
        slack = 1e-6 * scenario.scale
        alone = [first_principles_optimum(scenario.replace(priors=[prior])) for prior in scenario.priors[:2]]
        assert found.own_revenue == pytest.approx(alone, abs=slack) and all(found.feasible_alone)
        assert all(point.revenue.sum() <= found.sum_bound + slack for point in found.frontier)
        if found.agree:
            assert found.frontier[0].revenue == pytest.approx(alone, abs=3 * slack)
        else:
            assert found.sum_bound < sum(alone)
            if (priors > 0).all():
                assert not deliverable(priors, found.own_chances, scenario.buyers)
        verdicts.append(found.agree)
    assert set(verdicts) == {True, False}


@pytest.mark.parametrize("seed", [217, 278, 280])
def test_the_frontier_survives_tiny_probabilities(seed):
    found = decompose(random_scenario(seed, 7, 4, 4), 0, 1)
    ends = [found.frontier[0].revenue[0], found.frontier[-1].revenue[1]]
    assert ends == pytest.approx(found.own_revenue, rel=1e-5)


def test_priors_with_one_reserve_can_still_conflict_through_ironing():
    scenario = Scenario([4, 5, 6], {"Ironed": [0.6, 0.1, 0.3], "Regular": [0.3, 0.4, 0.3]})
    assert (own_optima(scenario) > 0).all()
    assert not decompose(scenario, 0, 1).agree
