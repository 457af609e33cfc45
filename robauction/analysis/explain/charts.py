"""Charts of a solution's averages: interim curves, revenue under each prior, a wrong prior, and the search."""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import plotly.graph_objects as go

from robauction.analysis.explain.interim import interim_rule
from robauction.analysis.explain.shown_priors import with_shown_priors
from robauction.analysis.explain.wrong_prior import Bet, bets
from robauction.charts import style
from robauction.charts.priors import priors_chart
from robauction.charts.style import Spec
from robauction.mechanisms.prior_sets import prior_set
from robauction.solvers.solution import Milestone, Solution
from robauction.words.formatting import brief, capital, quoted
from robauction.words.vocabulary import vocabulary

MOST_BETS_DRAWN = 6
_WITH_HEADROOM = {"l": 8, "r": 12, "t": 26, "b": 8, "pad": 3}


def interim_allocation_chart(solution: Solution) -> go.Figure:
    """Each bid's chance of winning, averaged over the rivals under each prior."""
    scenario = with_shown_priors(solution)
    bids, curves, _ = interim_rule(solution)
    sentence = f"a bid of {style.hover_money('x', scenario.unit)} wins with chance %{{y:.1%}}."
    lines = [style.prior_line(scenario, k, bids, curve, sentence) for k, curve in enumerate(curves)]
    chance = style.chance_axis("Chance of winning", range=[-0.03, 1.03])
    return style.figure(lines, style.value_axis("Bid", scenario), chance, height=300)


def interim_payment_chart(solution: Solution) -> go.Figure:
    """Each bid's expected payment, averaged over the rivals under each prior."""
    scenario, unit = with_shown_priors(solution), solution.scenario.unit
    bids, _, curves = interim_rule(solution)
    bid, amount = style.hover_money("x", unit), style.hover_money("y", unit, scenario.scale)
    sentence = f"a bid of {bid} {vocabulary(scenario).pays} {amount} on average."
    lines = [style.prior_line(scenario, k, bids, curve, sentence) for k, curve in enumerate(curves)]
    paid = style.money_axis("Expected payment", unit, rangemode="tozero")
    return style.figure(lines, style.value_axis("Bid", scenario), paid, height=300)


def worst_member_chart(solution: Solution) -> go.Figure:
    """The listed priors, and beside them the prior that does the auction most harm among all that are covered."""
    return priors_chart(solution.scenario, worst=solution.worst_prior)


def revenue_chart(solution: Solution) -> go.Figure:
    """The revenue under each prior, with the priors that set the guarantee drawn solid.

    A set with unlisted members adds its worst. Aiming at regret or a share adds each prior's ideal revenue.
    """
    scenario, words, unit = solution.scenario, vocabulary(solution.scenario), solution.scenario.unit
    covers_set = prior_set(scenario).has_unlisted_members
    revenue, names = solution.verification.revenue.tolist(), [style.label(name, 22) for name in scenario.names]
    solid = [name in solution.binding_priors or covers_set for name in scenario.names]
    colours = [style.faded(style.prior_colour(k), 1 if full else 0.5) for k, full in enumerate(solid)]
    if covers_set:
        revenue, names = [*revenue, solution.guarantee.worst_revenue], [*names, "Worst case"]
        colours.append(style.faded(style.BAD, 0.6))
    like = max(map(abs, revenue))
    amounts = [style.escape(brief(earned, unit, like)) for earned in revenue]
    stories = [
        f"Under <b>{name}</b>,<br>the auction {words.earns} {amount}."
        for name, amount in zip(names, amounts, strict=True)
    ]
    rows = _Rows(names)
    traces, marks, reach = [rows.bars(revenue, colours, amounts, stories)], _guarantee_line(solution), revenue
    if scenario.objective != "revenue":
        reach = list(solution.ideal_by_prior.values())
        story = f"The best auction for this prior {words.earns} {style.hover_money('x', unit, like)}."
        traces, marks = (
            [rows.shadows(f"Ideal {words.revenue}", reach, story), traces[0]],
            {},
        )
    limits = [min(0, 1.3 * min(revenue)), 1.25 * max(*reach, 0) or scenario.scale]
    return rows.figure(traces, style.money_axis(f"Expected {words.revenue}", unit, range=limits), **marks)


