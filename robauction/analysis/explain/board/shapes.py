"""What the browser needs to draw Design's four charts. Text is plain, and positions are real amounts.

A `key` is the name of the prior that a shape belongs to. Pointing at one shape marks all the shapes with its key.
"""

from collections.abc import Sequence
from dataclasses import dataclass, is_dataclass
from typing import Any

import numpy as np

from robauction.problem.arrays import Floats

Numbers = Sequence[float] | Floats


@dataclass(frozen=True)
class Line:
    """A curve, with a gap wherever `y` is not finite.

    `look` is "solid", "dashed" or "dotted". Virtual values before ironing are "rings" or "thin".
    """

    name: str
    colour: str
    x: Numbers
    y: Numbers
    key: str = ""
    look: str = "solid"


@dataclass(frozen=True)
class Weights:
    """One prior's probabilities, which can be dragged. There is one for each of the chart's `points`."""

    name: str
    colour: str
    y: Numbers
    key: str
    group: str = ""
    look: str = "solid"


@dataclass(frozen=True)
class Point:
    """The amounts that one probability stands for, from `low` to `high`. `label` is such as "at $300"."""

    low: float
    high: float
    label: str


@dataclass(frozen=True)
class Region:
    """A shaded area between two curves. Repeat an `x` to draw a step."""

    name: str
    x: Numbers
    low: Numbers
    high: Numbers


@dataclass(frozen=True)
class Handle:
    """A point that is dragged in steps of `x_step` and `y_step`. A step of 0 holds that direction still.

    Its amounts are written beside it, after a word or two of `caption`. `label` is the whole statement.
    """

    id: str
    label: str
    x: float
    y: float
    x_step: float = 0.0
    y_step: float = 0.0
    caption: str = ""


@dataclass(frozen=True)
class Threshold:
    """A prior's own best reserve. With a `label` it is a line through the charts, and without one a small mark.

    Each of the `subscripts` gives the paper's name before the label: "f" is written as x_f. A `caption`, such as
    a group's name, goes under the label.
    """

    at: float
    colour: str
    story: str
    label: str = ""
    subscripts: Sequence[str] = ()
    key: str = ""
    caption: str = ""


@dataclass(frozen=True)
class VirtualValues:
    """The lower chart. Whatever lies below `floor` is marked as being off the scale."""

    title: str
    hint: str
    lines: Sequence[Line]
    floor: float
    below_zero: str = ""


@dataclass(frozen=True)
class MarketCharts:
    """What the seller believes, above the virtual values that follow from it. They share the axis of values."""

    title: str
    hint: str
    x_title: str
    y_title: str
    x_range: tuple[float, float]
    virtual: VirtualValues
    thresholds: Sequence[Threshold]
    points: Sequence[Point] = ()
    weights: Sequence[Weights] = ()
    lines: Sequence[Line] = ()
    region: Region | None = None
    handles: Sequence[Handle] = ()
    threshold_hint: str = ""


@dataclass(frozen=True)
class Area:
    """A polygon of bids that a rule treats alike. `strength` runs from 0 to 1, and `label` has a text for each line."""

    corners: Sequence[tuple[float, float]]
    colour: str
    strength: float
    label: Sequence[str]
    story: str


@dataclass(frozen=True)
class Layer:
    """One bidder's or one group's chance of winning, with a row for each cell across and a column for each cell up."""

    label: str
    colour: str
    chances: Floats


@dataclass(frozen=True)
class Cells:
    """A table of chances. The edges have one more entry than the cells, and `empty` labels where no layer wins."""

    x_edges: Numbers
    y_edges: Numbers
    x_labels: Sequence[str]
    y_labels: Sequence[str]
    layers: Sequence[Layer]
    empty: str


@dataclass(frozen=True)
class Winners:
    """The heatmap of one bid against another: `areas` for a rule, or `cells` for a table."""

    title: str
    x_title: str
    y_title: str
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    areas: Sequence[Area] = ()
    cells: Cells | None = None
    x_thresholds: Sequence[Threshold] = ()
    y_thresholds: Sequence[Threshold] = ()
    listed: Numbers = ()  # the ticks of both axes, if there is room for all of them


@dataclass(frozen=True)
class Bar:
    """`tag` is a word or two beside the name, such as "worst case". `ideal` is drawn as an outline behind the bar."""

    name: str
    colour: str
    amount: float
    label: str
    story: str
    key: str = ""
    tag: str = ""
    note: str = ""
    ideal: float | None = None


@dataclass(frozen=True)
class Bars:
    """Horizontal bars, with a line at the `guarantee`. Every amount is written with `decimals` decimals."""

    title: str
    bars: Sequence[Bar]
    decimals: int
    guarantee: float | None = None
    guarantee_label: str = ""
    ideal_label: str = ""


@dataclass(frozen=True)
class Zone:
    """A stretch of bids that the auction treats alike, drawn as a ribbon under the axis of values."""

    low: float
    high: float
    label: str
    colour: str
    strength: float
    short_label: str = ""


@dataclass(frozen=True)
class OutcomeCharts:
    """What the chosen auction does, and what it earns."""

    winners: Winners
    revenue: Bars
    zones: Sequence[Zone] = ()


def as_json(shape: Any) -> Any:
    """Any of the shapes as dictionaries and lists, with None for a number that is not finite."""
    if is_dataclass(shape):
        return {name: as_json(part) for name, part in vars(shape).items()}
    if isinstance(shape, np.ndarray):
        return np.where(np.isfinite(shape), shape.astype(object), np.array(None)).tolist()
    if isinstance(shape, list | tuple):
        return [as_json(part) for part in shape]
    if isinstance(shape, float | np.number):
        return float(shape) if np.isfinite(shape) else None
    return shape
