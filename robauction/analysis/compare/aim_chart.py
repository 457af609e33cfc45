"""The chart of the three aims side by side."""

import plotly.graph_objects as go

from robauction.analysis.compare.aim_words import group_name
from robauction.analysis.compare.aims import Aims
from robauction.analysis.compare.dot_rows import Row, dot_rows


def aims_chart(aims: Aims) -> go.Figure:
    """A row for each aim's auction, and a dot for the share of the ideal that it earns under each prior."""
    rows = [
        Row(
            "",
            group_name(aims, group),
            "",
            aims.figures(group[0], "share"),
            aims.score(group[0], "share"),
            aims.scenario.objective in group,
        )
        for group in aims.tied()
    ]
    return dot_rows(aims.solutions["share"].scenario, rows, aims.size)
