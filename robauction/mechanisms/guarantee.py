"""What a mechanism is proved to achieve over a scenario's whole set of priors, and the member that treats it worst."""

from dataclasses import dataclass

from robauction.problem.arrays import Floats
from robauction.problem.scenario import Prior


@dataclass(frozen=True, eq=False)
class Guarantee:
    """What a mechanism is proved to achieve over the whole set of priors.

    Attributes:
        value: The revenue, regret or share that holds under every prior in the set.
        revenue: The least expected revenue under any prior in the set.
        by_prior: The revenue, regret or share under each listed prior. With a radius, the worst within that radius.
        worst: The worst prior that was found in the set.
        worst_revenue: The expected revenue under `worst`.
        worst_weights: How much each listed prior contributes to `worst`.
        merits: The figures of `by_prior` followed by `value`, converted to money as `Aim` describes.
        worst_values: The exact amounts that the probabilities of `worst` belong to, if they are not the listed values.
    """

    value: float
    revenue: float
    by_prior: Floats
    worst: Prior
    worst_revenue: float
    worst_weights: Floats
    merits: Floats
    worst_values: tuple[float, ...] | None = None
