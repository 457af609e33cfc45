"""The few sentences that a seller should read beside an auction's guarantee."""

from robauction.analysis.amounts import GuaranteeWriter
from robauction.analysis.explain import choices, summary
from robauction.problem.requirements import NO_REQUIREMENTS
from robauction.problem.scenario import Scenario
from robauction.rules.requirements import form_obstacle
from robauction.solvers.solution import ROUNDING, Solution
from robauction.words.formatting import capital, listing, price
from robauction.words.vocabulary import vocabulary


def about(chosen: Solution, reserve: Solution | None) -> list[str]:
    """`reserve` is the best reserve alone, if any meets the requirements."""
    is_unsettled = chosen.scenario.form == "any" and not summary.is_settled(chosen)
    has_listed_band = bool(chosen.rule and chosen.rule.pools and chosen.scenario.priors)
    sentences = [
        _loss(chosen) or why_nothing_is_gained(chosen.scenario),
        choices.band_drawback(reserve, chosen) if reserve and has_listed_band else "",
        " ".join([summary.proof(chosen), *chosen.notes]) if is_unsettled else "",
    ]
    return [sentence for sentence in sentences if sentence]


def _loss(chosen: Solution) -> str:
    """Empty unless the requirements force trades that lose money on average."""
    scenario = chosen.scenario
    if not scenario.requirements or chosen.worst_case_revenue >= -ROUNDING * scenario.scale:
        return ""
    instead = "buying elsewhere" if scenario.side == "buy" else "not selling"
    return f"Your requirements force trades at a loss, so this auction can do worse on average than {instead}."


def why_nothing_is_gained(scenario: Scenario) -> str:
    """Empty unless the alternative to the auction is at least as good as anything that a bidder could offer."""
    own = price(scenario.own_value, scenario.unit)
    if scenario.side == "buy" and scenario.own_value <= scenario.values[0]:
        return (
            f"This tender saves nothing, because you can buy elsewhere for {own}, and no supplier's cost is under "
            f"{price(scenario.values[0], scenario.unit)}. Buy elsewhere, or check the outside price."
        )
    if scenario.side == "sell" and scenario.own_value >= scenario.values[-1]:
        return (
            f"This auction earns nothing, because not selling is worth {own} to you, and no buyer would pay more "
            f"than {price(scenario.values[-1], scenario.unit)}. Do not sell, or check the seller's value."
        )
    return ""


def without_requirements(scenario: Scenario) -> Scenario:
    """What to measure the requirements' cost against. Where they rule out a band, losing it is part of the cost."""
    form = "simple" if scenario.form == "reserve" and form_obstacle(scenario, "simple") else scenario.form
    return scenario.replace(requirements=NO_REQUIREMENTS, form=form)


def cost_of_requirements(chosen: Solution, free: Solution) -> str:
    """`free` is the solution of `without_requirements`."""
    scenario, words, required = chosen.scenario, vocabulary(chosen.scenario), chosen.scenario.requirements
    subject = capital(listing([required.description(key, words) for key in required.in_use]))
    ours, best = chosen.objective_value, free.objective_value
    written, is_single = GuaranteeWriter(scenario, ours, best), len(required.in_use) == 1
    if written.gain(ours, best) <= 0:
        return f"{subject} {'costs' if is_single else 'cost'} nothing here."
    if scenario.objective == "regret":
        effect = "raises the largest regret" if is_single else "together raise the largest regret"
    else:
        effect = "lowers the guarantee" if is_single else "together lower the guarantee"
    return f"{subject} {effect} by {written.gap(ours, best)}."
