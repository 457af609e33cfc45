"""The stretches of a sweep on which one of the paper's Theorems 3 to 6 gives the exact optimum."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from robauction.paper import theorems
from robauction.what_if.dials import Dial

# The border between two stretches is found to within 2⁻⁶ of the distance between two settings.
HALVINGS = 6
# Each test may run Algorithm 1, so with more values than this the borders are put halfway between the settings.
MOST_VALUES_TO_HALVE = 30


class Stretch(NamedTuple):
    theorem: str
    start: float
    end: float


def theorem_at(dial: Dial, setting: float) -> str:
    """The theorem that solves the scenario with this setting, or "" if none does."""
    scenario = dial.at(setting)
    case = "" if scenario.is_wider else theorems.diagnose(scenario).case or ""
    # Algorithm 1 often gives the optimum even where the assumption of its theorem fails.
    return "Theorem 6" if case == "Algorithm 1" and not theorems.falling_weights(scenario) else case


def stretches(dial: Dial, settings: Sequence[float]) -> tuple[Stretch, ...]:
    """In order. A stretch that lies wholly between two settings with the same theorem is missed."""
    found = {setting: theorem_at(dial, setting) for setting in settings}
    can_halve = dial.measure != "count" and len(dial.scenario.values) <= MOST_VALUES_TO_HALVE
    for _ in range(HALVINGS if can_halve else 0):
        middles = [(low + high) / 2 for low, high in itertools.pairwise(sorted(found)) if found[low] != found[high]]
        found |= {middle: theorem_at(dial, middle) for middle in middles}
    tried = sorted(found)
    borders = [tried[0], *((low + high) / 2 for low, high in itertools.pairwise(tried)), tried[-1]]
    runs = [
        (theorem, list(places)) for theorem, places in itertools.groupby(range(len(tried)), lambda at: found[tried[at]])
    ]
    return tuple(Stretch(theorem, borders[run[0]], borders[run[-1] + 1]) for theorem, run in runs if theorem)
