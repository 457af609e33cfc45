"""Solving under facts, checked against the shared cases, known results, and priors that are drawn to meet the facts."""

import itertools
import json

import numpy as np
import pytest
from scipy.optimize import linprog

import robauction
from robauction import Fact, Rule, Scenario
from robauction.analysis.explain.fact_worth import fact_worths
from robauction.errors import InputError
from robauction.mechanisms.building import ranking_rule
from robauction.mechanisms.facts.ladder import Knowledge
from robauction.mechanisms.facts.region import region
from robauction.mechanisms.table import Table
from robauction.problem.continuous import positions
from robauction.rules.mechanism import rule_mechanism
from robauction.rules.running import run_rule
from robauction.solvers import backends
from robauction.solvers.facts.statement import statement
from tests.support import CASES, ROOT

EXPECTED = json.loads((CASES / "facts" / "expected.json").read_text())
HALF, TENTH = Fact("share", 0.5, reaching=100), Fact("share", 0.1, reaching=200)


def market(facts, values=(40, 300), **settings):
    return Scenario(values, facts=facts, **{"continuous": True, "model": "dominant"} | settings)


@pytest.mark.parametrize("name", EXPECTED)
def test_shared_cases(name):
    scenario, expected = robauction.load(CASES / "facts" / f"{name}.json"), EXPECTED[name]
    reserve, optimum = robauction.solve(scenario.replace(form="reserve")), robauction.solve(scenario)
    assert expected["reserve_at_least"] <= reserve.worst_case_revenue <= expected["reserve_at_most"]
    assert optimum.worst_case_revenue >= expected.get("optimum_at_least", 0) * (1 - 1e-6)
    assert reserve.worst_case_revenue <= optimum.worst_case_revenue <= optimum.upper_bound
    assert optimum.gap < 0.08
    only_shares = all(fact.measure == "share" for fact in scenario.facts)
    assert (optimum.status == "optimal") == (only_shares or (scenario.buyers == 1 and not scenario.continuous))


def test_half_would_pay_100_and_a_tenth_200():
    scenario = market([HALF, TENTH], unit="$")
    reserve, optimum = robauction.solve(scenario.replace(form="reserve")), robauction.solve(scenario)
    assert (reserve.rule, reserve.worst_case_revenue) == (Rule(100), pytest.approx(76))
    assert (optimum.status, optimum.worst_case_revenue) == ("optimal", pytest.approx(80))
    worths = fact_worths(reserve.scenario)
    assert [worth.adds for worth in worths] == pytest.approx([76 - 41.6, 1])
    assert "would pay $200 adds $1.00" in worths[1].sentence


def measured(fact, amounts, side):
    """What each amount contributes to a fact's measure, and the power that its bounds are raised to."""
    if fact.measure == "share":
        return (amounts >= fact.reaching if side == "sell" else amounts <= fact.reaching) * 1.0, 1
    return (amounts, 1) if fact.measure == "mean" else ((amounts - fact.around) ** 2, 2)


def bounds_on(scenario, amounts):
    """A and b, where probabilities f on these amounts meet the facts if A f ≤ b."""
    rows = []
    for fact in scenario.facts:
        each, power = measured(fact, amounts, scenario.side)
        scale = 1 if fact.measure == "share" else scenario.values[-1] ** power
        rows += [] if fact.at_least is None else [np.append(-each, -(fact.at_least**power)) / scale]
        rows += [] if fact.at_most is None else [np.append(each, fact.at_most**power) / scale]
    return np.array(rows)[:, :-1], np.array(rows)[:, -1]


