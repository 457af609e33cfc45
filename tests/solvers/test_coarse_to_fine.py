"""A fine grid must not give a worse auction than a coarser one, whose auction is valid there too."""

import json
import re

import numpy as np
import pytest

import robauction
from robauction import solve, verify
from robauction.mechanisms.coarse import Coarse
from robauction.mechanisms.table import Table
from robauction.problem.continuous import split
from scripts.benchmark_linear import Size, invented
from tests.support import CASES

EXPECTED = json.loads((CASES / "fine" / "expected.json").read_text())


def split_steps(scenario, parts):
    count = len(scenario.values)
    places = np.linspace(0, count - 1, (count - 1) * parts + 1)
    return split(scenario.replace(continuous=True), np.interp(places, np.arange(count), scenario.grid))


@pytest.mark.parametrize("name", EXPECTED)
def test_the_cases_reach_what_a_coarser_grid_does(name):
    solution = solve(robauction.load(CASES / "fine" / f"{name}.json"))
    assert solution.verification.passed and solution.worst_case_revenue >= EXPECTED[name]["at_least"]


@pytest.mark.parametrize("seed", range(6))
def test_splitting_the_steps_never_costs_more_than_half_a_percent(seed):
    rng = np.random.default_rng(seed)
    # One prior lies in the middle and the other at both ends, so the rivals' bids are strong evidence.
    weights = np.array([[1, 3, 6, 4, 2, 0.5, 0.2], [8, 4, 1, 0.5, 1, 2, 2]]) * rng.uniform(0.7, 1.4, (2, 7))
    model, buyers = ("dominant", "neutral")[seed % 3 == 2], (4, 5, 6)[seed // 2]
    coarse = robauction.Scenario(np.cumsum(rng.uniform(1, 2, 7)), dict(zip("fg", weights, strict=True)), buyers, model)
    if seed == 3:
        coarse = coarse.replace(side="buy", outside_price=coarse.values[-1])
    fine = solve(split_steps(coarse, 9))
    assert fine.verification.passed and fine.worst_case_revenue >= 0.995 * solve(coarse).worst_case_revenue


def test_a_coarse_auction_behaves_as_its_table_on_the_fine_grid():
    coarse = invented(Size(5, 3, 3), "histogram", tied=True, model="dominant")
    fine, inner = split_steps(coarse, 3), solve(coarse).mechanism
    rounded = Coarse(fine.grid, inner)
    checked, written_out = verify(fine, rounded), verify(fine, Table.of(rounded))
    assert checked.passed and written_out.passed and not checked.highest_bidder_wins
    assert checked.revenue == pytest.approx(written_out.revenue) == verify(coarse, inner).revenue


def test_a_coarse_auction_is_written_out_on_its_own_values():
    solution = solve(robauction.load(CASES / "fine" / "6-buyers.json"))
    table = solution.to_dict()["mechanism"]
    assert len(table["values"]) == len(table["allocation"]) == solution.details["coarse values"] < 43


@pytest.mark.parametrize("shape", ["two humps", "histogram"])
def test_the_remedy_in_the_note_does_give_a_proof(shape):
    (note,) = solve(invented(Size(20, 5, 8), shape, tied=True, model="dominant")).notes
    values, buyers = map(int, re.search(r"values to (\d+) or the buyers to (\d+)", note).groups())
    for size in (Size(values, 5, 8), Size(20, 5, buyers)):
        assert solve(invented(size, shape, tied=True, model="dominant")).status == "optimal"
