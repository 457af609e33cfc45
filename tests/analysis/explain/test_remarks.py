import pytest

from robauction import Scenario, solve
from robauction.analysis.explain import remarks
from robauction.priors.gallery import OPENING

UNIFORM = Scenario([0, 120], {"Uniform": [1, 0]}, model="dominant", continuous=True, form="reserve", unit="$")


def cost(scenario):
    return remarks.cost_of_requirements(solve(scenario), solve(remarks.without_requirements(scenario)))


def test_always_selling_costs_what_the_reserve_earned():
    # Two uniform buyers pay 5/12 of the top value with the best reserve, and 1/3 without one.
    assert cost(UNIFORM.replace(requirements={"sale_chance": 1})).endswith("lowers the guarantee by $10.00.")
    assert "costs nothing" in cost(UNIFORM.replace(requirements={"sale_chance": 0.7}))


def test_the_cost_of_letting_the_highest_bid_win_is_the_band_that_it_rules_out():
    reserve, banded = (round(solve(OPENING.replace(form=form)).worst_case_revenue) for form in ("reserve", "simple"))
    assert f"by ${banded - reserve}." in cost(OPENING.replace(form="reserve", requirements={"highest_wins": True}))


@pytest.mark.parametrize(("outside_price", "saves"), [(5, False), (10, False), (11, True)])
def test_a_tender_says_why_it_saves_nothing(outside_price, saves):
    tender = Scenario([10, 20], {"f": [1, 1]}, model="dominant", side="buy", outside_price=outside_price)
    assert (solve(tender).worst_case_revenue > 0) == saves
    assert ("outside price" in remarks.why_nothing_is_gained(tender)) != saves
