"""Marks that several of these charts share."""

from collections.abc import Iterable
from typing import Any

from robauction.charts import style
from robauction.charts.style import Spec


def outline(cells: Iterable[tuple[int, int]], colour: str, width: float = 3) -> list[Spec]:
    """Shapes that frame (own bid, rival bid) cells of an allocation heatmap. One path, however many cells."""
    path = "".join(
        f"M{x - 0.47},{y - 0.47}L{x + 0.47},{y - 0.47}L{x + 0.47},{y + 0.47}L{x - 0.47},{y + 0.47}Z" for y, x in cells
    )
    return [{"type": "path", "path": path, "line": {"color": colour, "width": width}}] if path else []


def points(name: str, x: Any, y: Any, marker: Spec, sentence: str, **settings: Any) -> Spec:
    """Markers with a hover sentence. `name` and `sentence` are already escaped."""
    trace = {"type": "scatter", "mode": "markers", "name": name, "x": x, "y": y, "marker": {"opacity": 1} | marker}
    return trace | {"hovertemplate": style.hover(sentence), "cliponaxis": False} | settings


def level(name: str, span: tuple[float, float], amount: float) -> Spec:
    """A dashed line at the optimum, as a trace so that the legend names it."""
    line = {"color": style.ACCENT, "dash": "dash", "width": 2}
    ends = {"x": span, "y": [amount] * 2}
    return {"type": "scatter", "mode": "lines", "name": name, "line": line, "hoverinfo": "skip"} | ends
