"""What each fact adds to the guarantee, and what a band may cost in the markets that the facts allow."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from robauction.mechanisms.facts.ladder import Knowledge
from robauction.mechanisms.facts.revenue import Revenue
from robauction.priors.fact_editing import without_fact
from robauction.problem.facts import Fact, description
from robauction.problem.scenario import Scenario
from robauction.solvers.facts.candidates import as_draw
from robauction.solvers.facts.solving import best_guarantee
from robauction.solvers.solution import Solution
from robauction.words.formatting import Rounded, brief, is_noticeable
from robauction.words.vocabulary import vocabulary


class FactWorth(NamedTuple):
    """`adds` is 0 where the difference is too small to tell from the rounding in the proofs. `amount` words it."""

    fact: Fact
    adds: float
    amount: str
    sentence: str


@lru_cache(maxsize=32)  # one page asks for it several times
def fact_worths(scenario: Scenario) -> tuple[FactWorth, ...]:
    """For each fact, the auction is designed again without it, in the scenario's own form."""
    guarantee, words, worths = best_guarantee(scenario), vocabulary(scenario), []
    for place, fact in enumerate(scenario.facts):
        adds = guarantee - best_guarantee(without_fact(scenario, place))
        adds = adds if adds > 0 and is_noticeable(adds, guarantee) else 0.0
        amount = Rounded([guarantee], scenario.unit).gap(guarantee - adds, guarantee) if adds else "nothing"
        worths.append(
            FactWorth(fact, adds, amount, f"Knowing that {description(fact, words)} adds {amount} to the guarantee.")
        )
    return tuple(worths)


def band_risk(banded: Solution, reserve: Solution) -> str:
    """A band raises the guarantee, but costs most when bidders crowd just short of its end. Empty if it cannot cost."""
    if not (banded.rule and banded.rule.pools and reserve.rule):
        return ""
    scenario, known, words = banded.scenario, Knowledge.of(banded.scenario), vocabulary(banded.scenario)
    with_band, alone = as_draw(banded.rule), as_draw(reserve.rule)
    ladder = known.ladder([with_band.reserve, alone.reserve, *np.ravel(with_band.bands)], even_steps=1)
    least, most = ladder.share_bounds
    crowded = ladder.nearest(np.where(np.arange(len(least)) < ladder.rungs(with_band.bands[-1][1]), most, least))
    better, worse = (Revenue.of([draw], ladder)(crowded) for draw in (alone, with_band))
    if better <= worse or not is_noticeable(better - worse, better):
        return ""
    return (
        f"A band protects the worst case at a cost. In one market that fits the facts, the {words.reserve} alone "
        f"{words.earns} {brief(better, scenario.unit)} and this rule {brief(worse, scenario.unit)}."
    )
