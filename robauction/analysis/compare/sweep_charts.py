"""Charts of a sweep: the guarantees themselves, and the robust auction's lead over each rival."""

from collections.abc import Sequence
from typing import NamedTuple

import plotly.graph_objects as go

from robauction.analysis.compare import words
from robauction.analysis.compare.dot_rows import aim_axis, aim_hover
from robauction.analysis.compare.sweep_words import setting
from robauction.analysis.compare.sweeps import Sweep
from robauction.charts import style
from robauction.charts.style import Spec
from robauction.words.formatting import capital
from robauction.words.vocabulary import vocabulary

CROWD_TICKS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000]


class _Rival(NamedTuple):
    """Colours belong to priors, so rivals differ by shape."""

    field: str
    name: str
    dash: str
    symbol: str


def guarantees_chart(sweep: Sweep, height: int = 340) -> go.Figure:
    """What each auction guarantees at each setting. For a sweep over doubt, that is what the doubt costs."""
    scenario = sweep.scenario
    does = words.promise(scenario, aim_hover(scenario, "y", sweep.size))
    lines = [
        _line(sweep, rival, [getattr(step, rival.field) for step in sweep.steps], f"{rival.name} {does}")
        for rival in _rivals(sweep)
    ]
    ours = _Rival("robust", "Robust auction", "solid", "circle")
    robust = _line(sweep, ours, [step.robust for step in sweep.steps], f"The robust auction {does}")
    robust["line"] = {"color": style.ACCENT, "width": 3}
    robust["marker"] = {
        "size": 9,
        "symbol": ["circle" if sweep.proved(step) else "circle-open" for step in sweep.steps],
    }
    return _figure(sweep, [*lines, robust | {"legendrank": 1}], capital(vocabulary(scenario).guarantee), height)


def lead_chart(sweep: Sweep, height: int = 340) -> go.Figure:
    """By how much the robust auction betters each rival at each setting."""
    trails = f"trails by {aim_hover(sweep.scenario, 'y', sweep.size)}"
    lines = [
        _line(
            sweep, each, [sweep.lead(step, getattr(step, each.field)) for step in sweep.steps], f"{each.name} {trails}"
        )
        for each in _rivals(sweep)
    ]
    # An axis that reaches at least 1% keeps a lead of nothing from looking like something.
    least = 0.01 * (1 if sweep.scenario.objective == "share" else sweep.size)
    small = all(0 <= lead < least for line in lines for lead in line["y"])
    limits = {"range": [-0.05 * least, least]} if small else {"rangemode": "tozero"}
    return _figure(sweep, lines, words.gain_title(sweep.scenario), height, **limits)


def _rivals(sweep: Sweep) -> list[_Rival]:
    rivals = [
        _Rival("second_price", f"Best {words.plain_format(sweep.scenario)}", "solid", "x"),
        _Rival("grid_prices", "Grid prices", "dash", "cross"),
        _Rival("myerson_average", "Made for the average prior", "dot", "diamond"),
    ]
    if len(sweep.scenario.priors) == 1:
        rivals[2] = rivals[2]._replace(name="Made for the prior as listed")
    return [each for each in rivals if each.field != "grid_prices" or not sweep.scenario.source]


def _line(sweep: Sweep, rival: _Rival, amounts: list[float], sentence: str) -> Spec:
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": rival.name,
        "cliponaxis": False,
        "x": [step.setting for step in sweep.steps],
        "y": amounts,
        "line": {"color": style.MUTED, "dash": rival.dash, "width": 1.8},
        "marker": {"symbol": rival.symbol, "size": 8},
        "customdata": [setting(sweep, step) for step in sweep.steps],
        "hovertemplate": style.hover(f"{sentence}<br>%{{customdata}}."),
    }


def _figure(sweep: Sweep, lines: Sequence[Spec], title: str, height: int, **settings: object) -> go.Figure:
    seen, bidders = [step.setting for step in sweep.steps], vocabulary(sweep.scenario).bidders
    if sweep.over == "buyers":
        ticks = {"tickvals": seen} if seen[-1] <= 10 else {"type": "log", "tickvals": CROWD_TICKS}
        named = capital(bidders) if sweep.scenario.turnouts is None else f"Most {bidders} who may come"
        across = style.axis(named, showgrid=False, **ticks)
    else:
        across = style.axis(f"Share of {bidders} who may be different", showgrid=False, tickformat=".0%")
    now = [style.guide("x", sweep.current, width=1)] if sweep.current and sweep.current in seen else []
    return style.figure(lines, across, aim_axis(sweep.scenario, title, **settings), height, shapes=now)
