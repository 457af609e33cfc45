"""The kinds of set that a guarantee can cover. To add one, write its module and add it to `KINDS`."""

from robauction.mechanisms.prior_sets.base import PriorSet
from robauction.mechanisms.prior_sets.doubt import Doubt
from robauction.mechanisms.prior_sets.facts import Facts
from robauction.mechanisms.prior_sets.listed import Listed
from robauction.mechanisms.prior_sets.mixtures import Mixtures
from robauction.problem.scenario import Scenario

__all__ = ["PriorSet", "prior_set"]

KINDS: tuple[type[PriorSet], ...] = (Facts, Doubt, Mixtures, Listed)


def prior_set(scenario: Scenario) -> PriorSet:
    """The priors that the scenario's guarantee covers."""
    return next(kind(scenario) for kind in KINDS if kind.describes(scenario))