def random_market(generator):
    """Facts that are true of one random prior, on either side, continuous or not."""
    values = np.sort(generator.choice(np.arange(10, 200), generator.integers(3, 8), replace=False)).astype(float)
    truth, side = generator.dirichlet(np.ones(len(values))), generator.choice(["sell", "buy"])
    facts = []
    for measure in generator.choice(["share", "mean", "spread"], generator.integers(1, 4)):
        at = {"share": {"reaching": generator.uniform(*values[[0, -1]])}, "spread": {"around": truth @ values}}
        each, power = measured(Fact(measure, 0, **at.get(measure, {})), values, side)
        low, high = (truth @ each) ** (1 / power) * (1 + np.array([-1, 1]) * generator.choice([0, 0.05, 0.2]))
        low, high = (min(low, 1), min(high, 1)) if measure == "share" else (low, high)
        facts.append(
            Fact(measure, *[(low, high), (low, None), (None, high)][generator.integers(3)], **at.get(measure, {}))
        )
    own = generator.choice([0, generator.uniform(0, 80)])
    fallback = {"seller_value": own} if side == "sell" else {"side": "buy", "outside_price": 210 - own}
    return market(facts, values, buyers=generator.integers(1, 5), continuous=generator.random() < 0.6, **fallback)


def priors_that_meet(scenario, steps, generator, tries):
    """Corners of the set, on a few amounts at a time. Half the amounts lie just short of one of the `steps`."""
    low, high = scenario.values[0], scenario.values[-1]
    for _ in range(tries):
        amounts = scenario.grid
        if scenario.continuous:
            short = generator.choice(steps, 4) - scenario.sign * generator.choice([0, 1e-6], 4)
            amounts = np.clip(np.concatenate([[low, high], short, generator.uniform(low, high, 3)]), low, high)
        rows, limits = bounds_on(scenario, amounts)
        found = linprog(generator.normal(size=len(amounts)), rows, limits, np.ones((1, len(amounts))), [1])
        if found.success:
            yield amounts[found.x > 0], found.x[found.x > 0]


def played(scenario, auction, amounts, probabilities):
    """The revenue from running the auction on every profile of bids. It is a list of (chance, rule), or a mechanism."""
    profiles = np.array(list(itertools.product(range(len(amounts)), repeat=scenario.buyers)))
    bids, weights = amounts[profiles], probabilities[profiles].prod(axis=1)
    if not isinstance(auction, list):
        chances, payments = auction.outcomes(positions(auction.values, bids, scenario.side))
        return scenario.sign * weights @ (payments - scenario.own_value * chances).sum(axis=1)
    runs = [(chance, run_rule(rule, bids)) for chance, rule in auction]
    return scenario.sign * sum(
        chance * weights @ (run.chances * (run.prices - scenario.own_value)).sum(axis=1) for chance, run in runs
    )


def check_guarantee(scenario, auction, guarantee, steps, generator):
    """No drawn prior earns less than the floor, and the worst prior is a real one that earns what is stated."""
    named = [fact.reaching for fact in scenario.facts if fact.reaching]
    for prior in priors_that_meet(scenario, [*steps, *named], generator, tries=10):
        assert played(scenario, auction, *prior) >= guarantee.revenue - 1e-4
    amounts, probabilities = (
        np.array(guarantee.worst_values or scenario.values),
        np.array(guarantee.worst.probabilities),
    )
    rows, limits = bounds_on(scenario, amounts)
    assert (rows @ probabilities <= limits + 1e-6).all()
    if len(amounts) ** scenario.buyers < 3000:
        assert played(scenario, auction, amounts, probabilities) == pytest.approx(guarantee.worst_revenue, abs=1e-4)


@pytest.mark.parametrize("seed", range(16))
def test_no_prior_that_meets_the_facts_earns_less_than_the_guarantee(seed):
    generator = np.random.default_rng(seed)
    scenario = random_market(generator)
    best = robauction.solve(scenario)
    steps = [rule.reserve for _, rule in best.drawn_rules] or best.mechanism.values
    check_guarantee(scenario, list(best.drawn_rules) or best.mechanism, best.guarantee, steps, generator)
    assert best.guarantee.worst_revenue <= best.worst_case_revenue * 1.02 + 0.01
    assert best.as_listed().verification.revenue[0] == pytest.approx(best.guarantee.worst_revenue, abs=0.02)


