"""The few sentences that a seller should read beside an auction's guarantee."""

from robauction.analysis.explain import choices, summary
from robauction.solvers.solution import Solution
from robauction.words.formatting import price


def about(chosen: Solution, reserve: Solution | None) -> list[str]:
    """`reserve` is the best reserve alone, if any meets the requirements."""
    sentences = [
        why_nothing_is_gained(chosen),
        choices.band_drawback(reserve, chosen) if reserve and chosen.rule and chosen.rule.pools else "",
        "" if chosen.rule or chosen.status == "optimal" else " ".join([summary.proof(chosen), *chosen.notes]),
    ]
    return [sentence for sentence in sentences if sentence]


def why_nothing_is_gained(solution: Solution) -> str:
    """Empty unless the alternative to the auction is at least as good as anything that a bidder could offer."""
    scenario = solution.scenario
    own = price(scenario.own_value, scenario.unit)
    if scenario.side == "buy" and scenario.own_value <= scenario.values[0]:
        return (
            f"This tender saves nothing, because you can buy elsewhere for {own}, and no supplier's cost is under "
            f"{price(scenario.values[0], scenario.unit)}. Buy elsewhere, or check the outside price."
        )
    if scenario.side == "sell" and scenario.own_value >= scenario.values[-1]:
        return (
            f"This auction earns nothing, because keeping the item is worth {own} to you, and no buyer would pay more "
            f"than {price(scenario.values[-1], scenario.unit)}. Keep the item, or check the seller's value."
        )
    return ""
