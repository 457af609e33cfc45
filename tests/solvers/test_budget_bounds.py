"""What a budget means for a simple rule's bound."""

import pytest

from robauction import Scenario, solve


@pytest.mark.parametrize("is_continuous", [False, True])
def test_no_bound_exceeds_the_budget_less_the_sellers_value(is_continuous):
    values, settings = range(100, 900, 50), {"form": "simple", "continuous": is_continuous, "seller_value": 20}
    scenario = Scenario(values, {"Even": [1] * len(values)}, buyers=10, requirements={"budget": 150}, **settings)
    found = solve(scenario)
    assert 129.9 < found.worst_case_revenue <= found.upper_bound <= 130 + 1e-9