@pytest.mark.parametrize("seed", range(100, 116))
def test_the_floor_holds_for_any_rival_auction(seed):
    generator = np.random.default_rng(seed)
    scenario = random_market(generator)
    reserve, low, high = generator.uniform(0, 210), *np.sort(generator.uniform(0, 210, 2))
    for rule in (Rule(reserve, side=scenario.side), Rule(reserve, ((low, high),), scenario.side)):
        guarantee = robauction.verify(scenario, rule_mechanism(rule, scenario)).guarantee
        check_guarantee(scenario, [(1, rule)], guarantee, [reserve, low, high], generator)
        assert guarantee.worst_revenue - guarantee.revenue < 0.01 * scenario.scale
    ranked = ranking_rule(scenario, np.sort(generator.integers(-1, 3, len(scenario.values))))
    for mechanism in [ranked, Table.of(ranked)] if scenario.side == "sell" else [ranked]:
        check_guarantee(
            scenario, mechanism, robauction.verify(scenario, mechanism).guarantee, scenario.values, generator
        )


@pytest.mark.parametrize("form", ["reserve", "simple", "any"])
def test_listed_priors_are_covered_too(form):
    scenario = market([HALF, TENTH], (40, 60, 300), priors={"Slump": [1, 0, 0]}, form=form)
    solution = robauction.solve(scenario)
    assert solution.worst_case_revenue <= solution.revenue_by_prior["Slump"] < 50
    assert solution.worst_case_revenue > 46.6


def test_knowing_more_never_lowers_the_guarantee():
    for form in ("reserve", "simple", "any"):
        fewer, more = (market([HALF, TENTH, *extra], form=form) for extra in ([], [Fact("mean", 90)]))
        assert robauction.solve(more).worst_case_revenue >= robauction.solve(fewer).worst_case_revenue


def test_the_region_for_a_mean_is_markovs():
    ladder = Knowledge.of(market([Fact("mean", 0.25, 0.25)], (0, 1))).ladder()
    amounts, (least, most) = ladder.amounts[2:-1:2], (edge[2:-1:2] for edge in region(ladder))
    assert most == pytest.approx(np.minimum(0.25 / amounts, 1), abs=1e-6)
    assert least == pytest.approx(np.maximum((0.25 - amounts) / (1 - amounts), 0), abs=1e-6)


def test_facts_that_guarantee_nothing_get_advice():
    useless, useful = (robauction.solve(market([fact], unit="$")) for fact in (Fact("mean", at_most=120), HALF))
    assert useless.worst_case_revenue == pytest.approx(40)
    assert "would pay some amount well above $40" in useless.notes[0]
    assert not useful.notes


def test_a_result_without_priors_lists_the_worst_prior_and_the_random_reserve():
    result = robauction.solve(market([Fact("mean", 110)])).to_dict()
    json.dumps(result, allow_nan=False)
    worst, reserves = result["worst_prior"], result["mechanism"]["reserves"]
    assert result["revenue_by_prior"] == {worst["name"]: worst["revenue"]}
    assert np.dot(worst["values"], worst["probabilities"]) >= 110 - 1e-5
    assert sum(each["probability"] for each in reserves) == pytest.approx(1)
    assert all(40 <= each["reserve"] <= 300 for each in reserves)


@pytest.mark.parametrize(
    ("facts", "named", "unnamed"),
    [
        ([HALF, Fact("mean", at_most=60), TENTH], "average value is at most 60", "spread"),
        ([Fact("mean", 90), Fact("share", at_most=0.05, reaching=150), TENTH], "would pay 150", "average"),
        ([HALF, Fact("mean", 400)], "cannot be true if values run from 40 to 300", "would pay"),
    ],
)
def test_a_contradiction_names_only_the_facts_that_cause_it(facts, named, unnamed):
    with pytest.raises(InputError, match=named) as caught:
        market(facts)
    assert unnamed not in str(caught.value)


