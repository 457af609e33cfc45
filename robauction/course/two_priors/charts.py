"""Lesson 5's charts."""

import numpy as np
import plotly.graph_objects as go

from robauction.charts import style
from robauction.charts.style import Spec
from robauction.course import parts
from robauction.course.common import dollars, thresholds
from robauction.course.parts import AMOUNT_Y, BLUE, GREEN, ORANGE, VALUE_X, Picture, Pictures
from robauction.course.two_priors import lesson as two_priors
from robauction.course.two_priors.lesson import COLLECTORS, MEAN, markets
from robauction.paper.theorems import diagnose
from robauction.problem.scenario import Scenario

# A theorem that plans for one prior takes that prior's colour.
CASE_COLOURS = {"Theorem 5": ORANGE, "Algorithm 1": GREEN, "Theorem 4": BLUE, "Theorem 3": style.MUTED}
NAME_ROWS = {"Theorem 5": -3, "Algorithm 1": 3, "Theorem 4": 1, "Theorem 3": 8}


def two_thresholds(mean: int) -> go.Figure:
    return parts.virtual_chart(markets(mean), -50, 65, most_likely=0.66)


def conditions(scenario: Scenario, judged: bool = True) -> go.Figure:
    """What each prior's best reserve earns under both. With `judged`, whether (16) and (17) hold."""
    reserves = [
        f"x<sub>{letter}</sub> = {style.escape(dollars(scenario.values[low]))}"
        for letter, low in zip("fg", thresholds(scenario), strict=True)
    ]
    traces = parts.reserve_bars(scenario, reserves, two_priors.at_thresholds(scenario))
    diagnosis, verdicts = diagnose(scenario), []
    tests = ("(16) f ≤ g", diagnosis.condition16), ("(17) g ≤ f", diagnosis.condition17)
    for place, (name, condition) in enumerate(tests):
        if judged and condition:
            outcome, colour = ("✓ holds", GREEN) if condition.holds else ("✗ fails", style.BAD)
            verdicts.append(parts.note(place, 1, f"<b>{name}<br>{outcome}</b>", colour, yref="paper", yanchor="top"))
    return parts.figure(
        [trace | parts.amounts(trace["y"]) for trace in traces],
        style.axis("Reserve", type="category"),
        parts.money_axis("Average revenue", 0, 56),
        annotations=verdicts,
    )


def coin(low_chance: int) -> go.Figure:
    scenario, chances = markets(), np.arange(101)
    start, end = two_priors.coin_revenue(0), two_priors.coin_revenue(100)
    revenue = np.linspace(start, end, len(chances)).T
    robust, worst = two_priors.robust_revenue(scenario), revenue.min(axis=0)
    sentence = f"With chance %{{x}}% the auction earns {AMOUNT_Y}."
    return parts.figure(
        [
            parts.area("", [*chances, 100, 0], [*worst, 0, 0], style.MUTED),
            *(
                parts.line(name, chances, revenue[k], style.prior_colour(k), sentence)
                for k, name in enumerate(scenario.names)
            ),
            parts.line("Algorithm 1", [0, 100], [robust] * 2, style.ACCENT, f"It guarantees {AMOUNT_Y}.", "dash"),
            parts.dot(low_chance, worst[low_chance], GREEN, dollars(worst[low_chance]), "bottom center"),
        ],
        style.axis("Chance of the lower reserve", range=[-6, 106], ticksuffix="%", showgrid=False, tickangle=0),
        parts.money_axis("Average revenue", revenue.min() - 1, revenue.max() + 0.5),
    )


def case_map(mean: int, collectors: int) -> go.Figure:
    cases, means, shares = np.array(two_priors.case_map()), np.array(MEAN.stops), np.array(COLLECTORS.stops)
    layers: list[Spec] = []
    names = []
    for case, colour in CASE_COLOURS.items():
        # Names go on different rows, so that they never collide on a phone.
        row = NAME_ROWS[case]
        names.append(parts.note(means[cases[row] == case].mean(), shares[row], f"<b>{case}</b>"))
        shade = style.faded(colour, 0.55)
        layers.append(
            {
                "type": "heatmap",
                "name": case,
                "x": means,
                "y": shares,
                "z": np.where(cases == case, 1, np.nan),
                "colorscale": [[0, shade], [1, shade]],
                "showscale": False,
                "hoverongaps": False,
                "hovertemplate": style.hover(
                    f"With an average of {VALUE_X} and %{{y}}% collectors,<br>{case} applies."
                ),
            }
        )
    here = parts.dot(mean, collectors, style.BAD)
    return parts.figure(
        [*layers, here],
        parts.value_axis("Steady market's average value", range=[MEAN.least - 0.5, MEAN.most + 0.5]),
        style.axis("Collectors", ticksuffix="%", showgrid=False, range=[COLLECTORS.least - 1, COLLECTORS.most + 1]),
        annotations=names,
    )


PICTURES = Pictures(
    steps=(
        Picture("Virtual values; the priors disagree in the grey band", two_thresholds),
        Picture("Each prior's best reserve, under both priors", lambda mean: conditions(markets(mean))),
        Picture("Leaving the reserve to chance", coin),
        Picture("Which result gives the robust auction", case_map),
    ),
    question=Picture("Each prior's best reserve, under both priors", lambda: conditions(markets())),
    exercise=Picture(
        "Each prior's best reserve, under both priors", lambda solved: conditions(two_priors.EXERCISE, solved)
    ),
)
