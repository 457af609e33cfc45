"""Priors shaped by a few parameters.

A value's probability is the family's density there, times the width of the stretch of prices nearest to it. So the
shape reaches half a step past each end of the values. In a continuous scenario, a value gets the probability of the
step that it stands for, and the shape keeps its mean.
"""

from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple

import numpy as np

from robauction.errors import InputError, excerpt
from robauction.problem import fields
from robauction.problem.arrays import Floats
from robauction.problem.continuous import positions, step_ranges
from robauction.problem.scenario import Family, Prior, Scenario

# Significant digits kept in a shaped prior. More would only lengthen files and links.
DIGITS = 6
# A step's probability is added up from the density at this many points.
POINTS_IN_STEP = 32


class Parameter(NamedTuple):
    """A slider. The limits of a `place` or a `width` are shares of the range of values. A `number` is not scaled."""

    name: str
    label: str
    measure: Literal["place", "width", "number"]
    lowest: float
    default: float
    highest: float

    def on_grid(self, setting: float, values: Floats) -> float:
        if self.measure == "number":
            return setting
        return float(setting * _span(values) + (values[0] if self.measure == "place" else 0))

    def off_grid(self, setting: float, values: Floats) -> float:
        if self.measure == "number":
            return setting
        return float((setting - (values[0] if self.measure == "place" else 0)) / _span(values))


class Shape(NamedTuple):
    label: str
    # Of some amounts, the values and the settings, up to a constant. Logarithms keep a narrow peak from underflowing.
    log_density: Callable[..., Floats]
    parameters: tuple[Parameter, ...]


def _span(values: Floats) -> float:
    return float(values[-1] - values[0]) or 1.0


def _bell(amounts: Floats, mean: float, spread: float) -> Floats:
    return -0.5 * ((amounts - mean) / spread) ** 2


def _uniform(amounts: Floats, values: Floats, low: float, high: float) -> Floats:
    # If no amount lies in the range, the nearest one takes everything.
    outside = np.maximum(np.maximum(min(low, high) - amounts, amounts - max(low, high)), 0)
    return np.where(outside <= outside.min() + 1e-9 * _span(values), 0.0, -np.inf)


def _normal(amounts: Floats, values: Floats, mean: float, spread: float) -> Floats:
    return _bell(amounts, mean, spread)


def _lognormal(amounts: Floats, values: Floats, median: float, skew: float) -> Floats:
    least = _span(values) * 1e-6
    logs = np.log(np.maximum(amounts, least))
    return _bell(logs, np.log(max(median, least)), skew) - logs


def _exponential(amounts: Floats, values: Floats, decay: float) -> Floats:
    return -(amounts - values[0]) / decay


def _beta(amounts: Floats, values: Floats, alpha: float, beta: float) -> Floats:
    # Half a step of margin keeps the density finite at both ends.
    margin = _span(values) / max(len(values) - 1, 1) / 2
    place = (amounts - values[0] + margin) / (_span(values) + 2 * margin)
    logs = (alpha - 1) * np.log(place) + (beta - 1) * np.log1p(-place)
    return np.where((place > 0) & (place < 1), logs, -np.inf)


def _two_peaked(amounts: Floats, values: Floats, first: float, second: float, spread: float, share: float) -> Floats:
    return np.logaddexp(
        np.log1p(-share) + _bell(amounts, first, spread), np.log(share) + _bell(amounts, second, spread)
    )


SHAPES = {
    "normal": Shape(
        "Normal",
        _normal,
        (Parameter("mean", "Centre", "place", 0, 0.5, 1), Parameter("spread", "Spread", "width", 0.02, 0.25, 1)),
    ),
    "uniform": Shape(
        "Uniform", _uniform, (Parameter("low", "From", "place", 0, 0, 1), Parameter("high", "To", "place", 0, 1, 1))
    ),
    "lognormal": Shape(
        "Lognormal",
        _lognormal,
        (
            Parameter("median", "Median", "place", 0.02, 0.35, 1),
            Parameter("skew", "Skew (σ)", "number", 0.05, 0.5, 1.5),
        ),
    ),
    "exponential": Shape(
        "Exponential (geometric)", _exponential, (Parameter("decay", "Length of the tail", "width", 0.02, 0.4, 2),)
    ),
    "beta": Shape(
        "Beta",
        _beta,
        (
            Parameter("alpha", "Pull to the top (α)", "number", 0.2, 2, 10),
            Parameter("beta", "Pull to the bottom (β)", "number", 0.2, 3, 10),
        ),
    ),
    "two-peaked": Shape(
        "Two-peaked",
        _two_peaked,
        (
            Parameter("first", "First peak", "place", 0, 0.2, 1),
            Parameter("second", "Second peak", "place", 0, 0.8, 1),
            Parameter("spread", "Spread", "width", 0.02, 0.12, 0.5),
            Parameter("share", "Share in the second peak", "number", 0.01, 0.4, 0.99),
        ),
    ),
}


