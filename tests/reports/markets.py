"""A small scenario of each kind."""

from robauction import Scenario
from robauction.priors.gallery import EXAMPLES

_GUITAR = EXAMPLES["guitar"].as_opened
_SHARES = [
    {"measure": "share", "reaching": 100, "at_least": 0.5},
    {"measure": "share", "reaching": 200, "at_least": 0.1},
]
_FACTS = Scenario([40, 300], facts=_SHARES, model="dominant", unit="$", continuous=True, form="reserve")
_GROUPS = Scenario(
    [0, 100, 200],
    {"Usual": {"Dealer": [0.5, 0.5, 0], "Amateur": [1, 0, 0]}},
    groups=[{"name": "Dealer", "buyers": 1}, {"name": "Amateur", "buyers": 1}],
    model="dominant",
    unit="$",
    continuous=True,
    form="simple",
)
KINDS = {
    "continuous": _GUITAR,
    "continuous optimum": _GUITAR.replace(form="any"),
    "requirements": _GUITAR.replace(requirements={"sale_chance": 0.9, "budget": 400}),
    "facts": _FACTS,
    "random reserve": _FACTS.replace(facts=[{"measure": "mean", "at_least": 110}], form="any"),
    "groups": _GROUPS,
    "one reserve for all groups": _GROUPS.replace(form="reserve"),
    "optimum for groups": _GROUPS.replace(form="any", continuous=False),
    "many units": _GUITAR.replace(quantity=10**6),
}
