"""Naming the lines of a chart at their right-hand ends, in place of a legend."""

import html
from collections.abc import Sequence

from robauction.charts import style
from robauction.charts.style import Spec
from robauction.words.formatting import shortened

# In pixels: the margin that the labels need, and the height of one line of a label.
LABEL_MARGIN, LINE_HEIGHT = 108, 15
CHARACTERS_ACROSS, LONGEST_NAME = 15, 36


def end_labels(lines: Sequence[Spec], reach: Sequence[float], pixels: float, axis: str = "y") -> list[Spec]:
    """A label for each line, in its colour. Labels that would overlap are moved apart, in the order of their lines.

    `reach` is the range of the vertical `axis`, and `pixels` is its height. A line's name is in `meta`, escaped.
    """
    ends = [(next((y for y in reversed(line["y"]) if y is not None), None), line) for line in lines]
    ordered = sorted(((y, line) for y, line in ends if y is not None), key=lambda end: end[0])
    texts = [_text(line) for _, line in ordered]
    halves = [(LINE_HEIGHT * label_rows(line) + 4) / 2 / pixels for _, line in ordered]
    heights = [(y - reach[0]) / (reach[1] - reach[0]) for y, _ in ordered]
    for at in range(1, len(heights)):
        heights[at] = max(heights[at], heights[at - 1] + halves[at - 1] + halves[at])
    ceiling = 1.0
    for at in reversed(range(len(heights))):
        heights[at] = min(heights[at], ceiling - halves[at])
        ceiling = heights[at] - halves[at]
    return [
        {"text": text, "showarrow": False, "align": "left", "x": 1, "xref": "paper", "xanchor": "left", "xshift": 4}
        | {"y": height, "yref": f"{axis} domain", "yanchor": "middle", "font": _font(line["line"]["color"])}
        for (_, line), text, height in zip(ordered, texts, heights, strict=True)
    ]


def label_rows(line: Spec) -> int:
    return 1 + _text(line).count("<br>")


def _text(line: Spec) -> str:
    return style.label(shortened(html.unescape(line["meta"]), LONGEST_NAME), CHARACTERS_ACROSS)


def _font(colour: str) -> Spec:
    """Grey text would be hard to read, so a grey line's label takes the page's colour."""
    return {"size": 12} | ({} if colour == style.MUTED else {"color": colour, "weight": 600})
