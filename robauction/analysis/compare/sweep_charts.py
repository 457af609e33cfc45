"""Charts of a sweep: the guarantees themselves, and the robust auction's lead over each rival."""

from collections.abc import Sequence

import plotly.graph_objects as go

from robauction.analysis.compare.sweep_words import setting
from robauction.analysis.compare.sweeps import Sweep
from robauction.charts import style
from robauction.charts.style import Spec

# Field of a step: name, dash and marker. Colours belong to priors, so rivals differ by shape.
RIVALS = {
    "second_price": ("Best second-price", "solid", "x"),
    "grid_prices": ("Grid prices", "dash", "cross"),
    "myerson_average": ("Myerson's for the average prior", "dot", "diamond"),
}
CROWD_TICKS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000]


def guarantees_chart(sweep: Sweep, height: int = 340) -> go.Figure:
    lines = [
        _line(sweep, name, [getattr(step, field) for step in sweep.steps], f"{name} guarantees", dash, symbol)
        for field, (name, dash, symbol) in RIVALS.items()
    ]
    robust = _line(sweep, "Robust auction", [step.robust for step in sweep.steps], "the robust auction guarantees")
    robust["line"] = {"color": style.ACCENT, "width": 3}
    robust["marker"] = {"size": 9, "symbol": ["circle" if step.proved else "circle-open" for step in sweep.steps]}
    return _figure(sweep, [*lines, robust | {"legendrank": 1}], "Guaranteed revenue", height)


def lead_chart(sweep: Sweep, height: int = 340) -> go.Figure:
    lines = [
        _line(sweep, name, [sweep.lead(step, getattr(step, field)) for step in sweep.steps], f"{name} trails by", *look)
        for field, (name, *look) in RIVALS.items()
    ]
    nil = not any(any(line["y"]) for line in lines)
    limits = {"range": [-0.01 * sweep.scenario.scale, 0.1 * sweep.scenario.scale]} if nil else {"rangemode": "tozero"}
    return _figure(sweep, lines, "Gain in guaranteed revenue", height, **limits)


def _line(sweep: Sweep, name: str, amounts: list[float], verb: str, dash: str = "solid", symbol: str = "") -> Spec:
    scenario = sweep.scenario
    amount = style.hover_money("y", scenario.unit, sweep.steps[-1].robust or scenario.scale)
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": name,
        "x": [step.setting for step in sweep.steps],
        "y": amounts,
        "line": {"color": style.MUTED, "dash": dash, "width": 1.8},
        "marker": {"symbol": symbol or "circle", "size": 8},
        "customdata": [setting(sweep, step) for step in sweep.steps],
        "hovertemplate": style.hover(f"With %{{customdata}},<br>{verb} {amount}."),
    }


def _figure(sweep: Sweep, lines: Sequence[Spec], title: str, height: int, **settings: object) -> go.Figure:
    settings_seen = [step.setting for step in sweep.steps]
    if sweep.over == "buyers":
        ticks = {"tickvals": settings_seen} if settings_seen[-1] <= 10 else {"type": "log", "tickvals": CROWD_TICKS}
        across = style.axis("Buyers", showgrid=False, **ticks)
    else:
        across = style.axis("Ambiguity (100% is the listed priors)", showgrid=False, tickformat=".0%", dtick=0.25)
    now = [style.guide("x", sweep.current, width=1)] if sweep.current in settings_seen else []
    return style.figure(lines, across, style.money_axis(title, sweep.scenario.unit, **settings), height, shapes=now)
