"""robauction shares its process with the user's own code, and a solver's failure is never passed off as an answer."""

import subprocess
import sys

import highspy
import pytest

import robauction
from robauction.highs_instance import CheckedHighs
from robauction.solvers.dispatch import METHODS
from robauction.solvers.linear.master import Master
from robauction.solvers.search import TIE_BREAK_FAILED
from tests.support import ROOT, case

README = robauction.Scenario(
    values=[10, 20, 30, 40, 50],
    priors={"Split market": [0.25, 0.15, 0.1, 0.3, 0.2], "Even market": [0.1, 0.25, 0.2, 0.2, 0.25]},
    buyers=2,
)


def own_integer_program(threads):
    import cvxpy as cp

    x = cp.Variable(2, integer=True)
    problem = cp.Problem(cp.Maximize(3 * x[0] + 2 * x[1]), [x >= 0, 2 * x[0] + 2 * x[1] <= 7])
    return problem.solve(solver=cp.HIGHS, threads=threads)


@pytest.mark.parametrize("threads", [0, 1, 3])
@pytest.mark.parametrize("method", ["auto", "lp", "sifting"])
def test_our_solves_and_the_users_own_work_in_either_order(threads, method):
    highspy.Highs.resetGlobalScheduler(True)
    for _ in range(2):
        solution = robauction.solve(README, method)
        assert (solution.status, solution.worst_case_revenue) == ("optimal", pytest.approx(30.10385))
        assert own_integer_program(threads) == pytest.approx(9)


@pytest.mark.parametrize("method", ["envelope", "mip"])
def test_averse_buyers_are_solved_after_the_users_own_program(method):
    expected = robauction.solve(case("averse-small")).worst_case_revenue
    own_integer_program(3)
    solution = robauction.solve(case("averse-small"), method)
    assert (solution.status, solution.worst_case_revenue) == ("optimal", pytest.approx(expected, rel=1e-5))


@pytest.fixture
def broken_highs(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "run", lambda _: highspy.HighsStatus.kError)


@pytest.mark.parametrize("method", ["auto", *METHODS])
def test_a_failure_of_highs_reaches_the_caller_from_every_method(method, broken_highs):
    is_averse = method != "auto" and METHODS[method].models == ("averse",)
    with pytest.raises(robauction.SolverError, match="HiGHS, failed"):
        robauction.solve(case("averse-small") if is_averse else README.replace(model="neutral"), method)


@pytest.mark.parametrize("change", [{"quantity": 2, "buyers": 3}, {"objective": "regret"}, {"radius": 0.05}])
def test_a_failure_reaches_the_caller_in_a_wider_market(change, broken_highs):
    with pytest.raises(robauction.SolverError, match="HiGHS, failed"):
        robauction.solve(README.replace(model="dominant", **change))


def test_a_failure_after_the_proof_keeps_the_answer_and_says_what_was_lost(monkeypatch):
    usual = Master._run

    def fail_in_the_tie_break(master, strategy):
        is_tie_break = master.guarantee is not None and master._search.proved
        return highspy.HighsModelStatus.kSolveError if is_tie_break else usual(master, strategy)

    monkeypatch.setattr(Master, "_run", fail_in_the_tie_break)
    solution = robauction.solve(README, "sifting")
    assert solution.status == "optimal" and solution.notes == (TIE_BREAK_FAILED,)


def test_a_call_that_highs_refuses_is_an_error():
    with pytest.raises(robauction.SolverError, match="refused setOptionValue"):
        CheckedHighs(no_such_option=1)


STATE = """
import logging, os, signal, warnings
import cvxpy, numpy as np, pandas as pd, plotly.io, plotly.graph_objects, scipy.stats, scipy.sparse

def state():
    return list(map(repr, [
        [each for each in warnings.filters if "plotly" not in repr(each)],  # Plotly adds some for its own warnings
        logging.root.level, logging.root.handlers, sorted(os.environ.items()), np.geterr(),
        np.get_printoptions(), np.random.get_state()[1].sum(), plotly.io.templates.default, list(plotly.io.templates),
        plotly.io.json.config.default_engine, pd.get_option("display.max_rows"), signal.getsignal(signal.SIGINT),
    ]))

before = state()
import robauction
for name in robauction.__all__:
    getattr(robauction, name)
solution = robauction.solve(robauction.load("docs/examples/scenario.json"), "lp")
robauction.plot.allocation(solution)
robauction.compare(solution)
robauction.advise(robauction.read_history("docs/examples/bids.csv", value="bid", auction="auction", warn=False))
assert state() == before, [(a, b) for a, b in zip(before, state()) if a != b]
"""


@pytest.mark.slow
def test_using_the_library_changes_no_setting_of_the_whole_process():
    finished = subprocess.run([sys.executable, "-c", STATE], cwd=ROOT, capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
