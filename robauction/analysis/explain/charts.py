"""Charts of a solution's averages: interim curves, revenue under each prior, and the search closing in."""

from collections.abc import Sequence
from itertools import accumulate

import plotly.graph_objects as go

from robauction.charts import style
from robauction.charts.style import Spec
from robauction.solvers.solution import Milestone, Solution
from robauction.words.formatting import money


def interim_allocation_chart(solution: Solution, height: int = 300) -> go.Figure:
    scenario = solution.scenario
    curves = solution.mechanism.interim(scenario.probabilities).allocation
    sentence = f"a bid of {style.hover_money('x', scenario.unit)} wins with chance %{{y:.1%}}."
    lines = [style.prior_line(scenario, k, scenario.grid, curve, sentence) for k, curve in enumerate(curves)]
    chance = style.chance_axis("Chance of winning", range=[-0.03, 1.03])
    return style.figure(lines, style.value_axis("Bid", scenario), chance, height)


def interim_payment_chart(solution: Solution, height: int = 300) -> go.Figure:
    scenario, unit = solution.scenario, solution.scenario.unit
    curves = solution.mechanism.interim(scenario.probabilities).payment
    sentence = (
        f"a bid of {style.hover_money('x', unit)} pays {style.hover_money('y', unit, scenario.scale)} on average."
    )
    lines = [style.prior_line(scenario, k, scenario.grid, curve, sentence) for k, curve in enumerate(curves)]
    paid = style.money_axis("Expected payment", unit, rangemode="tozero")
    return style.figure(lines, style.value_axis("Bid", scenario), paid, height)


def revenue_chart(solution: Solution) -> go.Figure:
    """A bar a prior, with the binding ones solid and the guarantee drawn across."""
    scenario, unit, worst = solution.scenario, solution.scenario.unit, solution.worst_case_revenue
    revenue = solution.verification.revenue.tolist()
    names = [style.label(name, 22) for name in scenario.names]
    binds = [name in solution.binding_priors for name in scenario.names]
    # Rows are placed in pixels, so that one long name makes only its own row taller.
    pitch = 36 if len(names) <= 10 else 22
    heights = [max(pitch, 15 * name.count("<br>") + 21) for name in names]
    rows = [bottom - height / 2 for bottom, height in zip(accumulate(heights), heights, strict=True)]
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": revenue,
        "y": rows,
        "width": 0.62 * pitch,
        "marker": {"color": [style.faded(style.prior_colour(k), 1 if bind else 0.5) for k, bind in enumerate(binds)]},
        "text": [style.escape(money(earned, unit, like=worst or None)) for earned in revenue],
        "textposition": "outside",
        "cliponaxis": False,
        "customdata": [[name, ",<br>which is the worst case" * bind] for name, bind in zip(names, binds, strict=True)],
        "hovertemplate": style.hover("Under <b>%{customdata[0]}</b>,<br>the auction earns %{text}%{customdata[1]}."),
    }
    marker = {"x": worst, "y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False}
    return style.figure(
        [bars],
        style.money_axis("Expected revenue", unit, range=[min(0, *revenue), 1.3 * max(revenue) or scenario.scale]),
        style.axis("Prior", tickvals=rows, ticktext=names, range=[sum(heights), 0], showgrid=False),
        85 + sum(heights),
        shapes=[style.guide("x", worst, style.ACCENT, "dash", 2)],
        annotations=[marker | {"text": "Worst case", "font": {"color": style.ACCENT}}],
        margin={"l": 8, "r": 12, "t": 26, "b": 8, "pad": 3},
    )


def closing_chart(history: Sequence[Milestone], now: float, unit: str, height: int = 240) -> go.Figure:
    """The best revenue and the bound over time. `history` must not be empty."""
    points = [*history, history[-1]._replace(seconds=max(now, history[-1].seconds))]

    def line(name: str, amounts: list[float], colour: str) -> Spec:
        amount = style.hover_money("y", unit, points[-1].bound)
        return {
            "type": "scatter",
            "mode": "lines",
            "name": name,
            "x": [point.seconds for point in points],
            "y": amounts,
            "line": {"color": colour, "shape": "hv", "width": 2.4},
            "hovertemplate": style.hover(f"After %{{x:.2f}} s the {name.lower()} was {amount}."),
        }

    bound = line("Upper bound", [point.bound for point in points], style.MUTED)
    revenue = line("Guaranteed revenue", [point.revenue for point in points], style.ACCENT)
    # The first bounds are loose. Zoom in on the end, where the lines close.
    last = points[-1]
    reach = max(4 * (last.bound - last.revenue), 0.005 * abs(last.bound)) or 1.0
    return style.figure(
        [bound, revenue | {"fill": "tonexty", "fillcolor": style.faded(style.MUTED, 0.15)}],
        style.axis("Seconds", rangemode="tozero", showgrid=False),
        style.money_axis("Revenue", unit, range=[last.revenue - reach, last.bound + reach]),
        height,
    )
