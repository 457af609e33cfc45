"""The nearest scenario that can be proved, when a question cannot be put to the one at hand."""

from typing import Any

from robauction.errors import CombinationError
from robauction.problem.scenario import Scenario


def nearest(scenario: Scenario, **wanted: Any) -> Scenario:
    """`scenario` with the `wanted` settings, and without any that cannot go with them."""
    try:
        return scenario.replace(**wanted)
    except CombinationError as refusal:
        sound: Scenario = refusal.nearest
        return sound