def wrong_prior_chart(solution: Solution) -> go.Figure:
    """The robust auction's guarantee, beside the worst that each prior's own best auction can give."""
    scenario, words = solution.scenario, vocabulary(solution.scenario)

    def at_worst(bet: Bet) -> float:
        # The auction for a weak prior can earn least when that prior is true.
        return (max if scenario.objective == "regret" else min)(bet.if_right, bet.if_wrong)

    found = sorted(bets(solution), key=at_worst, reverse=scenario.objective != "regret")
    if len(found) > MOST_BETS_DRAWN:
        found = [*found[: MOST_BETS_DRAWN // 2], *found[-MOST_BETS_DRAWN // 2 :]]
    names = [
        "<b>This auction</b>",
        *(style.label(f"Only for {quoted(scenario.names[bet.prior])}", 22) for bet in found),
    ]
    figures = [solution.objective_value, *map(at_worst, found)]
    amounts = [style.escape(words.score(figure, max(abs(figure), figures[0]))) for figure in figures]
    stories = [f"The {words.guarantee} is {amounts[0]}."] + [
        f"{name}: {amount} at worst.<br>If it is true: {style.escape(words.score(bet.if_right))}."
        for name, amount, bet in zip(names[1:], amounts[1:], found, strict=True)
    ]
    if_right = [0.0, *(bet.if_right for bet in found)]
    colours = [style.ACCENT, *(style.prior_colour(bet.prior) for bet in found)]
    rows, limits = _Rows(names), [min(0, 1.3 * min(figures)), 1.25 * max(*figures, *if_right, 0) or 1]
    title = {"revenue": words.revenue, "regret": "regret", "share": "share of the ideal"}[scenario.objective]
    title = capital(title) if scenario.objective == "revenue" else f"{capital(title)} at worst"
    axis = style.money_axis(title, scenario.unit, range=limits)
    if scenario.objective == "share":
        axis = style.chance_axis(title, range=limits, tickvals=[0, 0.25, 0.5, 0.75, 1])
    traces = [rows.bars(figures, colours, amounts, stories)]
    if scenario.objective == "revenue":  # for the other aims, being right is perfect
        story = f"If that prior is true: {style.hover_money('x', scenario.unit, max(if_right))}."
        traces.insert(0, rows.shadows("Colour: at worst. Grey: if that prior is true", if_right, story))
    return rows.figure(traces, axis)


def _guarantee_line(solution: Solution) -> Spec:
    worst = solution.worst_case_revenue
    marker = {"x": worst, "y": 1, "yref": "paper", "yanchor": "bottom", "showarrow": False}
    return {
        "shapes": [style.guide("x", worst, style.ACCENT, "dash", 2)],
        "annotations": [marker | {"text": "Guaranteed", "font": {"color": style.ACCENT}}],
    }


class _Rows:
    """Named horizontal bars. Rows are placed in pixels, so that one long name makes only its own row taller."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names, pitch = names, 40 if len(names) <= 10 else 22
        heights = [max(pitch, 15 * name.count("<br>") + 21) for name in names]
        self.places = [bottom - height / 2 for bottom, height in zip(accumulate(heights), heights, strict=True)]
        self.height = sum(heights)
        self.shared = {"type": "bar", "orientation": "h", "y": self.places, "width": 0.62 * pitch}

    def bars(self, lengths: list[float], colours: list[str], labels: list[str], stories: list[str]) -> Spec:
        text = {"text": labels, "textposition": "outside", "cliponaxis": False, "showlegend": False}
        hover = {"customdata": stories, "hovertemplate": style.hover("%{customdata}")}
        return self.shared | {"x": lengths, "marker": {"color": colours}} | text | hover

    def shadows(self, name: str, lengths: list[float], story: str) -> Spec:
        marker = {"color": style.faded(style.MUTED, 0.22), "line": {"width": 0}}
        return self.shared | {"name": name, "x": lengths, "marker": marker, "hovertemplate": style.hover(story)}

    def figure(self, traces: list[Spec], axis: Spec, **layout: Any) -> go.Figure:
        names = style.axis("", tickvals=self.places, ticktext=self.names, range=[self.height, 0], showgrid=False)
        layout |= {"barmode": "overlay", "margin": _WITH_HEADROOM, "showlegend": len(traces) > 1}
        return style.figure(traces, axis, names, 85 + self.height, **layout)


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
