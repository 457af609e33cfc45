"""Charts of interim rules: Border's inequalities, two priors' rival optima, and a rule that is not monotone."""

import numpy as np
import plotly.graph_objects as go

from robauction.charts import style
from robauction.charts.style import Spec
from robauction.mechanisms.verification import TOLERANCE
from robauction.paper.border import BorderCheck, chance_someone_in
from robauction.paper.charts import marks
from robauction.paper.decomposition import TwoPriorDecomposition
from robauction.problem.arrays import Floats
from robauction.problem.scenario import Scenario

HEIGHT = 290
CHANCE_RANGE = [-0.08, 1.08]


def promise_chart(scenario: Scenario, prior: int, chances: Floats, check: BorderCheck) -> go.Figure:
    """The rule as bars, with the set that breaks its inequality in red."""
    blamed = set() if check.feasible else set(check.members(check.tightest))
    bids = style.value_categories(scenario)
    bars = {
        "type": "bar",
        "x": bids,
        "y": chances,
        "marker": {"color": [style.BAD if bid in blamed else style.prior_colour(prior) for bid in range(len(bids))]},
        "hovertemplate": style.hover("A bid of %{x} is promised a win %{y:.1~%} of the time."),
    }
    chance = style.chance_axis("Chance of winning", range=[0, 1.05])
    return style.figure([bars], style.category_axis("Bid", bids), chance, HEIGHT)


def border_chart(prior: int, buyers: int, check: BorderCheck) -> go.Figure:
    """Each set that needs checking is a point, and must not rise above the curve."""
    mass = np.linspace(0, 1, 101) ** 2  # closer together where many buyers make the curve steep
    top = 1.15 * max(1.0, float(check.promised.max()))
    plain = {"type": "scatter", "mode": "lines", "hoverinfo": "skip"}
    limit = plain | {"x": mass, "y": chance_someone_in(mass, buyers), "line": {"color": style.MUTED, "width": 2}}
    beyond = plain | {"x": [0, 1], "y": [top, top], "line": {"width": 0}, "fill": "tonexty"}
    marker = {
        "color": [style.BAD if broken else style.prior_colour(prior) for broken in check.broken],
        "symbol": ["x" if broken else "circle" for broken in check.broken],
        "size": 12 if len(check.mass) <= 20 else 6,
    }
    sentence = (
        "Buyers with the %{customdata[0]} values that win most often would win"
        "<br>%{y:.1%} of auctions, and take part in %{customdata[1]:.1%}."
    )
    sizes = list(enumerate(check.available.tolist(), 1))
    note = {"x": 0.02, "y": top, "xanchor": "left", "yanchor": "top", "showarrow": False}
    return style.figure(
        [
            limit,
            beyond | {"fillcolor": style.faded(style.BAD, 0.12)},
            marks.points("Sets", check.mass, check.promised, marker, sentence, customdata=sizes),
        ],
        style.chance_axis("Share of buyers whose value is in the set", range=[0, 1.02], showgrid=False),
        style.chance_axis("Auctions won by those buyers", range=[0, top]),
        HEIGHT,
        annotations=[note | {"text": "Impossible", "font": {"color": style.BAD, "size": 14}}],
        showlegend=False,
    )


def frontier_chart(scenario: Scenario, pair: tuple[int, int], found: TwoPriorDecomposition, position: int) -> go.Figure:
    """What one auction can earn under both priors, and the point where each would earn its own optimum."""
    revenue, ideal = np.array([point.revenue for point in found.frontier]), found.own_revenue
    amounts = " and ".join(style.hover_money(field, scenario.unit, float(ideal.max())) for field in "xy")
    least_span = scenario.scale * (0.2 if found.agree else 1e-5)
    x_range, y_range = (style.padded([*revenue[:, side], ideal[side]], least_span, 0.18) for side in (0, 1))
    reachable = {
        "type": "scatter",
        "mode": "none",
        "x": [x_range[0], revenue[0, 0], *revenue[:, 0], x_range[0]],
        "y": [y_range[0], y_range[0], *revenue[:, 1], revenue[-1, 1]],
        "fill": "toself",
        "fillcolor": style.faded(style.MUTED, 0.2),
        "name": "Possible",
        "hoverinfo": "skip",
    }
    here, earns = revenue[position], f"One auction earns {amounts}."
    edge = marks.points(
        "Frontier", revenue[:, 0], revenue[:, 1], {"color": style.MUTED, "size": 5}, earns, showlegend=False
    )
    chosen = marks.points("Your choice", here[:1], here[1:], {"color": style.MUTED, "size": 16}, earns)
    star = {"symbol": "star", "size": 17, "color": style.ACCENT if found.agree else style.BAD}
    name = "Best for both" if found.agree else "Best for both (impossible)"
    both = marks.points(name, ideal[:1], ideal[1:], star, f"The priors' own best auctions earn {amounts}.")
    x_axis, y_axis = (
        style.money_axis(f"Revenue under {style.label(scenario.names[prior], 26)}", scenario.unit, range=reach)
        for prior, reach in zip(pair, (x_range, y_range), strict=True)
    )
    return style.figure([reachable, edge, chosen, both], x_axis, y_axis, HEIGHT)


def delivery_chart(scenario: Scenario, pair: tuple[int, int], found: TwoPriorDecomposition, position: int) -> go.Figure:
    """Each prior's own optimal rule as rings, and what one auction on the frontier delivers as lines."""
    traces = []
    for prior, wanted, delivered in zip(pair, found.own_chances, found.frontier[position].chances, strict=True):
        size = 19 if prior == pair[0] else 13  # so that rings which coincide both show
        ring = {"symbol": "circle-open", "size": size, "color": style.prior_colour(prior), "line": {"width": 2}}
        look = {"mode": "markers", "marker": ring, "showlegend": False}
        traces.append(_rule_line(scenario, prior, delivered, "wins") | {"showlegend": True})
        traces.append(_rule_line(scenario, prior, wanted, "would ideally win") | look)
    return _rule_figure(scenario, traces)


def dips_chart(scenario: Scenario, chances: Floats) -> go.Figure:
    """An interim rule under every prior, shape (k, m), crossed wherever a higher bid wins less often."""
    traces = [_rule_line(scenario, prior, rule, "wins") for prior, rule in enumerate(chances)]
    priors, lower = np.nonzero(np.diff(chances) < -TOLERANCE)
    if len(lower):
        cross = {"symbol": "x", "size": 13, "color": style.BAD}
        sentence = "This bid wins less often than the one below it."
        traces.append(marks.points("Falls", scenario.grid[lower + 1], chances[priors, lower + 1], cross, sentence))
    return _rule_figure(scenario, traces)


def _rule_line(scenario: Scenario, prior: int, chances: Floats, verb: str) -> Spec:
    sentence = f"a bid of {style.hover_money('x', scenario.unit)} {verb} with chance %{{y:.1%}}."
    return style.prior_line(scenario, prior, scenario.grid, chances, sentence)


def _rule_figure(scenario: Scenario, traces: list[Spec]) -> go.Figure:
    chance = style.chance_axis("Chance of winning", range=CHANCE_RANGE)
    return style.figure(traces, style.value_axis("Bid", scenario), chance, HEIGHT)
