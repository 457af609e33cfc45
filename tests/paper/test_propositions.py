"""Propositions 1 to 3 and Remark 1: the checks themselves, and how far the printed statements hold."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import linprog

import robauction
from robauction import Scenario
from robauction.mechanisms.table import Table
from robauction.paper.examples import LONGER_RUN, MONOTONICITY_BINDS
from robauction.paper.propositions import check_propositions
from robauction.paper.relaxed import relaxed_optimum
from robauction.priors.gallery import EXAMPLES
from robauction.problem import virtual
from tests.support import random_scenario


def findings(solution):
    scenario = solution.scenario
    found = check_propositions(solution, None if scenario.model == "averse" else relaxed_optimum(scenario))
    return {finding.name: finding for finding in found}


def outcomes(solution):
    return [finding.outcome for finding in findings(solution).values()]


def with_table(solution, allocation):
    """The solution with another table, which must be truthful and just as good."""
    table = Table(solution.scenario.grid, 2, np.array(allocation))
    other = replace(solution, mechanism=table, verification=robauction.verify(solution.scenario, table))
    assert other.verification.passed and other.status == "optimal"
    return other


def ordered_profiles(scenario):
    return np.array(list(itertools.product(range(len(scenario.values)), repeat=scenario.buyers)))


def test_conclusions_match_a_search_of_every_profile():
    seen = set()
    for seed in range(45):
        scenario = random_scenario(seed, most_values=4)
        solution = robauction.solve(scenario, "lottery" if seed % 3 == 1 else "lp")
        if seed % 3 == 0:  # an arbitrary table, so that every conclusion gets broken
            cells = np.random.default_rng(seed).random(Table.of(solution.mechanism).allocation.shape)
            solution = replace(solution, mechanism=Table(scenario.grid, scenario.buyers, cells / scenario.buyers))
        bids = ordered_profiles(scenario)
        shares = solution.mechanism.outcomes(bids).allocation
        lower = bids[:, :, None] < bids[:, None, :]
        expected = [
            not (lower & (shares[:, :, None] > shares[:, None, :] + 1e-6)).any(),
            not (lower.any(axis=2) & (shares > 1e-6)).any(),
            bool((np.diff(shares[:, 0].reshape(len(scenario.values), -1), axis=0) > -1e-6).all()),
        ]
        conclusions = [finding.conclusion for finding in findings(solution).values()][:3]
        assert [each.holds for each in conclusions] == expected
        assert [not each.cells for each in conclusions] == expected
        seen.update(enumerate(expected))
    assert len(seen) == 6


def test_the_relaxed_optimum_matches_a_program_over_ordered_profiles():
    for scenario in map(random_scenario, range(25)):
        bids, priors = ordered_profiles(scenario), scenario.probabilities
        weights = virtual.weights(scenario.grid, priors, scenario.seller_value) / scenario.scale
        rivals = np.stack([np.delete(priors[:, bids], b, axis=2).prod(axis=2) for b in range(scenario.buyers)], axis=2)
        revenue = (weights[:, bids] * rivals).reshape(len(priors), -1)
        supply = np.kron(np.eye(len(bids)), np.ones(scenario.buyers))
        rows = np.block([[-revenue, np.ones((len(priors), 1))], [supply, np.zeros((len(bids), 1))]])
        best = -linprog(np.append(np.zeros(bids.size), -1), rows, [0] * len(priors) + [1] * len(bids)).fun
        relaxed = relaxed_optimum(scenario)
        assert np.array([relaxed.revenue, relaxed.bound]) / scenario.scale == pytest.approx([best] * 2, abs=2e-6)


def test_the_assumptions_deliver_every_conclusion_when_nothing_ties():
    rng, checked = np.random.default_rng(0), 0
    for _ in range(20):
        priors = {f"f{k}": rng.dirichlet(np.full(4, 30)) for k in range(rng.integers(1, 4))}
        found = findings(robauction.solve(Scenario([1, 2, 3, 4], priors, int(rng.integers(1, 4)))))
        if found["Proposition 3"].assumed:
            checked += 1
            assert {finding.outcome for finding in found.values()} == {"promised"}
    assert checked >= 10


def test_a_failed_assumption_is_told_apart_from_a_failed_conclusion():
    assert outcomes(robauction.solve(LONGER_RUN)) == ["promised"] * 4
    assert outcomes(robauction.solve(MONOTONICITY_BINDS)) == ["holds anyway"] * 2 + ["not promised"] * 2
    ironed = robauction.solve(EXAMPLES["ironing"].scenario)
    assert outcomes(ironed) == ["holds anyway", "not promised", "holds anyway", "not promised"]
    assert "Dealers and collectors" in findings(ironed)["Remark 1"].assumptions[1].detail
    assert outcomes(robauction.solve(EXAMPLES["averse"].scenario))[3] == "undecided"


def test_the_printed_statements_fail_for_some_optima_when_virtual_values_tie():
    scenario = Scenario([1, 2, 3], {"f": [1 / 2, 1 / 6, 1 / 3]})
    assert virtual.virtual_values(scenario.grid, scenario.probabilities)[0] == pytest.approx([0, 0, 3])
    other = with_table(robauction.solve(scenario), [[0, 0.6, 0], [0.4, 0, 0], [1, 1, 0.5]])
    assert outcomes(other) == ["another optimum"] * 3 + ["promised"]


def test_a_lottery_too_large_to_write_out_is_checked():
    values = np.arange(1.0, 41.0)
    scenario = Scenario(values, {"Flat": np.ones(40), "Rising": values + 20}, buyers=50)
    assert [finding.conclusion.holds for finding in findings(robauction.solve(scenario)).values()] == [True] * 4