def spread_direction(scenario: Scenario) -> int:
    """Which way a value's probability is spread: 1 for up, −1 for down, and 0 unless the scenario is continuous."""
    return scenario.sign if scenario.continuous else 0


def shaped(name: str, values: Floats, kind: str, direction: int = 0, /, **settings: float) -> Prior:
    """A prior from a family. Settings are in the values' own units; those left out take a default.

    `direction` is the `spread_direction` of the scenario that the prior is for.
    """
    if kind not in SHAPES:
        raise InputError(f'family: "{excerpt(kind)}" is unknown. {fields.suggestion(kind, SHAPES)}')
    shape = SHAPES[kind]
    defaults = {each.name: each.on_grid(each.default, values) for each in shape.parameters}
    given = fields.record(settings, f"The {kind} family", defaults, required=())
    chosen = {key: float(f"{fields.number(setting, key):.12g}") for key, setting in (defaults | given).items()}

    def density(amounts: Floats) -> Floats:
        logs = shape.log_density(amounts, values, *chosen.values())
        return np.asarray(np.exp(logs - logs.max()))

    with np.errstate(all="ignore"):
        if direction and len(values) > 1:
            weights = _over_steps(density, values, "sell" if direction > 0 else "buy")
        else:
            weights = density(values) * (np.gradient(values) if len(values) > 1 else 1)
    if not np.isfinite(weights).all():
        raise InputError(
            f"The {kind} family has no shape at these settings. Use a positive spread and a share below 1."
        )
    return Prior(name, rounded(weights), Family(kind, tuple(chosen.items())))


def _over_steps(density: Callable[[Floats], Floats], values: Floats, side: str) -> Floats:
    """The probability of the step that each value stands for. The single point takes what lies beyond it."""
    edges = np.concatenate([[1.5 * values[0] - values[1] / 2], values, [1.5 * values[-1] - values[-2] / 2]])
    widths = np.diff(edges)[:, None]
    amounts = edges[:-1, None] + widths * (np.arange(POINTS_IN_STEP) + 0.5) / POINTS_IN_STEP
    chances = density(amounts) * widths
    mean = float((amounts * chances).sum() / chances.sum())
    # The half step past the other end would make a spike. It counts only if the shape has nothing else.
    chances[0 if side == "sell" else -1] *= 1e-15
    weights = np.asarray(
        np.bincount(positions(values, amounts.ravel(), side), chances.ravel(), len(values)), dtype=float
    )
    return _leaning_to(weights, np.mean(step_ranges(values, side), axis=0), mean)


def _leaning_to(weights: Floats, middles: Floats, mean: float) -> Floats:
    """The weights, tilted a little so that the mean of `middles` is `mean`, or as near to it as a mild tilt gets.

    Spreading a probability evenly over its step, and cutting the shape off at the ends, both shift the mean.
    """
    distances = (middles - mean) / np.ptp(middles)
    least, most = -2.0 * min(len(weights), 100), 2.0 * min(len(weights), 100)
    for _ in range(40):
        tilt = (least + most) / 2
        tilted = weights * np.exp(tilt * distances)
        excess = tilted @ distances / tilted.sum()
        if abs(excess) < 1e-9:
            break
        least, most = (least, tilt) if excess > 0 else (tilt, most)
    return np.asarray(tilted)


def rounded(weights: Floats) -> list[float]:
    """Short decimals that still sum to 1: the largest takes up the rounding."""
    short = np.array([round(float(f"{share:.{DIGITS}g}"), 14) for share in weights / weights.sum()])
    short[short.argmax()] = round(short.max() + 1 - short.sum(), 14)
    return list(short.tolist())


def settings_of(prior: Prior, values: Floats, direction: int = 0) -> Mapping[str, float] | None:
    """The prior's family settings, or None if it has none or they no longer give its probabilities."""
    if prior.family is None:
        return None
    try:
        again = shaped(prior.name, values, prior.family.kind, direction, **dict(prior.family.parameters))
    except InputError:
        return None
    matches = again.family is not None and np.allclose(again.probabilities, prior.probabilities, atol=1e-5)
    return dict(again.family.parameters) if again.family and matches else None
