"""Charts for a scenario with facts: the region that they allow, and the chances of a random reserve."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from robauction.charts import style
from robauction.mechanisms.facts.ladder import Knowledge
from robauction.mechanisms.facts.random_reserve import drawn_reserves
from robauction.mechanisms.facts.region import region
from robauction.problem.arrays import Floats
from robauction.problem.facts import description
from robauction.problem.scenario import Prior, Scenario
from robauction.problem.virtual import chance_at_least
from robauction.solvers.solution import Solution
from robauction.words.formatting import capital
from robauction.words.vocabulary import Vocabulary, vocabulary

REGION_NAME = "What the facts allow"


class ShareCurve(NamedTuple):
    """The share of bidders who reach each amount under one prior, as points to join with straight lines."""

    name: str
    colour: str
    amounts: Floats
    shares: Floats


def share_title(words: Vocabulary) -> str:
    return f"Share of {words.bidders} who would {'accept' if words.buying else 'pay'} each amount"


@lru_cache(maxsize=32)
def allowed_region(known: Knowledge) -> tuple[Floats, Floats, Floats]:
    """Amounts from the worst to the best, with the least and the most share that can reach each."""
    ladder = known.ladder()
    least, most = region(ladder)
    if known.continuous:
        # Each step is drawn through three points: its start, just past its start, and just short of its end.
        starts = np.arange(0, len(least) - 1, 2)[:, None]
        drawn_at, least_at = (np.append(starts + np.array(rungs), len(least) - 1) for rungs in ((0, 0, 1), (0, 1, 2)))
        return ladder.amounts[drawn_at], least[least_at], most[drawn_at]
    amounts, least = _as_steps(ladder.amounts, least)
    return amounts, least, _as_steps(ladder.amounts, most)[1]


def share_curves(solution: Solution) -> list[ShareCurve]:
    """The worst prior for this auction and then the other listed priors, in the order of `Solution.as_listed`."""
    scenario, worst = solution.scenario, solution.worst_prior
    others = [prior for prior in scenario.priors if prior != worst]
    curves = [_curve(scenario, prior, style.prior_colour(index)) for index, prior in enumerate(others, 1)]
    return [_curve(scenario, worst, style.prior_colour(0), solution.guarantee.worst_values), *curves]


def _curve(scenario: Scenario, prior: Prior, colour: str, exact_values: tuple[float, ...] | None = None) -> ShareCurve:
    listed = scenario.grid[:: scenario.sign]
    shares = np.minimum(chance_at_least(np.array(prior.probabilities[:: scenario.sign])), 1)
    if exact_values is None:
        return ShareCurve(prior.name, colour, *((listed, shares) if scenario.continuous else _as_steps(listed, shares)))
    amounts = np.concatenate([listed[:1], exact_values[:: scenario.sign], listed[-1:]])
    return ShareCurve(prior.name, colour, *_as_steps(amounts, np.concatenate([[1], shares, [0]])))


def _as_steps(amounts: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """Each share holds from just past the amount before it."""
    return np.repeat(amounts, 2)[:-1], np.repeat(shares, 2)[1:]


def region_chart(solution: Solution, height: int = 320) -> go.Figure:
    """Every prior that meets the facts runs inside the shaded region. The worst one for this auction is drawn."""
    scenario, words = solution.scenario, vocabulary(solution.scenario)
    amounts, least, most = allowed_region(Knowledge.of(scenario))
    shaded: style.Spec = {
        "mode": "none",
        "fill": "toself",
        "fillcolor": style.faded(style.MUTED, 0.25),
        "hoverinfo": "skip",
    }
    outline: style.Spec = {"x": np.append(amounts, amounts[::-1]), "y": np.append(most, least[::-1])}
    traces: list[style.Spec] = [{"type": "scatter", "name": REGION_NAME} | outline | shaded]
    verb, amount = "accept" if words.buying else "pay", style.hover_money("x", scenario.unit, scenario.scale)
    for curve in share_curves(solution):
        name = style.label(curve.name)
        story = style.hover(f"Under <b>{name}</b>,<br>%{{y:.0%}} of {words.bidders} would {verb} {amount}.")
        line = {"mode": "lines", "line": {"color": curve.colour, "width": 2.4}, "hovertemplate": story}
        traces.append({"type": "scatter", "name": name, "x": curve.amounts, "y": curve.shares} | line)
    marks = [
        (fact.reaching, bound, style.label(capital(description(fact, words))))
        for fact in scenario.facts
        for bound in (fact.at_least, fact.at_most)
        if fact.reaching is not None and bound is not None
    ]
    if marks:
        x, y, stories = map(list, zip(*marks, strict=True))
        dots: style.Spec = {
            "mode": "markers",
            "marker": {"size": 10, "color": style.MUTED},
            "hovertemplate": style.hover("%{text}"),
        }
        traces.append({"type": "scatter", "name": "A fact", "x": x, "y": y, "text": stories} | dots)
    x_axis = style.money_axis("Amount", scenario.unit, showgrid=False)
    return style.figure(traces, x_axis, style.chance_axis(f"Would {verb} it"), height, showlegend=True)


def chances_title(words: Vocabulary) -> str:
    return f"How the {words.reserve} is drawn"


def chances_chart(solution: Solution, height: int = 280) -> go.Figure:
    """The chance of each reserve. The auction's reserve must be a random one."""
    scenario, words = solution.scenario, vocabulary(solution.scenario)
    chances, amounts = np.array(drawn_reserves(solution.mechanism)).T
    story = f"The {words.reserve} is {style.hover_money('x', scenario.unit)} with a chance of %{{y:.1%}}."
    span = scenario.values[-1] - scenario.values[0]
    width = min(0.8 * float(np.median(np.diff(amounts))), span / 30)
    bars = {"type": "bar", "x": amounts, "y": chances, "width": width, "marker": {"color": style.ACCENT}}
    x_axis = style.money_axis(capital(words.reserve), scenario.unit, showgrid=False)
    return style.figure([bars | {"hovertemplate": style.hover(story)}], x_axis, style.chance_axis("Chance"), height)
