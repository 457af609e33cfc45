"""The public surface: what it holds, how quickly it loads, and how it meets bad arguments and awkward text."""

import doctest
import inspect
import json
import subprocess
import sys
import typing

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import robauction
from robauction import plot
from tests.support import ROOT, case

RELEASED = "InputError Mechanism Prior RobauctionError Scenario Solution SolverError TooLargeError Verification"
AWKWARD = "<img src=x> $1 $2"


@pytest.fixture(scope="module")
def results():
    """One of everything, with markup in every name."""
    bids = pd.read_csv(ROOT / "docs" / "examples" / "bids.csv").replace({"Weekend": AWKWARD})
    past = robauction.read_history(bids, value="bid", auction="auction", bidder="bidder", by="market", name=AWKWARD)
    advice = robauction.advise(past)
    paper = case("small-algorithm1")
    scenario = paper.replace(name=AWKWARD, unit="<img>", priors={AWKWARD: paper.probabilities[0], "g": [1] * 5})
    solution = robauction.solve(scenario)
    made = [past, advice, robauction.Rule(50), robauction.replay(advice.rule, past), scenario, solution]
    made += [robauction.compare(solution), robauction.stress(solution), robauction.simulate(solution)]
    made.append(robauction.sweep(solution, "buyers", [1, 2]))
    return {type(each): each for each in made}


def test_every_public_name_loads_and_is_documented():
    assert {*RELEASED.split(), "load", "solve", "verify"} <= set(robauction.__all__) == set(dir(robauction))
    assert all(getattr(robauction, name).__doc__ for name in robauction.__all__)
    assert {name for names in robauction._LAZY.values() for name in names} <= set(robauction.__all__)
    assert not hasattr(robauction, "advize")


def test_every_attribute_that_was_released_is_still_there(results):
    released = json.loads((ROOT / "tests" / "released_names.json").read_text(encoding="utf-8"))
    solution = results[robauction.Solution]
    made = {"Mechanism": solution.mechanism, "Verification": solution.verification}
    made |= {"Prior": solution.scenario.priors[0], "Program": robauction.program(solution.scenario), "plot": plot}
    made |= {kind.__name__: result for kind, result in results.items()}
    missing = [
        (owner, name) for owner, names in released.items() for name in names.split() if name not in dir(made[owner])
    ]
    assert missing == []


def public_objects():
    named = [getattr(robauction, name) for name in robauction.__all__] + [getattr(plot, name) for name in plot.__all__]
    return [each for each in named if inspect.isfunction(each) or inspect.isclass(each)]


@pytest.mark.parametrize("function", [*filter(inspect.isfunction, public_objects())], ids=lambda each: each.__name__)
def test_a_public_function_documents_its_parameters_result_errors_and_an_example(function):
    text = inspect.getdoc(function)
    assert [part for part in ("Args:", "Returns:", "Raises:", "Example", ">>>") if part not in text] == []
    assert [name for name in inspect.signature(function).parameters if f"{name}:" not in text] == []


