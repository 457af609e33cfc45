"""What each fact is worth: how far the guarantee would fall if the seller did not know it."""

from typing import NamedTuple

from robauction.problem.facts import Fact, description
from robauction.problem.scenario import Scenario
from robauction.solvers.facts.solving import best_guarantee
from robauction.words.formatting import brief, is_noticeable
from robauction.words.vocabulary import vocabulary

# A scenario without priors needs some fact, and this one rules nothing out.
_NO_KNOWLEDGE = Fact("mean", at_least=0)


class FactWorth(NamedTuple):
    """`adds` is 0 where the difference is too small to tell from the rounding in the proofs."""

    fact: Fact
    adds: float
    sentence: str


def fact_worths(scenario: Scenario) -> list[FactWorth]:
    """For each fact, the auction is designed again without it, in the scenario's own form."""
    guarantee, words, worths = best_guarantee(scenario), vocabulary(scenario), []
    for place, fact in enumerate(scenario.facts):
        others = scenario.facts[:place] + scenario.facts[place + 1 :]
        adds = guarantee - best_guarantee(scenario.replace(facts=others or [_NO_KNOWLEDGE]))
        adds = adds if adds > 0 and is_noticeable(adds, guarantee) else 0.0
        amount = brief(adds, scenario.unit, guarantee) if adds else "nothing"
        worths.append(FactWorth(fact, adds, f"Knowing that {description(fact, words)} adds {amount} to the guarantee."))
    return worths
