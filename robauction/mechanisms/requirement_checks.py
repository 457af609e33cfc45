"""By how much a mechanism breaks each of a scenario's requirements."""

import numpy as np

from robauction.mechanisms.base import Mechanism
from robauction.mechanisms.lottery import Lottery
from robauction.problem.scenario import Scenario


def missing_sales(scenario: Scenario, mechanism: Mechanism) -> float:
    """How far the chance of a sale, or the share of the units sold, falls short under the worst prior for it."""
    least = float(mechanism.expected(scenario).units.min()) / scenario.quantity
    return max(scenario.requirements.sale_chance - least, 0.0)


def budget_excess(budget: float, sale: Mechanism) -> float:
    """The largest expected payment that is over the budget, or under zero. Paying bidders would evade any budget."""
    if isinstance(sale, Lottery) and len(sale.chances) > 1:
        # A blend of rules need not be at its extreme against the telling rivals, so each rule must keep the budget.
        rules = (Lottery.single(sale.values, sale.buyers, ranks, sale.quantity) for ranks in sale.ranks)
        return sum(chance * budget_excess(budget, rule) for chance, rule in zip(sale.chances, rules, strict=True))
    allocation, payment = sale.columns(sale.telling_rivals())
    return float(np.maximum(payment - budget * allocation, -payment).max(initial=0.0))
