"""The error for requirements that no auction can meet."""

import math

from robauction.errors import InputError
from robauction.problem.scenario import Scenario
from robauction.words.formatting import capital, listing, percent
from robauction.words.vocabulary import vocabulary


def impossible_requirements(scenario: Scenario, most_units: float) -> InputError:
    """An auction that never sells meets the other requirements, so the chance of a sale is always one to loosen.

    `most_units` is the most that can be sold on average under every prior, within those other requirements.
    """
    required, words = scenario.requirements, vocabulary(scenario)
    reachable = math.floor(most_units / scenario.quantity * 1000 + 1e-6) / 1000
    others = [required.description(key, words) for key in required.in_use if key != "sale_chance"]
    reason = f"together with {listing(others)}" if others else f"because too few {words.bidders} come"
    remedy = f"Lower sale_chance to {reachable:g} ({percent(reachable)})" if reachable else "Remove sale_chance"
    if required.budget is not None:
        remedy += ", or raise the budget"
    return InputError(f"{capital(required.description('sale_chance', words))} is impossible {reason}. {remedy}.")
