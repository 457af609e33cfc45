import re
import subprocess
import sys

import numpy as np
import pytest

from robauction import InputError, Scenario, TooLargeError, solve
from robauction.priors.families import shaped
from robauction.problem import virtual
from robauction.solvers import limits
from robauction.solvers.dispatch import choose_method, is_quick
from scripts.benchmark_linear import Size, invented
from tests.support import CASES, case, case_names


def sized(values, priors, buyers, model="neutral"):
    return Scenario(range(1, values + 1), {str(prior): [1] * values for prior in range(priors)}, buyers, model)


@pytest.mark.parametrize(
    ("size", "method", "quick"),
    [
        ((10, 3, 2), "lp", True),
        ((10, 3, 2, "dominant"), "lp", True),
        ((100, 10, 2), "sifting", True),
        ((20, 5, 5), "columns", True),
        ((20, 5, 4, "dominant"), "sifting", True),
        ((20, 5, 8), "lottery", True),
        ((15, 3, 8, "dominant"), "lottery", True),
        ((200, 100, 100), "lottery", True),
        ((200, 100, 2), "columns", False),
        ((1000, 100, 1000), "lottery", False),
        ((3, 2, 2, "averse"), "envelope", True),
        ((100, 10, 50, "averse"), "lottery", True),
    ],
)
def test_auto_picks_by_size(size, method, quick):
    assert (choose_method(sized(*size)), is_quick(sized(*size))) == (method, quick)


def test_a_named_lp_takes_every_large_case_but_not_in_the_server():
    for scenario in map(case, case_names("large-")):
        assert choose_method(scenario, "lp") == "lp" and not is_quick(scenario, "lp")


@pytest.mark.parametrize("model", ["neutral", "averse"])
@pytest.mark.parametrize(
    ("size", "remedy"),
    [
        ((1, 1, 10**9), "Reduce the buyers to 1,000"),
        ((900, 1, 10**100), "Reduce the buyers to 1,000"),
        ((1001, 1, 2), "Reduce the values to 1,000"),
        ((2, 1001, 2), "Reduce the priors to 1,000"),
        ((500, 201, 2), "the values to 497 or the priors to 200"),
    ],
)
def test_past_a_limit_the_error_says_what_to_reduce(size, remedy, model):
    with pytest.raises(TooLargeError, match=remedy):
        solve(sized(*size, model))


@pytest.mark.parametrize("method", ["lp", "columns", "sifting"])
def test_the_remedy_for_a_named_method_is_just_enough(method):
    with pytest.raises(TooLargeError) as refusal:
        solve(sized(30, 5, 8), method)
    values, buyers = map(int, re.search(r"values to (\d+) or the buyers to (\d+)", str(refusal.value)).groups())
    assert choose_method(sized(values, 5, 8), method) == choose_method(sized(30, 5, buyers), method) == method
    for larger in (sized(values + 1, 5, 8), sized(30, 5, buyers + 1)):
        with pytest.raises(TooLargeError):
            choose_method(larger, method)


def test_no_method_lists_a_table_too_large_to_write_out():
    assert limits.fits_listing(Size(1000, 1, 2))
    assert not any(
        fits(size) for fits in (limits.fits_lp, limits.fits_listing) for size in [Size(126, 1, 3), Size(3, 1, 800)]
    )


@pytest.mark.parametrize(("method", "message"), [("colums", "columns"), ("columns", "sifting"), ("mip", "lottery")])
def test_a_wrong_method_is_answered_with_a_right_one(method, message):
    with pytest.raises(InputError, match=message):
        solve(sized(3, 2, 2, "dominant"), method)


def test_a_gap_that_auto_cannot_close_is_explained():
    solution = solve(invented(Size(20, 5, 8), "two humps", tied=True))
    assert (solution.method, solution.status, solution.ended) == ("coarse to fine", "feasible", "finished")
    assert "reduce the values to" in solution.notes[0]


def test_a_large_averse_scenario_gets_a_lottery_and_no_linear_bound():
    scenario = invented(Size(20, 5, 8), "rough", tied=False, model="averse")
    with pytest.raises(TooLargeError):
        solve(scenario, "envelope")
    solution = solve(scenario)
    assert (solution.method, solution.status, solution.prior_weights) == ("lottery", "feasible", None)
    assert solution.verification.passed and "To search all auctions, reduce" in solution.notes[0]
    arguments = scenario.grid, scenario.probabilities, scenario.buyers
    assert np.min(virtual.myerson_revenue(*arguments)) < solution.upper_bound <= virtual.full_surplus(*arguments).min()


def test_the_fast_methods_do_not_load_cvxpy():
    code = "import sys, robauction as r; r.solve(r.load(sys.argv[1])); sys.exit('cvxpy' in sys.modules)"
    subprocess.run([sys.executable, "-c", code, CASES / "large-20x10-4-buyers-rough.json"], check=True)


def test_a_large_averse_scenario_gets_the_better_of_the_simple_auctions():
    values = np.arange(1.0, 21)
    priors = [shaped(str(mean), values, "normal", mean=mean, spread=spread) for mean, spread in ((9, 6), (11, 3))]
    scenario = Scenario(values, priors, buyers=5, model="averse")
    solution = solve(scenario)
    assert solution.method == "first-price" and solution.verification.passed
    assert solve(scenario.replace(model="dominant")).upper_bound < solution.worst_case_revenue < solution.upper_bound


def test_a_large_averse_scenario_keeps_its_bound_when_time_runs_out():
    # A lone buyer with even chances of 1 to 500 is best offered a price of 250.
    solution = solve(sized(500, 1, 1, "averse"), time_limit=1e-9)
    assert solution.upper_bound == pytest.approx(250 * 251 / 500)