@pytest.mark.parametrize(
    ("entry", "complaint"),
    [
        ({"measure": "share", "reaching": 100, "at_least": 50}, "from 0 to 1"),
        ({"measure": "share", "at_least": 0.5}, "reaching"),
        ({"measure": "mean", "around": 3, "at_least": 50}, "does not belong"),
        ({"measure": "mean"}, "no bound"),
        ({"measure": "mean", "at_least": 90, "at_most": 80}, "smaller one first"),
        ({"measure": "meen", "at_least": 90}, 'Did you mean "mean"'),
    ],
)
def test_a_wrong_fact_is_refused_with_its_place(entry, complaint):
    with pytest.raises(InputError, match=f"entry 2.*{complaint}"):
        market([HALF, entry])


@pytest.mark.slow
def test_the_notebook_of_known_results_runs():
    notebook = json.loads((ROOT / "docs" / "examples" / "facts.ipynb").read_text(encoding="utf-8"))
    names = {}
    for cell in notebook["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert names["found"] == pytest.approx([0.1867, 0.3385], abs=0.001)
    assert "draw the reserve at random" in names["two"]._repr_html_()


@pytest.mark.parametrize("facts", [[HALF, TENTH], [Fact("mean", 110)]])
def test_the_stated_program_gives_the_same_guarantee_as_solve(facts):
    scenario = market(facts)
    stated = statement(scenario)
    assert backends.run(stated.problem, solver="CLARABEL")
    proved = robauction.verify(scenario, stated.read()).guarantee.revenue
    assert [proved, stated.problem.value] == pytest.approx(
        [robauction.solve(scenario).worst_case_revenue] * 2, rel=2e-3
    )


def test_facts_that_leave_only_one_prior_still_get_a_floor():
    found = robauction.solve(market([Fact("spread", at_most=0, around=111.3)], form="reserve"))
    assert 108 < found.worst_case_revenue <= 111.3


@pytest.mark.parametrize("solver", [None, "CLARABEL", "SCIPY"])
@pytest.mark.parametrize("is_continuous", [False, True])
def test_the_guarantee_does_not_depend_on_the_unit_of_money(solver, is_continuous):
    def guarantee(unit):
        values = [unit * value for value in (1, 2, 2.3, 2.7)]
        scenario = market([Fact("mean", 1.958 * unit)], values, continuous=is_continuous)
        return robauction.solve(scenario, solver=solver).worst_case_revenue / unit

    assert guarantee(1e10) == pytest.approx(guarantee(1), rel=1e-3)


@pytest.mark.parametrize(
    ("mean", "settings"),
    [
        (Fact("mean", at_least=0.5), {"seller_value": 0.49}),
        (Fact("mean", at_most=0.5), {"side": "buy", "outside_price": 0.51}),
    ],
)
def test_a_mean_that_is_barely_worth_trading_at_still_guarantees_something(mean, settings):
    scenario = market([mean], (0, 1), buyers=1, **settings)
    # By Markov's inequality, a price that is halfway to the mean is met with a chance of 0.005 / 0.505.
    reserve = robauction.solve(scenario.replace(form="reserve"))
    assert reserve.worst_case_revenue == pytest.approx(0.005**2 / 0.505, rel=0.01)
    # The best random price guarantees the a that solves a (1 + ln(0.51 / a)) = 0.01.
    assert 0.9 * 0.001459 < robauction.solve(scenario).worst_case_revenue <= 0.001459


def test_a_range_of_one_value_has_a_program():
    assert robauction.program(market([Fact("mean", 5)], [5])).solution().worst_case_revenue == pytest.approx(5)


def test_the_best_auction_for_one_buyer_on_listed_values_is_proved():
    # The hardest prior gives a reserve of r the same revenue z at every r, so its mean is z (1 + 1/2 + 1/3 + 1/4).
    solution = robauction.solve(market([Fact("mean", 0.75)], range(5), buyers=1, continuous=False))
    assert (solution.status, solution.worst_case_revenue) == ("optimal", pytest.approx(0.36))


def test_the_stated_program_is_solved_for_amounts_in_the_billions():
    small, large = (market([Fact("mean", 1.958 * unit)], (unit, 2.7 * unit)) for unit in (1, 1e9))
    expected = robauction.solve(small).worst_case_revenue * 1e9
    assert robauction.program(large).solution().worst_case_revenue == pytest.approx(expected, rel=1e-3)
