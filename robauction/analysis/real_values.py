"""What a band that was chosen for the listed values is worth if values also fall between them."""

from robauction.analysis.amounts import GuaranteeWriter
from robauction.mechanisms.verification import verify
from robauction.priors.grid import with_continuous
from robauction.problem.combinations import obstacle
from robauction.rules.mechanism import rule_mechanism
from robauction.rules.requirements import form_obstacle
from robauction.solvers.simple import simple_solution
from robauction.solvers.solution import Solution
from robauction.words.vocabulary import vocabulary


def band_on_real_values(solution: Solution) -> tuple[float, float] | None:
    """The guarantees of the best reserve alone and of the solution's rule, when the scenario is made continuous.

    Both rules stay as they were chosen for the listed values. None if the question does not arise.
    """
    scenario, rule = solution.scenario, solution.rule
    if (
        scenario.continuous
        or rule is None
        or not (rule.pools or rule.group_reserves)
        or form_obstacle(scenario, "reserve")
    ):
        return None
    # A simple rule earns the same in every model, and averse buyers cannot be continuous.
    listed = scenario.replace(model="dominant", form="reserve")
    alone = simple_solution(listed).rule
    if alone is None or obstacle(listed, "continuous"):
        return None
    real = with_continuous(listed, True)
    before, after = (verify(real, rule_mechanism(each, real)).guarantee.value for each in (alone, rule))
    return before, after


def band_note(solution: Solution) -> str | None:
    """The one caveat for a band or for reserves by group, in a scenario that is not continuous. Otherwise None."""
    if (guarantees := band_on_real_values(solution)) is None:
        return None
    words, written = vocabulary(solution.scenario), GuaranteeWriter(solution.scenario, *guarantees)
    gain, amount = written.gain(*guarantees), written.gap(*guarantees)
    effect = "change nothing" if gain == 0 else f"gain {amount}" if gain > 0 else f"lose {amount}"
    subject, rival = "this band", f"a {words.reserve} alone"
    if solution.scenario.groups:
        subject, rival = f"these {words.reserve}s", f"one {words.reserve} for all"
    return (
        f"These figures are exact for the listed {words.values}; if {words.values} can also fall between them, "
        f"{subject} would {effect} against {rival}."
    )
