"""The downloaded script and files are the program: each gives its optimum without robauction."""

import re

import highspy
import pytest

import robauction
from robauction import solve
from robauction.highs_instance import CheckedHighs
from robauction.paper.programs import files
from robauction.paper.programs.outline import dual_prices, outline, what_ran
from robauction.paper.programs.stating import statement
from robauction.priors.gallery import EXAMPLES
from robauction.priors.grid import with_continuous
from robauction.solvers import backends
from tests.support import CASES, case


def listed(name):
    return with_continuous(EXAMPLES[name].scenario, False)


def required(name):
    return robauction.load(CASES / "requirements" / f"{name}.json")


SCENARIOS = {
    **{name: listed(name) for name in ("tender", "slots", "thin", "algorithm1", "averse", "advert", "groups")},
    **{name: required(name) for name in ("budget", "budget-neutral", "two-together")},
    "share": listed("guitar").replace(objective="share"),
    "mixtures": case("small-algorithm1").replace(model="dominant", mixtures=True),
    "one value": robauction.Scenario([5], {"f": [1]}, name='"""\nraise SystemExit'),
}


def optimum_of_script(script, capsys):
    assert set(re.findall(r"^(?:import|from) (\w+)", script, re.M)) <= {"itertools", "math", "cvxpy", "numpy", "scipy"}
    exec(script, {})
    return float(capsys.readouterr().out.split(":")[-1])


def optimum_of_file(content, path):
    path.write_bytes(content)
    highs = CheckedHighs(mip_rel_gap=1e-7)
    highs.readModel(str(path))
    assert highs.run() == highspy.HighsModelStatus.kOptimal
    return highs.getInfo().objective_function_value


@pytest.mark.parametrize("name", SCENARIOS)
def test_the_script_and_both_files_give_the_optimum(name, tmp_path, capsys):
    stated = statement(SCENARIOS[name], free_payments=False)
    optimum = pytest.approx(solve(SCENARIOS[name]).objective_value, rel=1e-5)
    assert optimum_of_script(files.script(stated), capsys) == optimum
    for kind in ("mps", "lp"):
        assert optimum_of_file(files.model_file(stated, kind), tmp_path / f"program.{kind}") == optimum


@pytest.mark.parametrize("requirements", [None, {"budget": 400}])
def test_a_continuous_scenarios_script_is_short_and_gives_the_optimum_on_split_steps(requirements, capsys):
    stated = statement(EXAMPLES["guitar"].scenario.replace(requirements=requirements), free_payments=False)
    backends.run(stated.problem)
    script = files.script(stated)
    assert optimum_of_script(script, capsys) == pytest.approx(stated.problem.value) and script.count("\n") < 90


def test_the_columns_of_a_file_are_named_after_their_cells(tmp_path):
    # Only the higher value is worth selling to, and it wins outright against the lower one.
    stated = statement(robauction.Scenario([1, 9], {"f": [1, 1]}), free_payments=False)
    (tmp_path / "program.mps").write_bytes(files.model_file(stated, "mps"))
    highs = CheckedHighs()
    highs.readModel(str(tmp_path / "program.mps"))
    highs.run()
    found = dict(zip(highs.getLp().col_names_, highs.getSolution().col_value, strict=True))
    assert (found["worst_revenue"], found["allocation_1_0"], found["allocation_0_1"]) == pytest.approx((6.75, 1, 0))


def test_the_outline_has_the_papers_numbers_and_the_true_size():
    linear, integer = outline(SCENARIOS["algorithm1"]), outline(SCENARIOS["averse"])
    assert {"(9)", "(10)", "(11)", "(12)", "(13)"} <= {line.number for line in linear.lines}
    # A cell for each pair of five values, and the worst revenue; two priors, 15 profiles and four rises for each prior.
    assert (linear.variables, linear.constraints, linear.integers) == (26, 2 + 15 + 8, 0)
    assert integer.integers == 16 * len(SCENARIOS["averse"].priors) and "(32)" in [
        line.number for line in integer.lines
    ]


def test_it_says_what_ran_and_what_a_requirement_costs():
    scenario = SCENARIOS["algorithm1"]
    assert "HIGHS" in what_ran(solve(scenario)) and "specialised" in what_ran(solve(scenario, "sifting"))
    *priors, (name, price, _) = dual_prices(solve(required("two-together")))
    assert (len(priors), name, price) == (3, "Chance of a sale", "1.271")