@pytest.mark.parametrize("documented", public_objects(), ids=lambda each: each.__name__)
def test_the_examples_in_docstrings_run(documented, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for example in doctest.DocTestFinder().find(documented, globs={}):
        runner.run(example)
    assert runner.failures == 0


def test_importing_loads_nothing_heavy():
    script = "import json, sys; from robauction import advise, compare, load, solve; print(json.dumps([*sys.modules]))"
    loaded = set(json.loads(subprocess.check_output([sys.executable, "-c", script], cwd=ROOT)))
    assert not loaded & {"streamlit", "cvxpy", "plotly", "pandas"}


def test_a_program_written_for_the_first_release_still_runs():
    priors = [robauction.Prior("f", [0.25, 0.15, 0.1, 0.3, 0.2]), robauction.Prior("g", [0.1, 0.25, 0.2, 0.2, 0.25])]
    scenario = robauction.Scenario([1, 2, 3, 4, 5], priors, 2, "neutral", False, 0.0, "Old", "$")
    solution = robauction.solve(scenario, "lp", time_limit=60, on_progress=None, should_stop=None)
    assert (solution.status, solution.binding_priors, solution.ended) == ("optimal", ("f", "g"), "finished")
    figures = [solution.worst_case_revenue, solution.upper_bound, solution.mean_revenue]
    assert figures == pytest.approx([3.010385] * 3, abs=1e-6)
    mechanism, rows = solution.mechanism, [list(prior.probabilities) for prior in priors]
    allocation, payment = mechanism.outcomes([[4, 3]])
    assert (allocation.tolist(), payment.tolist()) == ([[1, 0]], [[pytest.approx(4.5), 0]])
    assert mechanism.revenue(rows, 1.0) == pytest.approx(mechanism.revenue(rows) - mechanism.sale_chance(rows))
    assert mechanism.interim(rows)[0].shape == (2, 5) and mechanism.buyer_surplus(rows).shape == (2,)
    checked = robauction.verify(robauction.Scenario.from_json(scenario.to_json()), mechanism)
    assert checked.passed and checked.failures == () and checked.only_winner_pays
    keys = "status worst_case_revenue upper_bound revenue_by_prior prior_weights method seconds ended properties notes"
    assert {*keys.split(), "details", "mechanism"} <= set(solution.to_dict())


def test_results_come_out_as_frames_and_show_themselves_with_text_escaped(results):
    for result in (each for each in results.values() if not isinstance(each, robauction.Rule)):
        assert len(result.to_frame()) > 0
        assert "<img" not in result._repr_html_()


@pytest.mark.parametrize("name", plot.__all__)
def test_every_chart_is_a_titled_figure_that_checks_its_argument(name, results):
    chart = getattr(plot, name)
    wanted = next(iter(inspect.signature(chart).parameters.values())).annotation
    for kind in typing.get_args(wanted) or [wanted]:
        subject = results[kind]
        if name == "rule" and kind is robauction.Solution:  # only a simple rule has this picture
            subject = robauction.solve(subject.scenario.replace(form="simple"))
        figure = chart(subject)
        assert isinstance(figure, go.Figure) and figure.data and figure.layout.title.text
        assert "<img" not in json.dumps(json.loads(figure.to_json()))
    with pytest.raises(robauction.InputError, match="Pass one"):
        chart("scenario.json")


@pytest.mark.parametrize("name", [n for n in robauction.__all__ if inspect.isfunction(getattr(robauction, n))])
@pytest.mark.parametrize("junk", [None, "a\0b", np.array(3.0), [None], object()], ids=lambda junk: type(junk).__name__)
def test_a_bad_argument_raises_input_error_wherever_it_stands(name, junk, results):
    scenario, solution = results[robauction.Scenario], results[robauction.Solution]
    past, examples = results[robauction.History], ROOT / "docs" / "examples"
    good = {
        "advise": [past],
        "replay": [robauction.Rule(50), past],
        "load": [examples / "priors.csv"],
        "read_history": [examples / "bids.csv"],
        "plan_trial": [robauction.Rule(50), examples / "bids.csv"],
        "judge_trial": [pd.DataFrame({"arm": ["new"], "price": [1]})],
        "sweep": [solution, "buyers", [1, 2]],
        "verify": [scenario, solution.mechanism],
        **dict.fromkeys(["solve", "program"], (scenario,)),
    }.get(name, [solution])
    function = getattr(robauction, name)
    columns = {
        "read_history": {"value": "bid"},
        "plan_trial": {"auction": "auction"},
        "judge_trial": {"value": "price", "arm": "arm"},
    }.get(name, {})
    call = inspect.signature(function).bind_partial(*good).arguments | columns
    for parameter in inspect.signature(function).parameters.values():
        if parameter.kind is parameter.VAR_KEYWORD or (junk is None and parameter.default is None):
            continue
        try:
            function(**call | {parameter.name: junk})
        except robauction.InputError:
            continue
        assert parameter.name not in call, "junk was accepted for a required argument"
